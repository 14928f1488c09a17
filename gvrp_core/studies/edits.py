"""Changes to a plan by hand. Each gives a newly judged result, with any rule that it breaks."""

from dataclasses import replace

from gvrp_core.errors import refusal
from gvrp_core.evaluation.judge import judge
from gvrp_core.evaluation.result import Result
from gvrp_core.monitor import Monitor
from gvrp_core.plan import Plan, Route, without_empty_trips
from gvrp_core.problem import Order, Problem
from gvrp_core.studies.best_places import Place, best_places


def move(result: Result, order: str, place: Place) -> Result:
    routes = {route.id: route for route in _without(result.plan, order).routes}
    target = routes.get(place.route, Route(place.route, place.vehicle_type, ()))
    routes[place.route] = replace(
        target, stops=(*target.stops[: place.position], order, *target.stops[place.position :])
    )
    return _rejudged(result, result.problem, Plan(tuple(routes.values())))


def change_vehicle(result: Result, route_id: str, vehicle_type: str) -> Result:
    """Its reloads move to the new vehicle's depot."""
    problem = result.problem
    home = problem.depots[problem.depot_node(problem.fleet[problem.type_index(vehicle_type)])].id
    depots = {depot.id for depot in problem.depots}
    routes = [
        Route(route.id, vehicle_type, tuple(home if stop in depots else stop for stop in route.stops))
        if route.id == route_id
        else route
        for route in result.plan.routes
    ]
    return _rejudged(result, problem, Plan(tuple(routes)))


def take_out(result: Result, route_id: str) -> Result:
    """The vehicle leaves the fleet, and its orders wait for another. An unlimited type stays unlimited."""
    name = next(route.vehicle_type for route in result.plan.routes if route.id == route_id)
    fleet = [
        kind.but(count=kind.count - 1) if kind.type == name and kind.count else kind for kind in result.problem.fleet
    ]
    rest = Plan(tuple(route for route in result.plan.routes if route.id != route_id))
    return _rejudged(result, replace(result.problem, fleet=tuple(fleet)), rest)


def cancel(result: Result, order: str) -> Result:
    orders = tuple(other for other in result.problem.orders if other.id != order)
    if not orders:
        raise refusal("That is the last order.", "Upload other orders instead.")
    return _rejudged(result, replace(result.problem, orders=orders), _without(result.plan, order))


def with_order(problem: Problem, order: Order) -> Problem:
    """On real roads, the distances must be fetched again afterwards."""
    if problem.matrix and not problem.road_server:
        raise refusal("The given matrix has no distances for a new order.", "Add it to the orders and the matrix.")
    return replace(problem, orders=(*problem.orders, order), matrix=None)


def add(result: Result, larger: Problem, barred: frozenset[str] = frozenset()) -> Result:
    """`larger` has one more order, its last."""
    return _at_best_place(_rejudged(result, larger, result.plan), larger.orders[-1].id, barred)


def waiting_orders(result: Result) -> list[Order]:
    """Those on no route that some vehicle could serve: by priority, and then the heaviest first."""
    problem = result.problem
    orders = [problem.order(problem.node_of[order.id]) for order in result.unserved if not order.impossible]
    return sorted(orders, key=lambda order: (-order.priority, -order.weight_kg))


def fit_in(result: Result, barred: frozenset[str], monitor: Monitor) -> Result:
    """Each waiting order goes to its best place, and no other order moves."""
    orders = waiting_orders(result)
    for done, order in enumerate(orders):
        monitor.report(done / len(orders), f"Order {done + 1} of {len(orders)}")
        result = result if monitor.is_stopped else _at_best_place(result, order.id, barred)
    return result


def _at_best_place(result: Result, order: str, barred: frozenset[str]) -> Result:
    """It waits if every place breaks a rule."""
    places = best_places(result, order, barred, most=1)
    return move(result, order, places[0]) if places and not places[0].broken else result


def _without(plan: Plan, order: str) -> Plan:
    return Plan(
        tuple(replace(route, stops=tuple(stop for stop in route.stops if stop != order)) for route in plan.routes)
    )


def _rejudged(before: Result, problem: Problem, plan: Plan) -> Result:
    routes = [replace(route, stops=_without_empty_trips(problem, route.stops)) for route in plan.routes]
    after, baseline = judge(problem, Plan(tuple(routes))), before.baseline
    return replace(after, notes=(*after.notes, "The plan was changed by hand."), baseline=baseline)


def _without_empty_trips(problem: Problem, stops: tuple[str, ...]) -> tuple[str, ...]:
    nodes = without_empty_trips([problem.node_of[stop] for stop in stops], len(problem.depots))
    return tuple(problem.places[node].id for node in nodes)
