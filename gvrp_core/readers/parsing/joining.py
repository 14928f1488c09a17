"""The tables of an upload, read together: what one of them holds can settle a column of another.

The depot's country tells how dates and gallons are written. The fleet shows which columns are needs, and those choose
an order's vehicle, so no doubt may be left.
"""

from collections.abc import Iterable, Mapping
from contextlib import suppress

import numpy as np

from gvrp_core.readers.cells import wording
from gvrp_core.readers.cells.features import Wanted, feature_of_header, listed_features, words_in
from gvrp_core.readers.columns import Role
from gvrp_core.readers.matching.values import Sample
from gvrp_core.readers.names import Names
from gvrp_core.readers.options import Reading
from gvrp_core.readers.orders import customers, lines
from gvrp_core.readers.orders.national_grids import ask_about_axes, grid_called
from gvrp_core.readers.orders.places import address_of
from gvrp_core.readers.parsing.notation import US_GALLON
from gvrp_core.readers.parsing.records import Record, Records
from gvrp_core.readers.parsing.unused import ask_about_unused
from gvrp_core.readers.table import Table, as_text
from gvrp_core.roads.addresses import AddressBook
from gvrp_core.roads.towns import country_at
from gvrp_core.support.errors import InputError
from gvrp_core.support.notes import Option


def read_tables(tables: Mapping[Role, Table], reading: Reading, book: AddressBook) -> dict[Role, Records]:
    """The tables are read again whenever their values settle something that their headers left open."""
    found = _records(tables, reading, "")
    while settled := _settled(found):
        found = _records(tables, reading := settled, "")
    is_open = any(records.usage.was_needed for records in found.values())
    if is_open and (country := depot_country(found, book)) in US_GALLON:
        found = _records(tables, reading, country)
    lines.fill_from_first_line(found["orders"])
    customers.spell_alike(found["orders"])
    for records in found.values():
        ask_about_unused(records, found)
        ask_about_axes(records)
    return found


def _records(tables: Mapping[Role, Table], reading: Reading, country: str) -> dict[Role, Records]:
    orders = tables["orders"]
    main = Records(orders.only(set(orders.row_numbers) - set(reading.set_aside)), "orders", reading, country=country)
    found: dict[Role, Records] = {"orders": main}
    if "customers" in tables:
        found["customers"] = Records(tables["customers"], "customers", reading, main, country=country)
        main.placing = main if main.has_positions or not customers.key_field(main) else found["customers"]
    wanted = wanted_features(found.values())
    others = [role for role in tables if role not in found]
    return found | {role: Records(tables[role], role, reading, main, wanted, country) for role in others}


def _settled(found: dict[Role, Records]) -> Reading | None:
    main, table = found["orders"], found.get("customers")
    readings = [customers.linked(main, table)] if table else []
    if not main.table.is_canonical:
        readings.append(lines.without_product_as_name(main, table))
        readings += [linked_needs(records, found.get("fleet")) for records in (main, table) if records]
    return next(filter(None, readings), None)


def wanted_features(tables: Iterable[Records]) -> Wanted:
    """Return each need by the words that may head its column in the fleet, with or without its own column's."""
    wanted: Wanted = {}
    for records in tables:
        header = records.matches["needs"].header if "needs" in records.matches else ""
        for need in records.values("needs", "marks"):
            wanted |= _headings(need, header)
    return wanted


def _headings(need: str, header: str) -> Wanted:
    return {words_in(need) | words_in(header): need, words_in(need): need}


def linked_needs(orders: Records, fleet: Records | None) -> Reading | None:
    """Return the reading under which one more unused column is a need."""
    offered = fleet.values("has", "marks") if fleet else []
    spare = [Sample(fleet.table, index) for index in fleet.free_columns] if fleet else []
    offered += [feature_of_header(sample.header) for sample in spare if sample.are_flags]
    chosen = orders.reading.columns_of(orders.role)
    for sample in (Sample(orders.table, index) for index in orders.free_columns):
        if sample.are_flags and chosen.get("needs") != "" and feature_of_header(sample.header) in Names(offered):
            return orders.reading.with_option(Option("feature", orders.key(sample.header)))
        field = "temperature" if sample.are_flags else "needs"
        is_linked = sample.senses - {"is"} == {"frozen"} if sample.are_flags else _are_offered(sample, offered)
        if is_linked and field not in chosen and field not in orders.matches:
            return orders.reading.with_column(orders.role, field, sample.header)
    return None


def _are_offered(sample: Sample, offered: list[str]) -> bool:
    """Return whether the fleet knows every word in the column as a feature."""
    if not offered or sample.numbers:
        return False
    cells = {as_text(row[sample.index]) for row in sample.table.rows} - wording.BLANKS
    needs, known = {need for cell in cells for need in listed_features(cell, "")}, set(map(words_in, offered))
    return bool(needs) and all(known & _headings(need, sample.header).keys() for need in needs)


def depot_country(tables: Mapping[Role, Records], book: AddressBook) -> str:
    """Return the country's code. Without a depot the stops tell it, and on a plane it is blank."""
    main = tables["orders"]
    given, crs = main.reading.depot, main.reading.crs
    if given and (crs or "x" not in main.placing.matches) and (country := country_at(np.array(given))):
        return country
    marked = [row for row in main.by_row.values() if wording.is_depot_type(row.get("type", ""))]
    others = (row for role in ("depots", "orders", "customers") for row in _rows(tables.get(role)))
    points = (_point(row, crs, book) for rows in (marked, others) for row in rows)
    return next((country for point in points if point and (country := country_at(np.array(point)))), "")


def _rows(records: Records | None) -> list[Record]:
    return list(records.by_row.values())[:100] if records else []


def _point(row: Record, crs: str | None, book: AddressBook) -> tuple[float, float] | None:
    for axes in (("depot_lat", "depot_lon"), ("lat", "lon")):
        if all(axis in row for axis in axes):
            return row[axes[0]], row[axes[1]]
    if crs and "x" in row and "y" in row:
        with suppress(InputError):
            return grid_called(crs).to_degrees(row["x"], row["y"])
    found = None if "position" in row else book.find(address_of(row))
    return (found.lat, found.lon) if found else row.get("position")
