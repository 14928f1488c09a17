"""The constraints on one route. Each check names what is violated, with the figures and a remedy."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from gvrp_core.evaluation.evaluator import RouteEvaluator
from gvrp_core.evaluation.group import Group, or_no_limit
from gvrp_core.evaluation.route import EvaluatedRoute
from gvrp_core.evaluation.schedule.breaks import MOST_WORK_MIN
from gvrp_core.evaluation.schedule.hours_check import exceeded_limits
from gvrp_core.evaluation.schedule.timetable import SLACK
from gvrp_core.model.groups import is_named_by, lacking
from gvrp_core.model.quantities import QUANTITIES
from gvrp_core.model.terms import MILD_C
from gvrp_core.roads.network import NO_ROAD_KM
from gvrp_core.support.notes import Message, length
from gvrp_core.support.text import at_least, clock, degrees, figure, listed

TOLERANCE = 10 * SLACK  # wider than the search's, so that what it accepts is never refused here
CAP = "max_co2e"  # the rule


@dataclass(frozen=True)
class Violation:
    rule: str
    message: str
    remedy: str = ""
    route: str = ""
    excess: float = 0.0
    concerns: tuple[str, ...] = ()  # the routes that break a rule of the whole plan

    @property
    def is_of_time(self) -> bool:
        return self.rule in ("time_window", "shift", "depot_hours", "max_duration", "max_driving", "drivers_hours")


def broken_rules(evaluator: RouteEvaluator, route: EvaluatedRoute) -> list[Violation]:
    checks = (_roads, _allowed_vehicles, _capacities, _windows, _day, _hours, _range, _battery, _stops, _trips)
    return [violation for check in checks for violation in check(evaluator, route)]


def evaluated_price(evaluator: RouteEvaluator, group: Group, stops: Sequence[int]) -> float:
    """Return the route's price, or infinity if it is infeasible."""
    route = evaluator.evaluate(group, stops)
    return np.inf if broken_rules(evaluator, route) else route.price


def _roads(evaluator: RouteEvaluator, route: EvaluatedRoute) -> Iterator[Violation]:
    for leg in np.flatnonzero(route.km >= NO_ROAD_KM):
        start, end = (evaluator.problem.places[node].label for node in route.nodes[leg : leg + 2])
        yield Violation("road", f"no road leads from {start} to {end}", "Check its position and the distances.")


def _allowed_vehicles(evaluator: RouteEvaluator, route: EvaluatedRoute) -> Iterator[Violation]:
    name = route.vehicle.id if route.vehicle else route.group.name
    for order in filter(None, map(evaluator.problem.order_at.get, route.stops)):
        if not is_named_by(order, route.group.vehicle_type):
            message = f"{order.label} allows only {listed(order.allowed_names)}, not {name}"
            yield Violation("allowed_vehicles", message, "Add such a vehicle to the fleet, or allow another.")
        if absent := lacking(order, route.group.vehicle_type):
            message = f"{order.label} needs {listed(absent)}, which {name} lacks"
            yield Violation("needs", message, "Put a vehicle that has it on duty, or give one that feature.")
    yield from (Violation(*obstacle) for obstacle in evaluator.access.obstacles(route.group, route.stops, name))


def _capacities(evaluator: RouteEvaluator, route: EvaluatedRoute) -> Iterator[Violation]:
    """What an open route collects at its last stop is on no leg, and must still fit."""
    group, vehicle_type = route.group, route.group.vehicle_type
    loads = route.loads if vehicle_type.returns else evaluator.loads(group, np.append(route.nodes, group.depot))
    peaks, capacities = loads.max(axis=0).tolist(), vehicle_type.capacities
    for (rule, unit, *_), most, capacity in zip(QUANTITIES, peaks, capacities, strict=True):
        if most > capacity + TOLERANCE:
            message = f"the load is {figure(most)} {unit} against a capacity of {figure(capacity)} {unit}"
            yield Violation(rule, message, "Split the order, or add a larger vehicle.", excess=most - capacity)


def _windows(evaluator: RouteEvaluator, route: EvaluatedRoute) -> Iterator[Violation]:
    for position in range(1, route.stop_positions.stop):
        call, place = route.calls[position], evaluator.problem.places[route.nodes[position]]
        if (late := call.start - call.closes) > TOLERANCE:
            closes = route.group.locations.windows[route.nodes[position]][-1][1]
            verb = "ends" if closes > call.closes else "starts"
            task = "charging" if evaluator.problem.is_charger[route.nodes[position]] else "service"
            message = (
                f"{task} at {place.label} {verb} at {clock(np.ceil(closes + late))} at the soonest, "
                f"but its {'last ' if len(place.windows) > 1 else ''}window closes at {clock(closes)}"
            )
            remedy = f"Keep its window open until {clock(np.ceil(closes + late))}, or let a vehicle leave earlier."
            yield Violation("time_window", message, remedy, excess=late)


def _day(_: RouteEvaluator, route: EvaluatedRoute) -> Iterator[Violation]:
    group = route.group
    if (late := route.return_min - group.closes) > TOLERANCE:
        in_shift = group.closes == group.hours.shift_end
        rule, limit = ("shift", "the shift ends") if in_shift else ("depot_hours", "the depot closes")
        message = f"the route ends at {clock(np.ceil(route.return_min))}, but {limit} at {clock(group.closes)}"
        yield Violation(rule, message, f"Extend the day to {clock(np.ceil(route.return_min))}.", excess=late)
    if (over := (route.day_h - or_no_limit(group.vehicle_type.max_duration_h)) * 60) > TOLERANCE:
        message = f"the day takes {figure(route.day_h)} h against at most {group.vehicle_type.max_duration_h:g} h"
        yield Violation("max_duration", message, "Allow a longer day.", excess=over)


def _hours(evaluator: RouteEvaluator, route: EvaluatedRoute) -> Iterator[Violation]:
    driving, most_h = 60 * route.day_driving_h, or_no_limit(route.group.vehicle_type.max_driving_h)
    if (over := driving - 60 * most_h) > TOLERANCE:
        message = f"it drives {figure(driving / 60)} h against at most {most_h:g} h"
        yield Violation("max_driving", message, "Allow more driving.", excess=over)
    for breach in exceeded_limits(route, route.law, TOLERANCE):
        yield Violation("drivers_hours", f"it {breach.text}", breach.remedy, excess=breach.excess)
    for position in range(1, route.stop_positions.stop) if route.law.has_work_breaks else ():
        call, place = route.calls[position], evaluator.problem.places[route.nodes[position]]
        if (over := max(call.setup, call.service - call.free) - MOST_WORK_MIN) > TOLERANCE:
            message = f"the work at {place.label} leaves no room for a break within {MOST_WORK_MIN / 60:g} h"
            yield Violation("drivers_hours", message, "Split it into two orders.", excess=over)


def _range(_: RouteEvaluator, route: EvaluatedRoute) -> Iterator[Violation]:
    km, limit = route.group.state.km + route.distance_km, or_no_limit(route.group.vehicle_type.range_km)
    if limit + TOLERANCE < km < NO_ROAD_KM:
        message = Message("the route is ", length(km), " against a range of ", length(limit))
        yield Violation("range", message, "Add a vehicle with a longer range.", excess=km - limit)


def _battery(evaluator: RouteEvaluator, route: EvaluatedRoute) -> Iterator[Violation]:
    battery, lowest = route.group.battery, route.lowest_kwh
    if battery and lowest is not None and route.distance_km < NO_ROAD_KM and lowest < battery.reserve_kwh - TOLERANCE:
        position = min(range(1, len(route.calls)), key=lambda index: route.calls[index].lowest)
        place = evaluator.problem.places[route.nodes[min(position, len(route.nodes) - 1)]]
        short, celsius = battery.reserve_kwh - lowest, evaluator.problem.temperature
        cold = f" at {degrees(celsius)}" if celsius < MILD_C else ""
        message = (
            f"the battery is {at_least(short)} kWh short on reaching {place.label}, "
            f"if its reserve of {figure(battery.reserve_kwh, 1)} kWh is to be kept{cold}"
        )
        yield Violation("battery", message, "Add a charger on the way, or a vehicle that goes farther.", excess=short)


def _stops(evaluator: RouteEvaluator, route: EvaluatedRoute) -> Iterator[Violation]:
    stops = route.group.state.stops + int(evaluator.problem.is_order[route.stops].sum())
    limit = route.group.vehicle_type.max_stops
    if limit is not None and stops > limit:
        yield Violation("max_stops", f"it has {stops} stops against at most {limit}", "Allow more stops.")


def _trips(evaluator: RouteEvaluator, route: EvaluatedRoute) -> Iterator[Violation]:
    reloads = [node for node in route.stops if evaluator.is_reload[node]]
    if (trips := route.group.state.reloads + len(reloads) + 1) > (limit := route.group.vehicle_type.max_trips):
        yield Violation("max_trips", f"it makes {trips} trips against at most {limit}", "Allow more trips.")
    for node in sorted(set(reloads) - {route.group.depot}):
        message = f"it reloads at {evaluator.problem.places[node].label}, which is not its own depot"
        yield Violation("depot", message, "Reload at the vehicle's own depot.")
