"""The assumptions behind a result, in words."""

from collections.abc import Iterator

import numpy as np

from gvrp_core.evaluation.evaluator import RouteEvaluator
from gvrp_core.evaluation.group import Group, speed_bounds
from gvrp_core.evaluation.hours import KEPT, hours_warning
from gvrp_core.evaluation.route import EvaluatedRoute
from gvrp_core.fuel import model_named
from gvrp_core.fuel.fuels import FACTOR_SOURCE
from gvrp_core.fuel.physics import Legs
from gvrp_core.model.problem import Problem
from gvrp_core.model.terms import Terms
from gvrp_core.support.notes import Note
from gvrp_core.support.text import clock, listed

STOP_AND_GO_KMH = 40
LONG_DAY_H = 12
HVO_NOTE = "HVO's exhaust CO2 is biogenic: it stands outside the scopes and outside these figures."


def assumptions(evaluator: RouteEvaluator, routes: list[EvaluatedRoute]) -> list[str]:
    terms = evaluator.problem.terms
    used = list(dict.fromkeys(route.group for route in routes))
    notes = [
        evaluator.network.note(),
        *_model(terms, used, routes),
        *_fuels(terms, used),
        *_speeds(terms, used, routes),
        *_hours(used, routes),
        KEPT if terms.drivers_hours else hours_warning(routes),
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


def _fuels(terms: Terms, used: list[Group]) -> Iterator[str]:
    for group in used:
        name, fuel = group.vehicle_type.fuel, group.meter.fuel
        price = "as given" if name in terms.fuel_prices else "a default: give your own"
        source = "your own factors" if name in terms.factors else FACTOR_SOURCE
        yield f"{fuel.label} costs {fuel.price:g} per {fuel.unit} ({price})."
        before = f"{fuel.wtt:g} {'in generation and upstream' if name == 'electric' else 'upstream'}"
        yield f"{fuel.label} emits {fuel.ttw:g} kg CO2e per {fuel.unit} at the exhaust and {before} ({source})."
        yield HVO_NOTE if name == "hvo" else ""
    if terms.carbon_price:
        yield f"Cost includes a carbon price of {terms.carbon_price:g} per tonne of well-to-wheel CO2e."


def _speeds(terms: Terms, used: list[Group], routes: list[EvaluatedRoute]) -> Iterator[str]:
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
    if terms.fuel_model != "drive-cycle" and any((r.speed_kmh[r.km > 0] < STOP_AND_GO_KMH).any() for r in routes):
        yield (
            f"Some legs are driven under {STOP_AND_GO_KMH} km/h. The extra fuel of stop-and-go traffic is not "
            "counted; the drive-cycle model counts a part of it."
        )


def _hours(used: list[Group], routes: list[EvaluatedRoute]) -> Iterator[str]:
    for group in used:
        if group.day.usual_start:
            yield f"With no opening time or shift, vehicles leave at {clock(group.day.usual_start)} if windows allow."
    unbounded = [r for r in routes if r.group.closes == np.inf and r.group.vehicle_type.max_duration_h is None]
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
