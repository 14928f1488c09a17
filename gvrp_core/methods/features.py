"""The rules that some method cannot plan under, so that it can refuse them by name."""

from collections.abc import Callable

from gvrp_core.problem import Problem, VehicleType


def _any_vehicle(has_rule: Callable[[VehicleType], object]) -> Callable[[Problem], bool]:
    return lambda problem: any(has_rule(kind) for kind in problem.fleet if kind.count != 0)


FEATURES: dict[str, Callable[[Problem], bool]] = {
    "several depots": lambda problem: len({problem.depot_node(kind) for kind in problem.fleet}) > 1,
    "reloads": _any_vehicle(lambda kind: kind.max_trips > 1),
    "priorities": lambda problem: len({order.priority for order in problem.orders}) > 1,
    "pickups": lambda problem: any(order.pickup_kg for order in problem.orders),
    "breaks": _any_vehicle(lambda kind: kind.break_after_h or kind.break_start is not None),
    "speed limits by time of day": lambda problem: bool(problem.terms.speed_limits),
    "optimal speed": lambda problem: problem.terms.speed == "optimal",
    "height profiles along roads": lambda problem: bool(problem.road_server and problem.elevation_tiles),
}
