"""A problem written back as tables with the canonical headers, so that anything that was read can be edited."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from gvrp_core.model import Model
from gvrp_core.problem import Depot, Problem, VehicleType
from gvrp_core.readers.columns import COLUMNS, Column, Role
from gvrp_core.readers.inputs import Inputs
from gvrp_core.readers.options import Reading
from gvrp_core.readers.table import Cell, Table
from gvrp_core.text import clock


def inputs_of(problem: Problem, name: str) -> Inputs:
    rows = [_given(place) | {"type": "depot" if isinstance(place, Depot) else ""} for place in problem.places]
    table = _table(name, "orders", rows)
    extras = [title for title in dict.fromkeys(t for order in problem.orders for t in order.extra) if title not in table.header]
    cells = [(*row, *(record.get("extra", {}).get(t, "") for t in extras)) for row, record in zip(table.rows, rows, strict=True)]
    orders = replace(table, header=(*table.header, *extras), rows=tuple(cells), notes=problem.notes)
    columns = {field: field * (field in table.header) for field in COLUMNS["orders"]} if extras else {}
    columns |= {field: f"{field} (min)" for field in COLUMNS["orders"] if f"{field} (min)" in table.header}
    matrix = None if problem.road_server else problem.matrix
    reading = Reading(columns=columns)
    return Inputs(orders, fleet_table(problem.fleet), reading=reading, matrix=matrix, numbered_vehicles=problem.numbered_vehicles)


def fleet_table(fleet: Sequence[VehicleType]) -> Table:
    costs = ("fixed_cost", "cost_per_km", "wage_per_h", "count", "fuel")  # blank, these would be filled by the preset
    return _table("Fleet", "fleet", [_given(kind) | {field: getattr(kind, field) for field in costs} for kind in fleet])


def _given(model: Model) -> dict[str, Any]:
    return model.model_dump(exclude_defaults=True) | model.model_dump(include={"weight_kg", "service_min"})


def _table(name: str, role: Role, records: list[dict[str, Any]]) -> Table:
    used = {field for record in records for field in record}
    columns = [column for column in COLUMNS[role].values() if column.name in used]
    times = [record.get(column.name, 0) for column in columns if column.kind == "time" for record in records]
    as_clock = all(time % 1 == 0 for time in times)
    header = [column.name + " (min)" * (column.kind == "time" and not as_clock) for column in columns]
    rows = [[cell_of(column, record.get(column.name), as_clock) for column in columns] for record in records]
    return Table.of(name, header, rows)


def cell_of(column: Column, value: Any, as_clock: bool = True) -> Cell:
    if value is None:
        return ""
    if column.kind == "time" and as_clock:
        return clock(value)
    return "|".join(value) if column.kind == "list" else value
