"""The assumptions behind a result, in words."""

from collections.abc import Iterator

import numpy as np

from gvrp_core.evaluation.battery_notes import battery_notes
from gvrp_core.evaluation.evaluator import RouteEvaluator
from gvrp_core.evaluation.factor_notes import factor_notes
from gvrp_core.evaluation.group import Group
from gvrp_core.evaluation.hours import hours_notes
from gvrp_core.evaluation.route import EvaluatedRoute
from gvrp_core.evaluation.speed_notes import speed_notes
from gvrp_core.fuel import model_named
from gvrp_core.fuel.physics import Legs
from gvrp_core.model.fleet import has_type
from gvrp_core.model.problem import Problem
from gvrp_core.model.terms import ALL_OTHERS, Terms, scale_of
from gvrp_core.support.notes import Note
from gvrp_core.support.text import DAY_MIN, clock, factor_span, listed

LONG_DAY_H = 12


def assumptions(evaluator: RouteEvaluator, routes: list[EvaluatedRoute]) -> list[str]:
    terms = evaluator.problem.terms
    used = list(dict.fromkeys(route.group for route in routes))
    notes = [
        evaluator.network.note(),
        *_model(terms, used, routes),
        *_scales(evaluator.problem, used),
        *factor_notes(evaluator.problem, used),
        *speed_notes(evaluator, used, routes),
        *battery_notes(evaluator.problem, used, routes),
        *_hours(used, routes),
        *hours_notes(routes),
        *_ends(routes),
        *_usual_drivers(evaluator.problem),
        *_heights(evaluator),
    ]
    return list(dict.fromkeys(filter(None, notes)))


def _model(terms: Terms, used: list[Group], routes: list[EvaluatedRoute]) -> Iterator[str]:
    model = model_named(terms.fuel_model)
    calibrated = terms.calibrated and model.calibrates and any(group.vehicle_type.empty_per_100km for group in used)
    how = "calibrated to each vehicle's stated consumption" if calibrated else "uncalibrated"
    yield f"Fuel and CO2e are modelled, not measured: {model.title}, {how}. {model.adds}"
    for route in routes:
        yield model.caveat(route.group.meter.truck, Legs(route.km, route.speed_kmh, route.load_kg))


def _scales(problem: Problem, used: list[Group]) -> Iterator[str]:
    scales = problem.terms.fuel_scales
    if scales and used:
        factors = factor_span(scale_of(scales, *group.vehicle_type.names) for group in used)
        yield f"That fuel is then scaled by {factors}, as from fuel cards."
    if unknown := [
        name for name in scales if name not in {ALL_OTHERS, *problem.vehicles} and not has_type(problem.fleet, name)
    ]:
        yield f"These have a factor on their fuel, but are not in the fleet: {listed(unknown)}."


def _hours(used: list[Group], routes: list[EvaluatedRoute]) -> Iterator[str]:
    for group in used:
        if not group.hours.has_start:
            yield f"With no opening time or shift, vehicles leave at {clock(group.day.usual_start)} if windows allow."
    if overnight := [route.id for route in routes if route.depart_min < DAY_MIN < route.return_min]:
        yield f"These run past midnight, and meet the opening hours of both days: {listed(overnight)}."
    unbounded = [r for r in routes if r.group.closes == np.inf and r.group.day.max_duration == np.inf]
    if long_days := [route.id for route in unbounded if route.duration_h > LONG_DAY_H]:
        yield f"Over {LONG_DAY_H} hours long: {listed(long_days)}. Set depot hours or a longest day to prevent that."


def _ends(routes: list[EvaluatedRoute]) -> Iterator[str]:
    away = [route for route in routes if route.group.end != route.group.depot]
    if laden := [route.id for route in away if route.load_kg[-1] > 1e-6]:
        yield f"These end away from their depot, with what they collected still on board: {listed(laden)}."


def _usual_drivers(problem: Problem) -> Iterator[str]:
    if problem.terms.driver_change_cost and not problem.usual_vehicles:
        yield Note.warning("No order has a usual driver who is in today, so the driver change cost does nothing.")


def _heights(evaluator: RouteEvaluator) -> Iterator[str]:
    unknown = [evaluator.problem.places[node].id for node in np.flatnonzero(np.isnan(evaluator.network.heights))]
    if evaluator.network.has_hills and unknown:
        yield f"Legs to and from places without a height are taken as level: {listed(unknown)}."
