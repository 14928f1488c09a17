"""Which of the drivers' hours a timetable breaks, where it was not planned to keep them."""

from collections.abc import Iterator

from gvrp_core.evaluation import breaks
from gvrp_core.evaluation.route import EvaluatedRoute
from gvrp_core.support.notes import Note, Option
from gvrp_core.support.text import counted, figure, listed

UNLAWFUL = "drivers-hours"
TOLERANCE_MIN = 1e-3
KEPT = (
    "Drivers' hours are kept: 30 minutes' break before 6 h of work, and 45 in all above 9 h; over 3.5 t, also 45 "
    "minutes after 4.5 h of driving, and 9 h of driving at most. Not modelled: split breaks, 10-hour days, daily and "
    "weekly rest, weekly limits, night work, crews of two, and work outside the route."
)


def hours_warning(routes: list[EvaluatedRoute]) -> str:
    """Empty if every route happens to keep them."""
    found = [f"{route.id} {breach}" for route in routes if (breach := next(_breaches(route), ""))]
    text = f"{counted(len(found), 'route')} would break the EU's and the UK's drivers' hours: {listed(found, 3)}."
    return Note(text, Option("drivers-hours", "eu"), is_warning=True, code=UNLAWFUL) if found else ""


def _breaches(route: EvaluatedRoute) -> Iterator[str]:
    if route.group.is_lorry:
        if (driving := float(route.driving_min.sum())) > breaks.DAILY_DRIVING_MIN + TOLERANCE_MIN:
            yield f"drives {_hours(driving)}"
        if (driving := _longest_drive(route)) > breaks.MOST_DRIVING_MIN + TOLERANCE_MIN:
            yield f"drives {_hours(driving)} without a 45-minute break"
    if (work := _longest_work(route)) > breaks.MOST_WORK_MIN + TOLERANCE_MIN:
        yield f"works {_hours(work)} without a 30-minute break"
    rested = sum(end - start for start, end in _at_least(route, breaks.SHORTEST_BREAK_MIN))
    work = 60 * route.duration_h - rested
    if work > breaks.LONG_DAY_MIN + TOLERANCE_MIN and rested < breaks.LONG_DAY_BREAKS_MIN - TOLERANCE_MIN:
        yield f"works {_hours(work)} with less than 45 minutes of breaks"


def _hours(minutes: float) -> str:
    return f"{figure(minutes / 60 + 0.049, 1)} h"  # rounded up, so that it never reads as the limit itself


def _at_least(route: EvaluatedRoute, minutes: float) -> list[tuple[float, float]]:
    return [(start, end) for start, end in route.breaks if end - start >= minutes - TOLERANCE_MIN]


def _spells(route: EvaluatedRoute, break_min: float) -> Iterator[tuple[float, float]]:
    """Between breaks of that length."""
    edges = [route.depart_min, *(time for span in _at_least(route, break_min) for time in span), route.return_min]
    return zip(edges[::2], edges[1::2], strict=True)


def _within(spans: list[tuple[float, float]], first: float, last: float) -> float:
    return sum(max(0.0, min(end, last) - max(start, first)) for start, end in spans)


def _longest_work(route: EvaluatedRoute) -> float:
    rests = _at_least(route, breaks.SHORTEST_BREAK_MIN)
    return max(end - start - _within(rests, start, end) for start, end in _spells(route, breaks.WORK_BREAK_MIN))


def _longest_drive(route: EvaluatedRoute) -> float:
    return max(_within(route.drives, start, end) for start, end in _spells(route, breaks.DRIVING_BREAK_MIN))
