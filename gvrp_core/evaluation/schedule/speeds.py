"""Speed optimisation for each leg: free within bounds, or from a few levels.

Free speeds follow the recursive algorithm of Hvattum et al. (2013) and Kramer et al. (2015): drive at one speed, pin
the call that misses its window by most, and repeat on both sides of it. That is exact while a vehicle is not held up
by speed limits or breaks; where one is, it is sped up until it is on time.
"""

from math import inf, isnan, nan

from gvrp_core.evaluation.schedule.departure import schedule
from gvrp_core.evaluation.schedule.pace import mean_at, square_and_delay
from gvrp_core.evaluation.schedule.timetable import (
    SLACK,
    Call,
    Timetable,
    count_closures,
    duration,
    overrun,
    overtime_price,
    window_in_use,
)

MOST_COMBINATIONS = 729  # of levels that are all tried
CRUISES_TRIED = 6  # on each leg, under its usual mean speed


def choose_speeds(table: Timetable) -> None:
    """Set each call's speed, and schedule the route. A route that cannot be on time drives at top speed."""
    if table.day.cruises:
        _each_at_its_cheapest(table)
    else:
        _all_at(table, table.day.cheap_speed)
    if overrun(table) <= SLACK and table.tally.waiting <= SLACK:
        return
    _all_at(table, inf)
    if overrun(table) > SLACK:
        return
    if len(table.levels) == 0:
        _choose_freely(table)
    elif float(len(table.levels)) ** (len(table.calls) - 1) <= MOST_COMBINATIONS:
        _try_all_levels(table)
    else:
        _improve_levels(table)


def _all_at(table: Timetable, speed: float) -> None:
    for index in range(1, len(table.calls)):
        table.calls[index].speed = min(speed, table.calls[index].top_speed)
    schedule(table)


def _each_at_its_cheapest(table: Timetable) -> None:
    """A cruising speed under a leg's usual mean acts on more of the leg, so the best one differs from leg to leg."""
    day = table.day
    for index in range(1, len(table.calls)):
        call = table.calls[index]
        call.speed = min(day.cheap_speed, call.top_speed)
        span = min(call.speed, call.usual_speed) - day.easy_speed
        for level in table.levels:
            _take_if_cheaper(table, call, level)
        if len(table.levels) == 0 and span > 0:
            for step in range(CRUISES_TRIED):
                _take_if_cheaper(table, call, day.easy_speed + span * step / CRUISES_TRIED)
    schedule(table)


def _take_if_cheaper(table: Timetable, call: Call, speed: float) -> None:
    before, price = call.speed, _leg_price(table, call)
    call.speed = min(speed, call.top_speed)
    if _leg_price(table, call) >= price - 1e-10:
        call.speed = before


def _choose_freely(table: Timetable) -> None:
    """Each call aims at the window that it has at top speed."""
    for index in range(len(table.calls)):
        call = table.calls[index]
        call.aim_opens, call.aim_closes = window_in_use(table, call)
    if _on_time_from(table, table.day.cheap_speed, False):
        return
    tally = table.tally
    is_held_up = tally.breaks > 0 or tally.slowed > SLACK or tally.driving > table.day.max_driving
    is_held_up = is_held_up or count_closures(table) > 0
    slow, fast = table.day.cheap_speed, 200.0
    for _ in range(24):
        middle = (slow + fast) / 2
        slow, fast = (slow, middle) if _on_time_from(table, middle, is_held_up) else (middle, fast)
    if not _on_time_from(table, fast, is_held_up):
        _all_at(table, inf)


def _on_time_from(table: Timetable, cheap_speed: float, is_held_up: bool) -> bool:
    """Choose speeds as if time were dear enough to make `cheap_speed` the best."""
    calls, day = table.calls, table.day
    floor = cheap_speed if is_held_up else day.easy_speed
    _pull_taut(table, cheap_speed)
    for index in range(1, len(calls)):
        calls[index].speed = min(max(calls[index].speed, floor), calls[index].top_speed)
    schedule(table)
    return overrun(table) <= SLACK


def _pull_taut(table: Timetable, cheap_speed: float) -> None:
    calls, last = table.calls, len(table.calls) - 1
    for index in range(last + 1):
        calls[index].pinned_at = nan
    if not _pin_tightest_pair(table, cheap_speed):
        return
    first = 0
    while first < last:
        end = first + 1
        while end < last and isnan(calls[end].pinned_at):
            end += 1
        free = isnan(calls[first].pinned_at) or isnan(calls[end].pinned_at)
        _lay_out(table, first, end, cheap_speed if free else _speed_between(table, first, end))
        if not _pin_worst(table, first, end):
            first = end


def _pin_tightest_pair(table: Timetable, speed: float) -> bool:
    """Pin the two windows that one speed misses by most, whatever the departure. Return False if it meets them all."""
    calls = table.calls
    _lay_out(table, 0, len(calls) - 1, speed)
    early = late = 0
    for index in range(len(calls)):
        if calls[index].aim_opens - calls[index].start > calls[early].aim_opens - calls[early].start:
            early = index
        if calls[index].aim_closes - calls[index].start < calls[late].aim_closes - calls[late].start:
            late = index
    if calls[early].aim_opens - calls[early].start <= calls[late].aim_closes - calls[late].start:
        return False
    calls[early].pinned_at, calls[late].pinned_at = calls[early].aim_opens, calls[late].aim_closes
    return True


def _lay_out(table: Timetable, first: int, end: int, speed: float) -> None:
    """Set the start times at one speed and without waiting, counted from whichever end is pinned."""
    calls = table.calls
    calls[first].start = 0.0
    for index in range(first + 1, end + 1):
        call, before = calls[index], calls[index - 1]
        call.speed = min(speed, call.top_speed)
        call.start = before.start + before.service + call.setup + call.rest + _minutes(table, call, call.speed)
    shift = calls[end].pinned_at - calls[end].start if isnan(calls[first].pinned_at) else calls[first].pinned_at
    if not isnan(shift):
        for index in range(first, end + 1):
            calls[index].start += shift


def _minutes(table: Timetable, call: Call, speed: float) -> float:
    return 60 * call.km / mean_at(table.day, call.fast_share, call.usual_speed, speed)


def _cruise_between(table: Timetable, first: int, end: int) -> float:
    """Find the one cruising speed that joins two pinned calls, by bisection."""
    calls, slow, fast = table.calls, 0.0, table.day.top_speed
    for _ in range(32):
        middle, start = (slow + fast) / 2, calls[first].pinned_at
        for index in range(first + 1, end + 1):
            call = calls[index]
            start += calls[index - 1].service + call.setup + call.rest + _minutes(table, call, middle)
        slow, fast = (slow, middle) if start <= calls[end].pinned_at else (middle, fast)
    return fast


def _speed_between(table: Timetable, first: int, end: int) -> float:
    """Return the one speed that joins two pinned calls, where legs that cannot reach it go at their top speed."""
    if table.day.cruises:
        return _cruise_between(table, first, end)
    calls, speed = table.calls, 0.0
    while True:
        km, minutes = 0.0, calls[end].pinned_at - calls[first].pinned_at
        for index in range(first + 1, end + 1):
            call = calls[index]
            minutes -= calls[index - 1].service + call.setup + call.rest
            if call.top_speed <= speed:
                minutes -= 60 * call.km / call.top_speed
            else:
                km += call.km
        if km <= 0 or minutes <= 0:
            return inf
        if 60 * km / minutes <= speed:
            return speed
        speed = 60 * km / minutes


def _pin_worst(table: Timetable, first: int, end: int) -> bool:
    worst, most = -1, 1e-9
    for index in range(first, end + 1):
        call = table.calls[index]
        missed = max(call.aim_opens - call.start, call.start - call.aim_closes)
        if isnan(call.pinned_at) and missed > most:
            worst, most = index, missed
    if worst >= 0:
        call = table.calls[worst]
        call.pinned_at = call.aim_opens if call.start < call.aim_opens else call.aim_closes
    return worst >= 0


def _try_all_levels(table: Timetable) -> None:
    calls, count, least = table.calls, len(table.levels), inf
    for combination in range(count ** (len(calls) - 1)):
        digits, unhindered = combination, 0.0
        for index in range(1, len(calls)):
            call = calls[index]
            call.speed = min(table.levels[digits % count], call.top_speed)
            unhindered += _leg_price(table, call) + table.day.per_min * call.service
            digits //= count
        if unhindered < least or len(table.limits):
            least = _keep_if_cheaper(table, least)
    _return_to_kept(table)


def _improve_levels(table: Timetable) -> None:
    """From the free speeds rounded up, change one leg at a time for as long as that helps."""
    calls = table.calls
    least = _keep_if_cheaper(table, inf)
    _choose_freely(table)
    for index in range(1, len(calls)):
        calls[index].speed = min(_level_from(table, calls[index].speed), calls[index].top_speed)
    least, before = _keep_if_cheaper(table, least), inf
    _return_to_kept(table)
    while least < before:
        before = least
        for index in range(1, len(calls)):
            for level in table.levels:
                calls[index].speed = min(level, calls[index].top_speed)
                if calls[index].speed != calls[index].kept_speed:
                    least = _keep_if_cheaper(table, least)
            calls[index].speed = calls[index].kept_speed
    schedule(table)


def _level_from(table: Timetable, speed: float) -> float:
    for level in table.levels:
        if level >= speed - 1e-9:
            return level
    return inf


def _leg_price(table: Timetable, call: Call) -> float:
    day = table.day
    mean = mean_at(day, call.fast_share, call.usual_speed, call.speed)
    square, _ = square_and_delay(day, call, call.speed, mean)
    return call.km * (60 * (day.per_min + day.per_driving_min) / mean + day.per_square * square)


def _keep_if_cheaper(table: Timetable, least: float) -> float:
    schedule(table)
    day, tally = table.day, table.tally
    price = day.per_min * duration(table) + day.per_driving_min * tally.driving + day.per_square * tally.squares
    price += overtime_price(day, duration(table))
    if overrun(table) > SLACK or price >= least - 1e-10:
        return least
    for index in range(len(table.calls)):
        table.calls[index].kept_speed = table.calls[index].speed
    return price


def _return_to_kept(table: Timetable) -> None:
    for index in range(len(table.calls)):
        table.calls[index].speed = table.calls[index].kept_speed
    schedule(table)
