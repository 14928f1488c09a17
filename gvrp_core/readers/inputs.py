"""The user's tables, and the problem that they make."""

from dataclasses import dataclass, field

from gvrp_core.errors import Fault, InputError, refusal
from gvrp_core.problem import MOST_ORDERS, Depot, Matrix, Order, Problem, VehicleType
from gvrp_core.readers import days, places
from gvrp_core.readers.columns import Role
from gvrp_core.readers.fleet import NO_FLEET, build_fleet, default_fleet, resolve_vehicle_names
from gvrp_core.readers.matrices import given_matrix
from gvrp_core.readers.options import Reading
from gvrp_core.readers.records import Records
from gvrp_core.readers.splitting import parts_needed, split
from gvrp_core.readers.table import Table
from gvrp_core.roads.addresses import AddressBook
from gvrp_core.terms import Terms
from gvrp_core.text import listed

MOST_DEPOTS = 100
NO_DEPOT = "There is no depot."


@dataclass(frozen=True, eq=False)
class Inputs:
    orders: Table
    fleet: Table | None = None
    depots: Table | None = None
    km: Table | None = None
    minutes: Table | None = None
    reading: Reading = field(default_factory=Reading)
    matrix: Matrix | None = None  # from a benchmark or a saved problem
    numbered_vehicles: bool = False


class Draft:
    """Everything that could be read. It makes a problem only if there are no faults."""

    def __init__(self, inputs: Inputs) -> None:
        self.inputs, reading = inputs, inputs.reading
        kept = inputs.orders.only(set(inputs.orders.row_numbers) - set(reading.set_aside))
        tables: dict[Role, Table | None] = {"orders": kept, "depots": inputs.depots, "fleet": inputs.fleet}
        self.records = {role: Records(table, role, reading) for role, table in tables.items() if table}
        self.main = self.records["orders"]
        if aside := sorted(set(reading.set_aside) & set(inputs.orders.row_numbers)):
            self.main.note(f"Rows set aside, and not planned: {listed(aside, 100)}.")
        own_depots, orders = places.split_depots(self.main)
        self.order_rows = days.keep_one_day(self.main, orders)
        self.depot_rows = self._depot_rows(own_depots)
        self._check_counts()
        self._place()
        self._settle_times()
        self.depots = tuple(d for records, rows in self.depot_rows for d in places.build_places(records, rows, Depot))
        self.orders: tuple[Order, ...] = places.build_places(self.main, self.order_rows, Order)
        self.fleet = self._fleet()
        self.faults = [fault for records in self.records.values() for fault in sorted(records.faults, key=_by_row)]

    def problem(self, terms: Terms) -> Problem:
        if self.faults:
            raise InputError(*self.faults)
        inputs, notes = self.inputs, self.notes()
        parts = [parts_needed(order, self.fleet) if inputs.reading.split_heavy else 1 for order in self.orders]
        pieces = [split(order, count) for order, count in zip(self.orders, parts, strict=True)]
        ids = {depot.id: depot.id for depot in self.depots}
        ids |= {piece.id: order.id for order, its in zip(self.orders, pieces, strict=True) for piece in its}
        if divided := [order.id for order, count in zip(self.orders, parts, strict=True) if count > 1]:
            notes.append(f"Too large for any vehicle, and split into equal parts: {listed(divided)}.")
        matrix = given_matrix(inputs.km, inputs.minutes, ids) if inputs.km or inputs.minutes else inputs.matrix
        orders = tuple(piece for its in pieces for piece in its)
        return Problem(self.depots, orders, self.fleet, terms, matrix, tuple(notes), inputs.numbered_vehicles)

    def notes(self) -> list[str]:
        return list(dict.fromkeys(note for records in self.records.values() for note in records.notes))

    @property
    def sound_orders(self) -> list[Order]:
        """Those from rows without a fault."""
        faulty = {record["id"] for row, record in self.order_rows.items() if row in self.main.bad_rows}
        return [order for order in self.orders if order.id not in faulty]

    def rows_at_fault(self) -> list[int]:
        """The rows of orders that could be set aside."""
        return sorted({fault.row for fault in self.main.faults if fault.row and not fault.asks})

    def rows_to_place(self) -> dict[int, str]:
        """Rows whose position is missing, refused or doubtful, each with a few words."""
        wrong = {fault.row for fault in self.main.faults if fault.message == places.NO_POSITION}
        placing = {match.header for field, match in self.main.matches.items() if field in ("lat", "lon", "position")}
        wrong |= {fault.row for fault in self.main.faults if fault.column in placing}
        return {
            row: f"{places.address_of(record) or record.get('id', '')} ({record.get('doubt', 'no usable position')})"
            for row, record in self.main.by_row.items()
            if row in wrong or "doubt" in record
        }

    def unplaced_addresses(self) -> list[str]:
        rows = [*self.order_rows.values(), *(record for _, rows in self.depot_rows for record in rows.values())]
        return list(dict.fromkeys(filter(None, (places.address_of(r) for r in rows if not r.keys() & {"lat", "x"}))))

    def _depot_rows(self, own: places.Rows) -> list[tuple[Records, places.Rows]]:
        found = [(self.main, own)] if own else []
        if "depots" in self.records:
            found.append((self.records["depots"], self.records["depots"].by_row))
        if point := self.inputs.reading.depot:
            if found:
                self.main.note("The given depot takes the place of those in the files.")
            axes = ("x", "y") if "x" in self.main.matches and "lat" not in self.main.matches else ("lat", "lon")
            first = next((record for _, rows in found for record in rows.values()), {"id": "depot"})
            rest = {field: value for field, value in first.items() if field not in ("lat", "lon", "position", "x", "y")}
            return [(self.main, {0: rest | dict(zip(axes, point, strict=True))})]
        if not found:
            own = places.depot_in_columns(self.main, self.order_rows) or places.depot_by_name(
                self.main, self.order_rows
            )
        return found or [(self.main, own)]

    def _check_counts(self) -> None:
        name, matched = self.main.table.name, self.main.matches.keys()
        if len(self.order_rows) > MOST_ORDERS or sum(len(rows) for _, rows in self.depot_rows) > MOST_DEPOTS:
            remedy = f"Plan at most {MOST_ORDERS:,} orders and {MOST_DEPOTS} depots at a time."
            raise refusal(f"It has too many places: {len(self.main.by_row):,}.", remedy, file=name)
        if not self.order_rows:
            self.main.refuse("It has no orders.", "Add a row for each order under the header.")
        if not any(fields <= matched for fields in ({"lat", "lon"}, {"x", "y"}, {"position"}, {"address"}, {"town"})):
            message = f"No columns give a position. Its headers are: {listed(self.main.table.header, 20)}."
            self.main.refuse(message, "Name them lat and lon, or x and y, or say which they are (--column lat=HEADER).")
            self.main.bad_rows.update(self.main.by_row)
        elif not any(rows for _, rows in self.depot_rows):
            self.main.refuse(NO_DEPOT, "Mark a row with the type depot, or give its position (--depot LAT,LON).")

    def _place(self) -> None:
        groups = [*self.depot_rows, (self.main, self.order_rows)]
        every = [(records, row, record) for records, rows in groups for row, record in rows.items()]
        places.give_ids(every)
        book = AddressBook()
        for records, rows in groups:
            places.locate(records, rows, book)
        if not self.main.table.is_canonical:
            places.check_positions(every)
        places.note_blanks(self.main, self.order_rows)

    def _settle_times(self) -> None:
        for records, rows in (*self.depot_rows, (self.main, self.order_rows)):
            places.settle_windows(records, rows)
        depots = [record for _, rows in self.depot_rows for record in rows.values()]
        night = days.night_of([(depot.get("window_start"), depot.get("window_end")) for depot in depots])
        vehicles = list(self.records["fleet"].by_row.values()) if "fleet" in self.records else []
        for vehicle in vehicles:
            days.settle_span(vehicle, "shift_start", "shift_end", "shift")
            days.settle_span(vehicle, "break_start", "break_end")
            days.move_into_night(vehicle, "shift_start", "shift_end", night)
            shift = days.night_of([(vehicle.get("shift_start"), vehicle.get("shift_end"))])
            days.move_into_night(vehicle, "break_start", "break_end", shift or night)
        night = night or days.night_of([(vehicle.get("shift_start"), vehicle.get("shift_end")) for vehicle in vehicles])
        night = night or days.night_of_orders([*self.order_rows.values(), *depots])
        moved = [
            row for row, r in self.order_rows.items() if days.move_into_night(r, "window_start", "window_end", night)
        ]
        if moved:
            self.main.note(f"The day runs past midnight, so these rows' windows are after it: {listed(moved)}.")

    def _fleet(self) -> tuple[VehicleType, ...]:
        if "fleet" in self.records:
            fleet, families = build_fleet(self.records["fleet"], self.depots)
            self.main.notes = [note for note in self.main.notes if not note.startswith(NO_FLEET)]
        else:
            fleet, families, note = default_fleet(self.orders, self.depots)
            self.main.notes.append(note)
        self.orders = tuple(resolve_vehicle_names(self.orders, fleet, families))
        named = {name for order in self.orders for name in (*order.allowed_vehicles, order.current_vehicle) if name}
        if unknown := sorted(named - {kind.type for kind in fleet}):
            self.main.doubt(f"Orders name vehicle types that the fleet does not have: {listed(unknown)}.")
        for amount, limit in (("volume_m3", "capacity_m3"), ("pallets", "capacity_pallets")):
            unlimited = [kind.type for kind in fleet if getattr(kind, limit) is None]
            if unlimited and any(getattr(order, amount) for order in self.orders):
                self.main.note(f"Orders have {amount}, but these have no {limit} to limit it: {listed(unlimited)}.")
        return fleet


def _by_row(fault: Fault) -> int:
    return fault.row or 0
