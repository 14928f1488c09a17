"""Why an order is on no route, and what would let it in."""

from collections import Counter
from dataclasses import dataclass

from gvrp_core.evaluation.driven import Driven
from gvrp_core.evaluation.driver import Driver
from gvrp_core.evaluation.rules import Violation, broken_rules
from gvrp_core.evaluation.vehicle import Vehicle
from gvrp_core.text import listed

MOST_EXPLAINED_IN_DETAIL = 20
MOST_ROUTES_TRIED = 8
PLACE_IT = "Add it to a route, or plan again."


@dataclass(frozen=True)
class Unserved:
    id: str
    reason: str
    remedy: str
    impossible: bool = False  # no vehicle could serve it even alone


def explain(driver: Driver, nodes: list[int], routes: list[Driven]) -> list[Unserved]:
    used = Counter(route.vehicle.kind.type for route in routes)
    detailed = routes if len(nodes) <= MOST_EXPLAINED_IN_DETAIL else []
    return [_explain(driver, node, used, detailed) for node in nodes]


def _explain(driver: Driver, node: int, used: Counter[str], routes: list[Driven]) -> Unserved:
    order, matrix = driver.problem.order(node), driver.problem.matrix
    if matrix and order.id in matrix.off_road_m:
        reason = f"It is {matrix.off_road_m[order.id]:,.0f} m from the nearest road."
        return Unserved(order.id, reason, "Correct its position, or use a map that covers it.", impossible=True)
    obstacles = []
    for vehicle in sorted(driver.vehicles, key=lambda vehicle: _is_taken(vehicle, used)):
        if vehicle.kind.count == 0:
            continue
        if not (broken := broken_rules(driver, driver.drive(vehicle, [node]))):
            return _left_out(driver, node, vehicle, used, routes)
        obstacles.append((vehicle, broken))
    if not obstacles:
        return Unserved(order.id, "The fleet has no vehicles: every count is 0.", "Raise a count.", impossible=True)
    vehicle, broken = min(obstacles, key=lambda obstacle: _how_far_off(obstacle[1]))
    reason = f"No vehicle could ever serve it. Even alone on {vehicle.kind.type}, {broken[0].message}."
    return Unserved(order.id, reason, broken[0].remedy, impossible=True)


def _is_taken(vehicle: Vehicle, used: Counter[str]) -> bool:
    return vehicle.kind.count is not None and used[vehicle.kind.type] >= vehicle.kind.count


def _how_far_off(broken: list[Violation]) -> tuple[bool, int, float]:
    return any(rule.rule == "allowed_vehicles" for rule in broken), len(broken), broken[0].excess


def _left_out(driver: Driver, node: int, able: Vehicle, used: Counter[str], routes: list[Driven]) -> Unserved:
    order, name = driver.problem.order(node), able.kind.type
    if not _is_taken(able, used):
        return Unserved(order.id, f"It is on no route, though a {name} is free.", PLACE_IT)
    joined = [(route, _broken_with(driver, node, route)) for route in _nearest(driver, node, routes)]
    if roomy := [route.id for route, broken in joined if not broken]:
        return Unserved(order.id, f"It is on no route, though {roomy[0]} has room.", PLACE_IT)
    fleet = listed([f"{count} × {kind}" for kind, count in used.items()])
    reason = f"The fleet is full: every vehicle that could serve it is in use ({fleet})."
    if joined:
        route, broken = min(joined, key=lambda pair: pair[0].vehicle is not able)
        reason += f" If it joined {route.id}, {broken[0].message}."
    ranked = any(other.priority for other in driver.problem.orders) if routes else False
    return Unserved(order.id, reason, f"Add another vehicle like {name}{', or raise its priority' if ranked else ''}.")


def _nearest(driver: Driver, node: int, routes: list[Driven]) -> list[Driven]:
    return sorted(routes, key=lambda route: driver.network.detours(route.nodes, node).min())[:MOST_ROUTES_TRIED]


def _broken_with(driver: Driver, node: int, route: Driven) -> list[Violation]:
    """What would break if the order went where it adds the least distance."""
    stops = route.stops
    stops.insert(int(driver.network.detours(route.nodes, node).argmin()), node)
    return broken_rules(driver, driver.drive(route.vehicle, stops))
