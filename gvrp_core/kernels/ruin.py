"""Removal of adjacent strings (Christiaens and Vanden Berghe 2020), and now and then of whole routes."""

from math import inf

from gvrp_core.kernels.jit import inlined, kernel
from gvrp_core.kernels.layout import MISSING, NOW, TOUCHED, UNPLACED, Data, State
from gvrp_core.kernels.rng import below, uniform
from gvrp_core.kernels.route import claim_stops, close_gaps, penalised, refresh, reverse, touch, unplace


@kernel
def remove_strings(data: Data, state: State) -> None:
    run, tuning, orders = state.run[0], data.tuning[0], len(data.orders)
    seed = data.orders[below(run, orders)]
    if run.missing:
        seed = _retry_missing(data, state, seed)
    longest = min(tuning.longest_string, max(2.0, orders / max(1, _routes_in_use(state))))
    strings = 1 + int(uniform(run) * (4 * tuning.mean_removed / (1 + longest) - 1))
    whole = (1 + below(run, 2)) * (uniform(run) < tuning.whole_route_rate)
    for site in data.neighbours[seed]:
        route = state.route_of[site]
        if route == UNPLACED or state.now.heads[route].touched:
            continue
        size = state.now.heads[route].length
        is_emptied = run.touched < whole and size <= tuning.longest_whole_route
        touch(state, route)
        _remove_string(data, state, route, site, size if is_emptied else 1 + int(uniform(run) * min(size, longest)))
        if run.touched >= max(strings, whole):
            break


@inlined
def _routes_in_use(state: State) -> int:
    count = 0
    for used in state.in_use:
        count += used
    return count


@inlined
def _retry_missing(data: Data, state: State, seed: int) -> int:
    """Queue a few missing orders. The ruin may then centre on one of them."""
    run, missing, site = state.run[0], state.lists[MISSING], seed
    for _ in range(min(run.missing, data.tuning[0].most_retried)):
        index = below(run, run.missing)
        site = missing[index]
        run.missing -= 1
        missing[index] = missing[run.missing]
        state.absent[NOW, data.sites[site].priority] -= 1
        unplace(data, state, site)
    return site if uniform(run) < data.tuning[0].missing_seed_rate else seed


@inlined
def _remove_string(data: Data, state: State, route: int, site: int, length: int) -> None:
    run, head, stops = state.run[0], state.now.heads[route], state.now.stops[route]
    position, kept = 1, 0
    while stops[position] != site:
        position += 1
    if 1 < length < head.length and uniform(run) < data.tuning[0].split_rate:
        kept = 1
        while length + kept < head.length and uniform(run) < data.tuning[0].split_growth:
            kept += 1
    lowest, highest = max(1, position - length - kept + 1), min(position, head.length - length - kept + 1)
    first = lowest + below(run, highest - lowest + 1)
    gap = 1 + below(run, length - 1)
    for step in range(length):
        unplace(data, state, stops[first + step + (kept if step >= gap else 0)])
    close_gaps(data, state, route)
    head.cut = min(first - 1, head.length)  # a reload before the cut may have gone too


@kernel
def two_opt_star(data: Data, state: State) -> None:
    """Let the first two ruined routes trade what lies beyond their cuts, if no rule is against it."""
    run, one, other = state.run[0], state.lists[TOUCHED, 0], state.lists[TOUCHED, 1]
    first, second = state.now.heads[one], state.now.heads[other]
    turned = not data.rules[0].timed and uniform(run) < 0.5
    cut, other_cut = first.cut, second.length - second.cut if turned else second.cut
    sizes = cut + second.length - other_cut, other_cut + first.length - cut
    if first.trips != 1 or second.trips != 1 or min(sizes) == 0 or max(sizes) + 2 > state.now.stops.shape[1]:
        return
    if turned:
        reverse(state, other, 1, second.length)
    for _ in range(2):
        _swap_tails(state, one, cut, other, other_cut)
        refresh(data, state, one)
        refresh(data, state, other)
        if penalised(run, first) + penalised(run, second) < inf:
            break
    claim_stops(state, one)
    claim_stops(state, other)


@kernel
def two_opt(data: Data, state: State) -> None:
    """Join the first ruined route's cut to a nearby stop of the same route, by turning round what lies between."""
    run, route = state.run[0], state.lists[TOUCHED, 0]
    head, stops = state.now.heads[route], state.now.stops[route]
    if head.trips != 1 or head.cut == 0:
        return
    neighbours = min(data.tuning[0].two_opt_neighbours, data.neighbours.shape[1])
    near = data.neighbours[stops[head.cut], below(run, neighbours)]
    for position in range(1, head.length + 1):
        if stops[position] == near and abs(position - head.cut) > 1:
            for _ in range(2):
                reverse(state, route, min(position, head.cut) + 1, max(position, head.cut))
                refresh(data, state, route)
                if penalised(run, head) < inf:
                    break
            return


@inlined
def _swap_tails(state: State, one: int, cut: int, other: int, other_cut: int) -> None:
    heads, stops = state.now.heads, state.now.stops
    tail, other_tail = heads[one].length - cut, heads[other].length - other_cut
    for step in range(1, max(tail, other_tail) + 1):
        stops[one, cut + step], stops[other, other_cut + step] = stops[other, other_cut + step], stops[one, cut + step]
    heads[one].length, heads[other].length = cut + other_tail, other_cut + tail
