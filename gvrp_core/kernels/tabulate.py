"""Turns some orders of a problem into the kernels' arrays."""

from dataclasses import astuple
from operator import attrgetter

import numpy as np

from gvrp_core.evaluation.evaluator import RouteEvaluator
from gvrp_core.evaluation.group import Group
from gvrp_core.kernels.layout import DAY, FINISH, GROUP, ORDER, RULES, SITE, TUNED, Data, Record, records
from gvrp_core.kernels.profiles import Profiles, Roads
from gvrp_core.kernels.tuning import TUNING
from gvrp_core.model.quantities import BULK, WEIGHT
from gvrp_core.roads.network import NO_ROAD_KM

NEIGHBOURS = 100
UNLIMITED = 10**9
MOST_CELLS = 30_000_000  # in all layers of one table
MOST_ORDERS_RANGE = (700, 3000)
NOWHERE = -1  # the node of the FINISH site


class Tabulator:
    """What holds for the whole problem is worked out once, by node. `data` then cuts out a part, by site.

    The sites are the depots, whose numbers are their nodes', then the finish, then the part's orders.
    """

    def __init__(self, evaluator: RouteEvaluator) -> None:
        self.evaluator, self.profiles = evaluator, Profiles(evaluator)
        self.depots = np.flatnonzero(evaluator.is_reload)
        self.sites = _sites(evaluator, self.depots)
        described = [_described(group, finish=len(self.depots)) for group in evaluator.groups]
        self.groups = records(len(described), GROUP)
        for field in described[0]:
            self.groups[field] = [its[field] for its in described]
        self.groups.per_empty, self.groups.per_haul = self.profiles.empty.scales, self.profiles.haul.scales
        self.days = np.array([attrgetter(*DAY.names or ())(group.day) for group in evaluator.groups], DAY).view(
            np.recarray
        )
        self.rules = self._rules()

    @property
    def most_orders(self) -> int:
        """How many one table may hold."""
        return int(np.clip((MOST_CELLS / (2 * self.profiles.layer_count)) ** 0.5, *MOST_ORDERS_RANGE))

    def nodes(self, orders: np.ndarray) -> np.ndarray:
        """The node of each site."""
        return np.concatenate([self.depots, [NOWHERE], orders]).astype(int)

    def data(self, orders: np.ndarray) -> Data:
        evaluator, nodes, groups, rules = self.evaluator, self.nodes(orders), self.groups.copy(), self.rules.copy()
        sites, allowed, is_finish = self.sites[nodes], evaluator.allowed[nodes], nodes == NOWHERE
        sites[is_finish] = 0
        sites.type[is_finish], sites.closes[is_finish] = FINISH, np.inf
        roads = self._roads(nodes)
        table = np.array(self.profiles.layers(roads, groups))
        if not np.array_equal(table, table.transpose(0, 2, 1)):
            rules.flip = len(table)
            table = np.ascontiguousarray(np.concatenate([table, table.transpose(0, 2, 1)]))
        order_sites = np.flatnonzero(sites.type == ORDER)
        return Data(
            rules=rules,
            tuning=np.array([astuple(TUNING)], TUNED).view(np.recarray),
            sites=sites,
            orders=order_sites,
            groups=groups,
            days=self.days,
            table=table,
            neighbours=_neighbours(roads.km, order_sites),
            allowed=allowed,
            limits=evaluator.limits,
            levels=evaluator.levels,
            ramps=self.profiles.ramp_layers(roads, groups),
        )

    def _roads(self, nodes: np.ndarray) -> Roads:
        network, start, end = self.evaluator.network, nodes[:, None], nodes[None, :]
        km = network.km(start, end)
        np.fill_diagonal(km, 0)
        km[nodes == NOWHERE, :] = km[:, nodes == NOWHERE] = 0
        if self.profiles.layer_count == 1 and not self.profiles.ramps:
            return Roads(km, np.array(np.inf), np.array(0.0))
        return Roads(km, network.road_speed(start, end, km), network.grade(start, end, km))

    def _rules(self) -> Record:
        sites, groups, days, problem = self.sites, self.groups, self.days, self.evaluator.problem
        rules, terms = records(1, RULES), problem.terms
        rules.mean_kg = (sites.kg + sites.pickup)[problem.is_order].sum() / len(sites) or 1.0
        rules.free_speed = terms.speed_is_chosen
        has_breaks = np.isfinite([days.break_after, days.break_start]).any()
        rules.walked = terms.speed_is_chosen or bool(terms.speed_limits) or has_breaks
        deadlines = (sites.closes, groups.closes, groups.leaves_by, groups.max_duration)
        rules.timed = any(np.isfinite(times).any() for times in deadlines)
        rules.bulky = np.isfinite(groups.bulk).any()
        rules.trips_or_pickups = (groups.max_trips > 1).any() or sites.pickup.any()
        rules.restricted = not self.evaluator.allowed.all()
        rules.ranged = (groups.range < NO_ROAD_KM / 2).any()
        rules.mixed = len(groups) > 1
        rules.load_matters = groups.per_haul.any() and (sites.kg.any() or sites.pickup.any())
        waits = rules.walked or (rules.timed and groups.per_min.any())
        rules.costs_only_grow = not (waits or rules.mixed or rules.load_matters or problem.matrix)
        return rules


def _sites(evaluator: RouteEvaluator, depots: np.ndarray) -> Record:
    problem = evaluator.problem
    sites = records(len(problem.places), SITE)
    sites.type, sites.priority = problem.visit_types, problem.priority_levels
    sites.kg, sites.pickup = evaluator.delivery[:, WEIGHT], evaluator.pickup[:, WEIGHT]
    sites.bulk = evaluator.delivery[:, BULK]
    sites.service, sites.opens, sites.closes = evaluator.service, evaluator.opens, evaluator.closes
    sites.remoteness = evaluator.network.km(depots[:, None], np.arange(len(sites))).min(axis=0)
    return sites


def _described(group: Group, finish: int) -> dict[str, object]:
    """Its fields of `GROUP`, but for those that its profile gives."""
    given, rates, (per_hour, per_square) = group.vehicle_type, group.rates, group.meter.speed_curve
    return {
        "count": UNLIMITED if given.count is None else given.count,
        "kg": given.capacities[WEIGHT],
        "bulk": given.capacities[BULK],
        "start": group.depot,
        "end": group.depot if given.returns else finish,
        "range": given.range_km or NO_ROAD_KM / 2,
        "max_stops": given.max_stops or UNLIMITED,
        "max_trips": given.max_trips,
        "reload": given.reload_min,
        "opens": group.opens,
        "leaves_by": group.leaves_by,
        "closes": group.closes,
        "max_duration": group.day.max_duration,
        "top_speed": group.top_speed,
        "minutes_per_unit": 60 / group.top_speed,
        "fixed": rates.fixed,
        "per_min": rates.per_h / 60,
        "per_driving_min": rates.per_fuel * per_hour / 60,
        "per_square": rates.per_fuel * per_square,
    }


def _neighbours(km: np.ndarray, orders: np.ndarray) -> np.ndarray:
    both_ways = (km + km.T)[:, orders]
    both_ways[orders, np.arange(len(orders))] = -1
    count = min(NEIGHBOURS, len(orders))
    nearest = np.argpartition(both_ways, count - 1, axis=1)[:, :count] if count else both_ways.astype(int)
    order = np.take_along_axis(both_ways, nearest, axis=1).argsort(axis=1, kind="stable")
    return np.ascontiguousarray(orders[np.take_along_axis(nearest, order, axis=1)], dtype=np.int32)
