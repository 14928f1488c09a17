"""A labelling algorithm for where a route should call at chargers, with any chain of chargers on each leg.

It drives at top speed and takes no breaks, so it only proposes. `recharging.py` prices the best proposals in full.
It reads the calls that `price_on_battery` has just left for the route without chargers.
"""

from math import inf

from gvrp_core.evaluation.battery.charging import kwh_price, net_rate
from gvrp_core.evaluation.schedule.timetable import SLACK, first_open
from gvrp_core.kernels.arrays import LABELS, WAYS, Data, Label, Record, State
from gvrp_core.kernels.charging.charger_options import count_ways
from gvrp_core.kernels.charging.drains import drain_of
from gvrp_core.kernels.charging.labels import drawn, label_at, offer, plugged, served, travelled
from gvrp_core.kernels.numba_support.jit import inlined, kernel
from gvrp_core.kernels.routes.calls import approaches, count_calls, leg_of_call, load_to_call
from gvrp_core.kernels.routes.time_windows import minutes, parking

NO_TRAIL = -1
AT_STOPS = WAYS  # buckets 0 to WAYS − 1 are the leg's chargers, and the next two its ends, in turns


@kernel
def propose(data: Data, state: State, route: int, breadth: int) -> int:
    """Run the labelling, and return the bucket whose labels have reached the route's end. It may be empty."""
    summary = state.now.summaries[route]
    group, day = data.groups[summary.group], data.days[summary.group]
    end = count_calls(data, state, route) - 1
    _describe_gaps(data, state, route, end)
    state.bucket_sizes[AT_STOPS] = 0
    offer(state, AT_STOPS, Label(0.0, group.opens, day.usable - day.spent_kwh, 0.0, 1.0, 0.0, NO_TRAIL), inf, breadth)
    for index in range(1, end + 1):
        gap, source, target = state.gaps[index], AT_STOPS + (index - 1) % 2, AT_STOPS + index % 2
        state.bucket_sizes[target] = 0
        _to_stop(data, state, summary.group, index, source, gap.here, breadth)
        if index > approaches(group) and state.bucket_sizes[source] > 0:
            _by_chargers(data, state, summary.group, index, source, breadth)
    return AT_STOPS + end % 2


@inlined
def _describe_gaps(data: Data, state: State, route: int, end: int) -> None:
    summary = state.now.summaries[route]
    group, day = data.groups[summary.group], data.days[summary.group]
    leave_by, need = inf, 0.0
    for index in range(end, 0, -1):
        gap, call = state.gaps[index], state.calls[index]
        gap.here, gap.there = leg_of_call(state, route, group, index)
        gap.load, gap.need = load_to_call(state, route, group, index), need
        gap.latest = min(call.closes, leave_by - call.work)
        direct = _minutes(data, group, gap.here, gap.there)
        kwh = drain_of(data, group, gap.here, gap.there, gap.load) + day.kwh_per_min * direct
        gap.extra, gap.price = call.drain + call.standing - kwh, _leg_price(data, group, gap, gap.here, gap.there, kwh)
        leave_by = gap.latest - direct
        need = max(0.0, max(0.0, need - call.rate * call.work) + call.drain + call.standing)


@inlined
def _minutes(data: Data, group: Record, here: int, there: int) -> float:
    return minutes(data, group, here, there) + parking(data, here, there)


@inlined
def _leg_price(data: Data, group: Record, gap: Record, here: int, there: int, kwh: float) -> float:
    """Every kWh is priced as at the cheapest charger, so that a label pays only what its own plug asks beyond that."""
    empty, haul = data.table[group.empty_layer, here, there], data.table[group.haul_layer, here, there]
    return group.per_empty * empty + group.per_haul * haul * gap.load + group.least_kwh_price * kwh


@kernel
def _by_chargers(data: Data, state: State, group_index: int, index: int, source: int, breadth: int) -> None:
    gap = state.gaps[index]
    chargers = state.ways[gap.here, gap.there]
    for way in range(count_ways(data, state, gap.here, gap.there)):
        state.bucket_sizes[way] = 0
        _to_charger(data, state, group_index, index, source, gap.here, way, breadth)
        for earlier in range(way):
            _to_charger(data, state, group_index, index, earlier, chargers[earlier], way, breadth)
        for slot in range(state.bucket_sizes[way]):
            label, number = state.labels[way, slot], (index * WAYS + way) * LABELS + slot
            state.trails[number], label.trail = label.trail, number
        _to_stop(data, state, group_index, index, way, chargers[way], breadth)


@kernel
def _to_charger(
    data: Data, state: State, group_index: int, index: int, source: int, here: int, way: int, breadth: int
) -> None:
    group, day, gap = data.groups[group_index], data.days[group_index], state.gaps[index]
    charger = state.ways[gap.here, gap.there, way]
    site, onward = data.sites[charger], _minutes(data, group, charger, gap.there)
    rate, driving = net_rate(day, site.kw), _minutes(data, group, here, charger)
    if state.bucket_sizes[source] == 0 or rate == 0:
        return
    kwh = drain_of(data, group, here, charger, gap.load) + day.kwh_per_min * driving
    price, latest = _leg_price(data, group, gap, here, charger, kwh), min(site.closes, gap.latest - onward)
    need = gap.need + drain_of(data, group, charger, gap.there, gap.load) + day.kwh_per_min * onward + gap.extra
    per_kwh = kwh_price(day, rate, site.premium) - group.least_kwh_price
    for slot in range(state.bucket_sizes[source]):
        label = travelled(label_at(state, source, slot), day.usable, kwh, driving, price)
        label = served(label, first_open(data.closures, site, label.time), latest, 0.0)
        if label.cost < inf and label.level < need:
            _plug_in(state, way, label, day.usable, rate, per_kwh, 0.0, latest, need, breadth)


@kernel
def _to_stop(data: Data, state: State, group_index: int, index: int, source: int, here: int, breadth: int) -> None:
    group, day, gap, call = data.groups[group_index], data.days[group_index], state.gaps[index], state.calls[index]
    driving, target = _minutes(data, group, here, gap.there), AT_STOPS + index % 2
    kwh = drain_of(data, group, here, gap.there, gap.load) + day.kwh_per_min * driving
    price = _leg_price(data, group, gap, here, gap.there, kwh) - gap.price
    for slot in range(state.bucket_sizes[source]):
        label = travelled(label_at(state, source, slot), day.usable, kwh + gap.extra, driving, price)
        label = served(label, first_open(data.closures, call, label.time), gap.latest, call.work)
        if label.cost < inf and call.rate > 0:
            per_kwh = kwh_price(day, call.rate, call.premium) - group.least_kwh_price
            _plug_in(state, target, label, day.usable, call.rate, per_kwh, call.work, inf, gap.need, breadth)
        elif label.cost < inf:
            offer(state, target, label, gap.need, breadth)


@inlined
def _plug_in(
    state: State,
    bucket: int,
    label: Label,
    usable: float,
    rate: float,
    price: float,
    work: float,
    unplug_by: float,
    need: float,
    breadth: int,
) -> None:
    """Offer the label at this plug. If its last plug is quicker or cheaper, also offer it topped up from there."""
    offer(state, bucket, plugged(label, usable, rate, price, work, unplug_by), need, breadth)
    earlier = min(label.more, need - label.level)
    if earlier > SLACK and (label.rate > rate or label.price < price):
        offer(state, bucket, plugged(drawn(label, earlier), usable, rate, price, work, unplug_by), need, breadth)


@inlined
def charger_of(state: State, trail: int) -> tuple[int, int]:
    """Return the call before which a trail's last charge is made, and the charger's site."""
    index, way = trail // (WAYS * LABELS), trail // LABELS % WAYS
    gap = state.gaps[index]
    return index, int(state.ways[gap.here, gap.there, way])
