"""Every leg that a group could drive, at each of its speeds, with its time and price."""

from dataclasses import dataclass

import numpy as np

from gvrp_core.evaluation.group import Group
from gvrp_core.fuel.physics import Legs
from gvrp_core.methods.base import Task
from gvrp_core.roads.network import NO_ROAD_KM, speed_ashore

TANGENTS_AT = (0.0, 0.25, 0.5, 0.75, 1.0)  # shares of the payload
DEPOT = -1
_STEP = 1e-4


@dataclass(frozen=True)
class Arcs:
    """`start` and `end` count the orders from 0. Fuel is convex in the load, so each tangent is a lower bound on it.

    Downhill and under `regression`, one tangent is the floor and another the model's line.
    """

    has_levels: bool
    group: np.ndarray
    start: np.ndarray
    end: np.ndarray
    km: np.ndarray
    minutes: np.ndarray
    price: np.ndarray  # all but fuel and waiting
    empty: np.ndarray  # arc × tangent: the price of fuel
    per_kg: np.ndarray
    kwh: np.ndarray  # from a battery when empty, with heating until the end of the service
    kwh_per_kg: np.ndarray

    @property
    def is_bent(self) -> np.ndarray:
        return np.ptp(self.empty, axis=1) > 1e-8 * (1 + np.abs(self.empty[:, 0]))

    @property
    def are_priced_exactly(self) -> bool:
        """Return whether the search's prices, which are linear in the load, are exact on every arc."""
        return not self.has_levels and not self.is_bent.any()

    def weakest_bound(self, task: Task) -> float:
        """Return a trivial lower bound: 0, unless a vehicle can gain energy downhill."""
        full = self.per_kg[:, 0].clip(max=0) * task.tabulator.groups.kg[self.group]
        return 2 * len(task.orders) * float((self.empty[:, 0] + full).min(initial=0))

    def dearest(self, task: Task) -> float:
        """Return an upper bound on the cost of any leg, with the wait before it."""
        groups, sites = task.tabulator.groups, task.tabulator.sites
        full = np.abs(self.empty) + np.abs(self.per_kg) * groups.kg[self.group, None]
        return float((self.price + full.max(axis=1)).max() + groups.per_min.max() * sites.opens.max())


def arcs_of(task: Task) -> Arcs:
    evaluator = task.tabulator.evaluator
    parts = [
        _arcs_at(task, index, group, speed)
        for index, group in enumerate(evaluator.groups)
        for speed in evaluator.levels.tolist() or [np.inf]
        if group.count
    ]
    return Arcs(bool(evaluator.levels.size), *map(np.concatenate, zip(*parts, strict=True)))


def _arcs_at(task: Task, index: int, group: Group, speed: float) -> tuple[np.ndarray, ...]:
    evaluator, rates, capacity = task.tabulator.evaluator, group.rates, group.vehicle_type.capacity_kg
    nodes = np.append(task.orders, group.depot)
    start, end = np.nonzero(~np.eye(len(nodes), dtype=bool))
    is_open_end = (end == len(task.orders)) & (not group.vehicle_type.returns)
    here, there = nodes[start], nodes[end]
    km = np.where(is_open_end, 0.0, group.network.km(here, there))
    km_each = km[:, None]
    speeds, limiter = group.driven(km_each, group.network.road_speed(here, there, km)[:, None], speed)
    start, end = (np.where(ends == len(task.orders), DEPOT, ends) for ends in (start, end))
    minutes, service = 60 * km / speeds[:, 0], evaluator.service[there]
    price = rates.fixed * (start == DEPOT) + rates.per_km * km + rates.per_h * (minutes + service) / 60
    loads, step = np.array(TANGENTS_AT) * capacity, _STEP * capacity
    ashore = speed_ashore(km_each, speeds, group.network.ferry_minutes(here, there)[:, None], group.top_speed)
    legs = Legs(km_each, ashore, loads, group.network.grade(here, there, km)[:, None])
    fuel, more = (group.meter.use(legs._replace(load_kg=kg), limiter).total for kg in (loads, loads + step))
    at, per_kg = rates.per_fuel * fuel, rates.per_fuel * (more - fuel) / step
    drawn = group.day.efficiency * (group.battery is not None)
    kwh = drawn * fuel[:, 0] + group.day.kwh_per_min * (minutes + service), drawn * (more - fuel)[:, 0] / step
    is_in_time = (
        evaluator.opens[here] + evaluator.service[here] + minutes
        <= np.where(end == DEPOT, np.inf, evaluator.closes[there]) + 1e-7
    )
    kg = task.tabulator.sites.kg
    fits = (kg[here] + kg[there] <= capacity + 1e-7) & evaluator.allowed[there, index]
    usable = (km < NO_ROAD_KM) & fits & is_in_time
    columns = (np.full(len(km), index), start, end, km, minutes, price, at - per_kg * loads, per_kg, *kwh)
    return tuple(column[usable] for column in columns)
