"""The battery along a route, and how long the vehicle stays at each plug: a charger, or its depot during a reload.

A plug gives what is needed to reach a better one, and more where the vehicle would wait anyway, but never more than the
rest of the day needs. The stays change the timetable, which changes the energy, so the two are worked out in turns:

    begin_charging(table)
    while must_time_again(table):  # after a timetable, with each call's `kwh` set

Levels are kWh in the battery, counted from the reserve. The kernels compile this file.
"""

from math import inf

from gvrp_core.evaluation.schedule.timetable import SLACK, Call, Day, Timetable, first_open, overrun, window_in_use

# Which plug counts as better, tried in this order until the route is on time. Where all plugs have one power and there
# are no breaks, LEAST is on time if any amounts are
UNCHARGED, CHEAPEST, QUICKEST, MOST, LEAST = range(5)
MOST_CORRECTIONS = 4


def net_rate(day: Day, kw: float) -> float:
    """Return the kWh a minute that the battery gains. It gains none if neither plug nor vehicle names a power."""
    power = min(kw, day.charge_kw)
    return max(0.0, power * day.efficiency / 60 - day.kwh_per_min) if power < inf else 0.0


def kwh_price(day: Day, rate: float, premium: float) -> float:
    """Return what a kWh from this plug adds to the objective, with the time that it takes."""
    return premium / day.efficiency + day.per_paid_min / rate


def fit_plug(day: Day, call: Call, kw: float, premium: float, is_charger: bool) -> None:
    """A call without a plug has 0 kW. A charger must be left by the time that it closes."""
    call.rate, call.premium, call.work = net_rate(day, kw), premium, call.service
    call.unplug_by = call.closes if is_charger else inf
    call.free = call.overstay = call.stay = 0.0


def begin_charging(table: Timetable) -> None:
    table.tally.policy, table.tally.corrections, table.tally.margin = UNCHARGED, 0, 0.0
    table.tally.is_hopeless = False


def must_time_again(table: Timetable) -> bool:
    """Evaluate the timetable just made. Return True if the stays were changed, so that it must be made again."""
    tally = table.tally
    follow_battery(table)
    lasts, plugs = tally.short <= SLACK, _count_plugs(table)
    is_good = lasts and overrun(table) <= SLACK
    if tally.policy == UNCHARGED and (lasts or plugs == 0):
        return False
    if tally.is_hopeless or (is_good and (tally.corrections > 0 or plugs == 1 or not _overstays(table))):
        return False
    if tally.policy != UNCHARGED and (is_good or not lasts) and tally.corrections < MOST_CORRECTIONS:
        tally.corrections += 1
        tally.margin = tally.short * tally.corrections / MOST_CORRECTIONS
    elif tally.policy == LEAST or (tally.policy == CHEAPEST and plugs == 1):
        return False
    else:
        tally.policy, tally.corrections, tally.margin = tally.policy + 1, 0, 0.0
    _set_stays(table)
    return True


def follow_battery(table: Timetable) -> None:
    """Work out each call's level and charge, and the battery's shortfall, from the timetable and the legs' energy."""
    calls, day, tally = table.calls, table.day, table.tally
    level, tally.short, tally.spilled, tally.premium = day.usable - day.spent_kwh, 0.0, 0.0, 0.0
    for index in range(1, len(calls)):
        call, before = calls[index], calls[index - 1]
        _measure(day, call, before)
        call.spilled = _spilled(day, call, level)
        call.level = level - call.drain - call.spilled
        call.lowest = min(level - call.peak, call.level - call.standing)
        level = call.level - call.standing
        call.charge = min(call.rate * call.service, day.usable - level)
        level += call.charge
        tally.short = max(tally.short, -call.lowest)
        tally.spilled += call.spilled
        tally.premium += call.premium * metered_kwh(day, call)


def metered_kwh(day: Day, call: Call) -> float:
    """Return what a plug gives: the charge, the heating and the fridge meanwhile, and the losses."""
    return (call.charge + day.kwh_per_min * call.service) / day.efficiency if call.rate > 0 else 0.0


def _measure(day: Day, call: Call, before: Call) -> None:
    way = call.arrive - before.start - before.service
    call.lag = way + call.setup - before.overstay
    call.drain = call.kwh + day.kwh_per_min * way
    call.standing = day.kwh_per_min * (call.start - call.arrive + (0.0 if call.rate > 0 else call.service))


def _spilled(day: Day, call: Call, level: float) -> float:
    """Return the energy from a descent that is lost because the battery is full."""
    return max(0.0, level + max(call.gain, -call.drain) - day.usable)


def _count_plugs(table: Timetable) -> int:
    count = 0
    for index in range(1, len(table.calls)):
        count += table.calls[index].rate > 0
    return count


def _overstays(table: Timetable) -> bool:
    """Tell whether a break outlasts a charge, so that the plug could give more in no extra time."""
    minutes = 0.0
    for index in range(1, len(table.calls)):
        minutes += table.calls[index].overstay
    return minutes > SLACK


def _set_stays(table: Timetable) -> None:
    """The cheapest stays use only the waits that no later departure avoids. The others leave as early as may be."""
    calls, day, tally = table.calls, table.day, table.tally
    now, level = calls[0].start if tally.policy == CHEAPEST else calls[0].opens, day.usable - day.spent_kwh
    for index in range(1, len(calls)):
        call = calls[index]
        level -= call.drain + _spilled(day, call, level) + call.standing
        now = call.start = first_open(table.closures, call, now + call.lag)
        if call.rate > 0:
            _stay(call, _minutes_at(table, index, now, level))
            level = min(day.usable, level + call.rate * call.service)
        now += call.service
    tally.is_hopeless = _is_out_of_reach(table)


def _stay(call: Call, minutes: float) -> None:
    call.service = max(call.work, minutes)
    call.free, call.overstay = call.service - call.work, 0.0
    if call.unplug_by < inf:
        call.closes, call.stay = call.unplug_by - call.service, call.service


def _minutes_at(table: Timetable, index: int, start: float, level: float) -> float:
    call, policy = table.calls[index], table.tally.policy
    following = _next_plug(table, index, LEAST)
    idle, spare = _time_to_spare(table, index, following, start + call.work)
    wanted = _minutes_for(table, index, _next_plug(table, index, policy), level)
    if policy != CHEAPEST:
        wanted = min(wanted, call.work + spare)
    if policy != CHEAPEST or call.premium / table.day.efficiency <= _price_at(table, following):
        wanted = max(wanted, call.work + idle, call.service + call.overstay if call.overstay > 0 else 0.0)
    for_the_day = _minutes_for(table, index, len(table.calls) - 1, level)
    until_closing = window_in_use(table, call)[1] + call.stay - start if call.unplug_by < inf else inf
    return max(_minutes_for(table, index, following, level), min(wanted, for_the_day, until_closing))


def _minutes_for(table: Timetable, index: int, end: int, level: float) -> float:
    """Return the minutes of charging needed to reach call `end`, as far as the battery holds that much."""
    needed = min(_needed(table, index, end) + table.tally.margin, table.day.usable)
    return (needed - level) / table.calls[index].rate


def _needed(table: Timetable, first: int, end: int) -> float:
    """Return the kWh needed on leaving call `first` to reach `end`, with no more charge than the reloads give."""
    need = 0.0
    for index in range(end, first, -1):
        call = table.calls[index]
        need = max(0.0, need - call.rate * call.work) + call.standing
        need = max(need + call.drain, call.peak)
    return need


def _next_plug(table: Timetable, index: int, policy: int) -> int:
    """Return the next call whose plug is no worse than this one under the policy, or else the route's end."""
    last = len(table.calls) - 1
    for later in range(index + 1, last):
        if table.calls[later].rate > 0 and _is_no_worse(table, later, index, policy):
            return later
    return last


def _is_no_worse(table: Timetable, later: int, index: int, policy: int) -> bool:
    if policy == CHEAPEST and _price_at(table, later) != _price_at(table, index):
        return _price_at(table, later) < _price_at(table, index)
    return policy == LEAST or (policy != MOST and table.calls[later].rate >= table.calls[index].rate)


def _price_at(table: Timetable, index: int) -> float:
    call = table.calls[index]
    return kwh_price(table.day, call.rate, call.premium) if call.rate > 0 else inf


def _time_to_spare(table: Timetable, first: int, end: int, now: float) -> tuple[float, float]:
    """Return how much later `first` may be left without reaching `end` later, and without missing a time window."""
    waiting, spare = 0.0, inf
    for index in range(first + 1, end + 1):
        call = table.calls[index]
        call.start = first_open(table.closures, call, now + call.lag)
        waiting += call.start - now - call.lag
        spare = min(spare, waiting + window_in_use(table, call)[1] + call.stay - call.start)
        now = call.start + call.service
    return min(waiting, spare), spare


def _is_out_of_reach(table: Timetable) -> bool:
    """Tell whether the way from some plug to the next takes more than a full battery."""
    first, last = 0, len(table.calls) - 1
    while first < last:
        following = _next_plug(table, first, LEAST)
        if _needed(table, first, following) > table.day.usable + SLACK:
            return True
        first = following
    return False
