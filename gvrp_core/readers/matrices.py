"""Tables of km or minutes between places, with ids along both edges, and the check of their scale."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from gvrp_core.model.problem import Matrix
from gvrp_core.readers.cells.numbers import evident_marks, number
from gvrp_core.readers.columns import DIMENSIONS
from gvrp_core.readers.files.grids import grids
from gvrp_core.readers.names import Names
from gvrp_core.readers.options import MATRIX_KEYS, Reading
from gvrp_core.readers.table import Cell, CellError, Table, Upload, as_text
from gvrp_core.roads.network import straight_km
from gvrp_core.support.errors import Fault, InputError, choose_from, refusal
from gvrp_core.support.notes import Option
from gvrp_core.support.text import counted, listed

MOST_PLACES = 3000
LARGEST = 1e7
MOST_FAULTS = 200
MOVED = "moved"
NO_ROAD = {"inf", "∞", "x", "unreachable"}
_UNITS = {"km": DIMENSIONS["length"], "minutes": DIMENSIONS["duration"]}


def matrix_table(source: Upload | Any, name: str, encoding: str | None = None) -> Table:
    """Read a file, or a DataFrame with the ids in its index or its first column."""
    if not isinstance(source, Upload):
        frame = source.reset_index() if len(source) == len(source.columns) else source
        return Table.of(name, [as_text(title) for title in frame.columns], frame.astype(object).to_numpy().tolist())
    grid = max(grids(source, encoding, MOST_PLACES + 1), key=lambda grid: len(grid.rows))
    rows = {number: row for number, row in enumerate(grid.rows, start=1) if sum(cell != "" for cell in row[:20]) > 1}
    if len(rows) < 2:
        raise refusal("It is no matrix.", "Put the ids along the first row and the first column.", file=source.name)
    header = tuple(map(as_text, rows.pop(min(rows))))
    header = ("", *header) if all(len(row) == len(header) + 1 for row in rows.values()) else header
    return Table(source.name, header, tuple(map(tuple, rows.values())), tuple(rows), grid.separator)


def given_matrix(tables: dict[str, Table], ids: list[str], reading: Reading) -> Matrix:
    """`tables` has `km`, `minutes` or both."""
    values = {name: _values(table, ids, _mark(table, reading)) * _size(name, reading) for name, table in tables.items()}
    return Matrix(tuple(ids), values.get("km"), values.get("minutes"))


def moved_fault(ids: Sequence[str], tables: dict[str, Table]) -> Fault:
    message = f"{listed(ids)} {'has' if len(ids) == 1 else 'have'} moved, and the matrix is for where "
    message += "it was." if len(ids) == 1 else "they were."
    remedy = "Give a matrix for the places as they are now, or plan without one."
    return Fault(message, remedy, listed([table.name for table in tables.values()]) if tables else "", code=MOVED)


def with_copies(matrix: Matrix, ids: dict[str, str]) -> Matrix:
    """Return a matrix for the keys of `ids`, each with the row and column of the place that it maps to."""
    if tuple(ids) == matrix.ids:
        return matrix
    index_of = {name: index for index, name in enumerate(matrix.ids)}
    cells = np.ix_(*[[index_of[name] for name in ids.values()]] * 2)
    km, minutes = (None if table is None else table[cells] for table in (matrix.km, matrix.minutes))
    return Matrix(tuple(ids), km, minutes)


def _size(name: str, reading: Reading) -> float:
    typed, units = reading.units.get(MATRIX_KEYS[name]), _UNITS[name]
    if typed is None:
        return 1.0
    if sizes := [unit.size for unit in units.values() if typed.casefold() in unit.spellings]:
        return sizes[0]
    raise refusal(f"The unit {typed} is not known for a matrix.", choose_from(typed, units))


def _mark(table: Table, reading: Reading) -> str:
    """Take the decimal mark from the cells, else from the user. Else, between semicolons, 1,712 has a decimal comma."""
    cells = [cell for row in table.rows[:20] for cell in row[1:200]]
    if marks := evident_marks(cells):
        return "," if "," in marks else "."
    if reading.decimal:
        return "." if reading.decimal == "point" else ","
    return "," if table.separator == ";" and any("," in as_text(cell) for cell in cells) else "."


def _values(table: Table, ids: list[str], mark: str) -> np.ndarray:
    columns = _positions(table, "column", table.header[1:], ids) + 1
    rows = _positions(table, "row", [as_text(row[0]) for row in table.rows], ids)
    values, faults = np.zeros((len(ids), len(ids))), []
    for start, index in enumerate(rows):
        cells = np.array([*table.rows[index], *[""] * len(table.header)], dtype=object)[columns]
        cells[(columns == columns[start]) & ((cells == "") | (cells == "-"))] = 0
        values[start] = _numbers(cells, mark)
        for end in np.flatnonzero(~((values[start] >= 0) & (values[start] < LARGEST) | (values[start] == np.inf))):
            given = f"is '{as_text(cells[end])[:40]}'" if as_text(cells[end]) else "is missing"
            remedy = "Write a number from 0 up, or inf where there is no road."
            message, row = f"{ids[start]} to {ids[end]} {given}.", table.row_numbers[index]
            faults.append(Fault(message, remedy, table.name, row, ids[end], code="matrix-cell"))
        if len(faults) > MOST_FAULTS:
            break
    if faults:
        raise InputError(*faults)
    np.fill_diagonal(values, 0)
    return values


def _positions(table: Table, edge: str, names: Sequence[str], ids: list[str]) -> np.ndarray:
    index = {name: position for position, name in enumerate(names) if name}
    if twice := sorted({name for position, name in enumerate(names) if index.get(name, position) != position}):
        raise refusal(f"It has more than one {edge} for {listed(twice)}.", "Keep one for each.", file=table.name)
    others = Names(index.keys() - set(ids))
    index |= {name: index[alike] for name in ids if name not in index and (alike := others.find(name))}
    if absent := [name for name in ids if name not in index]:
        raise refusal(f"It has no {edge} for {listed(absent)}.", "Add a row and a column for each id.", file=table.name)
    return np.array([index[name] for name in ids])


def _numbers(cells: np.ndarray, mark: str) -> np.ndarray:
    if mark == ".":
        with suppress(ValueError, TypeError):
            return cells.astype(float)
    return np.array([_number(cell, mark) for cell in cells])


def _number(cell: Cell, mark: str) -> float:
    try:
        value, rest = number(cell, mark)
    except CellError:
        return np.inf if as_text(cell).casefold() in NO_ROAD else np.nan
    return value if rest in ("", "km", "min") else np.nan


# For the median leg, in road km per straight km. On a plane, x and y may be a mere sketch.
MEANT_DETOURS = {True: (0.02, 50.0), False: (0.0, 200.0)}
USUAL_DETOURS = (0.9, 3.0)
SLOWEST_KMH, FASTEST_KMH = 2, 250
MOST_PLACES_COMPARED = 200
QUESTION = "matrix-scale"


class MatrixScale:
    def __init__(self, matrix: Matrix, points: np.ndarray, is_geographic: bool) -> None:
        self.matrix, self.is_geographic = matrix, is_geographic
        some = np.arange(0, len(points), 1 + len(points) // MOST_PLACES_COMPARED)
        straight = straight_km(points[some, None], points[some], is_geographic)
        km, minutes = (None if table is None else table[np.ix_(some, some)] for table in (matrix.km, matrix.minutes))
        self.detour = _median_ratio(km, straight)
        pace = _median_ratio(minutes, km if km is not None else straight if is_geographic else None)
        self.speed_kmh = pace and 60 / pace

    def faults(self, tables: dict[str, Table], reading: Reading) -> list[Fault]:
        least, most = MEANT_DETOURS[self.is_geographic]
        if QUESTION not in reading.accept:
            if self.detour and not least <= self.detour <= most:
                return [_question(self._detour_text, tables, "km", ("m", "ft", "mi"))]
            if self.speed_kmh and not SLOWEST_KMH <= self.speed_kmh <= FASTEST_KMH:
                message = f"Its usual leg would be driven at {self.speed_kmh:,.1f} km/h."
                return [_question(message, tables, "minutes", ("s", "h"))]
        return self._too_fast(tables)

    def doubt(self) -> str:
        is_odd = self.is_geographic and self.detour and not USUAL_DETOURS[0] <= self.detour <= USUAL_DETOURS[1]
        return f"{self._detour_text} Check its ids and its unit." if is_odd else ""

    @property
    def _detour_text(self) -> str:
        times = f"{self.detour:,.0f}" if self.detour and self.detour > 10 else f"{self.detour:.2g}"
        return f"The matrix's usual distance is {times} times the straight line."

    def _too_fast(self, tables: dict[str, Table]) -> list[Fault]:
        km, minutes, ids = self.matrix.km, self.matrix.minutes, self.matrix.ids
        if km is None or minutes is None:
            return []
        legs = np.argwhere(np.isfinite(km) & (km > FASTEST_KMH * (minutes + 1) / 60))
        pairs = listed([f"{ids[start]} to {ids[end]}" for start, end in legs[:9]], 5)
        message = f"{counted(len(legs), 'leg')} would be driven at over {FASTEST_KMH} km/h: {pairs}."
        remedy = "Give the distances in km and the times in minutes."
        return [Fault(message, remedy, tables["minutes"].name)] if len(legs) else []


def _median_ratio(above: np.ndarray | None, below: np.ndarray | None) -> float | None:
    if above is None or below is None:
        return None
    legs = (above > 0) & (below > 0) & np.isfinite(above) & np.isfinite(below)
    return float(np.median(above[legs] / below[legs])) if legs.any() else None


def _question(message: str, tables: dict[str, Table], name: str, units: tuple[str, ...]) -> Fault:
    key = MATRIX_KEYS[name]
    remedy = "Give its unit, or its decimal mark if 1,250 is 1.25, or say that it is meant."
    options = Option("unit", units[0], key), Option("decimal", "comma"), Option("accept", QUESTION)
    return Fault(message, remedy, tables[name].name, asks=f"units.{key}", choices=units, code=QUESTION, options=options)
