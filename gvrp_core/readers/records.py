"""Reads a table's cells column by column, and gathers every fault on the way."""

import re
from collections.abc import Callable
from contextlib import suppress
from functools import cached_property
from statistics import median
from typing import Any, TypeVar

from pydantic import ValidationError

from gvrp_core.errors import Fault, remedy_for
from gvrp_core.model import Model
from gvrp_core.readers import numbers, positions, times
from gvrp_core.readers.columns import Role, Unit, plain
from gvrp_core.readers.headers import Match, match_columns, option_key
from gvrp_core.readers.options import Reading
from gvrp_core.readers.summaries import without_summaries
from gvrp_core.readers.table import Cell, CellError, Table, as_text
from gvrp_core.text import listed

Record = dict[str, Any]  # by field; a blank cell has no entry
Parser = Callable[[Cell], Any]
Built = TypeVar("Built", bound=Model)
_BLANKS = {"", "-", "–", "—"}
_UNLIMITED = {"unlimited", "any", "∞", "unbegrenzt", "illimité", "ilimitado", "onbeperkt"}
_FLAGS = dict.fromkeys(["yes", "y", "true", "1", "x", "ja", "j", "oui", "si", "wahr", "vrai", "waar"], True)
_FLAGS |= dict.fromkeys(["no", "n", "false", "0", "nein", "non", "ne", "falsch", "faux", "falso", "onwaar"], False)
_MARK_NAMES = {".": "point", ",": "comma"}
_TIME_UNIT_NAMES = {"h": "hours", "min": "minutes", "s": "seconds", "day": "days", "hhmm": "hours and minutes"}


class Records:
    def __init__(self, table: Table, role: Role, reading: Reading) -> None:
        self.role, self.reading = role, reading
        self.matches = match_columns(table, role, reading)
        self.table, skipped = without_summaries(table, self.matches)
        self.faults: list[Fault] = []
        self.notes = [*table.notes, *skipped]
        self.doubts: list[str] = []  # the notes that deserve a look
        self.units: dict[str, str] = {}  # as each column was taken
        self.bad_rows: set[int] = set()
        self.by_row: dict[int, Record] = {number: {} for number in self.table.row_numbers}
        for match in self.matches.values():
            self._read_column(match)
        if self.unused and not table.is_canonical:
            self.doubt(f"Columns not used: {listed(list(self.unused.values()), 40)}.")

    @cached_property
    def unused(self) -> dict[int, str]:
        taken = {match.index for match in self.matches.values()}
        untitled = [index for index, header in enumerate(self.table.header) if re.fullmatch(r"Column \d+", header)]
        taken.update(index for index in untitled if all(row[index] == "" for row in self.table.rows))
        return {index: header for index, header in enumerate(self.table.header) if index not in taken}

    def refuse(self, message: str, remedy: str, row: int | None = None, field: str = "", **question: Any) -> None:
        column = self.matches[field].header if field in self.matches else field
        self.faults.append(Fault(message, remedy, self.table.name, row, column, **question))
        self.bad_rows.update([row] if row else [])

    def note(self, text: str) -> None:
        self.notes.append(f"{self.table.name}: {text}")

    def doubt(self, text: str) -> None:
        self.note(text)
        self.doubts.append(text)

    def build(self, model: type[Built], row: int, values: Record) -> Built | None:
        try:
            return model(**{field: value for field, value in values.items() if field in model.model_fields})
        except ValidationError as invalid:
            for error in invalid.errors():
                field = str(error["loc"][0]) if error["loc"] else ""
                message = f"It cannot be {as_text(error['input'])[:60]}." if field else "Its cells do not fit together."
                self.refuse(message, remedy_for(error), row, field)
        return None

    def _cells(self, *kinds: str) -> list[Cell]:
        indices = [match.index for match in self.matches.values() if match.column.kind in kinds]
        return [row[index] for row in self.table.rows for index in indices]

    def _read_column(self, match: Match) -> None:
        field, cells = match.column.name, [row[match.index] for row in self.table.rows]
        if match.unit and match.column.units and not match.column.unit_called(match.unit):
            self._ask_unit(match, f"The unit {match.unit} is not known.", tuple(match.column.units))
            return
        if f"{match.header} [2]" in self.unused.values() and match.column.kind != "text":
            remedy = f"Delete one, or choose (--column {option_key(self.role, field)}=HEADER; the second ends in [2])."
            if option_key(self.role, field) not in self.reading.columns:
                self.refuse("Two columns have this header.", remedy, field=field)
        blanks = {""} if match.column.kind == "text" else _BLANKS | (_UNLIMITED if field == "count" else set())
        parse = self._parser(match, cells)
        for number, cell in zip(self.table.row_numbers, cells, strict=True):
            if as_text(cell).casefold() not in blanks:
                try:
                    self.by_row[number][field] = parse(cell)
                except CellError as error:
                    self.refuse(error.args[0], error.args[1], number, field)

    def _parser(self, match: Match, cells: list[Cell]) -> Parser:
        column = match.column
        if column.kind in ("number", "money"):
            mark = self._decimal_mark(match, cells)
            unit = self._unit(match, cells)
            return lambda cell: numbers.quantity(cell, column, unit, mark)
        if column.kind == "time":
            counts = self._time_unit(match, cells)
            return lambda cell: times.moment(cell, counts, self._month_first)
        if column.kind == "position":
            lon_first = self._is_lon_first(match, cells)
            return lambda cell: positions.position(cell, lon_first)
        parsers: dict[str, Parser] = {
            "latitude": lambda cell: positions.angle(cell, "latitude"),
            "longitude": lambda cell: positions.angle(cell, "longitude"),
            "window": lambda cell: times.window(cell, self._month_first),
            "date": lambda cell: times.split_date(as_text(cell), self._month_first)[0] or as_text(cell),
            "list": lambda cell: tuple(filter(None, map(str.strip, as_text(cell).split("|")))),
            "flag": _flag,
        }
        return parsers.get(column.kind, as_text)

    @cached_property
    def _month_first(self) -> bool:
        return times.is_month_first(self._cells("time", "window", "date"))

    def _decimal_mark(self, match: Match, cells: list[Cell]) -> str:
        """From the column's own cells; else from the user; else from the rest of the table."""
        doubtful = next((as_text(cell) for cell in cells if numbers.is_ambiguous(cell)), None)
        marks = numbers.evident_marks(cells) if doubtful else {"."}
        if len(marks) == 1:
            return marks.pop()
        if self.reading.decimal:
            return "." if self.reading.decimal == "point" else ","
        if not marks and len(marks := self._table_marks(doubtful or "")) == 1:
            mark = marks.pop()
            self.note(f"{doubtful} in {match.header} is taken as {numbers.number(doubtful, mark)[0]:g}.")
            return mark
        both = " or ".join(f"{numbers.number(doubtful, mark)[0]:g}" for mark in ".,")
        remedy = "Say whether the decimal mark is a point or a comma (--decimal)."
        row = next(n for n, cell in zip(self.table.row_numbers, cells, strict=True) if as_text(cell) == doubtful)
        question = {"asks": "decimal", "choices": tuple(_MARK_NAMES.values())}
        self.refuse(f"{doubtful} could be {both}.", remedy, row, match.column.name, **question)
        return "."

    def _table_marks(self, doubtful: str) -> set[str]:
        """Coordinates are often pasted in with points, so in a file with semicolons their points prove nothing."""
        pasted = {"."} if self.table.separator == ";" else set()
        of_angles = {mark for cell in self._cells("latitude") if isinstance(cell, str) for mark in ".," if mark in cell}
        by_default = {"."} if "." in doubtful and self.table.separator == "," else set()
        return numbers.evident_marks(self._cells("number", "money")) or (of_angles - pasted) or by_default

    def _unit(self, match: Match, cells: list[Cell]) -> Unit | None:
        column = match.column
        if not column.units:
            return None
        unit = column.unit_called(match.unit) if match.unit else None
        bare = [cell for cell in cells if re.fullmatch(r"[\d.,' ]+", as_text(cell))]
        if unit is None:
            unit = column.units[self._assumed_unit(match, bare)]
            if bare and column.unit not in ("pallets", "km/h") and column.name not in ("x", "y"):
                self.note(f"{match.header} has no unit, and is taken as {unit.name}.")
        self.units[column.name] = unit.name
        return unit

    def _assumed_unit(self, match: Match, bare: list[Cell]) -> str:
        own, values = match.column.unit, [0.0]
        with suppress(CellError):
            values = [numbers.number(cell)[0] for cell in bare] or values
        if own == "kg" and self.reading.weight_unit:
            return self.reading.weight_unit
        if own == "h" and median(values) > 24:
            return "min" if median(values) <= 1440 else "s"
        if match.column.name == "service_min" and median(values) >= 180:
            self._ask_unit(match, f"{median(values):g} could be minutes or seconds.", ("min", "s"))
        return own

    def _time_unit(self, match: Match, cells: list[Cell]) -> str:
        stated = match.column.unit_called(match.unit) if match.unit else None
        example = next((as_text(cell) for cell in cells if times.bare_number(cell) is not None), None)
        if example is None:
            return "hhmm"
        units = [stated.name] if stated else times.plausible_units(self._cells("time"))
        if len(units) > 1:
            self._ask_unit(match, f"{example} could be a clock time (hhmm) or minutes after midnight.", tuple(units))
        elif not stated:
            self.note(f"The numbers in {match.header} are taken as {_TIME_UNIT_NAMES[units[0]]}.")
        self.units[match.column.name] = units[0]
        return units[0]

    def _ask_unit(self, match: Match, message: str, choices: tuple[str, ...]) -> None:
        key = option_key(self.role, match.column.name)
        remedy = f"Give its unit in the header, or choose it (--unit {key}=UNIT): {listed(choices)}."
        self.refuse(message, remedy, field=match.column.name, asks=f"units.{key}", choices=choices)

    def _is_lon_first(self, match: Match, cells: list[Cell]) -> bool:
        if re.match("lon|lng|lat", plain(match.header)):
            return not plain(match.header).startswith("lat")
        firsts = [0.0]
        for cell in cells:
            with suppress(CellError):
                firsts.append(abs(positions.position(cell, lon_first=False)[0]))
        lon_first = median(firsts) > 90
        self.note(f"In {match.header}, {'longitude' if lon_first else 'latitude'} is taken to come first.")
        return lon_first


def _flag(cell: Cell) -> bool:
    for text in (as_text(cell).casefold(), plain(as_text(cell))):
        if text in _FLAGS:
            return _FLAGS[text]
    raise CellError(f"'{as_text(cell)[:60]}' is neither yes nor no.", "Write yes or no.")
