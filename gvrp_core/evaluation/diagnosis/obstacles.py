"""Which vehicles could serve an order if it were their only one, and what stops the others."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from gvrp_core.evaluation.battery.reach import ways_by_chargers
from gvrp_core.evaluation.constraints import Violation
from gvrp_core.evaluation.diagnosis.effort import Allowance
from gvrp_core.evaluation.diagnosis.gaps import may_serve_alone
from gvrp_core.evaluation.diagnosis.indirect_reach import may_carry
from gvrp_core.evaluation.evaluator import RouteEvaluator
from gvrp_core.evaluation.group import Group, or_no_limit
from gvrp_core.evaluation.schedule.breaks import MOST_WORK_MIN
from gvrp_core.model.quantities import QUANTITIES

MOST_COMPARED = 12  # groups, for the one that comes nearest to serving an order
FORBIDDING = {"allowed_vehicles", "needs", "zone", "access"}
OF_SIZE = {quantity.rule for quantity in QUANTITIES}


@dataclass(frozen=True)
class SoloRoute:
    """This is an order alone on a vehicle of the group. If there are no causes, that vehicle could serve it."""

    group: Group
    causes: list[Violation]
    is_out_of_reach: bool = False  # It is too far for a driver's day.
    chargers: list[int] = field(default_factory=list)
    is_open: bool = False  # A charger might remove the causes, and none was tried.

    @cached_property
    def rules(self) -> set[str]:
        return {cause.rule for cause in self.causes}

    @property
    def is_forbidden(self) -> bool:
        return bool(self.rules & FORBIDDING)

    @property
    def is_too_small(self) -> bool:
        return bool(self.rules & OF_SIZE)

    @property
    def how_far_off(self) -> tuple[float, ...]:
        """A vehicle that may take the order and holds it comes before any other."""
        kinds = self.is_forbidden, self.is_too_small, "road" in self.rules, self.is_out_of_reach
        return *kinds, len(self.causes), self.causes[0].excess


class Obstacles:
    """Every order gets one solo route evaluated. More vehicles, and chargers, are tried while the effort lasts."""

    def __init__(self, evaluator: RouteEvaluator, nodes: list[int]) -> None:
        self.evaluator, self.effort, groups = evaluator, Allowance(evaluator), evaluator.groups
        self._carries = {group: may_carry(evaluator, group) for group in groups}
        carried = np.column_stack([self._carries[group][nodes] for group in groups])
        self._is_hopeful = dict(zip(nodes, may_serve_alone(evaluator, groups, nodes) & carried, strict=True))
        self._solo_routes: dict[int, dict[Group, SoloRoute]] = {node: {} for node in nodes}

    def hopeful(self, node: int, groups: list[Group]) -> list[Group]:
        """Return the groups that have passed the quick tests, and that no solo route so far has ruled out."""
        index_of, is_hopeful = self.evaluator.index_of, self._is_hopeful[node]
        failed = {group for group, solo in self._solo_routes[node].items() if solo.causes and not solo.is_open}
        return [group for group in groups if is_hopeful[index_of[group]] and group not in failed]

    def first_able(self, node: int, groups: list[Group]) -> Group | None:
        """Return the first group that can serve the order alone, or None if none is found before the effort ends."""
        for group in self.hopeful(node, groups):
            if not (solo := self.solo(node, group)) or solo.is_open:
                return None
            if not solo.causes:
                return group
        return None

    def misses(self, node: int, groups: list[Group]) -> list[SoloRoute]:
        """Return the infeasible solo routes, the nearest to feasible first."""
        groups = groups if len(groups) <= MOST_COMPARED else self._most_able(node, groups)
        solo_routes = [self.solo(node, group) for group in sorted(groups, key=lambda group: self._promise(node, group))]
        return sorted((solo for solo in solo_routes if solo and solo.causes), key=lambda solo: solo.how_far_off)

    def solo(self, node: int, group: Group) -> SoloRoute | None:
        known = self._solo_routes[node]
        if group not in known and not (known and self.effort.is_spent):
            known[group] = self._by_best_way(node, group)
        return known.get(group)

    def _promise(self, node: int, group: Group) -> tuple[bool, bool, float]:
        is_allowed, carries = self.evaluator.allowed[node, self.evaluator.index_of[group]], self._carries[group][node]
        return not is_allowed, not carries, 0.0 if carries else -group.vehicle_type.capacity_kg

    def _most_able(self, node: int, groups: list[Group]) -> list[Group]:
        """The largest, the earliest, the latest and the farthest-going vehicle stand for a large fleet."""
        best = min(self._promise(node, group)[:2] for group in groups)
        peers = [group for group in groups if self._promise(node, group)[:2] == best]
        strengths = [
            (
                peer.vehicle_type.capacity_kg,
                -peer.opens,
                peer.closes,
                or_no_limit(peer.vehicle_type.range_km),
                peer.day.usable,
            )
            for peer in peers
        ]
        chosen = [peers[index] for index in np.argmax(strengths, axis=0)]
        chosen.append(max(groups, key=lambda group: group.vehicle_type.capacity_kg))
        return [group for group in groups if group in chosen or group in self._solo_routes[node]]

    def _by_best_way(self, node: int, group: Group) -> SoloRoute:
        """Return the direct solo route, or one by way of chargers if only the battery makes it infeasible."""
        direct = self._on_way(node, group, [node])
        if not self.evaluator.problem.chargers or direct.rules != {"battery"}:
            return direct
        tried = []
        for stops in () if self.effort.is_spent else ways_by_chargers(self.evaluator, group, node):
            tried.append(self._on_way(node, group, stops))
            if not tried[-1].causes:
                return tried[-1]
        if not tried:
            return SoloRoute(group, direct.causes, is_open=self.effort.is_spent)
        return min(tried, key=lambda solo: ("battery" in solo.rules, solo.how_far_off))

    def _on_way(self, node: int, group: Group, stops: list[int]) -> SoloRoute:
        evaluator, broken = self.evaluator, self.effort.broken(group, stops)
        chargers = list(dict.fromkeys(stop for stop in stops if stop != node))
        for rules in (FORBIDDING | OF_SIZE, {"road"}):
            if causes := [violation for violation in broken if violation.rule in rules]:
                return SoloRoute(group, causes)
        unlawful = [violation for violation in broken if violation.rule == "drivers_hours"]
        if unlawful and max(evaluator.service[node], evaluator.locations.setup[node]) <= MOST_WORK_MIN:
            return SoloRoute(group, unlawful[:1], True, chargers)
        late = (
            unlawful[-1:] or [violation for violation in broken if violation.is_of_time][:1]
        )  # One delay breaks many rules of time.
        causes = [violation for violation in broken if violation in late or not violation.is_of_time]
        if evaluator.problem.chargers and not chargers:
            causes = [cause for cause in causes if cause.rule != "battery"] or causes
        return SoloRoute(group, causes, chargers=chargers)
