"""Which vehicles may serve an order, and so which of them are interchangeable."""

from collections.abc import Iterable, Iterator, Sequence

from gvrp_core.model.fleet import Vehicle, VehicleType
from gvrp_core.model.places import Order

Ids = tuple[str, ...]


def interchangeable(
    fleet: Iterable[VehicleType], orders: Sequence[Order], favoured: Iterable[Ids] = (), features: Iterable[str] = ()
) -> list[VehicleType]:
    """Split each type into groups that neither an order nor one of `features` tells apart. The nameless come first."""
    needs, ties_of = {*features, *(need for order in orders for need in order.needs)}, dict[str, set[Ids]]()
    for ids in {*favoured, *(ids for order in orders for ids in order.tied_to.values())}:
        for name in ids:
            ties_of.setdefault(name, set()).add(ids)
    return [part for whole in fleet for part in _parts(whole, ties_of, needs)]


def scaled_alike(fuel_scales: dict[str, float]) -> list[Ids]:
    names: dict[float, list[str]] = {}
    for name, scale in fuel_scales.items():
        names.setdefault(scale, []).append(name)
    return list(map(tuple, names.values()))


def _parts(whole: VehicleType, ties_of: dict[str, set[Ids]], needs: set[str]) -> Iterator[VehicleType]:
    """Yield one type's groups. Each has those features of its vehicles that some order needs."""
    usual = frozenset[Ids](), frozenset(needs.intersection(whole.features))
    parts: dict[tuple[frozenset[Ids], frozenset[str]], list[Vehicle]] = {usual: []}
    for vehicle in whole.vehicles:
        features = frozenset(needs.intersection((*whole.features, *vehicle.features)))
        parts.setdefault((frozenset(ties_of.get(vehicle.id, ())), features), []).append(vehicle)
    plain = parts.pop(usual)
    counts = [sum(vehicle.on_duty for vehicle in vehicles) for vehicles in parts.values()]
    if not parts:
        yield whole
    elif plain or whole.nameless:
        yield whole.but(vehicles=plain, count=None if whole.count is None else whole.count - sum(counts))
    for ((_, features), vehicles), count in zip(parts.items(), counts, strict=True):
        yield whole.but(vehicles=vehicles, count=count, features=sorted(features))


def allows(order: Order, part: VehicleType) -> bool:
    """Return whether `part`, a group from `interchangeable`, may serve the order."""
    return is_named_by(order, part) and not lacking(order, part)


def is_named_by(order: Order, part: VehicleType) -> bool:
    if part.type in order.tied_to:
        return any(vehicle.id in order.tied_to[part.type] for vehicle in part.vehicles[:1])
    return not order.allowed_vehicles or part.type in order.allowed_vehicles


def lacking(order: Order, part: VehicleType) -> list[str]:
    return [need for need in order.needs if need not in part.features]
