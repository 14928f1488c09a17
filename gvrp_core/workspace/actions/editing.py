"""Changes to the plan by hand. Each names the plan that the user was looking at, so that none is made twice."""

from dataclasses import replace
from functools import partial

from gvrp_core.evaluation.result import Result
from gvrp_core.readers.typed import typed_order
from gvrp_core.studies.editing import edits
from gvrp_core.studies.editing.amendments import Added, Amendment, Cancelled, TakenOut
from gvrp_core.studies.editing.moves import Move
from gvrp_core.support.errors import refusal
from gvrp_core.support.monitor import Monitor
from gvrp_core.views.plan.tables import route_titles
from gvrp_core.workspace import offers
from gvrp_core.workspace.actions.planning import check_shown
from gvrp_core.workspace.jobs import requests
from gvrp_core.workspace.jobs.queue import Job
from gvrp_core.workspace.workspace import Workspace


def move(workspace: Workspace, shown: Result, order: str, to: Move) -> None:
    check_shown(workspace, shown)
    after = edits.move(shown, order, to)
    offers.set_edited(workspace, after, f"Moved {order} to {route_titles(after)[to.route.id]}", workspace.plan_inputs)


def change_vehicle(workspace: Workspace, shown: Result, route: str, vehicle_type: str, vehicle: str | None) -> None:
    check_shown(workspace, shown)
    after = edits.change_vehicle(shown, route, vehicle_type, vehicle)
    label = shown.problem.vehicles[vehicle].label if vehicle else vehicle_type
    offers.set_edited(workspace, after, f"Put {route} on {label}", workspace.plan_inputs)


def take_out(workspace: Workspace, shown: Result, route: str) -> None:
    check_shown(workspace, shown)
    own = next(other for other in shown.plan.routes if other.id == route)
    _amend(workspace, edits.take_out(shown, route), TakenOut.of(own, shown.problem))


def cancel(workspace: Workspace, shown: Result, order: str) -> None:
    check_shown(workspace, shown)
    if locked := [route.id for route in shown.plan.routes if route.id in workspace.locked and order in route.orders]:
        raise refusal(f"{order} is on {locked[0]}, which is locked.", "Unlock it first.")
    cancelled = Cancelled(shown.problem.order_at[shown.problem.node_of[order]])
    _amend(workspace, edits.cancel(shown, cancelled.order), cancelled)


def add_order(workspace: Workspace, shown: Result, typed: dict[str, str]) -> str:
    """Add the order and return its id. On real roads this is a job, since every distance is fetched again."""
    check_shown(workspace, shown)
    inputs = workspace.plan_inputs.inputs
    assert inputs
    added = Added(typed_order(shown.problem, typed, inputs.reading, inputs.address_book()))
    added.check(shown.problem)
    request = partial(requests.with_new_order, shown, added.applied_to(shown.problem), workspace.locked)

    def deliver(after: Result) -> None:
        if workspace.up_to_date_result is not shown:
            raise refusal(f"The plan changed before {added.order.label} had a place in it.", "Add the order again.")
        _amend(workspace, after, added)
        if after.problem.node_of[added.order.id] in after.left_out.nodes:
            workspace.tell(f"{added.order.label} fits no route as they stand.", "warning")

    if shown.problem.has_router:
        workspace.start(Job("Adding the order", request, deliver, needs_cores=False))
    else:
        deliver(request(Monitor()))
    return added.order.id


def withdraw(workspace: Workspace, amendment: Amendment) -> None:
    others = tuple(
        entry for entry in workspace.plan_inputs.amendments if entry != (workspace.plan_inputs.date, amendment)
    )
    workspace.change(f"Reversed: {amendment}", amendments=others)


def _amend(workspace: Workspace, after: Result, amendment: Amendment) -> None:
    plan_inputs = workspace.plan_inputs
    amended = replace(plan_inputs, amendments=(*plan_inputs.amendments, (plan_inputs.date, amendment)))
    offers.set_edited(workspace, after, str(amendment), amended)
