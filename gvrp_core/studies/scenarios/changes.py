"""A scenario's changes, by name, such as `speed`, `count:TYPE` or `fuel-price:FUEL`."""

import math
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import product
from typing import Any

from gvrp_core.fuel.fuels import FUELS
from gvrp_core.fuel.presets import OF_A_PRESET, PRESETS, fixed_cost_kind, from_preset, on_fuel, with_owned_cost
from gvrp_core.model.fleet import VehicleType, has_type, names_where
from gvrp_core.model.plan import Plan
from gvrp_core.model.problem import Problem
from gvrp_core.model.terms import FuelName
from gvrp_core.model.units import AS_GIVEN, Units
from gvrp_core.studies.scenarios.resizing import resized
from gvrp_core.studies.scenarios.rush_hour import NONE, traffic_asked, traffic_in_words
from gvrp_core.studies.scenarios.swaps import on_twins, swapped, twin_name
from gvrp_core.studies.twins import Market
from gvrp_core.support.errors import choose_from, refusal
from gvrp_core.support.notes import Message, per_100_km, speed
from gvrp_core.support.text import degrees, figure, listed

Changes = dict[str, Any]
MOST_SCENARIOS = 1000
LONGEST_NAME = 42
UNLIMITED = "unlimited"
NO_PLAN = Plan()
_OF_THE_WHOLE_FLEET = ("top-speed", "traffic", "temperature")
_TURNS = {
    "count": 0,
    "electric": 2,
    "fixed-cost": 3,
    "owned-cost": 3,
    "battery": 3,
}  # so that what one adds, the next can change
_COSTS = ("fixed-cost", "owned-cost", "battery")
_ITS_OWN = {
    "type",
    "vehicle_class",
    "vehicles",
    "batches",
    "count",
    "min_speed_kmh",
    "max_speed_kmh",
    "euro",
    "yearly_lease",
    *OF_A_PRESET,
}


def changed(problem: Problem, changes: Changes, plan: Plan = NO_PLAN, locked: Collection[str] = ()) -> Problem:
    """Apply the changes. The vehicles of `plan`, which may be another day's, go last and become electric first."""
    for key in _in_turn(changes):
        problem = _with_change(problem, key, changes[key], plan, locked)
    return problem


def changed_with_plan(
    problem: Problem, changes: Changes, plan: Plan, locked: Collection[str] = ()
) -> tuple[Problem, Plan]:
    """Apply the changes, and also return the plan with the twins on their predecessors' routes."""
    for key in _in_turn(changes):
        (name, subject), before = _parts(key), problem
        problem = _with_change(problem, key, changes[key], plan, locked)
        if name == "electric":
            plan = on_twins(before, problem, plan, subject, locked)
    return problem, plan


def _in_turn(changes: Changes) -> list[str]:
    return sorted(changes, key=lambda key: (_TURNS.get(_parts(key)[0], 1), ":" in key))


def _with_change(problem: Problem, key: str, value: Any, plan: Plan, locked: Collection[str]) -> Problem:
    name, subject = _parts(key)
    in_view: dict[str, Callable[..., Problem]] = {"count": _count, "electric": swapped}
    changers = _CHANGERS | {name: partial(change, plan=plan, locked=locked) for name, change in in_view.items()}
    if name not in changers:
        raise refusal(f"{name} cannot be varied.", choose_from(name, changers))
    if subject and name in _OF_THE_WHOLE_FLEET:
        raise refusal(f"{name} holds for every vehicle.", f"Leave out :{subject}.")
    return changers[name](problem, subject, value)


def without_orphans(problem: Problem, changes: Changes) -> Changes:
    """Drop the cost and battery of any twin that is no longer asked for."""
    fleet = changed(problem, {key: change for key, change in changes.items() if _parts(key)[0] not in _COSTS}).fleet
    return {
        key: change
        for key, change in changes.items()
        if _parts(key)[0] not in _COSTS or has_type(fleet, _parts(key)[1])
    }


def combinations(vary: Mapping[str, Sequence[Any]]) -> list[Changes]:
    count = math.prod(map(len, vary.values()))
    if not vary or not 0 < count <= MOST_SCENARIOS:
        remedy = f"Vary something, such as speed=50,70,90, in at most {MOST_SCENARIOS:,} combinations."
        raise refusal(f"That makes {count if vary else 0:,} scenarios.", remedy)
    return [dict(zip(vary, values, strict=True)) for values in product(*vary.values())]


def _fixed_cost(problem: Problem, name: str, cost: Any) -> Problem:
    """Set the fixed cost. One that is a lease stays a lease."""
    types = problem.types_called(name)
    return problem.with_types(
        vehicle_type.but(fixed_cost=cost, fixed_cost_is=fixed_cost_kind(vehicle_type)) for vehicle_type in types
    )


def _owned_cost(problem: Problem, name: str, cost: Any) -> Problem:
    return problem.with_types(with_owned_cost(vehicle_type, cost) for vehicle_type in problem.types_called(name))


def _battery(problem: Problem, name: str, kwh: Any) -> Problem:
    return problem.with_types(own.but(battery_kwh=kwh) for own in problem.types_called(name) if own.battery_kwh)


def with_twins_priced(problem: Problem, changes: Changes, market: Market) -> Changes:
    """Add the price and the battery that the market gives each twin, where they are not the usual ones."""
    usual, priced = Market.usual(problem.fleet), dict[str, Any]()
    for subject in (subject for name, subject in map(_parts, changes) if name == "electric"):
        if fuelled := [own for own in problem.classes.get(subject, ()) if own.fuel != "electric"]:
            name, twin, usual_twin = twin_name(problem, subject), market.twin(fuelled[0]), usual.twin(fuelled[0])
            cost = "fixed_cost" if twin.owned_cost is None else "owned_cost"
            for key, field in ((cost.replace("_", "-"), cost), ("battery", "battery_kwh")):
                if getattr(twin, field) != getattr(usual_twin, field):
                    priced[f"{key}:{name}"] = round(getattr(twin, field), 2)
    return changes | {key: value for key, value in priced.items() if key not in changes}


def _count(problem: Problem, name: str, count: Any, plan: Plan, locked: Collection[str]) -> Problem:
    if name in PRESETS and not has_type(problem.fleet, name):
        problem = _joined_by(problem, name)
    problem = problem.with_types(
        vehicle_type.but(features=vehicle_type.shared_features) for vehicle_type in problem.types_called(name)
    )
    checked = problem.types_called(name)[0].but(vehicles=(), count=None if count == UNLIMITED else count)
    types, notes = resized(problem, name, checked.count, plan, locked)
    return replace(problem.with_types(types), notes=(*problem.notes, *notes))


def _like_in_size(problem: Problem, preset: str) -> VehicleType:
    return min(
        problem.fleet, key=lambda vehicle_type: abs(vehicle_type.capacity_kg - PRESETS[preset].row["capacity_kg"])
    )


def _joined_by(problem: Problem, preset: str) -> Problem:
    """Add a type from a preset, with the depot, hours, wage, speed and load space of the type nearest in size.

    Its costs stand to that type's as their presets' do.
    """
    like, new = _like_in_size(problem, preset), from_preset(preset)
    values = on_fuel(like, new.fuel).model_dump(exclude={"preset", *_ITS_OWN}) | {"features": like.shared_features}
    for cost in ("fixed_cost", "cost_per_km"):
        usual = PRESETS[like.preset].row.get(cost)
        values[cost] = getattr(like, cost) * getattr(new, cost) / usual if usual else getattr(new, cost)
    values["fixed_cost_is"] = fixed_cost_kind(like)
    if like.owned_cost is not None:
        usual = PRESETS[like.preset].row.get("fixed_cost")
        values.update(owned_cost=like.owned_cost * new.fixed_cost / usual if usual else new.fixed_cost)
    if like.rated_speed_kmh == like.speed_kmh:
        values["rated_speed_kmh"] = like.speed_kmh
    notes = (
        f"{preset} is added from its preset, with the hours, wage, speed and features of {like.type}, and costs in "
        "proportion.",
        Message(f"{preset} ", _in_brief(new), "."),
    )
    return replace(problem, fleet=(*problem.fleet, new.but(**values)), notes=(*problem.notes, *notes))


def _in_brief(vehicle_type: VehicleType) -> str:
    facts = [f"carries {figure(vehicle_type.capacity_kg)} kg"]
    if vehicle_type.empty_per_100km:
        rates = vehicle_type.empty_per_100km, vehicle_type.full_per_100km or 0
        facts.append(Message("uses ", per_100_km(FUELS[vehicle_type.fuel].unit, *rates)))
    if vehicle_type.battery_kwh:
        facts.append(f"has a battery of {vehicle_type.battery_kwh:g} kWh")
    return Message.joined(", ", facts)


def _speed(problem: Problem, name: str, speed: Any) -> Problem:
    """Consumption stays calibrated at the base speed. Where roads or the search set the speed, this caps it."""
    if not name:
        return problem.on_terms(speed=speed)
    if isinstance(one := problem.terms.speed, float):
        fleet = tuple(_at_speed(problem, vehicle_type, one) for vehicle_type in problem.fleet)
        problem = replace(problem, fleet=fleet).on_terms(speed=None)
    if isinstance(problem.terms.speed, tuple):
        raise refusal("One type's speed cannot be varied under speed levels.", "Vary speed, or leave the levels out.")
    return problem.with_types(_at_speed(problem, vehicle_type, speed) for vehicle_type in problem.types_called(name))


def _at_speed(problem: Problem, vehicle_type: VehicleType, speed: Any) -> VehicleType:
    vehicle_type = vehicle_type.but(speed_kmh=speed, has_usual_speed=False)
    if problem.terms.speed == "optimal" or problem.has_road_times:
        lowest = vehicle_type.min_speed_kmh and min(vehicle_type.min_speed_kmh, vehicle_type.speed_kmh)
        return vehicle_type.but(max_speed_kmh=vehicle_type.speed_kmh, min_speed_kmh=lowest)
    return vehicle_type


def _fuel_named(typed: Any) -> FuelName:
    if (name := next((name for name in FUELS if name == str(typed).lower()), None)) is None:
        raise refusal(f"There is no fuel {typed}.", choose_from(str(typed), FUELS))
    return name


def _fuel_price(problem: Problem, fuel: str, price: Any) -> Problem:
    return problem.on_terms(fuel_prices={**problem.terms.fuel_prices, _fuel_named(fuel or "diesel"): price})


def _fuel(problem: Problem, name: str, typed: Any) -> Problem:
    """Change a type's fuel, or without a name that of every diesel."""
    fuel = _fuel_named(typed)
    types = (
        problem.types_called(name)
        if name
        else [vehicle_type for vehicle_type in problem.fleet if vehicle_type.fuel == "diesel"]
    )
    types = [vehicle_type for vehicle_type in types if vehicle_type.fuel != fuel]
    note = (
        f"On {FUELS[fuel].label}, with the same payload, range and costs, and consumption converted by energy content "
        f"and efficiency: {listed(names_where(problem.fleet, types.__contains__))}."
    )
    real = " For a real electric vehicle, add its type." if fuel == "electric" else ""
    problem = replace(problem, notes=(*problem.notes, note + real)) if types else problem
    return problem.with_types(on_fuel(vehicle_type, fuel) for vehicle_type in types)


def _demand(problem: Problem, _: str, percent: Any) -> Problem:
    if not isinstance(percent, int | float) or not -100 < percent <= 1000:
        raise refusal(f"Demand cannot grow by {percent}.", "Give a percentage above -100 and up to 1000.")
    orders = [order.scaled(1 + percent / 100) for order in problem.orders]
    return replace(problem, orders=tuple(orders), notes=(*problem.notes, f"Every order is {percent:+g}% in size."))


_CHANGERS: dict[str, Callable[[Problem, str, Any], Problem]] = {
    "speed": _speed,
    "top-speed": lambda problem, _, speed: problem.on_terms(top_speed=None if speed == NONE else speed),
    "traffic": lambda problem, _, value: problem.on_terms(traffic=traffic_asked(value, problem.terms.traffic)),
    "temperature": lambda problem, _, celsius: problem.on_terms(temperature=celsius),
    "fuel": _fuel,
    "fixed-cost": _fixed_cost,
    "owned-cost": _owned_cost,
    "battery": _battery,
    "carbon-price": lambda problem, _, price: problem.on_terms(carbon_price=price),
    "fuel-price": _fuel_price,
    "demand": _demand,
}


def is_about_speed(changes: Changes) -> bool:
    return any(_parts(key)[0] in ("speed", "top-speed", "traffic") for key in changes)


def is_about_cold(changes: Changes) -> bool:
    return "temperature" in changes


def is_a_swap(changes: Changes) -> bool:
    return any(_parts(key)[0] == "electric" for key in changes)


def _parts(key: str) -> tuple[str, str]:
    """Split a key into what is changed and its subject."""
    name, _, subject = key.partition(":")
    return name.replace("_", "-"), subject


def described(changes: Changes, units: Units = AS_GIVEN) -> str:
    return ", ".join(_in_words(*_parts(key), value, units) for key, value in changes.items()) or "no change"


def short_name(changes: Changes, units: Units = AS_GIVEN) -> str:
    """Return a name short enough for a column's heading. Two scenarios may have the same."""
    if len(changes) > 1 and set(changes.values()) == {UNLIMITED}:
        return "any fleet"
    parts = [
        _in_words(*_parts(key), value, units).partition(" of the usual speed")[0] for key, value in changes.items()
    ]
    whole = ", ".join(parts)
    return whole if len(whole) <= LONGEST_NAME or len(parts) == 1 else f"{parts[0]} and {len(parts) - 1} more"


def _in_words(name: str, subject: str, value: Any, units: Units) -> str:
    if name == "traffic":
        return traffic_in_words(value)
    if name == "temperature":
        return degrees(float(value))
    if name == "fuel":
        return f"{subject or 'diesels'} on {FUELS[_fuel_named(value)].label}"
    forms = {
        "speed": "{subject} at the best speed" if value == "optimal" else "{subject} at {speed}",
        "top-speed": "no limiter" if value in (NONE, None) else "a limiter at {speed}",
        "count": "{value} × {subject}",
        "electric": "{value} × {subject} electric",
        "fixed-cost": "{subject} costing {price} a day",
        "owned-cost": "{subject} leased for {price} a day",
        "battery": "{subject} with {value} kWh",
        "carbon-price": "carbon price {price}",
        "fuel-price": "{subject} at {price}",
        "demand": "demand {signed}%",
    }
    written, signed = (f"{value:g}", f"{value:+g}") if isinstance(value, int | float) else (value, value)
    kmh = units.worded(speed(value)) if isinstance(value, int | float) else f"{value} km/h"
    amounts = {"speed": kmh, "price": f"{units.symbol}{written}", "signed": signed}
    return forms[name].format(subject=subject or ("all" if name == "speed" else "diesel"), value=written, **amounts)


def typed_value(text: str) -> int | float | str:
    """Parse typed text, such as from the command line, as a number where it is one."""
    try:
        number = float(text)
    except ValueError:
        return text.strip()
    return int(number) if number.is_integer() else number
