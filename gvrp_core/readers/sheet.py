"""A table with its columns chosen, and all that has to be said about it."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from gvrp_core.readers.columns import COLUMNS, Role, option_key
from gvrp_core.readers.features import flag_columns
from gvrp_core.readers.matching.choice import Match, match_columns
from gvrp_core.readers.matching.degrees import with_degrees
from gvrp_core.readers.matching.headers import Naming, namings
from gvrp_core.readers.matching.lookalikes import lookalikes
from gvrp_core.readers.options import Reading
from gvrp_core.readers.summaries import without_summaries
from gvrp_core.readers.table import Table, is_untitled
from gvrp_core.support.errors import Fault
from gvrp_core.support.notes import Note, Option
from gvrp_core.support.text import listed

FEATURE_FIELDS: dict[Role, str] = {"orders": "needs", "customers": "needs", "fleet": "has"}
_PLACING = ({"lat", "lon"}, {"x", "y"}, {"position"}, {"address"}, {"town"})


@dataclass(frozen=True)
class ColumnDoubt:
    """That a column is this field: as it was taken, or although it is not used."""

    field: str
    index: int
    text: str
    is_used: bool = True
    unit: str = ""  # where it is this that was assumed


class Sheet:
    def __init__(
        self, table: Table, role: Role, reading: Reading, may_be_degrees: bool = True, needs: Collection[str] = ()
    ) -> None:
        """A column of yes and no that is headed by one of the orders' `needs` is a feature."""
        self.role, self.reading = role, reading
        self.matches = match_columns(table, role, reading)
        if may_be_degrees:
            self.matches = with_degrees(self.matches, table, role, reading)
        self.table, skipped = without_summaries(table, self.matches)
        self.flags = self._flags(needs)  # the feature that each such column stands for
        self.placing = self  # the table that gives its rows their positions
        self.origins: dict[int, str] = {}  # where else a row's fault may lie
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
        taken = {match.index for match in self.matches.values()} | self.flags.keys()
        untitled = [index for index, header in enumerate(self.table.header) if is_untitled(header)]
        taken.update(index for index in untitled if all(row[index] == "" for row in self.table.rows))
        return {index: header for index, header in enumerate(self.table.header) if index not in taken}

    @cached_property
    def carried(self) -> dict[int, str]:
        """The columns whose cells go with an order to the exports: those that its fields do not repeat."""
        own = {m.index: m.header for f, m in self.matches.items() if f in ("town", "date") or _is_carried(m)}
        return self.unused | own | {index: self.table.header[index] for index in self.flags}

    @property
    def has_positions(self) -> bool:
        return any(fields <= self.matches.keys() for fields in _PLACING)

    @property
    def has_customer_codes(self) -> bool:
        """In a column of their own, or as the ids."""
        field = "customer_code"
        if "id" not in self.matches or field in self.matches or field in self.reading.columns_of(self.role):
            return field in self.matches
        return any(its.column.name == field and its.is_clear for its in namings(self.matches["id"].header, self.role))

    @property
    def position_field(self) -> str:
        """The one under which a fault in a row's position is listed."""
        return next((field for field in ("lat", "position", "x") if field in self.matches), "")

    def key(self, field: str) -> str:
        return option_key(self.role, field)

    def refuse(self, message: str, advice: str, row: int | None = None, field: str = "", **answers: Any) -> None:
        column = self.matches[field].header if field in self.matches else field
        if row in self.origins and field not in self.matches:
            message, column = f"{message} {self.origins[row]}", ""
        self.faults.append(Fault(message, advice, self.table.name, row, column, **answers))
        self.bad_rows.update([row] if row else [])

    def overlook(self, rows: Collection[int]) -> None:
        """The faults in cells of rows that are not planned. One that is the whole column's stays."""
        self.faults = [fault for fault in self.faults if fault.asks or fault.row not in rows]

    def note(self, text: str, *options: Option) -> None:
        self.notes.append(Note(f"{self.table.name}: {text}", *options))

    def warn(self, text: str, *options: Option) -> None:
        self.notes.append(Note.warning(f"{self.table.name}: {text}", *options))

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

    def _flags(self, needs: Collection[str]) -> dict[int, str]:
        field = FEATURE_FIELDS.get(self.role)
        if field is None or self.table.is_canonical or self.reading.columns_of(self.role).get(field) == "":
            return {}
        free = set(range(len(self.table.header))) - {match.index for match in self.matches.values()}
        return flag_columns(self.table, sorted(free), needs)

    def _doubt_columns(self) -> None:
        for field, match in self.matches.items():
            if match.doubt:
                self.column_doubts.append(ColumnDoubt(field, match.index, match.doubt))
                taken = f"{match.header} is taken as {match.column.label}. {match.doubt}"
                self.warn(f"{taken} It can be left out.", Option("column", "", self.key(field)))
        if not self.unused:
            return
        chosen = self.reading.columns_of(self.role)
        for index, field in lookalikes(self.table, self.role, self.matches).items():
            if field not in chosen and index not in self.flags:
                self._doubt_unused(field, index)
        self.doubt(f"Columns not used: {listed(list(self.unused.values()), 40)}.")

    def _doubt_unused(self, field: str, index: int) -> None:
        header, label = self.table.header[index], COLUMNS[self.role][field].label
        rival = f", for which {self.matches[field].header} is used" if field in self.matches else ""
        self.column_doubts.append(
            ColumnDoubt(field, index, f"It is not used, but looks like {label}{rival}.", is_used=False)
        )
        option = Option("column", header, self.key(field))
        self.warn(f"{header} is not used, but looks like {label}{rival}. It can be chosen.", option)


def _is_carried(match: Match) -> bool:
    name = match.column.name
    is_named_later = bool(match.column.later) and match.header.removesuffix(" (min)") != name
    return name == "temperature" or (is_named_later and all(its.pattern.is_later for its in _own_namings(match)))


def _own_namings(match: Match) -> list[Naming]:
    return [naming for naming in namings(match.header, "orders") if naming.column == match.column]
