"""Changes to a plan by hand. Each gives a newly evaluated result, with any rule that it breaks."""

from dataclasses import replace
from operator import attrgetter
from typing import NamedTuple

from gvrp_core.evaluation.assignment import stops_of
from gvrp_core.evaluation.constraints import evaluated_price
from gvrp_core.evaluation.evaluator import RouteEvaluator
from gvrp_core.evaluation.result import Result
from gvrp_core.model.places import Order
from gvrp_core.model.plan import Plan, Route, VisitType, without_empty_trips
from gvrp_core.model.problem import Problem
from gvrp_core.roads.services.service import ServiceError
from gvrp_core.scoring import score
from gvrp_core.studies.editing.amendments import Cancelled, TakenOut
from gvrp_core.studies.editing.moves import Move, promising_moves
from gvrp_core.support.errors import InputError, refusal
from gvrp_core.support.monitor import Monitor


class Suggestion(NamedTuple):
    move: Move
    result: Result
    broken: str  # the first rule that it newly breaks, or that its route does


def suggestions(result: Result, order: str, barred: frozenset[str] = frozenset(), most: int = 5) -> list[Suggestion]:
    """Return the order's moves, made and evaluated, the best first. Those that break a rule come last."""
    found, known = [], {(broken.route, broken.rule) for broken in result.violations}
    for candidate in promising_moves(result, order, barred)[:most]:
        try:
            after = move(result, order, candidate, draws=False)
        except ServiceError:
            raise
        except InputError:  # no road leads there
            continue
        broken = [
            violation
            for violation in after.violations
            if violation.route == candidate.route.id or (violation.route, violation.rule) not in known
        ]
        found.append(Suggestion(candidate, after, broken[0].message if broken else ""))
    return sorted(
        found,
        key=lambda suggestion: (bool(suggestion.broken), suggestion.result.rank.days, suggestion.result.rank.score),
    )


def move(result: Result, order: str, to: Move, draws: bool = True) -> Result:
    routes = {route.id: route for route in _without(result.plan, order)}
    target, moved = routes.get(to.route.id, to.route), result.problem.visits_to([order])
    routes[target.id] = replace(target, visits=target.visits[: to.position] + moved + target.visits[to.position :])
    return _reevaluated(result, result.problem, list(routes.values()), draws)


def change_vehicle(result: Result, route_id: str, vehicle_type: str, vehicle: str | None = None) -> Result:
    """If the vehicle has a route, the two routes trade vehicles."""
    routes, own = list(result.plan.routes), _route(result, route_id)
    for index, route in enumerate(routes):
        if route is own:
            routes[index] = _on_vehicle(result.problem, route, vehicle_type, vehicle)
        elif vehicle and route.vehicle == vehicle:
            routes[index] = _on_vehicle(result.problem, route, own.vehicle_type or "", own.vehicle)
    return _reevaluated(result, result.problem, routes)


def take_out(result: Result, route_id: str) -> Result:
    """The vehicle goes off duty, and its orders wait for another."""
    rest = [route for route in result.plan.routes if route.id != route_id]
    return _reevaluated(result, TakenOut.of(_route(result, route_id), result.problem).applied_to(result.problem), rest)


def cancel(result: Result, order: Order) -> Result:
    if len(result.problem.orders) == 1:
        raise refusal("That is the last order.", "Upload other orders instead.")
    return _reevaluated(result, Cancelled(order).applied_to(result.problem), _without(result.plan, order.id))


def add(result: Result, larger: Problem, barred: frozenset[str] = frozenset()) -> Result:
    """Insert the one new order of `larger`, which is its last."""
    waiting = _reevaluated(result, larger, list(result.plan.routes))
    return _drawn(_at_best_place(waiting, larger.orders[-1].id, barred))


def waiting_orders(result: Result) -> list[Order]:
    """Return the unserved orders that some vehicle could serve: by priority, and then the heaviest first."""
    problem = result.problem
    orders = [problem.order_at[problem.node_of[order.id]] for order in result.unserved if not order.impossible]
    return sorted(orders, key=lambda order: (-order.priority, -order.weight_kg))


def fit_in(result: Result, barred: frozenset[str], monitor: Monitor) -> Result:
    """Each waiting order goes to its best place, and no other order moves."""
    orders = waiting_orders(result)
    for done, order in enumerate(orders):
        monitor.report(done / len(orders), f"Order {done + 1} of {len(orders)}")
        result = result if monitor.is_stopped else _at_best_place(result, order.id, barred)
    return _drawn(result)


def _at_best_place(result: Result, order: str, barred: frozenset[str]) -> Result:
    """Insert the order at its best position, or leave it waiting if every position breaks a rule."""
    return next(
        (suggestion.result for suggestion in suggestions(result, order, barred, most=1) if not suggestion.broken),
        result,
    )


def _drawn(result: Result) -> Result:
    return _reevaluated(result, result.problem, list(result.plan.routes)) if result.problem.has_router else result


def _route(result: Result, route_id: str) -> Route:
    return next(route for route in result.plan.routes if route.id == route_id)


def _on_vehicle(problem: Problem, route: Route, vehicle_type: str, vehicle: str | None) -> Route:
    """Put the route on another vehicle, and move its reloads to that vehicle's depot."""
    reload = problem.visits[problem.depot_node(problem.types[vehicle_type])]
    visits = tuple(reload if visit.type == VisitType.RELOAD else visit for visit in route.visits)
    return Route(route.id, vehicle_type, visits, vehicle)


def _without(plan: Plan, order: str) -> list[Route]:
    return [replace(route, visits=tuple(visit for visit in route.visits if visit.id != order)) for route in plan.routes]


def _recharged(problem: Problem, route: Route) -> Route:
    """Plan the route's calls at chargers again. It keeps its own unless the new ones are feasible and cheaper."""
    from gvrp_core.kernels.build import Tabulator
    from gvrp_core.methods.charges import with_charges

    evaluator, own = RouteEvaluator(problem), stops_of(problem, route)
    if not (own and route.vehicle_type and (groups := evaluator.groups_for(route))):
        return route
    group, stops = evaluator.groups[groups[0]], with_charges(Tabulator(evaluator), groups[0], own)
    if group.battery and evaluated_price(evaluator, group, stops) >= evaluated_price(evaluator, group, own):
        return route
    return replace(route, visits=tuple(problem.visits[node] for node in stops))


def _reevaluated(before: Result, problem: Problem, routes: list[Route], draws: bool = True) -> Result:
    tidy = [replace(route, visits=tuple(without_empty_trips(route.visits, attrgetter("type")))) for route in routes]
    known = set(before.plan.routes)
    tidy = [route if route in known or not problem.chargers else _recharged(problem, route) for route in tidy]
    after = score(problem, Plan(tuple(tidy)), before.streets, draws)
    return replace(after, notes=(*after.notes, "The plan was changed by hand."), baseline=before.baseline)
