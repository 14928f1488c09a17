"""The search on a problem that one table can hold: a chain on each thread, which meet between stages.

One cooling settles early on a vehicle mix and a division of the area. So where there is time, many short coolings
explore first, and the best of them is then cooled slowly. Set partitioning puts their routes together.
"""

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

    def begin(self, heat: Heat, span: Span) -> None:
        """Where the fleet is only just large enough, overloading for a while is the way to fit every order."""
        kinds, kg = self.bench.data.kinds, self.bench.data.sites.kg.sum()
        self.chain.squeezes = any(self.rank[0]) and kg <= kinds.kg @ kinds.count
        self._cool(heat, span)
        self.chain.squeezes = False

    def cool_best(self, heat: Heat, span: Span) -> None:
        self.bench.load(self.best)
        self._cool(heat, span)

    def explore(self, heat: Heat, span: Span) -> None:
        """From a part of the best plan, cool under wrong prices, and finish under the true ones."""
        kinds, kept = self.bench.data.kinds, self.random.choice(T.keep)
        true_prices, factors = kinds.copy(), self._mispricing()
        for name in _PRICES:
            kinds[name] *= factors
        self.bench.load([tour for tour in self.best if self.random.random() < kept])
        self.chain.squeezes = not any(self.rank[0])
        self.chain.cool(heat.share(0, T.hold), span.share(0, T.hold), partial(self._gather, heat.share(0, T.hold)))
        self.chain.squeezes = False
        kinds[:] = true_prices
        self.bench.load(self.chain.best())
        self._cool(heat.share(T.hold * T.back, 1), span.share(T.hold, 1))

    def recombine(self, span: Span) -> None:
        if not any(self.rank[0]) and len(self.best) > 2 and span.seconds_left > 0:
            self.bench.load(self.pool.recombine(self.best, span))
            self._keep_if_better()

    def _mispricing(self) -> np.ndarray:
        """A factor for each kind: in favour of small ones or large ones, or for or against one alone."""
        sizes = np.log(self.bench.data.kinds.kg)
        if np.ptp(sizes) and self.random.random() < T.tilt:
            leaning = (sizes - sizes.mean()) / np.ptp(sizes)
        else:
            leaning = (np.arange(len(sizes)) == self.random.integers(len(sizes))) * (len(sizes) > 1)
        return np.exp(leaning * self.random.uniform(-1, 1) * T.bias)

    def _cool(self, heat: Heat, span: Span) -> None:
        def after_step(progress: float) -> None:
            self._gather(heat, progress)
            span.monitor.report(span.share(0, progress).end, score=min(self.rank, self.chain.rank)[1])

        self.chain.cool(heat, span, after_step)
        self.pool.add(tour.nodes for tour in self.chain.best())
        self._keep_if_better()

    def _gather(self, heat: Heat, progress: float) -> None:
        if heat.at(progress) < T.gather:
            self.pool.add(self.bench.current_routes())

    def _keep_if_better(self) -> None:
        if self.chain.rank < self.rank:
            self.rank, self.best = self.chain.rank, self.chain.best()


class WholeSearch:
    def __init__(self, task: Task, threads: Executor) -> None:
        self.task, self.threads = task, threads
        self.searchers = list(threads.map(partial(Searcher, task), range(task.settings.workers)))

    def run(self, heat: Heat, span: Span) -> Outcome:
        first = self.searchers[0]
        self._stage(Searcher.begin, heat, span.share(0, 0.04).from_now())
        trials = self._trials(span.share(0.04, T.ex), pace=first.chain.iterations / 0.04)
        for trial in span.share(0.04, T.ex).slices(trials):
            self._stage(Searcher.explore, heat, trial)
        if trials:
            self._recombine(span.share(T.ex, T.ex + T.sp))
        slow = span.share(T.ex + T.sp if trials else 0.04, 0.97 - T.sp)
        self._stage(Searcher.cool_best, heat.share(T.re if trials else 0, 1), slow.from_now())
        self._recombine(span.share(0.97 - T.sp, 0.97))
        self._stage(Searcher.cool_best, heat.share(0.6, 1), span.share(0.97, 1).from_now())
        return Outcome([first.best], sum(searcher.chain.iterations for searcher in self.searchers))

    def _trials(self, span: Span, pace: float) -> int:
        """`pace` is the iterations that the whole budget would give one chain."""
        count = min(int(pace * (span.end - span.begin) / (T.per * len(self.task.orders))), 200)
        return max(count, T.least) if self.task.tabulator.rules[0].mixed else count * (count >= T.enough)

    def _stage(self, work: Callable[[Searcher, Heat, Span], None], heat: Heat, span: Span) -> None:
        if span.progress(0) < 1:
            list(self.threads.map(lambda searcher: work(searcher, heat, span), self.searchers))
            self._share_best()

    def _recombine(self, span: Span) -> None:
        for searcher in self.searchers[1:]:
            self.searchers[0].pool.merge(searcher.pool)
        self.searchers[0].recombine(span)
        self._share_best()

    def _share_best(self) -> None:
        leader = min(self.searchers, key=lambda searcher: searcher.rank)
        for searcher in self.searchers:
            searcher.rank, searcher.best = leader.rank, leader.best
