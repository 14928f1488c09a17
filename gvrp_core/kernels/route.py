"""One route's price, and the edits that every move is made of."""

from math import inf

from gvrp_core.evaluation.timetable import SLACK
from gvrp_core.kernels.jit import inlined, kernel
from gvrp_core.kernels.layout import BULKS, ORDER, PENDING, TOUCHED, UNPLACED, Data, Record, Routes, State
from gvrp_core.kernels.loads import holds_bulk, measure_room, overload, overload_price, weigh_trip
from gvrp_core.kernels.surcharges import surcharges
from gvrp_core.kernels.walk import time_price
from gvrp_core.kernels.windows import keeps_intricate_time, keeps_time


@kernel
def refresh(data: Data, state: State, route: int) -> None:
    """Derive everything from the stops. The cost is infinite if any rule but weight is broken."""
    head, rules = state.now.heads[route], data.rules[0]
    group = data.groups[head.group]
    head.cost = head.km = head.empty = head.haul = head.kg = 0.0
    head.overload = head.waiting = head.service = 0.0
    head.trips = 0
    for quantity in range(BULKS):
        head.bulk[quantity] = 0.0
    if head.length == 0:
        return
    state.now.stops[route, 0], state.now.stops[route, head.length + 1] = group.start, group.end
    _weigh(data, state, route)
    head.overload = overload(group, head.kg)
    if not suits(data, state, route, head.group) or not _is_on_time(data, state, route):
        head.cost = inf
        return
    if rules.walked:
        head.cost = driving_price(head, group) + time_price(data, state, route)
    else:
        head.cost = estimate(head, group)
    head.cost += surcharges(data, state, route, head.group)


@inlined
def _is_on_time(data: Data, state: State, route: int) -> bool:
    if not data.rules[0].timed:
        return True
    return keeps_intricate_time(data, state, route) if data.rules[0].intricate else keeps_time(data, state, route)


@inlined
def _weigh(data: Data, state: State, route: int) -> None:
    head, stops, rules = state.now.heads[route], state.now.stops[route], data.rules[0]
    group, first = data.groups[head.group], 0
    if group.origin != group.start:
        head.km, head.service = group.approach_km, group.reload
    while first <= head.length:
        end = first + 1 if rules.trips_or_pickups else head.length + 1
        while data.sites[stops[end]].type == ORDER:
            end += 1
        if end <= head.length:
            stops[end] = group.start
            head.service += group.reload
        weigh_trip(data, state, route, first, end)
        if rules.trips_or_pickups or rules.bulky:
            measure_room(data, state, route, first, end)
        head.trips += 1
        first = end


@inlined
def suits(data: Data, state: State, route: int, group_index: int) -> bool:
    """Whether a group's vehicles may drive the route, apart from weight and time."""
    head, group = state.now.heads[route], data.groups[group_index]
    if head.km > group.range + SLACK or head.trips > group.max_trips or head.length - head.trips >= group.max_stops:
        return False
    if data.rules[0].restricted:
        for position in range(1, head.length + 1):
            if not data.allowed[state.now.stops[route, position], group_index]:
                return False
    return holds_bulk(group, head)


@inlined
def driving_price(head: Record, group: Record) -> float:
    return group.fixed + group.per_empty * head.empty + group.per_haul * head.haul


@inlined
def estimate(head: Record, group: Record) -> float:
    """The route's cost on this group, if its lengths and waiting stayed as they are."""
    return driving_price(head, group) + group.per_min * (head.service + head.waiting)


@inlined
def penalised(run: Record, head: Record) -> float:
    return head.cost + overload_price(run, head.overload)


@inlined
def copy_route(source: Routes, target: Routes, route: int) -> None:
    head = source.heads[route]
    target.heads[route] = head
    for position in range(head.length + 2):
        target.stops[route, position] = source.stops[route, position]


@inlined
def touch(state: State, route: int) -> None:
    """Save the route before its first change in this step."""
    run = state.run[0]
    if not state.now.heads[route].touched:
        copy_route(state.now, state.saved, route)
        state.now.heads[route].touched = True
        state.lists[TOUCHED, run.touched] = route
        run.touched += 1


@inlined
def set_group(state: State, route: int, group: int) -> None:
    head = state.now.heads[route]
    if head.length > 0:
        state.in_use[head.group] -= 1
        state.in_use[group] += 1
    head.group = group


@inlined
def is_free(data: Data, state: State, group: int) -> bool:
    return state.in_use[group] < data.groups[group].count


@inlined
def put(state: State, route: int, position: int, site: int) -> None:
    head, stops = state.now.heads[route], state.now.stops[route]
    if head.length == 0:
        state.in_use[head.group] += 1
    for later in range(head.length, position - 1, -1):
        stops[later + 1] = stops[later]
    stops[position] = site
    head.length += 1
    state.route_of[site] = route


@inlined
def unplace(data: Data, state: State, site: int) -> None:
    """Queue an order for insertion. It stays among its route's stops until `close_gaps`."""
    if data.sites[site].type == ORDER:
        state.route_of[site] = UNPLACED
        state.lists[PENDING, state.run[0].pending] = site
        state.run[0].pending += 1


@kernel
def close_gaps(data: Data, state: State, route: int) -> None:
    """Drop the unplaced orders, and the reloads that then start an empty trip."""
    head, stops = state.now.heads[route], state.now.stops[route]
    size, trip_has_orders = 0, False
    for position in range(1, head.length + 1):
        site = stops[position]
        if data.sites[site].type == ORDER:
            stays = state.route_of[site] != UNPLACED
            trip_has_orders |= stays
        else:
            stays, trip_has_orders = trip_has_orders, False
        if stays:
            size += 1
            stops[size] = site
    if size > 0 and not trip_has_orders:
        size -= 1
    if size == 0 and head.length > 0:
        state.in_use[head.group] -= 1
    head.length = size
    refresh(data, state, route)


@inlined
def reverse(state: State, route: int, first: int, last: int) -> None:
    stops = state.now.stops[route]
    for step in range((last - first + 1) // 2):
        stops[first + step], stops[last - step] = stops[last - step], stops[first + step]


@inlined
def claim_stops(state: State, route: int) -> None:
    for position in range(1, state.now.heads[route].length + 1):
        state.route_of[state.now.stops[route, position]] = route
