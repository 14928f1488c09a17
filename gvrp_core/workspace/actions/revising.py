"""Changes to the tables of orders, depots, vehicles and distances. They wait until their faults are mended."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

from gvrp_core.model.places import Place
from gvrp_core.model.roads import Roads
from gvrp_core.readers import carrying, mending, sources
from gvrp_core.readers.columns import Role
from gvrp_core.readers.files import encodings
from gvrp_core.readers.inputs import Inputs, ParsedInput
from gvrp_core.readers.options import MATRIX_KEYS, Reading
from gvrp_core.readers.orders import placing
from gvrp_core.readers.questions import Answer
from gvrp_core.readers.table import Upload
from gvrp_core.studies.editing.amendments import TakenOut
from gvrp_core.support.errors import InputError
from gvrp_core.support.text import listed, rows_named
from gvrp_core.workspace import defaults, undo
from gvrp_core.workspace.state import PRICES, Origin, PlanInputs, State
from gvrp_core.workspace.storage import memory
from gvrp_core.workspace.workspace import Workspace


def revise(workspace: Workspace, inputs: Inputs | None = None, change: str = "", **changes: Any) -> None:
    assert workspace.parsed
    edit(workspace, workspace.parsed, replace(inputs or workspace.parsed.inputs, **changes), change)


def revise_roads(workspace: Workspace, roads: Roads, change: str, drops_server: bool = False) -> None:
    """The map places addresses, so the tables are read again."""
    if inputs := workspace.state.latest_inputs:
        plan_inputs = replace(workspace.plan_inputs, road_server="") if drops_server else workspace.plan_inputs
        parsed = ParsedInput(replace(inputs, roads=None if roads == Roads() else roads))
        propose(workspace, parsed, replace(workspace.state, plan_inputs=plan_inputs), change)


def edit(workspace: Workspace, before: ParsedInput, inputs: Inputs, change: str = "") -> bool:
    """Propose `inputs`, an edit of `before`. Return whether further cells had to change with it."""
    parsed = ParsedInput(inputs)
    settled, cleared = placing.with_clicks_settled(before, parsed)
    settled = placing.with_retyping_noted(before, parsed, settled)
    if cleared:
        workspace.tell(f"The address has changed, so its place on the map is no longer used: {rows_named(cleared)}.")
    propose(workspace, parsed if settled is inputs else ParsedInput(settled), workspace.state, change)
    return bool(cleared)


def keep_distances(workspace: Workspace) -> None:
    """Keep the matrices, since the positions that moved were only corrected."""
    assert workspace.parsed
    parsed = ParsedInput(replace(workspace.parsed.inputs, moved=()))
    _take(workspace, parsed, workspace.state, "Kept the distances of what has moved")


def propose(workspace: Workspace, parsed: ParsedInput, state: State, change: str = "") -> None:
    """`state` is the workspace's, with whatever else changes in the same step."""
    parsed = placing.with_retyping_kept(parsed)
    _take(workspace, carrying.with_moves_marked(parsed, _measured(workspace, parsed.inputs)), state, change)


def _measured(workspace: Workspace, inputs: Inputs) -> tuple[Place, ...]:
    """Return the places in use, if a matrix of these inputs was given for them."""
    held = workspace.plan_inputs.inputs
    names = [*inputs.matrices] or ["matrix"] * bool(inputs.matrix)
    if held is None or not any(getattr(inputs, name) is getattr(held, name) for name in names):
        return ()
    parsed = workspace.readings.parsed(held)
    return (*parsed.depots, *parsed.orders)


def set_working_days(workspace: Workspace, working_days: int) -> None:
    state = replace(workspace.state, display=workspace.display.but(working_days=working_days))
    if workspace.parsed and (parsed := _on_working_days(workspace.parsed, working_days)) is not workspace.parsed:
        _take(workspace, parsed, state, "Changed the working days")
    else:
        workspace.commit(state)


def _on_working_days(parsed: ParsedInput, working_days: int) -> ParsedInput:
    """Apply the working days. They change the inputs only where a lease is given for a week, a month or a year."""
    reading = parsed.inputs.reading
    if reading.days_a_year == working_days or all(own.yearly_lease is None for own in parsed.fleet):
        return parsed
    return ParsedInput(replace(parsed.inputs, reading=reading.but(working_days=working_days)))


def _take(workspace: Workspace, parsed: ParsedInput, state: State, change: str) -> None:
    parsed = _on_working_days(parsed, state.display.working_days)
    workspace.readings.keep(parsed)
    if not parsed.is_settled:
        workspace.commit(replace(state, pending=parsed.inputs), change)
        return
    workspace.readings.tabled(parsed.inputs)  # a refusal must come before anything is replaced
    if state.is_new_upload and is_other_work(workspace, parsed):
        _begin(workspace, parsed, state)
        return
    server = "" if _brings_matrix(workspace, parsed.inputs) else state.plan_inputs.road_server
    plan_inputs = replace(state.plan_inputs, inputs=parsed.inputs, road_server=server)
    after = replace(state, plan_inputs=plan_inputs, pending=None, is_new_upload=False)
    if state.is_new_upload:
        after = _with_only_vehicles_out(workspace, after)
    if state.plan_inputs.inputs and after.plan_inputs.date != state.plan_inputs.date and not state.is_new_upload:
        after = _on_other_date(workspace, after)
    elif (
        after.planned
        and not workspace.is_out_of_date
        and _differ_only_in_cards(workspace.plan_inputs, after.plan_inputs)
    ):
        after = replace(after, planned=replace(after.planned, made_from=workspace.digest_of(after.plan_inputs)))
    workspace.commit(after, change)


def _brings_matrix(workspace: Workspace, inputs: Inputs) -> bool:
    """Return whether the inputs have a new matrix. It replaces a road server, but only once it can be used."""
    held = workspace.plan_inputs.inputs
    return any(table is not (held and getattr(held, name)) for name, table in inputs.matrices.items())


def discard(workspace: Workspace) -> None:
    workspace.commit(replace(workspace.state, pending=None, is_new_upload=False), "Discarded what was to be mended")


def upload_table(workspace: Workspace, name: str, upload: Upload) -> None:
    """Take in an upload. `name` is a key of `sources.SIDE_TABLES`, or `km` or `minutes`."""
    assert workspace.parsed
    inputs = sources.with_files(workspace.parsed.inputs, {name: upload})
    if role := sources.SIDE_TABLES.get(name):
        inputs = as_unseen(replace(inputs, reading=inputs.reading.forgetting(role)), role)
        with defaults.memory_may_fail(workspace.tell):
            inputs = as_remembered(inputs, role, workspace.visitor)
    else:
        accept = [question for question in inputs.reading.accept if question != "matrix-scale"]
        inputs = replace(inputs, reading=inputs.reading.without_units(MATRIX_KEYS[name]).but(accept=accept))
        inputs = replace(inputs, matrix=None) if inputs.moved else inputs
    propose(workspace, ParsedInput(inputs), workspace.state, f"Uploaded {upload.name}")


def confirm(workspace: Workspace) -> None:
    """Take every column as it is shown. A column that was asked about stays unused."""
    assert workspace.parsed
    _reread(workspace, replace(workspace.parsed.inputs, reading=workspace.parsed.confirmed(), unseen=()))


def answer(workspace: Workspace, chosen: Answer) -> None:
    assert workspace.parsed
    reread(workspace, chosen.given(workspace.parsed.inputs.reading))


def reread(workspace: Workspace, reading: Reading) -> None:
    """Read the tables with these corrections, and remember them for the next file with the same headers."""
    assert workspace.parsed
    _reread(workspace, replace(workspace.parsed.inputs, reading=reading))


def _reread(workspace: Workspace, inputs: Inputs) -> None:
    parsed = ParsedInput(inputs)
    with defaults.memory_may_fail(workspace.tell):
        for role in sources.ROLES:
            if (table := getattr(parsed.inputs, role)) and not table.is_canonical:
                memory.remember_reading(table, role, inputs.reading, workspace.visitor, role not in inputs.unseen)
    propose(workspace, parsed, workspace.state)


def change_encoding(workspace: Workspace, role: Role, encoding: str) -> None:
    assert workspace.parsed
    inputs = mending.with_encoding(workspace.parsed.inputs, role, encoding)
    with defaults.memory_may_fail(workspace.tell):
        memory.remember_encoding(getattr(inputs, role), role, workspace.visitor)
    propose(workspace, ParsedInput(inputs), workspace.state, "Changed the encoding")


def as_unseen(inputs: Inputs, *roles: Role) -> Inputs:
    """Mark these tables' columns as waiting to be confirmed, unless their headers are remembered. Cards never wait."""
    return replace(inputs, unseen=tuple(dict.fromkeys(role for role in (*inputs.unseen, *roles) if role != "cards")))


def as_remembered(inputs: Inputs, role: Role, visitor: str) -> Inputs:
    table = getattr(inputs, role)
    if encodings.is_guessed(table) and (encoding := memory.encoding_for(table, role, visitor)):
        with suppress(InputError):  # today's file may be in another one
            inputs = mending.with_encoding(inputs, role, encoding)
    table = getattr(inputs, role)
    if memory.is_confirmed(table, role, visitor):
        inputs = replace(inputs, unseen=tuple(other for other in inputs.unseen if other != role))
    return replace(inputs, reading=memory.reading_for(table, role, inputs.reading, visitor))


def _differ_only_in_cards(before: PlanInputs, after: PlanInputs) -> bool:
    old, new = (
        {**vars(plan_inputs), "inputs": plan_inputs.inputs and vars(carrying.without_cards(plan_inputs.inputs))}
        for plan_inputs in (before, after)
    )
    return old == new


def is_other_work(workspace: Workspace, parsed: ParsedInput) -> bool:
    """Return whether an upload is new work. A file uploaded again with a few changes is not, and keeps its plan."""
    state = workspace.state
    if state.origin is not Origin.OWN or parsed.inputs.orders.name != state.title:
        return True
    known = workspace.result.problem if workspace.result else state.plan_inputs.inputs and workspace.problem
    earlier = {(order.id, order.point) for order in known.orders} if known else set()
    return 2 * len(earlier.intersection((order.id, order.point) for order in parsed.orders)) < len(earlier)


def _begin(workspace: Workspace, parsed: ParsedInput, held: State) -> None:
    fresh, title = defaults.carried(held, workspace.visitor), parsed.inputs.orders.name
    plan_inputs = replace(fresh.plan_inputs, inputs=parsed.inputs)
    if _brings_matrix(workspace, parsed.inputs):
        plan_inputs = replace(plan_inputs, road_server="")
    if not parsed.is_geographic:
        plan_inputs = replace(plan_inputs, road_server="", elevation_tiles="")
    fresh = replace(fresh, title=title, plan_inputs=plan_inputs)
    undo.begin(workspace, fresh, f"Uploaded {title}").tell(" ".join(_carried_over(held, fresh)))


def _carried_over(held: State, fresh: State) -> Iterator[str]:
    plan_inputs, terms = fresh.plan_inputs, fresh.plan_inputs.terms
    own = {
        "prices": terms.fuel_prices or terms.carbon_price,
        "emission factors": terms.factors,
        "scaling to fuel cards": terms.fuel_scales,
        "planning without drivers' hours": terms.drivers_hours is None,
        "road server": plan_inputs.road_server,
        "elevation tiles": plan_inputs.elevation_tiles,
    }
    if names := [name for name, value in own.items() if value]:
        yield f"Carried over from your last work: {listed(names)}."
    if any(getattr(held.plan_inputs.terms, name) not in (getattr(terms, name), 0, {}) for name in PRICES):
        yield f"The prices and factors of {held.title} stay there."


def _with_only_vehicles_out(workspace: Workspace, state: State) -> State:
    """Drop the day's amendments, except vehicles taken out: a new file has the last word on the orders."""
    amendments = workspace.plan_inputs.days_amendments
    out = [amendment for amendment in amendments if isinstance(amendment, TakenOut)]
    if dropped := [amendment for amendment in amendments if amendment not in out]:
        workspace.tell(f"The new file replaces what you did on Plan: {listed(dropped)}.", "warning")
    if out:
        workspace.tell(f"Still in force, until you reverse it on Fleet: {listed(out)}.", "warning")
    dates = workspace.plan_inputs.date, state.plan_inputs.date
    others = [entry for entry in state.plan_inputs.amendments if entry[0] not in dates]
    still_out = [(state.plan_inputs.date, taken_out) for taken_out in out]
    return replace(state, plan_inputs=replace(state.plan_inputs, amendments=(*others, *still_out)))


def _on_other_date(workspace: Workspace, state: State) -> State:
    workspace.keep(day_name(state, workspace.plan_inputs.date), None, workspace.state)
    left = workspace.finding(day_name(state, state.plan_inputs.date)) or State()
    return replace(state, planned=left.planned, locked=left.locked)


def day_name(state: State, date: str | None) -> str:
    """Return the name of the finding that holds the state in which that date was left."""
    return f"day {state.title} {date}"
