"""The assumptions behind a result, in words."""

from collections.abc import Iterator

import numpy as np

from gvrp_core.evaluation.evaluator import RouteEvaluator
from gvrp_core.evaluation.group import LORRY_KMH, Group, speed_bounds
from gvrp_core.evaluation.hours import KEPT, hours_warning
from gvrp_core.evaluation.route import EvaluatedRoute
from gvrp_core.fuel import exhaust, model_named
from gvrp_core.fuel.fuels import FUELS, factor_source
from gvrp_core.fuel.physics import Legs
from gvrp_core.model.countries import UK
from gvrp_core.model.problem import Problem
from gvrp_core.model.terms import AUTO, Terms, rush_hours
from gvrp_core.roads.towns import town_of
from gvrp_core.support.notes import Note, Option
from gvrp_core.support.text import clock, listed

STOP_AND_GO_KMH = 40
LONG_DAY_H = 12
BLIND_TO_TRAFFIC = "blind-to-traffic"
HVO_NOTE = "HVO's exhaust CO2 is biogenic: it stands outside the scopes and outside these figures."
FRIDGE_NOTE = "A fridge burns the vehicle's fuel from departure to return. Its NOx and particles are not counted."
VAN_NOTE = (
    "The guidebook's vans have no load or gradient. A Euro VI van is taken as built from 2021: later editions give it "
    "about a third of this NOx, and older ones emit up to four times as much."
)
MOTORWAY_NOTE = (
    "A lower cruising speed acts only on the motorway part of a leg, which is assumed from its length and mean speed."
)
BLIND = "This fuel model cannot tell a jam from a limiter, so its answer may have the wrong sign. Use Real traffic."
TO_TRAFFIC = Option("fuel-model", "traffic")


def assumptions(evaluator: RouteEvaluator, routes: list[EvaluatedRoute]) -> list[str]:
    terms = evaluator.problem.terms
    used = list(dict.fromkeys(route.group for route in routes))
    notes = [
        evaluator.network.note(),
        *_model(terms, used, routes),
        *_fuels(terms, used),
        *_grids(evaluator.problem, used),
        *_exhaust(used),
        *_speeds(terms, used),
        *_traffic(terms, routes),
        *_lorries(evaluator, routes),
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
        source = factor_source(name, group.terms)
        yield f"{fuel.label} costs {fuel.price:g} per {fuel.unit} ({price})."
        before = f"{fuel.wtt:g} {'before the plug' if name == 'electric' else 'upstream'}"
        yield f"{fuel.label} emits {fuel.ttw:g} kg CO2e per {fuel.unit} at the exhaust and {before} ({source})."
        yield HVO_NOTE if name == "hvo" else ""
        yield FRIDGE_NOTE if group.vehicle_type.auxiliary_per_h else ""
    if terms.carbon_price:
        yield f"Cost includes a carbon price of {terms.carbon_price:g} per tonne of well-to-wheel CO2e."


def _grids(problem: Problem, used: list[Group]) -> Iterator[str]:
    if "electric" in problem.terms.factors:
        return
    for group in (group for group in used if group.vehicle_type.fuel == "electric"):
        depot, town = problem.depots[group.depot].label, town_of(problem, group.depot)
        if problem.terms.country == AUTO and town and group.terms.country:
            yield f"The country of {depot} is taken from its nearest town, {town.name}."
        elif problem.terms.country == AUTO:
            yield Note.warning(f"No grid is known for {depot}, so the UK's is used.", Option("country", "CODE"))
        elif problem.terms.country is None and town and town.country != UK:
            yield Note(f"The UK's grid is used, but {depot} is near {town.name}.", Option("country", AUTO))


def _exhaust(used: list[Group]) -> Iterator[str]:
    fuelled = [group.vehicle_type for group in used if group.vehicle_type.fuel != "electric"]
    if fuelled:
        yield f"NOx and particles are from the exhaust alone, by the {exhaust.SOURCE}. A blank Euro class is VI."
    classes = [(exhaust.exhaust_class(its), its.fuel) for its in fuelled]
    yield VAN_NOTE if any(name == exhaust.VAN for name, _ in classes) else ""
    for name, fuel in classes:
        if fuel != (like := "petrol" if name == exhaust.PETROL_VAN else "diesel"):
            yield f"For NOx and particles, {FUELS[fuel].label} is taken as {like}."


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
