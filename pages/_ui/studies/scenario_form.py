"""The What-if page's controls. The workspace keeps only what differs from the base."""

from functools import partial
from typing import Any

import streamlit as st

from gvrp_core.evaluation.result import Result
from gvrp_core.fuel.fuels import FUELS, fuel_on_terms
from gvrp_core.fuel.presets import PRESETS
from gvrp_core.model.fleet import VehicleType, count_of
from gvrp_core.model.problem import Problem
from gvrp_core.studies.comparison import daily_cost
from gvrp_core.studies.scenarios.changes import UNLIMITED, changed
from gvrp_core.studies.scenarios.questions import usual_speed
from gvrp_core.studies.scenarios.rush_hour import NONE, traffic_change
from gvrp_core.studies.scenarios.swaps import twin_name
from gvrp_core.studies.twins import Market
from gvrp_core.workspace.actions import exploring
from gvrp_core.workspace.workspace import Workspace
from pages._ui.plan import search_form
from pages._ui.widgets import adder, bound, guarded, literal, number, priced, say


def controls(workspace: Workspace, base: Result) -> None:
    changes, terms = workspace.questions.changes, base.problem.terms
    asked = changed(base.problem, changes)
    counted = changed(base.problem, {key: value for key, value in changes.items() if key.startswith("count")})
    fleet = counted.fleet
    for name, types in counted.classes.items():
        _class(workspace, base, name, types)
        _twins(workspace, name, counted, asked)
    _new_twins(workspace, fleet)
    left, right = st.columns([3, 2], vertical_alignment="bottom")
    with left:
        _new_type(workspace, fleet)
    with right:
        top_speed = partial(_store_or_none, workspace, "top-speed", terms.top_speed)
        search_form.limiter("what-if", asked.terms.top_speed, top_speed, workspace.display)
    traffic = partial(_store, workspace, "traffic", traffic_change(terms.traffic))
    search_form.rush_hours("what-if", asked.terms.traffic, lambda periods: traffic(traffic_change(periods)))
    if "temperature" in changes or any(vehicle_type.fuel == "electric" for vehicle_type in asked.fleet):
        temperature = partial(_store, workspace, "temperature", base.problem.temperature)
        search_form.temperature("what-if", asked.temperature, temperature)
    _prices(workspace, base, asked.fleet)
    if changes:
        st.button(
            "Back to the base",
            icon=":material/restart_alt:",
            type="tertiary",
            on_click=guarded(workspace.ask, changes={}),
        )
    else:
        say("Change anything, and the same routes are scored again at once.", "quiet")


def _class(workspace: Workspace, base: Result, name: str, types: list[VehicleType]) -> None:
    changes, key, owned = workspace.questions.changes, f"count:{name}", base.problem.classes.get(name)
    count, fuel, speed = st.columns([5, 4, 3], vertical_alignment="bottom", gap="xsmall")
    counts = bound(key, count_of(types), partial(_store_count, workspace, key, count_of(owned or ())))
    label = literal(f"{name} (base uses {base.vehicles_used[name]})")
    count.number_input(label, 0, 10**6, None, placeholder="As needed", **counts)
    usual = changes.get("speed", usual_speed(base, name) if owned else types[0].speed_kmh)
    with fuel:
        _fuel(workspace, f"fuel:{name}", types)
    with speed:
        _speed(workspace, f"Mean {workspace.display.speed_unit}", f"speed:{name}", usual)
    if owned is None:
        _daily_cost(workspace, name, types[0])


def _daily_cost(workspace: Workspace, name: str, like: VehicleType) -> None:
    key, own = f"{'fixed' if like.owned_cost is None else 'owned'}-cost:{name}", daily_cost(like)
    label = literal(f"Each {name} costs ({workspace.display.currency} a day)")
    cost, store = round(workspace.questions.changes.get(key, own), 2), partial(_store, workspace, key, own)
    number(label, key, cost, store, (0, 1e9), help="Lease or depreciation, insurance and tax.")


def _twins(workspace: Workspace, name: str, counted: Problem, asked: Problem) -> None:
    key, twin = f"electric:{name}", twin_name(counted, name)
    if key in workspace.questions.changes:
        left, right = st.columns([2, 3], vertical_alignment="bottom", gap="xsmall")
        numbers = bound(key, workspace.questions.changes[key], partial(_store, workspace, key, 0))
        left.number_input("Of them electric", 0, 10**6, **numbers)
        fuelled = next((own for own in counted.classes[name] if own.fuel != "electric"), None)
        if twin in asked.classes and fuelled:
            with right:
                _daily_cost(workspace, twin, Market.usual(counted.fleet).twin(fuelled))


def _new_twins(workspace: Workspace, fleet: tuple[VehicleType, ...]) -> None:
    names = (
        vehicle_type.vehicle_class
        for vehicle_type in fleet
        if vehicle_type.fuel != "electric" and vehicle_type.count != 0
    )
    if fuelled := {name: name for name in names if f"electric:{name}" not in workspace.questions.changes}:
        adder("Make a vehicle electric", fuelled, lambda name: _store(workspace, f"electric:{name}", 0, 1))


def _fuel(workspace: Workspace, key: str, types: list[VehicleType]) -> None:
    own = types[0].fuel if len({vehicle_type.fuel for vehicle_type in types}) == 1 else None
    chosen = bound(key, workspace.questions.changes.get(key, own), partial(_store, workspace, key, own))
    index = None if own is None else 0  # so that a mixed class can be cleared again
    st.selectbox("Fuel", FUELS, index, lambda name: FUELS[name].label, placeholder="Mixed", **chosen)


def _new_type(workspace: Workspace, fleet: tuple[VehicleType, ...]) -> None:
    taken = {vehicle_type.vehicle_class for vehicle_type in fleet}
    absent = {name: preset.label for name, preset in PRESETS.items() if preset.present_day and name not in taken}
    shown = {"placeholder": "Choose", "label_visibility": "visible"}
    adder("Add a vehicle type", absent, lambda name: _store(workspace, f"count:{name}", None, 1), **shown)


def _prices(workspace: Workspace, base: Result, fleet: tuple[VehicleType, ...]) -> None:
    changes, terms = workspace.questions.changes, base.problem.terms
    fuels = {vehicle_type.fuel: fuel_on_terms(vehicle_type.fuel, terms) for vehicle_type in fleet}
    numbers = [
        (f"fuel-price:{name}", priced(f"{fuel.label} per {fuel.unit}"), fuel.price) for name, fuel in fuels.items()
    ]
    numbers += [("carbon-price", priced("Carbon per tonne"), terms.carbon_price), ("demand", "Demand growth (%)", 0.0)]
    for index, (key, label, usual) in enumerate(numbers):
        if index % 2 == 0:
            columns = st.columns(2)
        span = (-90.0, 1000.0) if key == "demand" else (0.0, 1e9)
        with columns[index % 2]:
            number(label, key, float(changes.get(key, usual)), partial(_store, workspace, key, usual), span)


def _speed(workspace: Workspace, label: str, key: str, usual: float) -> None:
    changes, display = workspace.questions.changes, workspace.display
    speed = changes.get(key, usual)

    def store(typed: float | None) -> None:
        _store(workspace, key, usual, usual if typed is None else round(min(max(display.km(typed), 1), 200), 3))

    number(label, key, round(display.length(float(speed)), 1), store, (0.5, 200), placeholder=display.speed_unit)


def _store_count(workspace: Workspace, key: str, usual: int | None, count: int | None) -> None:
    _store(workspace, key, *(UNLIMITED if value is None else value for value in (usual, count)))


def _store_or_none(workspace: Workspace, key: str, usual: float | None, value: float | None) -> None:
    _store(workspace, key, usual or NONE, value or NONE)


def _store(workspace: Workspace, key: str, usual: Any, value: Any) -> None:
    """Store one change. An added type keeps its count for as long as any other change names it."""
    changes, (name, _, subject) = dict(workspace.questions.changes), key.partition(":")
    others = ("speed", "fuel", "fixed-cost", "electric")
    is_needed = name == "count" and any(f"{other}:{subject}" in changes for other in others)
    if value == usual and not is_needed:
        changes.pop(key, None)
    else:
        changes[key] = value
    exploring.set_question(workspace, changes)
