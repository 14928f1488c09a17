"""When a driver stops, and for how long. One break serves every rule that it is long enough for.

A break is taken when its rule allows no more delay. It may be taken sooner where it overlaps a wait, a charge or
another break: always if that costs no time, and otherwise as the bits of `Tally.choices` say.

The law's figures are from Regulation (EC) 561/2006, article 7, and Directive 2002/15/EC, article 5.
"""

from math import inf

from gvrp_core.evaluation.schedule.timetable import SLACK, Day, Timetable, first_open, log_stretch, note_wait

MOST_WORK_MIN, WORK_BREAK_MIN = 360.0, 30.0
LONG_DAY_MIN, LONG_DAY_BREAKS_MIN = 540.0, 45.0
MOST_DRIVING_MIN, DRIVING_BREAK_MIN = 270.0, 45.0
SHORTEST_BREAK_MIN = 15.0  # a shorter one is work
HALF_DAY_MIN = 240.0  # a longer day that begins inside the span of lunch still takes it

OWN, DRIVING, WORK, LONG_DAY, LUNCH = range(5)  # the rules
RULE_COUNT = 5
TO_DRIVE, TO_PARK, TO_SERVE = range(3)  # what the driver is about to do
MOST_CHOICES = 30
NO_BREAK = -inf


def start_clocks(table: Timetable, departure: float) -> None:
    day, tally = table.day, table.tally
    tally.own_due = day.break_after - day.driving_since_own_break
    tally.driving_due = day.lawful_driving - day.driving_since_lawful_break
    tally.work_due = departure + day.lawful_work - day.work_since_lawful_break
    needs_rest = day.lawful_work < inf and day.rested < LONG_DAY_BREAKS_MIN - SLACK
    tally.long_day_due = departure + LONG_DAY_MIN - day.worked if needs_rest else inf
    tally.lunch_due = inf if tally.has_lunched else day.lunch_by
    tally.breaks = tally.asked = 0
    tally.rested = day.rested


def lunch_closes(day: Day) -> float:
    """Return the time by which lunch must be over."""
    return day.lunch_by + day.lunch_min


def next_due(table: Timetable) -> float:
    """Return the clock time at which the next break falls due, leaving aside those that go by minutes driven."""
    return min(table.tally.work_due, table.tally.long_day_due, table.tally.lunch_due)


def driving_left(table: Timetable) -> float:
    return min(table.tally.own_due, table.tally.driving_due) - table.tally.driving


def pause(table: Timetable, index: int, now: float, task: int) -> float:
    """Take the break that must come before the task, or that fits in the wait for it. Return when it is over."""
    day = table.day
    begin = now
    if task != TO_DRIVE and day.lawful_work == inf and day.break_after == inf:
        if table.tally.lunch_due == inf:
            return now
        begin = max(now, day.lunch_over - day.lunch_min)
    end = _needed_end(table, index, begin, _due_lunch_end(table, index, now, task), task)
    if end > NO_BREAK or _ready(table, index, now, task) > begin + SLACK:
        end = _chosen_end(table, begin, end, _ready(table, index, max(now, end), task))
    if end == NO_BREAK:
        return now
    end = _needed_end(table, index, begin, end, task)
    _count_delay(table, index, _ready(table, index, now, task), end)
    if day.lawful_work < inf:
        end = _ready(table, index, end, task)  # the rest of the wait would be work
    _take(table, index, begin, end)
    return end


def rest_at_plug(table: Timetable, index: int, charged: float) -> float:
    """Before this leg, take the breaks that can share the wait for a charge. Return when both are over."""
    plug = table.calls[index - 1]
    begin, end = charged - plug.free, NO_BREAK
    for rule in range(WORK, RULE_COUNT):
        if _due(table, rule) < charged - SLACK:
            end = max(end, _end_for(table, rule, begin))
    end = _chosen_end(table, begin, end, charged)
    table.tally.plugged += plug.free
    _note_rest(table, begin, charged)
    plug.overstay = 0.0
    if end == NO_BREAK:
        return charged
    end = _needed_end(table, index, begin, max(end, charged), TO_DRIVE)
    _count_delay(table, index, charged, end)
    _take(table, index, begin, end)
    plug.overstay = end - charged
    return end


def rest_at_gate(table: Timetable, index: int, now: float) -> float:
    """Take the whole wait as a break, where the route ends at a place that is shut. Return when it is let in."""
    over = pause(table, index, now, TO_SERVE)
    let_in = _ready(table, index, over, TO_SERVE)
    if let_in > over:
        _take(table, index, over, let_in)
    return let_in


def _ready(table: Timetable, index: int, now: float, task: int) -> float:
    return first_open(table.closures, table.calls[index], now) if task == TO_SERVE else now


def _length(table: Timetable, index: int, task: int) -> float:
    """Return the minutes of a task that no break can interrupt. Driving needs only a moment."""
    if task == TO_DRIVE:
        return 2 * SLACK
    call = table.calls[index]
    return call.setup if task == TO_PARK else call.service - call.free


def _due_lunch_end(table: Timetable, index: int, now: float, task: int) -> float:
    is_due = _ready(table, index, now, task) + _length(table, index, task) > table.tally.lunch_due + SLACK
    return _end_for(table, LUNCH, now) if is_due else NO_BREAK


def _needed_end(table: Timetable, index: int, begin: float, end: float, task: int) -> float:
    """A longer break may run into lunch, or past a window, and so call for a longer one still."""
    tally, length, before = table.tally, _length(table, index, task), inf
    while end != before:
        before = end
        ready = _ready(table, index, max(begin, end), task)
        worked_until = (begin if ready - begin >= SHORTEST_BREAK_MIN else ready) + length
        for rule in range(RULE_COUNT):
            if rule == LUNCH:
                is_due = end > NO_BREAK and ready + length > tally.lunch_due + SLACK
            elif rule in (WORK, LONG_DAY):
                is_due = worked_until > _due(table, rule) + SLACK
            else:
                is_due = task == TO_DRIVE and tally.driving >= _due(table, rule) - 1e-10
            if is_due:
                end = max(end, _end_for(table, rule, begin))
        if ready + length > min(tally.work_due, tally.long_day_due) + SLACK:
            end = max(end, begin + SHORTEST_BREAK_MIN)
    return end


def _chosen_end(table: Timetable, begin: float, end: float, ready: float) -> float:
    """Serve the rules that would fall due later in the day, too."""
    day, tally = table.day, table.tally
    if tally.foreseen_end - table.calls[0].start > day.max_duty and ready - begin >= SHORTEST_BREAK_MIN:
        end = max(end, ready)
    for rule in range(RULE_COUNT):
        foreseen = tally.foreseen_driving if rule in (OWN, DRIVING) else tally.foreseen_end
        needed, idle_until = _end_for(table, rule, begin), max(end, ready)
        is_too_soon = rule == LUNCH and day.lunch_over - day.lunch_min >= idle_until
        if foreseen <= _due(table, rule) + SLACK or is_too_soon:
            continue
        if needed <= idle_until + SLACK or _chooses(table):
            end = max(end, needed)
        elif rule in (WORK, LONG_DAY) and ready - begin >= SHORTEST_BREAK_MIN:
            end = max(end, ready)
    return end


def _chooses(table: Timetable) -> bool:
    """No choice can mend a lateness that has happened."""
    tally = table.tally
    if tally.late > SLACK or tally.asked >= MOST_CHOICES:
        return False
    tally.asked += 1
    return (tally.choices >> (tally.asked - 1)) & 1 == 1


def _due(table: Timetable, rule: int) -> float:
    tally = table.tally
    if rule == OWN:
        return tally.own_due
    if rule == DRIVING:
        return tally.driving_due
    if rule == WORK:
        return tally.work_due
    return tally.long_day_due if rule == LONG_DAY else tally.lunch_due


def _end_for(table: Timetable, rule: int, begin: float) -> float:
    """Return the time at which a break that starts at `begin` has satisfied the rule."""
    day = table.day
    if rule == OWN:
        return begin + day.break_min
    if rule == DRIVING:
        return begin + DRIVING_BREAK_MIN
    if rule == WORK:
        return begin + WORK_BREAK_MIN
    if rule == LONG_DAY:
        return begin + max(SHORTEST_BREAK_MIN, LONG_DAY_BREAKS_MIN - table.tally.rested)
    return max(begin + day.lunch_min, day.lunch_over)


def _count_delay(table: Timetable, index: int, ready: float, end: float) -> None:
    """Standing idle until lunch may begin is waiting, which a later departure would save."""
    day = table.day
    if table.tally.lunch_due < inf and end >= day.lunch_over - SLACK:
        note_wait(table, max(0.0, day.lunch_over - day.lunch_min - ready))
    table.calls[index].rest += max(0.0, end - ready)


def _note_rest(table: Timetable, begin: float, end: float) -> None:
    """A rest before lunch would be lunch too, if the vehicle left later."""
    day, tally = table.day, table.tally
    delay = min(day.lunch_over - day.lunch_min - begin, day.lunch_over - end) / tally.stretch
    if delay > SLACK:
        tally.delay_to_lunch = min(tally.delay_to_lunch, delay)


def _take(table: Timetable, index: int, begin: float, end: float) -> None:
    day, tally, until = table.day, table.tally, end + SLACK
    log_stretch(table, index, begin, end, 0.0)
    _note_rest(table, begin, end)
    tally.first_break = tally.first_break if tally.breaks else begin
    tally.breaks += 1
    if until >= _end_for(table, OWN, begin):
        tally.own_due = tally.driving + day.break_after
    if until >= _end_for(table, DRIVING, begin):
        tally.driving_due = tally.driving + day.lawful_driving
    if until >= _end_for(table, LUNCH, begin):
        tally.lunch_due = inf
    if until >= begin + SHORTEST_BREAK_MIN:
        is_reset = until >= _end_for(table, WORK, begin)
        tally.work_due = end + day.lawful_work if is_reset else tally.work_due + end - begin
        tally.long_day_due = inf if until >= _end_for(table, LONG_DAY, begin) else tally.long_day_due + end - begin
        tally.rested += end - begin
