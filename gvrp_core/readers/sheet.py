"""A table with its columns chosen, and all that has to be said about it."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from gvrp_core.readers.columns import COLUMNS, Role, option_key
from gvrp_core.readers.matching.choice import Match, match_columns
from gvrp_core.readers.matching.degrees import with_degrees
from gvrp_core.readers.matching.lookalikes import lookalikes
from gvrp_core.readers.options import Reading
from gvrp_core.readers.summaries import without_summaries
from gvrp_core.readers.table import Table, is_untitled
from gvrp_core.support.errors import Fault
from gvrp_core.support.notes import Note, Option
from gvrp_core.support.text import listed


@dataclass(frozen=True)
class ColumnDoubt:
    """That a column is this field: as it was taken, or although it is not used."""

    field: str
    index: int
    text: str
    is_used: bool = True
    unit: str = ""  # where it is this that was assumed


class Sheet:
    def __init__(self, table: Table, role: Role, reading: Reading, may_be_degrees: bool = True) -> None:
        self.role, self.reading = role, reading
        self.matches = match_columns(table, role, reading)
        if may_be_degrees:
            self.matches = with_degrees(self.matches, table, role, reading)
        self.table, skipped = without_summaries(table, self.matches)
        self.faults: list[Fault] = []
        self.notes: list[str] = [*table.notes, *skipped]
        self.doubts: list[str] = []  # the notes that deserve a look
        self.column_doubts: list[ColumnDoubt] = []  # what the user is asked to confirm
        self.units: dict[str, str] = {}  # as each column was taken
        self.bad_rows: set[int] = set()
        if not table.is_canonical:
            self._doubt_columns()

    @cached_property
    def unused(self) -> dict[int, str]:
        taken = {match.index for match in self.matches.values()}
        untitled = [index for index, header in enumerate(self.table.header) if is_untitled(header)]
        taken.update(index for index in untitled if all(row[index] == "" for row in self.table.rows))
        return {index: header for index, header in enumerate(self.table.header) if index not in taken}

    @property
    def position_field(self) -> str:
        """The one under which a fault in a row's position is listed."""
        return next((field for field in ("lat", "position", "x") if field in self.matches), "")

    def key(self, field: str) -> str:
        return option_key(self.role, field)

    def refuse(self, message: str, advice: str, row: int | None = None, field: str = "", **answers: Any) -> None:
        column = self.matches[field].header if field in self.matches else field
        self.faults.append(Fault(message, advice, self.table.name, row, column, **answers))
        self.bad_rows.update([row] if row else [])

    def overlook(self, rows: Collection[int]) -> None:
        """The faults in cells of rows that are not planned. One that is the whole column's stays."""
        self.faults = [fault for fault in self.faults if fault.asks or fault.row not in rows]

    def note(self, text: str, *options: Option) -> None:
        self.notes.append(Note(f"{self.table.name}: {text}", *options))

    def doubt(self, text: str, *options: Option) -> None:
        self.note(text, *options)
        self.doubts.append(text)

    def doubt_unit(self, match: Match, text: str, other: str = "UNIT") -> None:
        self.note(f"{text} Another can be chosen.", Option("unit", other, self.key(match.column.name)))
        if not self.table.is_canonical:
            self.column_doubts.append(
                ColumnDoubt(match.column.name, match.index, text, unit=self.units[match.column.name])
            )

    def options_for(self, *fields: str) -> tuple[Option, ...]:
        """That choose the unused columns which look like these fields."""
        likely = {doubt.field: self.table.header[doubt.index] for doubt in self.column_doubts if not doubt.is_used}
        named = {field: likely[field] for field in fields if field in likely} or {fields[0]: "HEADER"}
        return tuple(Option("column", header, self.key(field)) for field, header in named.items())

    def confirmed(self, reading: Reading) -> Reading:
        """The reading under which this table reads as it does now, with no doubt. It answers no question."""
        columns = {doubt.field: "" for doubt in self.column_doubts}
        columns |= {field: match.header for field, match in self.matches.items()}
        units = {doubt.field: doubt.unit for doubt in self.column_doubts if doubt.unit}
        return reading.but(
            columns=reading.columns | {self.key(field): header for field, header in columns.items()},
            units=reading.units | {self.key(field): unit for field, unit in units.items()},
        )

    def _doubt_columns(self) -> None:
        for field, match in self.matches.items():
            if match.doubt:
                self.column_doubts.append(ColumnDoubt(field, match.index, match.doubt))
                taken = f"{match.header} is taken as {match.column.label}. {match.doubt}"
                self._warn(f"{taken} It can be left out.", Option("column", "", self.key(field)))
        if not self.unused:
            return
        chosen = self.reading.columns_of(self.role)
        for index, field in lookalikes(self.table, self.role, self.matches).items():
            if field not in chosen:
                self._doubt_unused(field, index)
        self.doubt(f"Columns not used: {listed(list(self.unused.values()), 40)}.")

    def _doubt_unused(self, field: str, index: int) -> None:
        header, label = self.table.header[index], COLUMNS[self.role][field].label
        rival = f", for which {self.matches[field].header} is used" if field in self.matches else ""
        self.column_doubts.append(
            ColumnDoubt(field, index, f"It is not used, but looks like {label}{rival}.", is_used=False)
        )
        option = Option("column", header, self.key(field))
        self._warn(f"{header} is not used, but looks like {label}{rival}. It can be chosen.", option)

    def _warn(self, text: str, option: Option) -> None:
        self.notes.append(Note.warning(f"{self.table.name}: {text}", option))
