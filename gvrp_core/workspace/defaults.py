"""What is the user's own, and carries over to their next upload: customers, fleet, depots, prices and preferences.

It comes from their work at hand, or else from the memory. Samples and scenarios write nothing there but the units.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Any

from gvrp_core.model.roads import Roads
from gvrp_core.model.terms import AUTO, Terms
from gvrp_core.readers.inputs import ParsedInput
from gvrp_core.support import site
from gvrp_core.support.errors import InputError
from gvrp_core.views.display import Display
from gvrp_core.workspace.readings import Readings
from gvrp_core.workspace.state import REMEMBERED, Origin, PlanInputs, State
from gvrp_core.workspace.storage import memory

FIRST_TERMS = Terms(tolerance=0.5)


@contextmanager
def memory_may_fail(tell: Callable[[str, Any], None]) -> Iterator[None]:
    """Turn a failure into a warning, since a damaged or read-only memory must not stop anyone from planning."""
    try:
        yield
    except InputError as error:
        tell(f"Columns, fleets and prices are not being remembered. {error}", "warning")


def is_own(state: State) -> bool:
    return state.origin is Origin.OWN and state.holds_work


def blank_state(visitor: str) -> State:
    """Return a state with no work and the remembered preferences. If the memory fails, an upload warns of it later."""
    known: dict[str, Any] = {}
    with suppress(InputError):
        known = memory.preferences(visitor)
    terms = FIRST_TERMS.but(**{name: known[name] for name in REMEMBERED if name in known})
    plan_inputs = PlanInputs(None, terms, known.get("road_server", ""), known.get("elevation_tiles", ""))
    display = Display.checked(**{name: known[name] for name in Display.model_fields if name in known})
    return State(plan_inputs=plan_inputs, display=display, geocoder=known.get("geocoder", ""))


def remembered_roads(visitor: str) -> Roads:
    with suppress(InputError):
        return Roads.checked(**memory.preferences(visitor).get("roads", {}))
    return Roads()


def carried(state: State, visitor: str) -> State:
    """Return the state that the user's new work starts from. A temperature is for one day, and is left behind."""
    source = state if is_own(state) else blank_state(visitor)
    terms = source.plan_inputs.terms.but(temperature=None, detour=source.plan_inputs.terms.detour or AUTO)
    plan_inputs = allowed(replace(source.plan_inputs, inputs=None, terms=terms, amendments=()))
    return State(plan_inputs=plan_inputs, settings=source.settings, display=source.display, geocoder=source.geocoder)


def allowed(plan_inputs: PlanInputs) -> PlanInputs:
    server = plan_inputs.road_server if site.allows(site.ROAD_SERVER, plan_inputs.road_server) else ""
    tiles = plan_inputs.elevation_tiles if site.allows(site.ELEVATION, plan_inputs.elevation_tiles) else ""
    return replace(plan_inputs, road_server=server, elevation_tiles=tiles)


def remember(before: State, after: State, readings: Readings, visitor: str) -> None:
    """Remember only what has changed, so that reopening old work overwrites nothing."""
    is_edit = is_own(before) and is_own(after)
    if before.title == after.title:
        old, new = _preferences(before, is_edit), _preferences(after, is_edit)
        memory.remember_preferences({name: value for name, value in new.items() if value != old[name]}, visitor)
    inputs, earlier = after.plan_inputs.inputs, before.plan_inputs.inputs if is_edit else None
    if earlier and inputs is None and after.pending:
        _take_back(readings.parsed(earlier), readings.parsed(after.pending), visitor)
    if inputs is None or inputs is earlier or after.origin is not Origin.OWN:
        return
    fleet, depots = readings.own_fleet(inputs), readings.parsed(inputs).depots
    if fleet != (readings.own_fleet(earlier) if earlier else ()):
        memory.remember_fleet(fleet, visitor)
    if earlier is None or depots != readings.parsed(earlier).depots:
        memory.remember_depots(depots, visitor)
    if inputs.customers and inputs.customers != (earlier and earlier.customers):
        memory.remember_customers(inputs.customers, visitor)


def _take_back(undone: ParsedInput, waiting: ParsedInput, visitor: str) -> None:
    """Take back any depot or customer that was placed by the undone step, which had settled a first upload."""
    if undone.depots != waiting.depots and tuple(memory.last_depots(visitor)) == undone.depots:
        memory.forget("depots", visitor)
    if waiting.inputs.customers and waiting.inputs.customers is not undone.inputs.customers:
        memory.remember_customers(waiting.inputs.customers, visitor)


def _preferences(state: State, are_own: bool) -> dict[str, Any]:
    plan_inputs, units = state.plan_inputs, state.display.model_dump()
    servers = {
        "road_server": plan_inputs.road_server,
        "elevation_tiles": plan_inputs.elevation_tiles,
        "geocoder": state.geocoder,
        "roads": ((plan_inputs.inputs and plan_inputs.inputs.roads) or Roads()).model_dump(include={"zones", "avoid"}),
    }
    return units | servers | plan_inputs.terms.model_dump(include=set(REMEMBERED)) if are_own else units
