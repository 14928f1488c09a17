"""The cells behind a fault, and the small changes that mend the usual ones."""

from dataclasses import replace
from typing import Any, NamedTuple

from gvrp_core.errors import Fault
from gvrp_core.readers.columns import Role
from gvrp_core.readers.inputs import Draft, Inputs
from gvrp_core.readers.places import DEPOT_TYPE
from gvrp_core.readers.table import Cell, Table, as_text

_PAIRS = (("lat", "lon"), ("x", "y"))


class FaultyCell(NamedTuple):
    role: Role
    row: int  # as the user's spreadsheet numbers it
    column: int
    header: str
    text: str


def cells_of(draft: Draft, fault: Fault) -> list[FaultyCell]:
    """Both coordinates, where the fault is in one of them. None, where it is in no one cell."""
    role, records = next(item for item in draft.records.items() if fault in item[1].faults)
    fields = [field for field, match in records.matches.items() if match.header == fault.column]
    if fault.asks or not fields or fault.row not in records.table.row_numbers:
        return []
    row = records.table.rows[records.table.row_numbers.index(fault.row)]
    pair = next((pair for pair in _PAIRS if fields[0] in pair), fields)
    matches = [records.matches[field] for field in pair if field in records.matches]
    return [FaultyCell(role, fault.row, match.index, match.header, as_text(row[match.index])) for match in matches]


def retyped(inputs: Inputs, texts: dict[FaultyCell, str]) -> Inputs:
    for cell, text in texts.items():
        table: Any = _with_cell(getattr(inputs, cell.role), cell.row, cell.column, text)
        inputs = replace(inputs, **{cell.role: table})
    return inputs


def swapped(inputs: Inputs, one: FaultyCell, other: FaultyCell) -> Inputs:
    return retyped(inputs, {one: other.text, other: one.text})


def rows_by_name(draft: Draft) -> dict[int, str]:
    names = {row: " ".join(dict.fromkeys([r["id"], r.get("name", "")])) for row, r in draft.order_rows.items()}
    return {row: f"Row {row}: {name.strip()}" for row, name in names.items()}


def with_depot_in(draft: Draft, row: int) -> Inputs:
    table, match = draft.inputs.orders, draft.main.matches.get("type")
    table = table if match else table.with_column("type")
    column = match.index if match else len(table.header) - 1
    return replace(draft.inputs, orders=_with_cell(table, row, column, DEPOT_TYPE))


def _with_cell(table: Table, row: int, column: int, cell: Cell) -> Table:
    return table.edited({table.row_numbers.index(row): {column: cell}}, [], [])
