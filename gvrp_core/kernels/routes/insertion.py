"""The cheapest insertion of one order. It passes the quick feasibility tests only; `refresh` has the last word."""

from math import inf

from gvrp_core.evaluation.schedule.duration_segment import merge, waiting
from gvrp_core.evaluation.schedule.timetable import SLACK
from gvrp_core.kernels.arrays import FOUND, NEW_ROUTE, ORDER_ALONE, ORDER_THEN_RELOAD, RELOAD_THEN_ORDER, Data, State
from gvrp_core.kernels.charging.verify_insertion import charging_alone
from gvrp_core.kernels.numba_support.jit import inlined, kernel
from gvrp_core.kernels.rng import uniform
from gvrp_core.kernels.routes.costs import estimate, has_battery, suits
from gvrp_core.kernels.routes.edits import is_free
from gvrp_core.kernels.routes.loads import carries_alone, has_room, holds_both, overload, overload_price
from gvrp_core.kernels.routes.surcharges import change_price, long_day_price, surcharges
from gvrp_core.kernels.routes.time_windows import (
    day_with,
    is_timely,
    minutes,
    overwork,
    segment_of,
    timely_positions,
    waiting_with,
)

TRIP_NOISE = 1e-3  # a new trip costs the same before any other, so chance chooses


@inlined
def record_insertion(state: State, price: float, route: int, group: int, position: int, form: int) -> None:
    insertion = state.insertion[FOUND]
    insertion.price, insertion.route, insertion.group, insertion.position, insertion.form = (
        price,
        route,
        group,
        position,
        form,
    )


@inlined
def evaluate_insertion(data: Data, state: State, route: int, site: int) -> None:
    """Improve the insertion with this route: on its own vehicle, or on another if the order overloads it."""
    summary, rules = state.now.summaries[route], data.rules[0]
    if summary.barred == site or summary.length == 0 or summary.length + 4 > state.now.stops.shape[1]:
        return
    group_index, surcharge = summary.group, _surcharge(data, state, route, summary.group, site)
    if rules.mixed and (surcharge > 0 or summary.kg + data.sites[site].kg > data.groups[summary.group].kg):
        group_index, surcharge = _best_change(data, state, route, site, surcharge)
    if surcharge < state.insertion[FOUND].price:
        _scan(data, state, route, group_index, site, surcharge)
    if summary.trips < data.groups[summary.group].max_trips:
        _evaluate_new_trip(data, state, route, site)


@inlined
def _surcharge(data: Data, state: State, route: int, group_index: int, site: int) -> float:
    """Return what taking the order costs, wherever it goes in the route."""
    summary, group, order, rules = state.now.summaries[route], data.groups[group_index], data.sites[site], data.rules[0]
    if (
        rules.restricted and not data.allowed[site, group_index]
    ) or summary.length - summary.trips + 1 >= group.max_stops:
        return inf
    if summary.trips == 1 and rules.has_other_loads and not holds_both(group, summary, order):
        return inf
    if rules.trips_or_pickups:
        return change_price(data, site, group_index)
    overloaded = overload(group, summary.kg + order.kg) - summary.overload
    return change_price(data, site, group_index) + overload_price(state.run[0], overloaded)


@inlined
def _best_change(data: Data, state: State, route: int, site: int, surcharge: float) -> tuple[int, float]:
    summary = state.now.summaries[route]
    own, best = data.groups[summary.group], summary.group
    own_price = estimate(summary, own) + surcharges(data, state, route, summary.group)
    needed = summary.kg + data.sites[site].kg
    if data.rules[0].trips_or_pickups:
        surcharge = inf
    for index in range(len(data.groups)):
        group = data.groups[index]
        if index == summary.group or group.start != own.start or group.kg < min(own.kg, needed):
            continue
        price = estimate(summary, group) - own_price
        if price < surcharge and is_free(data, state, index):
            price += surcharges(data, state, route, index) + _surcharge(data, state, route, index, site)
            if price < surcharge and suits(data, state, route, index):
                best, surcharge = index, price
    if data.rules[0].trips_or_pickups and (best == summary.group or uniform(state.run[0]) < 0.5):
        return summary.group, _surcharge(data, state, route, summary.group, site)
    return best, surcharge


@inlined
def _scan(data: Data, state: State, route: int, group_index: int, site: int, surcharge: float) -> None:
    summary, stops, legs, rules = state.now.summaries[route], state.now.stops[route], state.legs[route], data.rules[0]
    own, group, order = data.groups[summary.group], data.groups[group_index], data.sites[site]
    empty_to, empty_from = data.table[own.empty_layer + rules.flip, site], data.table[own.empty_layer, site]
    haul_to, haul_from = data.table[own.haul_layer + rules.flip, site], data.table[own.haul_layer, site]
    first, end = timely_positions(state, route, order) if rules.timed else (0, summary.length + 1)
    surcharge += group.per_min * (order.service - summary.waiting)
    per_empty, per_haul, load_matters = group.per_empty, group.per_haul, rules.load_matters
    to_beat = state.insertion[FOUND].price - surcharge
    for position in range(first, end):
        here, there, leg = stops[position], stops[position + 1], legs[position]
        price = per_empty * (empty_to[here] + empty_from[there] - leg.empty)
        if load_matters:
            carried = order.kg * (leg.before + haul_to[here]) + order.pickup * (haul_from[there] + leg.after)
            price += per_haul * (leg.load * (haul_to[here] + haul_from[there] - leg.haul) + carried)
        if price < to_beat:
            price += _price_of_rules(data, state, route, group_index, site, position)
            if (
                price < to_beat
                and price + surcharge > state.run[0].floor
                and uniform(state.run[0]) >= state.run[0].blink_rate
            ):
                to_beat = price
                record_insertion(state, price + surcharge, route, group_index, position, ORDER_ALONE)


@inlined
def _price_of_rules(data: Data, state: State, route: int, group_index: int, site: int, position: int) -> float:
    """Return the wage for waiting with the order after this position, or infinity if it is infeasible there."""
    summary, group, order, rules = state.now.summaries[route], data.groups[group_index], data.sites[site], data.rules[0]
    here, there = state.now.stops[route, position], state.now.stops[route, position + 1]
    if rules.trips_or_pickups and not has_room(state.rooms[route, position], group, order):
        return inf
    if rules.ranged:
        km = group.km_layer
        detour = data.table[km, here, site] + data.table[km, site, there] - data.table[km, here, there]
        if summary.km + detour > group.range + SLACK:
            return inf
    if not rules.timed:
        return 0.0
    if rules.intricate:
        return _price_of_day(data, state, route, group_index, site, position)
    prefix, suffix = state.prefixes[route, position], state.suffixes[route, position + 1]
    to_order = group.minutes_per_unit * data.table[group.time_layer + rules.flip, site, here]
    idle = waiting_with(group, prefix, to_order, order, minutes(data, group, site, there), suffix)
    return group.per_min * idle if idle < inf else inf


@kernel
def _price_of_day(data: Data, state: State, route: int, group_index: int, site: int, position: int) -> float:
    """Do as `_price_of_rules` under intricate rules, with wages for parking and congestion, and a long day's price."""
    summary, group = state.now.summaries[route], data.groups[group_index]
    whole = day_with(data, state, route, group, site, position, position + 1)
    if not is_timely(group, whole):
        return inf
    here, there = state.now.stops[route, position], state.now.stops[route, position + 1]
    detour = minutes(data, group, here, site) + minutes(data, group, site, there) - minutes(data, group, here, there)
    if overwork(data, group_index, summary, whole.duration, detour) > SLACK:
        return inf
    held = whole.duration - summary.busy - detour - data.sites[site].service
    longer = long_day_price(data, group_index, whole.duration + waiting(whole) + summary.hindered)
    return group.per_min * (waiting(whole) + held) + longer - long_day_price(data, group_index, summary.minutes)


@kernel
def _evaluate_new_trip(data: Data, state: State, route: int, site: int) -> None:
    """Try the order on a new trip: before any of the route's trips, or after the last."""
    summary, stops = state.now.summaries[route], state.now.stops[route]
    group = data.groups[summary.group]
    if not _may_serve(data, summary.group, site) or summary.length - summary.trips + 1 >= group.max_stops:
        return
    for position in range(summary.length + 1):
        is_last = position == summary.length
        if is_last or stops[position] == group.start:
            first, second = (group.start, site) if is_last else (site, group.start)
            price = _trip_price(data, state, route, position, first, second) + _carrying(data, summary.group, site)
            is_retry = state.run[0].floor > -inf  # A retry needs prices that stay the same.
            price *= 1 + TRIP_NOISE * (position / (summary.length + 1) if is_retry else uniform(state.run[0]))
            if state.run[0].floor < price < state.insertion[FOUND].price:
                form = RELOAD_THEN_ORDER if is_last else ORDER_THEN_RELOAD
                record_insertion(state, price, route, summary.group, position, form)


@inlined
def _trip_price(data: Data, state: State, route: int, position: int, first: int, second: int) -> float:
    """Return the price of two more stops after this position, without their load."""
    summary, stops = state.now.summaries[route], state.now.stops[route]
    group = data.groups[summary.group]
    here, there, empty, price = stops[position], stops[position + 1], data.table[group.empty_layer], 0.0
    if data.rules[0].timed:
        to_first, to_second = minutes(data, group, here, first), minutes(data, group, first, second)
        so_far = merge(state.prefixes[route, position], to_first, segment_of(group, data.sites[first]))
        so_far = merge(so_far, to_second, segment_of(group, data.sites[second]))
        whole = merge(so_far, minutes(data, group, second, there), state.suffixes[route, position + 1])
        if whole.max_lateness > SLACK:
            return inf
        if data.rules[0].intricate:
            day = max(summary.minutes, whole.duration + waiting(whole) + summary.hindered)
            price = long_day_price(data, summary.group, day) - long_day_price(data, summary.group, summary.minutes)
    longer = empty[here, first] + empty[first, second] + (empty[second, there] - state.legs[route, position].empty)
    return price + group.per_empty * longer + group.per_min * group.reload


@inlined
def evaluate_new_route(data: Data, state: State, group_index: int, site: int) -> None:
    """Improve the insertion with a new route on this group."""
    group = data.groups[group_index]
    if state.alone[site, group_index] and is_free(data, state, group_index):
        empty = data.table[group.empty_layer, group.start, site] + data.table[group.empty_layer, site, group.end]
        price = group.fixed + group.per_empty * empty + _carrying(data, group_index, site)
        if price < state.insertion[FOUND].price and has_battery(data, group_index):
            price += charging_alone(data, state, group_index, site)
        if price < state.insertion[FOUND].price:
            record_insertion(state, price, NEW_ROUTE, group_index, 0, ORDER_ALONE)


@inlined
def _may_serve(data: Data, group_index: int, site: int) -> bool:
    return data.allowed[site, group_index] and carries_alone(data.groups[group_index], data.sites[site])


@inlined
def _carrying(data: Data, group_index: int, site: int) -> float:
    """Return the price of the order's own weight, service and change of driver, on a trip of its own."""
    group, order = data.groups[group_index], data.sites[site]
    haul = data.table[group.haul_layer]
    carried = order.kg * haul[group.start, site] + order.pickup * haul[site, group.end]
    on_arrival = group.per_min * (order.service + order.setup)
    return group.per_haul * carried + on_arrival + change_price(data, site, group_index)
