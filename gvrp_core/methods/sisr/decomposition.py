"""SISR with decomposition, for a large problem: each round splits the routes into regions, and anneals them apart.

Only a region's own distances are ever tabulated, so time and memory grow with the orders and not with their square.
Where there are more threads than regions, several anneal the same region, and the best result is kept.
"""

import time
from concurrent.futures import Executor
from itertools import cycle, islice
from math import ceil
from typing import NamedTuple

import numpy as np

from gvrp_core.kernels.search_state import SearchState, Tour
from gvrp_core.methods.base import Outcome, Task
from gvrp_core.methods.sisr.budget import Budget, Cooling
from gvrp_core.methods.sisr.chain import Chain
from gvrp_core.methods.sisr.long_routes import LongRoute
from gvrp_core.methods.sisr.merging import merged
from gvrp_core.methods.sisr.region_split import REGION_ORDERS, Dealer, Region

ITERATIONS_PER_ORDER = 20  # in one round
ITERATIONS_A_SECOND = 60_000  # about
FEWEST_ROUNDS, MOST_ROUNDS = 3, 200
MOST_TABULATING = 0.2  # of a round's time
ROUND_S_PER_THREAD = 0.01  # the least, since threads start and end their rounds in Python, one at a time
QUENCH = 4  # how much colder the last round ends
WORTH_ANOTHER_PASS = 0.1  # placed by the last pass: of the orders served or missing, whichever are fewer
GRACE_S = 1.0
OFFERS_IN_A_SWEEP = 16  # each of a table's worth of missing orders; and at least one for each region


class Annealed(NamedTuple):
    tours: list[Tour]
    iterations: int = 0
    scales: tuple[float, float] | None = None  # the chain's typical leg and penalty


class RegionalSearch:
    def __init__(self, task: Task, start: list[Tour], threads: Executor) -> None:
        self.task, self.threads, self.workers = task, threads, task.workers
        self.rng = np.random.default_rng(task.settings.seed)
        self.dealer = Dealer(task, self.rng)
        self.tours, self.iterations = start, 0
        self.leg: float | None = None
        self.penalty: float | None = None
        self._kept: SearchState | None = None  # the tables of a region that several threads or rounds share

    def run(self, cooling: Cooling, budget: Budget) -> Outcome:
        self._insert_missing(budget)
        if budget.monitor.is_over:
            return Outcome([self.tours], self.iterations)
        best, rank = self.tours, self.task.rank(self.tours)
        rounds = self._rounds(budget)
        for index, part in enumerate(budget.from_now().slices(rounds)):
            budget.monitor.report(part.begin, score=rank.score)
            if part.progress(0) < 1:
                round_cooling = cooling.share(index / rounds, (index + 1) / rounds)
                self._round(
                    round_cooling if index + 1 < rounds else Cooling(round_cooling.hot, round_cooling.cold / QUENCH),
                    part,
                )
                if (latest := self.task.rank(self.tours)) < rank:
                    best, rank = self.tours, latest
        self.tours = best
        self._sweep(budget)
        return Outcome([self.tours], self.iterations)

    def _rounds(self, budget: Budget) -> int:
        """Return as many rounds as keep tabulating a small share of the work. Per order, it grows with the region."""
        largest = min(max((region.stops for region in self._regions()), default=0), self.task.tabulator.most_orders)
        per_round = ITERATIONS_PER_ORDER * len(self.task.orders) * max(1, largest / (2 * REGION_ORDERS))
        rounds = min(
            self.workers * (budget.iterations or budget.seconds * ITERATIONS_A_SECOND) / per_round, MOST_ROUNDS
        )
        if budget.iterations is None:
            rounds = min(rounds, budget.seconds / (ROUND_S_PER_THREAD * self.workers))
            rounds = min(rounds, budget.seconds_left * MOST_TABULATING / self._tabulating_s(budget))
        return max(FEWEST_ROUNDS, int(rounds))

    def _tabulating_s(self, budget: Budget) -> float:
        """Estimate a round's tabulating time from one region. It is long where a large fleet has many profiles."""
        started, regions = time.perf_counter(), self._regions()
        if regions:
            self._anneal(regions[0], 0, None, budget)
        return (time.perf_counter() - started) * ceil(len(regions) / self.workers) + 1e-9

    def _missing(self, tours: list[Tour]) -> np.ndarray:
        is_missing = np.full(len(self.task.problem.places), True)
        is_missing[[node for tour in tours for node in tour.nodes]] = False
        return self.task.orders[is_missing[self.task.orders]]

    def _regions(self) -> list[Region]:
        return self.dealer.deal(self.tours, self._missing(self.tours))

    def _insert_missing(self, budget: Budget) -> None:
        """Build the first plan. A region takes only so many orders at once, so long routes grow in several passes."""
        while before := len(self._missing(self.tours)):
            self._round(None, budget)
            placed = before - len(self._missing(self.tours))
            if placed <= WORTH_ANOTHER_PASS * min(before, len(self.task.orders) - before):
                break
        self._sweep(budget)

    def _sweep(self, budget: Budget) -> None:
        """Offer the missing orders to every region in turn, together with all the free vehicles.

        It may run a little past the time limit, and beyond that only while many of the orders find a place.
        """
        if not self._missing(self.tours).size:
            return
        regions = self.dealer.deal(self.tours, np.zeros(0, dtype=int))
        is_fruitful = True
        for region in regions:
            untried = self._missing(self.tours)
            for _ in range(ceil(OFFERS_IN_A_SWEEP / len(regions))):
                is_overdue = budget.monitor.seconds_over > GRACE_S and not is_fruitful
                if budget.monitor.is_stopped or is_overdue or not self.dealer.offer(region, self.tours, untried):
                    break
                region.tours = self._anneal(region, int(self.rng.integers(2**62)), None, budget).tours
                self.tours = [tour for region in regions for tour in region.tours]
                untried = np.setdiff1d(untried, region.missing)
                is_fruitful = float(np.isin(region.missing, self._missing(self.tours)).mean()) < 1 - WORTH_ANOTHER_PASS

    def _round(self, cooling: Cooling | None, budget: Budget) -> None:
        """Anneal every region once. Without a cooling, only insert the missing orders."""
        regions = self._regions()
        jobs = list(range(len(regions)))
        search_states: list[SearchState | None] = [None] * len(regions)
        if cooling and 0 < len(regions) <= self.workers:
            search_states = list(self.threads.map(self._search_state, regions))
            jobs += islice(
                cycle(job for job, search_state in enumerate(search_states) if search_state),
                self.workers - len(regions),
            )
            self._kept = search_states[0]
        seeds = self.rng.integers(2**62, size=len(jobs)).tolist()

        def work(worker: int) -> list[tuple[int, Annealed]]:
            own = list(zip(jobs, seeds, strict=True))[worker :: self.workers]
            sizes = np.cumsum([0, *(regions[job].stops + len(regions[job].missing) for job, _ in own)])
            parts = [budget.share(sizes[i] / sizes[-1], sizes[i + 1] / sizes[-1]) for i in range(len(own))]
            return [
                (job, self._anneal(regions[job], seed, cooling, part, search_states[job]))
                for (job, seed), part in zip(own, parts, strict=True)
            ]

        self._keep_best(
            len(regions), [done for worker in self.threads.map(work, range(self.workers)) for done in worker]
        )

    def _keep_best(self, regions: int, results: list[tuple[int, Annealed]]) -> None:
        self.tours = []
        for region in range(regions):
            plans = [annealed.tours for job, annealed in results if job == region]
            self.tours += min(plans, key=self.task.rank) if len(plans) > 1 else plans[0]
        self.iterations += sum(annealed.iterations for _, annealed in results)
        if scales := [annealed.scales for _, annealed in results if annealed.scales]:
            self.leg, self.penalty = np.exp(np.log(scales).mean(axis=0)).tolist()

    def _search_state(self, region: Region) -> SearchState | None:
        """Return the region's search state, or None if its route is too long for one table."""
        if any(map(self.dealer.is_too_long, region.tours)):
            return None
        nodes = np.sort([node for tour in region.tours for node in tour.nodes] + region.missing)
        orders = nodes[self.task.problem.is_order[nodes]]
        if self._kept and np.array_equal(self._kept.orders, orders):
            return self._kept
        return SearchState(self.task.tabulator, orders, region.counts)

    def _anneal(
        self,
        region: Region,
        seed: int,
        cooling: Cooling | None,
        budget: Budget,
        search_state: SearchState | None = None,
    ) -> Annealed:
        if cooling and budget.progress(0) >= 1:
            return Annealed(region.tours)
        if not (search_state := search_state or self._search_state(region)):
            route = LongRoute(self.task.tabulator, region.tours[0], seed)
            route.search(region.missing, cooling, budget)
            return Annealed([route.tour], route.iterations)
        chain = Chain(search_state.twin(region.counts, seed), self.leg, self.penalty)
        chain.search_state.load(merged(chain.search_state, region.tours))
        if cooling:
            chain.search_state.forget_best()
            chain.cool(cooling, budget)
        return Annealed(chain.search_state.latest() or region.tours, chain.iterations, (chain.leg, chain.penalty))
