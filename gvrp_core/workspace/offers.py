"""The plan changes only when the user changes it. A plan that turns up otherwise is offered."""

from dataclasses import replace
from typing import NamedTuple

from gvrp_core.evaluation.preference import beats
from gvrp_core.evaluation.result import Result
from gvrp_core.studies.scenarios.study import Study
from gvrp_core.support.errors import refusal
from gvrp_core.workspace import locks
from gvrp_core.workspace.state import Effect, PlanInputs, Planned
from gvrp_core.workspace.workspace import Workspace

OFFER, SCENARIOS, SWEEP = "offer", "scenarios", "sweep"


class Offer(NamedTuple):
    planned: Planned
    # A search that ended late is for its plan inputs, and a better plan is for the one that it beats.
    source: PlanInputs | Result

    @property
    def is_better(self) -> bool:
        return isinstance(self.source, Result)


def set_plan(
    workspace: Workspace, result: Result, change: str, plan_inputs: PlanInputs, shows_effect: bool = True
) -> None:
    """Commit a plan that was made from `plan_inputs`. The workspace's own may have been edited since."""
    before = workspace.result
    effect = Effect.of(change, before, result) if before and shows_effect else None
    _commit(workspace, Planned(result, workspace.digest_of(plan_inputs), effect), change, workspace.plan_inputs)


def set_edited(workspace: Workspace, result: Result, change: str, plan_inputs: PlanInputs) -> None:
    assert workspace.result
    locks.check_kept(workspace.result, workspace.locked, result)
    planned = Planned(result, workspace.digest_of(plan_inputs), Effect.of(change, workspace.result, result))
    _commit(workspace, planned, change, plan_inputs)


def offer_late(workspace: Workspace, result: Result, plan_inputs: PlanInputs) -> None:
    workspace.keep(OFFER, plan_inputs, Planned(result, workspace.digest_of(plan_inputs)))
    if current(workspace) is None:
        workspace.tell("The search ended after you had changed the day or its locks, so your plan stays as it is.")


def offer_better(workspace: Workspace, shown: Planned, found: Result) -> None:
    offered = workspace.finding(OFFER, shown.result)
    if offered is None or beats(found, offered.result):
        workspace.keep(OFFER, shown.result, Planned(found, shown.made_from))


def current(workspace: Workspace) -> Offer | None:
    shown = workspace.result
    sources: list[PlanInputs | Result] = [workspace.plan_inputs, shown] if shown else [workspace.plan_inputs]
    for source in sources:
        planned = workspace.finding(OFFER, source)
        if planned and not locks.changed_routes(shown, workspace.locked, planned.result):
            return Offer(planned, source)
    return None


def studies(workspace: Workspace, shown: Result) -> dict[str, Study]:
    return workspace.findings(SCENARIOS, shown) | workspace.findings(SWEEP, shown)


def accept(workspace: Workspace, offer: Offer) -> None:
    """Take the offered plan. If it is a better base plan, the what-if answers move to it."""
    if current(workspace) != offer:
        raise refusal("That plan is no longer on offer.", "Nothing was changed.")
    change, shown, found = "Took the offered plan", workspace.result, offer.planned.result
    effect = Effect.of(change, shown, found) if shown else None
    _commit(workspace, replace(offer.planned, effect=effect), change, workspace.plan_inputs)
    if offer.is_better and shown:
        for name, study in studies(workspace, shown).items():
            workspace.keep(name, found, study.on(found))
    decline(workspace, offer)


def decline(workspace: Workspace, offer: Offer) -> None:
    workspace.keep(OFFER, offer.source, None)


def _commit(workspace: Workspace, planned: Planned, change: str, plan_inputs: PlanInputs) -> None:
    locked = tuple(route.id for route in planned.result.plan.routes if route.id in workspace.locked)
    workspace.commit(replace(workspace.state, plan_inputs=plan_inputs, planned=planned, locked=locked), change)
