"""The one check that the papers' heuristics share: what a route costs on each vehicle type, if it keeps the rules."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from gvrp_core.evaluation.assignment import assign_types
from gvrp_core.kernels.workbench import Tour
from gvrp_core.methods.base import Task

Nodes = tuple[int, ...]
Fitness = tuple[int, float]  # orders left without a vehicle, then cost


class Pricer:
    def __init__(self, task: Task) -> None:
        self.task, self.orders, self.bench = task, task.orders, task.workbench()
        self.kinds = task.tabulator.kinds
        self.counts = np.array(self.kinds.count)
        self.kg = np.array(task.tabulator.sites.kg)
        self.most_kg = float(self.kinds.kg[self.counts > 0].max()) + 1e-6
        self.depot = int(self.kinds.start[self.counts > 0][0])
        self.random = np.random.default_rng(task.settings.seed)
        self._absent = np.where(self.counts > 0, 0.0, np.inf)

    @cached_property
    def km(self) -> np.ndarray:
        nodes = np.arange(len(self.kg))
        return self.task.tabulator.driver.network.km(nodes[:, None], nodes[None, :])

    def prices(self, routes: Sequence[Sequence[int]] | np.ndarray) -> np.ndarray:
        """Route × type: infinite where a rule is broken, or the fleet has none of the type."""
        return self.bench.prices(routes) + self._absent

    def stretch_prices(self, nodes: np.ndarray, firsts: np.ndarray, ends: np.ndarray) -> np.ndarray:
        return self.bench.stretches(nodes, firsts, ends)[0] + self._absent

    def cheapest(self, routes: Sequence[Sequence[int]] | np.ndarray) -> np.ndarray:
        return self.prices(routes).min(axis=1)

    def on_vehicles(self, routes: Sequence[Nodes], prices: np.ndarray) -> np.ndarray:
        """Each route's type within the counts, or −1. Where vehicles are too few, the longest routes get them."""
        sizes = np.array([len(route) for route in routes])[:, None]
        is_short = len(routes) > self.counts.sum()
        return assign_types(prices - is_short * sizes * prices[np.isfinite(prices)].max(initial=0), self.counts)

    def fitness(self, routes: Sequence[Nodes], prices: np.ndarray) -> Fitness:
        """A route without a vehicle still counts at its cheapest, so that shortening it is seen as progress."""
        kinds = self.on_vehicles(routes, prices)
        costs = np.where(kinds >= 0, prices[np.arange(len(routes)), kinds], prices.min(axis=1))
        return sum(len(route) for route, kind in zip(routes, kinds.tolist(), strict=True) if kind < 0), float(
            costs.sum()
        )

    def finish(self, routes: Sequence[Nodes], kinds: np.ndarray | None = None) -> list[Tour]:
        """The papers' fleets are unlimited. Ours may run out, and the orders left over go where they add least."""
        prices = self.prices(routes)
        kinds = self.on_vehicles(routes, prices) if kinds is None else kinds
        tours = [
            Tour(kind, route, float(row[kind]))
            for route, kind, row in zip(routes, kinds.tolist(), prices, strict=True)
            if kind >= 0 and row[kind] < np.inf
        ]
        if sum(len(tour.nodes) for tour in tours) == len(self.orders):
            return tours
        self.bench.load(tours)
        return self.bench.best()

    def rank(self, tours: Sequence[Tour]) -> Fitness:
        return len(self.orders) - sum(len(tour.nodes) for tour in tours), sum(tour.cost for tour in tours)
