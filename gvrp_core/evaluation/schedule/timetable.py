"""A route's calls and its vehicle's day, as the timetable needs them.

The kernels compile this file, with `breaks.py`, `pace.py`, `forward_pass.py`, `departure.py`, `speeds.py` and
`battery/charging.py`. So they all keep to what Numba can do without allocating.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf
from typing import Any, NamedTuple

SLACK = 1e-7  # minutes, kg or km by which rounding may overstep a limit


@dataclass(slots=True)
class Call:
    """A call is a stop at a place, with the leg that arrives there. The first call is the departure."""

    km: float = 0.0
    usual_speed: float = 0.0  # see `pace.py` for these three
    top_speed: float = 0.0
    speed: float = 0.0
    opens: float = 0.0  # its first window
    closes: float = inf  # its last
    service: float = 0.0
    setup: float = 0.0  # between the arrival and any wait
    first_closure: int = 0  # these two are its range of `Timetable.closures`
    end_closure: int = 0
    afloat: float = 0.0  # the minutes of its leg that are on a ferry
    fast_share: float = 0.0  # of its km, on which a limiter acts
    stay: float = 0.0  # the minutes of its service that must end before a closure begins
    free: float = 0.0  # the last minutes of its service, when the driver only waits for a charge
    arrive: float = 0.0
    start: float = 0.0
    rest: float = 0.0  # minutes by which breaks hold it up
    delay: float = 0.0  # minutes of stop-and-go
    driving: float = 0.0  # minutes
    squares: float = 0.0  # km × (km/h)²
    aim_opens: float = 0.0  # these four are working space for the choice of speeds
    aim_closes: float = 0.0
    pinned_at: float = 0.0
    kept_speed: float = 0.0
    paced_at: float = 0.0  # the speed for which `set_pace` has worked out the next three
    mean_speed: float = 0.0
    square: float = 0.0
    delay_per_km: float = 0.0

    # Its plug
    rate: float = 0.0  # kWh a minute into the battery. 0: there is none
    premium: float = 0.0  # in the objective, for each kWh at its meter, over the depot's price
    unplug_by: float = inf
    work: float = 0.0  # the minutes of its service that are a reload
    overstay: float = 0.0  # by how much a break outlasts its charge

    # What is taken from the battery
    kwh: float = 0.0  # by driving the leg
    peak: float = 0.0  # the most by any point of its streets, and the most that is gained by one
    gain: float = 0.0
    drain: float = 0.0  # on the leg, with what goes by the hour
    standing: float = 0.0  # at the place, while not plugged in
    lag: float = 0.0  # minutes from leaving the last place to being parked here

    # The battery, from its reserve up
    level: float = 0.0  # on arrival
    lowest: float = 0.0
    charge: float = 0.0
    spilled: float = 0.0


@dataclass(slots=True)
class Day:
    usual_start: float = 0.0  # it leaves earlier only if it must
    max_duration: float = inf
    max_driving: float = inf
    max_duty: float = inf  # the day less its breaks
    break_after: float = inf  # of driving
    break_min: float = 0.0
    lunch_min: float = 0.0
    lunch_by: float = inf  # its latest start
    lunch_over: float = inf  # its earliest end
    lawful_work: float = inf  # between breaks. Infinite without drivers' hours
    lawful_driving: float = inf
    has_breaks: bool = False
    overtime_after: float = inf
    per_overtime_min: float = 0.0  # in the objective, beyond the wage
    usual_speed: float = 0.0  # its mean, or the most that a road's may be
    top_speed: float = 0.0  # the most that may be set
    cruises: bool = False  # a set speed is a cruising speed, and no mean
    easy_speed: float = 0.0  # when time costs nothing
    cheap_speed: float = 0.0  # when time is paid
    per_min: float = 0.0  # these three price a choice of speeds
    per_driving_min: float = 0.0
    per_square: float = 0.0
    usable: float = inf  # kWh from full to the reserve. Infinite without a battery
    kwh_per_min: float = 0.0  # for heating and a fridge
    charge_kw: float = 0.0
    efficiency: float = 1.0
    per_paid_min: float = 0.0

    # What the vehicle's state has used up. The limits above are what it has left
    driving_since_own_break: float = 0.0
    driving_since_lawful_break: float = 0.0
    work_since_lawful_break: float = 0.0
    worked: float = 0.0
    rested: float = 0.0
    spent_kwh: float = 0.0


@dataclass(slots=True)
class Tally:
    runs: int = 0  # so far

    # The sums of one run along the route
    driving: float = 0.0
    afloat: float = 0.0  # of that, on ferries
    squares: float = 0.0  # km × (km/h)²
    waiting: float = 0.0
    late: float = 0.0
    slowed: float = 0.0  # minutes lost to congestion and speed limits
    overworked: float = 0.0  # in a service that is too long for the law
    logged: float = 0.0
    breaks: int = 0
    first_break: float = 0.0  # when it began
    rested: float = 0.0  # in breaks that the law counts
    plugged: float = 0.0  # waiting for a charge

    # How much later the run would have to leave: to wait nowhere, for a break or a charge to meet lunch, and for a leg
    # to begin or end as a slow period does
    delay_to_no_wait: float = 0.0
    delay_to_lunch: float = 0.0
    delay_to_turn: float = 0.0
    advance_to_be_on_time: float = 0.0  # and how much sooner, where it is late
    stretch: float = 1.0  # the minutes by which the clock moves, for each minute that the departure does

    # When each break falls due: by the minutes driven, or by the clock
    own_due: float = 0.0
    driving_due: float = 0.0
    work_due: float = 0.0
    long_day_due: float = 0.0
    lunch_due: float = 0.0

    # What a run is told: how far the day goes, and a bit for each break that it may take early
    has_lunched: bool = False  # before it leaves
    foreseen_end: float = 0.0
    foreseen_driving: float = 0.0
    choices: int = 0
    asked: int = 0  # how many of the bits it used

    # The last departure that was tried, and the best so far
    driven_from: float = 0.0
    best_departure: float = 0.0
    least: float = 0.0

    # The battery along the route, and the attempt at its charges
    short: float = 0.0  # kWh under the reserve
    spilled: float = 0.0
    premium: float = 0.0
    policy: int = 0
    corrections: int = 0
    margin: float = 0.0  # kWh beyond the need, so that the corrections come to an end
    is_hopeless: bool = False


class Timetable(NamedTuple):
    calls: Sequence[Call]
    day: Day
    tally: Tally
    closures: Any  # rows of start and end: between two windows of an order, when no service may start
    limits: Any  # rows of start, end, km/h, share of the usual speed
    levels: Any  # ascending km/h
    log: Any  # rows of call, start, end, km/h, as far as there is room. Speed 0 is a break


def end_of(table: Timetable) -> float:
    return table.calls[len(table.calls) - 1].arrive


def duration(table: Timetable) -> float:
    return end_of(table) - table.calls[0].start


def overrun(table: Timetable) -> float:
    """Return the minutes by which time windows and the limits of the day are missed."""
    day, tally = table.day, table.tally
    too_long = max(0.0, duration(table) - day.max_duration) + max(0.0, tally.driving - tally.afloat - day.max_driving)
    too_long += max(0.0, duration(table) - tally.rested - day.max_duty)
    return tally.late + too_long + tally.overworked


def overtime_price(day: Day, minutes: float) -> float:
    return day.per_overtime_min * max(0.0, minutes - day.overtime_after)


def count_closures(table: Timetable) -> int:
    count = 0
    for index in range(len(table.calls)):
        count += table.calls[index].end_closure - table.calls[index].first_closure
    return count


def first_open(closures: Any, visit: Any, now: float) -> float:
    """Return the earliest start of service from `now` on. `visit` is a call, or a kernel's site."""
    start = max(now, visit.opens)
    for row in range(visit.first_closure, visit.end_closure):
        if closures[row, 0] - visit.stay + SLACK < start < closures[row, 1]:
            start = closures[row, 1]
    return start


def last_open(closures: Any, visit: Any, deadline: float) -> float:
    """Return the latest start of service up to a deadline."""
    start = min(deadline, visit.closes)
    for row in range(visit.end_closure - 1, visit.first_closure - 1, -1):
        if closures[row, 0] < start < closures[row, 1] - SLACK:
            start = closures[row, 0]
    return start


def window_in_use(table: Timetable, call: Call) -> tuple[float, float]:
    opens = call.opens
    for row in range(call.first_closure, call.end_closure):
        if call.start <= table.closures[row, 0] - call.stay + SLACK:
            return opens, table.closures[row, 0] - call.stay
        opens = table.closures[row, 1]
    return opens, call.closes


def note_wait(table: Timetable, minutes: float) -> None:
    table.tally.waiting += minutes
    table.tally.delay_to_no_wait += minutes / table.tally.stretch


def log_stretch(table: Timetable, index: int, start: float, end: float, speed: float) -> None:
    row = int(table.tally.logged)
    table.tally.logged += 1
    if row < len(table.log):
        table.log[row, 0], table.log[row, 1], table.log[row, 2], table.log[row, 3] = index, start, end, speed
