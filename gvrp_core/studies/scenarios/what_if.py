"""One what-if question, answered so that the answer holds when it is asked again.

In a *replication*, the base and the scenario are each planned from nothing, for as long. Each then takes the other's
routes if those are better, so that the luck of one search cancels out. The replications' differences give the range.
Finally both sides go on from their best plans and trade once more, and that difference is the answer.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise

import numpy as np

from gvrp_core.evaluation.assignment import on_own_types
from gvrp_core.evaluation.preference import preferred
from gvrp_core.evaluation.result import Result
from gvrp_core.model.plan import Plan, Route, VisitType
from gvrp_core.model.problem import Problem
from gvrp_core.model.settings import Settings
from gvrp_core.scoring import score
from gvrp_core.solver.search import check_request
from gvrp_core.studies.batch import solve_each
from gvrp_core.studies.comparison import MEASURED, Comparison, Replication
from gvrp_core.studies.effort import for_scenario
from gvrp_core.studies.scenarios.changes import Changes
from gvrp_core.studies.scenarios.steadiness import steadied
from gvrp_core.studies.scenarios.study import Scenario, Study, as_control, rescored
from gvrp_core.studies.scenarios.swaps import with_extra_leases_paid
from gvrp_core.support.errors import InputError
from gvrp_core.support.monitor import Monitor

REPLICATIONS = 6
ENOUGH_IF_AGREED, AGREED = 2, 1e-4  # so many replications, that differ by at most that share of any total
MOST_SECONDS = 120.0  # of one search
LAST_SEARCH, LONGER = 1.5, 4  # × a replication's time
TRIED = 0.8  # of the progress
ONLY_TIES = 1e-9  # what it is worth that routes stay on their vehicles
SEARCHING = "Searching with and without the change"


def with_scenario(known: Study, changes: Changes, settings: Settings, monitor: Monitor) -> Study | None:
    """Add the scenario's answer and keep the others, or return None if Stop leaves nothing to add.

    A scenario that is asked again is searched for longer, from its best plan.
    """
    earlier = known.answer_to(changes)
    settings = _effort(settings, known.base.problem, earlier.settings if earlier else None)
    question = _Question(known, changes, settings)
    for done, count in pairwise((0, ENOUGH_IF_AGREED, REPLICATIONS)):
        if not monitor.is_stopped and not question.is_settled:
            question.try_until(
                count, monitor.stretch(TRIED * done / REPLICATIONS, TRIED * count / REPLICATIONS, SEARCHING)
            )
    if not question.trials or (earlier and monitor.is_stopped):
        return None
    scenario = question.answered(monitor.stretch(TRIED, 1, "Going on from the best plans"))
    scenarios = [scenario if other is earlier else other for other in known.scenarios] + [scenario] * (earlier is None)
    return Study(known.base, tuple(scenarios), tuple(question.controls), settings)


def all_together(known: Study) -> Changes:
    """Combine the changes of all scenarios. Where they change the same thing, the later one holds."""
    return {key: value for scenario in known.scenarios for key, value in scenario.changes.items()}


def _effort(settings: Settings, problem: Problem, last: Settings | None) -> Settings:
    settings = for_scenario(settings, problem)
    if last is None:
        return settings
    seconds = max(settings.time_limit or 0, min(LONGER * (last.time_limit or settings.time_limit or 0), MOST_SECONDS))
    return settings.but(seed=last.seed + 1, time_limit=seconds or None)


def traded(without: Result, changed: Result) -> tuple[Result, Result]:
    """Return each side's own plan, or the other's routes if they are better."""
    return _Side(without, ()).takes(without, changed), _Side(changed, ()).takes(changed, without)


def _on_fleet_of(problem: Problem, result: Result) -> Result:
    if problem.fleet == result.problem.fleet:
        return result
    again = score(replace(result.problem, fleet=problem.fleet), result.plan, result.streets)
    return replace(again, search=result.search)


class _Side:
    """A side is the base or the scenario, with its best plan so far."""

    def __init__(self, start: Result, locked: Sequence[str]) -> None:
        self.problem, self.streets, self.found, self.locked = start.problem, start.streets, [start], locked
        self.kept = Plan(tuple(route for route in start.plan.routes if route.id in locked)) if locked else None

    def best_of(self, results: Sequence[Result]) -> Result:
        """Choose the best. Under `balance`, ignore the days' lengths, or more vehicles would always rank first."""
        if self.problem.terms.balance:
            return min(results, key=lambda result: (result.rank.service, result.is_over_cap, result.score))
        return preferred(results)

    def takes(self, own: Result, other: Result) -> Result:
        """Return the better of its own plan and the other side's routes on its own vehicles."""
        self.found += (options := [own, *self._borrowed(other.plan)])
        return self.best_of(options)

    @property
    def best(self) -> Result:
        return self.best_of(self.found)

    def _borrowed(self, plan: Plan) -> Iterator[Result]:
        """Yield the routes scored on this side: on the same vehicles where possible, and then on the best ones."""
        plan = on_own_types(self.problem, plan)
        for is_free in () if self.problem.terms.balance else (False, True):
            with suppress(InputError):  # another depot may have no road there
                yield score(
                    self.problem, Plan(tuple(self._fitted(route, is_free) for route in plan.routes)), self.streets
                )

    def _fitted(self, route: Route, is_free: bool) -> Route:
        if self.kept and route.id in self.locked:
            return next(other for other in self.kept.routes if other.id == route.id)
        visits = tuple(visit for visit in route.visits if self.problem.has_batteries or visit.type != VisitType.CHARGE)
        is_free = is_free or route.vehicle_type not in self.problem.types
        return Route(route.id, None, visits) if is_free else replace(route, visits=visits)


class _Question:
    def __init__(self, known: Study, changes: Changes, settings: Settings) -> None:
        self.base, self.changes, self.settings = known.base, changes, settings
        self.without = _Side(known.base, settings.lock)
        same_routes = rescored(known.base, changes, settings.lock)
        self.asked = same_routes.problem
        searched = with_extra_leases_paid(known.base.problem, self.asked)
        self.changed = _Side(_on_fleet_of(searched, same_routes), settings.lock)
        check_request(self.changed.problem, settings)
        earlier = [
            scenario
            for scenario in known.scenarios
            if scenario.settings and set(settings.lock) <= set(scenario.settings.lock)
        ]
        self.without.found += [scenario.control for scenario in earlier if scenario.control]
        own = (scenario.result for scenario in earlier if scenario.changes == changes)
        self.changed.found += [
            _on_fleet_of(searched, result) for result in own if result.problem.fleet == self.asked.fleet
        ]
        self.controls = list(known.controls) if known.settings == settings else []
        self.seeds = np.random.default_rng(settings.seed).integers(2**62, size=REPLICATIONS + 1).tolist()
        self.trials: list[Comparison] = []

    @property
    def is_settled(self) -> bool:
        """Return whether each side has the same totals every time, so that more replications would tell nothing."""
        totals = [
            [getattr(side.totals, total) for side in (replication.base, replication.other) for total in MEASURED]
            for replication in self.trials
        ]
        return bool(totals) and bool((np.ptp(totals, axis=0) <= AGREED * np.abs(totals[0])).all())

    def try_until(self, count: int, monitor: Monitor) -> None:
        """Run up to `count` replications. Earlier base searches are reused, but the rest get no more threads for it."""
        wanted = [(self.without, index) for index in range(len(self.controls), count)]
        wanted += [(self.changed, index) for index in range(len(self.trials), count)]
        requests = [(side.problem, self.settings.but(seed=self.seeds[i], start_from=side.kept)) for side, i in wanted]
        solved = solve_each(requests, monitor, as_if=2 * (count - len(self.trials)))
        if monitor.is_stopped:
            return
        for (side, index), answer in zip(wanted, solved, strict=True):
            result = answer.on(side.problem, side.streets)
            if side is self.without:
                self.controls.append(result)
            else:
                self.trials.append(self._traded(self.controls[index], result))

    def answered(self, monitor: Monitor) -> Scenario:
        sides, seconds = (self.without, self.changed), self.settings.time_limit
        self._traded(self.without.best, self.changed.best)
        last = self.settings.but(seed=self.seeds[-1], time_limit=seconds and LAST_SEARCH * seconds)
        if not monitor.is_stopped:
            solved = solve_each([(side.problem, last.but(start_from=side.best.plan)) for side in sides], monitor)
            if not monitor.is_stopped:
                self._traded(
                    *(solved.on(side.problem, side.streets) for side, solved in zip(sides, solved, strict=True))
                )
        without, changed = (steadied(side.best, side.found[0], frozenset(last.lock), ONLY_TIES) for side in sides)
        trials = tuple(Replication.of(replication) for replication in self.trials if replication.is_fair)
        changed = _on_fleet_of(self.asked, changed)
        return Scenario(self.changes, changed, as_control(self.base, without), trials, self.settings)

    def _traded(self, without: Result, changed: Result) -> Comparison:
        return Comparison(self.without.takes(without, changed), self.changed.takes(changed, without))
