"""Fuel relative to 60 km/h, level and half loaded: the fuel models beside the EMEP/EEA guidebook's Euro VI curves."""

import numpy as np

from gvrp_core.fuel.meter import meter_of
from gvrp_core.fuel.physics import Legs
from gvrp_core.fuel.presets import from_preset
from gvrp_core.model.terms import Terms

SPEEDS = (15, 20, 30, 40, 50, 70, 80)
_TO_7_T = "up to 7.5 t", [1.47, 1.30, 1.12, 1.04, 1.00, 1.04, 1.13]
_TO_12_T = "7.5–12 t", [1.74, 1.51, 1.25, 1.11, 1.04, 1.00, 1.06]
GUIDEBOOK = {  # by preset: its class there, and that class's ratios
    "van": ("van", [1.61, 1.40, 1.18, 1.07, 1.02, 1.00, 1.03]),
    "rigid-7.5t": _TO_7_T,
    "rigid-17t": ("14–20 t", [1.98, 1.64, 1.30, 1.14, 1.06, 0.96, 0.93]),
    "rigid-26t": ("20–26 t", [2.10, 1.73, 1.36, 1.18, 1.07, 0.95, 0.91]),
    "artic": ("articulated", [2.13, 1.78, 1.40, 1.20, 1.08, 0.94, 0.90]),
    "light": _TO_7_T,
    "medium": _TO_12_T,
    "heavy": ("28–32 t", [1.85, 1.59, 1.31, 1.16, 1.06, 0.95, 0.92]),
    "prp": _TO_12_T,
}


def ratios(preset: str, model: str, calibrated: bool = True) -> list[float]:
    meter = meter_of(from_preset(preset), Terms(fuel_model=model, calibrated=calibrated))
    at_60, *others = meter.use(Legs(100.0, np.array([60.0, *SPEEDS]), meter.truck.capacity_kg / 2)).total
    return [float(fuel / at_60) for fuel in others]
