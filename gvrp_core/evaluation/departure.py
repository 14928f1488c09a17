"""When a vehicle leaves: as early as gives the shortest day, but before its usual time only if it must."""

from math import floor, inf

from gvrp_core.evaluation.driving import drive, latest_departure
from gvrp_core.evaluation.timetable import SLACK, Timetable, count_closures, duration, end_of, overrun

PAST_A_WINDOW_MIN = 1e-3
EARLINESS_WEIGHT, TOO_LONG_WEIGHT = 1e3, 1e6  # in minutes of a day's length
DAY_MIN = 1440.0


def schedule(table: Timetable) -> None:
    """Each pass keeps the calls in their windows. The next leaves so late that one of them takes a later window."""
    tally, departure = table.tally, table.calls[0].opens
    tally.best_departure, tally.least = departure, inf
    for _ in range(1 + count_closures(table)):
        is_on_time = _try(table, departure)
        if not is_on_time and not table.day.is_flexible:
            break
        latest = latest_departure(table)
        if not is_on_time and latest < departure:
            break
        if _improve(table, departure, max(departure, latest)) or latest >= table.calls[0].closes:
            break
        departure = max(departure, latest) + PAST_A_WINDOW_MIN
    if table.calls[0].start != tally.best_departure:
        drive(table, tally.best_departure)


def spare_waiting(table: Timetable) -> None:
    """A route that is late has left at its earliest. Leave as much later as adds nothing to its lateness or its end."""
    tally, good = table.tally, table.calls[0].start
    late, end, bad = tally.late, end_of(table), min(table.calls[0].closes, end_of(table))
    if late <= SLACK or tally.waiting <= SLACK:
        return
    while bad - good > PAST_A_WINDOW_MIN:
        drive(table, middle := (good + bad) / 2)
        good, bad = (middle, bad) if tally.late <= late + SLACK and end_of(table) <= end + SLACK else (good, middle)
    drive(table, good)


def _try(table: Timetable, departure: float) -> bool:
    """Drive, and keep the departure if it is the best so far. False if it is late."""
    drive(table, departure)
    tally = table.tally
    if tally.late > SLACK:
        return False
    price = duration(table) + EARLINESS_WEIGHT * max(0.0, table.day.usual_start - departure)
    price += TOO_LONG_WEIGHT if overrun(table) > SLACK else 0.0
    if price < tally.least - SLACK:
        tally.best_departure, tally.least = departure, price
    return True


def _improve(table: Timetable, departure: float, latest: float) -> bool:
    """Try later departures than the one just driven. True if one from the usual time on leaves no waiting."""
    day, tally = table.day, table.tally
    soonest = min(max(departure, day.usual_start), latest)
    if soonest > departure and not _try(table, soonest) and day.has_choices:
        soonest = _last_as_good(table, departure, soonest, inf)
    _cut_waiting(table, soonest, latest)
    is_best = tally.waiting <= SLACK and overrun(table) <= SLACK and soonest >= day.usual_start
    if day.has_choices and tally.breaks > 1:
        _join_lunch(table, latest)
    if len(table.limits) or tally.least >= TOO_LONG_WEIGHT:
        for index in range(len(table.limits) + 2):
            later = _turning_point(table, index, latest)
            if soonest < later <= latest and later < soonest + DAY_MIN:
                _try(table, later)
                _cut_waiting(table, later, latest)
    return is_best


def _cut_waiting(table: Timetable, departure: float, latest: float) -> None:
    """Delay the departure just driven by its waiting. That can move a break, and the day may then end later."""
    tally = table.tally
    later, end = min(latest, departure + tally.waiting), end_of(table) if tally.late <= SLACK else inf
    if later <= departure + SLACK:
        return
    is_on_time = _try(table, later)
    if table.day.has_choices and (not is_on_time or (end_of(table) > end + SLACK and tally.waiting > SLACK)):
        _last_as_good(table, departure, later, end)


def _last_as_good(table: Timetable, good: float, bad: float, end: float) -> float:
    """By bisection over whole minutes, the latest departure that is on time and done by `end`. It is left driven."""
    while bad - good > 1 + SLACK:
        middle = max(floor((good + bad) / 2 + SLACK), floor(good + SLACK) + 1.0)
        if _try(table, middle) and end_of(table) <= end + SLACK:
            good = middle
        else:
            bad = middle
    _try(table, good)
    return good


def _join_lunch(table: Timetable, latest: float) -> None:
    """Leave so much later that the first break falls due when lunch may begin."""
    day = table.day
    later = table.calls[0].start + day.lunch_over - day.lunch_min - table.tally.first_break
    if table.calls[0].start + SLACK < later <= min(latest, day.lunch_by):
        _try(table, later)


def _turning_point(table: Timetable, index: int, latest: float) -> float:
    if index < len(table.limits):
        return table.limits[index, 1]
    return table.day.lunch_over if index == len(table.limits) else latest
