"""The Comprehensive Modal Emission Model, at a steady speed.

    litres = λ·(kNV·d/v + γ·d·max(0, α·(w + f) + β·v²))

As in Alinaghian, Kaviani and Khaledan (2015) and equation 9 of Alinaghian and Zamani (2016). The papers leave out
the max, so their trucks make fuel on a steep descent.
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
