"""The usual what-if questions, as changes to a given plan's problem."""

import math
from collections.abc import Sequence

from gvrp_core.evaluation.result import Result
from gvrp_core.studies.changes import UNLIMITED, Changes, like_in_size

SWAPPED = 2
SLOWER_KMH = 10
CARBON_PRICE = 100.0
HEAVIEST_VAN_KG = 2000


def two_electric(base: Result) -> Changes:
    """Two of the smallest fuelled vehicles in use give way to electric ones of their size."""
    used = base.vehicles_used
    fuelled = [kind for kind in base.problem.fleet if kind.fuel != "electric" and used[kind.type]]
    old = min(fuelled, key=lambda kind: kind.capacity_kg, default=like_in_size(base.problem, "e-van"))
    preset = "e-van" if old.capacity_kg <= HEAVIEST_VAN_KG else "e-truck"
    owned = next((kind.count or used[preset] for kind in base.problem.fleet if kind.type == preset), 0)
    return {f"count:{old.type}": max(0, used[old.type] - SWAPPED), f"count:{preset}": owned + SWAPPED}


def slower_trucks(base: Result) -> Changes:
    """Every vehicle, in a fleet of vans alone."""
    fleet = base.problem.fleet
    trucks = [kind for kind in fleet if kind.capacity_kg > HEAVIEST_VAN_KG] or fleet
    return {f"speed:{kind.type}": max(5.0, usual_speed(base, kind.type) - SLOWER_KMH) for kind in trucks}


def carbon_priced(base: Result) -> Changes:
    return {"carbon-price": base.problem.terms.carbon_price + CARBON_PRICE}


def any_fleet(base: Result) -> Changes:
    return {f"count:{kind.type}": UNLIMITED for kind in base.problem.fleet}


def usual_speed(base: Result, name: str) -> float:
    """The fastest that the type is driven in the plan; failing that, what it is set to."""
    problem = base.problem
    given = (
        problem.terms.speed
        if isinstance(problem.terms.speed, float)
        else problem.fleet[problem.type_index(name)].speed_kmh
    )
    speeds = [
        speed for route in base.driven if route.vehicle.kind.type == name for speed in route.speed_kmh[route.km > 0]
    ]
    return float(round(max(speeds, default=given), 3))


def steps(ends: Sequence[int], least_step: int) -> list[int]:
    """At most a dozen round values."""
    low, high = ends
    step = least_step * max(1, math.ceil((high - low) / least_step / 11))
    return list(range(low, high + 1, step))


def count_steps(base: Result, name: str) -> list[int]:
    """Four counts, from none to more than are in use."""
    step = max(1, math.ceil((base.vehicles_used[name] + 1) / 3))
    return [0, step, 2 * step, 3 * step]
