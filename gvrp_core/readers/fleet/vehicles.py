"""The rows of a fleet as single vehicles, gathered into types, and what an order means by those that it names."""

import re
from collections import Counter
from collections.abc import Container, Iterator, Sequence
from typing import Any, NamedTuple

from gvrp_core.fuel.presets import nearest_preset
from gvrp_core.model.fleet import MOST_CLASSES, MOST_VEHICLES, Renewal, Vehicle, VehicleType, by_class
from gvrp_core.model.places import Order
from gvrp_core.readers.cells.features import united
from gvrp_core.readers.columns import plain
from gvrp_core.readers.matching.words import words_of
from gvrp_core.readers.names import Names
from gvrp_core.readers.parsing.records import Record, Records, Rows
from gvrp_core.support.text import agreeing, listed

# Rows that differ in nothing else are one type
_OF_ONE_VEHICLE = ("vehicle", "driver", "has", "on_duty", "count", *Renewal.model_fields)
_ROW_LABEL = re.compile(r"\(row \d+\)")  # tells nameless types of one class apart


class Meant(NamedTuple):
    type: str
    vehicle: str = ""  # blank: any of the type


Aliases = dict[str, list[Meant]]  # further names, from the fleet's table


class VehicleNames:
    """An order may name a type, a class, one vehicle, or a vehicle after its class, as in van AB12."""

    def __init__(self, fleet: Sequence[VehicleType], aliases: Aliases) -> None:
        self._types = {vehicle_type.type: vehicle_type for vehicle_type in fleet}
        named = [(vehicle_type, vehicle.id) for vehicle_type in fleet for vehicle in vehicle_type.vehicles]
        weakest_first = [
            {f"{vehicle_type.vehicle_class} {name}": [Meant(vehicle_type.type, name)] for vehicle_type, name in named},
            {name: [Meant(vehicle_type.type, name)] for vehicle_type, name in named},
            {name: [Meant(vehicle_type.type) for vehicle_type in types] for name, types in by_class(fleet).items()},
            aliases,
            {name: [Meant(name)] for name in self._types},
        ]
        drivers = {vehicle.driver for vehicle_type in fleet for vehicle in vehicle_type.vehicles}
        self._usual = Names([*sorted(drivers), *(name for _, name in named)])
        self._known = {name: meant for names in weakest_first for name, meant in names.items()}
        self._names = Names(self._known)

    def doubts(self, orders: Sequence[Order]) -> Iterator[str]:
        allowed = {name for order in orders for name in order.allowed_vehicles}
        names = allowed | {order.current_vehicle for order in orders if order.current_vehicle}
        if unknown := sorted({meant.type for name in names for meant in self._meant(name)} - self._types.keys()):
            what = agreeing(unknown, "a vehicle or type", "vehicles or types")
            yield f"Orders name {what} that the fleet does not have: {listed(unknown)}."
        if unknown := sorted({o.usual_driver for o in orders if o.usual_driver not in self._usual} - {""}):
            drivers_are = agreeing(unknown, "This usual driver is", "These usual drivers are")
            yield f"{drivers_are} not in the fleet, so their orders go with anyone: {listed(unknown)}."

    def resolved(self, order: Order) -> Order:
        """Resolve the order's vehicle names. One that is not known stays, as a type that no vehicle has."""
        if order.usual_driver and (usual := self._usual.find(order.usual_driver)):
            order = order.model_copy(update={"usual_driver": usual})
        if not order.allowed_vehicles and not order.current_vehicle:
            return order
        allowed: dict[str, list[str]] = {}
        for meant in dict.fromkeys(meant for name in order.allowed_vehicles for meant in self._meant(name)):
            allowed.setdefault(meant.type, []).append(meant.vehicle)
        today = self._meant(order.current_vehicle)
        changes = {
            "allowed_vehicles": tuple(allowed),
            "tied_to": {name: tuple(ids) for name, ids in allowed.items() if all(ids)},
            "current_vehicle": today[0].type if len({meant.type for meant in today}) == 1 else "",
            "current_vehicle_id": today[0].vehicle if len(today) == 1 else "",
        }
        return order.model_copy(update=changes)

    def _meant(self, name: str) -> list[Meant]:
        meanings = [self._known[alike] for alike in self._names.alike(name)]
        if meanings and all(meant == meanings[0] for meant in meanings):
            return meanings[0]
        if variants := [
            Meant(vehicle_type)
            for vehicle_type in self._types
            if vehicle_type.casefold().startswith(f"{name.casefold()} ")
        ]:
            return variants
        parts = [part.strip() for part in re.split("[,;]", name)]
        return [meant for part in parts if part for meant in self._meant(part)] if len(parts) > 1 else [Meant(name)]


def as_types(records: Records, rows: Rows) -> tuple[Rows, Aliases]:
    """Merge like rows into one type, under the row number of the first."""
    _settle_counts(records, rows)
    _settle_classes(records, rows)
    named = _named_rows(records, rows)
    _settle_features(rows, named)
    vehicles = _vehicles(records, named)
    types: Rows = {}
    aliases: Aliases = {}
    for name, members in _named_types(rows, vehicles).items():
        own = [vehicles[row] for row in members if row in vehicles]
        types[members[0]] = rows[members[0]] | {
            "type": name,
            "count": _count([rows[r] for r in members]),
            "vehicles": own,
            "batches": _batches([rows[row] for row in members if row not in vehicles]),
        }
        aliases.setdefault(rows[members[0]]["type"], []).append(Meant(name))
        for row in members:
            if "vehicle" in rows[row]:
                vehicle = vehicles[row].id if row in vehicles else ""
                aliases.setdefault(rows[row]["vehicle"], []).append(Meant(name, vehicle))
    _check_size(records, types, len(vehicles))
    return types, aliases


def types_in(rows: list[Record]) -> list[str]:
    return list(dict.fromkeys(record["type"] for record in rows))


def _named_types(rows: Rows, vehicles: Container[int]) -> dict[str, list[int]]:
    """Return the rows of each type. Unlike rows of one name are told apart by a number, a label or their row."""
    alike: dict[Any, list[int]] = {}
    for row, record in rows.items():
        alike.setdefault(_figures(record), []).append(row)
    variants = Counter(rows[members[0]]["type"] for members in alike.values())
    types: dict[str, list[int]] = {}
    numbers = Counter[str]()
    for members in alike.values():
        first, row_label = rows[members[0]], f"(row {members[0]})"
        name = first["type"]
        numbers[name] += 1
        if variants[name] > 1:
            name += f" (type {numbers[name]})" if members[0] in vehicles else f" {first.get('vehicle', row_label)}"
        types[f"{name} {row_label}" if name in types else name] = members
    return types


def _settle_counts(records: Records, rows: Rows) -> None:
    """A table without counts lists single vehicles if it names them, or repeats a type. A driver drives one."""
    repeats_a_type = len({record["type"] for record in rows.values()}) < len(rows)
    each_is_one = "count" not in records.matches and ("vehicle" in records.matches or repeats_a_type)
    single = [row for row, cells in rows.items() if "count" not in cells and (each_is_one or "driver" in cells)]
    for row in single:
        rows[row]["count"] = 1
    if each_is_one:
        records.note("It has no count, so each row is taken as one vehicle.")
    elif single:
        text = records.about(single, "has a driver and no count, so it", "have a driver and no count, so each")
        records.doubt(f"{text} is taken as one vehicle.")


def _settle_classes(records: Records, rows: Rows) -> None:
    """A list of registrations without types is classed by its presets."""
    header = records.matches["vehicle"].header if "vehicle" in records.matches else ""
    are_registrations = any("registration" in word.senses for word in words_of(header))
    is_list = are_registrations or "driver" in records.matches or len(rows) > MOST_CLASSES
    goes_by_preset = bool(header) and is_list and "type" not in records.matches
    for record in rows.values():
        record["vehicle_class"] = record["type"]
        if goes_by_preset:
            record["vehicle_class"] = record.get("preset") or nearest_preset(
                record["capacity_kg"], record.get("fuel", "diesel")
            )


def _count(rows: list[Record]) -> float | None:
    counts = [record.get("count") if record.get("on_duty", True) else 0 for record in rows]
    return None if None in counts else sum(filter(None, counts))


def _renewal(record: Record) -> Record:
    return {field: record[field] for field in Renewal.model_fields if field in record}


def _batches(nameless: list[Record]) -> list[Record]:
    batches = [_renewal(vehicle) | {"count": _count([vehicle])} for vehicle in nameless]
    return batches if any(map(_renewal, nameless)) else []


def _settle_features(rows: Rows, named: Rows) -> None:
    """Nameless vehicles' features are their type's. A named one with them all joins that type, and keeps the rest."""
    spelling: dict[str, str] = {}
    for record in rows.values():
        given = (*record.get("has", ()), *record.pop("marks", ()))
        record["has"] = united(spelling.setdefault(plain(name), name) for name in given)
    of_nameless: dict[Any, list[tuple[str, ...]]] = {}
    for record in (record for row, record in rows.items() if row not in named):
        of_nameless.setdefault(_figures(record), []).append(record["has"])
    for row, record in rows.items():
        has, kinds = set(record["has"]), of_nameless.get(_figures(record), [])
        shared = next(
            (features for features in kinds if (has >= set(features) if row in named else has == set(features))), ()
        )
        record.update(features=shared, has=tuple(name for name in record["has"] if name not in shared))


def _figures(record: Record) -> frozenset[tuple[str, Any]]:
    return frozenset(item for item in record.items() if item[0] not in _OF_ONE_VEHICLE)


def _vehicles(records: Records, named: Rows) -> dict[int, Vehicle]:
    """Return the vehicles by row. A repeated id gets a number, so that no vehicle hides behind another."""
    vehicles, seen, renamed = {}, Counter[str](), []
    taken = {record.get("vehicle") or record["driver"] for record in named.values()}
    for row, record in named.items():
        name = given = record.get("vehicle") or record["driver"]
        seen[given] += 1
        if seen[given] > 1:
            while (name := f"{given} #{seen[given]}") in taken:
                seen[given] += 1
            renamed.append(
                f"{given} is now {name}" if records.table.is_canonical else f"{given} in row {row} is now {name}"
            )
        is_on_duty = record.get("on_duty", True) and record["count"] == 1
        vehicles[row] = Vehicle(
            id=name,
            driver=record.get("driver", ""),
            features=record.get("has", ()),
            on_duty=is_on_duty,
            **_renewal(record),
        )
    if renamed:
        records.doubt(f"A vehicle is repeated, and each row stays a vehicle of its own: {listed(renamed)}.")
    return vehicles


def _named_rows(records: Records, rows: Rows) -> Rows:
    """Return the rows with a driver or a vehicle's name. A name that is also the row's class may be only that."""
    labelled = {
        row: cells for row, cells in rows.items() if "vehicle" in cells and not _ROW_LABEL.fullmatch(cells["vehicle"])
    }
    times = Counter(record["vehicle"] for record in labelled.values())
    each_is_one = all(map(_is_one, labelled.values()))
    named = {row for row, record in rows.items() if "driver" in record}
    for row, record in labelled.items():
        if record["vehicle"] != record["vehicle_class"] or (each_is_one and times[record["vehicle"]] == 1):
            named.add(row)
    several = sorted(row for row in named if not _is_one(rows[row]))
    if several and (len(several) < len(named) or "driver" in records.matches):
        text = records.about(several, "counts several vehicles", "count several vehicles")
        records.doubt(f"{text}, so these have no names. Give each its own row.")
    return {row: rows[row] for row in sorted(named.difference(several))}


def _is_one(record: Record) -> bool:
    return record.get("count") in (0, 1)


def _check_size(records: Records, types: Rows, named: int) -> None:
    if (classes := len({record["vehicle_class"] for record in types.values()})) > MOST_CLASSES:
        records.refuse(
            f"It has {classes:,} vehicle types.", f"Group them into at most {MOST_CLASSES}, in a column type."
        )
    elif (size := max(named, len(types))) > MOST_VEHICLES:
        records.refuse(f"It has {size:,} different vehicles.", f"Name at most {MOST_VEHICLES:,}, and count the others.")
