"""How fast a vehicle drives a leg. The kernels compile this file, and NumPy runs it over arrays.

A leg has its usual mean speed, and a speed that is set for it. Where the fuel model knows of cruising, the set speed
is the cruising speed. Otherwise it is the mean.
"""

from typing import Any

from gvrp_core.evaluation.schedule.duration_segment import smaller
from gvrp_core.evaluation.schedule.timetable import Call, Day
from gvrp_core.fuel import cruising


def usual_speed(day: Day, road_speed: Any) -> Any:
    return smaller(road_speed, day.usual_speed)


def top_speed(day: Day, road_speed: Any) -> Any:
    """Return the highest speed that can be set."""
    return smaller(cruising.free_speed(usual_speed(day, road_speed)) if day.cruises else road_speed, day.top_speed)


def mean_at(day: Day, fast: Any, usual: Any, speed: Any) -> Any:
    """Return the mean speed without congestion or speed limits."""
    return cruising.mean_speed(fast, usual, speed) if day.cruises else speed


def square_and_delay(day: Day, call: Call, speed: float, mean: float) -> tuple[float, float]:
    """Return, for each km of the call's leg, the square of its speed against the air and its minutes of delay."""
    if not day.cruises:
        return mean**2, 0.0
    share = cruising.limited_share(call.fast_share, call.usual_speed, speed, mean)
    return cruising.mean_square(mean, speed, share), 60 * cruising.hours_of_delay(mean, speed, share)


def set_pace(day: Day, call: Call) -> None:
    """Cache the leg's figures where nothing slows it, since a timetable drives it many times at one speed."""
    if call.paced_at != call.speed:
        call.paced_at, call.mean_speed = call.speed, float(mean_at(day, call.fast_share, call.usual_speed, call.speed))
        call.square, call.delay_per_km = square_and_delay(day, call, call.speed, call.mean_speed)
