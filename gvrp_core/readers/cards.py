"""Fuel cards, as the card's issuer exports them."""

import datetime
import re
from typing import NamedTuple

from gvrp_core.readers.columns import COLUMNS, plain
from gvrp_core.readers.options import Reading
from gvrp_core.readers.plurals import about_rows
from gvrp_core.readers.records import Record, Records
from gvrp_core.readers.table import Table, as_text
from gvrp_core.support.dates import calendar_date
from gvrp_core.support.errors import InputError
from gvrp_core.support.text import listed

_NEEDED = ("date", "vehicle", "quantity")
_NO_FUEL = re.compile(
    r"(?i)ad ?-?blue|urea|harnstoff|lubri|schmier|wash|wäsche|lavage|lavado|toll|maut|péage|peaje|parking|gebühr|"
    r"screen|coolant|(engine|motor) ?(oil|öl)|^oils?\b|\b(def|fees?|shop|goods|sundries|huile)\b"
)
_TOTAL = re.compile(r"(?i)\b((sub-?)?total|totaal|(zwischen)?summe|gesamt)\b(?! ?(energies|excellium|diesel))")
_TIME = re.compile(r"(?i)(\d\d?):([0-5]\d)(?::\d\d)? ?([ap]m)?")


class Fill(NamedTuple):
    row: int
    date: datetime.date
    vehicle: str  # as the card has it
    quantity: float
    odometer_km: float | None
    is_before_noon: bool

    @property
    def pays_until(self) -> datetime.date:
        """The last day whose driving it makes up for."""
        return self.date - datetime.timedelta(self.is_before_noon)


class Cards(NamedTuple):
    name: str
    fills: list[Fill]
    notes: list[str]


def card_records(table: Table, reading: Reading) -> Records:
    """With all their faults."""
    records = Records(table, "cards", reading)
    for field in (field for field in _NEEDED if field not in records.matches):
        label, headers = COLUMNS["cards"][field].label.lower(), listed(table.header, 20)
        message, options = f"No column gives the {label}. Its headers are: {headers}.", records.options_for(field)
        records.refuse(message, f"Name it {field}, or say which it is.", code=field, options=options)
    for row, record in () if records.faults and not records.bad_rows else records.by_row.items():
        if _is_fuel(record) and row not in records.bad_rows and not calendar_date(str(record.get("date", ""))):
            records.refuse("The fill has no date that can be read.", "Write it like 2027-03-22.", row, "date")
    return records


def read_cards(table: Table, reading: Reading) -> Cards:
    records = card_records(table, reading)
    if records.faults:
        raise InputError(*records.faults)
    dates = {row: as_text(cells[records.matches["date"].index]) for row, cells in table.rows_by_number().items()}
    fills = [_fill(row, record, dates[row]) for row, record in records.by_row.items() if _is_fuel(record)]
    _note_others(records)
    return Cards(table.name, _without_repeats(records, fills), records.notes)


def _is_fuel(record: Record) -> bool:
    return bool(record.get("quantity")) and not _is_something_else(record)


def _is_something_else(record: Record) -> bool:
    """A statement may have a total for each vehicle."""
    is_total = any(_TOTAL.search(str(record.get(field, ""))) for field in ("date", "vehicle", "product"))
    return is_total or bool(_NO_FUEL.search(record.get("product", "")))


def _note_others(records: Records) -> None:
    if others := {row: its.get("product", "a total") for row, its in records.by_row.items() if _is_something_else(its)}:
        text = about_rows(others, "is no fuel, and is left out", "are no fuel, and are left out")
        records.note(f"{text}: {listed(sorted({*others.values()}))}.")
    if blank := [row for row, record in records.by_row.items() if row not in others and not record.get("quantity")]:
        text = about_rows(blank, "has no quantity. If it is a fill", "have no quantity. If they are fills")
        records.warn(f"{text}, too little is counted as bought.")


def _fill(row: int, record: Record, date_cell: str) -> Fill:
    date, odometer = calendar_date(str(record["date"])), record.get("odometer_km") or None
    assert date
    is_early = _is_before_noon(record.get("time", date_cell))
    return Fill(row, date, record.get("vehicle", ""), record["quantity"], odometer, is_early)


def _is_before_noon(text: str) -> bool:
    """Midnight is how a spreadsheet writes a date alone."""
    found = _TIME.search(text)
    if found is None or not (int(found[1]) or int(found[2])):
        return False
    return found[3].lower() == "am" if found[3] else int(found[1]) < 12


def _without_repeats(records: Records, fills: list[Fill]) -> list[Fill]:
    """As where two statements overlap. Without an odometer, two like fills may both be real."""
    first = {_identity(fill): fill for fill in reversed(fills)}
    repeats = {fill.row for fill in fills if fill.odometer_km and first[_identity(fill)] is not fill}
    if repeats:
        one, several = "repeats an earlier fill, and is left out.", "repeat an earlier fill, and are left out."
        records.note(about_rows(sorted(repeats), one, several))
    return [fill for fill in fills if fill.row not in repeats]


def _identity(fill: Fill) -> Fill:
    return fill._replace(row=0, vehicle=plain(fill.vehicle))
