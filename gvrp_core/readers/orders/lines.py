"""The lines of an order, and their merging into one drop."""

import re
from collections.abc import Hashable, Sequence
from math import fsum

from gvrp_core.model.places import Line
from gvrp_core.model.quantities import GOODS_FIELDS
from gvrp_core.readers.cells import wording
from gvrp_core.readers.cells.features import united
from gvrp_core.readers.matching.words import senses_of
from gvrp_core.readers.names import name_key
from gvrp_core.readers.options import Reading
from gvrp_core.readers.orders.windows import WINDOW_FIELDS
from gvrp_core.readers.parsing.records import Record, Records, Rows
from gvrp_core.readers.table import Cell, as_text
from gvrp_core.support.notes import Option
from gvrp_core.support.text import about_rows, counted, listed

_MUST_AGREE = ("customer_code", "lat", "lon", "x", "y", "address", "date", "allowed_vehicles", *WINDOW_FIELDS)
_PLACE = ("lat", "lon", "position", "x", "y", "address", "postcode", "town")
_OF_ONE_LINE = {*GOODS_FIELDS, "quantity", "unit_weight_kg", "service_min", "needs", "marks", "temperature", "notes"}
_TOTAL = re.compile(r"(?i)(\w+ )?(sub-?)?(total|totaal|totale|summe|gesamt)\b.{0,12}")
_LARGEST = ("service_min", "setup_min", "priority")
_TODAYS = ("current_route", "current_vehicle")


def fill_from_first_line(records: Records) -> None:
    """A line that names no place of its own takes what is blank from its order's first line, but for the goods."""
    key = "id" if "id" in records.matches else "name"
    heads: dict[str, Record] = {}
    filled, cells = [], records.table.rows_by_number()
    for row, line in () if records.table.is_canonical else records.by_row.items():
        head = heads.get(line.get(key, ""))
        if line.keys() & _PLACE or line.get("customer_code", line.get(key)) != line.get(key):
            heads.update({line[key]: line} if key in line else {})
        elif head and row not in records.bad_rows and _follows(line, head, cells[row]):
            line.update({field: value for field, value in head.items() if field not in _OF_ONE_LINE} | line)
            filled.append(row)
    if filled:
        one, several = "has no place, and takes that of its", "have no place, and take that of their"
        records.note(f"{about_rows(filled, one, several)} order's first line.")


def _follows(line: Record, head: Record, cells: Sequence[Cell]) -> bool:
    """Return false for a line that is for another customer, or is the order's total."""
    is_other = "name" in line and "name" in head and name_key(line["name"]) != name_key(head["name"])
    is_total = any(_TOTAL.fullmatch(as_text(cell)) for cell in cells)
    return not (is_other or is_total or wording.is_depot_type(head.get("type", "")))


def without_product_as_name(records: Records, customers: Records | None) -> Reading | None:
    """Return the reading without the column of names, if it changes between the lines of one drop or one customer."""
    match = records.matches.get("name")
    if match is None or "name" in records.reading.columns:
        return None
    has_better = customers is not None and "name" in customers.matches and "customer_code" in records.matches
    names: dict[Hashable, list[str]] = {}
    places: dict[str, tuple[object, ...]] = {}
    for line in records.by_row.values():
        owner = line.get("customer_code" if has_better else "id")
        if owner and "name" in line:
            place = tuple(line.get(field) for field in _PLACE)
            places[owner] = place if any(place) else places.get(owner, place)
            names.setdefault((owner, places[owner]), []).append(name_key(line["name"]))
    repeated = [set(spellings) for spellings in names.values() if len(spellings) > 1]
    senses = senses_of(match.header)
    differs = sum(len(spellings) > 1 for spellings in repeated) > (0 if has_better else len(repeated) / 2)
    if (differs and (has_better or not senses & {"name", "customer"})) or (has_better and "description" in senses):
        return records.reading.with_option(Option("ignore", match.header))
    return None


def drops_of(orders: Rows) -> list[list[int]]:
    """Return the rows of each drop. Lines that are for other places, windows or vehicles stay apart."""
    found: dict[Hashable, list[tuple[Record, list[int]]]] = {}
    for row, line in orders.items():
        drops = found.setdefault(_order_of(line, row), [])
        drop = next((drop for drop in drops if _agree(drop[0], line)), None)
        if drop is None:
            drops.append(drop := ({}, []))
        drop[0].update(line)
        drop[1].append(row)
    return sorted(rows for drops in found.values() for _, rows in drops)


def _order_of(line: Record, row: int) -> Hashable:
    """Return the key of the line's order. A line without an id goes by its customer."""
    if "is_unnumbered" not in line:
        return line["id"]
    customer = line.get("customer_code") or line.get("name") or line.get("address")
    point = [line[axis] for axis in ("lat", "lon", "x", "y") if axis in line]
    return (customer, *point) if customer or point else row


def _agree(drop: Record, line: Record) -> bool:
    return all(drop[field] == line[field] for field in _MUST_AGREE if field in drop and field in line)


def count_of(drops: list[list[int]]) -> str:
    return f"{sum(map(len, drops)):,} lines are {counted(len(drops), 'drop')}"


def merged(records: Records, orders: Rows, drops: list[list[int]]) -> Rows:
    """Return each drop under the number of its first row or, without `merge_lines`, the rows as they are."""
    is_news = len(drops) < len(orders) and not records.table.is_canonical
    if not records.reading.merge_lines:
        if is_news:
            text = f"{count_of(drops)}, but each line is planned as an order of its own. They can be merged."
            records.note(text, Option("merge-lines"))
        return orders
    groups = [[orders[row] for row in rows] for rows in drops]
    if is_news:
        records.note(f"{count_of(drops)}. Their goods add up, and each takes the longest service time of its lines.")
    if divided := [group[0]["id"] for group in groups if any(len(_values(group, field)) > 1 for field in _TODAYS)]:
        records.doubt(f"On several of today's routes, and taken to be on the first: {listed(divided)}.")
    amounts = {match.header: field for field, match in records.matches.items() if field in GOODS_FIELDS}
    titles = [t for t in records.carried.values() if t not in amounts and any(len(_cells(g, t)) > 1 for g in groups)]
    found = (_drop(lines, titles, amounts) for lines in groups)
    return {rows[0]: drop | {"rows": rows} for rows, drop in zip(drops, found, strict=True)}


def _values(lines: list[Record], field: str) -> list[str]:
    return list(dict.fromkeys(line[field] for line in lines if field in line))


def _cells(lines: list[Record], title: str) -> list[str]:
    return list(dict.fromkeys(line["extra"][title] for line in lines))


def _drop(lines: list[Record], titles: list[str], amounts: dict[str, str]) -> Record:
    """`titles` are the user's columns that tell lines apart, and `amounts` the fields of those that add up."""
    drop = {field: value for line in reversed(lines) for field, value in line.items()}
    for field in drop.keys() & GOODS_FIELDS:
        drop[field] = float(f"{fsum(line.get(field, 0) for line in lines):.14g}")
    for field in drop.keys() & _LARGEST:
        drop[field] = max(line[field] for line in lines if field in line)
    drop["temperature"] = any(line.get("temperature") for line in lines)
    drop["notes"] = "; ".join(_values(lines, "notes"))
    drop["needs"] = united(*(line["needs"] for line in lines))
    drop["extra"] = drop["extra"] | {title: ", ".join(filter(None, _cells(lines, title))) for title in titles}
    drop["extra"] |= {title: as_text(drop.get(amounts[title], "")) for title in amounts.keys() & drop["extra"]}
    if len(lines) > 1 or any(drop["extra"][title] for title in titles):
        drop["lines"] = [_line(line, titles) for line in lines]
    return drop


def _line(record: Record, titles: list[str]) -> Record:
    own = {field: record[field] for field in Line.model_fields if field in record}
    return own | {"cells": {title: record["extra"][title] for title in titles}}
