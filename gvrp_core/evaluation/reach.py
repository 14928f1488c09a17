"""How a vehicle with a battery could serve one order alone, by way of chargers."""

import numpy as np

from gvrp_core.evaluation.evaluator import RouteEvaluator
from gvrp_core.evaluation.group import Group
from gvrp_core.fuel.physics import Legs

MOST_WAYS = 8


def ways_by_chargers(evaluator: RouteEvaluator, group: Group, node: int) -> list[list[int]]:
    """The stops of a few routes: the shortest of those that the battery lasts for, or else that it misses by least."""
    order, chargers = evaluator.problem.order(node), np.flatnonzero(evaluator.problem.is_charger)
    out = _Side(evaluator, group, np.array([group.depot, *chargers, node]), order.weight_kg, is_outward=True)
    back = _Side(evaluator, group, np.array([group.end, *chargers, node]), order.pickup_kg, is_outward=False)
    if not group.vehicle_type.returns:
        back.km[0] = back.kwh[0] = 0.0
    at_the_door = group.day.kwh_per_min * order.service_min
    km, short = out.km[:, None] + back.km, (out.kwh[:, None] + back.kwh + at_the_door - group.day.usable).clip(0)
    best = np.lexsort((km.ravel(), short.ravel(), np.isinf(km.ravel())))[:MOST_WAYS]
    pairs = [divmod(index, len(back.km)) for index in best.tolist() if np.isfinite(km.flat[index])]
    return [[*out.chargers_from(last)[::-1], node, *back.chargers_from(first)] for last, first in pairs]


class _Side:
    """The way out or the way back. For the base and each charger, as the plug next to the order: the km of the whole
    side, and the kWh between that plug and the order."""

    def __init__(self, evaluator: RouteEvaluator, group: Group, nodes: np.ndarray, kg: float, is_outward: bool) -> None:
        from scipy.sparse.csgraph import csgraph_from_dense, dijkstra

        network, self.nodes = evaluator.network, nodes
        start, end = (nodes[:, None], nodes[None, :]) if is_outward else (nodes[None, :], nodes[:, None])
        km = network.km(start, end)
        speed, limiter = group.driven(km, network.road_speed(start, end, km), group.day.cheap_speed)
        driving = group.meter.use(Legs(km, speed, kg, network.grade(start, end, km)), limiter).total
        kwh = driving * group.day.efficiency + group.day.kwh_per_min * 60 * km / speed
        hops = csgraph_from_dense(np.where(kwh <= group.day.usable, km, np.inf)[:-1, :-1], null_value=np.inf)
        to_plug, self.before = dijkstra(hops, indices=0, return_predecessors=True)
        self.km, self.kwh = to_plug + km[:-1, -1], kwh[:-1, -1]

    def chargers_from(self, index: int) -> list[int]:
        """Towards the base."""
        chargers = []
        while index > 0:
            chargers.append(int(self.nodes[index]))
            index = self.before[index]
        return chargers
