"""Fuel cards, as the card's issuer exports them."""

import datetime
import re
from collections.abc import Callable
from typing import NamedTuple

from gvrp_core.readers.cells import numbers
from gvrp_core.readers.cells.wording import ANY_FUEL, NO_FUEL, fuel_named, kind_of_product
from gvrp_core.readers.columns import COLUMNS, plain
from gvrp_core.readers.inputs import Inputs
from gvrp_core.readers.matching.values import Sample
from gvrp_core.readers.matching.words import words_of
from gvrp_core.readers.names import Names, name_key
from gvrp_core.readers.options import Reading
from gvrp_core.readers.parsing.joining import Tables, ask_about_unused, depot_country
from gvrp_core.readers.parsing.notation import SOLD_BY_THE_GALLON
from gvrp_core.readers.parsing.records import Record, Records
from gvrp_core.readers.questions import Question, answer
from gvrp_core.readers.table import Cell, as_text
from gvrp_core.support.errors import InputError
from gvrp_core.support.notes import Option
from gvrp_core.support.text import about_rows, calendar_date, listed

NO_PRODUCT = "(blank)"
FAR_FACTOR = "cards.factor"
_NEEDED = ("date", "vehicle", "quantity")
_QUANTITY = COLUMNS["cards"]["quantity"]
_TOTAL = re.compile(r"(?i)\b((sub-?)?total|totaal|(zwischen)?summe|gesamt)\b(?! ?(energies|excellium|diesel))")
_TIME = re.compile(r"(?i)(\d\d?):([0-5]\d)(?::\d\d)? ?([ap]m)?")


class Product(NamedTuple):
    name: str  # It is blank where the cards name no products.
    kind: str | None  # See `kind_of_product`.
    unit: str = ""  # It is l, kg or kWh, where the cards say.
    is_said: bool = False  # The user has said what it is.

    @property
    def is_fuel(self) -> bool:
        return self.kind not in (None, NO_FUEL)


class Fill(NamedTuple):
    row: int
    date: datetime.date
    vehicle: str  # as the card has it
    quantity: float
    odometer_km: float | None
    is_before_noon: bool
    product: Product = Product("", ANY_FUEL)

    @property
    def pays_until(self) -> datetime.date:
        """Return the last day whose driving it makes up for."""
        return self.date - datetime.timedelta(self.is_before_noon)


class Cards(NamedTuple):
    name: str
    fills: list[Fill]
    notes: list[str]
    others: tuple[tuple[Product, float], ...] = ()  # Each is a row that cannot be a fill, with its quantity.
    allows_far_factors: bool = False


def card_records(inputs: Inputs, tables: Tables) -> Records:
    """Return the cards' rows with all their faults. `tables` are the others of these inputs."""
    assert inputs.cards
    country = depot_country(tables, inputs.address_book())
    records = Records(inputs.cards, "cards", inputs.reading, country=country)
    if (reading := _settled_by_values(records, tables)) != inputs.reading:
        records = Records(inputs.cards, "cards", reading, country=country)
    ask_about_unused(records, tables)
    for field in (field for field in _NEEDED if field not in records.matches):
        label, headers = COLUMNS["cards"][field].label.lower(), listed(inputs.cards.header, 20)
        message, options = f"No column gives the {label}. Its headers are: {headers}.", records.options_for(field)
        records.refuse(message, f"Name it {field}, or say which it is.", code=field, options=options)
    for row, product in () if records.faults and not records.bad_rows else _products(records).items():
        if product.is_fuel and records.by_row[row].get("quantity") and row not in records.bad_rows:
            _check_fill(records, row)
    _ask_if_gallons(records)
    return records


def _check_fill(records: Records, row: int) -> None:
    record = records.by_row[row]
    if not calendar_date(str(record.get("date", ""))):
        records.refuse("The fill has no date that can be read.", "Write it like 2027-03-22.", row, "date")
    if "unit" in record and not _measure(record["unit"]):
        records.refuse(f"'{record['unit'][:60]}' is no unit of fuel.", "Write l, gal, kg or kWh.", row, "unit")


def _ask_if_gallons(records: Records) -> None:
    is_said = "quantity" in records.reading.units_of("cards")
    if records.faults or is_said or records.usage.country not in SOLD_BY_THE_GALLON:
        return
    if any(product.is_fuel and not product.unit for product in _products(records).values()):
        key, header = records.key("quantity"), records.matches["quantity"].header
        gallons = answer("It is in gallons", Option("unit", "US gal", key))
        litres = answer("It is in litres, kg or kWh", Option("unit", _QUANTITY.unit, key))
        text = f"{header} has no unit, and is taken as litres, but fuel is sold by the gallon at the depot."
        records.ask(Question(text, (gallons, litres)))


def _settled_by_values(records: Records, tables: Tables) -> Reading:
    """A column that holds fuels, units or the fleet's vehicles is taken as such, if the headers gave none that does."""
    vehicles = Names(tables["fleet"].values("vehicle") if "fleet" in tables else ())
    tests: dict[str, Callable[[str], object]] = {
        "product": fuel_named,
        "unit": _QUANTITY.unit_called,
        "vehicle": lambda text: text in vehicles and not (text.isdigit() and len(text) < 3),
    }
    reading, free = records.reading, [Sample(records.table, index) for index in records.free_columns]
    for field, test in tests.items():
        own = Sample(records.table, records.matches[field].index).texts if field in records.matches else []
        found = next(
            (sample for sample in free if 2 * sum(map(bool, map(test, sample.texts))) > len(sample.texts)), None
        )
        if found and field not in reading.columns_of("cards") and not any(map(test, own)):
            reading = reading.with_column("cards", field, found.header)
    return reading


def read_cards(inputs: Inputs, tables: Tables) -> Cards:
    records = card_records(inputs, tables)
    if records.faults:
        raise InputError(*records.faults)
    products, rows, cells = _products(records), records.by_row, records.table.rows_by_number()
    fills = [
        _fill(row, rows[row], as_text(cells[row][records.matches["date"].index]), product)
        for row, product in products.items()
        if product.kind != NO_FUEL and rows[row].get("quantity") and calendar_date(str(rows[row].get("date", "")))
    ]
    others = products.keys() - {fill.row for fill in fills}
    if totals := [row for row in rows if row not in products]:
        records.note(about_rows(totals, "is a total, and is left out.", "are totals, and are left out."))
    if blank := [row for row, product in products.items() if product.is_fuel and not rows[row].get("quantity")]:
        text = about_rows(blank, "has no quantity. If it is a fill", "have no quantity. If they are fills")
        records.warn(f"{text}, too little is counted as bought.")
    rest = tuple((products[row], rows[row].get("quantity", 0)) for row in sorted(others) if not products[row].is_fuel)
    fills = _without_repeats(records, fills)
    return Cards(records.table.name, fills, records.notes, rest, FAR_FACTOR in inputs.reading.accept)


def _products(records: Records) -> dict[int, Product]:
    """Return the product of each row that is no total. A statement may have a total for each vehicle."""
    said, found = {name_key(name): kind for name, kind in records.reading.products.items()}, {}
    quantity, spellings = records.matches["quantity"], dict[str, str]()
    headed_units = {unit for word in words_of(quantity.header) if (unit := _measure(word.text))}
    usual = min(headed_units) if len(headed_units) == 1 and "quantity" not in records.reading.units_of("cards") else ""
    heads_a_fuel = fuel_named(quantity.header) and len(headed_units) < 2
    unnamed = NO_PRODUCT if "product" in records.matches else quantity.header if heads_a_fuel else ""
    for (row, record), cells in zip(records.by_row.items(), records.table.rows, strict=True):
        if not any(_TOTAL.search(str(record.get(field, ""))) for field in ("date", "vehicle", "product")):
            name = record.get("product", unnamed)
            product = _product(spellings.setdefault(name_key(name), name), record, cells[quantity.index], usual)
            found[row] = product._replace(kind=said[key], is_said=True) if (key := name_key(name)) in said else product
    return found


def _product(name: str, record: Record, quantity: Cell, usual_unit: str) -> Product:
    written = record.get("unit") or numbers.digits_and_rest(quantity)[1]
    if not name:
        is_other = written and not _measure(written)
        return (
            Product(f"Sold by: {written}", None) if is_other else Product("", ANY_FUEL, _measure(written) or usual_unit)
        )
    unit = _measure(written) or usual_unit
    return Product(name, kind_of_product(name) or ("electric" if unit == "kWh" else None), unit)


def _measure(written: str) -> str:
    """Return what a unit comes to once it is converted, or a blank if it is no unit of fuel."""
    return {"kg": "kg", "kwh": "kWh"}.get(plain(written), "l") if _QUANTITY.unit_called(written) else ""


def _fill(row: int, record: Record, date_cell: str, product: Product) -> Fill:
    date, odometer = calendar_date(str(record["date"])), record.get("odometer_km") or None
    assert date
    is_early = _is_before_noon(record.get("time", date_cell))
    return Fill(row, date, record.get("vehicle", ""), record["quantity"], odometer, is_early, product)


def _is_before_noon(text: str) -> bool:
    """Midnight is how a spreadsheet writes a date alone."""
    found = _TIME.search(text)
    if found is None or not (int(found[1]) or int(found[2])):
        return False
    return found[3].lower() == "am" if found[3] else int(found[1]) < 12


def _without_repeats(records: Records, fills: list[Fill]) -> list[Fill]:
    """Two statements may overlap. Without an odometer, two like fills may both be real."""
    first = {_identity(fill): fill for fill in reversed(fills)}
    repeats = {fill.row for fill in fills if fill.odometer_km and first[_identity(fill)] is not fill}
    if repeats:
        one, several = "repeats an earlier fill, and is left out.", "repeat an earlier fill, and are left out."
        records.note(about_rows(sorted(repeats), one, several))
    return [fill for fill in fills if fill.row not in repeats]


def _identity(fill: Fill) -> Fill:
    return fill._replace(row=0, vehicle=name_key(fill.vehicle))
