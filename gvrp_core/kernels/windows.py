"""The rules of time that can be tested in constant time: windows, hours and the longest day, all at top speed.

For each position, `leave` is the earliest time to leave it, `spent` the driving and service up to then, and
`depart_by` the latest departure from the depot that keeps the windows so far. Looking the other way, `latest` is the
latest start of service, `ahead` the driving and service still to come, and `home` the earliest return.
"""

from math import inf

from gvrp_core.evaluation.timetable import SLACK
from gvrp_core.kernels.jit import inlined
from gvrp_core.kernels.layout import Data, Record, State


@inlined
def minutes(data: Data, kind: Record, here: int, there: int) -> float:
    return kind.minutes_per_unit * data.table[kind.time_layer, here, there]


@inlined
def service_at(data: Data, kind: Record, site: int) -> float:
    return data.sites[site].service if site >= data.rules[0].first_order else kind.reload


@inlined
def keeps_time(data: Data, state: State, route: int) -> bool:
    """Fill the route's times and its paid waiting."""
    head, stops, times = state.now.heads[route], state.now.stops[route], state.times[route]
    kind, end = data.kinds[head.kind], head.length + 1
    leave, spent, depart_by, late = kind.opens, 0.0, kind.leaves_by, kind.opens - kind.leaves_by
    for position in range(end):
        times[position].leave, times[position].spent, times[position].depart_by = leave, spent, depart_by
        site, driving = data.sites[stops[position + 1]], minutes(data, kind, stops[position], stops[position + 1])
        is_end = position == head.length
        start, closes = (leave + driving, kind.closes) if is_end else (max(leave + driving, site.opens), site.closes)
        service = 0.0 if is_end else service_at(data, kind, stops[position + 1])
        late, depart_by = max(late, start - closes), min(depart_by, closes - spent - driving)
        leave, spent = start + service, spent + driving + service
    times[end].spent = spent
    _look_back(data, state, route)
    head.waiting = max(0.0, leave - depart_by - spent)
    return late <= SLACK and spent + head.waiting <= kind.max_duration + SLACK


@inlined
def _look_back(data: Data, state: State, route: int) -> None:
    head, stops, times = state.now.heads[route], state.now.stops[route], state.times[route]
    kind, end = data.kinds[head.kind], head.length + 1
    latest, ahead, home = kind.closes, 0.0, 0.0
    times[end].latest, times[end].ahead, times[end].home = latest, ahead, home
    for position in range(end - 1, 0, -1):
        site = data.sites[stops[position]]
        step = times[end].spent - times[position].spent + service_at(data, kind, stops[position]) - ahead
        latest, ahead = min(latest - step, site.closes), ahead + step
        home = max(home, site.opens + ahead)
        times[position].latest, times[position].ahead, times[position].home = latest, ahead, home


@inlined
def waiting_with(kind: Record, before: Record, after: Record, order: Record, there: float, onward: float) -> float:
    """The route's paid waiting with the order between two positions, or infinity if it would be late."""
    start = max(before.leave + there, order.opens)
    arrive = start + order.service + onward
    if start > order.closes + SLACK or arrive > after.latest + SLACK:
        return inf
    spent = before.spent + there + order.service + onward
    depart_by = min(before.depart_by, order.closes - before.spent - there, after.latest - spent)
    busy = spent + after.ahead
    waiting = max(0.0, max(arrive + after.ahead, after.home) - depart_by - busy)
    return waiting if busy + waiting <= kind.max_duration + SLACK else inf


@inlined
def timely_positions(times: Record, size: int, order: Record) -> tuple[int, int]:
    """The range of positions after which the order's window can be met, by bisection."""
    first, high = 0, size + 1
    while first < high:
        middle = (first + high) // 2
        too_soon = times[middle + 1].latest + SLACK < order.opens + order.service
        first, high = (middle + 1, high) if too_soon else (first, middle)
    end, high = first, size + 1
    while end < high:
        middle = (end + high) // 2
        end, high = (end, middle) if times[middle].leave > order.closes + SLACK else (middle + 1, high)
    return first, end
