"""The What-if page's controls. The workspace keeps only what differs from the base."""

from functools import partial
from typing import Any

import streamlit as st

from gvrp_core.evaluation.result import Result
from gvrp_core.fuel.fuels import FUELS, fuel_on_terms
from gvrp_core.fuel.presets import PRESETS
from gvrp_core.studies.changes import UNLIMITED, Changes, changed
from gvrp_core.studies.questions import usual_speed, vehicles_used
from pages._ui.widgets import bound, literal, say
from pages._ui.workspace import Workspace


def changes_of(workspace: Workspace) -> Changes:
    return workspace.kept.setdefault("changes", {})


def controls(workspace: Workspace, base: Result) -> None:
    changes, display, terms = changes_of(workspace), workspace.display, base.problem.terms
    fleet = changed(base.problem, {key: value for key, value in changes.items() if key.startswith("count")}).fleet
    owned, used = {kind.type: kind for kind in base.problem.fleet}, vehicles_used(base)
    for kind in fleet:
        count, speed = st.columns([3, 2], vertical_alignment="bottom")
        usual_count = owned[kind.type].count if kind.type in owned else 0
        key = f"count:{kind.type}"
        counts = bound(key, kind.count, partial(_store_count, changes, key, usual_count))
        count.number_input(
            literal(f"{kind.type} ({used[kind.type]} in use)"), 0, 10**6, None, placeholder="As needed", **counts
        )
        usual = usual_speed(base, kind.type) if kind.type in owned else kind.speed_kmh
        with speed:
            _speed(workspace, f"Speed ({display.speed_unit})", f"speed:{kind.type}", changes.get("speed", usual))
    absent = {
        name: preset.label
        for name, preset in PRESETS.items()
        if preset.present_day and name not in {k.type for k in fleet}
    }
    added = bound("add type", None, lambda name: changes.update({f"count:{name}": 1} if name else {}))
    left, right = st.columns([3, 2], vertical_alignment="bottom")
    left.selectbox("Add a vehicle type", absent, None, absent.__getitem__, placeholder="Choose", **added)
    with right:
        _speed(workspace, "All at", "speed", None)
    prices = [
        (f"fuel-price:{fuel}", f"{FUELS[fuel].label} per {FUELS[fuel].unit}", fuel_on_terms(fuel, terms).price, 0.05)
        for fuel in dict.fromkeys(kind.fuel for kind in fleet)
    ]
    numbers = [
        *prices,
        ("carbon-price", "Carbon per tonne", terms.carbon_price, 10.0),
        ("demand", "Demand growth (%)", 0.0, 5.0),
    ]
    for index, (key, label, usual, step) in enumerate(numbers):
        if index % 2 == 0:
            columns = st.columns(2)
        value = bound(key, float(changes.get(key, usual)), partial(_store, changes, key, usual))
        least, most = (-90.0, 1000.0) if key == "demand" else (0.0, 1e9)
        columns[index % 2].number_input(label, least, most, step=step, format="%g", **value)
    if changes:
        st.button("Back to the base", icon=":material/restart_alt:", type="tertiary", on_click=changes.clear)
    else:
        say("Change anything, and the same routes are scored again at once.", "quiet")


def _speed(workspace: Workspace, label: str, key: str, usual: float | None) -> None:
    changes, display = changes_of(workspace), workspace.display
    speed = changes.get(key, usual)

    def store(typed: float | None) -> None:
        _store(changes, key, usual, usual if typed is None else round(min(max(display.km(typed), 1), 200), 3))

    shown = None if speed is None else round(display.length(float(speed)), 1)
    st.number_input(label, 0.5, 200.0, None, 5.0, "%g", placeholder=display.speed_unit, **bound(key, shown, store))


def _store_count(changes: Changes, key: str, usual: int | None, count: int | None) -> None:
    _store(changes, key, *(UNLIMITED if value is None else value for value in (usual, count)))


def _store(changes: Changes, key: str, usual: Any, value: Any) -> None:
    if value == usual and not (key.startswith("count") and key.replace("count", "speed", 1) in changes):
        changes.pop(key, None)
    else:
        changes[key] = value
