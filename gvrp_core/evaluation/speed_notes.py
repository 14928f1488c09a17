"""Which speeds and traffic a result rests on, in words."""

from collections.abc import Iterator

import numpy as np

from gvrp_core.evaluation.evaluator import RouteEvaluator
from gvrp_core.evaluation.group import LORRY_KMH, Group, speed_bounds
from gvrp_core.evaluation.route import EvaluatedRoute
from gvrp_core.fuel import model_named
from gvrp_core.model.terms import Terms, rush_hours
from gvrp_core.support.notes import Note, Option
from gvrp_core.support.text import clock, listed

STOP_AND_GO_KMH = 40
BLIND_TO_TRAFFIC = "blind-to-traffic"
MOTORWAY_NOTE = (
    "A lower cruising speed acts only on the motorway part of a leg, which is assumed from its length and mean speed."
)
BLIND = "This fuel model cannot tell a jam from a limiter, so its answer may have the wrong sign. Use Real traffic."
TO_TRAFFIC = Option("fuel-model", "traffic")


def speed_notes(evaluator: RouteEvaluator, used: list[Group], routes: list[EvaluatedRoute]) -> list[str]:
    terms = evaluator.problem.terms
    return [*_speeds(terms, used), *_traffic(terms, routes), *_lorries(evaluator, routes)]


def _speeds(terms: Terms, used: list[Group]) -> Iterator[str]:
    if terms.speed == "optimal":
        bounds = [
            "{} {:g}–{:g} km/h".format(group.vehicle_type.vehicle_class, *speed_bounds(group.vehicle_type))
            for group in used
        ]
        yield f"Each leg is driven at its best speed, within these bounds: {listed(list(dict.fromkeys(bounds)))}."
    if terms.speed_is_chosen and not all(group.meter.follows_speed_curve for group in used):
        yield "Where windows press, speeds are chosen on a curve that fits this fuel model only roughly."
    if terms.speed_limits:
        limits = [f"{speed:g} km/h {clock(start)}–{clock(end)}" for start, end, speed in terms.speed_limits]
        yield f"Speed limits by time of day: {listed(limits)}."


def _traffic(terms: Terms, routes: list[EvaluatedRoute]) -> Iterator[str]:
    if terms.traffic:
        yield f"Rush hour: {rush_hours(terms.traffic)}. Each vehicle leaves at the time that makes its day shortest."
    if terms.top_speed:
        yield f"No vehicle drives faster than {terms.top_speed:g} km/h."
    if model_named(terms.fuel_model).knows_cruising:
        is_limited = terms.speed_is_chosen or terms.top_speed or any(r.group.vehicle_type.max_speed_kmh for r in routes)
        yield MOTORWAY_NOTE if is_limited else ""
    elif terms.varies_by_time or terms.top_speed:
        yield Note(BLIND, TO_TRAFFIC, is_warning=True, code=BLIND_TO_TRAFFIC)
    elif terms.speed or any((route.speed_kmh[route.km > 0] < STOP_AND_GO_KMH).any() for route in routes):
        yield Note("This fuel model leaves out the stop-and-go of slow roads. Real traffic counts it.", TO_TRAFFIC)


def _lorries(evaluator: RouteEvaluator, routes: list[EvaluatedRoute]) -> Iterator[str]:
    for route in routes if evaluator.problem.is_on_served_roads else ():
        by_road = evaluator.network.road_speed(route.nodes[:-1], route.nodes[1:], route.km)
        if route.group.is_lorry and route.group.day.usual_speed == LORRY_KMH < by_road[by_road < np.inf].max(initial=0):
            yield f"Lorries are held to {LORRY_KMH:g} km/h where the road server's car would be faster."
