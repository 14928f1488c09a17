"""The plan as it leaves the workspace: in a file, or issued to its drivers.

What drivers were given cannot be undone, so a version is no step of the history.
"""

import re
from dataclasses import replace

from gvrp_core.evaluation.result import Result
from gvrp_core.exports.drivers import Runs
from gvrp_core.exports.rendering import OUT_OF_DATE, now
from gvrp_core.support.notes import Note
from gvrp_core.views.plan import runs
from gvrp_core.views.plan.runs import Handout
from gvrp_core.workspace.actions.planning import check_shown
from gvrp_core.workspace.storage.codec import Issued
from gvrp_core.workspace.workspace import Workspace


def handed_out(workspace: Workspace, shown: Result) -> Result:
    """Return the plan for export, with a warning if it is out of date. A running search can no longer replace it."""
    with workspace.lock:
        workspace.overtake_job()
        workspace.touch()
        if workspace.up_to_date_result is shown:
            return shown.with_locks(workspace.locked)
        cause = "its inputs have changed" if workspace.result is shown else "another has replaced it"
    note = Note(f"This plan is out of date: {cause}.", is_warning=True, code=OUT_OF_DATE)
    return replace(shown, notes=(note, *shown.notes))


def file_name(workspace: Workspace, name: str) -> str:
    """Mark the name of an out-of-date plan's file, since some formats have no other place for the warning."""
    return f"out-of-date-{name}" if workspace.is_out_of_date else name


def scenario_file_name(name: str) -> str:
    return f"{file_word(name) or 'scenario'}.json"


def file_word(name: str) -> str:
    return "-".join(re.findall(r"\w+", name))


def issue(workspace: Workspace, shown: Result) -> None:
    check_shown(workspace, shown)
    earlier = versions(workspace)
    if not earlier or changes(workspace):
        workspace.overtake_job()
        latest = replace(runs.handout_of(shown), version=len(earlier) + 1, issued_at=now())
        workspace.keep(_name(workspace), None, Issued((*earlier, latest)))


def versions(workspace: Workspace) -> tuple[Handout, ...]:
    """Return the issued versions of the day that is shown."""
    issued = workspace.finding(_name(workspace))
    return issued.versions if issued else ()


def changes(workspace: Workspace) -> dict[str, list[str]]:
    issued, result = versions(workspace), workspace.result
    return runs.changes(issued[-1], runs.handout_of(result)) if issued and result else {}


def files(workspace: Workspace, version: int) -> Runs:
    *earlier, own = versions(workspace)[:version]
    newest = len(versions(workspace))
    alerts = [f"Version {newest} has replaced this one."] * (version < newest)
    return Runs(own, workspace.display, runs.changes(earlier[-1], own) if earlier else {}, alerts)


def _name(workspace: Workspace) -> str:
    return f"issued {workspace.state.title} {workspace.problem.date}"
