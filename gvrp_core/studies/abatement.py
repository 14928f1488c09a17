"""The cheapest way to a cut in a day's CO2e. Each measure is planned on top of those before it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

from gvrp_core.evaluation.accounting.leases import with_leases_paid
from gvrp_core.evaluation.result import Result
from gvrp_core.fuel import model_named
from gvrp_core.model.plan import Plan
from gvrp_core.model.problem import Problem
from gvrp_core.model.settings import Settings
from gvrp_core.readers.saved.plans import current_plan
from gvrp_core.scoring import score
from gvrp_core.solver.stages import solve
from gvrp_core.studies.batch import solve_each
from gvrp_core.studies.comparison import LUCK, Comparison
from gvrp_core.studies.multi_day.searches import as_driven_start
from gvrp_core.studies.scenarios.changes import changed
from gvrp_core.studies.scenarios.questions import LIMITER_KMH
from gvrp_core.studies.scenarios.swaps import on_twins, swapped
from gvrp_core.studies.twins import Market
from gvrp_core.support.monitor import Monitor
from gvrp_core.support.notes import Message, Note, StoredMessage, speed
from gvrp_core.support.text import listed

AFRESH, LIMITER, HVO = "Plan afresh", Message("A limiter at ", speed(LIMITER_KMH)), "HVO for diesel"
MOST_SWAPS = 6  # steps in which a class becomes electric


@dataclass(frozen=True)
class Measure:
    """`result` is the day as planned once the measure is taken."""

    name: StoredMessage
    result: Result

    @property
    def co2e_kg(self) -> float:
        return self.result.totals.co2e_kg

    @property
    def cost(self) -> float:
        """Return the cost with the leases, and without any carbon price."""
        return self.result.totals_with_leases.cost - self.result.costs["carbon"]


class Step(NamedTuple):
    name: StoredMessage
    saved_kg: float
    cost: float

    @classmethod
    def between(cls, before: Measure, after: Measure) -> "Step":
        return cls(after.name, before.co2e_kg - after.co2e_kg, after.cost - before.cost)

    @property
    def per_tonne(self) -> float | None:
        return 1000 * self.cost / self.saved_kg if self.saved_kg > 0 else None


@dataclass(frozen=True)
class Stack:
    percent: float
    taken: tuple[Measure, ...]  # today's plan first
    others: tuple[Step, ...] = ()  # dearer ways to take the last step
    of_no_use: tuple[StoredMessage, ...] = ()  # why, in a sentence each
    notes: tuple[str, ...] = ()
    was_stopped: bool = False

    @property
    def steps(self) -> list[Step]:
        return [Step.between(*pair) for pair in pairwise(self.taken)]

    @property
    def today(self) -> Measure:
        return self.taken[0]

    @property
    def whole(self) -> Step:
        return Step.between(self.today, self.taken[-1])

    @property
    def target_kg(self) -> float:
        """Return the CO2e to be saved."""
        return self.today.co2e_kg * self.percent / 100

    @property
    def is_reached(self) -> bool:
        return self.whole.saved_kg >= self.target_kg - 1e-9


def stacked(
    problem: Problem, known: Plan | None, percent: float, market: Market, settings: Settings, monitor: Monitor
) -> Stack:
    """Stack measures until the cut is met, from the planner's own plan, `known`.

    Planning afresh comes first, or another measure would get its saving.
    """
    celsius = min(problem.temperature, market.prices.average_c)  # a mild day would flatter the batteries
    problem = with_leases_paid(problem.on_terms(max_co2e=None, temperature=celsius))
    settings = settings.for_scenarios(())
    stack = _begun(problem, known, percent, settings, monitor.stretch(0, 0.15, "Planning afresh"))
    while not stack.is_reached and not monitor.is_stopped:
        done = max(0, stack.whole.saved_kg / stack.target_kg)
        part = monitor.stretch(0.15 + 0.85 * done, 0.25 + 0.75 * done, f"Trying measures for step {len(stack.taken)}")
        before, stack = stack, _with_next(stack, market, settings, part)
        if stack.taken == before.taken:
            break
    return replace(stack, was_stopped=monitor.is_stopped and not stack.is_reached)


def _begun(problem: Problem, known: Plan | None, percent: float, settings: Settings, monitor: Monitor) -> Stack:
    fresh = solve(problem, settings.but(start_from=known or as_driven_start(problem)), monitor)
    driven = score(problem, plan, fresh.streets) if (plan := current_plan(problem)) else None
    if driven and driven.serves_same_orders(fresh):
        broken = ["Today's plan breaks rules, which every other plan here keeps."] * bool(driven.violations)
        return Stack(percent, (Measure("Today's plan", driven), Measure(AFRESH, fresh)), notes=tuple(broken))
    lack = "Today's plan serves other orders than a fresh one" if driven else "The orders name no routes for this day"
    note = Note.warning(f"{lack}, so the cut is from the day planned afresh.")
    return Stack(percent, (Measure("The day planned afresh", fresh),), notes=(note,))


def _with_next(stack: Stack, market: Market, settings: Settings, monitor: Monitor) -> Stack:
    """Add the measure with the lowest cost per tonne saved, if any saves CO2e."""
    last, options = stack.taken[-1], list(_options(stack, market))
    requests = [(problem, settings.but(start_from=start)) for _, problem, start in options]
    solved = solve_each(requests, monitor) if requests else []
    if monitor.is_stopped:
        return stack
    tried = [
        Measure(name, solved.on(problem, last.result.streets))
        for (name, problem, _), solved in zip(options, solved, strict=True)
    ]
    faults = {measure.name: _fault(stack, measure) for measure in tried}
    useful = sorted(
        (measure for measure in tried if not faults[measure.name]),
        key=lambda measure: Step.between(last, measure).per_tonne or 0,
    )
    reasons = (*_unseen(last.result.problem), *(Message(name, f": {fault}") for name, fault in faults.items() if fault))
    others = tuple(Step.between(last, measure) for measure in useful[1:])
    return replace(stack, taken=(*stack.taken, *useful[:1]), others=others, of_no_use=reasons)


def _options(stack: Stack, market: Market) -> Iterator[tuple[str, Problem, Plan]]:
    """Yield each possible measure's name and problem, and the plan that its search starts from."""
    problem, plan = stack.taken[-1].result.problem, stack.taken[-1].result.plan
    if not _unseen(problem) and (problem.terms.top_speed or math.inf) > LIMITER_KMH:
        yield LIMITER, problem.on_terms(top_speed=LIMITER_KMH), plan
    if any(vehicle_type.fuel == "diesel" and vehicle_type.count != 0 for vehicle_type in problem.fleet):
        yield HVO, changed(problem, {"fuel": "hvo"}), plan
    for name, in_use in stack.taken[-1].result.vehicles_used.items():
        if name in market.offers and any(vehicle_type.fuel != "electric" for vehicle_type in problem.classes[name]):
            number = min(in_use, math.ceil(stack.today.result.vehicles_used[name] / MOST_SWAPS) or 1)
            after = swapped(problem, name, number, plan, (), market)
            yield _swap_name(problem, after, name, number), after, on_twins(problem, after, plan, name)


def _swap_name(before: Problem, after: Problem, name: str, number: int) -> str:
    ids = [
        vehicle.id
        for vehicle_type in after.fleet
        if vehicle_type.type not in before.types
        for vehicle in vehicle_type.vehicles
    ]
    return f"{number} × electric {name}" + (f" ({listed(ids, 3)})" if ids else "")


def _unseen(problem: Problem) -> tuple[str, ...]:
    is_seen = model_named(problem.terms.fuel_model).knows_cruising
    return () if is_seen else (Message(LIMITER, ": this fuel model cannot judge one. Choose Real traffic on Plan."),)


def _fault(stack: Stack, measure: Measure) -> str:
    comparison = Comparison(stack.taken[-1].result, measure.result)
    if not comparison.is_fair:
        return "no plan was found that still serves the same orders."
    return "it saves no CO2e to speak of." if comparison.direction("co2e_kg", LUCK) >= 0 else ""
