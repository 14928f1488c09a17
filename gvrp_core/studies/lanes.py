"""Many searches side by side, on the local cores or on a Dask cluster."""

from collections.abc import Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, ThreadPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import replace
from itertools import takewhile
from typing import NamedTuple

from gvrp_core.evaluation.result import Result, Search
from gvrp_core.model.plan import Plan
from gvrp_core.model.problem import Problem
from gvrp_core.model.settings import Settings
from gvrp_core.model.terms import Terms
from gvrp_core.roads.trace import Streets
from gvrp_core.scoring import score
from gvrp_core.solver import solve
from gvrp_core.support.errors import refusal
from gvrp_core.support.monitor import Monitor

CONNECT_TIMEOUT_S = 10
POLL_S = 0.1
Request = tuple[Problem, Settings]


class Solved(NamedTuple):
    """What travels back from a worker."""

    plan: Plan
    terms: Terms
    search: Search | None

    def on(self, problem: Problem, streets: Streets) -> Result:
        own = problem if problem.terms == self.terms else replace(problem, terms=self.terms)
        return replace(score(own, self.plan, streets), search=self.search)


def solve_each(
    requests: Sequence[Request], monitor: Monitor, scheduler: str | None = None, as_if: int = 0
) -> list[Solved]:
    """They share the threads equally, `as_if` there were so many. After Stop, those come back that were begun."""
    workers = requests[0][1].workers
    threads = 1 if scheduler else max(1, workers // max(as_if, len(requests)))
    parts = [None if scheduler else monitor.part(0, 1, is_silent=True) for _ in requests]
    with executor(scheduler, max(1, workers // threads)) as pool:
        futures = [
            pool.submit(solve_one, problem, settings.but(threads=threads), part)
            for (problem, settings), part in zip(requests, parts, strict=True)
        ]
        waiting = set(futures)
        while waiting := wait(waiting, POLL_S, FIRST_COMPLETED).not_done:
            done = len(futures) - len(waiting)
            begun = sum(part.fraction for part, its in zip(parts, futures, strict=True) if part and its in waiting)
            monitor.report((done + begun) / len(futures), f"Planning scenario {done + 1} of {len(futures)}")
            if monitor.is_stopped:
                waiting = {future for future in waiting if future is futures[0] or not future.cancel()}
        return [future.result() for future in takewhile(lambda future: not future.cancelled(), futures)]


def solve_one(problem: Problem, settings: Settings, monitor: Monitor | None) -> Solved:
    result = solve(problem, settings, monitor)
    return Solved(result.plan, result.problem.terms, result.search)


@contextmanager
def executor(scheduler: str | None, lanes: int) -> Iterator[Executor]:
    """The kernels release the GIL, so threads fill the local cores."""
    if scheduler is None:
        with ThreadPoolExecutor(lanes) as threads:
            yield threads
        return
    try:
        from distributed import Client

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
        yield client.get_executor(pure=False, retries=2)
