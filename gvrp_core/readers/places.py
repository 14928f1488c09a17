"""Depots and orders from their records."""

from collections import Counter
from itertools import count
from typing import Any

import numpy as np

from gvrp_core.problem import Depot, Order, Place
from gvrp_core.readers import days
from gvrp_core.readers.columns import plain
from gvrp_core.readers.positions import outliers
from gvrp_core.readers.records import Record, Records
from gvrp_core.readers.table import as_text
from gvrp_core.roads.addresses import AddressBook
from gvrp_core.text import counted, listed

Rows = dict[int, Record]
NO_POSITION = "It has no position."
SWAP_THEM = "Swap them."
DEPOT_TYPE = "depot"
_DEPOT_WORDS = {
    plain(word) for word in "depot deposito warehouse yard lager entrepot almacen magazijn hub base dc".split()
}
_DEPOT_FIELDS = {"depot_lat": "lat", "depot_lon": "lon", "depot_opens": "window_start", "depot_closes": "window_end"}


def split_depots(records: Records) -> tuple[Rows, Rows]:
    """The depots' rows and the orders' rows."""
    words, header = _DEPOT_WORDS, records.matches.get("type")
    if header and "depot" in plain(header.header):
        words = {plain(word) for word in ("1", "true", "yes", "x", "ja", "oui", "si", "depot")}
    depots = {row: record for row, record in records.by_row.items() if plain(record.get("type", "")) in words}
    return depots, {row: record for row, record in records.by_row.items() if row not in depots}


def depot_by_name(records: Records, orders: Rows) -> Rows:
    """With nothing else to go by, one row that is called a depot and has nothing to deliver."""
    named = [
        row
        for row, record in orders.items()
        if not record.get("weight_kg") and any(_is_depots_name(record.get(key, "")) for key in ("id", "name"))
    ]
    if len(named) != 1:
        return {}
    records.note(f"Row {named[0]} is taken as the depot, by its name.")
    return {named[0]: orders.pop(named[0])}


def _is_depots_name(name: str) -> bool:
    return plain(name).startswith(DEPOT_TYPE) or plain(name) in _DEPOT_WORDS


def depot_in_columns(records: Records, orders: Rows) -> Rows:
    """A pair of coordinates that is the same on every row."""
    if not orders or not {"depot_lat", "depot_lon"} <= records.matches.keys():
        return {}
    depot: Record = {"id": "depot"}
    for column, field in _DEPOT_FIELDS.items():
        values = {record[column] for record in orders.values() if column in record}
        if len(values) > 1:
            message = "It differs from row to row, but all goods must start from a depot."
            records.refuse(message, f"Make it the same, or leave it out (--column {column}=).", field=column)
        if values:
            depot[field] = values.pop()
    records.note(f"The depot is at {records.matches['depot_lat'].header} and {records.matches['depot_lon'].header}.")
    return {0: depot}


def address_of(record: Record) -> str:
    return ", ".join(record[field] for field in ("address", "postcode", "town") if field in record)


def locate(records: Records, rows: Rows, book: AddressBook) -> None:
    """Leaves `lat` and `lon`, or `x` and `y`, in each record that has a position."""
    is_planar = {"x", "y"} <= records.matches.keys() and not any("lat" in r or "position" in r for r in rows.values())
    axes, doubtful = ("x", "y") if is_planar else ("lat", "lon"), []
    for row, record in rows.items():
        point = records.reading.placed.get(row) if records.role == "orders" else None
        point = point or record.pop("position", None) or tuple(record.get(axis) for axis in axes)
        if None in point and not is_planar and (found := book.find(address_of(record))):
            point = found.lat, found.lon
            if found.doubt:
                record["doubt"] = found.doubt
                doubtful.append(f"row {row} ({found.doubt})")
        for axis in ("lat", "lon", "x", "y"):
            record.pop(axis, None)
        if None not in point:
            record.update(zip(axes, point, strict=True))
        elif row not in records.bad_rows:
            remedy = "Give its coordinates, look its address up (--geocoder), or set the row aside (--set-aside)."
            records.refuse(NO_POSITION, remedy, row, next((f for f in (*axes, "position") if f in records.matches), ""))
    if doubtful:
        records.doubt(f"Doubtful address matches: {listed(doubtful, 50)}. Check them on the map.")


def check_positions(placed: list[tuple[Records, int, Record]]) -> None:
    """Refuses what is surely wrong, and notes what is only far away."""
    geographic = any("lat" in record for *_, record in placed)
    axes, kept = ("lat", "lon") if geographic else ("x", "y"), []
    for records, row, record in placed:
        if geographic and "x" in record:
            records.refuse("It has x and y, but others have latitude and longitude.", "Use one kind.", row, "x")
        elif geographic and (record.get("lat"), record.get("lon")) == (0, 0):
            records.refuse(f"{record['id']} is at 0, 0, in the ocean.", "Give its real position.", row, "lat")
        elif axes[0] in record:
            kept.append((records, row, record))
    points = np.array([[record[axis] for axis in axes] for *_, record in kept]).reshape(-1, 2)
    far = []
    for index, (km, fits_swapped) in outliers(points, geographic).items():
        records, row, record = kept[index]
        if fits_swapped:
            message = f"The latitude and longitude of {record['id']} look swapped: it is {km:,.0f} km from the rest."
            records.refuse(message, SWAP_THEM, row or None, "lat")
        else:
            far.append(f"{record['id']} (row {row}, {km:,.0f} km)" if row else f"{record['id']} ({km:,.0f} km)")
    if far:
        placed[-1][0].doubt(f"Far from all the rest: {listed(far)}. Check the position.")
    if not geographic and len(points) > 2 and _looks_like_degrees(points):
        placed[-1][0].doubt("x and y are taken as km, but look like degrees. If so, name the columns lon and lat.")


def _looks_like_degrees(points: np.ndarray) -> bool:
    return bool(np.ptp(points, axis=0).max() < 3 < np.abs(points).max() <= 180 and (points.round(2) != points).any())


def give_ids(placed: list[tuple[Records, int, Record]]) -> None:
    """A blank id is the name or the row. A repeated one gets a number, so that no order hides behind another."""
    for records, row, record in placed:
        record.setdefault("id", record.get("name") or (f"row {row}" if records.role == "orders" else f"depot {row}"))
    of_orders = {record["id"] for records, row, record in placed if records.role == "orders" and row}
    for records, _, record in placed:
        if records.role == "depots" and record["id"] in of_orders:
            records.note(f"An order has the id {record['id']} too, so that depot's id is now: depot {record['id']}.")
            record["id"] = f"depot {record['id']}"
    taken, seen = {record["id"] for *_, record in placed}, Counter[str]()
    renamed = []
    for _, row, record in placed:
        name = record["id"]
        seen[name] += 1
        if seen[name] > 1:
            record["id"] = next(new for number in count(seen[name]) if (new := f"{name} #{number}") not in taken)
            taken.add(record["id"])
            renamed.append(f"{name} in row {row} is now {record['id']}")
    if renamed:
        placed[-1][0].note(f"An id is repeated, and each row stays an order of its own: {listed(renamed)}.")


def settle_windows(records: Records, rows: Rows) -> None:
    for row, record in rows.items():
        if days.may_mean_afternoon(record.get("window_start"), record.get("window_end")):
            message = "The window could end in the afternoon or at night."
            records.refuse(message, "Write it like 14:00 or 02:00.", row, "window_end")
    wrapped = [row for row, record in rows.items() if days.settle_span(record, "window_start", "window_end", "window")]
    if wrapped:
        records.note(f"These rows' windows are taken to run past midnight: {listed(wrapped)}.")
    for row, record in rows.items():
        if record.get("window_end", np.inf) < record.get("window_start", 0):
            records.refuse("The window closes before it opens.", "Correct its dates.", row, "window_end")


def note_blanks(records: Records, orders: Rows) -> None:
    for field, what in (("weight_kg", "weight"), ("service_min", "service time")):
        blank = [row for row, record in orders.items() if field not in record and "pickup_kg" not in record]
        blank = [row for row in blank if row not in records.bad_rows]
        if blank and not any(field in record for record in orders.values()):
            records.doubt(f"No {what} is given, so it is 0 for every order.")
        elif blank:
            records.doubt(
                f"The {what} is blank, and taken as 0, for {counted(len(blank), 'order')}: rows {listed(blank)}."
            )


def build_places(records: Records, rows: Rows, model: type[Depot] | type[Order]) -> tuple[Any, ...]:
    cells = dict(zip(records.table.row_numbers, records.table.rows, strict=True))
    carried = records.unused | {m.index: m.header for f, m in records.matches.items() if f in ("town", "date")}
    places: list[Place | None] = []
    for row, record in rows.items():
        extra = {header: as_text(cells[row][index]) for index, header in carried.items()} if row else {}
        address = ", ".join(record[field] for field in ("address", "town") if field in record)
        places.append(records.build(model, row, record | {"extra": extra, "address": address}))
    return tuple(filter(None, places))
