"""Constant-time feasibility tests of time windows, working hours and the longest day, all at top speed.

In approximate mode they also allow for congestion and breaks, as `approximate.py` describes.
"""

from math import inf

from gvrp_core.evaluation.schedule.duration_segment import DurationSegment, merge, single, waiting
from gvrp_core.evaluation.schedule.timetable import SLACK, first_open, last_open
from gvrp_core.kernels.arrays import RELOAD, Data, Record, State
from gvrp_core.kernels.numba_support.jit import inlined, kernel

NO_REST = -1


@inlined
def minutes(data: Data, group: Record, here: int, there: int) -> float:
    return group.minutes_per_unit * data.table[group.time_layer, here, there]


@inlined
def service_at(group: Record, site: Record) -> float:
    return group.reload if site.type == RELOAD else site.service


@inlined
def segment_of(group: Record, site: Record) -> DurationSegment:
    return single(site.opens, site.closes, service_at(group, site))


@inlined
def keeps_time(data: Data, state: State, route: int) -> bool:
    """Fill the route's driving times, prefixes, suffixes and paid waiting, and tell whether it is on time."""
    summary, stops, legs = state.now.summaries[route], state.now.stops[route], state.legs[route]
    group, last = data.groups[summary.group], summary.length
    prefixes, suffixes = state.prefixes[route], state.suffixes[route]
    prefix, suffix = _setting_off(data, group), single(0.0, group.closes, 0.0)
    _store(prefixes[0], prefix)
    for position in range(1, last + 1):
        driving = legs[position - 1].minutes = minutes(data, group, stops[position - 1], stops[position])
        prefix = merge(prefix, driving, segment_of(group, data.sites[stops[position]]))
        _store(prefixes[position], prefix)
    legs[last].minutes = minutes(data, group, stops[last], stops[last + 1])
    whole = merge(prefix, legs[last].minutes, suffix)
    _store(suffixes[last + 1], suffix)
    for position in range(last, 0, -1):
        suffix = merge(segment_of(group, data.sites[stops[position]]), legs[position].minutes, suffix)
        _store(suffixes[position], suffix)
    summary.waiting = waiting(whole)
    return is_timely(group, whole)


@kernel
def keeps_intricate_time(data: Data, state: State, route: int) -> bool:
    """Do as `keeps_time`, with parking and closures; and in approximate mode, with congestion and breaks."""
    summary = state.now.summaries[route]
    whole = _fill_prefixes(data, state, route)
    whole = DurationSegment(whole.duration, whole.earliest_end, _fill_suffixes(data, state, route), whole.max_lateness)
    summary.busy, summary.waiting = whole.duration, waiting(whole)
    summary.minutes = whole.duration + summary.waiting
    summary.overrun = max(0.0, whole.max_lateness, summary.minutes - data.groups[summary.group].max_duration)
    summary.overrun = max(summary.overrun, overwork(data, summary.group, summary, summary.busy, 0.0))
    if not state.run[0].is_approximate:
        return summary.overrun <= SLACK
    summary.minutes += summary.hindered
    return summary.overrun <= summary.grace + SLACK


@inlined
def overwork(data: Data, group_index: int, summary: Record, busy: float, detour: float) -> float:
    """Return the least minutes by which a route this busy, with this detour, would exceed its driving or duty."""
    rest = 0.0 if summary.rest_leg == NO_REST else summary.rest
    driving = summary.busy - summary.service + detour
    return max(driving - data.groups[group_index].most_moving, busy - rest - data.days[group_index].max_duty)


@inlined
def _fill_prefixes(data: Data, state: State, route: int) -> DurationSegment:
    """Each stop takes the first time window that it can. Return the whole route's segment."""
    summary, stops, legs = state.now.summaries[route], state.now.stops[route], state.legs[route]
    group, summary.rest_leg = data.groups[summary.group], NO_REST
    prefix, rest_at = _setting_off(data, group), summary.rest_at if state.run[0].is_approximate else inf
    for position in range(summary.length + 1):
        _store(state.prefixes[route, position], prefix)
        here, there, clock = stops[position], stops[position + 1], _clock(summary, prefix)
        site, driving = data.sites[there], _leg_minutes(data, state, group, here, there, clock)
        if clock + driving + site.service > rest_at:
            summary.rest_leg, driving, rest_at = position, driving + summary.rest, inf
        legs[position].minutes = driving
        summary.service += driving - minutes(data, group, here, there)
        if position < summary.length:
            opens = first_open(data.closures, site, prefix.earliest_end + driving)
            prefix = merge(prefix, driving, single(opens, site.closes, service_at(group, site)))
    return merge(prefix, legs[summary.length].minutes, single(0.0, group.closes, 0.0))


@inlined
def _fill_suffixes(data: Data, state: State, route: int) -> float:
    """Each stop takes the last time window that it can. Return the latest departure."""
    summary, stops, legs = state.now.summaries[route], state.now.stops[route], state.legs[route]
    group = data.groups[summary.group]
    suffix = single(0.0, group.closes, 0.0)
    _store(state.suffixes[route, summary.length + 1], suffix)
    for position in range(summary.length, 0, -1):
        site = data.sites[stops[position]]
        closes = last_open(data.closures, site, suffix.latest_start - legs[position].minutes - service_at(group, site))
        suffix = merge(single(site.opens, closes, service_at(group, site)), legs[position].minutes, suffix)
        _store(state.suffixes[route, position], suffix)
    return merge(state.prefixes[route, 0], legs[0].minutes, suffix).latest_start


@inlined
def _clock(summary: Record, prefix: Record) -> float:
    """Return when the prefix ends, if the route leaves as it did at its last walk."""
    return max(prefix.earliest_end, summary.departure + prefix.duration)


@inlined
def _leg_minutes(data: Data, state: State, group: Record, here: int, there: int, clock: float) -> float:
    """Return the leg's minutes with parking. In approximate mode, congestion and speed limits from `clock` slow it."""
    free = driving = minutes(data, group, here, there)
    for row in range(len(data.limits) if state.run[0].is_approximate and free > 0 else 0):
        start, end, top_speed = max(clock, data.limits[row, 0]), data.limits[row, 1], data.limits[row, 2]
        if start >= clock + driving:
            break
        if start < end:
            share = data.limits[row, 3]
            if top_speed < inf:
                share = min(1.0, top_speed * free / (60 * data.table[group.km_layer, here, there]))
            driving += min((clock + driving - start) * (1 / share - 1), (end - start) * (1 - share))
    return driving + parking(data, here, there)


@inlined
def parking(data: Data, here: int, there: int) -> float:
    before, site = data.sites[here], data.sites[there]
    return max(0.0, site.setup - before.setup) if before.location == site.location else site.setup


@inlined
def _setting_off(data: Data, group: Record) -> DurationSegment:
    """Return the duration segment of the day until the vehicle leaves its depot."""
    departure = single(group.opens, group.leaves_by, 0.0)
    if group.origin == group.start:
        return departure
    return merge(departure, minutes(data, group, group.origin, group.start), segment_of(group, data.sites[group.start]))


@inlined
def _store(record: Record, segment: DurationSegment) -> None:
    record.duration, record.earliest_end, record.latest_start, record.max_lateness = segment


@inlined
def is_timely(group: Record, whole: DurationSegment) -> bool:
    return whole.max_lateness <= SLACK and whole.duration + waiting(whole) <= group.max_duration + SLACK


@inlined
def waiting_with(group: Record, prefix: Record, there: float, order: Record, onward: float, suffix: Record) -> float:
    """Return the route's paid waiting with the order between the prefix and suffix, or infinity if it is late."""
    whole = merge(merge(prefix, there, single(order.opens, order.closes, order.service)), onward, suffix)
    return waiting(whole) if is_timely(group, whole) else inf


@inlined
def day_with(
    data: Data, state: State, route: int, group: Record, site: int, before: int, after: int
) -> DurationSegment:
    """Return the whole route's segment with the order between these positions."""
    here, there, order = state.now.stops[route, before], state.now.stops[route, after], data.sites[site]
    summary, prefix, suffix = state.now.summaries[route], state.prefixes[route, before], state.suffixes[route, after]
    clock = _clock(summary, prefix)
    to_order = _leg_minutes(data, state, group, here, site, clock)
    onward = _leg_minutes(data, state, group, site, there, clock + to_order + order.service)
    if data.rules[0].intricate and before <= summary.rest_leg < after:
        onward += summary.rest
    opens = first_open(data.closures, order, prefix.earliest_end + to_order)
    closes = last_open(data.closures, order, suffix.latest_start - onward - order.service)
    return merge(merge(prefix, to_order, single(opens, closes, order.service)), onward, suffix)


@inlined
def timely_positions(state: State, route: int, order: Record) -> tuple[int, int]:
    """Find by bisection the range of positions after which the order's time window can be met."""
    prefixes, suffixes, positions = state.prefixes[route], state.suffixes[route], state.now.summaries[route].length + 1
    first, high = 0, positions
    while first < high:
        middle = (first + high) // 2
        if suffixes[middle + 1].latest_start + SLACK < order.opens + order.service:
            first = middle + 1
        else:
            high = middle
    end, high = first, positions
    while end < high:
        middle = (end + high) // 2
        if prefixes[middle].earliest_end > order.closes + SLACK:
            high = middle
        else:
            end = middle + 1
    return first, end
