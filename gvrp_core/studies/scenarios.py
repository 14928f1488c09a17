"""Scenarios planned afresh, so that search noise never poses as an effect.

Each starts from the base plan. Afterwards every plan is scored under every scenario, the base too, and each scenario
takes the best. So one with more vehicles allowed is never worse than one with fewer.
"""

from collections.abc import Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, ThreadPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import dataclass, replace
from math import inf
from typing import Any

from gvrp_core.errors import refusal
from gvrp_core.evaluation.driver import Driver
from gvrp_core.evaluation.judge import judge
from gvrp_core.evaluation.result import Result, Search
from gvrp_core.evaluation.vehicle import or_no_limit
from gvrp_core.methods import method_named
from gvrp_core.monitor import Monitor
from gvrp_core.plan import Plan
from gvrp_core.problem import Problem
from gvrp_core.settings import Settings
from gvrp_core.solver import check_request, solve
from gvrp_core.studies.changes import Changes, changed, described

CONNECT_TIMEOUT_S = 10
POLL_S = 0.1


@dataclass(frozen=True)
class Variant:
    changes: Changes
    result: Result

    @property
    def name(self) -> str:
        return described(self.changes)

    def to_dict(self) -> dict[str, Any]:
        return {"set": self.changes, "plan": self.result.to_dict()}


@dataclass(frozen=True)
class Study:
    base: Result
    variants: tuple[Variant, ...] = ()

    def answer_to(self, changes: Changes) -> Result | None:
        return next((variant.result for variant in self.variants if variant.changes == changes), None)


def rescored(base: Result, changes: Changes) -> Result:
    """The same routes. Those whose vehicles the scenario takes away go on the best free ones."""
    problem = changed(base.problem, changes)
    short = {kind.type for kind in problem.fleet if base.vehicles_used[kind.type] > or_no_limit(kind.count)}
    routes = [replace(route, vehicle_type=None) if route.vehicle_type in short else route for route in base.plan.routes]
    return judge(problem, Plan(tuple(routes)))


def study(
    base: Result,
    scenarios: Sequence[Changes],
    settings: Settings,
    monitor: Monitor,
    scheduler: str | None = None,
    earlier: Sequence[Variant] = (),
) -> Study:
    """After Stop, the study holds the scenarios that were begun. `earlier` ones take part in the scoring."""
    problems = [changed(base.problem, changes) for changes in scenarios]
    for problem in problems:
        check_request(problem, settings)
    threads = 1 if scheduler else max(1, settings.workers // len(problems))
    each = settings.but(start_from=base.plan, threads=threads)
    with _executor(scheduler, max(1, settings.workers // threads)) as executor:
        found = _solve_each(executor, problems, each, monitor, is_local=scheduler is None)
    monitor.report(1, "Scoring every plan under every scenario")
    entries = [
        (variant.changes, variant.result.problem, variant.result.plan, variant.result.search) for variant in earlier
    ]
    entries += [(scenarios[index], problems[index], plan, search) for index, (plan, search) in sorted(found.items())]
    plans = list(dict.fromkeys([base.plan, *(entry[2] for entry in entries)]))
    is_free = not settings.lock and method_named(settings.method).resumes
    variants = [
        Variant(changes, replace(_best_of(problem, plan, plans * is_free), search=search))
        for changes, problem, plan, search in entries
    ]
    better = _best_of(base.problem, base.plan, plans * is_free)
    return Study(replace(better, search=base.search, baseline=base.baseline), tuple(variants))


def _best_of(problem: Problem, own: Plan, plans: list[Plan]) -> Result:
    """The kernels' quick prices find the plans that are worth the judge's time."""
    best = judge(problem, own)
    if plans:
        from gvrp_core.methods.quick_ranks import plan_ranks

        ranks = plan_ranks(Driver(problem), plans)
        for rank, plan in sorted(zip(ranks, plans, strict=True), key=lambda pair: pair[0]):
            if rank[1] < inf and plan != own and (False, rank[0], rank[1] - 0.01 * abs(rank[1])) < best.rank:
                best = min(best, judge(problem, plan), key=lambda result: result.rank)
    return best


def _plan_one(problem: Problem, settings: Settings, monitor: Monitor | None) -> tuple[Plan, Search | None]:
    result = solve(problem, settings, monitor)
    return result.plan, result.search


def _solve_each(
    executor: Executor, problems: list[Problem], settings: Settings, monitor: Monitor, is_local: bool
) -> dict[int, tuple[Plan, Search | None]]:
    parts = [monitor.part(0, 1, is_silent=True) if is_local else None for _ in problems]
    futures = [
        executor.submit(_plan_one, problem, settings, part) for problem, part in zip(problems, parts, strict=True)
    ]
    waiting = set(futures)
    while waiting := wait(waiting, POLL_S, FIRST_COMPLETED).not_done:
        done = len(futures) - len(waiting)
        begun = sum(part.fraction for part, future in zip(parts, futures, strict=True) if part and future in waiting)
        monitor.report((done + begun) / len(futures), f"Planning scenario {done + 1} of {len(futures)}")
        if monitor.is_stopped:
            waiting = {future for future in waiting if future is futures[0] or not future.cancel()}
    return {index: future.result() for index, future in enumerate(futures) if not future.cancelled()}


@contextmanager
def _executor(scheduler: str | None, lanes: int) -> Iterator[Executor]:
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
