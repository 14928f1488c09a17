"""Quick feasibility tests of an order's insertion positions. A position that they refuse is certainly infeasible."""

from collections.abc import Iterator

import numpy as np

from gvrp_core.evaluation.constraints import TOLERANCE
from gvrp_core.evaluation.evaluator import RouteEvaluator
from gvrp_core.evaluation.group import Group, or_no_limit
from gvrp_core.evaluation.route import EvaluatedRoute
from gvrp_core.evaluation.schedule.duration_segment import DurationSegment, merge, single, waiting
from gvrp_core.roads.network import NO_ROAD_KM


class Gaps:
    """Arrays have an entry for each gap: before the first stop, and after each."""

    def __init__(self, evaluator: RouteEvaluator, group: Group, stops: list[int], only: int | None = None) -> None:
        self.evaluator, self.group, self.stops = evaluator, group, stops
        self.path, gaps = np.array([group.depot, *stops, group.end]), np.arange(len(stops) + 1)
        self.is_usable = np.full(len(gaps), True) if only is None else gaps == only
        self.is_driven = (gaps < len(stops)) | group.vehicle_type.returns
        self.km, self.minutes = self._legs(self.path[:-1], self.path[1:], self.is_driven)
        self.delivery_room, self.pickup_room = self._room()
        self.before, self.after = self._segments()

    def with_order(self, node: int, gap: int) -> list[int]:
        return [*self.stops[:gap], node, *self.stops[gap:]]

    def may_hold(self, nodes: np.ndarray) -> np.ndarray:
        """Return the orders that allow this vehicle, and that fit the roomiest gap for each quantity."""
        evaluator = self.evaluator
        if evaluator.problem.is_order[self.stops].sum() >= or_no_limit(self.group.vehicle_type.max_stops):
            return nodes[:0]
        nodes = nodes[evaluator.allowed[nodes, evaluator.index_of[self.group]]]
        most = [room[self.is_usable].max(axis=0) for room in (self.delivery_room, self.pickup_room)]
        return nodes[self._fits(nodes, *most)]

    def open_to(self, nodes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return the pairs of an order and a gap that pass the quick tests, those that add the fewest km first."""
        own = self._single(nodes[:, None])
        may_be_timely = merge(merge(self.before, 0.0, own), 0.0, self.after).max_lateness <= TOLERANCE
        has_room = self._fits(nodes[:, None], self.delivery_room, self.pickup_room)
        rows, gaps = np.nonzero(self.is_usable & may_be_timely & has_room)
        nodes = nodes[rows]
        km_there, there = self._legs(self.path[gaps], nodes, True)
        km_onward, onward = self._legs(nodes, self.path[gaps + 1], self.is_driven[gaps])
        detour = km_there + km_onward - self.km[gaps]
        is_in_range = self.km.sum() + detour <= (self.group.vehicle_type.range_km or NO_ROAD_KM / 2) + TOLERANCE
        kept = np.flatnonzero(is_in_range & self._keeps_time(nodes, gaps, there, onward))
        kept = kept[np.argsort(detour[kept], kind="stable")]
        return nodes[kept], gaps[kept]

    def _fits(self, nodes: np.ndarray, delivery_room: np.ndarray, pickup_room: np.ndarray) -> np.ndarray:
        delivery, pickup = self.evaluator.delivery[nodes], self.evaluator.pickup[nodes]
        return np.asarray(((delivery <= delivery_room + TOLERANCE) & (pickup <= pickup_room + TOLERANCE)).all(axis=-1))

    def _keeps_time(self, nodes: np.ndarray, gaps: np.ndarray, there: np.ndarray, onward: np.ndarray) -> np.ndarray:
        before, after = (DurationSegment(*(field[gaps] for field in side)) for side in (self.before, self.after))
        whole, day = merge(merge(before, there, self._single(nodes)), onward, after), self.group.day
        driving = self.minutes.sum() + there + onward - self.minutes[gaps]
        breaks = np.floor((driving - TOLERANCE).clip(0) / day.break_after) * day.break_min
        longest = min(day.max_duration, self.group.closes - self.group.opens)
        is_short = whole.duration + np.maximum(waiting(whole), breaks) <= longest + TOLERANCE
        return (
            (whole.max_lateness <= TOLERANCE)
            & is_short
            & (driving <= self.evaluator.most_moving(self.group) + TOLERANCE)
        )

    def _single(self, nodes: np.ndarray) -> DurationSegment:
        evaluator = self.evaluator
        return single(evaluator.opens[nodes], evaluator.closes[nodes], evaluator.service_at(self.group, nodes))

    def _legs(self, start: np.ndarray, end: np.ndarray, is_driven: np.ndarray | bool) -> tuple[np.ndarray, np.ndarray]:
        network = self.group.network
        return network.km(start, end) * is_driven, network.least_minutes(start, end, self.group.top_speed) * is_driven

    def _room(self) -> tuple[np.ndarray, np.ndarray]:
        """Return the room by gap × quantity. A delivery rides on its trip's legs before it, a pickup on those after."""
        trips = np.split(
            self.evaluator.loads(self.group, self.path), np.flatnonzero(self.evaluator.is_reload[self.stops]) + 1
        )
        peak_before = np.concatenate([np.maximum.accumulate(trip) for trip in trips])
        peak_after = np.concatenate([np.maximum.accumulate(trip[::-1])[::-1] for trip in trips])
        return self.group.vehicle_type.capacities - peak_before, self.group.vehicle_type.capacities - peak_after

    def _segments(self) -> tuple[DurationSegment, DurationSegment]:
        """Return the duration segments of the route up to each gap, and from it on."""
        visits = [DurationSegment(*row) for row in np.transpose(self._single(self.path[1:-1])).tolist()]
        before, after = [setting_off(self.evaluator, self.group)], [single(0.0, self.group.closes, 0.0)]
        for gap, visit in enumerate(visits):
            before.append(merge(before[-1], self.minutes[gap], visit))
        for gap in range(len(visits), 0, -1):
            after.append(merge(visits[gap - 1], self.minutes[gap], after[-1]))
        return DurationSegment(*np.transpose(before)), DurationSegment(*np.transpose(after[::-1]))


def setting_off(evaluator: RouteEvaluator, group: Group) -> DurationSegment:
    """Return the duration segment of the day until the vehicle leaves its depot."""
    departure = single(group.opens, group.leaves_by, 0.0)
    if not group.approach:
        return departure
    leg = np.array([group.start]), np.array([group.depot])
    minutes = group.network.least_minutes(*leg, group.top_speed)[0]
    loading = single(evaluator.opens[group.depot], evaluator.closes[group.depot], group.reload_min)
    return merge(departure, minutes, loading)


def gaps_of(evaluator: RouteEvaluator, route: EvaluatedRoute) -> Iterator[Gaps]:
    """Yield the gaps between the stops and, if another trip is allowed, on a new one before each trip or after all."""
    group, stops = route.group, route.stops
    yield Gaps(evaluator, group, stops)
    starts = [0, *(place + 1 for place, node in enumerate(stops) if evaluator.is_reload[node])]
    if len(starts) < group.vehicle_type.max_trips:
        for start in starts:
            yield Gaps(evaluator, group, [*stops[:start], group.depot, *stops[start:]], only=start)
        yield Gaps(evaluator, group, [*stops, group.depot], only=len(stops) + 1)


def may_serve_alone(evaluator: RouteEvaluator, groups: list[Group], nodes: list[int]) -> np.ndarray:
    """Tell whether there is time for a solo route to each order, as order × group."""
    orders, is_timely = np.array(nodes), np.zeros((len(nodes), len(groups)), dtype=bool)
    own = single(evaluator.opens[orders], evaluator.closes[orders], evaluator.service[orders])
    legs: dict[tuple[object, ...], list[np.ndarray]] = {}
    for index, group in enumerate(groups):
        if (key := (group.depot, group.end, group.top_speed, group.network)) not in legs:
            ways = (np.array([group.depot]), orders), (orders, np.array([group.end]))
            legs[key] = [group.network.least_minutes(*way, group.top_speed) for way in ways]
        there, back = legs[key]
        outward = merge(setting_off(evaluator, group), there, own)
        whole = merge(outward, back * group.vehicle_type.returns, single(0.0, group.closes, 0.0))
        is_timely[:, index] = (whole.max_lateness <= TOLERANCE) & (whole.duration <= group.day.max_duration + TOLERANCE)
        is_timely[:, index] &= there + back * group.vehicle_type.returns <= evaluator.most_moving(group) + TOLERANCE
    return is_timely
