"""Fuel as a straight line in the load (Wu, Visutarrom and Chiang 2018).

    litres = km × (empty + (full − empty) × load / capacity)

That is `cmem` frozen at the rated speed on a level road, which also supplies the two rates for a vehicle without
any, and the split by cause.
"""

from gvrp_core.fuel.cmem import steady_use
from gvrp_core.fuel.physics import FuelModel, Legs, Truck, Use


def _phases(truck: Truck, legs: Legs) -> list[Use]:
    return [steady_use(truck, Legs(legs.km, truck.rated_speed_kmh, legs.load_kg))]


LINEAR = FuelModel(
    title="Load only (linear)",
    adds="A straight line from empty to full. It ignores speed and gradient.",
    phases=_phases,
    sees_speed=False,
)
