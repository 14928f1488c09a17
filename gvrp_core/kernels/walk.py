"""The rules of time that need a walk along the route: breaks, congestion, speed limits and chosen speeds.

The walk is the judge's own timetable, compiled.
"""

from math import inf

from gvrp_core.evaluation.departure import schedule
from gvrp_core.evaluation.pace import mean_at, square_and_delay, top_speed, usual_speed
from gvrp_core.evaluation.speeds import choose_speeds
from gvrp_core.evaluation.timetable import SLACK, Timetable, duration, overrun
from gvrp_core.kernels.calls import approaches, leg_of_call
from gvrp_core.kernels.jit import inlined, kernel
from gvrp_core.kernels.layout import Data, State
from gvrp_core.kernels.ramps import ramps_price
from gvrp_core.kernels.windows import parking, service_at


@kernel
def time_price(data: Data, state: State, route: int) -> float:
    """What the timetable adds to the tables' price, which assumes unhindered driving. Infinite if it is late."""
    head = state.now.heads[route]
    group, day = data.groups[head.group], data.days[head.group]
    _fill_calls(data, state, route)
    calls = state.calls[: head.length + 2 + approaches(group)]
    table = Timetable(calls, day, state.tally[0], data.closures, data.limits, data.levels, state.log)
    if data.rules[0].free_speed:
        choose_speeds(table)
    else:
        schedule(table)
    if overrun(table) > SLACK:
        return inf
    head.hindered, head.minutes = duration(table) - head.minutes, duration(table)
    return group.per_min * duration(table) + _beyond_tables(data, state, route)


@inlined
def _beyond_tables(data: Data, state: State, route: int) -> float:
    """The fuel for the timetable's changes of speed, less the wage for driving that the tables hold."""
    head, tally = state.now.heads[route], state.tally[0]
    group, day = data.groups[head.group], data.days[head.group]
    if not (data.rules[0].free_speed or len(data.limits)):
        return -group.per_min * tally.driving
    driving = squares = braking = 0.0
    for index in range(1, head.length + 2 + approaches(group)):
        call, position = state.calls[index], index - approaches(group)
        speed = min(call.top_speed, day.cheap_speed)
        mean = mean_at(day, call.km, call.usual_speed, speed)
        square, delay = square_and_delay(day, call, speed, mean)
        load = state.legs[route, position - 1].load if position > 0 else 0.0
        driving += 60 * call.km / mean
        squares += call.km * square
        braking += (call.delay - call.km * delay) * (group.per_delay_min + group.per_delay_min_kg * load)
    if len(data.ramps):
        return ramps_price(data, state, route) - group.per_min * driving
    engine = group.per_driving_min * (tally.driving - driving)
    return engine + group.per_square * (tally.squares - squares) + braking - group.per_min * driving


@kernel
def _fill_calls(data: Data, state: State, route: int) -> None:
    head, calls = state.now.heads[route], state.calls
    group, day = data.groups[head.group], data.days[head.group]
    end = head.length + 1 + approaches(group)
    for index in range(1, end + 1):
        here, there = leg_of_call(state, route, group, index)
        call, site, road_speed = calls[index], data.sites[there], _road_speed(data, here, there)
        call.km, call.service = data.table[0, here, there], service_at(group, site)
        call.setup, call.opens, call.closes = parking(data, here, there), site.opens, site.closes
        call.first_closure, call.end_closure = site.first_closure, site.end_closure
        call.usual_speed = usual_speed(day, road_speed)
        call.speed = call.top_speed = top_speed(day, road_speed)
    calls[0].opens, calls[0].closes = group.opens, group.leaves_by
    calls[end].opens, calls[end].closes, calls[end].service = 0.0, group.closes, 0.0


@inlined
def _road_speed(data: Data, here: int, there: int) -> float:
    layer = data.rules[0].road_layer
    if layer == 0 or data.table[layer, here, there] == 0:
        return inf
    return 60 * data.table[0, here, there] / data.table[layer, here, there]
