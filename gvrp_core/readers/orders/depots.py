"""Which rows are depots, drivers' homes and chargers."""

import math

from gvrp_core.model.quantities import GOODS_FIELDS
from gvrp_core.readers.cells import wording
from gvrp_core.readers.columns import plain
from gvrp_core.readers.matching.words import words_of
from gvrp_core.readers.options import Point
from gvrp_core.readers.parsing.records import Record, Records, Rows
from gvrp_core.support.notes import Option
from gvrp_core.support.text import about_rows, agreeing, listed, rows_named

DEPOT_TYPE, HOME_TYPE, CHARGER_TYPE = "depot", "driver-home", "charger"
OF_A_CHARGER = ("price_per_kwh", "plug_in_min")
NO_ROW = 0  # of a depot that is in no row of a table
SAME_PLACE = 1e-3  # in degrees, or km on a plane
_POSITION = {"depot_lat": "lat", "depot_lon": "lon"}
_HOURS = {"depot_opens": "window_start", "depot_closes": "window_end"}


def split_depots(records: Records) -> tuple[Rows, Rows, Rows]:
    """Divide the rows by their type into depots, chargers and orders."""
    rows = dict(records.by_row)
    chargers = take_chargers(records, rows)
    senses = [word.senses for word in words_of(records.matches["type"].header)] if "type" in records.matches else []
    is_flag = any("depot" in word_senses for word_senses in senses)
    says_so = is_flag and any("is" in word_senses for word_senses in senses)
    marked = {row: record for row, record in rows.items() if _is_marked(record.get("type", ""), is_flag)}
    sure = {row for row, record in marked.items() if says_so or wording.is_surely_depot(record["type"])}
    laden = {row for row, record in marked.items() if has_goods(record)}
    if customers := sorted(laden - sure):
        types = listed(list(dict.fromkeys(marked[row]["type"] for row in customers)))
        text = about_rows(customers, "has goods, so it is an order", "have goods, so they are orders")
        records.doubt(f"{text}, although {agreeing(customers, 'its', 'their')} type is {types}.")
    if stocked := sorted(laden & sure):
        records.doubt(f"{about_rows(stocked, 'is a depot, so its', 'are depots, so their')} goods are not delivered.")
    if sure and (others := sorted(marked.keys() - sure - laden)):
        records.doubt(
            about_rows(others, "is taken as a depot too, by its type.", "are taken as depots too, by their type.")
        )
    depots = {row: record for row, record in marked.items() if row not in customers}
    return depots, chargers, {row: record for row, record in rows.items() if row not in depots}


def split_homes(rows: Rows) -> tuple[Rows, Rows]:
    """Return the drivers' homes, and the other rows."""
    homes = {
        row: cells | {"is_home": True} for row, cells in rows.items() if wording.is_home_type(cells.get("type", ""))
    }
    return homes, {row: record for row, record in rows.items() if row not in homes}


def take_chargers(records: Records, rows: Rows) -> Rows:
    """Take the chargers out of `rows`. One that has goods is an order, since chargers get delivered too."""
    typed = [row for row, cells in rows.items() if wording.is_charger_type(cells.get("type", ""))]
    if laden := [row for row in typed if has_goods(rows[row])]:
        one, several = "has goods, so it is an order and no charger.", "have goods, so they are orders and no chargers."
        records.doubt(about_rows(laden, one, several))
    chargers = {row: rows.pop(row) | {"is_charger": True} for row in typed if row not in laden}
    if chargers and "charge_kw" not in records.matches:
        text = about_rows(chargers, "is a charger without a power, and is", "are chargers without a power, and are")
        text += " not used. Add a column charge_kw, or say which it is."
        records.doubt(text, Option("column", "HEADER", records.key("charge_kw")))
        return {}
    for row in [row for row, cells in chargers.items() if "charge_kw" not in cells]:
        if row not in records.bad_rows:
            records.refuse("The charger has no power.", "Give it in kW, such as 50.", row, "charge_kw")
        del chargers[row]
    for charger in chargers.values():
        charger.setdefault("plug_in_min", charger.get("service_min", 0) + charger.get("setup_min", 0))
    return chargers


def note_stray_plugs(records: Records, rows: Rows, fields: tuple[str, ...]) -> None:
    """Note the charging `fields` that are filled in on these rows, which are not chargers."""
    for field in fields:
        if stray := [row for row, cells in rows.items() if field in cells]:
            header, whose = records.matches[field].header, agreeing(stray, "its", "their")
            records.doubt(f"{header} is not used in {rows_named(stray)}, as {whose} type is not {CHARGER_TYPE}.")


def is_base(record: Record) -> bool:
    return not (record.get("is_home") or record.get("is_charger"))


def _is_marked(text: str, is_flag: bool) -> bool:
    return wording.is_depot_type(text) or (is_flag and wording.FLAGS.get(text.casefold(), False))


def has_goods(record: Record) -> bool:
    return any(record.get(amount) for amount in GOODS_FIELDS)


def all_depots(main: Records, marked: Rows, orders: Rows, table: Records | None) -> list[tuple[Records, Rows]]:
    """Return the depots that are marked or have a table, else what the orders show. A given one replaces them all.

    The drivers' homes and the table's chargers come last. Homes are taken out of the orders.
    """
    listed_homes, own = split_homes(table.by_row if table else {})
    others = listed_homes | take_chargers(table, own) if table else {}
    homes = {row: orders.pop(row) | home for row, home in split_homes(orders)[0].items()}
    if laden := [row for row, home in homes.items() if has_goods(home)]:
        text = about_rows(laden, "is a driver's home, so its", "are drivers' homes, so their")
        main.doubt(f"{text} goods are not delivered.")
    found = [(main, marked)] if marked else []
    found += [(table, own)] if table and (own or not table.by_row) else []
    if found and _POSITION.keys() <= main.matches.keys():
        main.doubt(f"{_position_headers(main)} are not used: an order may be served from any depot.")
    found = found or [(main, _depot_in_columns(main, orders) or _unmarked_depot(main, orders, main.reading.depot))]
    if main.reading.depot:
        first = next((record for _, rows in found for record in rows.values()), {})
        if first:
            main.note("The given depot takes the place of those in the files.")
        found = [(main, {NO_ROW: _given_depot(main, main.reading.depot, first)})]
    hours = _same_on_every_row(main, orders, _HOURS)
    for records, rows in found:
        note_stray_plugs(records, rows, OF_A_CHARGER)
        for record in rows.values():
            record.update(hours | record)
    return found + [(records, rows) for records, rows in ((main, homes), (table, others)) if records and rows]


def _unmarked_depot(records: Records, orders: Rows, given: Point | None) -> Rows:
    """Take out of the orders the one row without goods that its name or its place shows to be the depot."""
    empty = {row: record for row, record in orders.items() if not has_goods(record)}
    row, reason = _called_depot(empty), "by its name"
    if row is None and len(orders) > 2 and list(empty) == list(orders)[:1]:
        first, record = next(iter(empty.items()))
        row, reason = first if record.get("id") == "0" or "weight_kg" in record else None, "as it alone has no goods"
    if row is None or (given and not _is_at(orders[row], given)):
        return {}
    records.doubt(f"Row {row} is taken as the depot, {reason}.")
    return {row: orders.pop(row)}


def _called_depot(rows: Rows) -> int | None:
    called = [row for row, record in rows.items() if any(plain(name).startswith(DEPOT_TYPE) for name in _names(record))]
    called = called or [row for row, record in rows.items() if any(map(wording.is_depot_type, _names(record)))]
    return called[0] if len(called) == 1 else None


def _names(record: Record) -> list[str]:
    return [record[field] for field in ("id", "name") if field in record]


def _is_at(record: Record, point: Point) -> bool:
    own = record.get("position") or [record[axis] for axis in ("lat", "lon", "x", "y") if axis in record][:2]
    return len(own) == 2 and math.dist(own, point) < SAME_PLACE


def _depot_in_columns(records: Records, orders: Rows) -> Rows:
    """Make a depot of a pair of coordinates that is the same on every row."""
    if not orders or not _POSITION.keys() <= records.matches.keys():
        return {}
    records.note(f"The depot is at {_position_headers(records)}.")
    return {NO_ROW: {"id": DEPOT_TYPE} | _same_on_every_row(records, orders, _POSITION)}


def _position_headers(records: Records) -> str:
    return " and ".join(records.matches[field].header for field in _POSITION)


def _same_on_every_row(records: Records, orders: Rows, fields: dict[str, str]) -> Record:
    depot: Record = {}
    for column, field in fields.items():
        values = {record[column] for record in orders.values() if column in record}
        if len(values) > 1:
            message = "It differs from row to row, but all goods must start from a depot."
            options = tuple(Option("column", "", name) for name in fields)
            records.refuse(message, "Make it the same, or leave it out.", field=column, options=options, code="varies")
        if values:
            depot[field] = values.pop()
    return depot


def _given_depot(records: Records, point: Point, instead_of: Record) -> Record:
    """The given depot keeps the name and the hours of the one that it replaces."""
    is_planar = "x" in records.placing.matches and "lat" not in records.placing.matches
    is_degrees = records.reading.crs and abs(point[0]) <= 90 and abs(point[1]) <= 180
    axes = ("x", "y") if is_planar and not is_degrees else ("lat", "lon")
    rest = {field: value for field, value in instead_of.items() if field not in ("lat", "lon", "position", "x", "y")}
    return {"id": DEPOT_TYPE} | rest | dict(zip(axes, point, strict=True))
