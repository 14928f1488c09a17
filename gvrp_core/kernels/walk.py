"""The rules of time that need a walk along the route: breaks, speed limits and chosen speeds.

The walk is the judge's own timetable, compiled.
"""

from math import inf

from gvrp_core.evaluation.departure import schedule
from gvrp_core.evaluation.speeds import choose_speeds
from gvrp_core.evaluation.timetable import SLACK, Timetable, duration, overrun
from gvrp_core.kernels.calls import approaches, leg_of_call
from gvrp_core.kernels.jit import kernel
from gvrp_core.kernels.layout import Data, State
from gvrp_core.kernels.ramps import ramps_price
from gvrp_core.kernels.windows import minutes, parking, service_at


@kernel
def time_price(data: Data, state: State, route: int) -> float:
    """What the timetable adds to the tables' price, which assumes unhindered driving. Infinite if it is late."""
    head = state.now.heads[route]
    group, day = data.groups[head.group], data.days[head.group]
    driving, squares = _fill_calls(data, state, route)
    calls = state.calls[: head.length + 2 + approaches(group)]
    table = Timetable(calls, day, state.tally[0], data.closures, data.limits, data.levels, state.log)
    if data.rules[0].free_speed:
        choose_speeds(table)
    else:
        schedule(table)
    if overrun(table) > SLACK:
        return inf
    head.hindered, head.minutes = duration(table) - head.minutes, duration(table)
    wages = group.per_min * (duration(table) - driving)
    if len(data.ramps):
        return wages + ramps_price(data, state, route)
    engine = group.per_driving_min * (table.tally.driving - driving)
    return wages + engine + group.per_square * (table.tally.squares - squares)


@kernel
def _fill_calls(data: Data, state: State, route: int) -> tuple[float, float]:
    """Returns the driving minutes and the km × speed² that the tables assume."""
    head, calls = state.now.heads[route], state.calls
    group = data.groups[head.group]
    end, driving, squares = head.length + 1 + approaches(group), 0.0, 0.0
    for index in range(1, end + 1):
        here, there = leg_of_call(state, route, group, index)
        call, site = calls[index], data.sites[there]
        call.km, call.service, call.setup = (
            data.table[0, here, there],
            service_at(group, site),
            parking(data, here, there),
        )
        call.opens, call.closes = site.opens, site.closes
        call.first_closure, call.end_closure = site.first_closure, site.end_closure
        call.speed = call.top_speed = 60 * call.km / minutes(data, group, here, there) if call.km else group.top_speed
        assumed = min(call.top_speed, data.days[head.group].cheap_speed)
        driving += 60 * call.km / assumed
        squares += call.km * assumed**2
    calls[0].opens, calls[0].closes = group.opens, group.leaves_by
    calls[end].opens, calls[end].closes, calls[end].service = 0.0, group.closes, 0.0
    return driving, squares
