"""When a vehicle leaves, arrives, waits and rests, at given speeds.

The kernels compile this file and `speeds.py` too, so both keep to what Numba can do without allocating.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf
from typing import Any, NamedTuple

SLACK = 1e-7  # minutes, kg or km by which rounding may overstep a limit


@dataclass(slots=True)
class Call:
    """A call at a place, with the leg that arrives there. The first call is the departure."""

    km: float = 0.0
    top_speed: float = 0.0
    speed: float = 0.0
    opens: float = 0.0
    closes: float = inf
    service: float = 0.0
    arrive: float = 0.0
    start: float = 0.0
    rest: float = 0.0  # minutes of breaks for driving time on the leg
    pinned_at: float = 0.0  # working space for the choice of speeds
    kept_speed: float = 0.0


@dataclass(slots=True)
class Day:
    """A vehicle's hours, breaks and speeds."""

    usual_start: float = 0.0  # it leaves earlier only if it must
    max_duration: float = inf
    break_after: float = inf
    break_min: float = 0.0
    break_start: float = inf
    break_end: float = inf
    easy_speed: float = 0.0  # when time costs nothing
    cheap_speed: float = 0.0  # when time is paid
    per_min: float = 0.0  # these three price a choice of speeds
    per_driving_min: float = 0.0
    per_square: float = 0.0


@dataclass(slots=True)
class Tally:
    """The sums of one pass along the route."""

    driving: float = 0.0
    since_break: float = 0.0
    squares: float = 0.0  # km × (km/h)²
    waiting: float = 0.0
    late: float = 0.0
    logged: float = 0.0


class Timetable(NamedTuple):
    calls: Sequence[Call]
    day: Day
    tally: Tally
    limits: Any  # rows of start, end, km/h
    levels: Any  # ascending km/h
    log: Any  # rows of call, start, end, km/h, as far as there is room. Speed 0 is a break


def schedule(table: Timetable) -> None:
    """Leave at the earliest time that gives the shortest day."""
    opens = table.calls[0].opens
    run(table, opens)
    if table.tally.late > SLACK:
        return
    latest = max(opens, _latest_departure(table))
    soonest = min(max(opens, table.day.usual_start), latest)
    best, least = _cut_waiting(table, soonest, latest, opens, inf)
    if len(table.limits) or least > table.day.max_duration + SLACK:
        for index in range(len(table.limits) + 2):
            departure = _turning_point(table, index, latest)
            if soonest < departure <= latest and departure < min(inf, soonest + 1440):
                best, least = _cut_waiting(table, departure, latest, best, least)
    run(table, best)


def duration(table: Timetable) -> float:
    return table.calls[len(table.calls) - 1].arrive - table.calls[0].start


def overrun(table: Timetable) -> float:
    """Minutes by which windows and the longest day are missed."""
    return table.tally.late + max(0.0, duration(table) - table.day.max_duration)


def run(table: Timetable, departure: float) -> None:
    tally, day, calls = table.tally, table.day, table.calls
    tally.driving = tally.since_break = tally.squares = tally.waiting = tally.late = tally.logged = 0.0
    now = day.break_end if day.break_start <= departure < day.break_end else departure
    calls[0].arrive = calls[0].start = now
    for index in range(1, len(calls)):
        call = calls[index]
        call.arrive = _drive(table, index, now)
        call.start = max(call.arrive, call.opens)
        if call.start < day.break_end and call.start + call.service > day.break_start + SLACK:
            call.start = day.break_end
        tally.waiting += max(0.0, call.opens - call.arrive)
        tally.late += max(0.0, call.start - call.closes)
        now = call.start + call.service


def _turning_point(table: Timetable, index: int, latest: float) -> float:
    if index < len(table.limits):
        return table.limits[index, 1]
    return table.day.break_end if index == len(table.limits) else latest


def _cut_waiting(table: Timetable, departure: float, latest: float, best: float, least: float) -> tuple[float, float]:
    """The best departure and its duration, after trying this one, and this one delayed by its waiting."""
    for _ in range(2):
        run(table, departure)
        if table.tally.late <= SLACK and duration(table) < least - SLACK:
            best, least = departure, duration(table)
        if table.tally.waiting <= 0:
            break
        departure = min(latest, departure + table.tally.waiting)
    return best, least


def _latest_departure(table: Timetable) -> float:
    calls, day = table.calls, table.day
    latest = inf
    for index in range(len(calls) - 1, 0, -1):
        call = calls[index]
        latest = min(latest - call.service, call.closes)
        if latest < day.break_end and latest + call.service > day.break_start:
            latest = day.break_start - call.service
        latest = _drive_back(table, call, latest - call.rest)
    return min(latest, calls[0].closes)


def _drive(table: Timetable, index: int, now: float) -> float:
    """The arrival. Speed changes wherever a limit or a break begins or ends, so leaving later is never faster."""
    call, tally, day = table.calls[index], table.tally, table.day
    left, call.rest = call.km, 0.0
    while left > 1e-10:
        if tally.since_break >= day.break_after - 1e-10:
            _log(table, index, now, now + day.break_min, 0.0)
            now += day.break_min
            call.rest += day.break_min
            tally.since_break = 0.0
        speed, until = _speed_at(table, call.speed, now, 1.0)
        if speed > 0:
            minutes = min(60 * left / speed, until - now, day.break_after - tally.since_break)
            until = until if minutes == until - now else now + minutes
            left = 0.0 if minutes == 60 * left / speed else left - minutes * speed / 60
            tally.driving += minutes
            tally.since_break += minutes
            tally.squares += minutes / 60 * speed**3
            _log(table, index, now, until, speed)
        now = until
    return now


def _drive_back(table: Timetable, call: Call, arrival: float) -> float:
    left, now = call.km, -arrival
    while now > -inf and left > 0:
        speed, until = _speed_at(table, call.speed, now, -1.0)
        if speed * (until - now) / 60 >= left:
            return -(now + 60 * left / speed)
        left -= speed * (until - now) / 60
        now = until
    return -now


def _speed_at(table: Timetable, speed: float, now: float, direction: float) -> tuple[float, float]:
    """The speed that holds now, and until when. With a direction of −1, the clock runs backwards from 0."""
    until = inf
    for index in range(len(table.limits) + 1):
        if index < len(table.limits):
            start, end, limit = table.limits[index, 0], table.limits[index, 1], table.limits[index, 2]
        else:
            start, end, limit = table.day.break_start, table.day.break_end, 0.0
        if direction < 0:
            start, end = -end, -start
        if now < start:
            until = min(until, start)
        elif now < end:
            speed, until = min(speed, limit), min(until, end)
    return speed, until


def _log(table: Timetable, index: int, start: float, end: float, speed: float) -> None:
    row = int(table.tally.logged)
    table.tally.logged += 1
    if row < len(table.log):
        table.log[row, 0], table.log[row, 1], table.log[row, 2], table.log[row, 3] = index, start, end, speed
