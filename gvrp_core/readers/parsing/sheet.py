"""A table with its columns chosen and its totals and remarks left out, and all that has to be said about it."""

import math
import re
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from gvrp_core.readers.cells.features import Wanted, feature_of_header, flag_columns
from gvrp_core.readers.cells.numbers import number
from gvrp_core.readers.cells.wording import FLAGS
from gvrp_core.readers.columns import Role, option_key
from gvrp_core.readers.matching.choice import Match, columns_listed, match_columns, with_degrees
from gvrp_core.readers.matching.headers import namings
from gvrp_core.readers.matching.values import Sample
from gvrp_core.readers.options import Reading
from gvrp_core.readers.questions import Question, answer
from gvrp_core.readers.table import Cell, CellError, Table, as_text, is_untitled
from gvrp_core.support.errors import Fault
from gvrp_core.support.notes import Note, Option
from gvrp_core.support.text import about_rows, agreeing, listed, rows_named

FEATURE_FIELDS: dict[Role, str] = {"orders": "needs", "customers": "needs", "fleet": "has"}
_KEPT_AS_WRITTEN = ("town", "date", "quantity", "unit_weight_kg")
_PLACING = ({"lat", "lon"}, {"x", "y"}, {"position"}, {"address"}, {"town"}, {"postcode"})
_TOTAL = re.compile(
    r"(?i)(grand |sub-? ?|sous-|zwischen|gesamt|eind)?(totals?|totaal|totaux|totales|sum|summe|somme|suma|som|gesamt|"
    r"insgesamt|ergebnis)( général| general| \(?\d.*| (kg|weight|orders)\b.*)?:?"
)
_FOOTER = re.compile(r"(?i)#\s|\(?\d+ (rows|records|orders)|(generated|exported|printed|created|erstellt|page|seite)\b")
_PLACING_FIELDS = ("lat", "lon", "x", "y", "position", "address")


@dataclass(frozen=True)
class ColumnDoubt:
    """A column was taken as this field, or in this unit, by a guess."""

    field: str
    index: int
    text: str
    unit: str = ""  # where it is this that was assumed


class Sheet:
    def __init__(
        self, table: Table, role: Role, reading: Reading, may_be_degrees: bool = True, wanted: Wanted | None = None
    ) -> None:
        """A column of yes and no that is headed by a `wanted` need is a feature."""
        self.role, self.reading = role, reading
        self.matches = match_columns(table, role, reading)
        if may_be_degrees:
            self.matches = with_degrees(self.matches, table, role, reading)
        hidden = sorted(set(table.hidden_rows).intersection(table.row_numbers))
        shown = table.only(set(table.row_numbers) - set(hidden)) if reading.hidden_rows == "skip" else table
        self.skips = self._skips(table)  # Each column has the cells for which a row is left out.
        unwanted = self._unwanted_rows(shown)
        wanted_rows = shown.only(set(shown.row_numbers) - set(unwanted)) if unwanted else shown
        self.table, skipped = without_summaries(wanted_rows, self.matches)
        self.ignored = columns_listed(table, role, reading, "ignore")
        self.flags = self._flags(wanted or {})  # the feature that each such column stands for
        self.placing = self  # the table that gives its rows their positions
        self.origins: dict[int, str] = {}  # where else a row's fault may lie
        self.faults: list[Fault] = []
        self.notes: list[str] = [*table.notes, *skipped]
        self.doubts: list[str] = []  # the notes that deserve a look
        self.column_doubts: list[ColumnDoubt] = []  # what the user is asked to confirm
        self.questions: list[Question] = []
        self.units: dict[str, str] = {}  # as each column was taken
        self.bad_rows: set[int] = set()
        if not table.is_canonical:
            self._doubt_columns()
        if hidden:
            self._tell_of_hidden(hidden)
        if unwanted:
            entries = listed([entry.replace("=", " is ") for entry in reading.entries_of("skip", role)])
            self.doubt(f"{about_rows(unwanted, 'is', 'are')} left out, because {entries}.")

    @cached_property
    def unused(self) -> dict[int, str]:
        taken = {match.index for match in self.matches.values()} | self.flags.keys() | self.skips.keys()
        untitled = [index for index, header in enumerate(self.table.header) if is_untitled(header)]
        taken.update(index for index in untitled if all(row[index] == "" for row in self.table.rows))
        return {index: header for index, header in enumerate(self.table.header) if index not in taken}

    @property
    def free_columns(self) -> list[int]:
        """Return the unused columns of which the user has said nothing."""
        return [index for index in self.unused if index not in self.ignored]

    @cached_property
    def carried(self) -> dict[int, str]:
        """Return the columns whose cells go with an order to the exports: those that its fields do not repeat."""
        own = {m.index: m.header for f, m in self.matches.items() if f in _KEPT_AS_WRITTEN or _is_carried(m)}
        return self.unused | own | {index: self.table.header[index] for index in (*self.flags, *self.skips)}

    @property
    def filled_fields(self) -> set[str]:
        return {
            field for field, match in self.matches.items() if any(row[match.index] != "" for row in self.table.rows)
        }

    @property
    def has_open_columns(self) -> bool:
        return bool(self.column_doubts) or any(question.unused is not None for question in self.questions)

    @property
    def has_positions(self) -> bool:
        return any(fields <= self.matches.keys() for fields in _PLACING)

    @property
    def has_customer_codes(self) -> bool:
        """The codes may be in a column of their own, or be the ids."""
        field = "customer_code"
        if "id" not in self.matches or field in self.matches or field in self.reading.columns_of(self.role):
            return field in self.matches
        return any(
            naming.column.name == field and naming.is_clear for naming in namings(self.matches["id"].header, self.role)
        )

    @property
    def position_field(self) -> str:
        """Return the field under which a fault in a row's position is listed."""
        return next((field for field in ("lat", "position", "x") if field in self.matches), "")

    def key(self, field: str) -> str:
        return option_key(self.role, field)

    @property
    def _has_no_row_numbers(self) -> bool:
        return self.role == "fleet" and self.table.is_canonical

    def called(self, rows: Collection[int]) -> str:
        """Name the rows as the user sees them. The fleet's grid shows vehicles, and no numbers."""
        if not self._has_no_row_numbers:
            return rows_named(rows)
        indices = [self.matches[field].index for field in ("vehicle", "driver", "type") if field in self.matches]
        cells = self.table.rows_by_number()
        names = (next(filter(None, (as_text(cells[row][i]) for i in indices)), "The nameless vehicle") for row in rows)
        return listed(list(names))

    def about(self, rows: Collection[int], one: str, several: str) -> str:
        """Begin a sentence with the rows, and go on in one of two ways."""
        subject = self.called(rows)
        return f"{subject if self._has_no_row_numbers else subject.capitalize()} {agreeing(rows, one, several)}"

    def refuse(self, message: str, advice: str, row: int | None = None, field: str = "", **answers: Any) -> None:
        column = self.matches[field].header if field in self.matches else field
        if row in self.origins and field not in self.matches:
            message, column = f"{message} {self.origins[row]}", ""
        if row and self._has_no_row_numbers:
            answers["subject"] = self.called([row])
            column = self.matches[field].column.label if field in self.matches else column
        self.faults.append(Fault(message, advice, self.table.name, row, column, **answers))
        self.bad_rows.update([row] if row else [])

    def overlook(self, rows: Collection[int]) -> None:
        """Drop the faults of these rows, which are not planned. A fault that is the whole column's stays."""
        self.faults = [fault for fault in self.faults if fault.asks or fault.row not in rows]

    def note(self, text: str, *options: Option) -> None:
        self.notes.append(Note(f"{self.table.name}: {text}", *options))

    def warn(self, text: str, *options: Option) -> None:
        self.notes.append(Note.warning(f"{self.table.name}: {text}", *options))

    def doubt(self, text: str, *options: Option) -> None:
        self.note(text, *options)
        self.doubts.append(text)

    def ask(self, question: Question) -> None:
        self.questions.append(question)
        self.notes.append(question.warning(self.table.name))

    def doubt_unit(self, match: Match, text: str, other: str = "UNIT") -> None:
        self.note(f"{text} Another can be chosen.", Option("unit", other, self.key(match.column.name)))
        if not self.table.is_canonical:
            self.column_doubts.append(
                ColumnDoubt(match.column.name, match.index, text, unit=self.units[match.column.name])
            )

    def options_for(self, *fields: str) -> tuple[Option, ...]:
        """Return the options that choose the unused columns which look like these fields."""
        offered = [option for question in self.questions for offer in question.answers for option in offer.options]
        likely = {option.key: option for option in reversed(offered) if option.name == "column"}
        keys = [self.key(field) for field in fields]
        return tuple(likely[key] for key in keys if key in likely) or (Option("column", "HEADER", keys[0]),)

    def taking(self, index: int, field: str) -> Reading:
        """Return the reading with this column as that field. Without a field, the column is ignored."""
        header, reading = self.table.header[index], self.reading
        if former := next((name for name, match in self.matches.items() if match.index == index), None):
            reading = reading.with_column(self.role, former, "")
        if field and (field != FEATURE_FIELDS.get(self.role) or not Sample(self.table, index).are_flags):
            return reading.with_column(self.role, field, header)
        return reading.with_option(Option("feature" if field else "ignore", self.key(header)))

    def confirmed(self, reading: Reading) -> Reading:
        """Return the reading under which the columns read as they do now, with no doubt about any of them."""
        for question in self.questions:
            reading = reading if question.unused is None else question.answers[-1].given(reading)
        columns = {field: match.header for field, match in self.matches.items()}
        units = {doubt.field: doubt.unit for doubt in self.column_doubts if doubt.unit}
        return reading.but(
            columns=reading.columns | {self.key(field): header for field, header in columns.items()},
            units=reading.units | {self.key(field): unit for field, unit in units.items()},
        )

    def _skips(self, table: Table) -> dict[int, set[str]]:
        skips: dict[int, set[str]] = {}
        entries = self.reading.entries_of("skip", self.role)
        for index, entry in zip(columns_listed(table, self.role, self.reading, "skip"), entries, strict=True):
            skips.setdefault(index, set()).add(_as_compared(entry.rpartition("=")[2]))
        return skips

    def _unwanted_rows(self, table: Table) -> list[int]:
        rows = table.rows_by_number().items() if self.skips else ()
        return [n for n, row in rows if any(_as_compared(row[index]) in cells for index, cells in self.skips.items())]

    def _flags(self, wanted: Wanted) -> dict[int, str]:
        field, headers = FEATURE_FIELDS.get(self.role), self.table.header
        if field is None or self.table.is_canonical:
            return {}
        listed = columns_listed(self.table, self.role, self.reading, "feature")
        found = {index: feature_of_header(headers[index]) or headers[index] for index in listed}
        free = (
            set(range(len(headers))) - {match.index for match in self.matches.values()} - {*self.ignored, *self.skips}
        )
        if self.reading.columns_of(self.role).get(field) != "":
            found |= flag_columns(self.table, sorted(free), wanted, self.role == "fleet")
        return dict(sorted(found.items()))

    def _doubt_columns(self) -> None:
        for field, match in self.matches.items():
            if match.doubt:
                self.column_doubts.append(ColumnDoubt(field, match.index, match.doubt))
                taken = f"{match.header} is taken as {match.column.label}. {match.doubt}"
                self.warn(f"{taken} It can be left out.", Option("column", "", self.key(field)))

    def _tell_of_hidden(self, rows: list[int]) -> None:
        if self.reading.hidden_rows == "skip":
            self.doubt(about_rows(rows, "is hidden, and is left out.", "are hidden, and are left out."))
        elif self.reading.hidden_rows is None:
            text = about_rows(
                rows, "is hidden in the workbook, yet it is read.", "are hidden in the workbook, yet read."
            )
            skip, keep = (Option("hidden-rows", choice) for choice in ("skip", "keep"))
            self.ask(Question(text, (answer("Leave hidden rows out", skip), answer("Keep them", keep))))


def _as_compared(cell: Cell) -> str:
    """All the ways to write yes are one, and so are those for no."""
    text = as_text(cell).casefold()
    return {True: "yes", False: "no"}[FLAGS[text]] if text in FLAGS else text


def _is_carried(match: Match) -> bool:
    name = match.column.name
    is_named_later = bool(match.column.later) and match.header.removesuffix(" (min)") != name
    own = (naming for naming in namings(match.header, "orders") if naming.column == match.column)
    return name == "temperature" or (is_named_later and all(naming.pattern.is_later for naming in own))


def without_summaries(table: Table, matches: dict[str, Match]) -> tuple[Table, list[str]]:
    """A customer may be called Total, so a row with a position must also add up the others."""
    placing = [matches[field].index for field in _PLACING_FIELDS if field in matches]
    skipped = []
    for position, row in enumerate(table.rows):
        texts = [text for cell in row if (text := as_text(cell))]
        is_placed = any(as_text(row[index]) and not _TOTAL.fullmatch(as_text(row[index])) for index in placing)
        is_labelled = bool(texts and _TOTAL.fullmatch(texts[0]))
        is_total = (is_labelled and not is_placed) or (
            (is_labelled or not is_placed) and _sums_up(table, position, matches)
        )
        if not texts or is_total or (len(texts) == 1 and _is_footer(table, position, texts[0], matches)):
            skipped.append(table.row_numbers[position])
    note = f"{table.name}: left out as a total or a remark: {listed([f'row {number}' for number in skipped])}."
    return (table.only(set(table.row_numbers) - set(skipped)), [note]) if skipped else (table, [])


def _is_footer(table: Table, position: int, text: str, matches: dict[str, Match]) -> bool:
    is_last = position == len(table.rows) - 1 and position > 0
    stands_apart = is_last and table.row_numbers[position] > table.row_numbers[position - 1] + 1
    is_address = "address" in matches and as_text(table.rows[position][matches["address"].index]) == text
    return not is_address and bool(_FOOTER.match(text) or (stands_apart and " " in text))


def _sums_up(table: Table, position: int, matches: dict[str, Match]) -> bool:
    """Return whether this is a last row that names no order, and whose weight is the sum of the others."""
    row, weight = table.rows[position], matches.get("weight_kg")
    names = [as_text(row[matches[field].index]) for field in ("id", "name") if field in matches]
    is_named = any(name and not _TOTAL.fullmatch(name) for name in names)
    if weight is None or is_named or position != len(table.rows) - 1 or position < 2:
        return False
    cells: list[Cell] = [row[weight.index] or 0 for row in table.rows]
    with suppress(CellError):
        for mark in ".,":
            *others, last = (number(cell, mark)[0] for cell in cells)
            if last and math.isclose(sum(others), last, rel_tol=1e-4):
                return True
    return False
