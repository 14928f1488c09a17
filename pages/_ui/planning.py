"""What makes and changes the workspace's plan."""

from dataclasses import replace

from gvrp_core.evaluation.result import Result
from gvrp_core.readers.typed import typed_order
from gvrp_core.solver import check_request
from gvrp_core.studies import edits
from gvrp_core.studies.amendments import Added, Amendment
from gvrp_core.studies.baseline import solve_with_baseline
from gvrp_core.studies.steadiness import steadied
from gvrp_core.support.monitor import Monitor
from gvrp_core.support.text import counted
from pages._ui.workspace import Version, Workspace


def plan(workspace: Workspace, from_current: bool = False, seconds: float | None = None) -> None:
    """Locked routes always stay, so with any of them the search starts from the current plan."""
    basis, settings, title, before = workspace.basis, workspace.settings, workspace.title, workspace.result
    prepare, resumes = workspace.on_terrain(workspace.problem), before and (from_current or workspace.locked)
    settings = settings.but(time_limit=seconds or settings.time_limit)
    check_request(workspace.problem, settings)
    if before and resumes:
        settings = settings.but(start_from=before.plan, lock=sorted(workspace.locked))

    def work(monitor: Monitor) -> None:
        result = solve_with_baseline(prepare(monitor), settings, monitor)
        result = steadied(result, before, frozenset(settings.lock)) if before and resumes else result
        _ = result.unserved  # their reasons take time, which the page should not spend
        if workspace.title == title:
            workspace.frame = workspace.frame if resumes else None
            workspace.record(Version(basis, result, "Planned again" if resumes else ""))

    workspace.start("Planning", work)


def edit(workspace: Workspace, result: Result, change: str | Amendment) -> None:
    workspace.check_idle()
    if not isinstance(change, str):
        workspace.amend(change)
    workspace.record(Version(workspace.basis, result, str(change)))


def add_order(workspace: Workspace, values: dict[str, str]) -> None:
    assert workspace.result
    result = workspace.result
    added = Added(typed_order(result.problem, values))
    added.check(result.problem)
    larger = workspace.on_terrain(added.applied_to(result.problem))(Monitor())
    after = edits.add(result, larger, frozenset(workspace.locked))
    edit(workspace, after, added)
    if any(unserved.id == added.order.id for unserved in after.unserved):
        workspace.notices.append(("warning", f"{added.order.label} fits no route as they stand."))
    workspace.kept["plan.order"] = added.order.id


def fit_in(workspace: Workspace) -> None:
    before, locked = workspace.versions[-1], frozenset(workspace.locked)

    def work(monitor: Monitor) -> None:
        after = edits.fit_in(before.result, locked, monitor)
        fitted = len(before.result.unserved) - len(after.unserved)
        if not fitted:
            workspace.notices.append(("warning", "No waiting order fits the routes as they stand. Plan again instead."))
        elif workspace.result is before.result:
            workspace.record(Version(before.basis, after, f"Fitted in {counted(fitted, 'order')}"))

    workspace.start("Fitting orders in", work)


def adopt(workspace: Workspace, result: Result, change: str) -> None:
    """A plan from another page, for the same inputs."""
    workspace.check_idle()
    baseline = workspace.result.baseline if workspace.result and not workspace.is_out_of_date else None
    workspace.locked = set()
    workspace.record(Version(workspace.basis, replace(result, baseline=baseline), change))
