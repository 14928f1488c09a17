"""What a result assumes of batteries, charging and the cold, in words."""

from collections.abc import Iterator

from gvrp_core.evaluation.group import Group
from gvrp_core.evaluation.overnight import night_h, plug_kw, sleeps_at_depot
from gvrp_core.evaluation.route import EvaluatedRoute
from gvrp_core.fuel.battery import heating_kw
from gvrp_core.model.problem import Problem
from gvrp_core.model.terms import MILD_C
from gvrp_core.support.dates import calendar_date
from gvrp_core.support.notes import Note, Option
from gvrp_core.support.text import degrees, figure, listed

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
        problem.depots[node] for node in sorted({n for its in routes for n in its.stops if problem.is_charger[n]})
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
        held = f"only to its range of {given.range_km:g} km" if given.range_km else "to no distance"
        yield f"{name} has no battery_kwh, so it is held {held}, whatever the load, hills or cold."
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
    if slow := [its.title for its in at_depot if its.refill_kwh > plug_kw(problem, its) * max(night_h(its), 1e-9)]:
        text = f"At their charge_kw, these would not be full again by the same time on the next day: {listed(slow)}."
        yield Note(text, is_warning=True, code=NOT_FULL_AGAIN)
    if away := [route.title for route in routes if route.group.battery and route not in at_depot]:
        yield f"These end their day away from a depot, and must charge there overnight: {listed(away)}."
