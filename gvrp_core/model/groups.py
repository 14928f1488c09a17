"""Which vehicles may serve an order, and so which of them are interchangeable."""

from collections.abc import Iterable, Iterator, Sequence

from gvrp_core.model.fleet import Vehicle, VehicleType
from gvrp_core.model.places import Order


def interchangeable(fleet: Iterable[VehicleType], orders: Sequence[Order]) -> list[VehicleType]:
    """Each type, in parts where an order tells its vehicles apart. The part that no order names comes first."""
    ties: dict[str, set[tuple[str, ...]]] = {}
    for order in orders:
        for name, ids in order.tied_to.items():
            ties.setdefault(name, set()).add(ids)
    return [part for whole in fleet for part in (_parts(whole, ties[whole.type]) if whole.type in ties else [whole])]


def _parts(whole: VehicleType, ties: set[tuple[str, ...]]) -> Iterator[VehicleType]:
    parts: dict[frozenset[tuple[str, ...]], list[Vehicle]] = {frozenset(): []}
    for vehicle in whole.vehicles:
        parts.setdefault(frozenset(ids for ids in ties if vehicle.id in ids), []).append(vehicle)
    untied = parts.pop(frozenset())
    counts = [sum(vehicle.on_duty for vehicle in vehicles) for vehicles in parts.values()]
    if untied or whole.nameless or not parts:
        yield whole.but(vehicles=untied, count=None if whole.count is None else whole.count - sum(counts))
    for vehicles, count in zip(parts.values(), counts, strict=True):
        yield whole.but(vehicles=vehicles, count=count)


def allows(order: Order, part: VehicleType) -> bool:
    """Of one of those parts."""
    if part.type in order.tied_to:
        return any(vehicle.id in order.tied_to[part.type] for vehicle in part.vehicles[:1])
    return not order.allowed_vehicles or part.type in order.allowed_vehicles
