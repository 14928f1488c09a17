"""Changes to a plan by hand. Each gives a newly judged result, with any rule that it breaks."""

from dataclasses import replace
from itertools import count
from typing import NamedTuple

import numpy as np

from gvrp_core.errors import refusal
from gvrp_core.evaluation.driven import Driven
from gvrp_core.evaluation.driver import Driver
from gvrp_core.evaluation.judge import judge
from gvrp_core.evaluation.result import Result
from gvrp_core.evaluation.rules import broken_rules
from gvrp_core.evaluation.vehicle import Vehicle, or_no_limit
from gvrp_core.plan import Plan, Route, without_empty_trips
from gvrp_core.problem import Order, Problem
from gvrp_core.studies.questions import vehicles_used

MOST_PLACES_TRIED = 150


class Place(NamedTuple):
    """Where an order could go. `position` counts the stops before it; a new route has a fresh id."""

    route: str
    vehicle_type: str
    position: int
    cost: float = 0.0  # the changes that the move makes
    co2e_kg: float = 0.0
    broken: str = ""


def move(result: Result, order: str, place: Place) -> Result:
    routes = {route.id: route for route in _without(result.plan, order).routes}
    target = routes.get(place.route, Route(place.route, place.vehicle_type, ()))
    routes[place.route] = replace(
        target, stops=(*target.stops[: place.position], order, *target.stops[place.position :])
    )
    return _rejudged(result, result.problem, Plan(tuple(routes.values())))


def best_places(result: Result, order: str, barred: frozenset[str] = frozenset(), most: int = 5) -> list[Place]:
    """The best position on each route and on each free vehicle, best first. Those that break a rule come last."""
    driver, node = Driver(result.problem), result.problem.node_of[order]
    routes = [r for r in result.driven if r.id not in barred]
    own = next((route for route in result.driven if node in route.nodes), None)
    rests = {route.id: [n for n in route.nodes[route.stop_positions].tolist() if n != node] for route in result.driven}
    freed = _figures(own, driver) - _figures(_drive(driver, own.vehicle, rests[own.id]), driver) if own else np.zeros(3)
    tried = []
    for name, vehicle, stops, position in _candidates(driver, result, node, routes, rests):
        after = driver.drive(vehicle, [*stops[:position], node, *stops[position:]])
        if own is None or name != own.id or not np.array_equal(after.nodes, own.nodes):
            score, cost, co2e = _figures(after, driver) - _figures(_drive(driver, vehicle, stops), driver) - freed
            broken = next((rule.message for rule in broken_rules(driver, after)), "")
            tried.append((bool(broken), score, Place(name, vehicle.kind.type, position, cost, co2e, broken)))
    best: dict[tuple[str, str], Place] = {}
    for *_, place in sorted(tried):
        best.setdefault((place.route, place.vehicle_type), place)
    return list(best.values())[:most]


def _candidates(
    driver: Driver, result: Result, node: int, routes: list[Driven], rests: dict[str, list[int]]
) -> list[tuple[str, Vehicle, list[int], int]]:
    """The positions with the least detour, and a route of its own on each free type."""
    km, here, options = driver.network.km, np.array([node]), []
    for route in routes:
        path = np.array([route.vehicle.depot, *rests[route.id], route.vehicle.depot])
        detours = km(path[:-1], here) + km(here, path[1:]) - km(path[:-1], path[1:])
        options += [
            (detour, (route.id, route.vehicle, rests[route.id], i)) for i, detour in enumerate(detours.tolist())
        ]
    nearest = [option for _, option in sorted(options, key=lambda option: option[0])[:MOST_PLACES_TRIED]]
    used, taken = vehicles_used(result), {route.id for route in result.driven}
    fresh = next(name for number in count(1) if (name := f"R{number}") not in taken)
    return nearest + [(fresh, v, [], 0) for v in driver.vehicles if used[v.kind.type] < or_no_limit(v.kind.count)]


def _drive(driver: Driver, vehicle: Vehicle, stops: list[int]) -> Driven | None:
    return driver.drive(vehicle, stops) if any(node in driver.problem.order_nodes for node in stops) else None


def _figures(route: Driven | None, driver: Driver) -> np.ndarray:
    if route is None:
        return np.zeros(3)
    return np.array([route.score, sum(route.costs(driver.problem.terms.carbon_price).values()), route.co2e_kg])


def change_vehicle(result: Result, route_id: str, vehicle_type: str) -> Result:
    """Its reloads move to the new vehicle's depot."""
    problem = result.problem
    home = problem.depots[problem.depot_node(problem.fleet[problem.type_index(vehicle_type)])].id
    depots = {depot.id for depot in problem.depots}
    routes = [
        Route(route.id, vehicle_type, tuple(home if stop in depots else stop for stop in route.stops))
        if route.id == route_id
        else route
        for route in result.plan.routes
    ]
    return _rejudged(result, problem, Plan(tuple(routes)))


def take_out(result: Result, route_id: str) -> Result:
    """The vehicle leaves the fleet, and its orders wait for another. An unlimited type stays unlimited."""
    name = next(route.vehicle_type for route in result.plan.routes if route.id == route_id)
    fleet = [
        kind.but(count=kind.count - 1) if kind.type == name and kind.count else kind for kind in result.problem.fleet
    ]
    rest = Plan(tuple(route for route in result.plan.routes if route.id != route_id))
    return _rejudged(result, replace(result.problem, fleet=tuple(fleet)), rest)


def cancel(result: Result, order: str) -> Result:
    orders = tuple(other for other in result.problem.orders if other.id != order)
    if not orders:
        raise refusal("That is the last order.", "Upload other orders instead.")
    return _rejudged(result, replace(result.problem, orders=orders), _without(result.plan, order))


def with_order(problem: Problem, order: Order) -> Problem:
    """On real roads, the distances must be fetched again afterwards."""
    if problem.matrix and not problem.road_server:
        raise refusal("The given matrix has no distances for a new order.", "Add it to the orders and the matrix.")
    return replace(problem, orders=(*problem.orders, order), matrix=None)


def add(result: Result, larger: Problem, barred: frozenset[str] = frozenset()) -> Result:
    """The problem's last order goes to its best place, if there is one that breaks no rule."""
    waiting, order = _rejudged(result, larger, result.plan), larger.orders[-1].id
    places = best_places(waiting, order, barred, most=1)
    return move(waiting, order, places[0]) if places and not places[0].broken else waiting


def _without(plan: Plan, order: str) -> Plan:
    return Plan(
        tuple(replace(route, stops=tuple(stop for stop in route.stops if stop != order)) for route in plan.routes)
    )


def _rejudged(before: Result, problem: Problem, plan: Plan) -> Result:
    routes = [replace(route, stops=_without_empty_trips(problem, route.stops)) for route in plan.routes]
    after, baseline = judge(problem, Plan(tuple(routes))), before.baseline
    return replace(after, notes=(*after.notes, "The plan was changed by hand."), baseline=baseline)


def _without_empty_trips(problem: Problem, stops: tuple[str, ...]) -> tuple[str, ...]:
    nodes = without_empty_trips([problem.node_of[stop] for stop in stops], len(problem.depots))
    return tuple(problem.places[node].id for node in nodes)
