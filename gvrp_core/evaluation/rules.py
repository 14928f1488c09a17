"""The rules of one route. Each check names what is broken, with the figures and what would mend it."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from gvrp_core.evaluation.driven import Driven
from gvrp_core.evaluation.driver import Driver
from gvrp_core.evaluation.timetable import SLACK
from gvrp_core.evaluation.vehicle import or_no_limit
from gvrp_core.roads.network import NO_ROAD_KM
from gvrp_core.text import clock, figure, listed

TOLERANCE = 10 * SLACK  # wider than the search's, so that what it accepts is never refused here


@dataclass(frozen=True)
class Violation:
    rule: str
    message: str
    remedy: str = ""
    route: str = ""
    excess: float = 0.0


def broken_rules(driver: Driver, route: Driven) -> list[Violation]:
    checks = (_roads, _allowed_vehicles, _capacities, _windows, _day, _range, _stops, _trips)
    return [violation for check in checks for violation in check(driver, route)]


def _roads(driver: Driver, route: Driven) -> Iterator[Violation]:
    for leg in np.flatnonzero(route.km >= NO_ROAD_KM):
        start, end = (driver.problem.places[node].label for node in route.nodes[leg : leg + 2])
        yield Violation("road", f"no road leads from {start} to {end}", "Check its position and the distances.")


def _allowed_vehicles(driver: Driver, route: Driven) -> Iterator[Violation]:
    name = route.vehicle.kind.type
    for node in route.nodes[route.nodes >= len(driver.problem.depots)]:
        order = driver.problem.order(node)
        if order.allowed_vehicles and name not in order.allowed_vehicles:
            message = f"{order.label} allows only {listed(order.allowed_vehicles)}, not {name}"
            yield Violation("allowed_vehicles", message, "Add such a vehicle to the fleet, or allow another.")


def _capacities(driver: Driver, route: Driven) -> Iterator[Violation]:
    kind = route.vehicle.kind
    for rule, unit, capacity, amounts in (
        ("capacity", "kg", kind.capacity_kg, None),
        ("volume", "m³", kind.capacity_m3, driver.volume),
        ("pallets", "pallets", kind.capacity_pallets, driver.pallets),
    ):
        if capacity is None:
            continue
        most = float((route.load_kg if amounts is None else driver.loads(route.nodes, amounts)).max())
        if most > capacity + TOLERANCE:
            message = f"the load is {figure(most)} {unit} against a capacity of {figure(capacity)} {unit}"
            yield Violation(rule, message, "Split the order, or add a larger vehicle.", excess=most - capacity)


def _windows(driver: Driver, route: Driven) -> Iterator[Violation]:
    for position in route.stop_positions:
        call, place = route.calls[position], driver.problem.places[route.nodes[position]]
        if (late := call.start - call.closes) > TOLERANCE:
            closes = place.window_end or 0.0
            verb = "ends" if closes > call.closes else "starts"
            message = (
                f"service at {place.label} {verb} at {clock(np.ceil(closes + late))} at the soonest, "
                f"but its window closes at {clock(closes)}"
            )
            remedy = f"Keep its window open until {clock(np.ceil(closes + late))}, or let a vehicle leave earlier."
            yield Violation("time_window", message, remedy, excess=late)


def _day(_: Driver, route: Driven) -> Iterator[Violation]:
    vehicle = route.vehicle
    if (late := route.return_min - vehicle.closes) > TOLERANCE:
        in_shift = vehicle.closes == vehicle.kind.shift_end
        rule, limit = ("shift", "the shift ends") if in_shift else ("depot_hours", "the depot closes")
        message = f"the route ends at {clock(np.ceil(route.return_min))}, but {limit} at {clock(vehicle.closes)}"
        yield Violation(rule, message, f"Extend the day to {clock(np.ceil(route.return_min))}.", excess=late)
    if (over := route.duration_h * 60 - vehicle.day.max_duration) > TOLERANCE:
        message = f"the day takes {figure(route.duration_h)} h against at most {vehicle.kind.max_duration_h:g} h"
        yield Violation("max_duration", message, "Allow a longer day.", excess=over)


def _range(_: Driver, route: Driven) -> Iterator[Violation]:
    limit = or_no_limit(route.vehicle.kind.range_km)
    if limit + TOLERANCE < route.distance_km < NO_ROAD_KM:
        message = f"the route is {figure(route.distance_km, 1)} km against a range of {figure(limit, 1)} km"
        yield Violation("range", message, "Add a vehicle with a longer range.", excess=route.distance_km - limit)


def _stops(driver: Driver, route: Driven) -> Iterator[Violation]:
    stops, limit = int((route.nodes >= len(driver.problem.depots)).sum()), route.vehicle.kind.max_stops
    if limit is not None and stops > limit:
        yield Violation("max_stops", f"it has {stops} stops against at most {limit}", "Allow more stops.")


def _trips(driver: Driver, route: Driven) -> Iterator[Violation]:
    reloads = [node for node in route.stops if node < len(driver.problem.depots)]
    if len(reloads) >= (limit := route.vehicle.kind.max_trips):
        yield Violation("max_trips", f"it makes {len(reloads) + 1} trips against at most {limit}", "Allow more trips.")
    for node in sorted(set(reloads) - {route.vehicle.depot}):
        message = f"it reloads at {driver.problem.places[node].label}, which is not its own depot"
        yield Violation("depot", message, "Reload at the vehicle's own depot.")
