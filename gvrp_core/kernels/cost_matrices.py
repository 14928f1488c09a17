"""The cost matrices that groups share, as layers of one table. However large a fleet is, it needs only a few.

Two groups share a layer if their prices stand in one ratio on every kind of leg. Beyond a limit on the layers, a group
takes the most similar one, and the search's prices for it are then close instead of exact. Times are always exact.
"""

from itertools import product
from typing import Any, NamedTuple

import numpy as np

from gvrp_core.evaluation.evaluator import RouteEvaluator
from gvrp_core.evaluation.group import Group
from gvrp_core.fuel.cruising import free_speed
from gvrp_core.kernels.arrays import DRAIN, RAMP, Record, records
from gvrp_core.kernels.charging.drains import drain_rates
from gvrp_core.kernels.routes.ramps import ramp_rates
from gvrp_core.roads.network import NO_ROAD_KM, speed_ashore

PROBE_KM = (1.0, 0.2, 5.0, 25.0)
PROBE_MOTORWAY_KM = (100.0, 1000.0)  # where a limiter may act on long legs alone
PROBE_ROAD_SPEEDS = (15.0, 35.0, 60.0, 90.0, 130.0)
PROBE_GRADES = (0.0, 0.02, 0.08, -0.01, -0.015, -0.02, -0.03, -0.05, -0.1)
PROBE_DESCENTS = tuple(-0.01 - np.geomspace(0.0005, 0.1, 40))  # so close that any load tips one of them over
PROBE_LOAD_KG = 1000.0
FEWEST_LAYERS = 12  # of each price, that the limit allows
MOST_CELLS = 1_000_000  # in the layers of each price, where that allows more
SAME_SHAPE = 1e-9
KM = -1  # stands for the layer of km where a group's index would


class Roads(NamedTuple):
    km: np.ndarray
    speed: np.ndarray  # infinite without road times
    grade: np.ndarray
    ferry_min: Any = 0.0

    def of(self, group: Group) -> "Roads":
        """Return probes as the group meets them. Without road times, it drives them all at its own speed."""
        return self if group.network.has_times else self._replace(speed=np.full(self.km.shape, np.inf))

    def top_speed(self, group: Group) -> np.ndarray:
        return speed_ashore(self.km, np.minimum(self.speed, group.top_speed), self.ferry_min, group.top_speed)

    def least_minutes(self, group: Group) -> np.ndarray:
        return 60 * self.km / group.driven(self.km, self.speed, np.inf)[0]


class Sharing(NamedTuple):
    """The arrays are by group. A group's prices are `scales` times those of its leader."""

    leaders: np.ndarray
    scales: np.ndarray
    is_exact: bool

    @property
    def distinct(self) -> list[int]:
        return sorted(set(self.leaders.tolist()) - {KM})


class Profiles:
    """Only groups on one network share a layer. Layer 0 holds the km of the first network."""

    def __init__(self, evaluator: RouteEvaluator) -> None:
        self.groups, problem, terms = evaluator.groups, evaluator.problem, evaluator.problem.terms
        self.networks = list(dict.fromkeys(group.network for group in self.groups))
        self.network_of = on = np.array([self.networks.index(group.network) for group in self.groups])
        most, roads = max(FEWEST_LAYERS, MOST_CELLS // len(problem.places) ** 2), _probe_roads(evaluator)
        empty, haul = np.swapaxes([leg_prices(group, roads.of(group)) for group in self.groups], 0, 1)
        self.empty, self.haul = _shared(empty, roads.km, most, on), _shared(haul, roads.km, most, on)
        self.paces: dict[tuple[object, ...], list[int]] = {}  # the groups whose minutes do not follow the km
        for index, group in enumerate(self.groups):
            if group.network.has_times or _is_limited(group):
                self.paces.setdefault(_pace(group), []).append(index)
        self.ramps = None
        if self.groups[0].meter.model.acceleration and (terms.speed_is_chosen or terms.varies_by_time):
            self.ramps = _shared(
                np.array([_ramp_prices(group, roads.of(group)) for group in self.groups]), None, most, on
            )
        self.electric = np.flatnonzero([group.battery is not None for group in self.groups])
        self.drains = _shared_drains([self.groups[index] for index in self.electric], roads, most, on[self.electric])

    @property
    def layer_count(self) -> int:
        drains = len(DRAIN.names or ()) * len(self.drains[0].distinct) if self.drains else 0
        of_roads = sum(1 + network.has_times for network in self.networks)
        return of_roads + len(self.empty.distinct) + len(self.haul.distinct) + len(self.paces) + drains

    @property
    def are_exact(self) -> bool:
        return self.empty.is_exact and self.haul.is_exact and (not self.drains or self.drains[0].is_exact)

    def layers(self, by_network: list[Roads], groups: Record) -> list[np.ndarray]:
        """Return the layers, and record each group's in `groups`. All prices are scaled to km, to compare groups."""
        layers, roads_of = [roads.km for roads in by_network], [by_network[index] for index in self.network_of]
        for name in ("km", "ferry", "empty", "haul", "time"):
            groups[f"{name}_layer"] = self.network_of
        for index, roads in enumerate(by_network):
            if self.networks[index].has_times:
                groups.road_layer[self.network_of == index] = len(layers)
                layers.append(60 * roads.km / roads.speed)
        leaders = {*self.empty.distinct, *self.haul.distinct}
        prices = {index: leg_prices(self.groups[index], roads_of[index]) for index in leaders}
        for part, (sharing, name) in enumerate(((self.empty, "empty"), (self.haul, "haul"))):
            groups[f"per_{name}"] = sharing.scales
            for leader in sharing.distinct:
                km, follows = roads_of[leader].km, sharing.leaders == leader
                per_km = np.abs(prices[leader][part][km < NO_ROAD_KM]).sum() / (km[km < NO_ROAD_KM].sum() or 1.0)
                groups[f"{name}_layer"][follows] = len(layers)
                groups[f"per_{name}"][follows] *= per_km
                layers.append(prices[leader][part] / (per_km or 1.0))
        for alike in self.paces.values():
            groups.time_layer[alike], groups.minutes_per_unit[alike] = len(layers), 1.0
            layers.append(roads_of[alike[0]].least_minutes(self.groups[alike[0]]))
        return layers

    def ramp_layers(self, by_network: list[Roads], groups: Record) -> Record:
        if self.ramps is None:
            return records((0, 0, 0), RAMP)
        leaders, groups.ramp_layer = np.unique(self.ramps.leaders, return_inverse=True)
        groups.per_ramp = self.ramps.scales
        driven = [(self.groups[index], by_network[self.network_of[index]]) for index in leaders]
        each = [ramp_rates(group, roads.km, roads.top_speed(group), roads.grade) for group, roads in driven]
        return np.array(each, RAMP).view(np.recarray)

    def drain_layers(self, by_network: list[Roads], groups: Record) -> Record:
        if not self.drains:
            return records((0, 0, 0), DRAIN)
        empty, cargo = self.drains
        leaders, groups.drain_layer[self.electric] = np.unique(empty.leaders, return_inverse=True)
        groups.per_drain[self.electric], groups.per_cargo_drain[self.electric] = empty.scales, cargo.scales
        each = [
            drain_rates(self.groups[index], *by_network[self.network_of[index]]) for index in self.electric[leaders]
        ]
        return np.array(each, DRAIN).view(np.recarray)


def leg_prices(group: Group, roads: Roads) -> tuple[Any, Any]:
    """Return what a leg adds to the objective when empty, with the wage for driving, and for each kg on board."""
    rates, (speed, limiter) = group.rates, group.driven(roads.km, roads.speed, group.day.cheap_speed)
    ashore = speed_ashore(roads.km, speed, roads.ferry_min, group.top_speed)
    empty, per_kg = group.meter.line(roads.km, ashore, roads.grade, limiter) if rates.per_fuel else (0 * roads.km,) * 2
    return rates.per_fuel * empty + (rates.per_km + rates.per_h / speed) * roads.km, rates.per_fuel * per_kg


def _pace(group: Group) -> tuple[object, ...]:
    return group.network, group.day.usual_speed if group.day.cruises else 0.0, group.day.top_speed


def _is_limited(group: Group) -> bool:
    """Tell whether a limiter makes the group's long legs slower than its short ones."""
    return bool(group.day.cruises and group.day.top_speed < free_speed(group.day.usual_speed))


def _ramp_prices(group: Group, roads: Roads) -> np.ndarray:
    ramps = ramp_rates(group, roads.km, roads.top_speed(group), roads.grade)
    peak = np.minimum(ramps.highest, roads.top_speed(group) ** 2)
    return np.concatenate([ramps.per_peak, ramps.per_peak_kg * PROBE_LOAD_KG, ramps.per_peak_squared * peak])


def _shared_drains(
    groups: list[Group], roads: Roads, most: int, networks: np.ndarray
) -> tuple[Sharing, Sharing] | None:
    """Return the sharing for empty vehicles and that for their cargo. They share leaders, but not scales."""
    if not groups:
        return None
    drains = np.array([drain_rates(group, *roads.of(group)) for group in groups], DRAIN)
    empty, cargo = (np.abs(drains[part]).sum(axis=1, keepdims=True).clip(1e-12) for part in ("empty", "cargo"))
    shapes = np.hstack([drains["empty"] / empty, drains["sag"] / empty, drains["cargo"] / cargo])
    leaders, _, is_exact = _shared(shapes, None, most, networks)
    of_empty, of_cargo = (Sharing(leaders, (sizes / sizes[leaders]).ravel(), is_exact) for sizes in (empty, cargo))
    return of_empty, of_cargo


def _probe_roads(evaluator: RouteEvaluator) -> Roads:
    """Return a probe for every kind of leg that the problem may have. The first is 1 km long, and level."""
    speeds = PROBE_ROAD_SPEEDS if any(group.network.has_times for group in evaluator.groups) else (np.inf,)
    slopes = PROBE_GRADES + PROBE_DESCENTS * evaluator.problem.has_batteries
    grades = slopes if evaluator.network.has_hills else (0.0,)
    km = PROBE_KM + PROBE_MOTORWAY_KM * any(group.day.cruises for group in evaluator.groups)
    return Roads(*np.transpose(list(product(km, speeds, grades))))


def _shared(prices: np.ndarray, km: np.ndarray | None, most: int, networks: np.ndarray) -> Sharing:
    """Share layers, given prices by group × probe leg. The worst-fitted group gets its own, until all fit."""
    sizes = np.abs(prices).sum(axis=1)
    shapes = prices / np.where(sizes > 0, sizes, 1.0)[:, None]
    leaders, scales, misfit = np.full(len(prices), KM), prices[:, 0].copy(), np.full(len(prices), np.inf)
    if km is not None:
        misfit = np.where(sizes > 0, np.abs(shapes - km / km.sum()).sum(axis=1), 0.0)
    for _ in range(most + len(set(networks.tolist())) - 1):
        if misfit[leader := int(misfit.argmax())] <= SAME_SHAPE:
            break
        apart = np.where(networks == networks[leader], np.abs(shapes - shapes[leader]).sum(axis=1), np.inf)
        follows = (apart < misfit) & (misfit > SAME_SHAPE)
        leaders[follows], scales[follows], misfit[follows] = (
            leader,
            sizes[follows] / (sizes[leader] or 1),
            apart[follows],
        )
    return Sharing(leaders, scales, bool(misfit.max() <= SAME_SHAPE))
