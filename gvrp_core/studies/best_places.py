"""Where one order could go in a plan, and what each move would change."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from gvrp_core.evaluation.driven import Driven
from gvrp_core.evaluation.driver import Driver
from gvrp_core.evaluation.result import Result
from gvrp_core.evaluation.rules import broken_rules
from gvrp_core.evaluation.vehicle import Vehicle, or_no_limit
from gvrp_core.plan import fresh_route_ids

MOST_PLACES_TRIED = 150


class Place(NamedTuple):
    """`position` counts the stops before the order; a new route has a fresh id."""

    route: str
    vehicle_type: str
    position: int
    cost: float = 0.0  # the changes that the move makes
    co2e_kg: float = 0.0
    broken: str = ""


class _Host(NamedTuple):
    """A route that could take the order, as it is without it."""

    id: str
    vehicle: Vehicle
    stops: list[int]
    figures: np.ndarray  # score, cost and CO2e


def best_places(result: Result, order: str, barred: frozenset[str] = frozenset(), most: int = 5) -> list[Place]:
    """The best position on each route and on each free vehicle, best first. Those that break a rule come last."""
    driver, node = Driver(result.problem), result.problem.node_of[order]
    hosts = {route.id: _without(driver, route, node) for route in result.driven}
    own = next((route for route in result.driven if node in route.nodes), None)
    freed = _figures(driver, own) - hosts[own.id].figures if own else np.zeros(3)
    nearest = _least_detours(driver, [host for host in hosts.values() if host.id not in barred], node)
    tried = []
    for host, position in [*nearest, *_new_routes(driver, result)]:
        after = driver.drive(host.vehicle, [*host.stops[:position], node, *host.stops[position:]])
        if own is None or host.id != own.id or not np.array_equal(after.nodes, own.nodes):
            score, cost, co2e = _figures(driver, after) - host.figures - freed
            broken = next((rule.message for rule in broken_rules(driver, after)), "")
            tried.append((bool(broken), score, Place(host.id, host.vehicle.kind.type, position, cost, co2e, broken)))
    best: dict[tuple[str, str], Place] = {}
    for *_, place in sorted(tried):
        best.setdefault((place.route, place.vehicle_type), place)
    return list(best.values())[:most]


def _without(driver: Driver, route: Driven, node: int) -> _Host:
    stops = [stop for stop in route.stops if stop != node]
    if not any(stop in driver.problem.order_nodes for stop in stops):
        return _Host(route.id, route.vehicle, [], np.zeros(3))
    rest = driver.drive(route.vehicle, stops) if node in route.nodes else route
    return _Host(route.id, route.vehicle, stops, _figures(driver, rest))


def _least_detours(driver: Driver, hosts: list[_Host], node: int) -> list[tuple[_Host, int]]:
    options = []
    for host in hosts:
        detours = driver.network.detours(np.array([host.vehicle.depot, *host.stops, host.vehicle.depot]), node)
        options += [(detour, host, position) for position, detour in enumerate(detours.tolist())]
    options.sort(key=lambda option: option[0])
    return [(host, position) for _, host, position in options[:MOST_PLACES_TRIED]]


def _new_routes(driver: Driver, result: Result) -> Iterator[tuple[_Host, int]]:
    name = next(fresh_route_ids({route.id for route in result.driven}))
    for vehicle in driver.vehicles:
        if result.vehicles_used[vehicle.kind.type] < or_no_limit(vehicle.kind.count):
            yield _Host(name, vehicle, [], np.zeros(3)), 0


def _figures(driver: Driver, route: Driven) -> np.ndarray:
    return np.array([route.score, sum(route.costs(driver.problem.terms.carbon_price).values()), route.co2e_kg])
