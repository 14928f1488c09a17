"""The windows of a place, from their cells to minutes on the day's clock."""

from math import inf

from gvrp_core.readers import days
from gvrp_core.readers.depots import is_base
from gvrp_core.readers.plurals import agreeing, rows_named
from gvrp_core.readers.records import Record, Records, Rows

WINDOW_FIELDS = ("window", "window_start", "window_end", "window_2", "window_start_2", "window_end_2")
START, END = "window_start", "window_end"


def settle_times(main: Records, orders: Rows, depots: list[tuple[Records, Rows]], fleet: Records | None) -> None:
    """Puts the windows, shifts and breaks on one clock, through a night too."""
    for records, rows in depots:
        settle_windows(records, rows)
        for row in (row for row, depot in rows.items() if depot.pop("later", None)):
            records.refuse("A depot cannot have several windows.", "Give it one.", row or None, "window")
    settle_windows(main, orders)
    bases = [record for _, rows in depots for record in rows.values() if is_base(record)]
    night = days.night_of([(depot.get(START), depot.get(END)) for depot in bases])
    vehicles = list(fleet.by_row.values()) if fleet else []
    for vehicle in vehicles:
        days.settle_shift(vehicle, night)
    night = night or days.night_of([(vehicle.get("shift_start"), vehicle.get("shift_end")) for vehicle in vehicles])
    night = night or days.night_of_orders([span for its in (*orders.values(), *bases) for span in _spans(its)])
    if moved := [row for row, order in orders.items() if line_up(order, night)]:
        main.note(f"The day runs past midnight, so {_windows_of(moved)} after it.")


def settle_windows(records: Records, rows: Rows) -> None:
    """Each window after the first is left under `later`, as a record of its own."""
    wrapped = []
    for row, record in rows.items():
        record["later"] = _later_windows(record)
        for span in _spans(record):
            if days.may_mean_afternoon(span.get(START), span.get(END)):
                message = "The window could end in the afternoon or at night."
                records.refuse(message, "Write it like 14:00 or 02:00.", row, END)
            wrapped += [row] * days.settle_span(span, START, END, "window")
            if span.get(END, inf) < span.get(START, 0):
                records.refuse("The window closes before it opens.", "Correct its dates.", row, END)
    if wrapped:
        records.note(f"{_windows_of(sorted(set(wrapped))).capitalize()} taken to run past midnight.")


def _windows_of(rows: list[int]) -> str:
    return agreeing(rows, f"the window in {rows_named(rows)} is", f"the windows in {rows_named(rows)} are")


def _later_windows(record: Record) -> list[Record]:
    ends = (*record.get("window", ())[2:], *record.pop("window_2", ()))
    ends += record.pop("window_start_2", None), record.pop("window_end_2", None)
    pairs = [pair for pair in zip(ends[::2], ends[1::2], strict=True) if any(pair)]
    return [{START: start, END: end, "days_later": record.get("days_later", 0)} for start, end in pairs]


def _spans(record: Record) -> list[Record]:
    return [record, *record.get("later", ())]


def line_up(order: Record, night: days.Hours | None) -> bool:
    """Its windows in order of time, those that overlap as one. True if any was moved into the night."""
    spans = [span for span in _spans(order) if span.keys() & {START, END}]
    moved = [days.move_into_night(span, START, END, night) for span in spans]
    if order.pop("later", None):
        first, *later = _joined(sorted((span.get(START, -inf), span.get(END, inf)) for span in spans))
        order.update(window_start=first[0], window_end=first[1], later_windows=later)
    return any(moved)


def _joined(spans: list[tuple[float, float]]) -> list[tuple[float | None, float | None]]:
    joined = spans[:1]
    for start, end in spans[1:]:
        if start <= joined[-1][1]:
            joined[-1] = joined[-1][0], max(end, joined[-1][1])
        else:
            joined.append((start, end))
    return [(None if start == -inf else start, None if end == inf else end) for start, end in joined]
