"""Which of the drivers' hours a timetable breaks, and which ones a plan keeps, in words."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from gvrp_core.evaluation.route import EvaluatedRoute
from gvrp_core.evaluation.schedule import breaks
from gvrp_core.evaluation.schedule.drivers_hours import EU, GB, Law, country_of, law_of, regime_of
from gvrp_core.model.terms import AUTO
from gvrp_core.roads.towns import countries_of, town_of
from gvrp_core.support.notes import Message, Note, Option, speed
from gvrp_core.support.text import counted, figure, listed

UNLAWFUL = "drivers-hours"
TOLERANCE_MIN = 1e-3
NOT_MODELLED = (
    "Not modelled: split breaks, 10-hour days, shortened and weekly rest, weekly limits, night work, crews of two, "
    "and work outside the route."
)


class Breach(NamedTuple):
    text: str  # what the route does, without a subject
    remedy: str
    excess: float


def exceeded_limits(route: EvaluatedRoute, law: Law, tolerance: float = TOLERANCE_MIN) -> Iterator[Breach]:
    day, why = 60 * route.day_h, "unless the fleet gives its own limit" if law.is_assumed else "by law"
    for wording, minutes, limit, column in (
        ("drives {}", 60 * route.day_driving_h, law.max_driving, "max_driving_h"),
        ("is out for {}", day, law.max_day, "max_duration_h"),
        ("is on duty for {}", day - _rested(route), law.max_duty, ""),
    ):
        if minutes > limit + tolerance:
            text = f"{wording.format(_hours(minutes))} against at most {limit / 60:g} h {why}"
            way_out = "move some of its stops to another vehicle" if route.stops[1:] else "give it to a carrier"
            way_out = f"give the vehicle its own {column}" if law.is_assumed else way_out
            remedy = Message(f"Serve it from a nearer depot, or {way_out}.", _speed_doubt(route))
            yield Breach(text, remedy, minutes - limit)


def _speed_doubt(route: EvaluatedRoute) -> str:
    is_on_roads, kmh = route.group.network.has_times, route.group.day.usual_speed
    return "" if is_on_roads else Message(" Check that its mean speed of ", speed(kmh), " is right for such a trip.")


def hours_notes(routes: list[EvaluatedRoute]) -> Iterator[str]:
    """Tell which hours each vehicle was held to, and warn of routes without any that would break the law."""
    classes: dict[tuple[str, Law], dict[str, None]] = {}
    for route in (route for route in routes if route.group.regime):
        classes.setdefault((_source(route), route.law), {})[route.group.vehicle_type.vehicle_class] = None
    for (source, law), names in classes.items():
        if rules := list(_rules(law)):
            yield f"Drivers' hours for {listed(list(names))} ({source}): {'; '.join(rules)}."
    yield from (_border_note(route) for route in routes if route.law != route.group.law)
    yield NOT_MODELLED if classes else ""
    if found := [f"{route.id} {breach}" for route in routes if (breach := next(unplanned_breaches(route), ""))]:
        text = f"{counted(len(found), 'route')} would break the law on drivers' hours: {listed(found, 3)}."
        option = Option("drivers-hours", AUTO if routes[0].group.calendar.problem.is_geographic else EU)
        yield Note(text, option, is_warning=True, code=UNLAWFUL)


def _border_note(route: EvaluatedRoute) -> str:
    problem = route.group.calendar.problem
    countries = countries_of(problem.points[route.nodes])
    abroad = int(route.nodes[np.argmax(countries != countries[0])])
    town = town_of(problem, abroad)
    near = f", whose nearest town is {town.name} ({town.country})" if town else ""
    return f"{route.id} is taken to cross a border to reach {problem.places[abroad].label}{near}."


def _source(route: EvaluatedRoute) -> str:
    if route.law != route.group.law:
        return "the EU's rules for lorries, on a route that crosses a border"
    if route.law.has_lorry_rules:
        return "the EU's and the UK's rules for lorries" if route.group.is_lorry else "Germany's rules above 2.8 t"
    return "the GB domestic rules" if route.group.regime == GB else "assumed limits"


def _rules(law: Law) -> Iterator[str]:
    if law.has_work_breaks:
        yield "30 minutes' break before 6 h of work, and 45 in all above 9 h"
    if law.has_lorry_rules:
        yield "45 minutes' break after 4.5 h of driving"
    limits = {"of driving": law.max_driving, "on duty": law.max_duty, "from departure to return": law.max_day}
    yield from (f"at most {limit / 60:g} h {what}" for what, limit in limits.items() if limit < np.inf)


def unplanned_breaches(route: EvaluatedRoute) -> Iterator[str]:
    """Tell how a route planned without drivers' hours breaks its depot's law, or the EU's on planar coordinates."""
    group, problem = route.group, route.group.calendar.problem
    if group.regime:
        return
    crosses_border = problem.is_geographic and len(set(countries_of(problem.points[route.nodes]))) > 1
    regime = regime_of(problem, group.depot, AUTO) or EU
    law = law_of(regime, country_of(problem, group.depot), group.vehicle_type, crosses_border)
    yield from (breach.text for breach in exceeded_limits(route, law))
    if law.has_lorry_rules and (driving := _longest_drive(route)) > breaks.MOST_DRIVING_MIN + TOLERANCE_MIN:
        yield f"drives {_hours(driving)} without a 45-minute break"
    if law.has_work_breaks:
        yield from _missing_work_breaks(route)


def _missing_work_breaks(route: EvaluatedRoute) -> Iterator[str]:
    if (work := _longest_work(route)) > breaks.MOST_WORK_MIN + TOLERANCE_MIN:
        yield f"works {_hours(work)} without a 30-minute break"
    rested = _rested(route)
    work = 60 * route.day_h - rested
    if work > breaks.LONG_DAY_MIN + TOLERANCE_MIN and rested < breaks.LONG_DAY_BREAKS_MIN - TOLERANCE_MIN:
        yield f"works {_hours(work)} with less than 45 minutes of breaks"


def _hours(minutes: float) -> str:
    return f"{figure(minutes / 60 + 0.049, 1)} h"  # rounded up, so that it never reads as the limit itself


def breaks_of_at_least(route: EvaluatedRoute, minutes: float) -> list[tuple[float, float]]:
    return [(start, end) for start, end in route.breaks if end - start >= minutes - TOLERANCE_MIN]


def _rested(route: EvaluatedRoute) -> float:
    rests = breaks_of_at_least(route, breaks.SHORTEST_BREAK_MIN)
    return route.group.state.clocks.rested + sum(end - start for start, end in rests)


def _spells(route: EvaluatedRoute, break_min: float) -> Iterator[tuple[float, float]]:
    """Return the spans between breaks of at least that length."""
    edges = [
        route.depart_min,
        *(time for span in breaks_of_at_least(route, break_min) for time in span),
        route.return_min,
    ]
    return zip(edges[::2], edges[1::2], strict=True)


def minutes_within(spans: list[tuple[float, float]], first: float, last: float) -> float:
    return sum(max(0.0, min(end, last) - max(start, first)) for start, end in spans)


def _longest_work(route: EvaluatedRoute) -> float:
    rests = breaks_of_at_least(route, breaks.SHORTEST_BREAK_MIN)
    return max(end - start - minutes_within(rests, start, end) for start, end in _spells(route, breaks.WORK_BREAK_MIN))


def _longest_drive(route: EvaluatedRoute) -> float:
    return max(minutes_within(route.drives, start, end) for start, end in _spells(route, breaks.DRIVING_BREAK_MIN))
