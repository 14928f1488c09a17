"""One leg under each fuel model."""

from collections.abc import Callable

import streamlit as st

from gvrp_core.fuel.presets import PRESETS, from_preset
from gvrp_core.studies.one_leg import Calculator, Leg
from gvrp_core.views import studies
from pages._ui import widgets
from pages._ui.registry import current
from pages._ui.widgets import kept

CURVES = {"Speed": "speed", "Load": "load", "Gradient": "grade"}
SPEEDS = {"km/h": (10, 121), "mph": (6, 75)}  # each range holds the other, once rounded

workspace = current()
display = workspace.display
vehicles = {preset.label: from_preset(name) for name, preset in PRESETS.items()}
if workspace.plan_inputs.inputs:
    vehicles |= {f"Your {vehicle_type.type}": vehicle_type for vehicle_type in workspace.problem.fleet}


def keep(name: str) -> Callable[[float], None]:
    """Return a callback that keeps a value in km or km/h, so that a change of units leaves the leg as it is."""
    return lambda shown: workspace.kept.update({f"calculator.{name}": display.km(shown)})


widgets.heading("Fuel calculator", "One leg under every fuel model.")
left, right = st.columns([1, 3], gap="medium")
with left.container(border=True):
    chosen = kept("calculator.vehicle", PRESETS["rigid-17t"].label, list(vehicles))
    vehicle = vehicles[st.selectbox("Vehicle", vehicles, **chosen)]
    km, kmh = workspace.kept.get("calculator.km", 10.0), workspace.kept.get("calculator.kmh", 60.0)
    length, speed = round(display.length(km), 2), round(display.length(kmh))
    widgets.number(f"Distance ({display.length_unit})", "calculator.km", length, keep("km"), (0.1, 2000))
    ends = SPEEDS[display.speed_unit]
    st.slider(f"Speed ({display.speed_unit})", *ends, **widgets.bound("calculator.speed", speed, keep("kmh")))
    share = st.slider(f"Load (% of {vehicle.capacity_kg:,.0f} kg)", 0, 100, **kept("calculator.load", 50))
    grade = st.slider("Gradient (%)", -8.0, 8.0, step=0.5, format="%g", **kept("calculator.grade", 0.0))
    calibrated = st.toggle(
        "Calibrated", help="Scaled to the vehicle's stated consumption.", **kept("calculator.calibrated", True)
    )
leg = Leg.part_loaded(vehicle, share, km=km, speed=kmh, grade=grade)
calculator = Calculator(vehicle, workspace.local_terms.but(calibrated=calibrated, fuel_scales={}), leg)
with right:
    widgets.text_table(studies.model_table(calculator))
    curve = widgets.switch("calculator.curve", [*CURVES, "Drive cycle"])
    if curve in CURVES:
        widgets.chart(studies.leg_curves(calculator, CURVES[curve], display), key="curves")
    else:
        widgets.chart(studies.cycle_chart(calculator, display), key="curves")
