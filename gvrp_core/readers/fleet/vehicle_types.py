"""Vehicle types from their records, and the fleet that fills in where none is given."""

import re
from collections.abc import Sequence
from functools import partial

from gvrp_core.fuel.fuels import FUELS
from gvrp_core.fuel.presets import PRESETS, RATES, fill_blanks, from_preset, present_day
from gvrp_core.model.fleet import (
    BATTERY_FIELDS,
    FIXED_COST_KINDS,
    SIDES,
    WORKING_DAYS,
    VehicleType,
    half_given,
    names_where,
)
from gvrp_core.model.places import Depot, Order
from gvrp_core.model.terms import MOST_MONEY
from gvrp_core.readers.cells.features import united
from gvrp_core.readers.cells.wording import BLANKS, euro_class, fuel_named, fuel_of_vehicle, year_in
from gvrp_core.readers.columns import COLUMNS, plain
from gvrp_core.readers.fleet.vehicles import Aliases, Meant, as_types, types_in
from gvrp_core.readers.names import Names
from gvrp_core.readers.orders.depots import DEPOT_TYPE
from gvrp_core.readers.parsing.records import Record, Records, Rows
from gvrp_core.support.errors import choose_from
from gvrp_core.support.notes import Note, Option
from gvrp_core.support.text import agreeing, listed

UNFINISHED = "unfinished"
AROUND_AVERAGE = (8 / 9, 10 / 9)
LITRES_PER_100KM_AT_1_MPG = 100 * 4.54609 / 1.609344
_ENDS = ("start_at", "end_at")
_CALLED = {"consumption_at": "side", "fixed_cost_is": "kind of cost", **dict.fromkeys(_ENDS, "depot or home")}
_ELECTRIC_NAME = re.compile(r"(?i)(?<![a-z])(b?ev|e-[a-z]+|el[eé][ckt]?tr[a-z]+)(?![a-z])")
_PERCENTAGES = ("reserve_percent", "charging_loss_percent")
NO_FLEET = "no-fleet"


def build_fleet(records: Records, depots: Sequence[Depot]) -> tuple[tuple[VehicleType, ...], Aliases]:
    if not records.matches.keys() & {"capacity_kg", "preset", "type"} or not records.by_row:
        _refuse_for_want_of_payload(records, "It has no vehicles with a payload.")
        return (), {}
    bases = _by_name([depot for depot in depots if not depot.is_charger])
    depots = [depot for depot in depots if depot.loads]
    _settle_nameless_depot(records, depots)
    _drop_strange_ends(records, bases)
    known = {
        "preset": {name: name for name in PRESETS},
        "fuel": {str(name): str(name) for name in FUELS},
        "depot": _by_name(depots),
    }
    known |= dict.fromkeys(_ENDS, bases) | {"consumption_at": {side: side for side in SIDES}}
    known["fixed_cost_is"] = {kind: kind for kind in FIXED_COST_KINDS}
    rows = {row: record for row, record in records.by_row.items() if _complete(records, row, record, known)}
    settle_batteries(records, rows)
    _settle_fuel(records, rows)
    _settle_euro(records, rows)
    _settle_leases(records, rows)
    _settle_renewals(records, rows)
    rows, aliases = as_types(records, rows)
    built, assumed = [], []
    for row, record in rows.items():
        values, notes = fill_blanks(record)
        assumed += [(record["vehicle_class"], note.removeprefix(record["type"])) for note in notes]
        built.append(records.build(VehicleType, row, _with_whole_overtime(records, values)))
    records.notes += _said_once(assumed)
    fleet = tuple(filter(None, built))
    if len(depots) > 1 and (homeless := names_where(fleet, lambda vehicle_type: vehicle_type.depot is None)):
        records.note(f"Without a depot, and so based at the first, {depots[0].id}: {listed(homeless)}.")
    if free := names_where(fleet, lambda vehicle_type: vehicle_type.costs_only_fuel):
        they_cost = agreeing(free, "this costs only its fuel", "these cost only their fuel")
        records.doubt(f"No wage or other cost is given, so {they_cost}: {listed(free)}.")
    return fleet, aliases


def _refuse_for_want_of_payload(records: Records, message: str, row: int | None = None) -> None:
    field = "capacity_kg" if row else ""
    if "capacity_kg" in records.matches:
        records.refuse(message, "Give each vehicle its capacity in kg, or a preset.", row, field)
    else:
        advice = "Add a column capacity_kg or preset, or say which it is."
        records.refuse(message, advice, row, field, options=records.options_for("capacity_kg"))


def _settle_nameless_depot(records: Records, depots: Sequence[Depot]) -> None:
    """A depot that was given as a bare position is the one that every vehicle names."""
    named = {record["depot"] for record in records.by_row.values() if "depot" in record}
    if [(depot.id, depot.name) for depot in depots] == [(DEPOT_TYPE, "")] and len(named) == 1:
        for record in records.by_row.values():
            record.update({"depot": DEPOT_TYPE} if "depot" in record else {})
        records.note(f"The vehicles' depot, {named.pop()}, is taken to be the one that was given.")


def _by_name(depots: Sequence[Depot]) -> dict[str, str]:
    numbers = {re.sub(r"(?i)^depot[\W_]*", "", depot.id): depot.id for depot in depots}
    return numbers | {depot.name: depot.id for depot in depots} | {depot.id: depot.id for depot in depots}


def _looked_up(name: str, known: dict[str, str]) -> str | None:
    if name in known:
        return known[name]
    meant = {known[alike] for alike in Names(known).alike(name)}
    return meant.pop() if len(meant) == 1 else None


def _drop_strange_ends(records: Records, bases: dict[str, str]) -> None:
    """A column such as Start location may hold towns."""
    for match in (match for field, match in records.matches.items() if field in _ENDS and match.header != field):
        filled = [record for record in records.by_row.values() if match.column.name in record]
        if filled and not any(_looked_up(record[match.column.name], bases) for record in filled):
            records.doubt(f"{match.header} is not used, as it names no depot and no driver's home.")
            for record in filled:
                del record[match.column.name]


def _with_whole_overtime(records: Records, values: Record) -> Record:
    wage = values.get("wage_per_h", 0)
    if values.get("overtime_per_h", wage) >= wage:
        return values
    records.doubt("An overtime rate below the wage is taken to be paid on top of it.")
    return values | {"overtime_per_h": wage + values["overtime_per_h"]}


def _said_once(notes: list[tuple[str, str]]) -> list[str]:
    """Make one note of all the (name, rest of the sentence) pairs whose rest is the same."""
    names: dict[str, list[str]] = {}
    for name, rest in dict.fromkeys(notes):
        names.setdefault(rest, []).append(name)
    return [f"{'Each of ' if type_names[1:] else ''}{listed(type_names)}{rest}" for rest, type_names in names.items()]


def _complete(records: Records, row: int, record: Record, names: dict[str, dict[str, str]]) -> bool:
    """Resolve the row's names, and return false if the row has a fault."""
    record.setdefault("type", record.get("vehicle") or record.get("preset") or "vehicle")
    if "capacity_kg" not in record and record["type"] in PRESETS:
        record.setdefault("preset", record["type"])
    if "fuel" in record:
        record["fuel"] = fuel_named(record["fuel"]) or record["fuel"]
    for field, known in names.items():
        if field in record and known:
            if found := _looked_up(record[field], known):
                record[field] = found
            else:
                remedy = choose_from(record[field], dict.fromkeys(known.values()))
                records.refuse(f"There is no {_CALLED.get(field, field)} {record[field][:60]}.", remedy, row, field)
    if not record.keys() & {"capacity_kg", "preset"} and row not in records.bad_rows:
        _refuse_for_want_of_payload(records, "It has no payload.", row)
    _settle_consumption(records, record)
    _check_pairs(records, row, record)
    return row not in records.bad_rows


def _check_pairs(records: Records, row: int, record: Record) -> None:
    if (absent := half_given(record)) and row not in records.bad_rows:
        remedy = f"Fill in '{COLUMNS['fleet'][absent].label}' too, or leave both blank."
        rule = absent.partition("_")[0]
        records.refuse(f"The {rule} of {record['type']} is half given.", remedy, row, absent, code=UNFINISHED)


def _settle_consumption(records: Records, record: Record) -> None:
    average, mpg = record.pop("average_per_100km", None), record.pop("average_mpg", None)
    if average is None and mpg:
        average = LITRES_PER_100KM_AT_1_MPG / mpg
    if average is not None and not record.keys() & set(RATES):
        record.update({rate: average * share for rate, share in zip(RATES, AROUND_AVERAGE, strict=True)})
        records.note("Average consumption is taken at half load, with full 25% above empty.")


def _settle_fuel(records: Records, rows: Rows) -> None:
    """Give a fuel to each row that names none, from a consumption in kWh or a type's name such as EV van."""
    headers = [match.header for match in records.matches.values() if match.column.unit == "per 100 km"]
    unsaid = [record for record in rows.values() if not record.keys() & {"fuel", "preset"}]
    if any("kwh" in plain(header) for header in headers) and (rated := [r for r in unsaid if r.keys() & set(RATES)]):
        for record in rated:
            record["fuel"] = "electric"
        records.note(f"Taken as electric, by a consumption in kWh: {listed(types_in(rated))}.")
    in_litres = any(re.search(r"(?i)\bl\b|lit|mpg", header.replace("_", " ")) for header in headers)
    for fuel in sorted(FUELS.keys() - {"diesel", "electric" if in_litres or "average_mpg" in records.matches else ""}):
        if named := [row for row in unsaid if "fuel" not in row and fuel_of_vehicle(row["type"]) == fuel]:
            for record in named:
                record["fuel"] = fuel
            records.doubt(f"No fuel is given. Taken as {fuel}, by the name: {listed(types_in(named))}.")
    if doubtful := types_in(
        [vehicle for vehicle in unsaid if "fuel" not in vehicle and _ELECTRIC_NAME.search(vehicle["type"])]
    ):
        these_are = agreeing(doubtful, "this is", "these are")
        records.doubt(f"No fuel is given, so {these_are} taken as diesel: {listed(doubtful)}. Add a fuel column.")


def _settle_leases(records: Records, rows: Rows) -> None:
    """A fixed cost in the user's own file is that of a day's use, even if it is the same as the preset's."""
    for record in () if records.table.is_canonical else rows.values():
        if "fixed_cost" in record:
            record.setdefault("fixed_cost_is", "use")
    is_periodic, days = records.units.get("owned_cost", "per day") != "per day", records.reading.days_a_year
    for record in rows.values():
        if is_periodic and "owned_cost" in record:
            record["yearly_lease"] = round(record["owned_cost"] * WORKING_DAYS, 6)  # The units' sizes are for so many.
        if "yearly_lease" in record:
            record["owned_cost"] = record["yearly_lease"] / days
    if is_periodic:
        text = f"{records.matches['owned_cost'].header} is spread over {days} working days a year."
        records.note(text, Option("working-days", "N"))


def _settle_renewals(records: Records, rows: Rows) -> None:
    """No day's plan uses a purchase price or a replacement year, so a strange one is dropped and not refused."""
    if strange := [row for row, cells in rows.items() if not 0 <= cells.get("purchase_price", 0) <= MOST_MONEY]:
        header = records.matches["purchase_price"].header
        have = agreeing(strange, "has", "have")
        records.doubt(f"In {header}, {records.called(strange)} {have} no possible price, and it is left out.")
        for row in strange:
            del rows[row]["purchase_price"]
    _settle_years(records, rows)


def _settle_years(records: Records, rows: Rows) -> None:
    strange = []
    for row, record in rows.items():
        typed = record.pop("replace_year", "")
        if year := year_in(typed):
            record["replace_year"] = year
        elif typed not in BLANKS:
            strange.append(f"'{typed[:30]}' in {records.called([row])}")
    if strange:
        header = records.matches["replace_year"].header
        no_year = agreeing(strange, "this is no year, and is", "these are no year, and are")
        records.doubt(f"In {header}, {no_year} left out: {listed(strange)}. Write it like 2028.")


def _settle_euro(records: Records, rows: Rows) -> None:
    """Read each Euro class. An electric vehicle's cell may say anything."""
    strange = []
    for row, record in rows.items():
        typed = record.pop("euro", "")
        if euro := euro_class(typed):
            record["euro"] = euro
        elif typed not in BLANKS and fill_blanks(record)[0]["fuel"] != "electric":
            strange.append(f"'{typed[:30]}' in {records.called([row])}")
    if strange:
        header, these_are = records.matches["euro"].header, agreeing(strange, "this is", "these are")
        records.doubt(f"In {header}, {these_are} no Euro class, so VI is taken: {listed(strange)}. Write 0 to VI.")


def settle_batteries(records: Records, rows: Rows) -> None:
    """A battery makes a vehicle electric, unless its row names another fuel."""
    _settle_shares(records, rows)
    if unsaid := [cells for cells in rows.values() if cells.get("battery_kwh") and "fuel" not in cells]:
        for record in unsaid:
            record["fuel"] = "electric"
        names = types_in(unsaid)
        records.note(f"Taken as electric, by {agreeing(names, 'its battery', 'their batteries')}: {listed(names)}.")
    idle = [cells for cells in rows.values() if any(map(cells.get, BATTERY_FIELDS)) and not _has_battery(cells)]
    for record in idle:
        for field in BATTERY_FIELDS:
            record.pop(field, None)
        record["battery_kwh"] = 0
    if names := types_in(idle):
        text = "A battery needs both its kWh and the fuel electric, so "
        text += agreeing(names, "this has none, and its", "these have none, and their")
        records.doubt(f"{text} cells about it are not used: {listed(names)}.")


def _has_battery(record: Record) -> bool:
    preset = PRESETS.get(record.get("preset", ""))
    usual = {"fuel": preset.fuel, **preset.row} if preset else {}
    return (usual | record).get("fuel") == "electric" and bool((usual | record).get("battery_kwh"))


def _settle_shares(records: Records, rows: Rows) -> None:
    """A spreadsheet keeps 10% as 0.1."""
    for field in () if records.table.is_canonical else _PERCENTAGES:
        shares = [record for record in rows.values() if 0 < record.get(field, 0) < 1]
        for record in shares:
            record[field] = round(100 * record[field], 9)
        if shares:
            example = f"{shares[0][field] / 100:g} as {shares[0][field]:g}%"
            records.doubt(f"In {records.matches[field].header}, a number below 1 is taken as a share: {example}.")


def default_fleet(orders: Sequence[Order], depots: Sequence[Depot]) -> tuple[tuple[VehicleType, ...], Aliases, str]:
    """Offer present-day diesel vehicles, up to one size above the smallest that carries the heaviest order."""
    names, heaviest = present_day(), max((max(order.weight_kg, order.pickup_kg) for order in orders), default=0)
    names = names[: sum(PRESETS[name].row["capacity_kg"] < heaviest for name in names) + 2]
    needs, depots = united(*(order.needs for order in orders)), [depot for depot in depots if depot.loads]
    each = f", each with all that the orders need: {listed(needs)}" if needs else ""
    text = f"No fleet was given, so the default is used: as many as needed of {listed(names)}{each}."
    note, preset = Note(text, code=NO_FLEET), partial(from_preset, features=needs)
    if len(depots) == 1:
        return tuple(map(preset, names)), {}, note
    fleet = tuple(preset(name, type=f"{name} at {depot.id}", depot=depot.id) for depot in depots for name in names)
    aliases = {name: [Meant(built.type) for built in fleet if built.preset == name] for name in names}
    return fleet, aliases, note
