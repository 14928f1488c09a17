"""Many searches side by side, on the local cores or on a Dask cluster."""

import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import partial
from itertools import takewhile
from math import inf
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

from gvrp_core.evaluation.result import Result, Search
from gvrp_core.model.plan import Plan
from gvrp_core.model.problem import Problem
from gvrp_core.model.settings import Settings
from gvrp_core.model.terms import Terms
from gvrp_core.roads.extracts.matrices import with_every_class
from gvrp_core.roads.trace import Streets
from gvrp_core.scoring import score
from gvrp_core.solver.stages import solve
from gvrp_core.support.errors import refusal
from gvrp_core.support.monitor import Monitor

if TYPE_CHECKING:
    from distributed import Client

CONNECT_TIMEOUT_S = 10
POLL_S = 0.1
ROLL_CALL_S = 1.0
RESTART_S = 15.0  # A worker that is being restarted has so long to come back.
CHECK_THE_CLUSTER = "Check the scheduler and its workers, and try again."
Found = TypeVar("Found")
Request = tuple[Problem, Settings]


class Solved(NamedTuple):
    """This is what travels back from a worker."""

    plan: Plan
    terms: Terms
    search: Search | None

    def on(self, problem: Problem, streets: Streets) -> Result:
        own = problem if problem.terms == self.terms else replace(problem, terms=self.terms)
        return replace(score(own, self.plan, streets), search=self.search)


class Queued(NamedTuple):
    """`key` comes back with the search's result. Without a `search`, there is nothing to wait for."""

    key: Any
    search: Callable[[], Any] | None


def solve_each(
    requests: Sequence[Request], monitor: Monitor, scheduler: str | None = None, as_if: int = 0
) -> list[Solved]:
    """Share the threads equally, among at least `as_if` searches. After Stop, return those that were begun."""
    cores = requests[0][1].workers
    threads = 1 if scheduler else max(1, cores // max(as_if, len(requests)))
    ended: dict[int, Future[Solved]] = {}
    with open_workers(scheduler, max(1, cores // threads)) as workers:
        parts = [workers.monitor_of(monitor) for _ in requests]

        def report() -> None:
            begun = sum(part.fraction for index, part in enumerate(parts) if part and index not in ended)
            stage = f"Planning scenario {len(ended) + 1} of {len(requests)}"
            monitor.report((len(ended) + begun) / len(requests), stage)

        searches = [
            Queued(index, partial(solve_one, with_every_class(problem), settings.but(threads=threads), parts[index]))
            for index, (problem, settings) in enumerate(requests)
        ]
        for index, future in workers.solve_many(searches, monitor, report=report, needs_first=True):
            ended[index] = future
        return [result_of(ended[index]) for index in takewhile(ended.__contains__, range(len(requests)))]


def solve_one(problem: Problem, settings: Settings, monitor: Monitor | None) -> Solved:
    result = solve(problem, settings, monitor)
    return Solved(result.plan, result.problem.terms, result.search)


def result_of(future: Future[Found]) -> Found:
    """Return the result of a future that has ended, and not by Stop."""
    if future.cancelled():
        raise refusal("The cluster gave up a search.", CHECK_THE_CLUSTER)
    return future.result()


class Workers:
    """Workers are the local threads or a cluster. Every study waits for its searches through `solve_many`."""

    def __init__(self, executor: Executor, has_workers: Callable[[], bool] | None = None) -> None:
        self._executor, self._has_workers = executor, has_workers
        self._asked_at, self._lost_at = time.monotonic(), inf

    def monitor_of(self, study: Monitor) -> Monitor | None:
        """Return the monitor for one search. It cannot travel to a cluster."""
        return None if self._has_workers else study.part(0, 1, is_silent=True)

    def solve_many(
        self,
        searches: Iterable[Queued],
        monitor: Monitor,
        most_queued: float = inf,
        report: Callable[[], None] = lambda: None,
        needs_first: bool = False,
    ) -> Iterator[tuple[Any, Future[Any]]]:
        """Yield each search's key and future as it ends. The next is drawn only while the queue has room for it.

        Stop cancels what can be cancelled, unless it is the first search and that is needed.
        """
        running: dict[Future[Any], Any] = {}
        waiting, needed = iter(searches), None
        while True:
            while len(running) < most_queued and (needs_first or not monitor.is_stopped):
                if (queued := next(waiting, None)) is None:
                    break
                if queued.search is None:
                    yield queued.key, Future()
                    continue
                running[future := self._executor.submit(queued.search)] = queued.key
                needed, needs_first = future if needs_first else needed, False
            if monitor.is_stopped:
                running = {future: key for future, key in running.items() if future is needed or not future.cancel()}
            if not running:
                return
            for future in self._ended(running):
                yield running.pop(future), future
            if running:
                report()

    def _ended(self, futures: Iterable[Future[Any]]) -> set[Future[Any]]:
        """Wait until a search ends, or for a moment. Dask itself would wait for a lost worker for ever."""
        ended, waiting = wait(futures, POLL_S, FIRST_COMPLETED)
        if waiting and self._has_workers and (now := time.monotonic()) > self._asked_at + ROLL_CALL_S:
            self._asked_at, self._lost_at = now, inf if self._has_workers() else min(self._lost_at, now)
            if now > self._lost_at + RESTART_S:
                raise refusal("The cluster has lost all its workers.", CHECK_THE_CLUSTER)
        return ended


@contextmanager
def open_workers(scheduler: str | None, count: int) -> Iterator[Workers]:
    """The kernels release the GIL, so threads fill the local cores."""
    if scheduler is None:
        with ThreadPoolExecutor(count) as threads:
            yield Workers(threads)
        return
    try:
        from distributed import Client, KilledWorker

        client = Client(scheduler, timeout=CONNECT_TIMEOUT_S, set_as_default=False)
    except ImportError:
        raise refusal("A cluster needs Dask.", 'Install the extra: pip install ".[cluster]".') from None
    except (OSError, ValueError):
        raise refusal(f"No Dask scheduler answers at {scheduler}.", "Start one with: dask scheduler.") from None
    with client:
        try:
            client.wait_for_workers(1, timeout=CONNECT_TIMEOUT_S)
        except TimeoutError:
            raise refusal("The cluster has no workers.", f"Start one with: dask worker {scheduler}.") from None
        try:
            yield Workers(client.get_executor(pure=False, retries=2), partial(_has_workers, client))
        except KilledWorker:
            raise refusal("Every worker that took up one of the searches died.", CHECK_THE_CLUSTER) from None


def _has_workers(client: "Client") -> bool:
    with suppress(OSError):
        return client.status == "running" and bool(client.nthreads())
    return False
