"""Figures, lists and dates as people write them, and messages that agree in number with what they name."""

import math
import re
from collections.abc import Collection, Iterable, Sequence, Sized
from contextlib import suppress
from datetime import date, timedelta
from itertools import cycle, islice

from dateutil import parser

DAY_MIN = 1440
SPREADSHEET_EPOCH = date(1899, 12, 30)
_WITH_MONTHS_NAME = re.compile(r"(?i)\b(\d\d?[-/ ][a-z]{3,9}[-/, ]+(\d{4}|\d\d)|[a-z]{3,9} \d\d?,? \d{4})\b")


def clock(minutes: float) -> str:
    """Write minutes after the first midnight as `07:05`, or as `01:30 (+1 d)` on the next day."""
    days, rest = divmod(round(minutes), DAY_MIN)
    return f"{rest // 60:02d}:{rest % 60:02d}" + (f" ({days:+} d)" if days else "")


def window(start: float | None, end: float | None) -> str:
    if start is None:
        return "" if end is None else f"by {clock(end)}"
    return f"from {clock(start)}" if end is None else f"{clock(start)}–{clock(end)}"


def windows(spans: Sequence[tuple[float | None, float | None]]) -> str:
    return ", ".join(window(*span) for span in spans)


def figure(value: float, decimals: int = 2) -> str:
    """Write the value with thousands separators and without trailing zeros."""
    written = f"{value:,.{decimals}f}"
    return written.rstrip("0").rstrip(".") if decimals else written


def factor_span(factors: Iterable[float]) -> str:
    """Return text such as `1.09 to 1.30`."""
    ordered = sorted(factors)
    return " to ".join(dict.fromkeys(f"{factor:.2f}" for factor in (ordered[0], ordered[-1])))


def two_digits(value: float) -> float:
    return float(f"{value:.2g}")


def rounding_step(value: float, digits: int) -> float:
    """Return the step that leaves the value at most `digits` significant digits, and no decimals."""
    return 10.0 ** max(0, math.floor(math.log10(max(abs(value), 1))) + 1 - digits)


def to_step(value: float, step: float) -> float:
    return step * round(value / step)


def to_digits(value: float, digits: int) -> float:
    return to_step(value, rounding_step(value, digits))


def adding_up(parts: Sequence[float], step: float, total: float | None = None) -> list[float]:
    """Round the parts to the step so that they add up to the rounded total. Those nearest to the next step give way."""
    steps = [round(part / step) for part in parts]
    missing = round((sum(parts) if total is None else total) / step) - sum(steps)
    movable = [index for index, part in enumerate(parts) if abs(part) > 1e-9]
    movable.sort(key=lambda index: (steps[index] - parts[index] / step) * missing)
    for index in islice(cycle(movable), abs(missing)):
        steps[index] += 1 if missing > 0 else -1
    return [count * step for count in steps]


def file_size(size: int) -> str:
    return f"{figure(size / 1e9, 1)} GB" if size >= 1e9 else f"{max(1, round(size / 1e6))} MB"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def first_few(lines: Sequence[str], most: int) -> list[str]:
    return [*lines[:most], f"… and {len(lines) - most:,} more."] if len(lines) > most else list(lines)


def listed(items: Sequence[object], most: int = 8) -> str:
    shown = ", ".join(map(str, items[:most]))
    return shown if len(items) <= most else f"{shown} and {len(items) - most:,} more"


def either(items: Sequence[str]) -> str:
    return " or ".join(filter(None, (", ".join(items[:-1]), items[-1])))


def folded(name: str) -> str:
    """Fold case and runs of spaces, so that names can be compared."""
    return " ".join(name.casefold().split())


def degrees(celsius: float) -> str:
    return f"{celsius:g} °C".replace("-", "−")


def at_least(value: float) -> str:
    """Write the value rounded up to one decimal."""
    return figure(math.ceil(round(10 * value, 5)) / 10, 1)


def numbered(names: Sequence[str]) -> list[str]:
    """A name that comes again gets a number."""
    earlier = (names[:index].count(name) for index, name in enumerate(names))
    return [f"{name} ({times + 1})" if times else name for name, times in zip(names, earlier, strict=True)]


def agreeing(items: Sized, one: str, several: str) -> str:
    return one if len(items) == 1 else several


def rows_named(rows: Collection[int], most: int = 8) -> str:
    """Return text such as `row 3` or `rows 3, 5`."""
    return f"{agreeing(rows, 'row', 'rows')} {listed(list(rows), most)}"


def about_rows(rows: Collection[int], one: str, several: str) -> str:
    """Begin a sentence with the rows, and go on in the singular or the plural."""
    return f"{rows_named(rows).capitalize()} {agreeing(rows, one, several)}"


def strange_stops(stops: list[str]) -> str:
    """Return the end of a sentence about a plan that visits these unknown stops."""
    one, several = "a stop that is not among the orders, and it is", "stops that are not among the orders, and they are"
    return f"{agreeing(stops, one, several)} left out: {listed(stops)}."


def calendar_date(text: str) -> date | None:
    """Read 2027-03-22, 22-Mar-2027 or a spreadsheet's number as a date. Monday and 2 are not dates."""
    with suppress(ValueError):
        if re.fullmatch(r"[45]\d{4}(\.\d+)?", text):
            return SPREADSHEET_EPOCH + timedelta(float(text))
        if found := _WITH_MONTHS_NAME.search(text):
            return parser.parse(found[0], dayfirst=True).date()
        return date.fromisoformat(text)
    return None
