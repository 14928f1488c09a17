"""Vehicles from presets or a file; prices and emission factors; chargers."""

from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from gvrp_core.fuel.fuels import FACTOR_SOURCE, FUELS, factor_source, fuel_on_terms
from gvrp_core.model.countries import COUNTRIES, UK
from gvrp_core.model.terms import AUTO, FuelName
from gvrp_core.readers.inputs import ParsedInput
from gvrp_core.studies.editing.amendments import TakenOut
from gvrp_core.views.inputs import doubts
from gvrp_core.workspace.actions import revising
from gvrp_core.workspace.state import Origin
from pages._ui import loading, widgets
from pages._ui.inputs import amendments, cards, chargers, columns, consent, editors, input_tables, mending, vehicles
from pages._ui.registry import current
from pages._ui.widgets import bound, guarded, number, say

workspace = current()
MONEY, FACTOR = (0, 1e9), (0, 100)
GRIDS = {AUTO: "The depot's country"}
GRIDS |= {code: country.name for code, country in sorted(COUNTRIES.items(), key=lambda pair: pair[1].name)}


def electricity(left: DeltaGenerator, right: DeltaGenerator) -> None:
    terms, local = workspace.terms, workspace.local_terms
    others = {name: factors for name, factors in terms.factors.items() if name != "electric"}
    exhaust, own = terms.factors.get("electric", (0.0, None))

    def set_own(kg: float | None) -> None:
        workspace.set_terms(factors=others if kg is None else {**others, "electric": (exhaust, kg)})

    country = bound("country", terms.country or UK, lambda code: workspace.set_terms(country=code))
    left.selectbox("Grid", GRIDS, format_func=GRIDS.__getitem__, disabled=own is not None, **country)
    with right:
        number("Own Scope 2, kg per kWh", "scope 2", own, set_own, FACTOR, placeholder="The grid's")
    say(f"{fuel_on_terms('electric', local).wtt:g} kg CO2e per kWh: {factor_source('electric', local)}.", "quiet")


def fuel_row(name: FuelName) -> None:
    fuel = fuel_on_terms(name, workspace.terms)
    price, exhaust, upstream = st.columns(3)

    def set_price(value: float) -> None:
        workspace.set_terms(fuel_prices={**workspace.terms.fuel_prices, name: value})

    def set_factors(*factors: float) -> None:
        workspace.set_terms(factors={**workspace.terms.factors, name: factors})

    with price:
        number(widgets.priced(f"{fuel.label}: price per {fuel.unit}"), f"{name} price", fuel.price, set_price, MONEY)
    if name == "electric":
        electricity(exhaust, upstream)
        return
    with exhaust:
        number(
            f"Exhaust, kg CO2e per {fuel.unit}", f"{name} ttw", fuel.ttw, lambda kg: set_factors(kg, fuel.wtt), FACTOR
        )
    with upstream:
        number(f"Upstream, kg CO2e per {fuel.unit}", f"{name} wtt", fuel.wtt, partial(set_factors, fuel.ttw), FACTOR)


def prices(parsed: ParsedInput) -> None:
    st.subheader("Prices and emission factors")
    in_use = list(dict.fromkeys(vehicle_type.fuel for vehicle_type in parsed.fleet))
    for name in in_use:
        fuel_row(name)
    with st.columns(3)[0]:
        carbon = workspace.terms.carbon_price
        label = widgets.priced("Carbon price per tonne")
        number(label, "carbon price", carbon, lambda price: workspace.set_terms(carbon_price=price), MONEY)
    with st.expander("Other fuels"):
        for name in (name for name in FUELS if name not in in_use):
            fuel_row(name)
    say(f"The default prices are assumptions. The fuels' default factors are the {FACTOR_SOURCE}.", "quiet")
    cards.kept_scaling(workspace)
    if workspace.state.origin is Origin.OWN:
        say("Your fleet, prices and factors carry over to your next upload.", "quiet")
    else:
        say(f"What you change in this {workspace.state.origin} stays in it, and leaves your own as they are.", "quiet")


widgets.heading("Fleet", "The vehicles that may be used, and what their fuel costs and emits.")
if (parsed := workspace.parsed) is None:
    widgets.first(
        "There are no orders yet. A default fleet will be chosen to fit them.",
        "start",
        "Try a sample, or upload orders",
    )
with st.container(horizontal=True, vertical_alignment="center"):
    input_tables.uploader(
        workspace, "Fleet", partial(revising.upload_table, workspace, "fleet"), label_visibility="collapsed"
    )
    input_tables.template_button("fleet")
    st.button(
        "Plan routes",
        type="primary",
        icon=":material/route:",
        disabled=bool(workspace.state.pending),
        on_click=guarded(loading.plan_and_show, workspace),
    )
records = parsed.records.get("fleet")
is_from_a_file = records is not None and not records.table.is_canonical
is_waiting = workspace.state.pending and records and (records in parsed.unconfirmed or records.questions)
above, table, below = st.container(), st.container(), st.container()  # so that no message moves or replaces the editor
with above:
    consent.panel(workspace, parsed)
    columns.guessed_letters(workspace, records)
    amendments.listing(workspace, TakenOut)
with above if is_from_a_file else below:
    mending.faults(workspace, parsed)
    say(doubts(parsed, "fleet"), "warning")
    say(
        ""
        if parsed.inputs.has_fleet
        else "This is the default fleet, chosen to fit the orders. Change it, or upload your own.",
        "info",
    )
with table:
    if records and parsed.inputs.fleet and is_from_a_file and (records.faults or is_waiting):
        editors.cell_editor(workspace, "fleet", parsed.inputs.fleet)
    else:
        vehicles.vehicle_editor(workspace, parsed)
if records and is_from_a_file:
    with below.expander("How the fleet's columns were understood", expanded=bool(records.faults)):
        columns.corrections(workspace, records)
left, right = st.columns([3, 2], gap="medium")
with left.container(border=True):
    prices(parsed)
if workspace.plan_inputs.inputs:
    with right.container(border=True):
        chargers.charger_panel(workspace, parsed)
