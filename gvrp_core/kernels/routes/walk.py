"""The time constraints that need a walk along the route: breaks, congestion, speed limits and chosen speeds.

The walk is the evaluator's own timetable, compiled.
"""

from math import inf

from gvrp_core.evaluation.schedule.departure import schedule
from gvrp_core.evaluation.schedule.pace import mean_at, square_and_delay, top_speed, usual_speed
from gvrp_core.evaluation.schedule.speeds import choose_speeds
from gvrp_core.evaluation.schedule.timetable import SLACK, Timetable, duration, overrun
from gvrp_core.fuel.cruising import motorway_share
from gvrp_core.kernels.arrays import FINISH, Data, Record, State
from gvrp_core.kernels.charging.descents import allow_for_descents
from gvrp_core.kernels.numba_support.jit import inlined, kernel
from gvrp_core.kernels.routes.calls import assumed_speed, count_calls, leg_of_call, load_to_call
from gvrp_core.kernels.routes.ramps import set_ramp_fuel
from gvrp_core.kernels.routes.time_windows import parking, service_at


@kernel
def time_price(data: Data, state: State, route: int) -> float:
    """Return what the timetable adds to the tables' price, which assumes unhindered driving, or infinity if late."""
    summary = state.now.summaries[route]
    calls, day = state.calls[: count_calls(data, state, route)], day_of(data, state, route)
    table = Timetable(calls, day, state.tally[0], data.closures, data.limits, data.levels, state.log)
    fill_calls(data, state, route)
    make_timetable(data, state, route, table)
    if overrun(table) > SLACK:
        return inf
    _note_day(summary, table)
    return timetable_price(data, state, route, table)


@inlined
def day_of(data: Data, state: State, route: int) -> Record:
    """Return the hours that the route must keep. They differ if it crosses a border."""
    summary, stops = state.now.summaries[route], state.now.stops[route]
    home = data.sites[data.groups[summary.group].origin].country
    for position in range(summary.length + 2 if data.rules[0].has_borders else 0):
        site = data.sites[stops[position]]
        if site.country != home and site.type != FINISH:
            return data.days[len(data.groups) + summary.group]
    return data.days[summary.group]


@inlined
def _note_day(summary: Record, table: Timetable) -> None:
    """Record the day in the route summary, for the quick tests and for the estimates of `approximate.py`."""
    summary.hindered, summary.minutes = duration(table) - summary.minutes, duration(table)
    summary.departure, summary.rest_at = table.calls[0].start, table.tally.first_break
    rest = duration(table) - table.tally.driving - table.tally.waiting
    for index in range(1, len(table.calls)):
        rest -= table.calls[index].setup + table.calls[index].service
    summary.rest = max(0.0, rest)


@kernel
def make_timetable(data: Data, state: State, route: int, table: Timetable) -> None:
    """Time the calls as they are filled, and work out the fuel for any change of speed."""
    if data.rules[0].free_speed:
        choose_speeds(table)
    else:
        schedule(table)
    if len(data.ramps):
        set_ramp_fuel(data, state, route)
    elif _speeds_change(data):
        _set_extra_fuel(data, state, route)
        if len(state.log) and table.day.usable < inf:
            allow_for_descents(data, state, route)


@inlined
def timetable_price(data: Data, state: State, route: int, table: Timetable) -> float:
    """Return the day's wage and the fuel for changes of speed, less the wage for driving that the tables hold."""
    group = data.groups[state.now.summaries[route].group]
    if not _speeds_change(data):
        return group.per_min * (duration(table) - table.tally.driving)
    driving = fuel = 0.0
    for index in range(1, len(table.calls)):
        driving += 60 * table.calls[index].km / state.assumed_means[index]
        fuel += state.extra_fuel[index]
    return group.per_min * (duration(table) - driving) + group.per_fuel * fuel


@inlined
def _speeds_change(data: Data) -> bool:
    return data.rules[0].free_speed or len(data.limits) > 0


@inlined
def _set_extra_fuel(data: Data, state: State, route: int) -> None:
    summary = state.now.summaries[route]
    group, day = data.groups[summary.group], data.days[summary.group]
    for index in range(1, count_calls(data, state, route)):
        call, speed = state.calls[index], assumed_speed(day, state.calls[index])
        mean = state.assumed_means[index]
        square, delay = square_and_delay(day, call, speed, mean)
        per_delay = group.fuel_per_delay + group.fuel_per_delay_kg * load_to_call(state, route, group, index)
        engine = group.fuel_per_min * (call.driving - 60 * call.km / mean)
        air = group.fuel_per_square * (call.squares - call.km * square)
        state.extra_fuel[index] = engine + air + per_delay * (call.delay - call.km * delay)


@kernel
def fill_calls(data: Data, state: State, route: int) -> None:
    summary, calls = state.now.summaries[route], state.calls
    group, day = data.groups[summary.group], data.days[summary.group]
    end = count_calls(data, state, route) - 1
    for index in range(1, end + 1):
        here, there = leg_of_call(state, route, group, index)
        call, site, road_speed = calls[index], data.sites[there], _road_speed(data, group, here, there)
        call.km, call.service, call.free = data.table[group.km_layer, here, there], service_at(group, site), 0.0
        call.setup, call.opens, call.closes = parking(data, here, there), site.opens, site.closes
        call.first_closure, call.end_closure = site.first_closure, site.end_closure
        call.afloat = data.ferry_minutes[group.ferry_layer, here, there] if len(data.ferry_minutes) else 0.0
        call.stay = 0.0
        while call.end_closure > call.first_closure and data.closures[call.end_closure - 1, 1] >= group.last_opening:
            call.end_closure -= 1
            call.closes = data.closures[call.end_closure, 0]
        call.usual_speed, call.paced_at = usual_speed(day, road_speed), 0.0
        call.fast_share = motorway_share(call.km, call.usual_speed) if day.cruises else 0.0
        call.speed = call.top_speed = top_speed(day, road_speed)
        if _speeds_change(data):
            state.assumed_means[index] = mean_at(day, call.fast_share, call.usual_speed, assumed_speed(day, call))
    calls[0].opens, calls[0].closes = group.opens, group.leaves_by
    calls[end].opens, calls[end].closes, calls[end].service = 0.0, group.closes, 0.0
    calls[0].first_closure = data.sites[group.origin].first_closure
    calls[0].end_closure = data.sites[group.origin].end_closure
    if not group.sees_closing:
        calls[0].end_closure, calls[end].end_closure = calls[0].first_closure, calls[end].first_closure


@inlined
def _road_speed(data: Data, group: Record, here: int, there: int) -> float:
    layer = group.road_layer
    if layer == 0 or data.table[layer, here, there] == 0:
        return inf
    return 60 * data.table[group.km_layer, here, there] / data.table[layer, here, there]
