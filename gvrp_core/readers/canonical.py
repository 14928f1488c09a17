"""A problem as tables with the canonical headers, for a user to type in. Nothing is lost on the way."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import timedelta
from typing import Any

from gvrp_core.fuel.presets import preset_named
from gvrp_core.model.fleet import Renewal, VehicleType
from gvrp_core.model.places import Depot, Line, Order, Place
from gvrp_core.model.problem import Problem
from gvrp_core.readers.columns import COLUMNS, Column, Role
from gvrp_core.readers.inputs import Inputs
from gvrp_core.readers.options import Reading
from gvrp_core.readers.orders.depots import CHARGER_TYPE, DEPOT_TYPE, HOME_TYPE
from gvrp_core.readers.parsing.records import Record
from gvrp_core.readers.table import Cell, Table, as_text
from gvrp_core.support.text import DAY_MIN, clock

_NEVER_BLANK = {"weight_kg", "service_min", "fixed_cost", "cost_per_km", "wage_per_h", "fuel", "returns"}
_TYPES = {"depot": DEPOT_TYPE, "home": HOME_TYPE, "charger": CHARGER_TYPE}
_FLEET_DEFAULTS = {name: field.default for name, field in VehicleType.model_fields.items()}
_FLEET_DEFAULTS |= {"vehicle": "", "driver": "", "has": "", "on_duty": True} | Renewal().model_dump()


def inputs_of(problem: Problem, name: str) -> Inputs:
    records = [line for place in problem.places for line in _lines(place, _place_record(place, problem))]
    table = _table(name, "orders", records, {field for record in records for field in record})
    own = {title.removesuffix(" (min)"): title for title in table.header}
    titles = dict.fromkeys(title for order in problem.orders for title in order.extra)
    extras = [title for title in titles if title not in table.header]
    rows = [
        (*row, *(record.get("extra", {}).get(title, "") for title in extras))
        for row, record in zip(table.rows, records, strict=True)
    ]
    orders = replace(table, header=(*table.header, *extras), rows=tuple(rows), notes=problem.notes)
    reading = Reading(columns={field: own.get(field, "") for field in COLUMNS["orders"]} if extras else {})
    reading = reading.but(merge_lines=any(order.lines for order in problem.orders))
    matrix = None if problem.has_router else problem.matrix
    return Inputs(
        orders,
        known_fleet=problem.fleet,
        reading=reading,
        matrix=matrix,
        numbered_vehicles=problem.numbered_vehicles,
        retired_routes=problem.retired_routes,
        date=problem.date,
        roads=problem.roads,
    )


def _place_record(place: Place, problem: Problem) -> Record:
    if not isinstance(place, Order):
        return _depot_record(place)
    names = {
        "allowed_vehicles": _allowed(place, problem),
        "current_vehicle": place.current_vehicle_id or place.current_vehicle,
        "window_2": ", ".join(_window_text(*span) for span in place.later_windows),
    }
    first = "window_end" if place.window_start is None else "window_start"
    if place.is_dated and (minutes := getattr(place, first)) < DAY_MIN:
        names[first] = f"{problem.date} {_time_text(minutes)}"
    return _given(place) | {"type": ""} | {field: name for field, name in names.items() if name}


def _depot_record(depot: Place) -> Record:
    assert isinstance(depot, Depot)
    return _given(depot) | {"type": _TYPES[depot.kind]}


def _time_text(minutes: float) -> str:
    return as_text(timedelta(minutes=minutes)) if minutes % 1 else clock(minutes)


def _window_text(*ends: float | None) -> str:
    start, end = ("" if minutes is None else _time_text(minutes) for minutes in ends)
    return f"{start}–{end}" if end else f"from {start}"


def _lines(place: Place, record: Record) -> list[Record]:
    if not isinstance(place, Order) or not place.lines:
        return [record]
    shared = {field: value for field, value in record.items() if field not in Line.model_fields}
    return [shared | _given(line) | {"extra": place.extra | line.cells} for line in place.lines]


def _allowed(order: Order, problem: Problem) -> tuple[str, ...]:
    """Name a class in place of its types if all are allowed, since that name outlasts a change to its vehicles."""
    names = order.allowed_names
    for name, types in problem.classes.items() if names else ():
        if len(types) > 1 and (own := {vehicle_type.type for vehicle_type in types}) <= set(names):
            names = (name, *(other for other in names if other not in own))
    return names


def fleet_table(fleet: Sequence[VehicleType], every_column: bool = False) -> Table:
    """Return a table with a row for each named vehicle, and one for each batch of a type's other vehicles."""
    records = [record for vehicle_type in fleet for record in _fleet_records(vehicle_type)]
    used = {field for record in records for field, value in record.items() if _is_in_use(field, value)}
    usual = {name for name, column in COLUMNS["fleet"].items() if not column.rule} | {"rated_speed_kmh"}
    return _table("Fleet", "fleet", records, set(_FLEET_DEFAULTS) if every_column else usual | used)


def _fleet_records(vehicle_type: VehicleType) -> Iterator[Record]:
    figures = _given(vehicle_type) | {"type": vehicle_type.vehicle_class, "on_duty": True}
    if vehicle_type.fuel == "electric" and "battery_kwh" in preset_named(vehicle_type.preset).row:
        figures.setdefault("battery_kwh", 0)  # or it would get the preset's
    if vehicle_type.has_usual_speed:
        figures["speed_kmh"] = None
    if vehicle_type.yearly_lease is not None:
        figures.pop("owned_cost", None)
    shared = figures["has"] = vehicle_type.features
    for vehicle in vehicle_type.vehicles:
        own = {"vehicle": vehicle.registration, "driver": vehicle.driver, "has": (*shared, *vehicle.features)}
        yield figures | own | {"count": 1} | vehicle.model_dump(include={"on_duty", *Renewal.model_fields})
    label = "" if vehicle_type.vehicles else vehicle_type.type.removeprefix(vehicle_type.vehicle_class).strip()
    if vehicle_type.nameless or not vehicle_type.vehicles:
        batches = vehicle_type.batched(None if vehicle_type.count is None else int(vehicle_type.nameless))
        yield from (figures | {"vehicle": label} | batch.model_dump() for batch in batches)


def depot_table(depots: Sequence[Depot]) -> Table:
    records = [_given(depot) if depot.loads else _depot_record(depot) for depot in depots]
    fields = {"name", "window_start", "window_end", *(field for record in records for field in record)}
    fields |= {"price_per_kwh"} if any(depot.is_charger for depot in depots) else set()
    return _table("Depots", "depots", records, fields)


def rules_in_use(table: Table) -> set[str]:
    """Return the titles of a fleet's columns that hold more than their defaults."""
    cells = ((title, cell) for row in table.rows for title, cell in zip(table.header, row, strict=True))
    return {title for title, cell in cells if _is_in_use(title, cell)} - {"rated_speed_kmh"}


def _is_in_use(field: str, value: Any) -> bool:
    return value not in ("", (), _FLEET_DEFAULTS.get(field))


def _given(model: Any) -> dict[str, Any]:
    return model.model_dump(exclude_defaults=True) | model.model_dump(include=_NEVER_BLANK)


def _table(name: str, role: Role, records: list[Record], fields: set[str]) -> Table:
    columns = [column for column in COLUMNS[role].values() if column.name in fields]
    times = [record.get(column.name, 0) for column in columns if column.kind == "time" for record in records]
    as_clock = all(isinstance(time, str) or time % 1 == 0 for time in times)
    header = [column.name + (" (min)" if column.kind == "time" and not as_clock else "") for column in columns]
    rows = [[_cell(column, record.get(column.name), as_clock) for column in columns] for record in records]
    return replace(Table.of(name, header, rows), is_canonical=True)


def _cell(column: Column, value: Any, as_clock: bool) -> Cell:
    if value is None:
        return ""
    if column.kind == "time" and as_clock and not isinstance(value, str):
        return clock(value)
    return "|".join(value) if column.kind in ("list", "features") else value
