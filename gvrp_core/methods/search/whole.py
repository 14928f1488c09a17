"""The search on a problem that one table can hold: a chain on each thread, which meet between stages."""

from collections.abc import Callable
from concurrent.futures import Executor
from functools import partial

import numpy as np

from gvrp_core.kernels.workbench import Tour
from gvrp_core.methods.base import Outcome, Task
from gvrp_core.methods.search.budget import Heat, Span
from gvrp_core.methods.search.chain import Chain, Rank
from gvrp_core.methods.search.pool import Pool
from gvrp_core.methods.search.tuning import T

_PRICES = ("fixed", "per_empty", "per_haul", "per_min", "per_driving_min", "per_square")


class Searcher:
    """A chain, with the best plan of all its coolings and the routes that it has met."""

    def __init__(self, task: Task, index: int) -> None:
        self.chain = Chain(task.workbench(index))
        self.bench = self.chain.bench
        self.pool = Pool(self.bench)
        self.random = np.random.default_rng([task.settings.seed, index])
        self.bench.load(task.start)
        self.rank: Rank = self.chain.rank
        self.best = self.chain.best()

    def cool(self, heat: Heat, span: Span) -> None:
        self.chain.cool(heat, span, partial(self._after_step, heat, span))
        self.pool.add(tour.nodes for tour in self.chain.best())
        self._keep_if_better()

    def squeeze_in(self, heat: Heat, span: Span) -> None:
        """Where the fleet is only just large enough, overloading for a while is the way to fit every order."""
        kinds, kg = self.bench.data.kinds, self.bench.data.sites.kg.sum()
        self.chain.squeezes = kg <= kinds.kg @ kinds.count
        self.cool(heat, span)
        self.chain.squeezes = False
        if any(self.rank[0]):
            self.bench.load(self.best)

    def recool(self, heat: Heat, span: Span) -> None:
        self.bench.load(self.best)
        self.cool(heat, span)

    def try_other_mixes(self, heat: Heat, span: Span) -> None:
        """Annealing alone stays with one vehicle mix. So cool under wrong prices, and finish under the true ones."""
        kinds = self.bench.data.kinds
        true_prices = kinds.copy()
        for cycle in span.slices(int(T.cycles)):
            factors = self._mispricing()
            for name in _PRICES:
                kinds[name] *= factors
            self.bench.load(self.best)
            self._cool_and_gather(heat.share(0, T.hold), cycle.share(0, T.hold))
            mispriced = self.chain.best()
            kinds[:] = true_prices
            self.bench.load(mispriced)
            self.cool(heat.share(T.hold * T.back, 1), cycle.share(T.hold, 1))

    def _mispricing(self) -> np.ndarray:
        """A factor for each kind: in favour of small ones, of large ones, or of one alone."""
        sizes = np.log(self.bench.data.kinds.kg)
        if np.ptp(sizes) and self.random.random() < T.tilt:
            leaning = (sizes - sizes.mean()) / np.ptp(sizes)
        else:
            leaning = np.arange(len(sizes)) == self.random.integers(len(sizes))
        return np.exp(leaning * self.random.choice([-1, 1]) * self.random.uniform(0.2, 1) * T.bias)

    def _cool_and_gather(self, heat: Heat, span: Span) -> None:
        self.chain.cool(heat, span, lambda progress: self._gather(heat.at(progress)))

    def _gather(self, heat: float) -> None:
        if heat < T.gather:
            self.pool.add(self.bench.current_routes())

    def recombine(self, span: Span) -> None:
        if not any(self.rank[0]) and len(self.best) > 2 and span.seconds_left > 0:
            self.bench.load(self.pool.recombine(self.best, span))
            self._keep_if_better()

    def _after_step(self, heat: Heat, span: Span, progress: float) -> None:
        self._gather(heat.at(progress))
        missing, cost = min(self.rank, self.chain.rank)
        span.monitor.report(span.share(0, progress).end, score=np.inf if any(missing) and progress < 0.5 else cost)

    def _keep_if_better(self) -> None:
        if self.chain.rank < self.rank:
            self.rank, self.best = self.chain.rank, self.chain.best()


def search_whole(task: Task, heat: Heat, span: Span, threads: Executor) -> Outcome:
    searchers = list(threads.map(partial(Searcher, task), range(task.settings.workers)))

    def stage(work: Callable[[Searcher], None]) -> list[Tour]:
        list(threads.map(work, searchers))
        leader = min(searchers, key=lambda searcher: searcher.rank)
        for searcher in searchers:
            searcher.rank, searcher.best = leader.rank, leader.best
        return leader.best

    last = 0.97 - T.sp
    if any(searchers[0].rank[0]):
        stage(lambda searcher: searcher.squeeze_in(heat.share(0, 0.1), span.share(0, 0.1)))
        span = span.share(0.1, 1)
    if task.tabulator.rules[0].mixed and T.mixcycles:
        stage(lambda searcher: searcher.cool(heat, span.share(0, T.first)))
        for part in span.share(T.first, last).slices(2):
            stage(lambda searcher: searcher.try_other_mixes(Heat(heat.hot * T.reheat, heat.cold), part))  # noqa: B023
    else:
        stage(lambda searcher: searcher.cool(heat, span.share(0, last)))
    for searcher in searchers[1:]:
        searchers[0].pool.merge(searcher.pool)
    if T.sp:
        stage(lambda searcher: searcher.recombine(span.share(last, 0.97)))
    best = stage(lambda searcher: searcher.recool(heat.share(0.6, 1), span.share(0.97, 1).from_now()))
    return Outcome([best], sum(searcher.chain.iterations for searcher in searchers))
