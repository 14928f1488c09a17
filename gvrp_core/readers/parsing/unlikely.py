"""Questions about what can be read, but can hardly be meant."""

from collections.abc import Iterator
from math import inf

from gvrp_core.readers.cells.times import EVENING_MIN
from gvrp_core.readers.columns import COLUMNS, Column, Unit
from gvrp_core.readers.parsing.records import Records, Rows
from gvrp_core.readers.questions import Answer, Question, answer, meant, set_aside
from gvrp_core.support.notes import Option
from gvrp_core.support.text import about_rows, clock, figure

DAWN_MIN = 300
_AS_VOLUME = {"weight_kg": "volume_m3", "capacity_kg": "capacity_m3"}


def ask_about_figures(records: Records) -> None:
    """Ask about each column with a figure beyond its `most`."""
    for field, match in () if records.table.is_canonical else records.matches.items():
        column = match.column
        values = {row: record[field] for row, record in records.by_row.items() if column.most and field in record}
        rows = [row for row, value in values.items() if value > column.most]
        if rows and records.key(field) not in records.reading.accept:
            largest = f"{figure(max(values.values()))} {column.unit}"
            text = about_rows(rows, "has", "have up to") + f" {largest} in {match.header}, which can hardly be meant."
            aside = [set_aside(rows)] if records.role == "orders" and 2 * len(rows) < len(values) else []
            others = () if aside else _other_readings(records, column, max(values.values()))
            records.ask(Question(text, (*aside, *others, meant(records.key(field)))))


def _other_readings(records: Records, column: Column, largest: float) -> Iterator[Answer]:
    taken = column.units.get(records.units.get(column.name, column.unit))
    written, key = largest * column.units[column.unit].size / taken.size if taken else largest, records.key(column.name)
    for unit in _fitting_units(column, written):
        yield answer(f"It is in {_label(unit)}", Option("unit", unit.name, key))
    if (field := _AS_VOLUME.get(column.name)) and field not in records.matches:
        for unit in _fitting_units(COLUMNS[records.role][field], written):
            header, key = records.matches[column.name].header, records.key(field)
            yield answer(
                f"It is a volume in {_label(unit)}", Option("column", header, key), Option("unit", unit.name, key)
            )


def _label(unit: Unit) -> str:
    return unit.name.replace("3", "³")


def _fitting_units(column: Column, written: float) -> list[Unit]:
    least, most = column.usual
    return [
        unit for unit in column.units.values() if least <= written * unit.size / column.units[column.unit].size <= most
    ]


def ask_about_night(records: Records, orders: Rows, are_hours_given: bool) -> None:
    """Ask where windows in the small hours start a day that nothing else shows to be a night."""
    early = {row: end for row, order in orders.items() if 0 < (end := order.get("window_end") or inf) <= DAWN_MIN}
    is_night = any((order.get("window_start") or 0) >= EVENING_MIN for order in orders.values())
    are_counted = records.units.get("window_end") in ("min", "s")
    is_settled = are_hours_given or "night" in records.reading.accept or records.table.is_canonical
    if early and (2 * len(early) <= len(orders) or are_counted) and not (is_night or is_settled):
        text = about_rows(early, "has a window that closes at", "have windows that close as early as")
        text += f" {clock(min(early.values()))}, so a vehicle would leave in the night."
        text += " Its numbers are counted from midnight." if are_counted else ""
        aside = [set_aside(list(early))] if len(early) < len(orders) else []
        records.ask(Question(text, (*aside, meant("night"))))
