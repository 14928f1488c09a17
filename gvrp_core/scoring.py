"""Turns a plan into a result. It gives the routes their vehicles, fetches their streets, and calls the evaluator."""

from dataclasses import replace

import numpy as np

from gvrp_core.evaluation.assignment import passed_over, stops_of, with_vehicles
from gvrp_core.evaluation.evaluator import RouteEvaluator
from gvrp_core.evaluation.plan import evaluate_plan_with
from gvrp_core.evaluation.result import Result
from gvrp_core.model.plan import Plan
from gvrp_core.model.problem import Problem
from gvrp_core.roads.extracts.files import MapError
from gvrp_core.roads.extracts.matrices import with_every_class
from gvrp_core.roads.services.service import ServiceError
from gvrp_core.roads.streets import fetch_streets, with_ferries_of
from gvrp_core.roads.trace import NO_STREETS, Streets
from gvrp_core.support.notes import Note


class UnscoredPlanError(ServiceError):
    """The hills along a plan's streets could not be had, and without them its figures would be wrong."""

    plan: Plan


def score(problem: Problem, plan: Plan, known: Streets = NO_STREETS, draws: bool = True) -> Result:
    """`known` must be from the same roads and tiles. Without `draws`, streets are fetched only for the figures."""
    problem = with_every_class(problem)
    evaluator, warnings = RouteEvaluator(problem), tuple(map(Note.warning, passed_over(problem, plan)))
    plan = with_best_vehicles(evaluator, plan)
    is_traced = problem.rests_on_streets or (draws and problem.has_router)
    streets = _streets(evaluator, plan, known) if is_traced else known
    with_ferries = with_ferries_of(problem, streets)
    result = evaluate_plan_with(evaluator if with_ferries is problem else RouteEvaluator(with_ferries), plan, streets)
    return replace(result, notes=(*warnings, *result.notes)) if warnings else result


def evenly_sloped(problem: Problem, error: UnscoredPlanError) -> Problem:
    """Return the problem with evenly sloped legs and a warning, so that it can be scored without its streets."""
    note = Note.warning(f"{error.faults[0].message} Each leg is taken as evenly sloped.")
    return replace(problem, elevation_tiles=None, notes=(note, *problem.notes))


def with_best_vehicles(evaluator: RouteEvaluator, plan: Plan, either_way: bool = False) -> Plan:
    """Give each route without a vehicle its best free one. A large fleet is compared by the kernels' prices."""

    def quick(routes: list[list[int]]) -> list[np.ndarray]:
        from gvrp_core.kernels.build import Tabulator
        from gvrp_core.methods.quick_ranks import route_prices

        return route_prices(Tabulator(evaluator), routes)

    return with_vehicles(evaluator, plan, either_way, quick)


def _streets(evaluator: RouteEvaluator, plan: Plan, known: Streets) -> Streets:
    problem = evaluator.problem
    driven = [(evaluator.group_of(route), stops_of(problem, route)) for route in plan.routes]
    paths = [(evaluator.path(group, stops), group.network.road_class) for group, stops in driven]
    try:
        return fetch_streets(problem, paths, known)
    except (ServiceError, MapError) as failure:
        message = f"{failure.faults[0].message} Without its streets, the hills cannot be priced."
        error = UnscoredPlanError(replace(failure.faults[0], message=message))
        error.plan = plan
        raise error from None
