"""The usual what-if questions, as changes to a given plan's problem."""

import math
from collections import Counter
from collections.abc import Sequence

from gvrp_core.evaluation.result import Result
from gvrp_core.model.fleet import VehicleType
from gvrp_core.model.terms import COLDEST_C
from gvrp_core.model.units import AS_GIVEN, Units
from gvrp_core.studies.scenarios.changes import Changes
from gvrp_core.studies.scenarios.rush_hour import USUAL_RUSH_HOURS, traffic_change
from gvrp_core.studies.twins import COLD_C
from gvrp_core.support.notes import speed
from gvrp_core.support.text import degrees

SWAPPED = 2
LIMITER_KMH, SLOWER_KMH = 80.0, 10.0
CARBON_PRICE = 100.0
HEAVIEST_VAN_KG = 2000
COLDER_C = 10.0


def usual_questions(base: Result, units: Units = AS_GIVEN) -> dict[str, Changes]:
    """Return the questions, each worded for the vehicles that this plan uses."""
    return (
        _electric_question(base)
        | {
            units.worded("A limiter at ", speed(limited(base, units)["top-speed"]), "?"): limited(base, units),
            "No rush hour?" if base.problem.terms.traffic else "A rush hour?": rush_hour(base),
            f"A carbon price of {units.price(CARBON_PRICE)}?": carbon_priced(base),
        }
        | _cold_question(base)
    )


def _electric_question(base: Result) -> dict[str, Changes]:
    leaving = _smallest_fuelled(base)
    kind = "truck" if any(map(_is_truck, leaving)) else "van"
    return {f"{f'Two {kind}s' if leaving[1:] else f'One {kind}'} electric?": two_electric(base)} if leaving else {}


def _cold_question(base: Result) -> dict[str, Changes]:
    """Ask about a cold day, or a colder one still if the plan is already made for the cold."""
    now = base.problem.temperature
    celsius = COLD_C if now > COLD_C else max(now - COLDER_C, COLDEST_C)
    is_electric = any(route.group.vehicle_type.fuel == "electric" for route in base.evaluated)
    return {f"Does it still work at {degrees(celsius)}?": {"temperature": celsius}} if is_electric else {}


def two_electric(base: Result) -> Changes:
    """The two smallest fuelled vehicles in use give way to their electric twins."""
    leaving = Counter(vehicle_type.vehicle_class for vehicle_type in _smallest_fuelled(base))
    return {f"electric:{name}": number for name, number in leaving.items()}


def limited(base: Result, units: Units = AS_GIVEN) -> Changes:
    """Ask for a limiter, below any that the plan already has. It is a whole number in the user's unit."""
    kmh = max(min((base.problem.terms.top_speed or math.inf) - SLOWER_KMH, LIMITER_KMH), SLOWER_KMH)
    return {"top-speed": round(units.km(round(units.length(kmh), 0)), 3)}


def rush_hour(base: Result) -> Changes:
    """Add the usual rush hours, or remove those that the plan has."""
    return {"traffic": traffic_change(() if base.problem.terms.traffic else USUAL_RUSH_HOURS)}


def _is_truck(vehicle_type: VehicleType) -> bool:
    return vehicle_type.capacity_kg > HEAVIEST_VAN_KG


def _smallest_fuelled(base: Result) -> list[VehicleType]:
    """Pick the vehicles to swap. Classes that the plan hardly uses come last, as the next search may drop them."""
    fuelled = [route.group.vehicle_type for route in base.evaluated if route.group.vehicle_type.fuel != "electric"]
    used = Counter(vehicle_type.vehicle_class for vehicle_type in fuelled)
    enough = max(SWAPPED, max(used.values(), default=0) / 2)
    return sorted(
        fuelled,
        key=lambda vehicle_type: (
            used[vehicle_type.vehicle_class] < enough,
            vehicle_type.capacity_kg,
            vehicle_type.type,
        ),
    )[:SWAPPED]


def carbon_priced(base: Result) -> Changes:
    return {"carbon-price": base.problem.terms.carbon_price + CARBON_PRICE}


def usual_speed(base: Result, name: str) -> float:
    """Return the fastest that the class is driven in the plan, or failing that the speed that it is set to.

    A speed that is asked for replaces estimated driving times on every leg, so for those their mean is returned.
    """
    speed, routes = base.problem.terms.speed, [r for r in base.evaluated if r.group.vehicle_type.vehicle_class == name]
    if not base.problem.has_road_times and (timed := [r for r in routes if r.group.network.has_times and r.km.any()]):
        return float(round(sum(route.km.sum() for route in timed) / sum(route.driving_h for route in timed), 3))
    given = (
        speed
        if isinstance(speed, float)
        else max(vehicle_type.speed_kmh for vehicle_type in base.problem.classes[name])
    )
    return float(round(max((kmh for route in routes for kmh in route.speed_kmh[route.km > 0]), default=given), 3))


def steps(ends: Sequence[int], least_step: int) -> list[int]:
    """Return at most a dozen round values."""
    low, high = ends
    step = least_step * max(1, math.ceil((high - low) / least_step / 11))
    return list(range(low, high + 1, step))


def count_steps(base: Result, name: str) -> list[int]:
    """Return at most four counts: none, the one in use, and those round it."""
    used = base.vehicles_used[name]
    step = max(1, round(used / 4))
    return sorted({0, max(used - step, 0), used, used + step}) if used > 1 else [0, 1, 2, 3]
