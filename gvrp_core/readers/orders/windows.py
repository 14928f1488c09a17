"""The windows of a place, from their cells to minutes on the day's clock."""

from math import inf

from gvrp_core.readers.orders import days
from gvrp_core.readers.parsing.records import Record, Records, Rows
from gvrp_core.support.text import agreeing, rows_named

WINDOW_FIELDS = ("window", "window_start", "window_end", "window_2", "window_start_2", "window_end_2")
START, END = "window_start", "window_end"


def settle_times(main: Records, orders: Rows, depots: list[tuple[Records, Rows]], fleet: Records | None) -> None:
    """Convert the windows, shifts and breaks to minutes."""
    for records, rows in depots:
        settle_windows(records, rows)
        for row in (row for row, depot in rows.items() if depot.pop("later_windows", None)):
            records.refuse("A depot cannot have several windows.", "Give it one.", row or None, "window")
    dated = [order for order in orders.values() if days.has_dated_window(order)]
    settle_windows(main, orders)
    if any((order.get(END) or order.get(START) or 0) > days.NOON for order in orders.values()):
        for order in dated:  # a morning alone may be the end of a night, whose shift began the day before
            order["is_dated"] = True
    for vehicle in fleet.by_row.values() if fleet else ():
        days.settle_span(vehicle, "shift_start", "shift_end", "shift")
        days.settle_span(vehicle, "break_start", "break_end")


def settle_windows(records: Records, rows: Rows) -> None:
    wrapped = []
    for row, record in rows.items():
        spans = [record, *_later_windows(record)]
        for span in spans:
            if days.may_mean_afternoon(span.get(START), span.get(END)):
                message = "The window could end in the afternoon or at night."
                records.refuse(message, "Write it like 14:00 or 02:00.", row, END)
            wrapped += [row] * days.settle_span(span, START, END, "window")
            if span.get(END, inf) < span.get(START, 0):
                records.refuse("The window closes before it opens.", "Correct its dates.", row, END)
        if len(spans) > 1:
            _line_up(record, spans)
    if rows_past := sorted(set(wrapped)):
        window, is_taken = agreeing(rows_past, "window", "windows"), agreeing(rows_past, "is taken", "are taken")
        records.note(f"The {window} in {rows_named(rows_past)} {is_taken} to run past midnight.")


def _later_windows(record: Record) -> list[Record]:
    ends = (*record.get("window", ())[2:], *record.pop("window_2", ()))
    ends += record.pop("window_start_2", None), record.pop("window_end_2", None)
    pairs = [pair for pair in zip(ends[::2], ends[1::2], strict=True) if any(pair)]
    return [{START: start, END: end, "days_later": record.get("days_later", 0)} for start, end in pairs]


def _line_up(record: Record, spans: list[Record]) -> None:
    """Put the record's windows in the order of time, and join those that overlap."""
    given = sorted((span.get(START, -inf), span.get(END, inf)) for span in spans if span.keys() & {START, END})
    if given:
        first, *later = _joined(given)
        record.update(window_start=first[0], window_end=first[1], later_windows=later)


def _joined(spans: list[tuple[float, float]]) -> list[tuple[float | None, float | None]]:
    joined = spans[:1]
    for start, end in spans[1:]:
        if start <= joined[-1][1]:
            joined[-1] = joined[-1][0], max(end, joined[-1][1])
        else:
            joined.append((start, end))
    return [(None if start == -inf else start, None if end == inf else end) for start, end in joined]
