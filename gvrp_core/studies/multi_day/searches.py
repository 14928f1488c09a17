"""Plans many days side by side. Only those that are under way are in memory."""

from collections.abc import Iterable, Iterator
from concurrent.futures import Future
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from gvrp_core.evaluation.accounting.leases import with_leases_paid
from gvrp_core.evaluation.result import Result
from gvrp_core.model.plan import Plan, fresh_route_ids
from gvrp_core.model.problem import Problem
from gvrp_core.readers.saved.plans import current_plan
from gvrp_core.roads.trace import NO_STREETS
from gvrp_core.solver.search import compile_search
from gvrp_core.studies.batch import Queued, Solved, open_workers, result_of, solve_one
from gvrp_core.studies.effort import Effort, for_day
from gvrp_core.studies.multi_day import planned_days
from gvrp_core.support.monitor import Monitor

MOST_ON_A_CLUSTER = 256  # at once


class DaySearch(NamedTuple):
    date: str
    problem: Problem
    is_scenario: bool = False


Outcome = tuple[DaySearch, Result | BaseException]


def as_driven_start(problem: Problem) -> Plan | None:
    driven = zip((current_plan(problem) or Plan()).routes, fresh_route_ids(()), strict=False)
    routes = tuple(replace(route, id=name) for route, name in driven)
    return Plan(routes) if routes else None


def searched(searches: Iterable[DaySearch], count: int, effort: Effort, monitor: Monitor) -> Iterator[Outcome]:
    """Yield the days as their searches end. Those that Stop cuts short do not come back.

    A search starts from the day as driven, so that a route stays on its vehicle and a good day is not made worse.
    """
    at_once = min(effort.settings.workers, max(count, 1))
    threads = 1 if effort.scheduler else effort.settings.workers // at_once
    with open_workers(effort.scheduler, at_once) as workers:

        def queued(asked: DaySearch) -> Queued:
            problem = with_leases_paid(asked.problem)
            search, settings = asked._replace(problem=problem), for_day(effort.settings, len(problem.orders))
            settings = settings.but(threads=threads, start_from=as_driven_start(problem))
            digest = planned_days.digest_of(problem, settings)
            known = (stored := planned_days.recall(digest)) and _scored(search, stored)
            if isinstance(known, Result) and not known.rank.is_broken:  # The rules may have changed since.
                return Queued((search, digest, known), None)
            if not effort.scheduler:
                compile_search(monitor)
            return Queued((search, digest, None), partial(solve_one, problem, settings, workers.monitor_of(monitor)))

        most_queued = MOST_ON_A_CLUSTER if effort.scheduler else at_once + 1
        for (search, digest, known), future in workers.solve_many(map(queued, searches), monitor, most_queued):
            if known or not monitor.is_stopped:
                yield search, known or _kept(search, digest, future)


def _kept(search: DaySearch, digest: str, future: Future[Solved]) -> Result | BaseException:
    try:
        solved = result_of(future)
    except Exception as error:
        return error
    planned_days.remember(digest, solved)
    return _scored(search, solved)


def _scored(search: DaySearch, solved: Solved) -> Result | BaseException:
    try:
        return solved.on(search.problem, NO_STREETS)
    except Exception as error:
        return error
