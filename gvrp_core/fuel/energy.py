"""Work at the wheels, α·(w + f)·d + β·v²·d, turned into fuel by the engine's efficiency.

From "A Green Perspective on Capacitated Time-dependent Vehicle Routing Problem". It is `cmem` without engine friction.
"""

from gvrp_core.fuel.cmem import steady_use
from gvrp_core.fuel.physics import FuelModel

ENERGY = FuelModel(
    title="Work at the wheels (energy)",
    adds="Follows load, speed and gradient. It has no engine friction, so slower always looks better.",
    phases=lambda truck, legs: [steady_use(truck, legs)._replace(engine=0.0)],
)
