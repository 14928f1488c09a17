"""Depots and orders from their records, and the times that are assumed for a stop and a reload where none is given."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count
from typing import Any

from gvrp_core.model.fleet import VehicleType, names_where
from gvrp_core.model.places import REFRIGERATED, Depot, Order, Place
from gvrp_core.readers.cells import wording
from gvrp_core.readers.cells.features import united
from gvrp_core.readers.options import Reading
from gvrp_core.readers.orders.depots import has_goods
from gvrp_core.readers.orders.national_grids import place_on_earth
from gvrp_core.readers.orders.plausibility import SET_ASIDE, Spot
from gvrp_core.readers.parsing.records import Record, Records, Rows
from gvrp_core.readers.table import as_text
from gvrp_core.roads.addresses import AddressBook
from gvrp_core.support.notes import Note, Option
from gvrp_core.support.text import agreeing, counted, listed, rows_named

NO_POSITION, NOT_FOUND = "no-position", "not-found"
GEOCODER, MAP = Option("geocoder", "URL"), Option("map", "FILE")
SERVICE_MIN, KG_PER_MINUTE, RELOAD_MIN = 5.0, 100.0, 30.0
SERVICE, RELOAD = Option("service-min", "MINUTES"), Option("reload-min", "MINUTES")
USUAL_SERVICE = f"{SERVICE_MIN:g} minutes, and 1 more for each {KG_PER_MINUTE:g} kg"


def address_of(record: Record) -> str:
    return ", ".join(record[field] for field in ("address", "postcode", "town") if field in record)


def join_house_numbers(records: Records, rows: Rows) -> None:
    for record in rows.values():
        if "house_number" in record and "address" in record:
            fields = sorted(("address", "house_number"), key=lambda field: records.matches[field].index)
            record["address"] = " ".join([record.pop(field) for field in fields])


def orient(book: AddressBook, records: list[Record]) -> None:
    """Show the gazetteer where the rows are, so that it takes the right one of several towns with one name."""
    points = [
        (record["lat"], record["lon"]) if {"lat", "lon"} <= record.keys() else record.get("position")
        for record in records
    ]
    book.gazetteer.orient(list(filter(None, points)), list(filter(None, map(address_of, records))))


def locate(records: Records, rows: Rows, book: AddressBook) -> None:
    """Leave `lat` and `lon`, or `x` and `y`, in each record that has a position."""
    if records.reading.crs:
        place_on_earth(records, rows)
    is_planar = any("x" in r for r in rows.values()) and not any("lat" in r or "position" in r for r in rows.values())
    axes, doubtful = ("x", "y") if is_planar else ("lat", "lon"), dict[str, list[int]]()
    for row, record in rows.items():
        point, whole = tuple(record.get(axis) for axis in axes), record.pop("position", None)
        point = whole if None in point and whole else point
        if None in point and not is_planar and (found := book.find(address_of(record))):
            point, record["found_by"] = (found.lat, found.lon), found.level
            if found.doubt:
                record.update(doubt=found.doubt, doubtful_address=address_of(record))
                doubtful.setdefault(found.doubt, []).append(row)
        for axis in ("lat", "lon", "x", "y"):
            record.pop(axis, None)
        if None not in point:
            record.update(zip(axes, point, strict=True))
        elif row not in records.bad_rows:
            _refuse_unplaced(records, row, address_of(record), book)
    if doubtful:
        each = "; ".join(f"{rows_named(some)} ({doubt})" for doubt, some in doubtful.items())
        are_depots = all(wording.is_depot_type(rows[some[0]].get("type", "")) for some in doubtful.values())
        records.doubt(f"{'Depot placed' if are_depots else 'Placed'} only roughly: {each}. Check on the map.")


def _refuse_unplaced(records: Records, row: int, address: str, book: AddressBook) -> None:
    field = records.position_field
    if address and book.has_failed(address):
        remedy = "Correct the address, give its coordinates, or try another server."
        field = "address" if "address" in records.matches else field
        records.refuse(
            f"The address '{address[:80]}' was not found.", remedy, row, field, code=NOT_FOUND, options=(GEOCODER,)
        )
    else:
        remedy = "Give its coordinates or a map, look its address up, or set the row aside."
        records.refuse("It has no position.", remedy, row, field, code=NO_POSITION, options=(MAP, GEOCODER, SET_ASIDE))


def settle_pickups(records: Records, orders: Rows) -> None:
    """Without a column of pickups, a row's type may say that its weight is collected."""
    rows = [row for row, r in orders.items() if r.get("weight_kg") and wording.is_pickup_type(r.get("type", ""))]
    if rows and "pickup_kg" not in records.matches:
        for row in rows:
            orders[row]["pickup_kg"] = orders[row].pop("weight_kg")
        whose, are = agreeing(rows, "its", "their"), agreeing(rows, "is", "are")
        records.doubt(f"By {whose} type, {rows_named(rows)} {are} collected and carried to the depot.")


def note_other_types(records: Records, orders: Rows) -> None:
    """Note the types of row that never have goods, such as fuel stations in a table of all the places."""
    served = {record.get("type") for record in orders.values() if has_goods(record)}
    others = {row: record["type"] for row, record in orders.items() if record.get("type") not in {None, *served}}
    if served and others:
        kinds = listed(list(dict.fromkeys(others.values())))
        text = f"No row of the type {kinds} has goods, yet each is planned as a stop: {rows_named(others)}."
        remedy = agreeing(
            others,
            "If it is no order, delete it or set it aside.",
            "If they are no orders, delete them or set them aside.",
        )
        records.doubt(f"{text} {remedy}", SET_ASIDE)


def fill_ids(spots: list[Spot]) -> None:
    """Fill a blank id with the customer's code, the name or the row number."""
    for records, row, record, _ in spots:
        if "id" not in record:
            by_row = f"row {row}" if records.role == "orders" else f"depot {row}"
            record.update(id=record.get("customer_code") or record.get("name") or by_row, is_unnumbered=True)


def tell_ids_apart(spots: list[Spot]) -> None:
    """Number a repeated id, so that no order hides behind another."""
    of_orders = {record["id"] for records, row, record, _ in spots if records.role == "orders" and row}
    for records, _, record, _ in spots:
        if records.role == "depots" and record["id"] in of_orders:
            records.note(f"An order has the id {record['id']} too, so that depot's id is now: depot {record['id']}.")
            record["id"] = f"depot {record['id']}"
    taken, seen = {spot.record["id"] for spot in spots}, Counter[str]()
    renamed = []
    for _, row, record, _ in spots:
        name = record["id"]
        seen[name] += 1
        if seen[name] > 1:
            record["id"] = next(new for number in count(seen[name]) if (new := f"{name} #{number}") not in taken)
            taken.add(record["id"])
            renamed.append(f"{name} in row {row} is now {record['id']}")
    if renamed:
        spots[-1].records.note(f"An id is repeated, and each row stays an order of its own: {listed(renamed)}.")


def note_blank_weights(records: Records, orders: Rows) -> None:
    blank = [row for row, record in orders.items() if not record.keys() & {"weight_kg", "pickup_kg"}]
    blank = [row for row in blank if row not in records.bad_rows]
    if blank and not any("weight_kg" in record for record in orders.values()):
        records.doubt("No weight is given, so it is 0 for every order.")
    elif blank:
        records.doubt(f"The weight is blank, and taken as 0, for {counted(len(blank), 'order')}: {rows_named(blank)}.")


def settle_needs(orders: Rows) -> None:
    for record in orders.values():
        cold = [REFRIGERATED] * record.get("temperature", False)
        record["needs"] = united(record.get("needs", ()), record.pop("marks", ()), cold)


def carry_columns(records: Records, rows: Rows) -> None:
    """The user's own cells go with each row, for the exports."""
    cells = records.table.rows_by_number()
    for row, record in rows.items():
        record["extra"] = {header: as_text(cells[row][index]) for index, header in records.carried.items()}


def build_places(records: Records, rows: Rows, model: type[Depot] | type[Order]) -> tuple[Any, ...]:
    places: list[Place | None] = []
    for row, record in rows.items():
        address = ", ".join(record[field] for field in ("address", "town") if field in record)
        places.append(records.build(model, row, record | {"address": address}))
    return tuple(filter(None, places))


def lacks_reload_time(vehicle_type: VehicleType) -> bool:
    return vehicle_type.reload_min is None and bool(vehicle_type.max_trips > 1 or vehicle_type.start_at)


@dataclass(frozen=True)
class UsualTimes:
    """Fills in the times that a file leaves blank. Where places are given as x and y, these default to zero."""

    reading: Reading
    is_geographic: bool

    def with_service(self, order: Order) -> Order:
        usual = round(SERVICE_MIN + order.handled_kg / KG_PER_MINUTE, 6) * self.is_geographic
        minutes = usual if self.reading.service_min is None else self.reading.service_min
        return order.model_copy(update={"service_min": minutes})

    @property
    def reload_min(self) -> float:
        return RELOAD_MIN * self.is_geographic if self.reading.reload_min is None else self.reading.reload_min

    def untimed_orders(self, records: Records, orders: Rows) -> set[str]:
        """Return the ids of the orders that take the usual time. A blank among given times is 0 by default."""
        blank = [row for row, record in orders.items() if "service_min" not in record and row not in records.bad_rows]
        given = self.reading.service_min
        if not any("service_min" in record for record in orders.values()):
            takes = USUAL_SERVICE if given is None and self.is_geographic else f"{given or 0:g} minutes"
            tell = records.doubt if given is None else records.note
            tell(f"No service time is given, so each stop is taken to last {takes}.", SERVICE)
        elif blank:
            text = f"The service time is blank, and taken as {given or 0:g} minutes, for {counted(len(blank), 'order')}"
            (records.doubt if given is None else records.note)(f"{text}: {rows_named(blank)}.", SERVICE)
            blank = blank if given else []
        elif given:
            records.note(f"Every order has its own service time, so the {given:g} minutes for a stop are not used.")
        return {orders[row]["id"] for row in blank}

    def with_reloads(self, fleet: Sequence[VehicleType]) -> tuple[VehicleType, ...]:
        return tuple(
            vehicle_type.but(reload_min=self.reload_min) if vehicle_type.reload_min is None else vehicle_type
            for vehicle_type in fleet
        )

    def reload_notes(self, fleet: Sequence[VehicleType]) -> list[str]:
        names = names_where(fleet, lacks_reload_time)
        text = f"No time for loading is given for {listed(names)}, so it is taken as {self.reload_min:g} minutes."
        return [Note(text, RELOAD)] if names and (self.is_geographic or self.reload_min) else []
