"""The few things about a plan that a planner could act on."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from gvrp_core.evaluation.result import Result
from gvrp_core.evaluation.route import EvaluatedRoute
from gvrp_core.fuel import MODELS
from gvrp_core.fuel.meter import Causes
from gvrp_core.studies.scenarios.changes import described
from gvrp_core.studies.scenarios.questions import limited
from gvrp_core.studies.scenarios.study import rescored
from gvrp_core.views.display import Display, whole_percent
from gvrp_core.views.figure import shortened

CAUSES = {
    "engine": "Running the engine",
    "vehicle": "The vehicle's own weight",
    "cargo": "Cargo",
    "air": "Air",
    "stop_and_go": "Stop-and-go",
    "auxiliary": "The fridge",
    "heating": "Heating",
}
_LEVERS = {
    "engine": "Fewer hours at the wheel would cut that.",
    "vehicle": "Lighter vehicles would cut that: try another mix on What-if.",
    "cargo": "It pays to drop heavy orders early, as the goal Least CO2e does.",
    "air": "It grows with the square of the speed.",
    "stop_and_go": "That is standing, braking and pulling away again, and it grows as roads get slower.",
    "auxiliary": "It runs from departure to return, so shorter days would cut that.",
    "heating": "It runs all day in the cold, so shorter days would cut that.",
}
MOST_FINDINGS = 3
HALF_EMPTY = 0.5
NOTABLE_WAITING = 0.05  # of all hours
FEW_ORDERS = 0.1  # of all


class Finding(NamedTuple):
    weight: float  # roughly, the share of the day's cost or CO2e that it concerns
    headline: str
    detail: str


def leading_findings(result: Result, display: Display) -> list[Finding]:
    kinds = (_half_empty, _waiting, _fuel, _cost, _heavy_orders)
    found = [finding for kind in kinds for finding in kind(result, display)] if result.evaluated else []
    return sorted(found, key=lambda finding: -finding.weight)[:MOST_FINDINGS]


def fuel_by_cause(result: Result) -> tuple[str, dict[str, float]]:
    """Return the unit and the amounts. The unit is kg CO2e where the fleet's fuels cannot be added up."""
    units = {route.group.meter.fuel.unit for route in result.evaluated}
    unit = units.pop() if len(units) == 1 else "kg CO2e"
    amounts = np.zeros(len(Causes._fields))
    for route in result.evaluated:
        amounts += np.sum(route.use, axis=1) * (route.group.meter.fuel.wtw if unit == "kg CO2e" else 1)
    return unit, {
        CAUSES[cause]: amount for cause, amount in zip(Causes._fields, amounts.tolist(), strict=True) if amount
    }


def _fuel(result: Result, display: Display) -> Iterator[Finding]:
    fuel = fuel_by_cause(result)[1]
    if (whole := sum(fuel.values())) > 0:
        cause = max(CAUSES, key=lambda cause: fuel.get(CAUSES[cause], 0))
        share = fuel[CAUSES[cause]] / whole
        weight, more = _limiter(result, display) if cause == "air" else (share, _electric_advice(result, cause))
        yield Finding(weight, f"{CAUSES[cause]} takes {share:.0%} of the fuel", f"{_LEVERS[cause]} {more}".strip())


def _electric_advice(result: Result, cause: str) -> str:
    has_engines = any(route.group.vehicle_type.fuel != "electric" for route in result.evaluated)
    is_of_use = has_engines and cause in ("engine", "stop_and_go")
    return "Electric vehicles lose less that way: try them on What-if." if is_of_use else ""


def _limiter(result: Result, display: Display) -> tuple[float, str]:
    """Return a weight and advice for air drag, from what a limiter would save on the same routes."""
    if not MODELS[result.problem.terms.fuel_model].knows_cruising:
        return 0.2, ""
    changes = limited(result, display)
    saved = 1 - rescored(result, changes).totals.co2e_kg / (result.totals.co2e_kg or 1)
    name = described(changes, display)
    if saved < 0.01:
        return 0.1, f"Yet on these routes {name} would save under 1%."
    return 0.2 + 5 * saved, f"On these routes {name} would save {saved:.1%} of the CO2e: try it on What-if."


def _cost(result: Result, display: Display) -> Iterator[Finding]:
    costs, whole = result.costs, result.totals.cost
    if not whole or (time := (costs["wages"] + costs["fixed"]) / whole) < 0.5:
        return
    each = display.money(whole / (result.totals.orders_served or 1))
    detail = f"An order costs {each}, and fuel is {costs['fuel'] / whole:.0%} of that. Hours and vehicles matter more."
    yield Finding(time / 2, f"Drivers and vehicles are {whole_percent(time)} of the cost", detail)


def _fill(route: EvaluatedRoute) -> float:
    """Return the peak share of capacity in use, in whichever load dimension is fullest."""
    pairs = zip(route.loads.max(axis=0).tolist(), route.group.vehicle_type.capacities, strict=True)
    return max(load / capacity for load, capacity in pairs if capacity)


def _half_empty(result: Result, display: Display) -> Iterator[Finding]:
    routes = sorted((route for route in result.evaluated if 0 < _fill(route) < HALF_EMPTY), key=_fill)
    if not routes:
        return
    cost = sum(route.cost for route in routes)
    headline, about = f"{shortened(routes[0].id)} is only {_fill(routes[0]):.0%} full", "It costs"
    if routes[1:]:
        headline, about = f"{len(routes):,} vehicles are less than half full", f"{headline}. Together they cost"
    detail = f"{about} {display.money(cost)} a day. If a smaller vehicle would do, What-if can try it."
    yield Finding(0.2 + cost / (result.totals.cost or 1), headline, detail)


def _waiting(result: Result, display: Display) -> Iterator[Finding]:
    hours = sum(map(_waits_min, result.evaluated)) / 60
    if (share := hours / (result.totals.duration_h or 1)) >= NOTABLE_WAITING:
        detail = f"That is {share:.0%} of their day. Wider time windows would give it back."
        yield Finding(0.2 + 2 * share, f"Drivers wait {display.figure('duration_h', hours)} for doors to open", detail)


def _waits_min(route: EvaluatedRoute) -> float:
    """Return the minutes of waiting, less the breaks that are taken meanwhile."""
    waits = [(call.arrive + call.setup, call.start) for call in route.calls[1:]]
    resting = sum(max(0, min(end, to) - max(start, since)) for start, end in waits for since, to in route.breaks)
    return sum(max(0, end - start) for start, end in waits) - resting


def _heavy_orders(result: Result, display: Display) -> Iterator[Finding]:
    stops = result.stops()
    shares = stops[stops.type == "order"].sort_values("co2e_kg", ascending=False)
    few = shares.head(int(FEW_ORDERS * len(shares)))
    if len(few) and (share := few.co2e_kg.sum() / (result.totals.co2e_kg or 1)) >= 2 * FEW_ORDERS:
        first = shortened(result.problem.places[result.problem.node_of[few.id.iloc[0]]].label)
        detail = f"Shares go by weight × distance from the depot. {first} has the largest."
        yield Finding(share, f"{len(few):,} of {len(shares):,} orders: {whole_percent(share)} of the CO2e", detail)
