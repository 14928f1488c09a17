"""A route too long for one table is searched a stretch at a time.

A stretch is a small problem of its own, whose one vehicle goes from the stop before it to the stop after it with all
the load, km and time that the rest of the route can spare. The evaluator then checks the whole route.
"""

from dataclasses import replace
from itertools import pairwise
from math import inf

import numpy as np
from scipy.spatial import KDTree

from gvrp_core.evaluation.constraints import broken_rules
from gvrp_core.evaluation.diagnosis.gaps import Gaps
from gvrp_core.evaluation.evaluator import RouteEvaluator
from gvrp_core.evaluation.route import EvaluatedRoute
from gvrp_core.evaluation.schedule.duration_segment import merge, waiting
from gvrp_core.kernels.arrays import Record
from gvrp_core.kernels.build import Tabulator
from gvrp_core.kernels.search_state import SearchState, Tour
from gvrp_core.methods.sisr.budget import Budget, Cooling
from gvrp_core.methods.sisr.chain import Chain
from gvrp_core.model.places import Depot
from gvrp_core.model.quantities import OTHER_LOAD, WEIGHT
from gvrp_core.model.vehicle_state import Clocks, VehicleState
from gvrp_core.roads.network import flat_points

STRETCH_STOPS = 300
MOST_MISSING = 300  # offered to one stretch
Nodes = tuple[int, ...]


class LongRoute:
    def __init__(self, tabulator: Tabulator, tour: Tour, seed: int) -> None:
        self.tabulator, self.evaluator, self.tour = tabulator, tabulator.evaluator, tour
        self.group, self.iterations = self.evaluator.groups[tour.group], 0
        self.rng = np.random.default_rng(seed)
        self.hindered_min = self._hindered_min()

    def search(self, missing: list[int], cooling: Cooling | None, budget: Budget) -> None:
        """Offer each missing order to the stretch with its nearest stop, and anneal if there is a cooling."""
        stretches, points, routes = self._stretches(), flat_points(self.evaluator.problem), [self.tour.nodes]
        left = np.array(missing, dtype=int)
        left = left[np.lexsort((self.rng.random(len(left)), self.tabulator.sites.priority[left]))]
        nearest = KDTree(points[list(self.tour.nodes)]).query(points[left])[1]
        for (first, end), part in zip(stretches[::-1], budget.slices(len(stretches)), strict=True):
            offered = left[(first <= nearest) & (nearest < end)][:MOST_MISSING].tolist()
            is_due = bool(offered) if cooling is None else part.progress(0) < 1
            if is_due:
                routes.append(self._search_stretch(routes[-1], first, end, offered, cooling, part))
        self._keep_a_sound_one(routes[1:])

    def _hindered_min(self) -> float:
        """Return the minutes that breaks and slower driving add to the day."""
        gaps, driven = Gaps(self.evaluator, self.group, list(self.tour.nodes)), self._drive(self.tour.nodes)
        whole = merge(gaps.before, gaps.minutes, gaps.after)
        return max(0.0, 60 * driven.duration_h - (whole.duration + waiting(whole))[0])

    def _stretches(self) -> list[tuple[int, int]]:
        """Return the index ranges between the fixed stops: every reload, and every `STRETCH_STOPS`-th stop."""
        nodes = np.array(self.tour.nodes)
        is_fixed = self.evaluator.is_reload[nodes]
        is_fixed[self.rng.integers(STRETCH_STOPS) :: STRETCH_STOPS] = True
        edges = [-1, *np.flatnonzero(is_fixed).tolist(), len(nodes)]
        return [(before + 1, after) for before, after in pairwise(edges) if after > before + 1]

    def _search_stretch(
        self, route: Nodes, first: int, end: int, offered: list[int], cooling: Cooling | None, budget: Budget
    ) -> Nodes:
        nodes = [*route[first:end], *offered]
        tabulator = self._tabulate(route, first, end, nodes)
        orders = np.array(tabulator.evaluator.problem.order_nodes)
        chain = Chain(SearchState(tabulator, orders, seed=int(self.rng.integers(2**62))))
        chain.search_state.load([Tour(0, tuple(orders[: end - first].tolist()))])
        if not chain.best() or chain.search_state.rank.score == inf:
            return route
        if cooling:
            chain.search_state.forget_best()
            chain.cool(cooling, budget)
        self.iterations += chain.iterations
        found = [nodes[node - orders[0]] for tour in chain.search_state.latest() for node in tour.nodes]
        return (*route[:first], *found, *route[end:]) if found else route

    def _keep_a_sound_one(self, routes: list[Nodes]) -> None:
        """Keep the last route if it is feasible, or else one with half as many changes, and so on."""
        while routes:
            driven = self._drive(routes[-1])
            if not broken_rules(self.evaluator, driven):
                self.tour = Tour(self.tour.group, routes[-1], driven.price)
                return
            routes = routes[: len(routes) // 2]

    def _drive(self, route: Nodes) -> EvaluatedRoute:
        return self.evaluator.evaluate(self.group, route)

    def _tabulate(self, route: Nodes, first: int, end: int, nodes: list[int]) -> Tabulator:
        """Tabulate a stretch, with its two fixed stops as depots. Breaks and speeds are left to the evaluator."""
        problem, gaps = self.evaluator.problem, Gaps(self.evaluator, self.group, list(route))
        ends = [problem.places[node] for node in dict.fromkeys(gaps.path[[first, end + 1]].tolist())]
        depots = [Depot(**place.model_dump(include={"id", "lat", "lon", "x", "y", "elevation_m"})) for place in ends]
        alone = self.group.vehicle_type.but(
            depot=None,
            start_at=None,
            end_at=None,
            count=1,
            vehicles=self.group.vehicle_type.on_duty[:1],
            max_trips=1,
            returns=bool(gaps.is_driven[end]),
        )
        part = replace(
            problem, depots=tuple(depots), orders=tuple(problem.order_at[node] for node in nodes), fleet=(alone,)
        )
        evaluator = RouteEvaluator(part)
        evaluator.groups[0] = evaluator.groups[0].resumed(self._state_at(gaps, first))
        tabulator = Tabulator(evaluator)
        for field in ("opens", "closes", "first_closure", "end_closure"):
            tabulator.sites[field][len(depots) :] = self.tabulator.sites[field][nodes]
        tabulator.closures = self.tabulator.closures
        tabulator.rules.intricate |= len(tabulator.closures) > 0
        tabulator.rules.walked = tabulator.rules.estimated = False
        tabulator.rules.timed = self.tabulator.rules.timed | tabulator.rules.intricate
        if alone.returns:
            tabulator.groups.end = len(depots) - 1
        self._keep_back(tabulator.groups[0], gaps, end)
        return tabulator

    def _state_at(self, gaps: Gaps, first: int) -> VehicleState:
        """Return the soonest state at the stretch's first depot. It keeps room for what its trip has had on board."""
        passed = gaps.path[: first + 1]
        trip = passed[np.flatnonzero(self.evaluator.is_reload[passed])[-1] :]
        return VehicleState(
            node=0,
            time=gaps.before.earliest_end[first],
            load=self._room_for(trip),
            km=gaps.km[:first].sum(),
            stops=self.evaluator.problem.is_order[passed].sum(),
            clocks=Clocks(out=gaps.before.duration[first]),
        )

    def _keep_back(self, group: Record, gaps: Gaps, end: int) -> None:
        """Reduce the limits by what the route needs after the stretch."""
        ahead, before, after = gaps.path[end + 1 :], gaps.before, gaps.after
        room = self._room_for(ahead[: np.flatnonzero(self.evaluator.is_reload[ahead])[0]])
        group.kg -= room[WEIGHT]
        group.other_load -= room[OTHER_LOAD]
        group.max_stops -= self.evaluator.problem.is_order[ahead].sum()
        group.range -= gaps.km[end + 1 :].sum()
        group.leaves_by = inf
        group.closes = max(after.latest_start[end] - self.hindered_min, before.earliest_end[end] + gaps.minutes[end])
        group.max_duration -= after.duration[end] + self.hindered_min

    def _room_for(self, nodes: np.ndarray) -> tuple[float, ...]:
        return tuple(np.maximum(self.evaluator.delivery[nodes].sum(axis=0), self.evaluator.pickup[nodes].sum(axis=0)))
