"""The building of the kernels' arrays for some orders of a problem."""

from dataclasses import astuple, replace
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from gvrp_core.evaluation.battery.charging import kwh_price, net_rate
from gvrp_core.evaluation.evaluator import RouteEvaluator
from gvrp_core.evaluation.group import Group
from gvrp_core.kernels.arrays import CHARGE, DAY, FINISH, GROUP, ORDER, RULES, SITE, TUNED, Data, Record, records
from gvrp_core.kernels.cost_matrices import Profiles, Roads
from gvrp_core.kernels.params import TUNING, Tuning
from gvrp_core.model.quantities import OTHER_LOAD, WEIGHT
from gvrp_core.roads.network import NO_ROAD_KM, Network

NEIGHBOURS = 100
UNLIMITED = 10**9
MOST_CELLS = 30_000_000  # in all layers of one table
MOST_ORDERS_RANGE = (700, 3000)
ORDERS_WITH_ALL_PROPOSALS = 100
NOWHERE = -1  # the node of the FINISH site


class BalanceTarget(NamedTuple):
    """A step of balancing asks this of the search."""

    counts: np.ndarray  # of each group
    after_min: float  # the length of day beyond which each minute has a price
    per_min: float


class Tabulator:
    """What holds for the whole problem is worked out once, by node. `data` then cuts out a part, by site.

    The sites are the depots and chargers, whose numbers are their nodes', then the finish, then the part's orders.
    """

    def __init__(self, evaluator: RouteEvaluator, balance_target: BalanceTarget | None = None) -> None:
        self.evaluator, self.profiles = evaluator, Profiles(evaluator)
        self.depots = np.flatnonzero(~evaluator.problem.is_order)
        self.sites = _sites(evaluator)
        described = [_described(group, finish=len(self.depots)) for group in evaluator.groups]
        self.groups = records(len(described), GROUP)
        for field in described[0]:
            self.groups[field] = [description[field] for description in described]
        self.groups.per_empty, self.groups.per_haul = self.profiles.empty.scales, self.profiles.haul.scales
        days = [*(group.day for group in evaluator.groups), *(group.day_abroad for group in evaluator.groups)]
        self.days = np.array(list(map(attrgetter(*DAY.names or ()), days)), DAY).view(np.recarray)
        self.closures = evaluator.locations.closures
        self.groups.most_moving = list(map(evaluator.most_moving, evaluator.groups))
        self.groups.least_kwh_price = [self._least_kwh_price(group) for group in evaluator.groups]
        if balance_target:
            self.groups.count, self.groups.even_after, self.groups.per_excess = balance_target
        self.rules = self._rules()

    @property
    def most_orders(self) -> int:
        """Return how many orders one table may hold."""
        return int(np.clip((MOST_CELLS / (2 * self.profiles.layer_count)) ** 0.5, *MOST_ORDERS_RANGE))

    def nodes(self, orders: np.ndarray) -> np.ndarray:
        """Return the node of each site."""
        return np.concatenate([self.depots, [NOWHERE], orders]).astype(int)

    def data(self, orders: np.ndarray) -> Data:
        evaluator, nodes, groups, rules = self.evaluator, self.nodes(orders), self.groups.copy(), self.rules.copy()
        sites, allowed, is_finish = self.sites[nodes], evaluator.allowed[nodes], nodes == NOWHERE
        sites[is_finish] = 0
        sites.type[is_finish], sites.closes[is_finish] = FINISH, np.inf
        roads = [self._roads(network, nodes) for network in self.profiles.networks]
        table = np.array(self.profiles.layers(roads, groups))
        if not np.array_equal(table, table.transpose(0, 2, 1)):
            rules.flip = len(table)
            table = np.ascontiguousarray(np.concatenate([table, table.transpose(0, 2, 1)]))
        approach = table[groups.empty_layer, groups.origin, groups.start] * (groups.approach_km > 0)
        groups.fixed += groups.per_empty * approach
        order_sites = np.flatnonzero(sites.type == ORDER)
        return Data(
            rules=rules,
            tuning=np.array([astuple(self._tuning())], TUNED).view(np.recarray),
            sites=sites,
            orders=order_sites,
            chargers=np.flatnonzero(sites.type == CHARGE),
            groups=groups,
            days=self.days,
            table=table,
            neighbours=_neighbours(roads[0].km, order_sites),
            allowed=allowed,
            change_prices=evaluator.change_prices[nodes] if rules[0].keeps_drivers else np.zeros((0, 0)),
            ferry_minutes=self._ferry_minutes(nodes),
            closures=self.closures,
            limits=evaluator.limits,
            levels=evaluator.levels,
            ramps=self.profiles.ramp_layers(roads, groups),
            drains=self.profiles.drain_layers(roads, groups),
        )

    def _tuning(self) -> Tuning:
        """Where each proposal of charges needs a walk, a large day can afford fewer of them."""
        share = min(1.0, ORDERS_WITH_ALL_PROPOSALS / max(1, len(self.evaluator.problem.orders)))
        return replace(TUNING, proposals=int(TUNING.proposals * share)) if self.rules[0].walked else TUNING

    def _least_kwh_price(self, group: Group) -> float:
        chargers = self.sites[self.sites.type == CHARGE] if group.battery else ()
        plugs = [(net_rate(group.day, site.kw), site.premium) for site in chargers]
        return min((kwh_price(group.day, rate, premium) for rate, premium in plugs if rate > 0), default=0.0)

    def _ferry_minutes(self, nodes: np.ndarray) -> np.ndarray:
        networks, is_real = self.profiles.networks, nodes != NOWHERE
        if not any(network.has_ferries for network in networks):
            return np.zeros((0, 0, 0))
        tables = [network.ferry_minutes(nodes[:, None], nodes[None, :]) for network in networks]
        return np.ascontiguousarray(tables * np.outer(is_real, is_real))

    def _roads(self, network: Network, nodes: np.ndarray) -> Roads:
        start, end = nodes[:, None], nodes[None, :]
        km = network.km(start, end)
        np.fill_diagonal(km, 0)
        km[nodes == NOWHERE, :] = km[:, nodes == NOWHERE] = 0
        if self.profiles.layer_count == 1 and not self.profiles.ramps:
            return Roads(km, np.array(np.inf), np.array(0.0))
        return Roads(
            km, network.road_speed(start, end, km), network.grade(start, end, km), network.ferry_minutes(start, end)
        )

    def _rules(self) -> Record:
        sites, groups, problem = self.sites, self.groups, self.evaluator.problem
        rules, terms = records(1, RULES), problem.terms
        rules.mean_kg = (sites.kg + sites.pickup)[problem.is_order].sum() / len(sites) or 1.0
        rules.free_speed = terms.speed_is_chosen
        rules.intricate, rules.walked = self._is_intricate(), self._is_walked()
        deadlines = (sites.closes, groups.closes, groups.leaves_by, groups.max_duration)
        rules.timed = rules.intricate or any(np.isfinite(times).any() for times in deadlines)
        rules.has_borders = sites.country.any()
        rules.keeps_drivers = self.evaluator.change_prices.any()
        rules.has_other_loads = np.isfinite(groups.other_load).any()
        rules.trips_or_pickups = (groups.max_trips > 1).any() or sites.pickup.any()
        rules.restricted = not self.evaluator.allowed.all()
        rules.ranged = (groups.range < NO_ROAD_KM / 2).any()
        rules.electric = len(self.profiles.electric) > 0
        rules.estimated = rules.walked & ~rules.electric
        rules.descends = rules.electric and self.evaluator.network.has_hills
        rules.places_charges = rules.electric and problem.is_charger.any()
        rules.plain_charging = self._is_plain_charging()
        rules.mixed = len(groups) > 1
        rules.load_matters = groups.per_haul.any() and (sites.kg.any() or sites.pickup.any())
        waits = rules.walked or rules.intricate or (rules.timed and groups.per_min.any())
        has_shortcuts = problem.matrix or self.profiles.paces
        rules.costs_only_grow = not (waits or rules.mixed or rules.load_matters or has_shortcuts)
        return rules

    def _is_plain_charging(self) -> bool:
        chargers, groups = self.sites[self.sites.type == CHARGE], self.groups[self.profiles.electric]
        are_alike = len({*zip(chargers.kw, chargers.premium, strict=True)}) <= 1 and (groups.max_trips == 1).all()
        time_counts = groups.per_min.any() or self.days.kwh_per_min.any() or self._is_walked() or self._is_intricate()
        return bool(are_alike and not time_counts)

    def _prices_long_days(self) -> bool:
        return bool(self.days.per_overtime_min.any() or self.groups.per_excess.any())

    def _is_intricate(self) -> bool:
        has_location_rules = self.sites.setup.any() or len(self.evaluator.locations.closures)
        return bool(has_location_rules or self._prices_long_days() or self._is_held_up())

    def _is_held_up(self) -> bool:
        limits = self.days.break_after, self.days.lunch_by, self.days.lawful_work, self.days.max_driving
        groups = self.groups
        has_own_hours = (groups.sees_closing | (groups.last_opening < groups.closes)).any()
        return bool(np.isfinite(limits).any() or len(self.evaluator.limits) or has_own_hours)

    def _is_walked(self) -> bool:
        """With closures, the segments know whether a route is on time, but not how long its day is."""
        groups = self.groups
        if self.evaluator.problem.terms.speed_is_chosen or self._is_held_up():
            return True
        length_matters = self._prices_long_days() or groups.per_min.any() or np.isfinite(groups.max_duration).any()
        return bool(length_matters and len(self.evaluator.locations.closures))


def _sites(evaluator: RouteEvaluator) -> Record:
    problem = evaluator.problem
    sites = records(len(problem.places), SITE)
    sites.type, sites.priority = problem.visit_types, problem.priority_levels
    sites.kg, sites.pickup = evaluator.delivery[:, WEIGHT], evaluator.pickup[:, WEIGHT]
    sites.other_load = evaluator.delivery[:, OTHER_LOAD]
    sites.service, sites.opens, sites.closes = evaluator.service, evaluator.opens, evaluator.closes
    sites.setup, sites.location = evaluator.locations.setup, evaluator.locations.location
    sites.first_closure, sites.end_closure = evaluator.locations.closure_rows.T
    sites.country = evaluator.countries
    sites.kw, sites.premium = evaluator.plugs.kw, evaluator.plugs.premium
    depots = np.array([problem.node_of[depot.id] for depot in problem.loading_depots])
    sites.remoteness = evaluator.network.km(depots[:, None], np.arange(len(sites))).min(axis=0)
    return sites


def _described(group: Group, finish: int) -> dict[str, object]:
    """Return the group's fields of `GROUP`, except those that its profile gives."""
    given, rates, (per_hour, per_square) = group.vehicle_type, group.rates, group.meter.speed_curve
    braking, braking_per_kg = group.meter.braking
    state, room = group.state, np.subtract(given.capacities, group.state.load)
    return {
        "count": UNLIMITED if given.count is None else given.count,
        "kg": room[WEIGHT],
        "other_load": room[OTHER_LOAD],
        "start": group.depot,
        "origin": group.start,
        "approach_km": group.network.km(np.array([group.start]), np.array([group.depot]))[0] if group.approach else 0.0,
        "end": group.end if given.returns else finish,
        "range": (given.range_km or NO_ROAD_KM / 2) - state.km,
        "max_stops": (given.max_stops or UNLIMITED) - state.stops,
        "max_trips": given.max_trips - state.reloads,
        "reload": group.reload_min,
        "opens": group.opens,
        "leaves_by": group.leaves_by,
        "closes": group.closes,
        "last_opening": group.calendar.last_opening(group.hours.shift),
        "sees_closing": group.hours.sees_closing,
        "max_duration": group.day.max_duration,
        "minutes_per_unit": 60 / group.top_speed,
        "fixed": rates.fixed,
        "per_min": rates.per_h / 60,
        "recovery": group.meter.truck.recovery,
        "per_fuel": rates.per_fuel,
        "fuel_per_min": per_hour / 60,
        "fuel_per_square": per_square,
        "fuel_per_delay": braking / 60,
        "fuel_per_delay_kg": braking_per_kg / 60,
    }


def _neighbours(km: np.ndarray, orders: np.ndarray) -> np.ndarray:
    both_ways = (km + km.T)[:, orders]
    both_ways[orders, np.arange(len(orders))] = -1
    count = min(NEIGHBOURS, len(orders))
    nearest = np.argpartition(both_ways, count - 1, axis=1)[:, :count] if count else both_ways.astype(int)
    order = np.take_along_axis(both_ways, nearest, axis=1).argsort(axis=1, kind="stable")
    return np.ascontiguousarray(orders[np.take_along_axis(nearest, order, axis=1)], dtype=np.int32)
