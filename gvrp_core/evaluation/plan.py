"""The evaluation of a plan as it stands. The same problem, plan and streets always give the same result."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from gvrp_core.evaluation.assignment import stops_of, with_vehicles
from gvrp_core.evaluation.assumptions import assumptions, ferry_warnings
from gvrp_core.evaluation.constraints import CAP, TOLERANCE, Violation, broken_rules
from gvrp_core.evaluation.diagnosis.unserved import LeftOut
from gvrp_core.evaluation.evaluator import RouteEvaluator
from gvrp_core.evaluation.group import or_no_limit
from gvrp_core.evaluation.result import Result
from gvrp_core.evaluation.route import EvaluatedRoute
from gvrp_core.model.plan import Plan, Route
from gvrp_core.model.problem import Problem
from gvrp_core.roads.trace import NO_STREETS, Streets
from gvrp_core.support.errors import refusal
from gvrp_core.support.notes import Message
from gvrp_core.support.text import at_least, figure, listed

ANOTHER_VEHICLE = "Change a route's vehicle."


def evaluate_plan(problem: Problem, plan: Plan, streets: Streets = NO_STREETS) -> Result:
    return evaluate_plan_with(RouteEvaluator(problem), plan, streets)


def evaluate_plan_with(evaluator: RouteEvaluator, plan: Plan, streets: Streets = NO_STREETS) -> Result:
    problem, plan = evaluator.problem, with_vehicles(evaluator, plan)
    routes = [_evaluated(evaluator, route, streets) for route in plan.routes]
    violations = (*_route_violations(evaluator, routes), *_visited_twice(problem, plan), *_overused(problem, plan))
    violations += tuple(_over_cap(problem, routes))
    notes = (*ferry_warnings(problem, routes), *problem.notes, *assumptions(evaluator, routes), *streets.notes)
    return Result(problem, plan, tuple(routes), LeftOut(evaluator, routes), violations, notes, streets)


def _evaluated(evaluator: RouteEvaluator, route: Route, streets: Streets) -> EvaluatedRoute:
    problem, group = evaluator.problem, evaluator.group_of(route)
    stops = stops_of(problem, route)
    traces = streets.along(problem.points[evaluator.path(group, stops)], group.network.road_class)
    evaluated = evaluator.evaluate(group, stops, traces, is_shown=True)
    return replace(evaluated, id=route.id, vehicle=problem.vehicles.get(route.vehicle or ""))


def _route_violations(evaluator: RouteEvaluator, routes: list[EvaluatedRoute]) -> Iterator[Violation]:
    for route in routes:
        for broken in broken_rules(evaluator, route):
            if broken.rule == "road":
                raise refusal(f"On route {route.id}, {broken.message}.", broken.remedy)
            yield replace(broken, route=route.id, message=Message(f"{route.id}: ", broken.message, "."))


def _over_cap(problem: Problem, routes: list[EvaluatedRoute]) -> Iterator[Violation]:
    cap = problem.terms.max_co2e
    if cap is not None and (excess := sum(route.co2e_kg for route in routes) - cap) > TOLERANCE:
        message = f"The plan emits {at_least(excess)} kg of CO2e more than the cap of {figure(cap)} kg."
        yield Violation(CAP, message, "Raise the cap, or allow cleaner vehicles.", excess=excess)


def _visited_twice(problem: Problem, plan: Plan) -> Iterator[Violation]:
    visits = Counter(order for route in plan.routes for order in route.orders)
    for order in problem.orders:
        if visits[order.id] > 1:
            message = f"{order.label} is visited {visits[order.id]} times."
            routes = tuple(route.id for route in plan.routes if order.id in route.orders)
            yield Violation("duplicate", message, "Visit it once.", concerns=routes)


def _overused(problem: Problem, plan: Plan) -> Iterator[Violation]:
    routes_of: dict[str | None, list[str]] = {}
    for route in plan.routes:
        routes_of.setdefault(route.vehicle, []).append(route.id)
    used = Counter(route.vehicle_type for route in plan.routes)
    for vehicle_type in problem.fleet:
        name, count = vehicle_type.type, vehicle_type.count
        own = [(vehicle, routes_of[vehicle.id]) for vehicle in vehicle_type.vehicles if vehicle.id in routes_of]
        misused = [(vehicle, routes) for vehicle, routes in own if len(routes) > 1 or not vehicle.on_duty]
        for vehicle, routes in misused:
            fault = "can drive only one route" if vehicle.on_duty else "is off duty"
            message = f"{vehicle.id} {fault}, but has {listed(routes)}."
            yield Violation("fleet_count", message, ANOTHER_VEHICLE, concerns=tuple(routes))
        if not misused and used[name] > or_no_limit(count):
            message = f"The plan uses {used[name]} × {name}, but the fleet has {count}."
            of_type = tuple(route.id for route in plan.routes if route.vehicle_type == name)
            yield Violation("fleet_count", message, "Raise the count, or change a route's vehicle.", concerns=of_type)
