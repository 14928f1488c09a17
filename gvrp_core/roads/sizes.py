"""A fleet's size classes. Each has its own road network on a map, so there are only a few."""

from collections.abc import Iterable
from itertools import combinations

from gvrp_core.fuel.presets import gross_kg
from gvrp_core.model.fleet import LIGHT_VEHICLE_KG, VehicleType
from gvrp_core.model.groups import interchangeable
from gvrp_core.model.problem import Matrix, Problem
from gvrp_core.model.roads import RoadClass, Size
from gvrp_core.roads.zones import closed_to, permits

MOST_SIZES = 4
# These are assumed for a vehicle of up to each weight, unless its row in the fleet says otherwise.
USUAL_SIZES = (
    Size(3500, 2.6, 2.0, 6.0, 2200),
    Size(7500, 3.4, 2.4, 8.0, 5200),
    Size(12_000, 3.6, 2.5, 9.0, 8200),
    Size(19_000, 3.8, 2.55, 10.0, 11_500),
    Size(26_000, 3.9, 2.55, 11.0, 11_500),
    Size(44_000, 4.0, 2.55, 16.5, 11_500),
)
VAN = RoadClass(USUAL_SIZES[0])  # The other classes are measured against the roads that it may drive.


def size_of(vehicle_type: VehicleType) -> Size:
    laden_kg = gross_kg(vehicle_type)
    usual = next((size for size in USUAL_SIZES if laden_kg <= size.gross_kg), USUAL_SIZES[-1])
    own = {name: getattr(vehicle_type, name) for name in Size._fields[1:] if getattr(vehicle_type, name)}
    return usual._replace(gross_kg=laden_kg, **own)


def classes_of(problem: Problem) -> list[RoadClass]:
    """Return the classes that the fleet needs. Beyond a few sizes, the two most alike are joined into a larger one."""
    parts = interchangeable(problem.fleet, (), features=permits(problem.roads, problem.fleet))
    sizes = set(map(size_of, parts))
    while len(sizes) > MOST_SIZES:
        one, other = min(combinations(sorted(sizes), 2), key=lambda pair: _apart(*pair))
        sizes = sizes - {one, other} | {one.joined(other)}
    return sorted({RoadClass(_least_holding(size_of(part), sizes), closed_to(problem, part)) for part in parts})


def _apart(one: Size, other: Size) -> tuple[bool, float]:
    """A van never becomes a lorry, since lorry bans would then hold for it."""
    is_mixed = (one.gross_kg > LIGHT_VEHICLE_KG) != (other.gross_kg > LIGHT_VEHICLE_KG)
    return is_mixed, sum(abs(a - b) / max(a, b) for a, b in zip(one, other, strict=True))


def _least_holding(size: Size, sizes: Iterable[Size]) -> Size:
    return min(larger for larger in sizes if larger.holds(size))


def matrix_for(problem: Problem, vehicle_type: VehicleType) -> Matrix | None:
    """Return the matrix of the least class that holds the vehicle, or None if the problem has no such matrix."""
    if not (problem.matrix and problem.matrix.road_class):
        return None
    size, closed = size_of(vehicle_type), closed_to(problem, vehicle_type)
    classes = {matrix.road_class: matrix for matrix in (problem.matrix, *problem.matrix.by_class) if matrix.road_class}
    fitting = [own for own in classes if own.size.holds(size) and own.closed_zones == closed]
    return classes[min(fitting)] if fitting else None
