"""One route's price, and the edits that every move is made of."""

from math import inf

from gvrp_core.evaluation.timetable import SLACK
from gvrp_core.kernels.jit import inlined, kernel
from gvrp_core.kernels.layout import PENDING, TOUCHED, UNPLACED, Data, Record, Routes, State
from gvrp_core.kernels.loads import holds_bulk, measure_room, overload, overload_price, weigh_trip
from gvrp_core.kernels.walk import time_price
from gvrp_core.kernels.windows import keeps_time


@kernel
def refresh(data: Data, state: State, route: int) -> None:
    """Derive everything from the stops. The cost is infinite if any rule but weight is broken."""
    head, rules = state.now.heads[route], data.rules[0]
    kind = data.kinds[head.kind]
    head.cost = head.km = head.empty = head.haul = head.kg = head.volume = head.pallets = 0.0
    head.overload = head.waiting = head.service = 0.0
    head.trips = 0
    if head.length == 0:
        return
    state.now.stops[route, 0], state.now.stops[route, head.length + 1] = kind.start, kind.end
    _weigh(data, state, route)
    head.overload = overload(kind, head.kg)
    if not suits(data, state, route, head.kind) or (rules.timed and not keeps_time(data, state, route)):
        head.cost = inf
    elif rules.walked:
        head.cost = driving_price(head, kind) + time_price(data, state, route)
    else:
        head.cost = estimate(head, kind)


@inlined
def _weigh(data: Data, state: State, route: int) -> None:
    head, stops, rules = state.now.heads[route], state.now.stops[route], data.rules[0]
    kind, first = data.kinds[head.kind], 0
    while first <= head.length:
        end = first + 1 if rules.trips_or_pickups else head.length + 1
        while stops[end] >= rules.first_order:
            end += 1
        if end <= head.length:
            stops[end] = kind.start
            head.service += kind.reload
        weigh_trip(data, state, route, first, end)
        if rules.trips_or_pickups or rules.bulky:
            measure_room(data, state, route, first, end)
        head.trips += 1
        first = end


@inlined
def suits(data: Data, state: State, route: int, kind_index: int) -> bool:
    """Whether a kind of vehicle may drive the route, apart from weight and time."""
    head, kind = state.now.heads[route], data.kinds[kind_index]
    if head.km > kind.range + SLACK or head.trips > kind.max_trips or head.length - head.trips >= kind.max_stops:
        return False
    if data.rules[0].restricted:
        for position in range(1, head.length + 1):
            if not data.allowed[state.now.stops[route, position], kind_index]:
                return False
    return holds_bulk(kind, head)


@inlined
def driving_price(head: Record, kind: Record) -> float:
    return kind.fixed + kind.per_empty * head.empty + kind.per_haul * head.haul


@inlined
def estimate(head: Record, kind: Record) -> float:
    """The route's cost on this kind, if its lengths and waiting stayed as they are."""
    return driving_price(head, kind) + kind.per_min * (head.service + head.waiting)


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
def set_kind(state: State, route: int, kind: int) -> None:
    head = state.now.heads[route]
    if head.length > 0:
        state.in_use[head.kind] -= 1
        state.in_use[kind] += 1
    head.kind = kind


@inlined
def is_free(data: Data, state: State, kind: int) -> bool:
    return state.in_use[kind] < data.kinds[kind].count


@inlined
def put(state: State, route: int, position: int, site: int) -> None:
    head, stops = state.now.heads[route], state.now.stops[route]
    state.in_use[head.kind] += head.length == 0
    for later in range(head.length, position - 1, -1):
        stops[later + 1] = stops[later]
    stops[position] = site
    head.length += 1
    state.route_of[site] = route


@inlined
def unplace(data: Data, state: State, site: int) -> None:
    """Queue an order for insertion. It stays among its route's stops until `close_gaps`."""
    if site >= data.rules[0].first_order:
        state.route_of[site] = UNPLACED
        state.lists[PENDING, state.run[0].pending] = site
        state.run[0].pending += 1


@kernel
def close_gaps(data: Data, state: State, route: int) -> None:
    """Drop the unplaced orders, and the reloads that then start an empty trip."""
    head, stops, first_order = state.now.heads[route], state.now.stops[route], data.rules[0].first_order
    size = 0
    for position in range(1, head.length + 1):
        site = stops[position]
        if state.route_of[site] != UNPLACED if site >= first_order else size > 0 and stops[size] >= first_order:
            size += 1
            stops[size] = site
    size -= size > 0 and stops[size] < first_order
    state.in_use[head.kind] -= head.length > 0 and size == 0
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
