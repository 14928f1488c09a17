"""The assignment of routes to their best free vehicles."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from gvrp_core.evaluation.constraints import TOLERANCE, broken_rules
from gvrp_core.evaluation.evaluator import RouteEvaluator
from gvrp_core.evaluation.group import Group
from gvrp_core.model.plan import Plan, Route, without_empty_trips
from gvrp_core.model.problem import Problem
from gvrp_core.support.errors import Fault, InputError

MOST_EVALUATED = 1000  # pairs of a route and a group, where there are quick prices
QuickPrices = Callable[[list[list[int]]], Sequence[np.ndarray]]  # for each route, by group: infinite where infeasible


class _Tried(NamedTuple):
    """Both arrays are route × group."""

    broken: np.ndarray  # how many rules: infinite where the group is not eligible
    scores: np.ndarray


def stops_of(problem: Problem, route: Route) -> list[int]:
    if unknown := [stop for stop in route.stops if stop not in problem.node_of]:
        remedy = "Correct the id, or add the order."
        raise InputError(*(Fault(f"Route {route.id} visits {stop}, which is no order.", remedy) for stop in unknown))
    return [problem.node_of[stop] for stop in route.stops]


def with_vehicles(
    evaluator: RouteEvaluator, plan: Plan, either_way: bool = False, quick: QuickPrices | None = None
) -> Plan:
    """Give each route without a vehicle the best free one of its type, or of any: a feasible one if possible.

    Afterwards, a route's group is the first of `groups_for`.
    """
    routes = [_known(evaluator, route) for route in plan.routes if route.visits]
    free, waiting = np.array([group.count for group in evaluator.groups]), []
    nameless = [group.vehicle_type.nameless for group in evaluator.groups]
    for index, route in enumerate(routes):
        group = evaluator.groups_for(route)[0]
        if route.vehicle:
            free[group] -= 1 if evaluator.problem.vehicles[route.vehicle].on_duty else 0
        elif nameless[group] > 0 and _is_content_with(evaluator, route, group):
            free[group] -= 1
            nameless[group] -= 1
        else:
            waiting.append(index)
    busy = {route.vehicle for route in routes}
    choices = _choose(evaluator, [routes[index] for index in waiting], free, either_way, quick) if waiting else []
    for index, (route, group) in zip(waiting, choices, strict=True):
        routes[index] = on_free_vehicle(route, evaluator.groups[group], busy)
        busy.add(routes[index].vehicle)
    return Plan(tuple(routes))


def on_free_vehicle(route: Route, group: Group, busy: set[str | None]) -> Route:
    """Put the route on the group's first free vehicle that has a name, or else on a nameless one."""
    return replace(route, vehicle_type=group.vehicle_type.type, vehicle=group.vehicle_type.first_free(busy))


def on_own_types(problem: Problem, plan: Plan) -> Plan:
    """After a change to the fleet, each route follows its vehicle, or else keeps to its class."""
    routes = []
    for route in plan.routes:
        if route.vehicle in problem.type_of:
            route = replace(route, vehicle_type=problem.type_of[route.vehicle].type)
        elif route.vehicle_type and route.vehicle_type not in problem.types:
            route = replace(route, vehicle_type=problem.class_of(route.vehicle_type) or route.vehicle_type)
        routes.append(route)
    return Plan(tuple(routes))


def usable_route(evaluator: RouteEvaluator, route: Route) -> Route:
    """Return the route without the stops and the vehicle type that the problem no longer has."""
    known = [visit for visit in route.visits if visit.id in evaluator.problem.node_of]
    route = replace(route, visits=tuple(without_empty_trips(known, attrgetter("type"))))
    return route if evaluator.groups_for(route) else replace(route, vehicle_type=None, vehicle=None)


def passed_over(problem: Problem, plan: Plan) -> Iterator[str]:
    """Yield a sentence for each vehicle or type that a plan names and its route does not get."""
    for route in plan.routes:
        if route.vehicle and route.vehicle not in problem.vehicles:
            yield f"The fleet has no vehicle {route.vehicle}, so {route.id} is on another."
        elif route.vehicle and route.vehicle_type:
            own = problem.type_of[route.vehicle].vehicle_class
            if (problem.class_of(route.vehicle_type) or own) != own:
                yield f"{route.id} is on {route.vehicle}, which is no {route.vehicle_type}. Its type is not used."


def _known(evaluator: RouteEvaluator, route: Route) -> Route:
    """Drop a vehicle that the fleet lacks, and refuse a type that it lacks."""
    problem = evaluator.problem
    if route.vehicle and route.vehicle not in problem.vehicles:
        route = on_own_types(problem, Plan((replace(route, vehicle=None),))).routes[0]
    elif route.vehicle:
        return replace(route, vehicle_type=problem.type_of[route.vehicle].type)
    if not evaluator.groups_for(route):
        problem.types_called(route.vehicle_type or "")  # refuses
    return route


def _is_content_with(evaluator: RouteEvaluator, route: Route, group: int) -> bool:
    """Tell whether a nameless vehicle of the group will do: it is of the route's type, and every stop allows it."""
    is_own = evaluator.groups[group].vehicle_type.type == route.vehicle_type
    return is_own and bool(evaluator.allowed[stops_of(evaluator.problem, route), group].all())


def _choose(
    evaluator: RouteEvaluator, routes: list[Route], free: np.ndarray, either_way: bool, quick: QuickPrices | None
) -> list[tuple[Route, int]]:
    """Return each route, perhaps reversed, and its group. One that finds no vehicle free gets its cheapest anyway."""
    eligible = [evaluator.groups_for(route) for route in routes]
    if not either_way and all(len(groups) == 1 for groups in eligible):
        return [(route, groups[0]) for route, groups in zip(routes, eligible, strict=True)]
    ways = [routes, [replace(route, visits=route.visits[::-1]) for route in routes]] if either_way else [routes]
    is_large = len(ways) * sum(map(len, eligible)) > MOST_EVALUATED
    tried = [_try_each(evaluator, way, eligible, quick if is_large else None) for way in ways]
    broken, scores = np.array([tried.broken for tried in tried]), np.array([tried.scores for tried in tried])
    price_of_a_rule = (1 + np.abs(scores).max()) * len(routes)  # more than all the scores together
    prices = scores + broken * price_of_a_rule
    least = prices.min(axis=0)
    groups = assign_groups(least, free)
    groups = np.where(groups >= 0, groups, least.argmin(axis=1))
    return [(ways[prices[:, row, group].argmin()][row], group) for row, group in enumerate(groups.tolist())]


def _try_each(
    evaluator: RouteEvaluator, routes: list[Route], eligible: list[list[int]], quick: QuickPrices | None
) -> _Tried:
    stops, shape = [stops_of(evaluator.problem, route) for route in routes], (len(routes), len(evaluator.groups))
    is_eligible = np.zeros(shape, dtype=bool)
    for row, groups in enumerate(eligible):
        is_eligible[row, groups] = True
    broken, scores = _try_quickly(evaluator, stops, quick) if quick else (np.zeros(shape), np.zeros(shape))
    for row, group in () if quick else np.argwhere(is_eligible).tolist():
        route = evaluator.evaluate(evaluator.groups[group], stops[row])
        broken[row, group], scores[row, group] = len(broken_rules(evaluator, route)), route.price
    return _Tried(np.where(is_eligible, broken, np.inf), scores)


def _try_quickly(evaluator: RouteEvaluator, routes: list[list[int]], quick: QuickPrices) -> _Tried:
    """Quick prices do not count the broken rules, so an overload or a barred order is what makes one way worse."""
    prices = np.array(quick(routes))
    capacities = np.array([group.vehicle_type.capacities for group in evaluator.groups]) + TOLERANCE
    depots, broken = np.array([group.depot for group in evaluator.groups]), np.isinf(prices).astype(float)
    for row, stops in enumerate(routes):
        peak = evaluator.loads(evaluator.groups[0], evaluator.path(evaluator.groups[0], stops)).max(axis=0)
        broken[row] += (peak > capacities).sum(axis=1) + (~evaluator.allowed[stops]).sum(axis=0)
        broken[row] += sum(depots != node for node in stops if evaluator.is_reload[node])
    return _Tried(broken, np.where(np.isinf(prices), 0.0, prices))


def assign_groups(prices: np.ndarray, free: Sequence[float] | np.ndarray) -> np.ndarray:
    """Give each row of `prices` (route × group, infinite where infeasible) a group, or −1, at least total cost."""
    routes = len(prices)
    cheapest = prices.argmin(axis=1) if routes else np.zeros(0, dtype=int)
    if np.all(np.bincount(cheapest, minlength=len(free)) <= free):
        return np.where(np.isfinite(prices.min(axis=1, initial=np.inf)), cheapest, -1)
    from scipy.optimize import linear_sum_assignment

    slots = np.repeat(np.arange(len(free)), np.clip(free, 0, routes).astype(int))
    ceiling = (1 + np.abs(prices[np.isfinite(prices)]).max(initial=0)) * (routes + 1)
    rows, columns = linear_sum_assignment(np.minimum(prices[:, slots], ceiling))
    groups = np.full(routes, -1)
    groups[rows] = np.where(np.isfinite(prices[rows, slots[columns]]), slots[columns], -1)
    return groups
