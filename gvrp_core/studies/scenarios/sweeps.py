"""Many scenarios at once, so that the luck of the search never poses as an effect.

Each starts from the base plan. Afterwards every plan is scored under every scenario, and each scenario takes the best.
So one with more vehicles allowed is never worse than one with fewer. Balanced plans are not traded: one on more
vehicles would always win.
"""

from collections.abc import Sequence
from dataclasses import replace

from gvrp_core.evaluation.preference import preferred
from gvrp_core.evaluation.result import Result
from gvrp_core.methods import method_named
from gvrp_core.model.plan import Plan
from gvrp_core.model.problem import Problem
from gvrp_core.model.settings import Settings
from gvrp_core.scoring import score
from gvrp_core.solver.search import check_request
from gvrp_core.studies.batch import solve_each
from gvrp_core.studies.comparison import MEASURED, Comparison
from gvrp_core.studies.scenarios.changes import Changes, changed
from gvrp_core.studies.scenarios.study import Scenario, Study, as_control, is_off_duty
from gvrp_core.support.monitor import Monitor

QUICK_PRICE_ERROR = 0.01
TOO_CLOSE = 0.001  # of a total


def sweep(base: Result, asked: Sequence[Changes], settings: Settings, known: Sequence[Plan], monitor: Monitor) -> Study:
    """Plan every scenario, and search on from the base as one more point."""
    unchanged, *points = planned(base, [{}, *asked], settings, monitor, known=known, with_least=True)
    control = as_control(base, unchanged.result)
    scenarios = tuple(replace(point, control=control) for point in points)
    return Study(base, scenarios, asked=tuple(asked), was_stopped=monitor.is_stopped)


def planned(
    base: Result,
    asked: Sequence[Changes],
    settings: Settings,
    monitor: Monitor,
    scheduler: str | None = None,
    known: Sequence[Plan] = (),
    with_least: bool = False,
) -> list[Scenario]:
    """Plan the scenarios. After Stop, return those that were begun."""
    problems = [changed(base.problem, changes, base.plan, settings.lock) for changes in asked]
    for problem in problems:
        check_request(problem, settings)
    found = solve_each([(problem, settings.but(start_from=base.plan)) for problem in problems], monitor, scheduler)
    monitor.report(1, "Scoring every plan under every scenario")
    is_free = not settings.lock and method_named(settings.method).resumes and not base.problem.terms.balance
    plans = list(dict.fromkeys([base.plan, *known, *(solved.plan for solved in found)])) * is_free
    scenarios = []
    for changes, problem, solved in zip(asked, problems, found, strict=False):
        own = solved.on(problem, base.streets)
        rivals = [own, *(score(problem, plan, base.streets) for plan in _promising(problem, plans, own, with_least))]
        best = preferred(rivals)
        fair = [rival for rival in rivals if rival is best or Comparison(best, rival).is_fair]
        least = {total: min(getattr(result.totals_with_leases, total) for result in fair) for total in MEASURED}
        scenarios.append(Scenario(changes, replace(best, search=own.search), least=least))
    return scenarios


def _promising(problem: Problem, plans: list[Plan], own: Result, with_least: bool) -> list[Plan]:
    """Return the plans that are worth evaluating, by the kernels' quick prices."""
    if not (plans := [_on_duty(problem, plan) for plan in plans if plan != own.plan]):
        return []
    from gvrp_core.methods.quick_ranks import plan_ranks

    margin = QUICK_PRICE_ERROR + problem.terms.breaks_ties * problem.terms.tolerance / 100
    ranked = [(rank, plan) for rank, plan in zip(plan_ranks(problem, plans), plans, strict=True) if not rank.is_broken]
    bar = min([own.rank, *(rank for rank, _ in ranked)])
    is_capped = problem.terms.max_co2e is not None
    near = [
        plan for rank, plan in ranked if is_capped or rank <= bar._replace(score=bar.score + margin * abs(bar.score))
    ]
    for objective in MEASURED.values() if with_least and ranked else ():
        ranks = plan_ranks(problem.on_terms(blend={objective: 1.0}), plans)
        near.append(plans[ranks.index(min(ranks))])
    return list(dict.fromkeys(near))


def _on_duty(problem: Problem, plan: Plan) -> Plan:
    """A vehicle that this scenario leaves in the yard gives way to another of its type."""
    return Plan(tuple(replace(route, vehicle=None) if is_off_duty(problem, route) else route for route in plan.routes))


def fair_points(study: Study) -> list[Scenario]:
    return [scenario for scenario in study.scenarios if scenario.against(study.base).is_fair]


def lowest_points(study: Study, total: str, by_any_plan: bool) -> list[Scenario]:
    """Return the lowest point and those too close to it to tell, or none after Stop.

    Where the objective does not minimise the total, a point may lie high only because another plan was chosen there.
    """
    points, terms = [] if study.was_stopped else fair_points(study), study.base.problem.terms
    lowest = min((getattr(point.result.totals_with_leases, total) for point in points), default=0.0)
    bar = lowest * (1 + TOO_CLOSE + (terms.breaks_ties and total != "cost") * terms.tolerance / 100)
    planned = [(point, getattr(point.result.totals_with_leases, total)) for point in points]
    return [
        scenario for scenario, value in planned if (scenario.least.get(total, value) if by_any_plan else value) <= bar
    ]
