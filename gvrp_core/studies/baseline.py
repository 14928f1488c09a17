"""A plan beside its baseline: today's plan where the orders have one, and otherwise the shortest."""

from dataclasses import replace

from gvrp_core.evaluation.evaluator import RouteEvaluator
from gvrp_core.evaluation.preference import beats
from gvrp_core.evaluation.result import Baseline, Result
from gvrp_core.methods import DEFAULT_METHOD, method_named
from gvrp_core.model.plan import Plan
from gvrp_core.model.problem import Problem
from gvrp_core.model.settings import Settings
from gvrp_core.readers.plans import current_plan
from gvrp_core.scoring import UnscoredPlanError, score, with_best_vehicles
from gvrp_core.solver import solve
from gvrp_core.support.monitor import Monitor
from gvrp_core.support.notes import Note


def solve_with_baseline(problem: Problem, settings: Settings, monitor: Monitor, earlier: Plan | None = None) -> Result:
    """The baseline gets the same effort: it goes on from the `earlier` one, and after Stop there is none."""
    has_today, terms = current_plan(problem) is not None, problem.terms
    is_plain = _is_free_search(settings) and not terms.is_steered
    is_shortest = not has_today and terms.weights.keys() == {"distance"} and is_plain and not terms.has_limits
    searches = 1 if has_today or is_shortest else 2
    result = solve(problem, settings, monitor.part(0, searches))
    if is_shortest:
        return replace(result, baseline=Baseline("shortest", result))
    try:
        baseline = baseline_of(problem, settings, monitor.part(1, 2, "Finding the baseline"), result, earlier)
    except UnscoredPlanError as error:
        return replace(result, notes=(*result.notes, Note.warning(f"There is no baseline. {error.faults[0].message}")))
    if baseline and is_plain and result.problem.terms == terms and beats(baseline.result, result):
        result = replace(baseline.result, search=result.search)
    return replace(result, baseline=baseline)


def baseline_of(
    problem: Problem, settings: Settings, monitor: Monitor, known: Result, earlier: Plan | None = None
) -> Baseline | None:
    """If the `known` plan is shorter than the one that the search finds, then it is the shortest plan."""
    if today := current_plan(problem):
        return Baseline("current", score(problem, today, known.streets))
    if monitor.is_stopped:
        return None
    effort = settings.model_dump(include={"time_limit", "seed", "threads"} | _counted(settings))
    plain = problem.on_terms(objective="distance", blend={}, balance=False, driver_change_cost=0).without_limits()
    found = solve(plain, Settings(**effort, start_from=earlier), monitor)
    shortest = min(found, known, key=lambda result: (result.rank.service, result.totals.distance_km)).plan
    unassigned = Plan(tuple(replace(route, vehicle_type=None, vehicle=None) for route in shortest.routes))
    plans = (with_best_vehicles(RouteEvaluator(problem), unassigned, either_way=True), shortest)
    best = min((score(problem, plan, known.streets) for plan in plans), key=lambda result: result.rank)
    return None if monitor.is_stopped else Baseline("shortest", best)


def _counted(settings: Settings) -> set[str]:
    """A paper's generations are no measure of our search's effort."""
    return {"iterations"} if method_named(settings.method).resumes else set()


def _is_free_search(settings: Settings) -> bool:
    return settings.method == DEFAULT_METHOD and settings.start_from is None
