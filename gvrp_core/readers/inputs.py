"""The user's tables, and the problem that they make."""

from dataclasses import dataclass, field, replace
from statistics import mode

import numpy as np

from gvrp_core.fuel.presets import on_working_days
from gvrp_core.model.fleet import VehicleType, names_where
from gvrp_core.model.places import REFRIGERATED, Depot, Order
from gvrp_core.model.problem import MOST_DEPOTS, MOST_ORDERS, Matrix, Problem
from gvrp_core.model.quantities import QUANTITIES
from gvrp_core.model.roads import Roads
from gvrp_core.model.terms import Terms
from gvrp_core.readers.cells import features
from gvrp_core.readers.columns import Role
from gvrp_core.readers.fleet.vehicle_types import NO_FLEET, build_fleet, default_fleet
from gvrp_core.readers.fleet.vehicles import Aliases, VehicleNames
from gvrp_core.readers.matching.choice import Match
from gvrp_core.readers.matching.words import words_of
from gvrp_core.readers.matrices import MatrixScale, given_matrix, moved_fault, with_copies
from gvrp_core.readers.options import MATRIX_KEYS, Reading
from gvrp_core.readers.orders import customers, days, depots, lines, places, windows
from gvrp_core.readers.orders.places import UsualTimes
from gvrp_core.readers.orders.plausibility import Spot, check_positions, check_second_position
from gvrp_core.readers.orders.splitting import split_heavy
from gvrp_core.readers.parsing import unlikely
from gvrp_core.readers.parsing.joining import read_tables
from gvrp_core.readers.parsing.records import Records
from gvrp_core.readers.table import Table
from gvrp_core.roads.addresses import AddressBook, Click
from gvrp_core.roads.geocoding.found import BOOK, TOWN
from gvrp_core.roads.geocoding.written import readings
from gvrp_core.support.errors import Fault, InputError, refusal
from gvrp_core.support.notes import Note, Option
from gvrp_core.support.text import agreeing, listed

NO_DEPOT, NO_CUSTOMERS = "no-depot", "no-customers"


@dataclass(frozen=True, eq=False)
class Inputs:
    orders: Table
    fleet: Table | None = None
    depots: Table | None = None
    km: Table | None = None
    minutes: Table | None = None
    reading: Reading = field(default_factory=Reading)
    matrix: Matrix | None = None  # from a benchmark or a saved problem
    known_fleet: tuple[VehicleType, ...] = ()  # likewise, or built on a page. A table of the fleet takes its place
    numbered_vehicles: bool = False
    retired_routes: tuple[str, ...] = ()  # from a saved problem
    customers: Table | None = None
    date: str = ""  # of a saved problem
    cards: Table | None = None  # no day's plan reads them
    visitor: str = ""  # Their address book places the rows.
    clicks: tuple[Click, ...] = ()
    moved: tuple[str, ...] = ()  # These places are no longer where they were when the matrices were given.
    unseen: tuple[Role, ...] = ()  # These tables have headers that the user has not confirmed yet.
    retyped: tuple[tuple[str, str], ...] = ()  # Each is an address that was not surely found, and its correction.
    roads: Roads | None = None

    def address_book(self) -> AddressBook:
        return AddressBook(self.visitor, self.clicks, self.roads)

    @property
    def has_fleet(self) -> bool:
        return bool(self.fleet or self.known_fleet)

    @property
    def matrices(self) -> dict[str, Table]:
        return {name: table for name, table in (("km", self.km), ("minutes", self.minutes)) if table}


class ParsedInput:
    """This holds everything that could be read. It makes a problem only if there are no faults."""

    def __init__(self, inputs: Inputs, records: dict[Role, Records] | None = None) -> None:
        """Any `records` must be those of the inputs, and are changed in place."""
        self.inputs, reading = inputs, inputs.reading
        self.records = records or records_of(inputs)
        self.main = self.records["orders"]
        if aside := sorted(set(reading.set_aside) & set(inputs.orders.row_numbers)):
            self.main.note(f"{agreeing(aside, 'Row', 'Rows')} set aside, and not planned: {listed(aside, 100)}.")
        own_depots, chargers, orders = depots.split_depots(self.main)
        self.dates = days.dates_of(orders)
        self.order_rows = days.keep_one_day(self.main, orders)
        self.rows_of_other_dates = orders.keys() - self.order_rows.keys()
        self.depot_rows = depots.all_depots(self.main, own_depots, self.order_rows, self.records.get("depots"))
        self.depot_rows += [(self.main, chargers)] if chargers else []
        depots.note_stray_plugs(self.main, self.order_rows, ("charge_kw", *depots.OF_A_CHARGER))
        self._check_counts()
        self._place()
        self.drops = lines.drops_of(self.order_rows)  # the rows of each, merged or not
        self.order_rows = lines.merged(self.main, self.order_rows, self.drops)
        places.tell_ids_apart(self.spots)
        places.note_blank_weights(self.main, self.order_rows)
        windows.settle_times(self.main, self.order_rows, self.depot_rows, self.records.get("fleet"))
        self.depots = tuple(d for records, rows in self.depot_rows for d in places.build_places(records, rows, Depot))
        self.orders: tuple[Order, ...] = places.build_places(self.main, self.order_rows, Order)
        self.usual_times = UsualTimes(reading, self.is_geographic)
        self.untimed = self.usual_times.untimed_orders(self.main, self.order_rows)
        self._ask_about_the_unlikely()
        self.fleet = self._fleet()
        self.equipped_fleet = self._equipped()
        self.main.notes += self.usual_times.reload_notes(self.fleet)
        self.faults = [fault for records in self.records.values() for fault in sorted(records.faults, key=_by_row)]
        if inputs.moved and (inputs.matrices or inputs.matrix) and not self.faults:
            self.faults.append(moved_fault(inputs.moved, inputs.matrices))
        self.matrix = self._given_matrix() if inputs.matrices and not self.faults else None

    def problem(self, terms: Terms) -> Problem:
        if self.faults:
            raise InputError(*self.faults)
        inputs, notes, fleet = self.inputs, self.notes(), self.usual_times.with_reloads(self.equipped_fleet)
        pieces = split_heavy(self.orders, fleet) if inputs.reading.split_heavy else [[o] for o in self.orders]
        ids = {depot.id: depot.id for depot in self.depots}
        ids |= {piece.id: order.id for order, parts in zip(self.orders, pieces, strict=True) for piece in parts}
        if divided := [order.id for order, parts in zip(self.orders, pieces, strict=True) if len(parts) > 1]:
            notes.append(f"Too large for any vehicle, and split into parts that fit: {listed(divided)}.")
        matrix = with_copies(self.matrix, ids) if self.matrix else inputs.matrix
        orders = tuple(
            self.usual_times.with_service(piece) if ids[piece.id] in self.untimed else piece
            for parts in pieces
            for piece in parts
        )
        problem = Problem(self.depots, orders, fleet, terms, matrix, tuple(notes), inputs.numbered_vehicles)
        date = inputs.reading.date or next(iter(self.dates), inputs.date)
        return replace(problem, retired_routes=inputs.retired_routes, date=date, roads=inputs.roads)

    def notes(self) -> list[str]:
        return list(dict.fromkeys(note for records in self.records.values() for note in records.notes))

    @property
    def sound_orders(self) -> list[Order]:
        """Return the orders from rows without a fault."""
        faulty = {record["id"] for row, record in self.order_rows.items() if row in self.main.bad_rows}
        return [order for order in self.orders if order.id not in faulty]

    @property
    def lacks_service_times(self) -> bool:
        return any("service_min" not in record for record in self.order_rows.values())

    @property
    def unconfirmed(self) -> list[Records]:
        """Return the tables whose headers are new, or that have a column in doubt."""
        tables = (records for records in self.records.values() if not records.table.is_canonical)
        return [records for records in tables if records.role in self.inputs.unseen or records.has_open_columns]

    @property
    def is_settled(self) -> bool:
        """Return whether the dashboard may use it without asking anything."""
        return not (self.faults or self.unconfirmed or any(records.questions for records in self.records.values()))

    @property
    def is_geographic(self) -> bool:
        return all(place.x is None for place in (*self.depots, *self.orders))

    def confirmed(self) -> Reading:
        """Return the reading with the user's consent to every table as it was read."""
        reading = self.inputs.reading
        for records in self.unconfirmed:
            reading = records.confirmed(reading)
        return reading

    @property
    def spots(self) -> list[Spot]:
        """Return the depots' rows, and then the orders'."""
        found = [Spot(records, row, record, True) for records, rows in self.depot_rows for row, record in rows.items()]
        return found + [Spot(self.main, row, record, False) for row, record in self.order_rows.items()]

    def unplaced_addresses(self) -> list[str]:
        unplaced = [spot.record for spot in self.spots if not spot.record.keys() & {"lat", "x"}]
        return list(dict.fromkeys(filter(None, map(places.address_of, unplaced))))

    def unsure_addresses(self) -> list[str]:
        """Return the addresses that a server might place better: those not found, and those found here only roughly."""
        rough = [spot.record for spot in self.spots if "doubt" in spot.record and spot.record["found_by"] != BOOK]
        return list(dict.fromkeys([*self.unplaced_addresses(), *map(places.address_of, rough)]))

    def count_unused_postcodes(self) -> int:
        records = [spot.record for spot in self.spots]
        coarse = [record for record in records if record.get("found_by") == TOWN or not record.keys() & {"lat", "x"}]
        return sum(bool(readings(places.address_of(record))[0].postcode) for record in coarse)

    def _check_counts(self) -> None:
        bases = [records for records, rows in self.depot_rows for cells in rows.values() if depots.is_base(cells)]
        if len(bases) > MOST_DEPOTS:
            remedy = f"Plan at most {MOST_DEPOTS} depots at a time."
            raise refusal(f"There are too many depots: {len(bases):,}.", remedy, file=mode(bases).table.name)
        has_lines = self.inputs.reading.merge_lines  # the problem counts its drops
        are_too_many = len(self.order_rows) > MOST_ORDERS and not has_lines
        if are_too_many and not any(fault.asks == "date" for fault in self.main.faults):
            remedy = f"Plan at most {MOST_ORDERS:,} orders at a time."
            raise refusal(f"It has too many orders: {len(self.order_rows):,}.", remedy, file=self.main.table.name)
        if not self.order_rows:
            self.main.refuse("It has no orders.", "Add a row for each order under the header.")
        for records in dict.fromkeys([self.main, *(records for records, _ in self.depot_rows)]):
            if not records.placing.has_positions and records.by_row:
                _refuse_for_want_of_positions(records)
        if self.main.placing.has_positions and not bases:
            remedy = "Mark a row with the type depot, or give its position."
            self.main.refuse("There is no depot.", remedy, code=NO_DEPOT, options=(Option("depot", "LAT,LON"),))

    def _ask_about_the_unlikely(self) -> None:
        """Ask about unlikely figures and hours. Orders with x and y are skipped, since their units may be any."""
        if not self.is_geographic:
            return
        for records in self.records.values():
            unlikely.ask_about_figures(records)
        vehicles = self.records["fleet"].by_row.values() if "fleet" in self.records else ()
        starts = [*(depot.window_start for depot in self.depots), *(row.get("shift_start") for row in vehicles)]
        starts += [vehicle_type.shift_start for vehicle_type in self.inputs.known_fleet]
        unlikely.ask_about_night(self.main, self.order_rows, any(starts))

    def _place(self) -> None:
        spots, book = self.spots, self.inputs.address_book()
        for records in self.records.values():
            places.join_house_numbers(records, records.by_row)
        if "customers" in self.records:
            customers.join(self.main, self.order_rows, self.records["customers"])
        places.fill_ids(spots)
        places.orient(book, [spot.record for spot in spots])
        if not self.main.table.is_canonical:
            check_second_position(self.main, self.order_rows, [spot.record for spot in spots if spot.is_depot])
        for records, rows in (*self.depot_rows, (self.main, self.order_rows)):
            places.locate(records, rows, book)
        if spots and not self.main.table.is_canonical:
            check_positions(spots, has_distances=self.inputs.km is not None)
        places.settle_pickups(self.main, self.order_rows)
        places.note_other_types(self.main, self.order_rows)
        places.settle_needs(self.order_rows)
        places.carry_columns(self.main, self.order_rows)

    def _given_matrix(self) -> Matrix | None:
        tables, reading, every = self.inputs.matrices, self.inputs.reading, (*self.depots, *self.orders)
        try:
            matrix = given_matrix(tables, [place.id for place in every], reading)
        except InputError as error:
            self.faults += error.faults
            return None
        scale = MatrixScale(matrix, np.array([place.point for place in every]), self.is_geographic)
        self.faults += scale.faults(tables, reading)
        if not self.faults and (doubt := scale.doubt()):
            self.main.doubt(doubt, Option("unit", "mi", MATRIX_KEYS["km"]))
        return matrix

    def _fleet(self) -> tuple[VehicleType, ...]:
        fleet, aliases = self.inputs.known_fleet, Aliases()
        if working_days := self.inputs.reading.working_days:
            fleet = tuple(on_working_days(vehicle_type, working_days) for vehicle_type in fleet)
        if fleet or "fleet" in self.records:
            self.main.notes = [note for note in self.main.notes if Note.of(note).code != NO_FLEET]
        if "fleet" in self.records:
            fleet, aliases = build_fleet(self.records["fleet"], self.depots)
        elif not fleet:
            fleet, aliases, note = default_fleet(self.orders, self.depots)
            self.main.notes.append(note)
        elif strays := names_where(
            fleet, lambda vehicle_type: vehicle_type.depot not in (None, *(depot.id for depot in self.depots))
        ):
            self.main.refuse(f"The depot of {listed(strays)} is gone.", "Bring it back, or choose another on Fleet.")
        names = VehicleNames(fleet, aliases)
        for doubt in names.doubts(self.orders):
            self.main.doubt(doubt)
        self.orders = features.spelt_alike(tuple(map(names.resolved, self.orders)), fleet)
        self._note_off_duty(fleet)
        self._note_cages()
        for quantity in QUANTITIES:
            self._note_unlimited(fleet, quantity.delivered, quantity.capacity)
        return fleet

    def _equipped(self) -> tuple[VehicleType, ...]:
        """A fleet that says nothing of features is taken to suit the temperatures. A stated need is never assumed."""
        table, rows = self.records.get("fleet"), self.order_rows.values()
        is_silent = not features.features_of(self.fleet) and not (table and table.flags)
        if not is_silent or not any(order.get("temperature") for order in rows):
            return self.fleet
        text = "Some orders are chilled. The fleet does not say which vehicles are refrigerated, so all count as such."
        self.main.doubts.append(f"{text} Mark those that are on Fleet, under Has.")
        self.main.notes.append(Note.warning(f"{text} Give it a column Refrigerated."))
        return tuple(vehicle_type.but(features=(REFRIGERATED,)) for vehicle_type in self.fleet)

    def _note_cages(self) -> None:
        table = self.records.get("fleet")
        ours, theirs = self.main.matches.get("pallets"), table and table.matches.get("capacity_pallets")
        if ours and theirs and table and not table.table.is_canonical and _are_cages(ours) != _are_cages(theirs):
            self.main.doubt(f"The orders' {ours.header} are counted one for one against the fleet's {theirs.header}.")

    def _note_off_duty(self, fleet: tuple[VehicleType, ...]) -> None:
        if idle := [vehicle.id for vehicle_type in fleet for vehicle in vehicle_type.vehicles if not vehicle.on_duty]:
            text = f"Off duty, and not used: {listed(idle)}."
            self.records.get("fleet", self.main).note(text)
            self.main.doubts.append(text)  # beside the orders, since a remembered fleet has yesterday's duties

    def _note_unlimited(self, fleet: tuple[VehicleType, ...], amount: str, limit: str) -> None:
        unlimited = names_where(fleet, lambda vehicle_type: getattr(vehicle_type, limit) is None)
        if unlimited and any(getattr(order, amount) for order in self.orders):
            these_have = agreeing(unlimited, "this has", "these have")
            self.main.note(f"Orders have {amount}, but {these_have} no {limit} to limit it: {listed(unlimited)}.")


def records_of(inputs: Inputs) -> dict[Role, Records]:
    roles: tuple[Role, ...] = ("orders", "customers", "depots", "fleet")
    tables = {role: table for role in roles if (table := getattr(inputs, role))}
    return read_tables(tables, inputs.reading, inputs.address_book())


def _are_cages(match: Match) -> bool:
    return any("cages" in word.senses for word in words_of(match.header))


def _refuse_for_want_of_positions(records: Records) -> None:
    sheet = records.placing
    message = f"No columns give a position. Its headers are: {listed(sheet.table.header, 20)}."
    options = sheet.options_for("lat", "lon", "position")
    if sheet is records and records.has_customer_codes:
        remedy = "Give the table of your customers, or say which columns are lat and lon."
        records.refuse(message, remedy, code=NO_CUSTOMERS, options=(Option("customers", "FILE"), *options))
    else:
        sheet.refuse(message, "Name them lat and lon, or x and y, or say which they are.", options=options)
    records.bad_rows.update(records.by_row)


def _by_row(fault: Fault) -> int:
    return fault.row or 0
