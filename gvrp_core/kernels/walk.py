"""The rules of time that need a walk along the route: breaks, speed limits and chosen speeds.

The walk is the judge's own timetable, compiled.
"""

from math import inf

from gvrp_core.evaluation.speeds import choose_speeds
from gvrp_core.evaluation.timetable import SLACK, Timetable, duration, overrun, schedule
from gvrp_core.kernels.jit import kernel
from gvrp_core.kernels.layout import Data, State
from gvrp_core.kernels.ramps import ramps_price
from gvrp_core.kernels.windows import minutes, service_at


@kernel
def time_price(data: Data, state: State, route: int) -> float:
    """What the timetable adds to the tables' price, which assumes unhindered driving. Infinite if it is late."""
    head = state.now.heads[route]
    group, day = data.groups[head.group], data.days[head.group]
    driving, squares = _fill_calls(data, state, route)
    table = Timetable(state.calls[: head.length + 2], day, state.tally[0], data.limits, data.levels, state.log)
    if data.rules[0].free_speed:
        choose_speeds(table)
    else:
        schedule(table)
    if overrun(table) > SLACK:
        return inf
    wages = group.per_min * (duration(table) - driving)
    if len(data.ramps):
        return wages + ramps_price(data, state, route)
    engine = group.per_driving_min * (table.tally.driving - driving)
    return wages + engine + group.per_square * (table.tally.squares - squares)


@kernel
def _fill_calls(data: Data, state: State, route: int) -> tuple[float, float]:
    """Returns the driving minutes and the km × speed² that the tables assume."""
    head, stops, calls = state.now.heads[route], state.now.stops[route], state.calls
    group, end = data.groups[head.group], head.length + 1
    driving = squares = 0.0
    for position in range(1, end + 1):
        call, here, there = calls[position], stops[position - 1], stops[position]
        call.km, call.service = data.table[0, here, there], service_at(group, data.sites[there])
        call.opens, call.closes = data.sites[there].opens, data.sites[there].closes
        call.speed = call.top_speed = 60 * call.km / minutes(data, group, here, there) if call.km else group.top_speed
        assumed = min(call.top_speed, data.days[head.group].cheap_speed)
        driving += 60 * call.km / assumed
        squares += call.km * assumed**2
    calls[0].opens, calls[0].closes = group.opens, group.leaves_by
    calls[end].opens, calls[end].closes, calls[end].service = 0.0, group.closes, 0.0
    return driving, squares
