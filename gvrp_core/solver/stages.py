"""The stages of a solve. Each is one search, which goes on from the best plan of the stage before.

Usual drivers and even days each come after a plan without them, so that their gain and their cost are known. Last come
margins on the batteries and the driving times, but only while the evaluator finds infeasible what the search could only
estimate: the hills along streets, the drive cycle downhill, and the fast roads on which a limiter acts.
"""

from dataclasses import replace
from typing import NamedTuple

from gvrp_core.evaluation.preference import preferred
from gvrp_core.evaluation.result import Result
from gvrp_core.fuel.battery import with_margin
from gvrp_core.model.problem import Matrix, Problem
from gvrp_core.model.settings import Settings
from gvrp_core.roads.extracts.matrices import with_every_class
from gvrp_core.scoring import score
from gvrp_core.solver.search import check_request, search_once, start_notes, unlocked_part
from gvrp_core.support.monitor import Monitor

LABELS = {"driver_change_cost": "Keeping drivers", "balance": "Evening out the days"}
MARGINS_PERCENT = (2, 8, 25)


class Stage(NamedTuple):
    problem: Problem
    term: str = ""  # that it adds
    margin: int = 0


def solve(problem: Problem, settings: Settings, monitor: Monitor | None = None) -> Result:
    return preferred(solve_all(problem, settings, monitor))


def solve_all(problem: Problem, settings: Settings, monitor: Monitor | None = None) -> list[Result]:
    """Return every plan that the method gives: one, or a Pareto front.

    The stages share a time limit, but each gets all the iterations. A margin takes one more share of the time.
    """
    monitor, problem = monitor or Monitor(), with_every_class(problem, monitor and monitor.stretch(0, 0))
    planned = _stages(problem)
    if len(planned) > 1:
        check_request(unlocked_part(problem, settings), settings)
    each = settings.but(time_limit=settings.time_limit and settings.time_limit / len(planned))
    parts = [monitor.part(index, len(planned), LABELS.get(stage.term, "")) for index, stage in enumerate(planned)]
    results = search_once(planned[0].problem, each, parts[0] if len(planned) > 1 else monitor)
    for index, stage in enumerate([*planned[1:], *(Stage(problem, margin=m) for m in MARGINS_PERCENT)], start=1):
        before = preferred(results)
        if stage.margin and (
            monitor.is_stopped or not (_runs_flat(before, settings) or _is_held_back(before, settings))
        ):
            break
        searched = _with_margin(before, settings, stage) if stage.margin else stage.problem
        found = search_once(searched, each.but(start_from=before.plan), monitor if stage.margin else parts[index])
        results = [(_without_margin if stage.margin else _beside)(result, before, stage) for result in found]
    return [replace(result, notes=(*result.notes, *start_notes(problem, settings))) for result in results]


def _stages(problem: Problem) -> list[Stage]:
    terms = problem.terms
    if not terms.is_steered:
        return [Stage(problem)]
    stages = [Stage(problem.on_terms(balance=False, driver_change_cost=0))]
    if terms.driver_change_cost:
        stages.append(Stage(problem.on_terms(balance=False) if terms.balance else problem, "driver_change_cost"))
    return [*stages, Stage(problem, "balance")] if terms.balance else stages


def _runs_flat(result: Result, settings: Settings) -> bool:
    electric = {route.id for route in result.evaluated if route.group.battery} - set(settings.lock)
    return any(broken.route in electric for broken in result.violations)


def _is_held_back(result: Result, settings: Settings) -> bool:
    is_late = any(broken.is_of_time and broken.route not in settings.lock for broken in result.violations)
    return is_late and result.problem.is_on_map and result.problem.has_limiters


def _with_margin(before: Result, settings: Settings, stage: Stage) -> Problem:
    problem = with_margin(stage.problem, stage.margin) if stage.problem.has_batteries else stage.problem
    if problem.matrix and _is_held_back(before, settings):
        return replace(problem, matrix=_slower(problem.matrix, 1 + stage.margin / 100))
    return problem


def _slower(matrix: Matrix, factor: float) -> Matrix:
    assert matrix.minutes is not None
    by_class = tuple(_slower(own, factor) for own in matrix.by_class)
    return replace(matrix, minutes=matrix.minutes * factor, by_class=by_class)


def _without_margin(result: Result, before: Result, stage: Stage) -> Result:
    what = "each battery" if stage.problem.has_batteries else "the driving time"
    note = f"The search kept a further {stage.margin}% of {what} in hand, for what it could only estimate."
    true = score(stage.problem, result.plan, result.streets)
    return replace(true, search=before.search, notes=(*true.notes, note))


def _beside(result: Result, before: Result, stage: Stage) -> Result:
    """Record in the result's `search` the figures from before the term was added, and the effort of all stages."""
    assert result.search
    assert before.search
    figures = {
        "cost": before.totals.cost,
        "co2e_kg": before.totals.co2e_kg,
        "vehicles": before.totals.vehicles,
        "orders_served": before.totals.orders_served,
        "longest_day_h": before.longest_day_h,
        "shortest_day_h": before.shortest_day_h,
        "usual_driver_share": before.usual_driver_share or 0.0,
    }
    search = replace(
        result.search,
        iterations=before.search.iterations + result.search.iterations,
        seconds=before.search.seconds + result.search.seconds,
        without=_steering(before.search.without) | result.search.without | {stage.term: figures},
    )
    return replace(result, search=search)


def _steering(without: dict[str, dict[str, float]]) -> dict[str, dict[str, float]]:
    """Drop the tolerance's figures: the best price before a term was added is no measure for plans with it."""
    return {term: figures for term, figures in without.items() if term in LABELS}
