"""The search on a large problem: in each round the routes are dealt into regions, which are annealed apart.

Only a region's own distances are ever tabulated, so time and memory grow with the orders and not with their square.
"""

from concurrent.futures import Executor
from dataclasses import dataclass, field
from math import ceil

import numpy as np
from scipy.spatial import KDTree

from gvrp_core.kernels.workbench import Tour, Workbench
from gvrp_core.methods.base import Outcome, Task
from gvrp_core.methods.search.budget import Heat, Span
from gvrp_core.methods.search.chain import Chain, Rank
from gvrp_core.roads.network import flat_points

REGION_ORDERS = 300
ITERATIONS_PER_ORDER = 30  # in one round
MOST_ROUNDS = 200
QUENCH = 4  # how much colder the last round ends


@dataclass
class Region:
    tours: list[Tour] = field(default_factory=list)
    missing: list[int] = field(default_factory=list)
    counts: np.ndarray = field(default_factory=lambda: np.zeros(0, dtype=int))


class RegionalSearch:
    def __init__(self, task: Task, threads: Executor) -> None:
        self.task, self.threads, self.workers = task, threads, task.settings.workers
        self.points = flat_points(task.problem)
        self.random = np.random.default_rng(task.settings.seed)
        self.tours, self.iterations = list(task.start), 0
        self.leg: float | None = None
        self.penalty: float | None = None

    def run(self, heat: Heat, span: Span) -> Outcome:
        self._round(None, span)
        best, rank = self.tours, self._rank()
        rounds = self._rounds(span)
        for index, part in enumerate(span.from_now().slices(rounds)):
            span.monitor.report(part.begin, score=rank[1])
            if part.progress(0) < 1:
                its = heat.share(index / rounds, (index + 1) / rounds)
                self._round(its if index + 1 < rounds else Heat(its.hot, its.cold / QUENCH), part)
                best, rank = (self.tours, self._rank()) if self._rank() < rank else (best, rank)
        return Outcome([best], self.iterations)

    def _rounds(self, span: Span) -> int:
        """As many as leave the tabulating a small share of the work."""
        iterations = self.workers * (span.iterations or span.seconds * 100_000)
        return int(np.clip(iterations / (ITERATIONS_PER_ORDER * len(self.task.orders)), 3, MOST_ROUNDS))

    def _rank(self) -> Rank:
        ranks = self.task.tabulator.sites.rank
        missing = np.bincount(ranks[self._missing()], minlength=ranks.max() + 1)
        return tuple(missing.tolist()), sum(tour.cost for tour in self.tours)

    def _missing(self) -> np.ndarray:
        return np.setdiff1d(self.task.orders, [node for tour in self.tours for node in tour.nodes])

    def _round(self, heat: Heat | None, span: Span) -> None:
        """Without heat, only inserts the missing orders."""
        regions = self._regions()
        self._deal_vehicles(regions)
        seeds = self.random.integers(2**62, size=len(regions)).tolist()
        lanes = [list(zip(regions, seeds, strict=True))[lane :: self.workers] for lane in range(self.workers)]
        chains = [c for lane in self.threads.map(lambda lane: self._work(lane, heat, span), lanes) for c in lane]
        self.tours = [tour for region in regions for tour in region.tours]
        if chains:
            self.iterations += sum(iterations for iterations, _, _ in chains)
            self.leg, self.penalty = np.exp(np.log([chain[1:] for chain in chains]).mean(axis=0)).tolist()

    def _work(self, lane: list[tuple[Region, int]], heat: Heat | None, span: Span) -> list[tuple[int, float, float]]:
        """Returns each chain's iterations, typical leg and penalty."""
        orders = [self._orders_of(region) for region, _ in lane]
        edges = np.cumsum([0, *map(len, orders)]) / max(1, sum(map(len, orders)))
        chains = []
        for index, (region, seed) in enumerate(lane):
            part = span.share(edges[index], edges[index + 1])
            if heat is None or part.progress(0) < 1:
                chain = Chain(
                    Workbench(self.task.tabulator, orders[index], region.counts, seed), self.leg, self.penalty
                )
                chain.bench.load(region.tours)
                if heat:
                    chain.bench.forget_best()
                    chain.cool(heat, part)
                region.tours = chain.bench.latest() or region.tours
                chains.append((chain.iterations, chain.leg, chain.penalty))
        return chains

    def _orders_of(self, region: Region) -> np.ndarray:
        nodes = np.array([node for tour in region.tours for node in tour.nodes] + region.missing, dtype=int)
        return nodes[nodes >= self.task.orders[0]]

    def _regions(self) -> list[Region]:
        """Tours and missing orders, halved again and again along a line or around a depot."""
        missing = self._missing()
        sizes = np.array([len(tour.nodes) for tour in self.tours] + [1] * len(missing))
        centres = np.array(
            [self.points[list(tour.nodes)].mean(axis=0) for tour in self.tours] + list(self.points[missing])
        )
        if self.tours and 0 < len(missing) < len(self.tours):
            centres[len(self.tours) :] = self._centre_of_nearest_tour(missing, centres)
        size = max(REGION_ORDERS, min(6 * sizes.max(), 2 * REGION_ORDERS))
        count = self.workers * ceil(sizes.sum() / size / self.workers)
        groups = self._halve(np.arange(len(sizes)), centres, sizes, count)
        served = len(self.tours)
        return [
            Region([self.tours[i] for i in group[group < served]], missing[group[group >= served] - served].tolist())
            for group in groups
        ]

    def _centre_of_nearest_tour(self, missing: np.ndarray, centres: np.ndarray) -> np.ndarray:
        nodes = [node for tour in self.tours for node in tour.nodes]
        tour_of = np.repeat(np.arange(len(self.tours)), [len(tour.nodes) for tour in self.tours])
        return centres[tour_of[KDTree(self.points[nodes]).query(self.points[missing])[1]]]

    def _halve(self, items: np.ndarray, centres: np.ndarray, sizes: np.ndarray, count: int) -> list[np.ndarray]:
        if count < 2 or len(items) < 2:
            return [items]
        items = items[np.argsort(self._along_a_cut(centres[items]), kind="stable")]
        first = count // 2 + (count % 2) * int(self.random.integers(2))
        share = first / count * self.random.uniform(0.9, 1.1)
        cut = int(np.clip(np.searchsorted(np.cumsum(sizes[items]), share * sizes[items].sum()), 1, len(items) - 1))
        return self._halve(items[:cut], centres, sizes, first) + self._halve(items[cut:], centres, sizes, count - first)

    def _along_a_cut(self, centres: np.ndarray) -> np.ndarray:
        turn = self.random.uniform(0, 2 * np.pi)
        if self.random.random() < 0.5:
            north, east = (centres - self.points[self.random.integers(len(self.task.problem.depots))]).T
            mean = np.exp(1j * np.arctan2(north, east)).mean()
            return (np.arctan2(north, east) - (np.angle(-mean) if abs(mean) > 0.5 else turn)) % (2 * np.pi)
        spreads = [centres @ [np.cos(turn + angle), np.sin(turn + angle)] for angle in (0, np.pi / 2)]
        return max(spreads, key=np.std)

    def _deal_vehicles(self, regions: list[Region]) -> None:
        """Each region keeps its own vehicles. The free ones go mostly to where orders are missing."""
        counts = self.task.tabulator.kinds.count
        for region in regions:
            region.counts = np.bincount([tour.kind for tour in region.tours], minlength=len(counts)).astype(int)
        free = counts - sum(region.counts for region in regions)
        for kind, spare in enumerate(free):
            allowed, kg = self.task.tabulator.allowed[:, kind], self.task.tabulator.sites.kg
            need = np.array(
                [0.01 + (allowed[r.missing] * (1 + kg[r.missing] / (kg.mean() or 1))).sum() for r in regions]
            )
            edges = np.floor(np.cumsum([0, *need]) / need.sum() * spare + self.random.random()).clip(0, spare)
            for region, extra in zip(regions, np.diff(edges).astype(int), strict=True):
                region.counts[kind] += extra
