"""The rules of load: weight, volume and pallets, pickups, and trips between reloads."""

from gvrp_core.evaluation.timetable import SLACK
from gvrp_core.kernels.jit import inlined
from gvrp_core.kernels.layout import Data, Record, State


@inlined
def weigh_trip(data: Data, state: State, route: int, first: int, end: int) -> None:
    """Fill the legs from position `first` to `end` with their lengths and loads, and add them to the route."""
    head, stops, legs = state.now.heads[route], state.now.stops[route], state.legs[route]
    kind = data.kinds[head.kind]
    load = service = km = empty = haul = hauled = 0.0
    for position in range(first + 1, end):
        load += data.sites[stops[position]].kg
        service += data.sites[stops[position]].service
    head.kg = max(head.kg, load)
    for position in range(first, end):
        here, there, leg = stops[position], stops[position + 1], legs[position]
        leg.empty, leg.haul = data.table[kind.empty_layer, here, there], data.table[kind.haul_layer, here, there]
        leg.load, leg.before = load, hauled
        km += data.table[0, here, there]
        empty += leg.empty
        haul += leg.haul * load
        hauled += leg.haul
        load += data.sites[there].pickup - data.sites[there].kg
    head.km += km
    head.empty += empty
    head.haul += haul
    head.service += service


@inlined
def measure_room(data: Data, state: State, route: int, first: int, end: int) -> None:
    """For each leg of a trip: the heaviest load up to it and from it on, and the trip's volume and pallets."""
    head, stops, legs, rooms = state.now.heads[route], state.now.stops[route], state.legs[route], state.rooms[route]
    peak = volume = pallets = 0.0
    for position in range(first, end):
        peak = max(peak, legs[position].load)
        rooms[position].peak_before = peak
        volume += data.sites[stops[position]].volume
        pallets += data.sites[stops[position]].pallets
    head.kg, head.volume, head.pallets = max(head.kg, peak), max(head.volume, volume), max(head.pallets, pallets)
    peak = after = 0.0
    for position in range(end - 1, first - 1, -1):
        peak = max(peak, legs[position].load)
        room = rooms[position]
        room.peak_after, room.volume, room.pallets, legs[position].after = peak, volume, pallets, after
        after += legs[position].haul


@inlined
def has_room(room: Record, kind: Record, order: Record) -> bool:
    """A delivery rides on every leg before it, and a pickup on every leg after."""
    return (
        max(room.peak_before + order.kg, room.peak_after + order.pickup) <= kind.kg + SLACK
        and room.volume + order.volume <= kind.volume + SLACK
        and room.pallets + order.pallets <= kind.pallets + SLACK
    )


@inlined
def carries_alone(kind: Record, order: Record) -> bool:
    return max(order.kg, order.pickup) <= kind.kg + SLACK and holds_bulk(kind, order)


@inlined
def holds_bulk(kind: Record, goods: Record) -> bool:
    return goods.volume <= kind.volume + SLACK and goods.pallets <= kind.pallets + SLACK


@inlined
def overload(kind: Record, kg: float) -> float:
    return kg - kind.kg if kg > kind.kg + SLACK else 0.0


@inlined
def overload_price(run: Record, kg: float) -> float:
    """Weight is a soft rule during the search, unless the penalty is infinite."""
    return run.penalty * kg if kg > 0 else 0.0
