"""Scenarios planned afresh, so that search noise never poses as an effect.

Each starts from the base plan. Afterwards every plan is scored under every scenario, the base too, and each scenario
takes the best. So one with more vehicles allowed is never worse than one with fewer. Balanced plans are not traded:
one on more vehicles would always win.
"""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, ThreadPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from gvrp_core.evaluation.result import Result, Search
from gvrp_core.methods import method_named
from gvrp_core.model.plan import Plan, Route
from gvrp_core.model.problem import Problem
from gvrp_core.model.settings import Settings
from gvrp_core.scoring import score
from gvrp_core.solver import check_request, solve
from gvrp_core.studies.changes import Changes, changed, described, is_about_cold, is_about_speed
from gvrp_core.support.errors import refusal
from gvrp_core.support.monitor import Monitor

CONNECT_TIMEOUT_S = 10
POLL_S = 0.1
QUICK_PRICE_ERROR = 0.01


@dataclass(frozen=True)
class Scenario:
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
    scenarios: tuple[Scenario, ...] = ()

    def answer_to(self, changes: Changes) -> Result | None:
        return next((scenario.result for scenario in self.scenarios if scenario.changes == changes), None)

    @cached_property
    def same_routes(self) -> tuple[Result | None, ...]:
        """For each scenario that changes speeds or the temperature, the base's routes under it."""
        return tuple(
            rescored(self.base, its.changes) if is_about_speed(its.changes) or is_about_cold(its.changes) else None
            for its in self.scenarios
        )


def rescored(base: Result, changes: Changes, locked: Collection[str] = ()) -> Result:
    """The same routes. Those whose vehicles the scenario takes away go on the best free ones."""
    problem = changed(base.problem, changes, base.plan, locked)
    nameless = Counter(route.vehicle_type for route in base.plan.routes if not route.vehicle)
    short = {its.type for its in problem.fleet if nameless[its.type] > its.nameless}
    routes = list(base.plan.routes)
    for index, route in enumerate(routes):
        if _is_off_duty(problem, route) or (not route.vehicle and route.vehicle_type in short):
            routes[index] = replace(route, vehicle_type=None, vehicle=None)
    return score(problem, Plan(tuple(routes)), base.streets)


def _is_off_duty(problem: Problem, route: Route) -> bool:
    return route.vehicle in problem.vehicles and not problem.vehicles[route.vehicle].on_duty


def study(
    base: Result,
    asked: Sequence[Changes],
    settings: Settings,
    monitor: Monitor,
    scheduler: str | None = None,
    earlier: Sequence[Scenario] = (),
) -> Study:
    """After Stop, the study holds the scenarios that were begun. `earlier` ones take part in the scoring."""
    problems = [changed(base.problem, changes, base.plan, settings.lock) for changes in asked]
    for problem in problems:
        check_request(problem, settings)
    threads = 1 if scheduler else max(1, settings.workers // len(problems))
    each = settings.but(start_from=base.plan, threads=threads)
    with _executor(scheduler, max(1, settings.workers // threads)) as executor:
        found = _solve_each(executor, problems, each, monitor, is_local=scheduler is None)
    monitor.report(1, "Scoring every plan under every scenario")
    entries = [
        (scenario.changes, scenario.result.problem, scenario.result.plan, scenario.result.search)
        for scenario in earlier
    ]
    entries += [(asked[index], problems[index], plan, search) for index, (plan, search) in sorted(found.items())]
    plans = list(dict.fromkeys([base.plan, *(entry[2] for entry in entries)]))
    is_free = not settings.lock and method_named(settings.method).resumes and not base.problem.terms.balance
    scenarios = [
        Scenario(changes, replace(_best_of(problem, plan, plans * is_free, base), search=search))
        for changes, problem, plan, search in entries
    ]
    better = _best_of(base.problem, base.plan, plans * is_free, base)
    return Study(replace(better, search=base.search, baseline=base.baseline), tuple(scenarios))


def _best_of(problem: Problem, own: Plan, plans: list[Plan], base: Result) -> Result:
    """The kernels' quick prices find the plans that are worth the judge's time."""
    best = score(problem, own, base.streets)
    if plans:
        from gvrp_core.methods.quick_ranks import plan_ranks

        plans = [_on_duty(problem, plan) for plan in plans if plan != own]
        for rank, plan in sorted(zip(plan_ranks(problem, plans), plans, strict=True), key=lambda pair: pair[0]):
            if not rank.is_broken and rank._replace(score=rank.score - QUICK_PRICE_ERROR * abs(rank.score)) < best.rank:
                best = min(best, score(problem, plan, base.streets), key=lambda result: result.rank)
    return best


def _on_duty(problem: Problem, plan: Plan) -> Plan:
    """A vehicle that this scenario leaves in the yard gives way to another of its type."""
    return Plan(tuple(replace(its, vehicle=None) if _is_off_duty(problem, its) else its for its in plan.routes))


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
