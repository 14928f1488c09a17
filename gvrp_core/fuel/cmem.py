"""The Comprehensive Modal Emission Model at a steady speed, and two models that simplify it.

    litres = λ·(kNV·d/v + γ·d·max(0, α·(w + f) + β·v²))

As in Alinaghian, Kaviani and Khaledan (2015) and equation 9 of Alinaghian and Zamani (2016). The papers leave out
the max, so their trucks make fuel on a steep descent.

`ENERGY` is from "A Green Perspective on Capacitated Time-dependent Vehicle Routing Problem". It has no engine friction:
the work at the wheels, α·(w + f)·d + β·v²·d, is turned into fuel by the engine's efficiency.

`LINEAR` is a straight line in the load (Wu, Visutarrom and Chiang 2018): km × (empty + (full − empty) × load/capacity).
That is CMEM frozen at the rated speed on a level road, which also supplies the two rates for a vehicle without any, and
the split by cause.
"""

from gvrp_core.fuel.physics import FuelModel, Legs, Truck, Use


def steady_use(truck: Truck, legs: Legs) -> Use:
    fuel_per_newton = truck.fuel_per_joule * legs.metres
    return Use(
        engine=truck.fuel_per_s * legs.metres / legs.speed_ms,
        vehicle=fuel_per_newton * legs.newtons_per_kg * truck.kerb_kg,
        cargo=fuel_per_newton * legs.newtons_per_kg * legs.load_kg,
        air=fuel_per_newton * truck.drag * legs.speed_ms**2,
    )


CMEM = FuelModel(
    title="Physics (CMEM)",
    adds="Follows load, speed and gradient, at a steady speed.",
    phases=lambda truck, legs: [steady_use(truck, legs)],
)


ENERGY = FuelModel(
    title="Work at the wheels (energy)",
    adds="Follows load, speed and gradient. It has no engine friction, so slower always looks better.",
    phases=lambda truck, legs: [steady_use(truck, legs)._replace(engine=0.0)],
)


def _phases(truck: Truck, legs: Legs) -> list[Use]:
    return [steady_use(truck, Legs(legs.km, truck.rated_speed_kmh, legs.load_kg))]


LINEAR = FuelModel(
    title="Load only (linear)",
    adds="A straight line from empty to full. It ignores speed and gradient.",
    phases=_phases,
    sees_speed=False,
)
