"""Vehicles from presets or a file, in a table to edit; prices and emission factors; chargers on a map."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from gvrp_core.fuel.fuels import FACTOR_SOURCE, FUELS, factor_source, fuel_on_terms
from gvrp_core.fuel.presets import PRESETS, with_preset
from gvrp_core.model.countries import COUNTRIES, UK
from gvrp_core.model.fleet import EUROS, FIXED_COST_KINDS, SIDES, VehicleType
from gvrp_core.model.places import Depot
from gvrp_core.model.terms import AUTO, FuelName
from gvrp_core.readers import canonical
from gvrp_core.readers.columns import COLUMNS, Column
from gvrp_core.readers.fleet.fleet_edits import with_consequences
from gvrp_core.readers.inputs import Inputs, ParsedInput
from gvrp_core.readers.orders import chargers
from gvrp_core.readers.table import Table
from gvrp_core.studies.editing.amendments import TakenOut
from gvrp_core.views.inputs import doubts, fleet_frame
from gvrp_core.views.maps.scenes import about_charger, places_scene
from gvrp_core.workspace.actions import revising
from gvrp_core.workspace.state import Origin
from pages._ui import loading, maps, widgets
from pages._ui.inputs import amendments, cards, columns, consent, editors, input_tables, mending
from pages._ui.inputs.editors import Editing, Edits, edited
from pages._ui.registry import current
from pages._ui.widgets import adder, bound, guarded, kept, number, priced, say

_SHORT_TITLES = {
    "empty_per_100km": "Empty /100 km",
    "full_per_100km": "Full /100 km",
    "fixed_cost": "{money} /day",
    "owned_cost": "Lease, {money} /day",
    "cost_per_km": "{money} /km",
    "wage_per_h": "{money} /hour",
    "speed_kmh": "km/h",
}
USUAL_KW = 50.0
workspace = current()
MONEY, FACTOR = (0, 1e9), (0, 100)
GRIDS = {AUTO: "The depot's country"}
GRIDS |= {code: country.name for code, country in sorted(COUNTRIES.items(), key=lambda pair: pair[1].name)}


def vehicle_editor(parsed: ParsedInput) -> None:
    """A table with faults is shown as it was typed, since its faulty rows are no vehicles yet."""
    as_typed = parsed.inputs.fleet if parsed.inputs.fleet and parsed.records["fleet"].faults else None
    grid = st.container()
    every_rule = _controls(parsed, can_add=not as_typed)
    name = f"vehicles {every_rule} {workspace.display.currency}"
    editing = Editing.of(workspace, name, lambda: as_typed or canonical.fleet_table(parsed.fleet, every_column=True))
    table = editing.table
    columns = {title: COLUMNS["fleet"][title.removesuffix(" (min)")] for title in table.header}
    in_use = canonical.rules_in_use(table)
    in_use |= {"on_duty"} if in_use & {"vehicle", "driver"} else set()
    in_use |= {"has"} if any(order.needs for order in parsed.orders) else set()
    with grid:
        editing.draw(
            workspace,
            fleet_frame(table, columns),
            partial(_revised, editing),
            num_rows="delete",
            column_config={title: _config(column, parsed) for title, column in columns.items()},
            column_order=[
                title for title, column in columns.items() if every_rule or not column.rule or title in in_use
            ],
        )
    say(
        "A blank count means as many as needed. Empty and Full are in litres, kg or kWh. The cost per km leaves out "
        "fuel. The presets' figures are typical assumptions: put in your own.",
        "quiet",
    )


def _controls(parsed: ParsedInput, can_add: bool) -> bool:
    def use(fleet: tuple[VehicleType, ...]) -> None:
        if fleet or parsed.inputs.has_fleet:
            change = "Added a vehicle type" if fleet else "Went back to the default fleet"
            revising.revise(workspace, replace(_with_fleet(parsed.inputs, None), known_fleet=fleet), change)

    with st.container(horizontal=True, vertical_alignment="center"):
        presets = {name: preset.label for name, preset in PRESETS.items()}
        options: dict[str, Any] = {"width": 300, "disabled": not can_add}
        widgets.adder("Add a vehicle type", presets, lambda n: use(with_preset(parsed.fleet, n)), **options)
        about = "Shifts, breaks, reloads, batteries, sizes, features, depots and more."
        has_zones = bool(parsed.inputs.roads and parsed.inputs.roads.zones)  # A vehicle is let into one under Has.
        every_rule = st.toggle("Show every rule", help=about, **kept("fleet.rules", has_zones))
        st.button("Default fleet", type="tertiary", icon=":material/restart_alt:", on_click=guarded(use, ()))
    return every_rule


def _config(column: Column, parsed: ParsedInput) -> Any:
    choices: dict[str, list[str]] = {
        "preset": list(PRESETS),
        "fuel": list(FUELS),
        "euro": list(EUROS),
        "consumption_at": list(SIDES),
        "fixed_cost_is": list(FIXED_COST_KINDS),
        "depot": [depot.id for depot in parsed.depots if depot.loads],
        **{field: [depot.id for depot in parsed.depots if not depot.is_charger] for field in ("start_at", "end_at")},
    }
    title = _SHORT_TITLES.get(column.name, column.title).replace("{money}", workspace.display.currency)
    if column.name in choices:
        return st.column_config.SelectboxColumn(title, help=column.help, options=choices[column.name])
    if column.kind == "flag":
        return st.column_config.CheckboxColumn(title, help=column.help)
    alignment: Any = "right" if column.kind in ("number", "money") else "left"
    return st.column_config.TextColumn(
        title, help=column.help, pinned=column.name in ("type", "vehicle"), alignment=alignment
    )


def _revised(editing: Editing, inputs: Inputs, edits: Edits) -> Inputs:
    """Apply the edits. Another preset or fuel fills other cells, which only a new editor can show."""
    table, rows = editing.table, {}
    for row, cells in edits["edited_rows"].items():
        rows[row], note = with_consequences(dict(zip(table.header, table.rows[int(row)], strict=True)), cells)
        workspace.tell(note)
        editing.is_over |= bool(cells.keys() & {"preset", "fuel"})
    index_of = {title: index for index, title in enumerate(table.header)}
    return _with_fleet(inputs, edited(table, {**edits, "edited_rows": rows}, index_of.get))


def _with_fleet(inputs: Inputs, fleet: Table | None) -> Inputs:
    return replace(inputs, fleet=fleet, reading=inputs.reading.forgetting("fleet"), numbered_vehicles=False)


def charger_panel(parsed: ParsedInput) -> None:
    st.subheader("Chargers")
    is_adding = st.toggle("Add a charger by a click on the map", **kept("chargers.adding", False))
    if is_adding:
        kw, price = _typed_charger()
        left, right = st.columns(2)
        with left:
            number("Its power (kW)", "charger kw", kw, partial(workspace.kept.__setitem__, "chargers.kw"), (1, 2000))
        with right:
            store = partial(workspace.kept.__setitem__, "chargers.price")
            label = priced("Its price per kWh")
            number(label, "charger price", price, store, (0, 1e6), placeholder="As at the depot")

    def clicked(spot: dict[str, Any]) -> None:
        if workspace.kept.get("chargers.adding"):
            point = round(spot["lat"], 6), round(spot["lng"], 6)
            kw, price = _typed_charger()
            revising.revise(
                workspace, chargers.with_charger(workspace.parsed or parsed, point, kw, price), "Added a charger"
            )

    problem = workspace.problem
    frame, scene = problem.points[~problem.is_charger], places_scene(problem.depots, problem.orders, workspace.display)
    maps.draw("served area", frame, problem.is_geographic, scene, 330, {maps.CLICKED_SPOT: clicked}, problem.roads)
    _charger_list(parsed, problem.chargers)


def _typed_charger() -> tuple[float, float | None]:
    return workspace.kept.get("chargers.kw", USUAL_KW), workspace.kept.get("chargers.price")


def _charger_list(parsed: ParsedInput, every: tuple[Depot, ...]) -> None:
    def remove(name: str) -> None:
        revising.revise(workspace, chargers.without_charger(parsed, name), f"Removed {name}")

    listed = (depot for depot in chargers.listed_depots(parsed) if depot.is_charger)
    if own := {depot.id: f"{depot.label}: {about_charger(depot, workspace.display)}" for depot in listed}:
        adder("Remove a charger", own, remove)
    text = "Their hours, and the time to plug in, are in the tables on the Orders page."
    say(
        f"{len(every):,} in all. {text}" if every else "There are none, so batteries charge only at the depot.", "quiet"
    )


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
    if not parsed.inputs.has_fleet:
        say("This is the default fleet, chosen to fit the orders. Change it, or upload your own.", "info")
with table:
    if records and parsed.inputs.fleet and is_from_a_file and (records.faults or is_waiting):
        editors.cell_editor(workspace, "fleet", parsed.inputs.fleet)
    else:
        vehicle_editor(parsed)
if records and is_from_a_file:
    with below.expander("How the fleet's columns were understood", expanded=bool(records.faults)):
        columns.corrections(workspace, records)
left, right = st.columns([3, 2], gap="medium")
with left.container(border=True):
    prices(parsed)
if workspace.plan_inputs.inputs:
    with right.container(border=True):
        charger_panel(parsed)
