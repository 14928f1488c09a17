"""The moves of one order that are worth evaluating in full, which `edits.py` then does."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from gvrp_core.evaluation.assignment import on_free_vehicle, stops_of
from gvrp_core.evaluation.constraints import broken_rules
from gvrp_core.evaluation.diagnosis.gaps import Gaps
from gvrp_core.evaluation.evaluator import RouteEvaluator
from gvrp_core.evaluation.group import Group
from gvrp_core.evaluation.result import Result
from gvrp_core.evaluation.route import EvaluatedRoute
from gvrp_core.model.plan import Route, fresh_route_ids, without_empty_trips

MOST_POSITIONS_TRIED = 150


class Move(NamedTuple):
    """The target is a route of the plan, or a new one that has no visits yet."""

    route: Route
    position: int  # how many of its other visits come first


class _Host(NamedTuple):
    """A host is a route that could take the order. `stops` leaves that order out."""

    route: Route
    group: Group
    stops: list[int]


def promising_moves(result: Result, order: str, barred: frozenset[str]) -> list[Move]:
    """Return the best position on each route, and the best free vehicle of each class. Infeasible moves come last."""
    evaluator, node = RouteEvaluator(result.problem), result.problem.node_of[order]
    hosts = [_host(evaluator, route, node) for route in result.plan.routes]
    scores = {host.route.id: _score(evaluator, host) for host in hosts}
    nearest = _least_detours(evaluator, [host for host in hosts if host.route.id not in barred], node)
    tried = []
    for host, position in [*nearest, *_new_routes(evaluator, hosts)]:
        stops = _tidied(evaluator, [*host.stops[:position], node, *host.stops[position:]])
        if stops != stops_of(result.problem, host.route):
            after = evaluator.evaluate(host.group, stops)
            added = after.price - scores.get(host.route.id, 0.0)
            tried.append((_trouble(evaluator, after), added, host, position))
    best: dict[tuple[str, str], Move] = {}
    for _, _, host, position in sorted(tried, key=lambda entry: entry[:2]):
        best.setdefault((host.route.id, host.group.vehicle_type.vehicle_class), Move(host.route, position))
    return list(best.values())


def _trouble(evaluator: RouteEvaluator, route: EvaluatedRoute) -> tuple[bool, bool]:
    """Rank a route's violations. A short battery counts less, as the move itself will plan a charge to mend it."""
    rules = {broken.rule for broken in broken_rules(evaluator, route)}
    return bool(rules - {"battery"} if evaluator.problem.chargers else rules), bool(rules)


def _host(evaluator: RouteEvaluator, route: Route, node: int) -> _Host:
    others = [stop for stop in stops_of(evaluator.problem, route) if stop != node]
    return _Host(route, evaluator.group_of(route), others)


def _tidied(evaluator: RouteEvaluator, stops: list[int]) -> list[int]:
    return without_empty_trips(stops, evaluator.problem.visit_types.__getitem__)


def _score(evaluator: RouteEvaluator, host: _Host) -> float:
    stops = _tidied(evaluator, host.stops)
    return evaluator.evaluate(host.group, stops).price if stops else 0.0


def _least_detours(evaluator: RouteEvaluator, hosts: list[_Host], node: int) -> list[tuple[_Host, int]]:
    """Positions that pass the quick tests come first, so that a far one is tried when all the near ones are late."""
    options = []
    for host in hosts:
        gaps = Gaps(evaluator, host.group, host.stops)
        passing = set(gaps.open_to(gaps.may_hold(np.array([node])))[1].tolist())
        detours = gaps.group.network.detours(gaps.path, node).tolist()
        options += [(position not in passing, detour, host, position) for position, detour in enumerate(detours)]
    options.sort(key=lambda option: option[:2])
    return [(host, position) for _, _, host, position in options[:MOST_POSITIONS_TRIED]]


def _new_routes(evaluator: RouteEvaluator, hosts: list[_Host]) -> Iterator[tuple[_Host, int]]:
    taken = {*(host.route.id for host in hosts), *evaluator.problem.retired_routes}
    empty = Route(next(fresh_route_ids(taken)), None, ())
    busy, used = {host.route.vehicle for host in hosts}, [host.group for host in hosts]
    for group in evaluator.groups:
        if used.count(group) < group.count:
            yield _Host(on_free_vehicle(empty, group, busy), group, []), 0
