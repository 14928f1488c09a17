"""Keeps the address book in step with the history, so that a click that is undone or discarded leaves no trace."""

from collections.abc import Callable

from gvrp_core.roads import addresses
from gvrp_core.roads.addresses import Click, Found
from gvrp_core.workspace.state import PlanInputs, State


def update_address_book(
    earlier: State, later: State, is_undo: bool, visitor: str, digest_of: Callable[[PlanInputs], str]
) -> None:
    """Apply or undo the map clicks of the step between two states. Those of a file that another replaces stay."""
    made, dropped = _only_in(later, earlier), _only_in(earlier, later)
    if dropped and (later.pending or digest_of(later.plan_inputs) != digest_of(earlier.plan_inputs)):
        dropped = []
    gone, new = (made, dropped) if is_undo else (dropped, made)
    for click in reversed(gone):
        addresses.take_back(click, visitor)
    for click in new:
        addresses.remember(click.address, Found(*click.point), visitor=visitor)


def _only_in(state: State, other: State) -> list[Click]:
    known = _clicks_of(other)
    return [click for click in _clicks_of(state) if click.address and click not in known]


def _clicks_of(state: State) -> dict[Click, None]:
    return dict.fromkeys(
        click for inputs in (state.plan_inputs.inputs, state.pending) if inputs for click in inputs.clicks
    )
