"""The fleet as a table to edit."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from gvrp_core.fuel.fuels import FUELS
from gvrp_core.fuel.presets import PRESETS, with_preset
from gvrp_core.model.fleet import EUROS, FIXED_COST_KINDS, SIDES, VehicleType
from gvrp_core.readers import canonical
from gvrp_core.readers.columns import COLUMNS, Column
from gvrp_core.readers.fleet.fleet_edits import with_consequences
from gvrp_core.readers.inputs import Inputs, ParsedInput
from gvrp_core.readers.table import Table
from gvrp_core.views.inputs import fleet_frame
from gvrp_core.workspace.actions import revising
from gvrp_core.workspace.workspace import Workspace
from pages._ui import widgets
from pages._ui.inputs.editors import Editing, Edits, edited
from pages._ui.widgets import guarded, kept, say

_SHORT_TITLES = {
    "empty_per_100km": "Empty /100 km",
    "full_per_100km": "Full /100 km",
    "fixed_cost": "{money} /day",
    "owned_cost": "Lease, {money} /day",
    "cost_per_km": "{money} /km",
    "wage_per_h": "{money} /hour",
    "speed_kmh": "km/h",
}


def vehicle_editor(workspace: Workspace, parsed: ParsedInput) -> None:
    """A table with faults is shown as it was typed, since its faulty rows are no vehicles yet."""
    as_typed = parsed.inputs.fleet if parsed.inputs.fleet and parsed.records["fleet"].faults else None
    grid = st.container()
    every_rule = _controls(workspace, parsed, can_add=not as_typed)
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
            partial(_revised, workspace, editing),
            num_rows="delete",
            column_config={title: _config(column, workspace, parsed) for title, column in columns.items()},
            column_order=[
                title for title, column in columns.items() if every_rule or not column.rule or title in in_use
            ],
        )
    say(
        "A blank count means as many as needed. Empty and Full are in litres, kg or kWh. The cost per km leaves out "
        "fuel. The presets' figures are typical assumptions: put in your own.",
        "quiet",
    )


def _controls(workspace: Workspace, parsed: ParsedInput, can_add: bool) -> bool:
    def use(fleet: tuple[VehicleType, ...]) -> None:
        if fleet or parsed.inputs.has_fleet:
            change = "Added a vehicle type" if fleet else "Went back to the default fleet"
            revising.revise(workspace, replace(_with_fleet(parsed.inputs, None), known_fleet=fleet), change)

    with st.container(horizontal=True, vertical_alignment="center"):
        presets = {name: preset.label for name, preset in PRESETS.items()}
        options: dict[str, Any] = {"width": 300, "disabled": not can_add}
        widgets.adder("Add a vehicle type", presets, lambda n: use(with_preset(parsed.fleet, n)), **options)
        about = "Shifts, breaks, reloads, batteries, range, volume, depots and more."
        every_rule = st.toggle("Show every rule", help=about, **kept("fleet.rules", False))
        st.button("Default fleet", type="tertiary", icon=":material/restart_alt:", on_click=guarded(use, ()))
    return every_rule


def _config(column: Column, workspace: Workspace, parsed: ParsedInput) -> Any:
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


def _revised(workspace: Workspace, editing: Editing, inputs: Inputs, edits: Edits) -> Inputs:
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
