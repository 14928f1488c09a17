"""One leg under each fuel model."""

from functools import partial

import streamlit as st

from gvrp_core.fuel.presets import PRESETS, from_preset
from gvrp_core.studies.one_leg import Calculator, Leg
from gvrp_core.views import study_charts, study_tables
from pages._ui import widgets
from pages._ui.registry import current
from pages._ui.widgets import kept

CURVES = {"Speed": "speed", "Load": "load", "Gradient": "grade"}

workspace = current()
display = workspace.display
vehicles = {preset.label: from_preset(name) for name, preset in PRESETS.items()}
vehicles |= (
    {f"Your {vehicle_type.type}": vehicle_type for vehicle_type in workspace.problem.fleet}
    if workspace.basis.inputs
    else {}
)

widgets.heading("Fuel calculator", "One leg under every fuel model.")
left, right = st.columns([1, 3], gap="medium")
with left.container(border=True):
    vehicle = vehicles[
        st.selectbox("Vehicle", vehicles, **kept("calculator.vehicle", PRESETS["rigid-17t"].label, list(vehicles)))
    ]
    length, store = workspace.kept.get("calculator.km", 10.0), partial(workspace.kept.__setitem__, "calculator.km")
    widgets.number(f"Distance ({display.length_unit})", "calculator.km", length, store, (0.1, 2000))
    speed = st.slider(f"Speed ({display.speed_unit})", 10, 120, **kept("calculator.speed", 60))
    share = st.slider(f"Load (% of {vehicle.capacity_kg:,.0f} kg)", 0, 100, **kept("calculator.load", 50))
    grade = st.slider("Gradient (%)", -8.0, 8.0, step=0.5, format="%g", **kept("calculator.grade", 0.0))
    calibrated = st.toggle(
        "Calibrated", help="Scaled to the vehicle's stated consumption.", **kept("calculator.calibrated", True)
    )
leg = Leg.part_loaded(vehicle, share, km=display.km(length), speed=display.km(speed), grade=grade)
calculator = Calculator(vehicle, workspace.local_terms.but(calibrated=calibrated, fuel_scales={}), leg)
with right:
    widgets.text_table(study_tables.model_table(calculator))
    curve = widgets.switch("calculator.curve", [*CURVES, "Drive cycle"])
    figure = (
        study_charts.leg_curves(calculator, CURVES[curve], display)
        if curve in CURVES
        else study_charts.cycle_chart(calculator, display)
    )
    widgets.chart(figure, key="curves")
