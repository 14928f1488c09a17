"""What a result assumes, in words: its distances, prices, emission factors, speeds, ferries and batteries."""

from collections.abc import Iterator

import numpy as np

from gvrp_core.evaluation.battery.overnight import night_h, plug_kw, sleeps_at_depot
from gvrp_core.evaluation.evaluator import RouteEvaluator
from gvrp_core.evaluation.group import LORRY_KMH, Group, speed_bounds
from gvrp_core.evaluation.road_notes import road_notes
from gvrp_core.evaluation.route import EvaluatedRoute
from gvrp_core.evaluation.schedule.hours_check import hours_notes
from gvrp_core.fuel import exhaust, model_named
from gvrp_core.fuel.battery import heating_kw
from gvrp_core.fuel.fuels import FUELS, biogenic_note, factor_source
from gvrp_core.fuel.physics import Legs
from gvrp_core.model.countries import UK
from gvrp_core.model.fleet import has_type
from gvrp_core.model.problem import Problem
from gvrp_core.model.terms import ALL_OTHERS, AUTO, MILD_C, Terms, rush_hours, scale_of
from gvrp_core.roads.towns import town_of
from gvrp_core.support.notes import Message, Note, Option, length, speed
from gvrp_core.support.text import DAY_MIN, calendar_date, clock, degrees, factor_span, figure, listed

NOT_FULL_AGAIN = "not-full-again"
SIDES = (
    "Batteries start full. Electricity, its cost and its CO2e are counted at the meter, with the losses of charging. "
    "Levels and charges are kWh in the battery."
)
AT_CHARGERS = "A charger is taken to be free when it is needed, and to give its full power until the battery is full."


def battery_notes(problem: Problem, used: list[Group], routes: list[EvaluatedRoute]) -> Iterator[str]:
    electric = [group for group in used if group.vehicle_type.fuel == "electric"]
    for group in electric:
        yield from _of_vehicle(group)
    if electric:
        yield _temperature(problem)
    elif problem.terms.temperature is not None and problem.terms.temperature < MILD_C:
        yield "The temperature changes nothing: it acts on electric vehicles alone."
    if problem.chargers and not problem.has_batteries:
        yield "The chargers are not used: no vehicle on duty has a battery_kwh."
    called = [
        problem.depots[node] for node in sorted({n for route in routes for n in route.stops if problem.is_charger[n]})
    ]
    yield AT_CHARGERS if called else ""
    if unpriced := [charger.label for charger in called if charger.price_per_kwh is None]:
        yield f"These chargers have no price_per_kwh, and cost as little as the depot: {listed(unpriced)}."
    yield from _nights(problem, routes)


def _temperature(problem: Problem) -> str:
    text = f"Electric vehicles are planned for {degrees(problem.temperature)}"
    if problem.terms.temperature is not None:
        return f"{text}."
    season = "on that date" if calendar_date(problem.date) else "in winter, since the orders have no date"
    why = f"what is assumed at this latitude {season}" if problem.is_geographic else "a mild day"
    return Note(f"{text}, which is {why}.", Option("temperature", "C"))


def _of_vehicle(group: Group) -> Iterator[str]:
    given, battery, temperature = group.vehicle_type, group.battery, group.calendar.problem.temperature
    name, heating = given.vehicle_class, heating_kw(given, group.terms)
    cold = f"At {degrees(temperature)}, {name} is taken to need {figure(heating, 1)} kW for heating"
    if not (battery and given.battery_kwh):
        held = Message("only to its range of ", length(given.range_km)) if given.range_km else "to no distance"
        yield Message(f"{name} has no battery_kwh, so it is held ", held, ", whatever the load, hills or cold.")
        yield f"{cold}." if heating else ""
        return
    yield SIDES
    power = f"at up to {given.charge_kw:g} kW, at its depot too" if given.charge_kw else "at whatever a plug gives"
    yield (
        f"{name} keeps {figure(battery.reserve_kwh, 1)} of its {figure(given.battery_kwh, 1)} kWh in reserve. "
        f"It charges {power}, and loses {1 - given.efficiency:.0%} in that. "
        f"Its stated consumption is taken as measured at the {given.consumption_at or 'battery'}."
    )
    yield f"{cold}, and its battery to hold {figure(battery.full_kwh, 1)} kWh." if heating else ""


def _nights(problem: Problem, routes: list[EvaluatedRoute]) -> Iterator[str]:
    at_depot = [route for route in routes if sleeps_at_depot(problem, route)]
    if slow := [
        route.title for route in at_depot if route.refill_kwh > plug_kw(problem, route) * max(night_h(route), 1e-9)
    ]:
        text = f"At their charge_kw, these would not be full again by the same time on the next day: {listed(slow)}."
        yield Note(text, is_warning=True, code=NOT_FULL_AGAIN)
    if away := [route.title for route in routes if route.group.battery and route not in at_depot]:
        yield f"These end their day away from a depot, and must charge there overnight: {listed(away)}."


FRIDGE_NOTE = "A fridge burns the vehicle's fuel from departure to return. Its NOx and particles are not counted."
VAN_NOTE = (
    "The guidebook's vans have no load or gradient. A Euro VI van is taken as built from 2021: later editions give it "
    "about a third of this NOx, and older ones emit up to four times as much."
)


def factor_notes(problem: Problem, used: list[Group]) -> list[str]:
    return [*_fuels(problem.terms, used), *_grids(problem, used), *_exhaust(used)]


def _fuels(terms: Terms, used: list[Group]) -> Iterator[str]:
    for group in used:
        name, fuel = group.vehicle_type.fuel, group.meter.fuel
        price = "as given" if name in terms.fuel_prices else "a default: give your own"
        source = factor_source(name, group.terms)
        yield f"{fuel.label} costs {fuel.price:g} per {fuel.unit} ({price})."
        before = f"{fuel.wtt:g} {'before the plug' if name == 'electric' else 'upstream'}"
        yield f"{fuel.label} emits {fuel.ttw:g} kg CO2e per {fuel.unit} at the exhaust and {before} ({source})."
        yield biogenic_note(fuel)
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
        elif problem.terms.country == AUTO and problem.is_geographic:
            yield Note.warning(f"No grid is known for {depot}, so the UK's is used.", Option("country", "CODE"))
        elif problem.terms.country is None and town and town.country != UK:
            yield Note(f"The UK's grid is used, but {depot} is near {town.name}.", Option("country", AUTO))


def _exhaust(used: list[Group]) -> Iterator[str]:
    fuelled = [group.vehicle_type for group in used if group.vehicle_type.fuel != "electric"]
    if fuelled:
        yield f"NOx and particles are from the exhaust alone, by the {exhaust.SOURCE}. A blank Euro class is VI."
    classes = [(exhaust.exhaust_class(vehicle_type), vehicle_type.fuel) for vehicle_type in fuelled]
    yield VAN_NOTE if any(name == exhaust.VAN for name, _ in classes) else ""
    for name, fuel in classes:
        if fuel != (like := "petrol" if name == exhaust.PETROL_VAN else "diesel"):
            yield f"For NOx and particles, {FUELS[fuel].label} is taken as {like}."


STOP_AND_GO_KMH = 40
BLIND_TO_TRAFFIC = "blind-to-traffic"
FAST_ROADS_NOTE = "A lower top speed acts on the fast roads that each leg really has."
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
            Message(f"{group.vehicle_type.vehicle_class} ", speed(*speed_bounds(group.vehicle_type))) for group in used
        ]
        within = Message.joined(", ", dict.fromkeys(bounds))
        yield Message("Each leg is driven at its best speed, within these bounds: ", within, ".")
    if terms.speed_is_chosen and not all(group.meter.follows_speed_curve for group in used):
        yield "Where windows press, speeds are chosen on a curve that fits this fuel model only roughly."
    if terms.speed_limits:
        limits = [Message(speed(kmh), f" {clock(start)}–{clock(end)}") for start, end, kmh in terms.speed_limits]
        yield Message("Speed limits by time of day: ", Message.joined(", ", limits), ".")


def _traffic(terms: Terms, routes: list[EvaluatedRoute]) -> Iterator[str]:
    if terms.traffic:
        yield f"Rush hour: {rush_hours(terms.traffic)}. Each vehicle leaves at the time that makes its day shortest."
    if terms.top_speed:
        yield Message("No vehicle drives faster than ", speed(terms.top_speed), ".")
    if model_named(terms.fuel_model).knows_cruising:
        is_limited = terms.speed_is_chosen or terms.top_speed or any(r.group.vehicle_type.max_speed_kmh for r in routes)
        are_known = all(route.traces and route.traces[0].fast_km is not None for route in routes)
        yield "" if not is_limited else FAST_ROADS_NOTE if are_known else MOTORWAY_NOTE
    elif terms.varies_by_time or terms.top_speed:
        yield Note(BLIND, TO_TRAFFIC, is_warning=True, code=BLIND_TO_TRAFFIC)
    elif terms.speed or any((route.speed_kmh[route.km > 0] < STOP_AND_GO_KMH).any() for route in routes):
        yield Note("This fuel model leaves out the stop-and-go of slow roads. Real traffic counts it.", TO_TRAFFIC)


def _lorries(evaluator: RouteEvaluator, routes: list[EvaluatedRoute]) -> Iterator[str]:
    for route in routes if evaluator.problem.is_on_served_roads else ():
        by_road = route.group.network.road_speed(route.nodes[:-1], route.nodes[1:], route.km)
        if route.group.is_lorry and route.group.day.usual_speed == LORRY_KMH < by_road[by_road < np.inf].max(initial=0):
            yield Message("Lorries are held to ", speed(LORRY_KMH), " where the road server's car would be faster.")


FERRY = "ferry"
MOST_NAMED = 100
COUNTED = (
    "The crossing is paid time, and a fridge and heating stay on. It adds no distance, driving time or other fuel. "
    "The ferry's own emissions, its fare and its timetable are not included."
)
NOT_TOLD_APART = "The crossing's length is not known, so it is counted as driving. Plan again to fetch it."


def ferry_warnings(problem: Problem, routes: list[EvaluatedRoute]) -> Iterator[Note]:
    legs: dict[str, list[str]] = {COUNTED: [], NOT_TOLD_APART: []}
    for route in routes:
        for leg, minutes in enumerate(route.ferry_min):
            if minutes or (route.traces and route.traces[leg].has_ferry):
                start, end = (problem.places[node].label for node in route.nodes[leg : leg + 2])
                legs[COUNTED if minutes else NOT_TOLD_APART].append(f"{route.id} from {start} to {end}")
    for how, names in legs.items():
        if names:
            yield Note(f"A ferry is taken on {listed(names, MOST_NAMED)}. {how}", is_warning=True, code=FERRY)


LONG_DAY_H = 12


def assumptions(evaluator: RouteEvaluator, routes: list[EvaluatedRoute]) -> list[str]:
    terms = evaluator.problem.terms
    used = list(dict.fromkeys(route.group for route in routes))
    notes = [
        evaluator.network.note(),
        *road_notes(evaluator.problem, routes),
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
