"""Moves of one order beside a near one. Each is estimated in constant time, and only then tried out.

An estimate takes legs as the same both ways, and the load on them as the route's mean. It is for routes of one trip.
"""

from math import inf

from gvrp_core.evaluation.segments import merge
from gvrp_core.kernels.jit import inlined, kernel
from gvrp_core.kernels.layout import Data, Record, State
from gvrp_core.kernels.loads import overload, overload_price
from gvrp_core.kernels.route import (
    claim_stops,
    copy_route,
    penalised,
    refresh,
    reverse,
    saving_at,
    swap_tails,
    touch,
)
from gvrp_core.kernels.slots import slip_in, slip_out
from gvrp_core.kernels.windows import day_with, is_timely, minutes

LEAST_GAIN = 1e-7


@inlined
def two_opt(data: Data, state: State, site: int, near: int) -> bool:
    """Turn round what lies between them."""
    route = state.route_of[site]
    stops, length = state.now.stops[route], data.table[state.now.heads[route].layer]
    low, high = (
        min(state.position_of[site], state.position_of[near]),
        max(state.position_of[site], state.position_of[near]),
    )
    for first, last in ((low + 1, high), (low, high - 1)):
        added = length[stops[first - 1], stops[last]] + length[stops[first], stops[last + 1]]
        saved = state.legs[route, first - 1].empty + state.legs[route, last].empty
        if first < last and added < saved - LEAST_GAIN and _may_turn(data, state, route, first, last):
            _prepare(state, route, route)
            reverse(state, route, first, last)
            if _keep_if_cheaper(data, state, route, route):
                return True
    return False


@inlined
def _may_turn(data: Data, state: State, route: int, first: int, last: int) -> bool:
    """Whether the window at the first position is still open when that at the last has opened."""
    stops = state.now.stops[route]
    return not data.rules[0].timed or data.sites[stops[last]].opens < data.sites[stops[first]].closes


@inlined
def two_opt_star(data: Data, state: State, site: int, near: int) -> bool:
    """Cut both routes beside them, and join the ends the other way."""
    one, other = state.route_of[site], state.route_of[near]
    for side in range(4):
        cut, other_cut, is_turned = (
            state.position_of[site] - side % 2,
            state.position_of[near] - side // 2,
            side % 3 == 0,
        )
        if _tails_pay(data, state, one, cut, other, other_cut, is_turned):
            _prepare(state, one, other)
            if is_turned:
                reverse(state, other, 1, state.now.heads[other].length)
                other_cut = state.now.heads[other].length - other_cut
            swap_tails(state, one, cut, other, other_cut)
            if _keep_if_cheaper(data, state, one, other):
                return True
    return False


@inlined
def _tails_pay(data: Data, state: State, one: int, cut: int, other: int, other_cut: int, is_turned: bool) -> bool:
    """Turned, the first route takes the head of the second in place of its tail."""
    first, second, stops, length = (
        state.now.heads[one],
        state.now.heads[other],
        state.now.stops,
        data.table[state.now.heads[one].layer],
    )
    leg, other_leg = state.legs[one, cut], state.legs[other, other_cut]
    taken, left = stops[other, other_cut + 1], stops[other, other_cut]
    taken_kg, taken_stops = other_leg.load, second.length - other_cut
    if is_turned:
        taken, left, taken_kg, taken_stops = left, taken, second.kg - taken_kg, other_cut
    added = length[stops[one, cut], taken] + length[left, stops[one, cut + 1]] - leg.empty - other_leg.empty
    if first.rate * added + _shift_price(data, state, first, second, taken_kg - leg.load) > -LEAST_GAIN:
        return False
    longest = max(cut + taken_stops, first.length + second.length - cut - taken_stops)
    if longest + 2 > stops.shape[1] or data.groups[first.group].start != data.groups[second.group].start:
        return False
    if not data.rules[0].timed:
        return True
    if is_turned:
        return _may_turn(data, state, one, cut + 1, first.length) and _may_turn(data, state, other, 1, other_cut)
    return _joins(data, state, one, cut, other, other_cut + 1) and _joins(data, state, other, other_cut, one, cut + 1)


@inlined
def _joins(data: Data, state: State, one: int, last: int, other: int, first: int) -> bool:
    """Whether one route up to a position, and the other from a position on, would be on time."""
    group = data.groups[state.now.heads[one].group]
    driving = minutes(data, group, state.now.stops[one, last], state.now.stops[other, first])
    return is_timely(group, merge(state.prefixes[one, last], driving, state.suffixes[other, first]))


@inlined
def relocate(data: Data, state: State, site: int, near: int) -> bool:
    """Put the order before the near one, or after it."""
    one, other = state.route_of[site], state.route_of[near]
    first, second, stops = state.now.heads[one], state.now.heads[other], state.now.stops[other]
    price = -saving_at(data, state, one, state.position_of[site])
    if one != other:
        price += _shift_price(data, state, first, second, -data.sites[site].kg)
    if price >= 0 or second.length + 3 > len(stops):
        return False
    length = data.table[state.now.heads[other].layer][site]
    for position in range(state.position_of[near] - 1, state.position_of[near] + 1):
        here, there = stops[position], stops[position + 1]
        added = second.rate * (length[here] + length[there] - state.legs[other, position].empty)
        if price + added > -LEAST_GAIN or site in (here, there):
            continue
        if one == other or _fits(data, state, other, site, position, position + 1):
            _prepare(state, one, other)
            slip_out(state, one, state.position_of[site])
            slip_in(state, other, position + (one != other or position < state.position_of[site]), site)
            if _keep_if_cheaper(data, state, one, other):
                return True
    return False


@inlined
def swap_star(data: Data, state: State, site: int, near: int) -> bool:
    """Each takes its best place in the other's route (Vidal 2022)."""
    one, other = state.route_of[site], state.route_of[near]
    more_kg = data.sites[near].kg - data.sites[site].kg
    price = _shift_price(data, state, state.now.heads[one], state.now.heads[other], more_kg)
    price -= saving_at(data, state, one, state.position_of[site]) + saving_at(
        data, state, other, state.position_of[near]
    )
    if price >= 0:
        return False
    added, position = _best_in_place_of(data, state, site, near, -price)
    if price + added >= 0:
        return False
    its_added, its_position = _best_in_place_of(data, state, near, site, -price - added)
    if price + added + its_added > -LEAST_GAIN:
        return False
    _prepare(state, one, other)
    slip_out(state, one, state.position_of[site])
    slip_out(state, other, state.position_of[near])
    slip_in(state, one, its_position, near)
    slip_in(state, other, position, site)
    return _keep_if_cheaper(data, state, one, other)


@inlined
def _best_in_place_of(data: Data, state: State, site: int, leaving: int, to_beat: float) -> tuple[float, int]:
    """The order's price and position in a route that another has left."""
    route, gap = state.route_of[leaving], state.position_of[leaving]
    head, stops, legs, lengths = (
        state.now.heads[route],
        state.now.stops[route],
        state.legs[route],
        data.table[state.now.heads[route].layer],
    )
    length, least, best = lengths[site], to_beat / head.rate, 0
    added = length[stops[gap - 1]] + length[stops[gap + 1]] - lengths[stops[gap - 1], stops[gap + 1]]
    if added < least and _fits(data, state, route, site, gap - 1, gap + 1):
        least, best = added, gap
    for position in range(head.length + 1):
        added = length[stops[position]] + length[stops[position + 1]] - legs[position].empty
        if (
            added < least
            and position != gap
            and position != gap - 1
            and _fits(data, state, route, site, position, position + 1)
        ):
            least, best = added, position + (position < gap)
    return head.rate * least if best else inf, best


@inlined
def _fits(data: Data, state: State, route: int, site: int, before: int, after: int) -> bool:
    """Whether the route may take the order between these positions."""
    group_index, rules = state.now.heads[route].group, data.rules[0]
    if rules.restricted and not data.allowed[site, group_index]:
        return False
    group = data.groups[group_index]
    return not rules.timed or is_timely(group, day_with(data, state, route, group, site, before, after))


@inlined
def _shift_price(data: Data, state: State, first: Record, second: Record, kg: float) -> float:
    """What the overloads would add, if the first route took so many kg from the second."""
    after = overload(data.groups[first.group], first.kg + kg) + overload(data.groups[second.group], second.kg - kg)
    return overload_price(state.run[0], after) - overload_price(state.run[0], first.overload + second.overload)


@kernel
def _prepare(state: State, one: int, other: int) -> None:
    for route in (one, other):
        touch(state, route)
        copy_route(state.now, state.unmoved, route)


@kernel
def _keep_if_cheaper(data: Data, state: State, one: int, other: int) -> bool:
    """Or else put back the two routes, which may be one route twice."""
    run, heads, before, change = state.run[0], state.now.heads, state.unmoved.heads, 0.0
    routes = (one, other)
    for index in range(1 + (one != other)):
        refresh(data, state, routes[index])
        change += penalised(run, heads[routes[index]]) - penalised(run, before[routes[index]])
    is_kept = change < -LEAST_GAIN
    for index in range(1 + (one != other)):
        route = routes[index]
        if not is_kept:
            copy_route(state.unmoved, state.now, route)
            refresh(data, state, route)
        elif heads[route].length == 0:
            state.in_use[heads[route].group] -= 1
        claim_stops(state, route)
    run.failed_moves += not is_kept
    return is_kept
