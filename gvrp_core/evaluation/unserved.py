"""Why an order is on no route, and what would let it in."""

from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from gvrp_core.evaluation.detours import Detours, may_carry
from gvrp_core.evaluation.evaluator import RouteEvaluator
from gvrp_core.evaluation.gaps import may_serve_alone
from gvrp_core.evaluation.group import Group, or_no_limit
from gvrp_core.evaluation.reach import ways_by_chargers
from gvrp_core.evaluation.room import Room
from gvrp_core.evaluation.route import EvaluatedRoute
from gvrp_core.evaluation.rules import Violation, broken_rules
from gvrp_core.model.places import Order
from gvrp_core.support.text import listed

MOST_EXPLAINED_IN_DETAIL = 20
MOST_COMPARED = 12  # groups, for the one that comes nearest to serving an order
PLACE_IT = "Add it to a route, or plan again."
NOT_TRIED = "Not every route was tried for room."
Obstacle = tuple[Group, list[Violation]]  # what an order breaks alone on such a vehicle


@dataclass(frozen=True)
class Unserved:
    id: str
    reason: str
    remedy: str
    impossible: bool = False  # no vehicle could serve it, alone or by way of other stops


class LeftOut:
    """The orders that are on no route. Finding the reasons takes time, so that waits until they are asked for."""

    def __init__(self, evaluator: RouteEvaluator, routes: list[EvaluatedRoute]) -> None:
        served = {node for route in routes for node in route.stops}
        self.nodes = [node for node in evaluator.problem.order_nodes if node not in served]
        self._evaluator, self._routes = evaluator, routes

    @cached_property
    def explained(self) -> tuple[Unserved, ...]:
        return tuple(map(Reasons(self._evaluator, self.nodes, self._routes).of, self.nodes)) if self.nodes else ()


class Reasons:
    def __init__(self, evaluator: RouteEvaluator, nodes: list[int], routes: list[EvaluatedRoute]) -> None:
        self.evaluator, self.problem, self.routes = evaluator, evaluator.problem, routes
        self.used = Counter(route.group for route in routes)
        self.groups = sorted((group for group in evaluator.groups if group.count), key=self._is_taken)
        self.carries = {group: may_carry(evaluator, group) for group in self.groups}
        self.detours = Detours(evaluator)
        self.alone: dict[int, Obstacle | None] = {**self._able_alone(nodes)}
        self.alone |= {node: self._nearest_miss(node) for node in nodes if node not in self.alone}
        self.room = Room(evaluator, [node for node in nodes if self._needs_room(node)], routes)
        self.is_detailed = len(nodes) <= MOST_EXPLAINED_IN_DETAIL

    def of(self, node: int) -> Unserved:
        order, matrix = self.problem.order(node), self.problem.matrix
        if matrix and order.id in matrix.off_road_m:
            reason = f"It is {matrix.off_road_m[order.id]:,.0f} m from the nearest road."
            return Unserved(order.id, reason, "Correct its position, or use a map that covers it.", impossible=True)
        if (own := self._own_vehicles(order)) and not any(self.problem.vehicles[name].on_duty for name in own):
            reason = f"Only {listed(own)} may serve it, and {'it is' if len(own) == 1 else 'they are'} off duty."
            return Unserved(order.id, reason, "Bring the vehicle back, or allow another.", impossible=True)
        if not (alone := self.alone[node]):
            return Unserved(order.id, "The fleet has no vehicles: every count is 0.", "Raise a count.", impossible=True)
        if node in self.room.found:
            return Unserved(order.id, f"It is on no route, though {self.room.found[node].id} has room.", PLACE_IT)
        group, broken = alone
        if broken:
            return self._not_alone(node, group, broken[0])
        if not self._is_taken(group):
            return Unserved(order.id, f"It is on no route, though {self._free_vehicle(group)} is free.", PLACE_IT)
        return self._no_vehicle_free(node, group)

    def _is_taken(self, group: Group) -> bool:
        return self.used[group] >= group.count

    def _free_vehicle(self, group: Group) -> str:
        busy = {route.vehicle.id for route in self.routes if route.vehicle}
        return group.vehicle_type.first_free(busy) or f"a {group.vehicle_type.vehicle_class}"

    def _own_vehicles(self, order: Order) -> tuple[str, ...]:
        """Where it allows single vehicles, and no others."""
        return order.allowed_names if all(name in self.problem.vehicles for name in order.allowed_names) else ()

    def _broken_alone(self, group: Group, node: int) -> list[Violation]:
        """Where the battery alone is in the way, on the best route by way of chargers."""
        broken = broken_rules(self.evaluator, self.evaluator.evaluate(group, [node]))
        if not self.problem.chargers or [rule.rule for rule in broken] != ["battery"]:
            return broken
        tried = []
        for stops in ways_by_chargers(self.evaluator, group, node):
            if not (broken := broken_rules(self.evaluator, self.evaluator.evaluate(group, stops))):
                return []
            via = listed(list(dict.fromkeys(self.problem.places[stop].label for stop in stops if stop != node)))
            tried.append([replace(its, message=f"and charging at {via}, " * bool(via) + its.message) for its in broken])
        return min(tried, key=lambda rules: (any(its.rule == "battery" for its in rules), *_how_far_off(rules)))

    def _able_alone(self, nodes: list[int]) -> dict[int, Obstacle]:
        """For each order that has one, a vehicle that could serve it alone: a free one if possible."""
        able: dict[int, Obstacle] = {}
        for node, is_hopeful in zip(nodes, may_serve_alone(self.evaluator, self.groups, nodes), strict=True):
            hopeful = (self.groups[index] for index in np.flatnonzero(is_hopeful))
            if group := next(
                (its for its in hopeful if self.carries[its][node] and not self._broken_alone(its, node)), None
            ):
                able[node] = group, []
        return able

    def _nearest_miss(self, node: int) -> Obstacle | None:
        groups = self.groups if len(self.groups) <= MOST_COMPARED else self._most_able(node)
        groups = sorted(groups, key=lambda group: not self.carries[group][node])
        obstacles = [(group, self._broken_alone(group, node)) for group in groups]
        return min(obstacles, key=lambda obstacle: _how_far_off(obstacle[1]), default=None)

    def _most_able(self, node: int) -> list[Group]:
        """Of a large fleet: the largest vehicle, the earliest, the latest and the one that goes farthest."""
        allowed, index_of = self.evaluator.allowed[node], self.evaluator.index_of
        groups = [group for group in self.groups if self.carries[group][node]]
        groups = groups or [group for group in self.groups if allowed[index_of[group]]] or self.groups
        strengths = [
            (
                its.vehicle_type.capacity_kg,
                -its.opens,
                its.closes,
                or_no_limit(its.vehicle_type.range_km),
                its.day.usable,
            )
            for its in groups
        ]
        return [groups[index] for index in np.unique(np.argmax(strengths, axis=0))]

    def _needs_room(self, node: int) -> bool:
        if not (alone := self.alone[node]):
            return False
        group, broken = alone
        return self.detours.may_serve(node) if broken else self._is_taken(group)

    def _not_alone(self, node: int, group: Group, broken: Violation) -> Unserved:
        order, why = self.problem.order(node), f"on {group.name}, {broken.message}."
        if not self.detours.may_serve(node):
            reason = f"No vehicle could ever serve it. Even alone {why}"
            return Unserved(order.id, reason, broken.remedy, impossible=True)
        tried = NOT_TRIED if node in self.room.untried else "No route of this plan can take it."
        return Unserved(order.id, f"It could be served only by way of other stops: alone {why} {tried}", broken.remedy)

    def _no_vehicle_free(self, node: int, able: Group) -> Unserved:
        order, is_untried = self.problem.order(node), node in self.room.untried
        classes = Counter(route.group.vehicle_type.vehicle_class for route in self.routes)
        in_use = f"vehicle that could serve it is in use ({listed([f'{n} × {name}' for name, n in classes.items()])})."
        reason = f"Every {in_use}" if is_untried else f"The fleet is full: every {in_use}"
        remedy = f"Add another vehicle like {able.name}"
        if own := self._own_vehicles(order):
            reason = (
                f"Only {listed(own)} may serve it, and {'that vehicle is' if len(own) == 1 else 'they are'} in use."
            )
            remedy = "Allow another vehicle"
        remedy += ", or raise its priority." if self.problem.priority_levels.any() else "."
        if is_untried:
            return Unserved(order.id, f"{reason} {NOT_TRIED}", remedy)
        return Unserved(order.id, reason + (self._example(node, able) if self.is_detailed else ""), remedy)

    def _example(self, node: int, able: Group) -> str:
        """What would break if the order went where it adds the least distance."""
        routes = [route for route in self.routes if route.group is able]
        route = min(routes, key=lambda route: self.evaluator.network.detours(route.nodes, node).min())
        stops = route.stops
        stops.insert(int(self.evaluator.network.detours(route.nodes[len(able.approach) :], node).argmin()), node)
        broken = broken_rules(self.evaluator, self.evaluator.evaluate(able, stops))
        return f" If it joined {route.id}, {broken[0].message}." if broken else ""


def _how_far_off(broken: list[Violation]) -> tuple[bool, int, float]:
    return any(rule.rule in ("allowed_vehicles", "needs") for rule in broken), len(broken), broken[0].excess
