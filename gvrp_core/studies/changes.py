"""A scenario's changes, by name, such as `speed`, `count:TYPE` or `fuel-price:FUEL`."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from itertools import product
from typing import Any

from gvrp_core.errors import choose_from, refusal
from gvrp_core.fuel.fuels import FUELS
from gvrp_core.fuel.presets import PRESETS, from_preset
from gvrp_core.problem import Problem, VehicleType
from gvrp_core.text import figure

Changes = dict[str, Any]
MOST_SCENARIOS = 1000
UNLIMITED = "unlimited"
_SCALED_BY_DEMAND = ("weight_kg", "volume_m3", "pallets", "pickup_kg")
_WORKING_DAY = (
    "depot",
    "returns",
    "shift_start",
    "shift_end",
    "max_duration_h",
    "max_stops",
    "max_trips",
    "reload_min",
)
_BREAKS = ("break_after_h", "break_min", "break_start", "break_end")


def changed(problem: Problem, changes: Changes) -> Problem:
    """Counts come first, so that a type that they add can be given a speed."""
    for key in sorted(changes, key=lambda key: (not key.startswith("count"), ":" in key)):
        name, _, subject = key.partition(":")
        if (name := name.replace("_", "-")) not in _CHANGERS:
            raise refusal(f"{name} cannot be varied.", choose_from(name, _CHANGERS))
        problem = _CHANGERS[name](problem, subject, changes[key])
    return problem


def combinations(vary: Mapping[str, Sequence[Any]]) -> list[Changes]:
    count = math.prod(map(len, vary.values()))
    if not vary or not 0 < count <= MOST_SCENARIOS:
        remedy = f"Vary something, such as speed=50,70,90, in at most {MOST_SCENARIOS:,} combinations."
        raise refusal(f"That makes {count if vary else 0:,} scenarios.", remedy)
    return [dict(zip(vary, values, strict=True)) for values in product(*vary.values())]


def _with_type(problem: Problem, name: str, **values: Any) -> Problem:
    fleet = list(problem.fleet)
    fleet[problem.type_index(name)] = fleet[problem.type_index(name)].but(**values)
    return replace(problem, fleet=tuple(fleet))


def _count(problem: Problem, name: str, count: Any) -> Problem:
    if name in PRESETS and name not in {kind.type for kind in problem.fleet}:
        problem = _joined_by(problem, name)
    return _with_type(problem, name, count=None if count == UNLIMITED else count)


def _like_in_size(problem: Problem, preset: str) -> VehicleType:
    return min(problem.fleet, key=lambda kind: abs(kind.capacity_kg - PRESETS[preset].row["capacity_kg"]))


def _joined_by(problem: Problem, preset: str) -> Problem:
    """A new type works like the fleet's type nearest in size: same depot, hours, wage, speed and load space, and
    costs that stand to that type's as their presets' do. So a swap shows the effect of the vehicle alone."""
    like, new = _like_in_size(problem, preset), from_preset(preset)
    taken = (*_WORKING_DAY, *_BREAKS, "wage_per_h", "speed_kmh", "capacity_m3", "capacity_pallets")
    values = {field: getattr(like, field) for field in taken}
    for cost in ("fixed_cost", "cost_per_km"):
        usual = PRESETS[like.preset].row.get(cost)
        values[cost] = getattr(like, cost) * getattr(new, cost) / usual if usual else getattr(new, cost)
    if like.rated_speed_kmh == like.speed_kmh:
        values["rated_speed_kmh"] = like.speed_kmh
    notes = (
        f"{preset} is added from its preset, with the hours, wage and speed of {like.type}, and costs in proportion.",
        f"{preset} {_in_brief(new)}.",
    )
    return replace(problem, fleet=(*problem.fleet, new.but(**values)), notes=(*problem.notes, *notes))


def _in_brief(kind: VehicleType) -> str:
    facts = [f"carries {figure(kind.capacity_kg)} kg"]
    if kind.empty_per_100km:
        facts.append(f"uses {kind.empty_per_100km:g}–{kind.full_per_100km:g} {FUELS[kind.fuel].unit} per 100 km")
    if kind.range_km:
        facts.append(f"has a range of {kind.range_km:g} km")
    return ", ".join(facts)


def _speed(problem: Problem, name: str, speed: Any) -> Problem:
    """Consumption stays calibrated at the base speed. Where roads or the search set the speed, this caps it."""
    if not name:
        return problem.on_terms(speed=speed)
    if isinstance(one := problem.terms.speed, float):
        fleet = tuple(_at_speed(problem, kind, one) for kind in problem.fleet)
        problem = replace(problem, fleet=fleet).on_terms(speed=None)
    if isinstance(problem.terms.speed, tuple):
        raise refusal("One type's speed cannot be varied under speed levels.", "Vary speed, or leave the levels out.")
    kind = _at_speed(problem, problem.fleet[problem.type_index(name)], speed)
    return _with_type(problem, name, **kind.model_dump())


def _at_speed(problem: Problem, kind: VehicleType, speed: Any) -> VehicleType:
    kind = kind.but(speed_kmh=speed)
    if problem.terms.speed == "optimal" or problem.has_road_times:
        lowest = kind.min_speed_kmh and min(kind.min_speed_kmh, kind.speed_kmh)
        return kind.but(max_speed_kmh=kind.speed_kmh, min_speed_kmh=lowest)
    return kind


def _fuel_price(problem: Problem, fuel: str, price: Any) -> Problem:
    if fuel and fuel not in FUELS:
        raise refusal(f"There is no fuel {fuel}.", choose_from(fuel, FUELS))
    return problem.on_terms(fuel_prices={**problem.terms.fuel_prices, fuel or "diesel": price})


def _demand(problem: Problem, _: str, percent: Any) -> Problem:
    if not isinstance(percent, int | float) or not -100 < percent <= 1000:
        raise refusal(f"Demand cannot grow by {percent}.", "Give a percentage above -100 and up to 1000.")
    factor = 1 + percent / 100
    orders = [
        order.but(**{name: getattr(order, name) * factor for name in _SCALED_BY_DEMAND}) for order in problem.orders
    ]
    return replace(problem, orders=tuple(orders), notes=(*problem.notes, f"Every order is {percent:+g}% in size."))


_CHANGERS: dict[str, Callable[[Problem, str, Any], Problem]] = {
    "speed": _speed,
    "count": _count,
    "fixed-cost": lambda problem, name, cost: _with_type(problem, name, fixed_cost=cost),
    "carbon-price": lambda problem, _, price: problem.on_terms(carbon_price=price),
    "fuel-price": _fuel_price,
    "demand": _demand,
}


def described(changes: Changes) -> str:
    """In a few words, as a scenario's name."""
    forms = {
        "speed": "{subject} at {value} km/h",
        "count": "{value} × {subject}",
        "fixed-cost": "{subject} costing {value} a day",
        "carbon-price": "carbon price {value}",
        "fuel-price": "{subject} at {value}",
        "demand": "demand {signed}%",
    }
    parts = []
    for key, value in changes.items():
        name, _, subject = key.partition(":")
        written, signed = (f"{value:g}", f"{value:+g}") if isinstance(value, int | float) else (value, value)
        subject = subject or ("all" if name == "speed" else "diesel")
        parts.append(forms[name.replace("_", "-")].format(subject=subject, value=written, signed=signed))
    return ", ".join(parts).replace("at optimal km/h", "at the best speed") or "no change"


def typed_value(text: str) -> int | float | str:
    """A number where it is one, such as from the command line."""
    try:
        number = float(text)
    except ValueError:
        return text.strip()
    return int(number) if number.is_integer() else number
