"""Vehicles give way to electric twins, which differ from them in nothing but what drives them."""

from collections.abc import Collection
from dataclasses import replace
from math import inf

from gvrp_core.evaluation.assignment import stops_of
from gvrp_core.evaluation.constraints import broken_rules
from gvrp_core.evaluation.evaluator import RouteEvaluator
from gvrp_core.fuel.presets import lease, lease_in_fixed_cost
from gvrp_core.model.fleet import VehicleType, unused_name
from gvrp_core.model.places import Order
from gvrp_core.model.plan import Plan, Route
from gvrp_core.model.problem import Problem
from gvrp_core.studies.scenarios.resizing import Claim, members
from gvrp_core.studies.twins import Market
from gvrp_core.support.errors import refusal
from gvrp_core.support.notes import Message, per_100_km
from gvrp_core.support.text import figure, listed

_FIRST_TO_GO = (Claim.IN_USE, Claim.TIED, Claim.IDLE, Claim.LOCKED)


def twin_name(problem: Problem, name: str) -> str:
    """Return a name that the fleet does not have yet."""
    return unused_name(problem.fleet, f"electric {name}")


def swapped(
    problem: Problem, name: str, number: object, plan: Plan, locked: Collection[str], market: Market | None = None
) -> Problem:
    """Make `number` vehicles of a class or type electric: those in use first, and the smallest. All others stay."""
    if not isinstance(number, int) or number < 0:
        raise refusal(f"{number} of {name} cannot become electric.", "Give a whole number.")
    types = [vehicle_type for vehicle_type in problem.types_called(name) if vehicle_type.fuel != "electric"]
    market = market or Market.usual(problem.fleet)
    left, going = number, dict[str, list[str | None]]()
    order = sorted(members(problem, types, plan, locked), key=lambda member: member.vehicle_type.capacity_kg)
    for member in sorted(order, key=lambda member: _FIRST_TO_GO.index(member.claim)):
        if taken := int(min(left, member.number)):
            going.setdefault(member.vehicle_type.type, []).extend([member.vehicle] * taken)
            left -= taken
    notes = [f"Only {number - left} of {name} can become electric: there are no more that burn fuel."] if left else []
    classes = {vehicle_type.vehicle_class: twin_name(problem, vehicle_type.vehicle_class) for vehicle_type in types}
    for own, vehicles in going.items():
        old = problem.types[own]
        problem = _replaced(problem, old, market.twin(old), vehicles, classes[old.vehicle_class])
    return replace(problem, notes=(*problem.notes, *notes))


def with_extra_leases_paid(base: Problem, changed: Problem) -> Problem:
    """Make a twin cost no more to take out than the vehicle that it replaces. The rest of its lease is due anyway."""
    replaced = {twin_name(base, name): max(map(lease_in_fixed_cost, types)) for name, types in base.classes.items()}
    return changed.with_types(
        twin.but(fixed_cost=usual, fixed_cost_is="lease", owned_cost=lease(twin) - usual, yearly_lease=None)
        for twin in changed.fleet
        if twin.count is not None and (usual := replaced.get(twin.vehicle_class, inf)) < lease_in_fixed_cost(twin)
    )


def _replaced(
    problem: Problem, old: VehicleType, new: VehicleType, going: list[str | None], vehicle_class: str
) -> Problem:
    """A twin takes over its predecessor's name and driver."""
    staying = old.but(
        vehicles=[vehicle for vehicle in old.vehicles if vehicle.id not in going],
        count=None if old.count is None else old.count - len(going),
    )
    twin = new.but(
        type=vehicle_class if old.type == old.vehicle_class else twin_name(problem, old.type),
        vehicle_class=vehicle_class,
        vehicles=[vehicle for vehicle in old.vehicles if vehicle.id in going],
        count=len(going),
    )
    orders = tuple(_allowing(order, staying, twin) for order in problem.orders)
    who = listed([*filter(None, going), *[f"{going.count(None)} × {old.type}"] * (None in going)])
    note = Message(
        f"In place of {who}: {twin.type}, with the same depot, payload of {figure(twin.capacity_kg)} kg, features, "
        "driver and hours. It is taken to use ",
        per_100_km("kWh", twin.empty_per_100km or 0, twin.full_per_100km or 0, decimals=0),
        f", and to have a battery of {twin.battery_kwh:g} kWh.",
    )
    return replace(problem.with_types([staying, twin]), orders=orders, notes=(*problem.notes, note))


def _allowing(order: Order, old: VehicleType, twin: VehicleType) -> Order:
    """Whatever its predecessor may serve, a twin may."""
    if old.type not in order.allowed_vehicles:
        return order
    if old.type not in order.tied_to:
        return order.but(allowed_vehicles=(*order.allowed_vehicles, twin.type))
    ids = order.tied_to[old.type]
    ties = {
        vehicle_type.type: tuple(vehicle.id for vehicle in vehicle_type.vehicles if vehicle.id in ids)
        for vehicle_type in (old, twin)
    }
    ties = {name: tie for name, tie in (order.tied_to | ties).items() if tie}
    others = [name for name in order.allowed_vehicles if name != old.type and name not in ties]
    return order.but(allowed_vehicles=(*others, *ties), tied_to=ties)


def on_twins(before: Problem, after: Problem, plan: Plan, name: str, locked: Collection[str] = ()) -> Plan:
    """Move a plan onto the twins. A route follows its named vehicle; nameless twins take those that suit them best."""
    routes = [
        replace(route, vehicle_type=after.type_of[route.vehicle].type) if route.vehicle in after.type_of else route
        for route in plan.routes
    ]
    evaluator = RouteEvaluator(after)

    def loss(route: Route, twin: str) -> tuple[int, float]:
        old, new = (
            evaluator.evaluate(evaluator.group_of(route), stops_of(after, route))
            for route in (route, replace(route, vehicle_type=twin))
        )
        return len(broken_rules(evaluator, new)), new.price - old.price

    for old in before.types_called(name):
        if twin := after.types.get(twin_name(before, old.type)):
            own = [
                route
                for route in routes
                if route.vehicle_type == old.type and not route.vehicle and route.id not in locked
            ]
            moved = sorted(own, key=lambda route: loss(route, twin.type))[: int(twin.nameless)]
            routes = [replace(route, vehicle_type=twin.type) if route in moved else route for route in routes]
    return Plan(tuple(routes))
