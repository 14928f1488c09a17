"""The rules of time that can be tested in constant time: windows, hours and the longest day, all at top speed."""

from math import inf

from gvrp_core.evaluation.segments import Segment, merge, single, waiting
from gvrp_core.evaluation.timetable import SLACK, first_open, last_open
from gvrp_core.kernels.jit import inlined, kernel
from gvrp_core.kernels.layout import RELOAD, Data, Record, State


@inlined
def minutes(data: Data, group: Record, here: int, there: int) -> float:
    return group.minutes_per_unit * data.table[group.time_layer, here, there]


@inlined
def service_at(group: Record, site: Record) -> float:
    return group.reload if site.type == RELOAD else site.service


@inlined
def segment_of(group: Record, site: Record) -> Segment:
    return single(site.opens, site.closes, service_at(group, site))


@inlined
def keeps_time(data: Data, state: State, route: int) -> bool:
    """Fill the route's driving times, prefixes and suffixes, and its paid waiting."""
    head, stops, legs = state.now.heads[route], state.now.stops[route], state.legs[route]
    group, last = data.groups[head.group], head.length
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
    head.waiting = waiting(whole)
    return is_timely(group, whole)


@kernel
def keeps_intricate_time(data: Data, state: State, route: int) -> bool:
    """The same with parking and closures. A prefix takes the first window that it can, and a suffix the last."""
    head, stops, legs = state.now.heads[route], state.now.stops[route], state.legs[route]
    group, last = data.groups[head.group], head.length
    prefix, suffix = _setting_off(data, group), single(0.0, group.closes, 0.0)
    for position in range(last + 1):
        _store(state.prefixes[route, position], prefix)
        here, there = stops[position], stops[position + 1]
        site, setup = data.sites[there], parking(data, here, there)
        legs[position].minutes = minutes(data, group, here, there) + setup
        head.service += setup
        if position < last:
            opens = first_open(data.closures, site, prefix.ready + legs[position].minutes)
            prefix = merge(prefix, legs[position].minutes, single(opens, site.closes, service_at(group, site)))
    whole = merge(prefix, legs[last].minutes, suffix)
    _store(state.suffixes[route, last + 1], suffix)
    for position in range(last, 0, -1):
        site = data.sites[stops[position]]
        closes = last_open(data.closures, site, suffix.latest - legs[position].minutes - service_at(group, site))
        suffix = merge(single(site.opens, closes, service_at(group, site)), legs[position].minutes, suffix)
        _store(state.suffixes[route, position], suffix)
    latest = merge(state.prefixes[route, 0], legs[0].minutes, suffix).latest
    whole = Segment(whole.busy, whole.ready, latest, whole.late)
    head.waiting = waiting(whole)
    head.minutes = whole.busy + head.waiting
    return is_timely(group, whole)


@inlined
def parking(data: Data, here: int, there: int) -> float:
    before, site = data.sites[here], data.sites[there]
    return max(0.0, site.setup - before.setup) if before.door == site.door else site.setup


@inlined
def _setting_off(data: Data, group: Record) -> Segment:
    """The day until the vehicle leaves its depot."""
    departure = single(group.opens, group.leaves_by, 0.0)
    if group.origin == group.start:
        return departure
    return merge(departure, minutes(data, group, group.origin, group.start), segment_of(group, data.sites[group.start]))


@inlined
def _store(record: Record, segment: Segment) -> None:
    record.busy, record.ready, record.latest, record.late = segment


@inlined
def is_timely(group: Record, whole: Segment) -> bool:
    return whole.late <= SLACK and whole.busy + waiting(whole) <= group.max_duration + SLACK


@inlined
def waiting_with(group: Record, prefix: Record, there: float, order: Record, onward: float, suffix: Record) -> float:
    """The route's paid waiting with the order between these two, or infinity if it would be late."""
    whole = merge(merge(prefix, there, single(order.opens, order.closes, order.service)), onward, suffix)
    return waiting(whole) if is_timely(group, whole) else inf


@inlined
def day_with(data: Data, state: State, route: int, group: Record, site: int, position: int) -> Segment:
    """The whole route with the order after this position, under intricate rules."""
    here, there, order = state.now.stops[route, position], state.now.stops[route, position + 1], data.sites[site]
    prefix, suffix = state.prefixes[route, position], state.suffixes[route, position + 1]
    to_order = minutes(data, group, here, site) + parking(data, here, site)
    onward = minutes(data, group, site, there) + parking(data, site, there)
    opens = first_open(data.closures, order, prefix.ready + to_order)
    closes = last_open(data.closures, order, suffix.latest - onward - order.service)
    return merge(merge(prefix, to_order, single(opens, closes, order.service)), onward, suffix)


@inlined
def timely_positions(state: State, route: int, order: Record) -> tuple[int, int]:
    """The range of positions after which the order's window can be met, by bisection."""
    prefixes, suffixes, positions = state.prefixes[route], state.suffixes[route], state.now.heads[route].length + 1
    first, high = 0, positions
    while first < high:
        middle = (first + high) // 2
        if suffixes[middle + 1].latest + SLACK < order.opens + order.service:
            first = middle + 1
        else:
            high = middle
    end, high = first, positions
    while end < high:
        middle = (end + high) // 2
        if prefixes[middle].ready > order.closes + SLACK:
            high = middle
        else:
            end = middle + 1
    return first, end
