"""The rules that some method cannot plan under, so that it can refuse them by name."""

from collections.abc import Callable

from gvrp_core.model.fleet import VehicleType
from gvrp_core.model.problem import Problem


def _any_vehicle(has_rule: Callable[[VehicleType], object]) -> Callable[[Problem], bool]:
    return lambda problem: any(has_rule(vehicle_type) for vehicle_type in problem.fleet if vehicle_type.count != 0)


FEATURES: dict[str, Callable[[Problem], bool]] = {
    "several depots": lambda problem: len({problem.depot_node(vehicle_type) for vehicle_type in problem.fleet}) > 1,
    "reloads": _any_vehicle(lambda vehicle_type: vehicle_type.max_trips > 1),
    "priorities": lambda problem: len({order.priority for order in problem.orders}) > 1,
    "pickups": lambda problem: any(order.pickup_kg for order in problem.orders),
    "breaks": _any_vehicle(lambda vehicle_type: vehicle_type.break_after_h or vehicle_type.break_start is not None),
    "speed limits by time of day": lambda problem: bool(problem.terms.speed_limits),
    "optimal speed": lambda problem: problem.terms.speed == "optimal",
    "height profiles along roads": lambda problem: problem.has_height_profiles,
}
