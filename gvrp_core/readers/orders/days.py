"""Puts every time on one clock: minutes after the first midnight of the day that is planned."""

from datetime import date, timedelta

from gvrp_core.model.problem import MOST_ORDERS
from gvrp_core.readers.cells.times import Moment
from gvrp_core.readers.parsing.records import NO_DATE, Record, Records, Rows
from gvrp_core.readers.questions import Question, set_aside
from gvrp_core.support.notes import Option
from gvrp_core.support.text import DAY_MIN, about_rows, calendar_date, counted, listed

NIGHT_ENDS_MIN = 360  # a window that opens before then may belong to the evening before
NOON = 720
MOST_DATES_LISTED = 400


def dates_of(orders: Rows) -> list[str]:
    return sorted({day for order in orders.values() if (day := date_of(order))}, key=place_in_time)


def date_of(order: Record) -> str:
    return str(_day_of(order, 0) or "")


def place_in_time(text: str) -> tuple[date, int, str]:
    """Return a sort key under which Day 2 comes before Day 10."""
    day = calendar_date(text)
    return (day, 0, "") if day else (date.max, len(text) * text[-1:].isdigit(), text)


def are_several_days(orders: Rows, dates: list[str]) -> bool:
    """Two dates that make one night do not count as several days."""
    return len(dates) > 1 and len({_day_of(order, NIGHT_ENDS_MIN) for order in orders.values()} - {None}) > 1


def keep_one_day(records: Records, orders: Rows) -> Rows:
    """Return the orders of the chosen date. Several dates with no choice are refused, unless they make one night."""
    dates = dates_of(orders)
    if (chosen := records.reading.date) and chosen in dates:
        orders = _without_failed_dates(records, orders)
        kept = _of_one_date(records, orders, chosen)
        others = counted(len(orders) - len(kept), "line" if records.reading.merge_lines else "order")
        records.note(f"Only {chosen} is planned, which leaves out {others}.")
        return kept
    if chosen or are_several_days(orders, dates):
        message = f"No order is for {chosen}." if chosen else "The orders are for several dates."
        remedy = f"Choose one: {listed(dates, MOST_DATES_LISTED)}." if dates else "Choose no date."
        records.refuse(message, remedy, asks="date", choices=tuple(dates), options=(Option("date"),))
        return _of_one_date(records, orders, dates[-1]) if dates and len(orders) > MOST_ORDERS else orders
    if len(dates) > 1:
        records.note(f"{listed(dates)} are planned as one night.")
        _count_from_first_day(orders, {row: _day_of(order, 0) for row, order in orders.items()})
    return orders


def _without_failed_dates(records: Records, orders: Rows) -> Rows:
    """A date that cannot be read does not stop a chosen day, but its order may belong to that day."""
    rows = [fault.row for fault in records.faults if fault.code == NO_DATE and fault.row and fault.row in orders]
    if rows:
        records.overlook(rows)
        one, several = "has no date that can be read, and is", "have no date that can be read, and are"
        records.ask(Question(f"{about_rows(rows, one, several)} not planned. Correct the date.", (set_aside(rows),)))
    return {row: order for row, order in orders.items() if row not in rows}


def _of_one_date(records: Records, orders: Rows, chosen: str) -> Rows:
    kept = {row: order for row, order in orders.items() if date_of(order) in ("", chosen)}
    records.overlook(orders.keys() - kept.keys())
    return kept


def _moments(record: Record) -> list[Moment]:
    return list(filter(None, (*record.get("window", ()), record.get("window_start"), record.get("window_end"))))


def _day_of(order: Record, begins_min: float) -> date | str | None:
    first = next(iter(_moments(order)), None)
    day = (first and first.day) or order.get("date")
    return day - timedelta(1) if isinstance(day, date) and first and first.minutes < begins_min else day


def _count_from_first_day(orders: Rows, days: dict[int, date | str | None]) -> None:
    dated = {row: day for row, day in days.items() if isinstance(day, date)}
    for row, day in dated.items():
        orders[row]["days_later"] = (day - min(dated.values())).days


def has_dated_window(order: Record) -> bool:
    return any(moment.day for moment in _moments(order))


def may_mean_afternoon(start: Moment | None, end: Moment | None) -> bool:
    """Return whether the end could be in the afternoon, as in a window from 9 to 2."""
    return bool(start and end and end.is_bare and 0 < end.minutes < start.minutes <= NOON)


def settle_span(record: Record, start_field: str, end_field: str, both_field: str = "") -> bool:
    """Turn two moments into minutes, and return whether the span was taken to run past midnight."""
    start, end = record.pop(both_field, (None, None))[:2]
    start, end = record.pop(start_field, None) or start, record.pop(end_field, None) or end
    offset = DAY_MIN * record.pop("days_later", 0)
    if start:
        record[start_field] = start.minutes + offset
    if not end:
        return False
    if start and start.day and end.day and start.day != end.day:
        record[end_field] = end.minutes + offset + DAY_MIN * (end.day - start.day).days
        return False
    wraps = end.minutes < (start.minutes if start else 0) or end.minutes == 0
    record[end_field] = end.minutes + offset + DAY_MIN * wraps
    return wraps and end.minutes > 0
