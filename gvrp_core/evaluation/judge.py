"""Scores a plan, unchanged."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from gvrp_core.errors import Fault, InputError, refusal
from gvrp_core.evaluation.assignment import assign_types
from gvrp_core.evaluation.driven import Driven
from gvrp_core.evaluation.driver import Driver
from gvrp_core.evaluation.notes import assumptions
from gvrp_core.evaluation.result import Result
from gvrp_core.evaluation.rules import Violation, broken_rules
from gvrp_core.evaluation.unserved import explain
from gvrp_core.evaluation.vehicle import or_no_limit
from gvrp_core.plan import Plan, Route
from gvrp_core.problem import Problem
from gvrp_core.roads.streets import trace_routes


def judge(problem: Problem, plan: Plan) -> Result:
    driver = Driver(problem)
    plan = with_vehicles(driver, plan)
    tours = [(driver.vehicles[problem.type_index(r.vehicle_type or "")], stops_of(problem, r)) for r in plan.routes]
    traces, road_notes = trace_routes(problem, [driver.path(vehicle, stops) for vehicle, stops in tours])
    driven = [
        driver.drive(vehicle, stops, route.id, streets)
        for route, (vehicle, stops), streets in zip(plan.routes, tours, traces, strict=True)
    ]
    violations = [*_route_violations(driver, driven), *_plan_violations(problem, plan)]
    served = {node for _, stops in tours for node in stops}
    unserved = explain(driver, [node for node in problem.order_nodes if node not in served], driven)
    notes = (*problem.notes, *assumptions(driver, driven), *road_notes)
    return Result(problem, plan, tuple(driven), tuple(unserved), tuple(violations), notes)


def stops_of(problem: Problem, route: Route) -> list[int]:
    if unknown := [stop for stop in route.stops if stop not in problem.node_of]:
        remedy = "Correct the id, or add the order."
        raise InputError(*(Fault(f"Route {route.id} visits {stop}, which is no order.", remedy) for stop in unknown))
    return [problem.node_of[stop] for stop in route.stops]


def with_vehicles(driver: Driver, plan: Plan, either_way: bool = False) -> Plan:
    """Give each route without a vehicle the best free one; one that breaks no rule, if there is any."""
    problem = driver.problem
    routes = [route for route in plan.routes if route.stops]
    blanks = [index for index, route in enumerate(routes) if route.vehicle_type is None]
    if blanks:
        taken = Counter(route.vehicle_type for route in routes)
        options = [_options(driver, routes[index], either_way) for index in blanks]
        prices = np.array([[[broken, score] for broken, score, _ in row] for row in options])
        prices = prices[..., 1] + prices[..., 0] * (1 + np.abs(prices[..., 1]).max()) * len(blanks)
        types = assign_types(prices, [or_no_limit(kind.count) - taken[kind.type] for kind in problem.fleet])
        for index, row, chosen, cheapest in zip(blanks, options, types, prices.argmin(axis=1), strict=True):
            routes[index] = row[chosen if chosen >= 0 else cheapest][2]
    return Plan(tuple(routes))


def _options(driver: Driver, route: Route, either_way: bool) -> list[tuple[int, float, Route]]:
    """For each vehicle type: how many rules the route breaks on it, its score, and the route."""
    ways = [route, replace(route, stops=route.stops[::-1])] if either_way else [route]
    options = []
    for vehicle in driver.vehicles:
        tried = [(driver.drive(vehicle, stops_of(driver.problem, way)), way) for way in ways]
        scored = [(len(broken_rules(driver, driven)), driven.score, way) for driven, way in tried]
        broken, score, way = min(scored, key=lambda option: option[:2])
        options.append((broken, score, replace(way, vehicle_type=vehicle.kind.type)))
    return options


def _route_violations(driver: Driver, driven: list[Driven]) -> Iterator[Violation]:
    for route in driven:
        for broken in broken_rules(driver, route):
            if broken.rule == "road":
                raise refusal(f"On route {route.id}, {broken.message}.", broken.remedy)
            yield replace(broken, route=route.id, message=f"{route.id}: {broken.message}.")


def _plan_violations(problem: Problem, plan: Plan) -> Iterator[Violation]:
    visits = Counter(stop for route in plan.routes for stop in route.stops)
    for order in problem.orders:
        if visits[order.id] > 1:
            yield Violation("duplicate", f"{order.label} is visited {visits[order.id]} times.", "Visit it once.")
    used = Counter(route.vehicle_type for route in plan.routes)
    for kind in problem.fleet:
        if used[kind.type] > or_no_limit(kind.count):
            message = f"The plan uses {used[kind.type]} × {kind.type}, but the fleet has {kind.count}."
            yield Violation("fleet_count", message, "Raise the count, or change a route's vehicle.")
