"""Vehicles from presets or a file; prices and emission factors."""

from functools import partial
from typing import Any

import streamlit as st

from gvrp_core.fuel.fuels import FACTOR_SOURCE, FUELS, fuel_on_terms
from gvrp_core.fuel.presets import PRESETS
from gvrp_core.readers import canonical
from gvrp_core.readers.columns import COLUMNS, Column
from gvrp_core.readers.inputs import Draft
from gvrp_core.readers.table import Table
from gvrp_core.terms import FuelName
from gvrp_core.views.inputs import doubts, typed_frame
from gvrp_core.views.scenes import places_scene
from pages._ui import input_tables, loading, maps, mending, widgets
from pages._ui.registry import current
from pages._ui.widgets import bound, guarded, kept, say

workspace = current()
money = workspace.display.currency
SHORT_TITLES = {
    "empty_per_100km": "Empty /100 km",
    "full_per_100km": "Full /100 km",
    "fixed_cost": f"{money} /day",
    "cost_per_km": f"{money} /km",
    "wage_per_h": f"{money} /hour",
    "speed_kmh": "km/h",
}


def column_config(column: Column, draft: Draft) -> Any:
    choices: dict[str, list[str]] = {
        "preset": list(PRESETS),
        "fuel": list(FUELS),
        "depot": [depot.id for depot in draft.depots],
    }
    title = SHORT_TITLES.get(column.name, column.title)
    if column.name in choices:
        return st.column_config.SelectboxColumn(title, help=column.help, options=choices[column.name])
    if column.kind in ("number", "money"):
        return st.column_config.NumberColumn(title, help=column.help, min_value=0, format="localized")
    kind = st.column_config.CheckboxColumn if column.kind == "flag" else st.column_config.TextColumn
    return kind(title, help=column.help, pinned=column.name == "type")


def use(fleet: Table | None) -> None:
    assert workspace.draft
    loading.revise(
        workspace, fleet=fleet, reading=workspace.draft.inputs.reading.forgetting("fleet"), numbered_vehicles=False
    )


def vehicles(draft: Draft) -> None:
    table = canonical.fleet_table(draft.fleet, every_column=True)
    columns = {title: COLUMNS["fleet"][title.removesuffix(" (min)")] for title in table.header}
    has_rules = canonical.rule_fields(draft.fleet)
    editor = st.container()
    with st.container(horizontal=True, vertical_alignment="center"):
        presets = {name: preset.label for name, preset in PRESETS.items()}
        widgets.adder(
            "Add a vehicle type", presets, lambda name: use(canonical.with_preset(draft.fleet, name)), width=300
        )
        every_rule = st.toggle(
            "Show every rule",
            help="Shifts, breaks, reloads, range, volume, depots and more.",
            **kept("fleet.rules", False),
        )
        st.button("Default fleet", type="tertiary", icon=":material/restart_alt:", on_click=guarded(use, None))

    def take(state: dict[str, Any]) -> None:
        rows = {row: canonical.dependants(cells) | cells for row, cells in state["edited_rows"].items()}
        use(input_tables.edited(table, {**state, "edited_rows": rows}, {t: i for i, t in enumerate(table.header)}.get))

    editor.data_editor(
        typed_frame(table, columns),
        hide_index=True,
        num_rows="delete",
        placeholder="",
        column_config={title: column_config(column, draft) for title, column in columns.items()},
        column_order=[
            title for title, column in columns.items() if every_rule or not column.rule or column.name in has_rules
        ],
        **input_tables.taking(input_tables.fresh_key(workspace, "vehicles"), take),
    )
    say(
        "A blank count means as many as needed. Empty and Full are in litres, kg or kWh. The cost per km leaves out "
        "fuel. The presets' figures are typical assumptions: put in your own.",
        "quiet",
    )


def fuel_row(name: FuelName) -> None:
    terms = workspace.basis.terms
    fuel = fuel_on_terms(name, terms)
    price, exhaust, upstream = st.columns(3)

    def set_factors(*factors: float) -> None:
        workspace.set_terms(factors={**terms.factors, name: factors})

    own_price = bound(
        f"{name} price", fuel.price, lambda value: workspace.set_terms(fuel_prices={**terms.fuel_prices, name: value})
    )
    price.number_input(f"{fuel.label}: price per {fuel.unit}", 0.0, 1e9, step=0.05, format="%.3f", **own_price)
    number: dict[str, Any] = {"min_value": 0.0, "max_value": 100.0, "step": 0.01, "format": "%.5f"}
    exhaust.number_input(
        f"Exhaust, kg CO2e per {fuel.unit}",
        **number,
        **bound(f"{name} ttw", fuel.ttw, lambda kg: set_factors(kg, fuel.wtt)),
    )
    upstream.number_input(
        f"Upstream, kg CO2e per {fuel.unit}", **number, **bound(f"{name} wtt", fuel.wtt, partial(set_factors, fuel.ttw))
    )


def prices(draft: Draft) -> None:
    st.subheader("Prices and emission factors")
    in_use = list(dict.fromkeys(kind.fuel for kind in draft.fleet))
    for name in in_use:
        fuel_row(name)
    carbon = bound(
        "carbon price", float(workspace.basis.terms.carbon_price), lambda price: workspace.set_terms(carbon_price=price)
    )
    st.columns(3)[0].number_input("Carbon price per tonne", 0.0, 1e9, step=10.0, format="%g", **carbon)
    with st.expander("Other fuels"):
        for name in (name for name in FUELS if name not in in_use):
            fuel_row(name)
    say(f"The default prices are assumptions. The default factors are the {FACTOR_SOURCE}.", "quiet")


widgets.heading("Fleet", "The vehicles that may be used, and what their fuel costs and emits.")
if (draft := workspace.draft) is None:
    widgets.first(
        "There are no orders yet. A default fleet will be chosen to fit them.",
        "start",
        "Try a sample, or upload orders",
    )
with st.container(horizontal=True, vertical_alignment="center"):
    input_tables.uploader(
        workspace, "Fleet", partial(loading.upload_table, workspace, "fleet"), label_visibility="collapsed"
    )
    input_tables.template_button("fleet")
    st.button(
        "Plan routes",
        type="primary",
        icon=":material/route:",
        disabled=bool(draft.faults),
        on_click=guarded(loading.plan_and_show, workspace),
    )
mending.faults(workspace, draft)
say(doubts(draft, "fleet"), "warning")
if draft.inputs.fleet is None:
    say("This is the default fleet, chosen to fit the orders. Change it here, or upload your own.", "info")
if draft.inputs.fleet and draft.records["fleet"].faults:
    input_tables.cell_editor(workspace, "fleet", draft.inputs.fleet)
else:
    vehicles(draft)
if "fleet" in draft.records:
    with st.expander("How the fleet's columns were understood", expanded=bool(draft.records["fleet"].faults)):
        input_tables.column_choices(workspace, draft.records["fleet"])
left, right = st.columns([3, 2], gap="medium")
with left.container(border=True):
    prices(draft)
if workspace.basis.inputs:
    with right:
        problem = workspace.problem
        maps.draw(
            "served area", problem.points, problem.is_geographic, places_scene(problem.depots, problem.orders), 330
        )
