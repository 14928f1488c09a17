"""Which vehicle drives a route, and which way round."""

from math import inf

from gvrp_core.kernels.chance import below, uniform
from gvrp_core.kernels.jit import inlined, kernel
from gvrp_core.kernels.layout import TOUCHED, Data, State
from gvrp_core.kernels.loads import overload, overload_price
from gvrp_core.kernels.route import estimate, is_free, penalised, refresh, reverse, set_kind, suits

TRIAL_RATE = 0.1  # of changes that are tried although the estimate is not in their favour


@kernel
def change_at_random(data: Data, state: State) -> None:
    """Put a ruined route on another vehicle, whatever that costs: a free one, or that of a second ruined route."""
    run = state.run[0]
    route, other = state.lists[TOUCHED, 0], state.lists[TOUCHED, run.touched - 1]
    kind = below(run, len(data.kinds))
    if is_free(data, state, kind):
        _try_kinds(data, state, route, kind, route, kind, inf)
    elif state.now.heads[route].length > 0 and state.now.heads[other].length > 0:
        _try_kinds(data, state, route, state.now.heads[other].kind, other, state.now.heads[route].kind, inf)


@kernel
def settle(data: Data, state: State) -> None:
    """Give each touched route its better direction and its cheapest vehicle."""
    rules = data.rules[0]
    for index in range(state.run[0].touched):
        route = state.lists[TOUCHED, index]
        if state.now.heads[route].length > 1 and _may_gain_by_turning(data, state, route):
            _try_turning(data, state, route)
        if rules.mixed and state.now.heads[route].length > 0:
            _take_cheapest_free(data, state, route)
            for earlier in range(index):
                _trade_if_cheaper(data, state, route, state.lists[TOUCHED, earlier])


@inlined
def _may_gain_by_turning(data: Data, state: State, route: int) -> bool:
    head, rules = state.now.heads[route], data.rules[0]
    kind = data.kinds[head.kind]
    if rules.timed or rules.flip or rules.trips_or_pickups or kind.start != kind.end:
        return uniform(state.run[0]) < TRIAL_RATE
    last = state.legs[route, head.length]
    return rules.load_matters and head.kg * (last.before + last.haul) < 2 * head.haul


@inlined
def _try_turning(data: Data, state: State, route: int) -> None:
    head = state.now.heads[route]
    before = penalised(state.run[0], head)
    for _ in range(2):
        reverse(state, route, 1, head.length)
        refresh(data, state, route)
        if penalised(state.run[0], head) <= before:
            break


@inlined
def _take_cheapest_free(data: Data, state: State, route: int) -> None:
    head, run = state.now.heads[route], state.run[0]
    best, least = head.kind, _estimate_on(data, state, route, head.kind)
    for kind in range(len(data.kinds)):
        price = _estimate_on(data, state, route, kind) if is_free(data, state, kind) else inf
        if price < least:
            best, least = kind, price
    if data.rules[0].timed and uniform(run) < TRIAL_RATE:
        best = below(run, len(data.kinds))
    if best != head.kind and is_free(data, state, best):
        _try_kinds(data, state, route, best, route, best, 2 * penalised(run, head))


@inlined
def _trade_if_cheaper(data: Data, state: State, route: int, other: int) -> None:
    head, partner, run = state.now.heads[route], state.now.heads[other], state.run[0]
    if partner.length > 0 and partner.kind != head.kind:
        traded = _estimate_on(data, state, route, partner.kind) + _estimate_on(data, state, other, head.kind)
        before = penalised(run, head) + penalised(run, partner)
        if traded < before:
            _try_kinds(data, state, route, partner.kind, other, head.kind, before)


@kernel
def _estimate_on(data: Data, state: State, route: int, kind_index: int) -> float:
    head, kind, stops = state.now.heads[route], data.kinds[kind_index], state.now.stops[route]
    if not suits(data, state, route, kind_index):
        return inf
    empty = data.table[data.kinds[head.kind].empty_layer]
    new_ends = empty[kind.start, stops[1]] + empty[stops[head.length], kind.end]
    moved = new_ends - state.legs[route, 0].empty - state.legs[route, head.length].empty
    return estimate(head, kind) + kind.per_empty * moved + overload_price(state.run[0], overload(kind, head.kg))


@kernel
def _try_kinds(data: Data, state: State, route: int, kind: int, other: int, other_kind: int, to_beat: float) -> None:
    """Keep the change if the two routes, which may be one route twice, then cost less than `to_beat`."""
    head, partner, run = state.now.heads[route], state.now.heads[other], state.run[0]
    before = head.kind, partner.kind
    for kinds in ((kind, other_kind), before):
        set_kind(state, route, kinds[0])
        set_kind(state, other, kinds[1])
        refresh(data, state, route)
        if other != route:
            refresh(data, state, other)
        if penalised(run, head) + penalised(run, partner) < to_beat:
            break
