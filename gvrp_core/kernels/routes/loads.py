"""The capacity constraints: weight and the other load dimensions, pickups, and trips between reloads."""

from gvrp_core.evaluation.schedule.timetable import SLACK
from gvrp_core.kernels.arrays import OTHER_DIMENSIONS, Data, Record, State
from gvrp_core.kernels.numba_support.jit import inlined


@inlined
def weigh_trip(data: Data, state: State, route: int, first: int, end: int) -> None:
    """Fill the legs from position `first` to `end` with their lengths and loads, and add them to the route."""
    summary, stops, legs = state.now.summaries[route], state.now.stops[route], state.legs[route]
    group = data.groups[summary.group]
    load = service = km = empty = haul = hauled = 0.0
    for position in range(first + 1, end):
        load += data.sites[stops[position]].kg
        service += data.sites[stops[position]].service
    summary.kg = max(summary.kg, load)
    for position in range(first, end):
        here, there, leg = stops[position], stops[position + 1], legs[position]
        leg.empty, leg.haul = data.table[group.empty_layer, here, there], data.table[group.haul_layer, here, there]
        leg.load, leg.before = load, hauled
        km += data.table[group.km_layer, here, there]
        empty += leg.empty
        haul += leg.haul * load
        hauled += leg.haul
        load += data.sites[there].pickup - data.sites[there].kg
    summary.km += km
    summary.empty += empty
    summary.haul += haul
    summary.service += service


@inlined
def measure_room(data: Data, state: State, route: int, first: int, end: int) -> None:
    """Record for each leg of a trip the heaviest load up to it and from it on, and the trip's other load dimensions."""
    summary, stops, legs, rooms = (
        state.now.summaries[route],
        state.now.stops[route],
        state.legs[route],
        state.rooms[route],
    )
    peak = 0.0
    for position in range(first, end):
        peak = max(peak, legs[position].load)
        rooms[position].peak_before = peak
    summary.kg = max(summary.kg, peak)
    peak = after = 0.0
    for position in range(end - 1, first - 1, -1):
        peak = max(peak, legs[position].load)
        rooms[position].peak_after, legs[position].after = peak, after
        after += legs[position].haul
    for quantity in range(OTHER_DIMENSIONS if data.rules[0].has_other_loads else 0):
        amount = 0.0
        for position in range(first, end):
            amount += data.sites[stops[position]].other_load[quantity]
        for position in range(first, end):
            rooms[position].other_load[quantity] = amount
        summary.other_load[quantity] = max(summary.other_load[quantity], amount)


@inlined
def has_room(room: Record, group: Record, order: Record) -> bool:
    """A delivery rides on every leg before it, and a pickup on every leg after."""
    kg = max(room.peak_before + order.kg, room.peak_after + order.pickup)
    return kg <= group.kg + SLACK and holds_both(group, room, order)


@inlined
def carries_alone(group: Record, order: Record) -> bool:
    return max(order.kg, order.pickup) <= group.kg + SLACK and holds_other_load(group, order)


@inlined
def holds_other_load(group: Record, goods: Record) -> bool:
    fits = True
    for quantity in range(OTHER_DIMENSIONS):
        fits &= goods.other_load[quantity] <= group.other_load[quantity] + SLACK
    return fits


@inlined
def holds_both(group: Record, goods: Record, more: Record) -> bool:
    fits = True
    for quantity in range(OTHER_DIMENSIONS):
        fits &= goods.other_load[quantity] + more.other_load[quantity] <= group.other_load[quantity] + SLACK
    return fits


@inlined
def overload(group: Record, kg: float) -> float:
    return kg - group.kg if kg > group.kg + SLACK else 0.0


@inlined
def overload_price(run: Record, kg: float) -> float:
    """Weight is a soft constraint during the search, unless the penalty is infinite."""
    return run.penalty * kg if kg > 0 else 0.0
