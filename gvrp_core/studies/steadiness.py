"""After planning again, routes stay on the vehicles that their orders were on, unless that costs too much."""

from dataclasses import replace

import numpy as np

from gvrp_core.evaluation.assignment import assign_types
from gvrp_core.evaluation.driven import Driven
from gvrp_core.evaluation.driver import Driver
from gvrp_core.evaluation.judge import judge
from gvrp_core.evaluation.result import Result
from gvrp_core.evaluation.rules import broken_rules
from gvrp_core.evaluation.vehicle import Vehicle
from gvrp_core.plan import Plan

WORTH_OF_STAYING = 0.005  # of the plan's score, if every order stayed


def steadied(result: Result, before: Result, locked: frozenset[str] = frozenset()) -> Result:
    """The same routes and vehicles, paired anew. It never makes an improved plan worse than the one before."""
    given = result.plan.routes
    free = [index for index, route in enumerate(given) if route.id not in locked]
    if result.violations or len(free) < 2:
        return result
    driver = Driver(result.problem)
    names = [given[index].vehicle_type or "" for index in free]
    vehicles = {name: driver.vehicles[result.problem.type_index(name)] for name in names}
    scores = [{name: _score_on(driver, result.driven[i], vehicle) for name, vehicle in vehicles.items()} for i in free]
    worth = WORTH_OF_STAYING * abs(result.score) / len(result.problem.orders)
    prices = np.array([[row[name] for name in names] for row in scores]) - worth * _staying(result, before, free)
    routes = list(given)
    for route, slot in enumerate(assign_types(prices, np.ones(len(free))).tolist()):
        routes[free[slot]] = replace(given[free[slot]], stops=given[free[route]].stops)
    if routes == list(given):
        return result
    steady = replace(judge(result.problem, Plan(tuple(routes))), search=result.search, baseline=result.baseline)
    return result if result.rank <= before.rank < steady.rank else steady


def _score_on(driver: Driver, route: Driven, vehicle: Vehicle) -> float:
    driven = driver.drive(vehicle, route.stops)
    return np.inf if broken_rules(driver, driven) else driven.score


def _staying(result: Result, before: Result, free: list[int]) -> np.ndarray:
    """Route × vehicle: how many of the route's orders were on that vehicle."""
    routes = [result.plan.routes[index] for index in free]
    slots = {(route.id, route.vehicle_type): slot for slot, route in enumerate(routes)}
    was_on = {stop: slots.get((old.id, old.vehicle_type)) for old in before.plan.routes for stop in old.stops}
    counts = np.zeros((len(routes), len(routes)))
    for index, route in enumerate(routes):
        for stop in route.stops:
            if (slot := was_on.get(stop)) is not None:
                counts[index, slot] += 1
    return counts
