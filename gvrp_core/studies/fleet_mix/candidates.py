"""A day's routes, priced on every kind of vehicle, so that one search serves many fleets."""

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from gvrp_core.evaluation.assignment import assign_groups, stops_of
from gvrp_core.evaluation.constraints import broken_rules
from gvrp_core.evaluation.evaluator import RouteEvaluator
from gvrp_core.model.plan import Plan, Route, Visit, fresh_route_ids
from gvrp_core.model.problem import Problem
from gvrp_core.model.ranking import rank_of
from gvrp_core.model.settings import Settings
from gvrp_core.solver.stages import solve
from gvrp_core.studies.fleet_mix.kinds import Counts, with_counts
from gvrp_core.support.monitor import Monitor

if TYPE_CHECKING:
    from gvrp_core.kernels.build import Tabulator

Rank = tuple[tuple[int, ...], float]  # the orders that are missing, by priority, and then the price


class Ask(NamedTuple):
    """An ask describes one search of a day."""

    counts: Counts  # the most of each kind
    weight: float = 0.0  # money for each kg of CO2e
    surcharge: float = 0.0  # each vehicle that goes out pays so many days of its lease


class DayCandidate(NamedTuple):
    missing: tuple[int, ...]
    visits: list[list[tuple[Visit, ...]]]  # route × kind, which differ in their charges
    cost: np.ndarray  # route × kind: infinite where a rule is broken
    co2e_kg: np.ndarray

    def fitted(self, counts: Counts, weight: float) -> "KindAssignment | None":
        """Assign the routes to the best of these vehicles, or return None if some route finds none."""
        if len(self.cost) > sum(counts):
            return None
        kinds = assign_groups(self.cost + weight * self.co2e_kg, counts)
        return None if (kinds < 0).any() else self.on(kinds, weight)

    def on(self, kinds: np.ndarray, weight: float = 0.0) -> "KindAssignment":
        cost, co2e_kg = (float(table[np.arange(len(kinds)), kinds].sum()) for table in (self.cost, self.co2e_kg))
        return KindAssignment(self, kinds, cost, co2e_kg, cost + weight * co2e_kg)


class KindAssignment(NamedTuple):
    """This is a candidate with a kind for each route."""

    candidate: DayCandidate
    kinds: np.ndarray
    cost: float
    co2e_kg: float
    price: float

    @property
    def rank(self) -> Rank:
        return self.candidate.missing, self.price

    @property
    def used(self) -> np.ndarray:
        return np.bincount(self.kinds, minlength=self.candidate.cost.shape[1])

    def plan(self, names: Sequence[str]) -> Plan:
        """The route with the most stops comes first, so it is the last to lose its vehicle in a smaller fleet."""
        routes = [(names[kind], visits[kind]) for visits, kind in zip(self.candidate.visits, self.kinds, strict=True)]
        routes.sort(key=lambda route: -len(route[1]))
        return Plan(tuple(Route(name, *route) for route, name in zip(routes, fresh_route_ids(()), strict=False)))


def searched_candidate(
    problem: Problem, coldest_c: float | None, ask: Ask, settings: Settings, monitor: Monitor | None = None
) -> DayCandidate:
    """Search one day, on a worker. Routes must be feasible in the cold, and are priced at the problem's temperature."""
    asked = with_counts(problem, ask.counts).on_terms(temperature=coldest_c)
    charged = (
        vehicle_type.but(fixed_cost=vehicle_type.fixed_cost + ask.surcharge * (vehicle_type.owned_cost or 0))
        for vehicle_type in asked.fleet
    )
    asked = asked.with_types(charged)
    result = solve(asked.with_weight_on("co2e", ask.weight) if ask.weight else asked, settings, monitor)
    broken = {violation.route for violation in result.violations}
    return KindPricer(problem, coldest_c).candidate([route for route in result.plan.routes if route.id not in broken])


class KindPricer:
    """It prices routes on every kind. The problem comes from `on_kinds`, so its groups are its kinds."""

    def __init__(self, problem: Problem, coldest_c: float | None) -> None:
        self.problem, self.usual = problem, RouteEvaluator(problem)
        self.cold = ChargingEvaluator(problem.on_terms(temperature=coldest_c))

    def candidate(self, routes: Sequence[Route]) -> DayCandidate:
        problem, shape = self.problem, (len(routes), len(self.problem.fleet))
        stops = [stops_of(problem, route) for route in routes]
        ways = [[self.cold.charged(kind, nodes) for kind in range(shape[1])] for nodes in stops]
        figures = np.array([self._figures(kind, nodes) for way in ways for kind, nodes in enumerate(way)])
        cost, co2e_kg = figures.reshape(*shape, 2).transpose(2, 0, 1)
        visits = [[tuple(problem.visits[node] for node in nodes) for nodes in way] for way in ways]
        return DayCandidate(
            rank_of(problem, [node for nodes in stops for node in nodes], 0).missing, visits, cost, co2e_kg
        )

    def _figures(self, kind: int, nodes: Sequence[int]) -> tuple[float, float]:
        usual, cold = self.usual, self.cold
        group = usual.groups[kind]
        heaviest = usual.loads(group, usual.path(group, nodes)).max(axis=0)
        if (heaviest > np.add(group.vehicle_type.capacities, 1e-3)).any() or not usual.allowed[nodes, kind].all():
            return np.inf, 0.0
        route = usual.evaluate(group, nodes)
        fails_in_the_cold = group.battery and broken_rules(cold, cold.evaluate(cold.groups[kind], nodes))
        if fails_in_the_cold or broken_rules(usual, route):
            return np.inf, 0.0
        return route.cost, route.co2e_kg


class ChargingEvaluator(RouteEvaluator):
    def charged(self, group: int, nodes: Sequence[int]) -> list[int]:
        """Return the nodes with the calls at chargers that this group needs, and no others."""
        from gvrp_core.methods.charges import with_charges

        return list(with_charges(self._tabulator, group, nodes) if self.problem.chargers else nodes)

    @cached_property
    def _tabulator(self) -> "Tabulator":
        from gvrp_core.kernels.build import Tabulator

        return Tabulator(self)
