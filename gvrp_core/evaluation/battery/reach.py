"""How a vehicle with a battery could reach one order: by way of chargers, or at another time of day."""

import numpy as np

from gvrp_core.evaluation.constraints import TOLERANCE
from gvrp_core.evaluation.evaluator import RouteEvaluator
from gvrp_core.evaluation.group import Group, Limit
from gvrp_core.fuel.physics import Legs, Values
from gvrp_core.model.quantities import WEIGHT
from gvrp_core.roads.network import speed_ashore

MOST_WAYS = 8


def ways_by_chargers(evaluator: RouteEvaluator, group: Group, node: int) -> list[list[int]]:
    """Return the stops of a few routes: the shortest that the battery lasts for, or else those it misses by least."""
    order, chargers = evaluator.problem.order_at[node], np.flatnonzero(evaluator.problem.is_charger)
    out = _Side(evaluator, group, np.array([group.depot, *chargers, node]), order.weight_kg, is_outward=True)
    back = _Side(evaluator, group, np.array([group.end, *chargers, node]), order.pickup_kg, is_outward=False)
    if not group.vehicle_type.returns:
        back.km[0] = back.kwh[0] = 0.0
    on_arrival = group.day.kwh_per_min * order.service_min
    km, short = out.km[:, None] + back.km, (out.kwh[:, None] + back.kwh + on_arrival - group.day.usable).clip(0)
    best = np.lexsort((km.ravel(), short.ravel(), np.isinf(km.ravel())))[:MOST_WAYS]
    pairs = [divmod(index, len(back.km)) for index in best.tolist() if np.isfinite(km.flat[index])]
    return [[*out.chargers_from(last)[::-1], node, *back.chargers_from(first)] for last, first in pairs]


def may_last(evaluator: RouteEvaluator, group: Group) -> np.ndarray:
    """Tell by node whether the battery lasts from a plug to the order and on to a plug, each leg at its best hour."""
    orders = np.arange(len(evaluator.problem.places))
    limits = [None, *{(kmh, share) for _, _, kmh, share in evaluator.limits.tolist()}]

    def least_kwh(start: np.ndarray, end: np.ndarray, kg: Values = 0.0) -> np.ndarray:
        return np.asarray(np.min([_kwh(group, start, end, kg, limit) for limit in limits], axis=0))

    bases, chargers = np.array([group.depot, group.end]), np.flatnonzero(evaluator.problem.is_charger)
    plugs = newest = bases
    while chargers.size and newest.size:
        is_near = (least_kwh(newest[:, None], chargers) <= group.day.usable + TOLERANCE).any(axis=0)
        newest, chargers = chargers[is_near], chargers[~is_near]
        plugs = np.append(plugs, newest)
    there = least_kwh(plugs[:, None], orders, evaluator.delivery[:, WEIGHT]).min(axis=0)
    back = least_kwh(orders, plugs[:, None], evaluator.pickup[:, WEIGHT]).min(axis=0) * group.vehicle_type.returns
    return np.asarray(there + group.day.kwh_per_min * evaluator.service + back <= group.day.usable + TOLERANCE)


def _kwh(group: Group, start: np.ndarray, end: np.ndarray, kg: Values, limit: Limit | None = None) -> np.ndarray:
    """Return what the legs take from the battery, with the heating and the fridge."""
    day, network, km = group.day, group.network, group.network.km(start, end)
    speed, limiter = group.driven(km, network.road_speed(start, end, km), day.cheap_speed, limit)
    ashore = speed_ashore(km, speed, network.ferry_minutes(start, end), group.top_speed)
    driving = group.meter.use(Legs(km, ashore, kg, network.grade(start, end, km)), limiter).total
    return np.asarray(driving * day.efficiency + day.kwh_per_min * 60 * km / speed)


class _Side:
    """A side is the way out or the way back. With the base or each charger as the plug next to the order, it holds
    the km of the whole side, and the kWh between that plug and the order."""

    def __init__(self, evaluator: RouteEvaluator, group: Group, nodes: np.ndarray, kg: float, is_outward: bool) -> None:
        from scipy.sparse.csgraph import csgraph_from_dense, dijkstra

        self.nodes = nodes
        start, end = (nodes[:, None], nodes[None, :]) if is_outward else (nodes[None, :], nodes[:, None])
        km, kwh = group.network.km(start, end), _kwh(group, start, end, kg)
        hops = csgraph_from_dense(np.where(kwh <= group.day.usable, km, np.inf)[:-1, :-1], null_value=np.inf)
        to_plug, self.before = dijkstra(hops, indices=0, return_predecessors=True)
        self.km, self.kwh = to_plug + km[:-1, -1], kwh[:-1, -1]

    def chargers_from(self, index: int) -> list[int]:
        """List the chargers from this one towards the base."""
        chargers = []
        while index > 0:
            chargers.append(int(self.nodes[index]))
            index = self.before[index]
        return chargers
