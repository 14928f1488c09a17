"""The What-if page's sweeps: over speed, the carbon price, or two vehicle counts."""

import streamlit as st

from gvrp_core.evaluation.result import Result
from gvrp_core.studies.changes import Changes, combinations
from gvrp_core.studies.questions import count_steps, steps
from gvrp_core.studies.scenarios import Study
from gvrp_core.views import study_charts, study_tables
from gvrp_core.workspace import exploring
from gvrp_core.workspace.workspace import Workspace
from pages._ui import widgets
from pages._ui.widgets import guarded, kept

SPEED, CARBON, COUNTS = "Speed", "Carbon price", "Two vehicle counts"


def sweeps(workspace: Workspace, base: Result) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
        kind = st.selectbox("Vary", (SPEED, CARBON, COUNTS), width=220, **kept("sweep.kind", SPEED))
        asked = {SPEED: _speeds, CARBON: _carbon_prices, COUNTS: _counts}[kind](workspace, base)
        start = guarded(exploring.sweep, workspace, kind, asked)
        st.button("Run the sweep", type="primary", icon=":material/play_arrow:", on_click=start, disabled=not asked)
    found = exploring.swept(workspace, kind)
    if found is None:
        widgets.say(
            "Each point is planned afresh from the base plan, and every plan is then tried at every point.", "quiet"
        )
        return
    for column, (total, title) in zip(st.columns(2), {"co2e_kg": "CO2e", "cost": "Cost"}.items(), strict=True):
        with column:
            widgets.chart(_chart(workspace, found, kind, total), title)
    widgets.table(
        study_tables.plan_rows({"Base": found.base} | {v.name: v.result for v in found.scenarios}, workspace.display)
    )


def _speeds(workspace: Workspace, base: Result) -> list[Changes]:
    keys = {"speed": "All vehicles"} | {f"speed:{name}": name for name in base.problem.classes}
    key = st.selectbox("Of", keys, format_func=keys.__getitem__, width=200, **kept("sweep.of", "speed", list(keys)))
    display = workspace.display
    ends = st.slider(f"From and to ({display.speed_unit})", 20, 120, step=5, **kept("sweep.speeds", (30, 80)))
    return combinations({key: [round(display.km(speed), 3) for speed in steps(ends, least_step=5)]})


def _carbon_prices(workspace: Workspace, base: Result) -> list[Changes]:
    ends = st.slider(
        f"From and to ({workspace.display.currency} per tonne)", 0, 2000, step=50, **kept("sweep.prices", (0, 500))
    )
    return combinations({"carbon-price": steps(ends, least_step=50)})


def _counts(_: Workspace, base: Result) -> list[Changes]:
    types = list(dict.fromkeys([*base.problem.classes, "e-van", "e-truck"]))
    chosen = st.multiselect("Vehicle types", types, max_selections=2, **kept("sweep.types", types[:2], types))
    return combinations({f"count:{name}": count_steps(base, name) for name in chosen}) if len(chosen) == 2 else []


def _chart(workspace: Workspace, found: Study, kind: str, total: str) -> object:
    display = workspace.display
    if kind == COUNTS:
        return study_charts.count_heat_map(found, total, display)
    values = [next(iter(scenario.changes.values())) for scenario in found.scenarios]
    if kind == CARBON:
        return study_charts.sweep_curve(found, total, CARBON, f"{display.currency} per tonne", values, display)
    return study_charts.sweep_curve(
        found, total, SPEED, display.speed_unit, [round(display.length(v), 1) for v in values], display
    )
