"""Fuel as it is burnt in traffic: CMEM while cruising, and engine friction and braking for each second of delay.

    fuel = CMEM at the cruising speed + delay × (engine friction + γ·λ·(w + f)·b)

b is the work lost to braking, in watts for each kg. It is fitted to the EMEP/EEA guidebook's curves.
"""

from gvrp_core.fuel.cmem import steady_use
from gvrp_core.fuel.cruising import free_speed, hours_lost, hours_of_delay, mean_square
from gvrp_core.fuel.physics import NO_LIMITER, FuelModel, Legs, Limiter, Truck, Use


def traffic_phases(truck: Truck, legs: Legs, limiter: Limiter = NO_LIMITER) -> list[Use]:
    return [_cruising(truck, legs, limiter), _delayed(truck, legs, limiter)]


def _cruising(truck: Truck, legs: Legs, limiter: Limiter) -> Use:
    """The engine's longer running under a limiter is set against the air that it saves. A descent pays for both."""
    free = steady_use(truck, legs._replace(speed_kmh=free_speed(legs.speed_kmh)))
    air = truck.fuel_per_joule * legs.metres * truck.drag * mean_square(legs.speed_kmh, *limiter) / 3.6**2
    longer_s = 3600 * legs.km * limiter.share * hours_lost(legs.speed_kmh, limiter.kmh)
    return free._replace(air=air + truck.fuel_per_s * longer_s)


def _delayed(truck: Truck, legs: Legs, limiter: Limiter) -> Use:
    seconds = 3600 * legs.km * hours_of_delay(legs.speed_kmh, *limiter)
    per_kg = truck.fuel_per_joule * truck.braking_w_per_kg * (1 - truck.recovery) * seconds
    return Use(truck.fuel_per_s * seconds, per_kg * truck.kerb_kg, per_kg * legs.load_kg, 0.0)


TRAFFIC = FuelModel(
    title="Real traffic",
    adds="Follows load, gradient and stop-and-go, so a jam burns more, and a limiter saves only on fast roads.",
    phases=traffic_phases,
    limited_phases=traffic_phases,
)
