"""The searches that a user starts in order to change the plan, and the locks that they keep."""

from collections.abc import Callable, Collection
from dataclasses import replace
from functools import partial

from gvrp_core.evaluation.result import Result
from gvrp_core.methods import DEFAULT_METHOD, method_named
from gvrp_core.model.plan import Plan
from gvrp_core.model.settings import Settings
from gvrp_core.solver.search import check_request
from gvrp_core.support.errors import InputError, refusal
from gvrp_core.support.text import counted
from gvrp_core.workspace import locks, offers
from gvrp_core.workspace.jobs import improving, requests
from gvrp_core.workspace.jobs.queue import Job
from gvrp_core.workspace.jobs.worker import Request
from gvrp_core.workspace.workspace import Workspace

LONGEST_SEARCH_S = 600.0


def bounded(settings: Settings) -> Settings:
    """Cap the search time, since a saved scenario may ask for a whole day, or for endless iterations."""
    if settings.time_limit or settings.iterations:
        return settings.but(time_limit=min(settings.time_limit or LONGEST_SEARCH_S, LONGEST_SEARCH_S))
    return settings


def plan(workspace: Workspace, seconds: float | None = None, from_here: bool = False) -> None:
    """Plan afresh around the locked routes or, with `from_here`, from the current plan."""
    workspace.check_idle()
    settings = workspace.settings
    first_s = improving.first_seconds(workspace) if improving.goes_on(settings) else settings.time_limit
    settings = settings.but(time_limit=seconds or first_s)
    check_request(workspace.problem, settings)
    before = workspace.result if workspace.locked or from_here else None
    warnings = list(locks.troubles(before, workspace.locked, workspace.problem)) if before else []

    def change(_: Result) -> str:
        for warning in warnings:
            workspace.tell(warning, "warning")
        return "Planned again" if before else "Planned the routes"

    again = partial(plan, workspace, seconds, from_here)
    request = partial(requests.plan, workspace.problem, _resuming(workspace, settings, before), before)
    _start(workspace, "Planning", request, change, again, shows_effect=bool(before), goes_on=True)


def take(workspace: Workspace, given: Plan, change: str) -> None:
    """Score and adopt a plan that was made elsewhere for the current problem."""
    request = partial(requests.scored, workspace.problem, bounded(workspace.settings), given)
    _start(workspace, "Opening the plan", request, lambda _: change, partial(take, workspace, given, change), False)


def plan_with_breaks(workspace: Workspace) -> None:
    workspace.check_idle()
    workspace.set_terms(drivers_hours="auto" if workspace.problem.is_geographic else "eu")
    plan(workspace, from_here=method_named(workspace.settings.method).resumes)


def improve(workspace: Workspace) -> None:
    """Search on from the plan, and never leave a worse one. If the method cannot resume, use the default method."""
    workspace.check_idle()
    before, settings = up_to_date_plan(workspace), workspace.settings
    if not method_named(settings.method).resumes:
        settings = settings.with_method(DEFAULT_METHOD)

    def change(found: Result | None) -> str:
        if found is None:
            workspace.tell("No better plan was found, so yours stays as it is.")
        return "Planned again" if found else ""

    request = partial(requests.improvement, workspace.problem, _resuming(workspace, settings, before), before)
    _start(workspace, "Planning", request, change, partial(improve, workspace))


def fit_in(workspace: Workspace) -> None:
    workspace.check_idle()
    before = up_to_date_plan(workspace)

    def change(found: Result) -> str:
        if fitted := len(before.left_out.nodes) - len(found.left_out.nodes):
            return f"Fitted in {counted(fitted, 'order')}"
        workspace.tell("No waiting order fits the routes as they stand. Press Improve this plan instead.", "warning")
        return ""

    request = partial(requests.fitted_in, before, workspace.locked)
    _start(workspace, "Fitting orders in", request, change, partial(fit_in, workspace))


def set_locks(workspace: Workspace, routes: Collection[str]) -> None:
    """Lock these routes, and restart a running search so that it keeps them."""
    locked = tuple(route.id for route in (workspace.result.plan if workspace.result else Plan()).routes)
    job = workspace.job
    start_again = job.start_again if job and not job.is_overtaken and not job.monitor.is_stopped else None
    workspace.commit(replace(workspace.state, locked=tuple(name for name in locked if name in routes)))
    if job and start_again and job.is_overtaken:
        workspace.abandon_job()
        try:
            start_again()
            workspace.tell("The search has started again, to keep the locked routes.")
        except InputError as error:
            workspace.tell(f"The search was stopped, to keep the locked routes. {error.plain}", "warning")


def up_to_date_plan(workspace: Workspace) -> Result:
    if (result := workspace.up_to_date_result) is None:
        raise refusal("There is no plan for the inputs as they are now.", "Press Plan routes first.")
    return result


def check_shown(workspace: Workspace, shown: Result) -> None:
    if up_to_date_plan(workspace) is not shown:
        raise refusal("The plan has changed since this page was drawn.", "Look at it, and try again.")


def _resuming(workspace: Workspace, settings: Settings, before: Result | None) -> Settings:
    if before is None:
        return bounded(settings)
    kept = locks.kept_routes(before, workspace.locked, workspace.problem)
    routes = [kept.get(route.id, route) for route in before.plan.routes]
    start = Plan(tuple(route for route in routes if route.visits))
    return bounded(settings).but(start_from=start, lock=[name for name, route in kept.items() if route.visits])


def _start(
    workspace: Workspace,
    title: str,
    request: Request,
    change: Callable[[Result], str],
    start_again: Callable[[], None],
    shows_effect: bool = True,
    goes_on: bool = False,
) -> None:
    """Start a search. `change` describes what its result does to the plan; if it returns nothing, the plan stays."""
    plan_inputs = workspace.plan_inputs

    def deliver(found: Result) -> None:
        if not (words := change(found)):
            return
        if job.is_overtaken:
            offers.offer_late(workspace, found, plan_inputs)
        else:
            replaced = workspace.result
            workspace.journal.keep(offers.OFFER, workspace.digest_of(plan_inputs), None)
            offers.set_plan(workspace, found, words, plan_inputs, shows_effect)
            if goes_on and not job.monitor.is_stopped:
                improving.begin(workspace, replaced, partial(_resuming, workspace, workspace.settings))

    job = Job(title, request, deliver, start_again=start_again)
    workspace.start(job)
