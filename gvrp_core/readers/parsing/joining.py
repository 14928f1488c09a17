"""The tables of an upload, read together: what one of them holds can settle a column of another, or raise a question.

The depot's country tells how dates and gallons are written. The fleet shows which columns are needs, and those choose
an order's vehicle, so no doubt may be left.
"""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress

import numpy as np

from gvrp_core.readers.cells import wording
from gvrp_core.readers.cells.features import Wanted, feature_of_header, listed_features, words_in
from gvrp_core.readers.columns import COLUMNS, Role
from gvrp_core.readers.matching.choice import match_columns
from gvrp_core.readers.matching.meanings import FEATURE, YES_AND_NO, Contents, Elsewhere, Meanings
from gvrp_core.readers.matching.values import Sample
from gvrp_core.readers.names import Names
from gvrp_core.readers.options import Reading
from gvrp_core.readers.orders import customers, lines
from gvrp_core.readers.orders.national_grids import ask_about_axes, grid_called
from gvrp_core.readers.orders.places import address_of, orient
from gvrp_core.readers.parsing.notation import US_GALLON
from gvrp_core.readers.parsing.records import Record, Records
from gvrp_core.readers.questions import Answer, Question, answer
from gvrp_core.readers.table import Table, as_text
from gvrp_core.roads.addresses import AddressBook
from gvrp_core.roads.towns import country_at
from gvrp_core.support.errors import InputError
from gvrp_core.support.notes import Option
from gvrp_core.support.text import either, listed

Tables = Mapping[Role, Records]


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
    orient(book, [row for role in ("depots", "orders", "customers") for row in _rows(tables.get(role))])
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


def ask_about_unused(records: Records, tables: Tables) -> None:
    """`tables` are all those of the upload, whose names an unused column may hold."""
    if records.table.is_canonical or not records.unused:
        return
    joined = [tables[role] for role in ("orders", "customers") if role in tables]
    given = {field for table in (joined if records in joined else [records]) for field in table.filled_fields}
    meanings = Meanings(records.table, records.role, records.matches, given, list(_elsewhere(records, tables)))
    chosen = records.reading.columns_of(records.role)
    unasked = match_columns(records.table, records.role, Reading()) if chosen else {}
    replaced = {match.index for field, match in unasked.items() if field in chosen and not match.doubt}
    free = [index for index in records.free_columns if index not in replaced]
    holdings = meanings.of(free, {field for field, header in chosen.items() if not header})
    for index in free:
        question = _about_status(records, index) or (index in holdings and _question(records, index, holdings[index]))
        if question:
            records.ask(question)
    records.note(f"Columns not used: {listed(list(records.unused.values()), 40)}.")


def _question(records: Records, index: int, holding: Contents) -> Question:
    header, labels = records.table.header[index], [_label(records, field) for field in holding.fields]
    could_be = f" It could be {either(labels)}." if labels else ""
    answers = [_answer(records, header, field) for field in holding.fields]
    if holding.what == YES_AND_NO and 0 < Sample(records.table, index).share(wording.flag) < 1:
        answers.append(answer("Leave out the rows with yes", Option("skip", f"{records.key(header)}=yes")))
    text = f"{header} is not used, but holds {holding.what}.{could_be}"
    return Question(text, (*answers, answer("Ignore it", Option("ignore", records.key(header)))), index)


def _about_status(records: Records, index: int) -> Question | None:
    """Ask about a column that calls some rows cancelled, sold or the like."""
    header, cells = records.table.header[index], {as_text(row[index]) for row in records.table.rows}
    found = sorted(filter(wording.OUT_OF_USE.fullmatch, cells))
    if not found or len(found) == len(cells):
        return None
    skips = (Option("skip", f"{records.key(header)}={cell}") for cell in found)
    text = f"{header} says {either(found)} in some rows, yet they are used like the others."
    keep = answer("Use them", Option("ignore", records.key(header)))
    return Question(text, (answer("Leave those rows out", *skips), keep), index)


def _label(records: Records, field: str) -> str:
    if field == FEATURE:
        return "a feature that vehicles have" if records.role == "fleet" else "a need that the vehicle must meet"
    rival = f" (in place of {records.matches[field].header})" if field in records.matches else ""
    return f"'{COLUMNS[records.role][field].label}'{rival}"


def _answer(records: Records, header: str, field: str) -> Answer:
    if field == FEATURE:
        label = "Use as a feature" if records.role == "fleet" else "Use as a need"
        return answer(label, Option("feature", records.key(header)))
    label = "Yes means that it is in today" if field == "on_duty" else f"Use as {COLUMNS[records.role][field].label}"
    return answer(label, Option("column", header, records.key(field)))


def _elsewhere(records: Records, tables: Tables) -> Iterator[Elsewhere]:
    def names(role: Role, *fields: str) -> Names:
        return Names(tables[role].values(*fields) if role in tables else ())

    if records.role == "fleet":
        yield Elsewhere("the names of depots", _depots(tables), ("depot", "start_at", "end_at"))
        yield Elsewhere("what the orders need", names("orders", "needs", "marks"), ("has",))
        named = names("orders", "current_vehicle", "allowed_vehicles")
        yield Elsewhere("vehicles that the orders name", named, ("vehicle", "type"))
        yield Elsewhere("drivers that the orders name", names("orders", "usual_driver"), ("driver",))
    elif records.role == "cards":
        yield Elsewhere("the fleet's vehicles", names("fleet", "vehicle", "type"), ("vehicle",))
    elif records.role != "depots":
        yield Elsewhere("the fleet's vehicles", names("fleet", "vehicle"), ("current_vehicle", "allowed_vehicles"))
        yield Elsewhere("the fleet's types", names("fleet", "type"), ("allowed_vehicles", "current_vehicle"))
        yield Elsewhere("the fleet's drivers", names("fleet", "driver"), ("usual_driver",))
        yield Elsewhere("the fleet's features", names("fleet", "has", "marks"), ("needs",))
        yield Elsewhere("the names of depots, and an order may be served from any depot", _depots(tables), ())
    if records.role == "orders":
        yield Elsewhere("customers' codes", names("customers", "customer_code"), ("customer_code",))


def _depots(tables: Tables) -> Names:
    marked = [row for row in tables["orders"].by_row.values() if wording.is_depot_type(row.get("type", ""))]
    rows = [*marked, *(tables["depots"].by_row.values() if "depots" in tables else ())]
    names = (row[field] for row in rows for field in ("id", "name") if field in row)
    return Names(names if len(rows) > 1 else ())
