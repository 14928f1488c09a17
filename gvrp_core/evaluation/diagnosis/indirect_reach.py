"""What a vehicle can reach by way of other stops, where a detour may beat the direct leg or spare a battery."""

from collections.abc import Callable, Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from gvrp_core.evaluation.battery.reach import may_last
from gvrp_core.evaluation.constraints import TOLERANCE, broken_rules
from gvrp_core.evaluation.diagnosis.gaps import may_serve_alone
from gvrp_core.evaluation.evaluator import RouteEvaluator
from gvrp_core.evaluation.group import Group, or_no_limit
from gvrp_core.model.problem import Problem
from gvrp_core.roads.network import Network

LEGS_AT_ONCE = 1_000_000
MOST_REACHES = 8  # beyond it, the vehicles of a depot count as one that can do what any of them can
END_OF_TIME_MIN = 1e8  # later than any day ends, and sooner than a leg without a road does
Legs = Callable[[np.ndarray, np.ndarray], np.ndarray]


def detours_may_help(problem: Problem) -> bool:
    return _has_shortcuts(problem) or _stops_may_add_range(problem)


def _stops_may_add_range(problem: Problem) -> bool:
    """Other stops can move a leg to an hour when it takes less, or add a reload, and so a charge, on the way home."""
    charges_on_way_home = any(
        vehicle_type.battery_kwh and vehicle_type.end_at and vehicle_type.max_trips > 1
        for vehicle_type in problem.fleet
    )
    return problem.has_batteries and (problem.terms.varies_by_time or charges_on_way_home)


def _has_shortcuts(problem: Problem) -> bool:
    """Straight lines keep the triangle inequality. Given or rounded lengths need not."""
    return problem.matrix is not None or problem.terms.round != "none"


def may_carry(evaluator: RouteEvaluator, group: Group) -> np.ndarray:
    """Tell by node whether it is an order that allows these vehicles, and fits on an empty one."""
    fits = np.maximum(evaluator.delivery, evaluator.pickup) <= np.add(group.vehicle_type.capacities, TOLERANCE)
    return evaluator.allowed[:, evaluator.index_of[group]] & evaluator.problem.is_order & fits.all(axis=1)


class Limits(NamedTuple):
    depot: int
    end: int
    returns: bool
    opens: float
    closes: float
    max_duration: float
    max_driving: float
    range_km: float
    top_speed: float
    network: Network

    @classmethod
    def of(cls, *groups: Group) -> "Limits":
        """Return the widest limits of these groups, which must start and end alike, on one network."""
        return cls(
            groups[0].depot,
            groups[0].end,
            groups[0].vehicle_type.returns,
            min(group.opens for group in groups),
            max(group.closes for group in groups),
            max(group.day.max_duration for group in groups),
            max(group.day.max_driving for group in groups),
            max(or_no_limit(group.vehicle_type.range_km) for group in groups),
            max(group.top_speed for group in groups),
            groups[0].network,
        )


class Ways(NamedTuple):
    """These are the shortest paths between the depot and every node."""

    length: np.ndarray
    towards_depot: np.ndarray  # the next node, or −1 where the leg is direct

    def stops(self, node: int) -> list[int]:
        """List the stops between the node and the depot, from the node on."""
        stops = []
        while (node := int(self.towards_depot[node])) >= 0:
            stops.append(node)
        return stops


class Reach:
    """This finds a vehicle's shortest and quickest paths through the orders in `via`, ignoring loads and breaks."""

    def __init__(self, evaluator: RouteEvaluator, limits: Limits, via: np.ndarray) -> None:
        self.evaluator, self.limits, self.via = evaluator, limits, via
        self.nodes = np.arange(len(via))

    @cached_property
    def is_within(self) -> np.ndarray:
        """Tell by node whether the order may be in reach. Where it is not, no route of the vehicle can serve it."""
        evaluator, limits, nothing = self.evaluator, self.limits, np.zeros(len(self.via))
        earliest = np.maximum(self.quickest(is_outward=True).length, evaluator.opens)
        latest = np.minimum(-self.quickest(is_outward=False).length - evaluator.service, evaluator.closes)
        is_within = self.via & (earliest <= latest + TOLERANCE)
        if limits.range_km < np.inf:
            km = self.shortest(is_outward=True).length + self.shortest(is_outward=False).length
            is_within &= km <= limits.range_km + TOLERANCE
        for most, service in ((limits.max_duration, evaluator.service), (limits.max_driving, nothing)):
            if most < np.inf:
                there, back = (
                    self._ways(self._minutes, is_outward, 0.0, nothing, nothing + np.inf, service).length
                    for is_outward in (True, False)
                )
                is_within &= there + service + back <= most + TOLERANCE
        return is_within

    def shortest(self, is_outward: bool) -> Ways:
        nothing = np.zeros(len(self.via))
        return self._ways(self.limits.network.km, is_outward, 0.0, nothing, nothing + np.inf, nothing)

    def quickest(self, is_outward: bool) -> Ways:
        """Return the earliest arrivals outward. Homeward the clock runs backwards: minus the latest departures."""
        evaluator, limits, service = self.evaluator, self.limits, self.evaluator.service
        if is_outward:
            return self._ways(self._minutes, True, limits.opens, evaluator.opens, evaluator.closes, service)
        end = min(limits.closes, END_OF_TIME_MIN)
        return self._ways(self._minutes, False, -end, -evaluator.closes - service, -evaluator.opens - service, service)

    def _minutes(self, start: np.ndarray, end: np.ndarray) -> np.ndarray:
        return self.limits.network.least_minutes(start, end, self.limits.top_speed)

    def _ways(
        self, legs: Legs, is_outward: bool, begin: float, opens: np.ndarray, closes: np.ndarray, service: np.ndarray
    ) -> Ways:
        """Run Bellman-Ford: each pass goes on from the stops whose own path the last pass shortened."""

        def from_each(stops: np.ndarray) -> np.ndarray:
            return legs(stops[:, None], self.nodes) if is_outward else legs(self.nodes, stops[:, None])

        has_leg, base = is_outward or self.limits.returns, self.limits.depot if is_outward else self.limits.end
        length = begin + from_each(np.array([base]))[0] * has_leg
        towards_depot, is_new = np.full(len(length), -1), self.via.copy()
        while (passed := np.flatnonzero(is_new & (length <= np.minimum(closes, END_OF_TIME_MIN) + TOLERANCE))).size:
            is_new[:] = False
            for stops in self._batches(passed):
                onward = (np.maximum(length[stops], opens[stops]) + service[stops])[:, None] + from_each(stops)
                is_shorter = self.via & (onward.min(axis=0) < length - 1e-9)
                length[is_shorter] = onward.min(axis=0)[is_shorter]
                towards_depot[is_shorter] = stops[onward.argmin(axis=0)[is_shorter]]
                is_new |= is_shorter
        return Ways(length, towards_depot)

    def _batches(self, stops: np.ndarray) -> Iterator[np.ndarray]:
        step = max(1, LEGS_AT_ONCE // len(self.nodes))
        return (stops[first : first + step] for first in range(0, len(stops), step))


class Detours:
    """Detours are worked out only when asked for, and once for all vehicles that are alike."""

    def __init__(self, evaluator: RouteEvaluator) -> None:
        self.evaluator, matrix = evaluator, evaluator.problem.matrix
        self._off_road = {evaluator.problem.node_of.get(name) for name in matrix.off_road_m} if matrix else set()

    def may_serve(self, node: int) -> bool:
        """Tell whether an order with no feasible solo route may be served by way of other stops. False is certain."""
        if node in self._off_road:
            return False
        if _has_shortcuts(self.evaluator.problem):
            return any(reach.via[node] and reach.is_within[node] for reach in self._reaches)
        return any(may[node] and self._lacks_only_charge(group, node) for group, may in self._may_last.items())

    def _lacks_only_charge(self, group: Group, node: int) -> bool:
        broken = broken_rules(self.evaluator, self.evaluator.evaluate(group, [node]))
        return [violation.rule for violation in broken] == ["battery"]

    @cached_property
    def _may_last(self) -> dict[Group, np.ndarray]:
        evaluator = self.evaluator
        if not _stops_may_add_range(evaluator.problem):
            return {}
        electric = [group for group in evaluator.groups if group.count and group.battery]
        has_time = may_serve_alone(evaluator, electric, list(range(len(evaluator.problem.places))))
        return {
            group: has_time[:, index] & may_carry(evaluator, group) & may_last(evaluator, group)
            for index, group in enumerate(electric)
        }

    @cached_property
    def _reaches(self) -> list[Reach]:
        carries = {group: may_carry(self.evaluator, group) for group in self.evaluator.groups if group.count}
        keys: dict[Group, object] = {group: (Limits.of(group), via.tobytes()) for group, via in carries.items()}
        if len(set(keys.values())) > MOST_REACHES:
            keys = {group: (group.depot, group.end, group.vehicle_type.returns, group.network) for group in carries}
        alike: dict[object, list[Group]] = {}
        for group, key in keys.items():
            alike.setdefault(key, []).append(group)
        return [
            Reach(self.evaluator, Limits.of(*groups), np.logical_or.reduce([carries[group] for group in groups]))
            for groups in alike.values()
        ]
