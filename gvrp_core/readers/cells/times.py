"""Times as people type them and as spreadsheets store them."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import date, timedelta
from typing import NamedTuple

from gvrp_core.readers.columns import TIME_UNITS
from gvrp_core.readers.table import Cell, CellError, as_text, is_number
from gvrp_core.support.text import DAY_MIN, SPREADSHEET_EPOCH, calendar_date

NO_TIME = {"any", "anytime", "any time", "all day", "none", "ganztags", "ganztägig", "toute la journée", "hele dag"}
NAMED_TIMES = {"noon": "12:00", "midday": "12:00", "midi": "12:00", "midnight": "24:00", "minuit": "24:00"}
DATE = re.compile(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)|(\d\d?)([-/.])(\d\d?)\5(\d{4}|\d\d)(?![:\d])")
_CLOCK = re.compile(
    r"(\d{1,3}?)(?: ?[:.hu]? ?([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?)? ?(?:([ap])\.? ?m?\.?|h|hrs?|uhr|uur|u)?"
    r"(?: ?(?:z|utc|[-+]\d\d:?\d\d))?(?: ?\(?\+(\d+) ?d?\)?)?"
)
_BETWEEN = re.compile(r"\s+(?:to|until|till|and|bis|und|à|a|et|hasta|y|tot|en|[-–—/])\s+|\s*(?:[–—~]|\.\.)\s*")
_FROM = re.compile(
    r"(?:after|from|between|ab|nach|von|zwischen|après|dès|de|entre|desde|vanaf|van|na|tussen|>=?) ?(.+)"
)
_UNTIL = re.compile(r"(?:before|by|until|till|bis|vor|avant|jusqu'à|antes de|hasta|voor|tot|<=?) ?(.+)")
_APART = re.compile(r"\s*[,;|&/]\s*|\s+(?:and|or|und|oder|et|ou|y|en|e|\+)\s+|(?:(?<=\d)|(?<=[ap]m))\s+(?=\d)")
EVENING_MIN = 1200
_REMEDY = "Write it like 08:30, or leave it blank."


class Moment(NamedTuple):
    minutes: float  # after its day's midnight
    day: date | None = None
    is_bare: bool = False  # a small number alone, which may be a time on the 12-hour clock


def bare_number(cell: Cell) -> float | None:
    if is_number(cell) and 0 <= cell < 1e12:
        return float(cell)
    text = as_text(cell)
    return float(text.replace(",", ".")) if re.fullmatch(r"\d{1,12}([.,]\d+)?", text) else None


def plausible_units(cells: Sequence[Cell]) -> list[str]:
    """Return the units that the bare numbers among these times could count. More than one needs a question."""
    values = [value for cell in cells if (value := bare_number(cell)) is not None]
    if not values:
        return ["h"]
    most, fractions = max(values), {round(value % 1, 2) for value in values} - {0}
    if fractions and (most < 2 or (min(values) > 30_000 and most - min(values) < 400)):
        return ["day"]
    if most <= 24:
        is_clock = fractions & {0.15, 0.3, 0.45} and max(fractions) < 0.6
        return ["hhmm" if is_clock else "h"]
    if most > 2 * DAY_MIN:
        return ["s"]
    if most <= 2400 and any(_is_clock_time(as_text(cell)) for cell in cells):
        minutes = [round(value * 100) % 100 if value <= 24 else value % 100 for value in values]
        return ["hhmm"] if set(minutes) <= {0, 15, 30, 45} else ["hhmm", "min"]
    if fractions or most > 2400 or any(value % 100 >= 60 for value in values):
        return ["min"]
    if most > DAY_MIN or any(re.fullmatch(r"0\d{3}", as_text(cell)) for cell in cells):
        return ["hhmm"]
    round_ones = [unit for unit, base in (("hhmm", 100), ("min", 60)) if all(v % base % 15 == 0 for v in values)]
    return round_ones or ["hhmm", "min"]


def _is_clock_time(text: str) -> bool:
    """Beside 08:00, 9am or 7.30, a number such as 900 is unlikely to count minutes."""
    return bool(re.fullmatch(r"\d\d?(:\d\d.*|[.,](00|15|30?|45)| ?[ap]\.?m\.?)", text.casefold()))


def is_date(text: str) -> bool:
    """Return whether it starts with a date. A bare number does not."""
    for month_first in (False, True):
        with suppress(CellError):
            if split_date(text, month_first)[0]:
                return True
    return bare_number(text) is None and bool(calendar_date(text[:40]))


def date_spans(cells: Sequence[Cell]) -> tuple[dict[bool, int], str]:
    """Return the days from the first date to the last, by whether the month comes first, and a date that tells.

    An order under which some date does not exist is left out. The date is blank if both orders give the same.
    """
    texts, spans = sorted({found[0] for cell in set(cells) if (found := DATE.match(as_text(cell)))}), {}
    for month_first in (False, True):
        with suppress(CellError):
            days = [day.toordinal() for text in texts if (day := split_date(text, month_first)[0])]
            spans[month_first] = max(days, default=0) - min(days, default=0)
    telling = (text for text in texts if len(spans) == 2 and split_date(text, True) != split_date(text, False))
    return spans, next(telling, "")


def split_date(text: str, month_first: bool) -> tuple[date | None, str]:
    """Return the date at the start of the text, if there is one, and the rest."""
    found = DATE.match(text)
    if found is None:
        return None, text
    year, month, day = map(int, found.group(1, 2, 3) if found[1] else found.group(7, 6, 4))
    if month_first and not found[1]:
        month, day = day, month
    try:
        whole = date(year + 2000 * (year < 100), month, day)
    except ValueError:
        raise CellError(f"'{found[0]}' is no date.", "Write it like 2027-03-22.") from None
    return whole if whole.year > 1904 else None, text[found.end() :].lstrip("tT ,")


def moment(cell: Cell, unit: str, month_first: bool) -> Moment | None:
    """Read a time, with its date if it has one. `unit` is what a bare number counts."""
    if (value := bare_number(cell)) is not None:
        return _counted(value, unit)._replace(is_bare=unit in ("h", "hhmm") and not as_text(cell).startswith("0"))
    text = " ".join(as_text(cell).casefold().split())[:80]
    if text in NO_TIME or not text:
        return None
    day, rest = split_date(text, month_first)
    if not rest:
        raise CellError(f"'{as_text(cell)}' is a date without a time.", _REMEDY)
    found = _CLOCK.fullmatch(NAMED_TIMES.get(rest, rest))
    if found is None or int(found[1]) > (12 if found[4] else 47):
        raise CellError(f"'{as_text(cell)[:60]}' is not a time.", _REMEDY)
    hours = int(found[1]) % 12 + 12 * (found[4] == "p") if found[4] else int(found[1])
    seconds = round(float(found[3] or 0))
    return Moment(60 * hours + int(found[2] or 0) + seconds / 60 + DAY_MIN * int(found[5] or 0), day)


def _counted(value: float, unit: str) -> Moment:
    if unit == "day":
        whole = int(value) if 30_000 < value < 1e6 else 0
        day = SPREADSHEET_EPOCH + timedelta(whole) if whole else None
        return Moment(round((value - whole) * DAY_MIN * 60) / 60, day)
    if unit != "hhmm":
        return Moment(value / 60 if unit == "s" else value * TIME_UNITS[unit].size)
    hours, minutes = divmod(round(value * 100) if value <= 24 else value, 100)
    if minutes >= 60 or hours > 47:
        raise CellError(f"'{value:g}' is not a time.", _REMEDY)
    return Moment(60 * hours + minutes)


def windows(cell: Cell, month_first: bool) -> tuple[Moment | None, ...]:
    """Return the start and end of each window in turn, from a cell such as 08:00-12:00, 14:00-17:00."""
    parts, ends = _APART.split(as_text(cell).casefold()[:200]), []
    with suppress(CellError):
        ends = [end for part in parts for end in window(part, month_first)] if len(parts) > 1 else []
    if not ends or not all(ends[1:-1]):
        return window(cell, month_first)
    for part, closed, opens in zip(parts[1:], ends[1::2], ends[2::2], strict=False):
        if closed and opens and opens.minutes < closed.minutes <= opens.minutes + 720 and re.match(r"[1-6]\D", part):
            raise CellError(f"'{part}' could be in the afternoon or at night.", "Write it like 14:00-17:00.")
    return tuple(ends)


def window(cell: Cell, month_first: bool) -> tuple[Moment | None, Moment | None]:
    """Read both ends from one cell, such as 9:30am - 11am, 8-12 or before 14:00."""
    text = " ".join(as_text(cell).casefold().split())[:120]
    if text in NO_TIME:
        return None, None
    ends = _ends(text)
    try:
        start, end = (moment(part, plausible_units(ends)[0], month_first) for part in ends)
    except ValueError:
        raise CellError(f"'{as_text(cell)[:60]}' is not one time window.", "Write it like 08:00-12:00.") from None
    if start and end and not re.search("[ap]", ends[0]):
        if re.search(r"p\.? ?m", ends[1]) and start.minutes + 720 < end.minutes:
            start = Moment(start.minutes + 720, start.day)
        elif 0 < end.minutes < start.minutes <= 720 and not re.search("[ap]|^0", ends[1]):
            raise CellError(f"'{as_text(cell)}' could end in the afternoon or at night.", "Write it like 09:00-17:00.")
    return start, end


def _ends(text: str) -> list[str]:
    opening, closing = _FROM.fullmatch(text), _UNTIL.fullmatch(text)
    if closing:
        return ["", closing[1]]
    text = opening[1] if opening else text
    ends = _BETWEEN.split(text)
    ends = ends if len(ends) > 1 or DATE.match(text) else text.split("-")
    return [text, ""] if opening and len(ends) == 1 else [end.strip() for end in ends]
