"""The best plan under a cap on CO2e, and the cheapest within a tolerance of the goal's best.

Each is the least of one figure under a limit on another. The method plans for the goal alone, and then for blends of
the two figures. Blends miss the plans that lie between theirs, so a plan is also put together from all the routes met,
with the limit as a constraint. Our search adds routes for that, by searching pairs of them under several blends.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from math import inf
from typing import NamedTuple

import numpy as np

from gvrp_core.evaluation.route import EvaluatedRoute
from gvrp_core.methods import method_named
from gvrp_core.methods.base import Outcome, Task
from gvrp_core.methods.limits.candidates import CO2E, COST, PRICE, Candidates
from gvrp_core.methods.limits.joining import joined
from gvrp_core.methods.search.pairs import run_in_pairs
from gvrp_core.model.terms import Objective
from gvrp_core.support.monitor import Monitor

Run = Callable[[Task, Monitor], Outcome]
BLENDED: dict[int, Objective] = {COST: "cost", CO2E: "co2e"}
LEAST_JOINING_S = 0.2
FIRST_WEIGHT = 50.0  # × the tolerance: a 0.5% loss on the goal is first held to be worth 2% of the cost
STEEPER = 4.0
IN_A_TOLERANCE, UNDER_A_CAP = (0.25, 8.0, 4.0), (2.0, 1.0, 0.25)  # × the weight, for the pairs
GREENEST_WEIGHT = 1e4


class Shares(NamedTuple):
    """Of the time. A limit takes two blends, three searches in pairs and two joinings."""

    goal: float
    blend: float
    pairs: float
    joining: float = 0.03


AFRESH, FROM_A_PLAN = Shares(0.58, 0.09, 0.06), Shares(0.25, 0.06, 0.19)
CAPPED = Shares(0.3, 0.23, 0.06)  # the best plan under a cap may be far from the goal's


def run_within_limits(run: Run, task: Task, monitor: Monitor, locked: Sequence[EvaluatedRoute]) -> Outcome:
    """Its plans are those that the judge should choose among. The locked routes count towards the limits."""
    terms, search = task.problem.terms, _Search(run, task, monitor, locked)
    first = search.for_the_goal()
    if not search.plans.within_cap():
        search.keep_cap()
    if terms.breaks_ties and search.plans.within_cap():
        search.break_ties()
    return Outcome([its.tours for its in search.plans.shortlist()], search.iterations, first.bound)


class _Search:
    def __init__(self, run: Run, task: Task, monitor: Monitor, locked: Sequence[EvaluatedRoute]) -> None:
        terms = task.problem.terms
        self.run, self.task, self.monitor, self.seconds = run, task, monitor, monitor.seconds_left
        self.plans, self.met = Candidates(task, locked), dict[tuple[int, ...], None]()
        self.stages = (terms.max_co2e is not None) + terms.breaks_ties
        self.shares = CAPPED if terms.max_co2e is not None else FROM_A_PLAN if task.start else AFRESH
        self.iterations, self.done = 0, 0.0

    def for_the_goal(self) -> Outcome:
        outcome = self._search(self.run, self.task, self.shares.goal, self.monitor.history)
        self.plans.add([self.task.start] if self.task.start else [])
        return outcome

    def keep_cap(self) -> None:
        for _ in range(2):
            self._blend(CO2E, self._weight_of_co2e())
        self._join_under_cap()
        weight = self._weight_of_co2e()
        for factor in UNDER_A_CAP:
            self._pairs(CO2E, factor * weight, self.plans.cap)
        self._join_under_cap()

    def _weight_of_co2e(self) -> float:
        """Until a plan keeps the cap, CO2e is all that counts."""
        plans = self.plans
        if not plans.within_cap():
            return GREENEST_WEIGHT * plans.ratio(CO2E)
        return plans.slope(PRICE, CO2E, plans.cap) or plans.ratio(CO2E)

    def _join_under_cap(self) -> None:
        if not self.plans.within_cap():
            self._join(CO2E, np.full(3, inf))
        if self.plans.within_cap():
            self._join(PRICE, self.plans.cap)

    def break_ties(self) -> None:
        plans = self.plans
        weight = FIRST_WEIGHT * self.task.problem.terms.tolerance / 100 * plans.ratio(COST)
        self._blend(COST, weight)
        self._blend(COST, plans.slope(COST, PRICE, plans.limits) or STEEPER * weight)
        for factor in IN_A_TOLERANCE:
            self._pairs(COST, factor * weight, plans.limits)
        self._join(PRICE, plans.cap)
        self._join(COST, plans.limits)

    def _blended(self, figure: int, weight: float) -> Task:
        """The goal keeps its weight, and so a change of driver its worth."""
        weights, objective = self.task.problem.terms.weights, BLENDED[figure]
        blend = weights | {objective: min(weights.get(objective, 0.0) + weight, 1e9)}
        return replace(self.task, problem=self.task.problem.on_terms(blend=blend))

    def _blend(self, figure: int, weight: float) -> None:
        if not self.monitor.is_stopped:
            task = replace(self._blended(figure, weight), start=self.plans.best_at(figure, weight).tours)
            self._search(self.run, task, self.shares.blend / self.stages, [])

    def _pairs(self, figure: int, weight: float, limits: np.ndarray) -> None:
        start = self.plans.best_at(figure, weight, limits)
        is_free = method_named(self.task.settings.method).resumes and not self.task.problem.terms.balance
        if is_free and start.keeps_rules and not self.monitor.is_stopped:
            task = replace(self._blended(figure, weight), start=start.tours)
            self._search(run_in_pairs, task, self.shares.pairs / self.stages, [])

    def _search(self, run: Run, task: Task, share: float, history: list[tuple[float, float]]) -> Outcome:
        part = self._part(share, self.seconds * share)
        part.history = history
        outcome = run(task, part)
        self.iterations += outcome.iterations
        self.met.update(dict.fromkeys(outcome.routes))
        self.plans.add(outcome.plans)
        return outcome

    def _join(self, aim: int, limits: np.ndarray) -> None:
        """Routes put together freely would not be even."""
        share, start = self.shares.joining / self.stages, self.plans.least(aim, limits)
        if start.keeps_rules and not self.task.problem.terms.balance and not self.monitor.is_stopped:
            part = self._part(share, max(self.seconds * share, LEAST_JOINING_S))
            self.plans.add([joined(self.plans, list(self.met), aim, limits, start, part)])

    def _part(self, share: float, seconds: float) -> Monitor:
        part, self.done = self.monitor.stretch(self.done, self.done + share), self.done + share
        part.start_clock(seconds)
        return part
