"""Several methods on one problem, one after the other, so that each has the machine to itself."""

from collections.abc import Sequence

from gvrp_core.evaluation.result import Result
from gvrp_core.methods import METHODS, method_named, obstacle
from gvrp_core.model.problem import Problem
from gvrp_core.model.settings import Settings
from gvrp_core.solver.search import check_request
from gvrp_core.solver.stages import solve
from gvrp_core.support.errors import refusal
from gvrp_core.support.monitor import Monitor

EXACT_BY_DEFAULT_UP_TO = 12


def usual_methods(problem: Problem) -> list[str]:
    is_small = len(problem.orders) <= EXACT_BY_DEFAULT_UP_TO
    return [name for name in METHODS if not obstacle(name, problem) and (is_small or name != "exact")]


def race(problem: Problem, methods: Sequence[str], settings: Settings, monitor: Monitor) -> list[Result]:
    """A parameter goes to the method that it names, as in `de.population`, or else to all that have it."""
    names = {name: _parameter_names(name) for name in methods}
    if stray := settings.parameters.keys() - set().union(*names.values()):
        raise refusal(f"None of these methods has the parameter {min(stray)}.", "Leave it out.")
    given = settings.parameters
    each = [
        settings.but(method=method, parameters={key: given[name] for name, key in keys.items() if name in given})
        for method, keys in names.items()
    ]
    for method_settings in each:
        check_request(problem, method_settings)
    results: list[Result] = []
    for index, method_settings in enumerate(each):
        if not (monitor.is_stopped and results):
            results.append(
                solve(problem, method_settings, monitor.part(index, len(each), f"Running {method_settings.method}"))
            )
    return results


def _parameter_names(method: str) -> dict[str, str]:
    return {prefix + key: key for prefix in ("", f"{method}.") for key in method_named(method).parameters}


def gaps(results: Sequence[Result]) -> list[float | None]:
    """Return each plan's percentage gap to the best, or None if it differs in orders served or feasibility."""
    best = min(results, key=lambda result: result.rank)
    return [
        100 * (r.score - best.score) / (abs(best.score) or 1) if r.rank.service == best.rank.service else None
        for r in results
    ]
