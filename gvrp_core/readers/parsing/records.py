"""Reads a table's cells column by column, and gathers every fault on the way."""

import re
from collections.abc import Callable
from copy import copy
from datetime import date
from functools import lru_cache
from typing import Any, Self, TypeVar

from pydantic import ValidationError

from gvrp_core.model.base import Model
from gvrp_core.model.quantities import GOODS_FIELDS
from gvrp_core.readers.cells import features, numbers, positions, times, wording
from gvrp_core.readers.columns import COLUMNS, Role, Unit
from gvrp_core.readers.files import encodings
from gvrp_core.readers.matching.choice import Match
from gvrp_core.readers.options import Reading
from gvrp_core.readers.parsing.notation import THOUSANDS, LocalUsage, Notation
from gvrp_core.readers.table import Cell, CellError, Table, as_text
from gvrp_core.support.errors import remedy_for
from gvrp_core.support.notes import Option
from gvrp_core.support.text import listed

Record = dict[str, Any]  # by field; a blank cell has no entry
Rows = dict[int, Record]  # by row number
Parser = Callable[[Cell], Any]
Built = TypeVar("Built", bound=Model)
NO_DATE = "no-date"
_ADDING_UP = (*GOODS_FIELDS, "quantity", "count")
_MAY_BE_WORDED = ("x", "y", "owned_cost", "purchase_price", "odometer_km")
_PLACING_KINDS = ("latitude", "longitude", "position")


class Records(Notation):
    def __init__(
        self,
        table: Table,
        role: Role,
        reading: Reading,
        orders: "Records | None" = None,
        wanted: features.Wanted | None = None,
        country: str = "",
    ) -> None:
        """`orders` settles what the other tables leave open, and the depot's `country` how dates and gallons go."""
        super().__init__(table, role, reading, orders is None or "x" not in orders.placing.matches, wanted)
        self.usage, self.clock = LocalUsage(country), orders.clock if orders else ""
        self.by_row: Rows = {number: {} for number in self.table.row_numbers}
        if encodings.is_guessed(table) and not reading.encoding:
            names = listed(encodings.telling_texts(table))
            self.note(
                f"Read as {table.encoding}: {names}. If these look wrong, choose another.", Option("encoding", "NAME")
            )
        for match in sorted(self.matches.values(), key=lambda match: match.column.is_paired):
            self._read_column(match)
        for index, feature in self.flags.items():
            self._read_flags(index, feature)
        self._multiply_weights()
        if self.has_customer_codes and "customer_code" not in self.matches:
            for record in (record for record in self.by_row.values() if "id" in record):
                record["customer_code"] = record["id"]

    def only(self, table: Table) -> Self:
        """Return a copy to work on that has only the rows of `table`."""
        part = copy(self)
        part.table, part.by_row = table, {row: dict(self.by_row[row]) for row in table.row_numbers}
        part.faults = [fault for fault in self.faults if fault.asks or fault.row is None or fault.row in part.by_row]
        part.notes, part.doubts, part.origins = list(self.notes), list(self.doubts), {}
        part.questions = list(self.questions)
        part.bad_rows, part.placing = self.bad_rows & part.by_row.keys(), part
        return part

    def values(self, *fields: str) -> list[str]:
        """Return each text that these fields hold, alone or in a list, once."""
        cells = (record[field] for record in self.by_row.values() for field in fields if field in record)
        return list(dict.fromkeys(text for cell in cells for text in ([cell] if isinstance(cell, str) else cell)))

    def build(self, model: type[Built], row: int, values: Record) -> Built | None:
        try:
            return model(**{field: values[field] for field in model.model_fields if field in values})
        except ValidationError as invalid:
            for error in invalid.errors():
                field = str(error["loc"][0]) if error["loc"] else ""
                message = f"It cannot be {as_text(error['input'])[:60]}." if field else "Its cells do not fit together."
                self.refuse(message, remedy_for(error), row, field)
        return None

    def _read_column(self, match: Match) -> None:
        field, cells = match.column.name, [row[match.index] for row in self.table.rows]
        if match.unit and match.column.units and not match.column.unit_called(match.unit):
            self._ask_unit(match, f"The unit {match.unit} is not known.", tuple(match.column.units))
            return
        is_chosen = self.key(field) in self.reading.columns
        if f"{match.header} [2]" in self.unused.values() and match.column.kind != "text" and not is_chosen:
            remedy = "Delete one, or choose: the second ends in [2]."
            options = (Option("column", "HEADER", self.key(field)),)
            self.refuse("Two columns have this header.", remedy, field=field, options=options)
        if field in _ADDING_UP and (repeats := {row for row, index in self.table.merged_cells if index == match.index}):
            cells = [0 if row in repeats else cell for row, cell in zip(self.table.row_numbers, cells, strict=True)]
            self.doubt(f"In {match.header}, a merged cell counts once, for its first row.")
        cells = self._with_own_units(match, cells)
        parse = lru_cache(maxsize=4096, typed=True)(self._parser(match, cells))
        for number, cell in zip(self.table.row_numbers, cells, strict=True):
            try:
                if not _is_blank(as_text(cell), match):
                    self.by_row[number][field] = parse(cell)
            except CellError as error:
                is_spare = match.column.is_paired and "weight_kg" in self.by_row[number]
                if not (is_spare or _is_placeholder(as_text(cell), match)):
                    self.refuse(error.args[0], error.args[1], number, field, code=NO_DATE if field == "date" else "")

    def _multiply_weights(self) -> None:
        paired = [match for match in self.matches.values() if match.column.is_paired]
        if len(paired) == 1:
            column, partner = paired[0].column, COLUMNS[self.role][paired[0].column.partner]
            text = f"{paired[0].header} changes no weight, as {column.label} needs a column for {partner.label}."
            self.warn(text, Option("column", "HEADER", self.key(partner.name)))
        if len(paired) < 2:
            return
        for record in self.by_row.values():
            if "weight_kg" not in record and {"quantity", "unit_weight_kg"} <= record.keys():
                record["weight_kg"] = float(f"{record['quantity'] * record['unit_weight_kg']:.14g}")
        headers = [self.matches[field].header for field in ("quantity", "unit_weight_kg")]
        self.note(f"A line without a weight of its own weighs {' times '.join(headers)}.")

    def _read_flags(self, index: int, feature: str) -> None:
        """Add the feature to the `marks` of each row with a yes. They are kept beside the row's list of features."""
        for (number, record), row in zip(self.by_row.items(), self.table.rows, strict=True):
            try:
                if as_text(row[index]) not in wording.BLANKS and wording.flag(row[index]):
                    record["marks"] = (*record.get("marks", ()), feature)
            except CellError as error:
                self.refuse(error.args[0], error.args[1], number, self.table.header[index])

    def _parser(self, match: Match, cells: list[Cell]) -> Parser:
        column = match.column
        if column.kind in ("number", "money"):
            mark = self._decimal_mark(match, cells)
            unit = self._unit(match, cells)
            return lambda cell: _amount(cell, match, unit, mark)
        if column.kind == "priority":
            return self._priority_parser(match, cells)
        if column.kind == "time":
            counts = self._time_unit(match, cells)
            return lambda cell: times.moment(cell, counts, self._month_first)
        if column.kind == "position":
            lon_first = self._is_lon_first(match, cells)
            return lambda cell: positions.position(cell, lon_first)
        parsers: dict[str, Parser] = {
            "latitude": lambda cell: positions.angle(cell, "latitude"),
            "longitude": lambda cell: positions.angle(cell, "longitude"),
            "window": lambda cell: _windows(cell, match, self._month_first),
            "features": lambda cell: features.listed_features(cell, match.header),
            "temperature": lambda cell: features.is_cold(cell, match.header),
            "date": lambda cell: _date(as_text(cell), self._month_first),
            "list": lambda cell: tuple(filter(None, map(str.strip, as_text(cell).split("|")))),
            "flag": wording.flag,
        }
        return wording.unit_of_weight if column.name == "weight_unit" else parsers.get(column.kind, as_text)

    def _priority_parser(self, match: Match, cells: list[Cell]) -> Parser:
        """Where the lowest number comes first, numbers are turned round, and a blank still comes last."""
        mark, unit = self._decimal_mark(match, cells), match.column.unit_called(match.unit)
        levels = sorted({level for cell in cells if (level := numbers.plain_number(cell, mark)) is not None})
        is_turned = bool(levels and unit and unit.name == "lowest-first")
        if levels:
            self.units["priority"] = "lowest-first" if is_turned else "highest-first"
        if levels and (len(levels) > 1 or any(cell == "" for cell in cells)) and not self.table.is_canonical:
            first, last = (levels[0], levels[-1]) if is_turned else (levels[-1], levels[0])
            example = f"{first:g} before {last:g}" if first != last else f"{first:g} before a blank"
            text = f"In {match.header}, the {'lowest' if is_turned else 'highest'} number comes first: {example}."
            self.note(text) if unit else self.doubt_unit(match, text, "lowest-first")
        if is_turned:
            return lambda cell: _turned(cell, mark, levels[-1])
        return lambda cell: wording.priority(cell, mark)


def _is_blank(text: str, match: Match) -> bool:
    if match.column.kind == "text":
        return not text
    return text in wording.BLANKS or (match.column.name == "count" and text.casefold() in wording.UNLIMITED)


def _date(text: str, month_first: bool) -> date | str:
    """A day may be called anything, such as Monday or 2, but a failed formula is none."""
    if re.match(r"#[^\W\d]|Err:", text):
        raise CellError(f"'{text[:60]}' is no date.", "Write it like 2027-03-22.")
    return times.split_date(text, month_first)[0] or text


def _is_placeholder(text: str, match: Match) -> bool:
    """Match a word such as "bought" for a lease, or "tbc" for a position, which then comes from the address if any."""
    may_be_worded = match.column.kind in _PLACING_KINDS or match.column.name in _MAY_BE_WORDED
    return may_be_worded and not re.search(r"[\d#]", text)


def _windows(cell: Cell, match: Match, month_first: bool) -> tuple[times.Moment | None, ...]:
    ends = times.windows(cell, month_first)
    if len(ends) > 2 and match.column.name == "shift":
        raise CellError("A shift cannot be split.", "Give its start and end, and the gap as a break.")
    return ends


def _amount(cell: Cell, match: Match, unit: Unit | None, mark: str) -> float:
    """A vehicle that is available, yes or no, counts as one or none."""
    if match.column.name == "count" and as_text(cell).casefold() in wording.FLAGS:
        return float(wording.flag(cell))
    if mark == THOUSANDS:
        mark = "," if "." in numbers.digits_and_rest(cell)[0] else "."
    return numbers.quantity(cell, match.column, unit, mark)


def _turned(cell: Cell, mark: str, highest: float) -> float:
    level = numbers.plain_number(cell, mark)
    return wording.priority(cell, mark) if level is None else highest + 1 - level
