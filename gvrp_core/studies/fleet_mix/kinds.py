"""The vehicles to choose among, in kinds whose members can stand in for each other on every day."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from gvrp_core.fuel.presets import lease, with_owned_cost
from gvrp_core.model.fleet import VehicleType, unused_name
from gvrp_core.model.groups import interchangeable, is_named_by, scaled_alike
from gvrp_core.model.places import Order
from gvrp_core.model.plan import Plan
from gvrp_core.model.problem import Problem
from gvrp_core.model.terms import Scales, scale_of
from gvrp_core.roads.extracts.matrices import with_every_class
from gvrp_core.support.text import listed

Counts = tuple[int, ...]  # by kind


@dataclass(frozen=True)
class Kind:
    vehicle_type: VehicleType  # as it is planned: nameless, with its lease as its owned cost, and the most as its count
    part: VehicleType  # the table's vehicles that it stands for, or is modelled on
    today: int | None  # how many are owned. None: it is not known
    scale: float = 1.0  # of its fuel
    is_hired: bool = False  # it costs only on the days that it is out
    is_tied: bool = False  # some order names its vehicles, so no other can stand in
    twin_of: str = ""  # a kind's name. The two share that kind's count

    @property
    def name(self) -> str:
        return self.vehicle_type.type

    @property
    def lease(self) -> float:
        return self.vehicle_type.owned_cost or 0.0

    @property
    def label(self) -> str:
        return self.vehicle_type.vehicle_class

    @property
    def is_of_the_table(self) -> bool:
        return self.label == self.part.vehicle_class

    @property
    def is_electric(self) -> bool:
        return self.vehicle_type.fuel == "electric"


def kinds_of(
    fleet: Iterable[VehicleType], orders: Sequence[Order], scales: Scales, permits: Iterable[str] = ()
) -> list[Kind]:
    """`orders` are those of all the days. `permits` name zones. Vehicles that are off duty are in no count."""
    parts, kinds = interchangeable(fleet, orders, scaled_alike(scales), permits), list[Kind]()
    tied = {name for order in orders for ids in order.tied_to.values() for name in ids}
    for part in parts:
        name, ids = part.type, [vehicle.id for vehicle in part.vehicles]
        if not part.nameless and sum(other.type == name for other in parts) > 1:
            name = unused_name([*parts, *(kind.vehicle_type for kind in kinds)], f"{name} {listed(ids, 1)}")
        planned = with_owned_cost(part, lease(part)).but(type=name, vehicles=(), features=part.shared_features)
        is_hired = _is_hired(part, parts)
        scale = scale_of(scales, *part.names)
        kinds.append(Kind(planned, part, 0 if is_hired else part.count, scale, is_hired, not tied.isdisjoint(ids)))
    return kinds


def _is_hired(part: VehicleType, fleet: Sequence[VehicleType]) -> bool:
    """Guess whether a type is hired by the day. In a table without any lease, one with a count is more likely owned."""
    is_apart = part.count is None or any(map(lease, fleet))
    return is_apart and part.fixed_cost > 0 and not lease(part) and not part.vehicles


def on_kinds(problem: Problem, kinds: Sequence[Kind]) -> Problem:
    """Return the problem with each kind as a vehicle type of its own."""
    orders = tuple(_allowing(order, kinds) if order.allowed_vehicles else order for order in problem.orders)
    scales = {kind.name: kind.scale for kind in kinds} if any(kind.scale != 1 for kind in kinds) else {}
    fleet = tuple(kind.vehicle_type for kind in kinds)
    return with_every_class(replace(problem, orders=orders, fleet=fleet).on_terms(fuel_scales=scales))


def _allowing(order: Order, kinds: Sequence[Kind]) -> Order:
    allowed = tuple(kind.name for kind in kinds if is_named_by(order, kind.part))
    return order.but(allowed_vehicles=allowed or order.allowed_vehicles, tied_to={})


def with_counts(problem: Problem, counts: Counts) -> Problem:
    """Set the count of each kind, in a problem from `on_kinds`."""
    limits = (count if count < len(problem.orders) else None for count in counts)
    return problem.with_types(
        vehicle_type.but(count=limit) for vehicle_type, limit in zip(problem.fleet, limits, strict=True)
    )


def kept_of_table(fleet: Iterable[VehicleType], kinds: Sequence[Kind], counts: dict[str, int]) -> list[VehicleType]:
    """Return the table's own types with only the vehicles that are kept, which are the first of each kind."""
    types = []
    for whole in fleet:
        own = [kind for kind in kinds if kind.part.type == whole.type]
        vehicles = [vehicle for kind in own for vehicle in kind.part.on_duty[: counts[kind.name]]]
        paid = with_owned_cost(whole, lease(whole))
        types.append(paid.but(vehicles=vehicles, count=sum(counts[kind.name] for kind in own)))
    return types


def on_table(plan: Plan, kinds: Sequence[Kind]) -> Plan:
    """Turn a plan on kinds into one on the table's own types and vehicles."""
    parts = {kind.name: kind.part for kind in kinds}
    routes, busy = [], set[str | None]()
    for route in plan.routes:
        part = parts[route.vehicle_type or ""]
        routes.append(replace(route, vehicle_type=part.type, vehicle=part.first_free(busy)))
        busy.add(routes[-1].vehicle)
    return Plan(tuple(routes))


class OwnedVehicle(NamedTuple):
    name: str
    purchase_price: float | None
    replace_year: int | None


def members_of(part: VehicleType, count: int, name: str) -> list[OwnedVehicle]:
    """Return the vehicles on duty. Nameless ones are numbered after `name`."""
    named = [OwnedVehicle(vehicle.id, vehicle.purchase_price, vehicle.replace_year) for vehicle in part.on_duty]
    nameless = (batch for batch in part.batched(max(0, count - len(named))) for _ in range(batch.count or 0))
    numbered = enumerate(nameless, len(named) + 1)
    return named + [
        OwnedVehicle(f"{name} #{number}", batch.purchase_price, batch.replace_year) for number, batch in numbered
    ]
