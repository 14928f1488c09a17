"""A sample of a column's cells, what kind of values they are, and what they say for or against a field."""

import re
from collections.abc import Callable
from contextlib import suppress
from enum import Enum
from functools import cached_property
from itertools import pairwise
from statistics import median

from gvrp_core.readers.cells import features, numbers, positions, times, wording
from gvrp_core.readers.columns import COLUMNS, Column
from gvrp_core.readers.matching.headers import Naming
from gvrp_core.readers.matching.words import senses_of
from gvrp_core.readers.table import Cell, CellError, Table, as_text

MOST_SAMPLED = 200
_CLOCK = re.compile(r"(?i)\d[:h][0-5]\d|\d ?([ap]\.?m|uhr)\b")
LONGEST_SERVICE_MIN = 300  # a longer h:mm is a time of day


class Sample:
    """A sample holds some filled cells from all along one column."""

    def __init__(self, table: Table, index: int) -> None:
        self.table, self.index, self.header = table, index, table.header[index]
        rows = table.rows if len(table.rows) <= 10 * MOST_SAMPLED else table.rows[:: len(table.rows) // MOST_SAMPLED]
        filled = _filled(rows, index) or _filled(table.rows, index)
        self.is_whole = rows is table.rows and len(filled) <= MOST_SAMPLED
        self.cells = filled[:: 1 + (len(filled) - 1) // MOST_SAMPLED] if filled else []
        self.texts = [as_text(cell) for cell in self.cells]
        self.senses = senses_of(self.header)

    def share(self, test: Callable[[Cell], object]) -> float:
        """Return the share of the cells that pass the test. One that cannot be read fails."""
        passed = 0
        for cell in self.cells:
            with suppress(CellError):
                passed += bool(test(cell))
        return passed / max(1, len(self.cells))

    @cached_property
    def numbers(self) -> list[float]:
        """Return the values of the cells that hold a number and nothing else."""
        return [value for cell in self.cells if (value := numbers.plain_number(cell)) is not None]

    @property
    def are_whole_numbers(self) -> bool:
        return len(self.numbers) == len(self.cells) and all(value % 1 == 0 for value in self.numbers)

    @property
    def is_constant(self) -> bool:
        return len(self.texts) > 1 and len(set(self.texts)) == 1

    @property
    def is_distinct(self) -> bool:
        return len(set(self.texts)) == len(self.texts)

    @property
    def is_running(self) -> bool:
        """Return whether the numbers run like 1, 2, 3. Two rows prove it only in the first column."""
        steps = {later - earlier for earlier, later in pairwise(self.numbers)}
        is_steady = steps == {1} if self.is_whole else min(steps, default=0) > 0
        return self.are_whole_numbers and is_steady and (len(self.numbers) > 2 or self.index == 0)

    @property
    def are_codes(self) -> bool:
        """Return whether they are whole numbers that label, such as 2201, 2201, 2202, or 1, 1, 2, 2, 3."""
        if not self.numbers or not self.are_whole_numbers:
            return False
        steps = {later - earlier for earlier, later in pairwise(self.numbers)}
        least, most = min(self.numbers), max(self.numbers)
        is_narrow = least >= 100 and most - least < least / (20 if least < 10_000 else 5)
        ones = sum(later - earlier == 1 for earlier, later in pairwise(self.numbers))
        return (
            self.is_running
            or steps == {0, 1}
            or ones >= max(4, 0.8 * len(self.numbers))
            or (is_narrow and any(value % 5 for value in self.numbers))
        )

    @property
    def are_precise(self) -> bool:
        """Return whether at least half have a degree sign, or the three decimals that degrees need."""
        return self.share(lambda cell: re.search(r"[.,]\d{3}|°", as_text(cell))) >= 0.5

    @cached_property
    def share_of_clock_times(self) -> float:
        return self.share(lambda cell: _CLOCK.search(as_text(cell)) and is_time(cell))

    @property
    def are_clock_times(self) -> bool:
        return self.share_of_clock_times >= 0.5

    @cached_property
    def are_dates(self) -> bool:
        return self.share(lambda cell: times.is_date(as_text(cell)) or _are_weekdays(as_text(cell))) >= 0.5

    @property
    def are_durations(self) -> bool:
        """Return whether they have a unit of time, or are h:mm too short for a time of day."""
        service = COLUMNS["orders"]["service_min"]
        are_short = self.share(lambda cell: re.fullmatch(r"0?[01]:\d\d(:\d\d)?", as_text(cell))) > 0.8
        return are_short or (self.has_unit_of(service) and not self.are_clock_times)

    @cached_property
    def are_flags(self) -> bool:
        """Ones without a zero or a blank may be a count, and zeros alone say nothing."""
        texts = {text.casefold() for text in self.texts}
        is_count = texts == {"0"} or (texts == {"1"} and len(self.cells) >= min(len(self.table.rows), MOST_SAMPLED / 2))
        if texts and len(self.numbers) == len(self.cells):
            return texts <= {"0", "1"} and not is_count
        return self.share(lambda cell: as_text(cell).casefold() in wording.FLAGS) >= 0.8

    @property
    def are_labels(self) -> bool:
        """Return whether they are codes, such as K002 or #501, and no words."""
        return self.share(lambda cell: re.fullmatch(r"(?i)([a-z]{1,3} )?\S*\d\S*( [a-z]{3})?", as_text(cell))) >= 0.8

    @property
    def are_streets(self) -> bool:
        return self.share(lambda cell: re.search(r"\d.* [^\W\d]{3}|[^\W\d]{3}.* \d", as_text(cell))) >= 0.5

    def has_unit_of(self, column: Column) -> bool:
        return self.share(lambda cell: column.unit_called(numbers.number(cell)[1])) >= 0.5


def _are_weekdays(text: str) -> bool:
    parts = re.findall(r"[^\W\d]+", text.casefold().replace("-feira", ""))
    return 0 < len(parts) <= 7 and all(part in wording.WEEKDAYS for part in parts)


def _filled(rows: tuple[tuple[Cell, ...], ...], index: int) -> list[Cell]:
    return [row[index] for row in rows if as_text(row[index]) not in wording.BLANKS]


def is_time(cell: Cell) -> bool:
    """A mistyped time counts too."""
    rest = after_date(cell).casefold()
    is_worded = rest in times.NO_TIME or rest in times.NAMED_TIMES
    return is_worded or bool(re.fullmatch(r"\d[\d:.,hu ]*\D{0,5}( ?\(?\+.*)?|\d\d:\d\d:[\d.]+-\d\d:?\d\d", rest))


def after_date(cell: Cell) -> str:
    return times.DATE.sub("", as_text(cell), count=1).lstrip("tT ,")


class Fit(Enum):
    """A fit's value scales the score of the header's words."""

    VETOED = 0.0  # they are something else
    UNREADABLE = 0.3
    EMPTY = 0.7
    UNLIKELY = 0.8
    POSSIBLE = 0.99
    CONFIRMED = 1.0  # they could hardly be anything else


def fit_of(naming: Naming, sample: Sample) -> Fit:
    column = naming.column
    if not sample.cells:
        return Fit.EMPTY
    if column.kind == "text" and not naming.is_clear and column.name != "type" and sample.are_flags:
        return Fit.VETOED
    test = _BY_FIELD.get(column.name) or _BY_KIND.get(column.kind)
    return test(naming, sample) if test else Fit.POSSIBLE


def _graded(is_readable: bool, is_confirmed: bool = False) -> Fit:
    if not is_readable:
        return Fit.UNREADABLE
    return Fit.CONFIRMED if is_confirmed else Fit.POSSIBLE


def _amount(naming: Naming, sample: Sample) -> Fit:
    column = naming.column
    readable = sample.share(lambda cell: numbers.quantity(cell, column, None, ".") is not None)
    return _graded(readable >= 0.5, sample.has_unit_of(column))


def _weight(naming: Naming, sample: Sample) -> Fit:
    is_label = naming.pattern.senses == ("load",) and not naming.unit and sample.are_codes
    return Fit.VETOED if is_label else _amount(naming, sample)


def _service(naming: Naming, sample: Sample) -> Fit:
    is_long = sample.share(lambda cell: numbers.quantity(cell, naming.column, None, ".") > LONGEST_SERVICE_MIN) >= 0.5
    is_time_of_day = is_long and sample.are_clock_times and not re.search("(?i)h", sample.texts[0])
    return Fit.VETOED if is_time_of_day else _amount(naming, sample)


def _count(naming: Naming, sample: Sample) -> Fit:
    """Under a header with an unknown word, the column counts something else, such as axles or seats."""
    is_large = min(sample.numbers, default=0) >= 100 and sample.is_distinct
    if naming.unknown or (naming.pattern.is_weak and (sample.is_running or is_large)):
        return Fit.VETOED
    is_worded = sample.share(lambda cell: as_text(cell).casefold() in wording.UNLIMITED | wording.FLAGS.keys()) >= 0.5
    return Fit.POSSIBLE if is_worded or _amount(naming, sample) != Fit.UNREADABLE else Fit.VETOED


def _driver(naming: Naming, sample: Sample) -> Fit:
    """Bare numbers are a count of drivers, or their wage."""
    is_number = len(sample.numbers) == len(sample.cells) and not sample.senses & {"id", "code"}
    return Fit.VETOED if is_number or naming.unknown else Fit.POSSIBLE


def _id(naming: Naming, sample: Sample) -> Fit:
    are_amounts = naming.pattern.is_weak and any(value % 1 for value in sample.numbers)
    if naming.column in COLUMNS["cards"].values():
        return Fit.POSSIBLE
    if sample.is_constant or are_amounts or ("depot" in naming.pattern.senses and not sample.is_distinct):
        return Fit.VETOED
    if len(set(sample.texts)) < len(sample.texts) / 2:
        return Fit.UNLIKELY
    return Fit.CONFIRMED if sample.is_distinct else Fit.POSSIBLE


def _type(naming: Naming, sample: Sample) -> Fit:
    """A column that is headed Depot may mark one, or give each order's own."""
    if naming.column in COLUMNS["fleet"].values():
        return Fit.POSSIBLE
    if naming.pattern.senses != ("depot",):
        if _temperature(naming, sample) == Fit.CONFIRMED:
            return Fit.VETOED
        if 0 < sample.share(lambda cell: wording.is_depot_type(as_text(cell))) < 1:
            return Fit.CONFIRMED
        return Fit.VETOED if naming.pattern.is_weak or naming.unknown else Fit.POSSIBLE
    flags = [wording.FLAGS.get(text.casefold(), wording.is_depot_type(text) or None) for text in sample.texts]
    is_marker = None not in flags and sum(map(bool, flags)) <= len(sample.table.rows) / 2
    return Fit.CONFIRMED if is_marker else Fit.VETOED


def _name(naming: Naming, sample: Sample) -> Fit:
    is_name = sample.is_distinct and not sample.numbers and sample.texts[0].casefold() not in wording.FLAGS
    if naming.pattern.senses == ("depot",) and not is_name:
        return Fit.VETOED
    if "account" in sample.senses and naming.pattern.is_weak and sample.are_labels:
        return Fit.VETOED
    return Fit.UNLIKELY if naming.pattern.is_weak and sample.are_labels else Fit.POSSIBLE


def _address(naming: Naming, sample: Sample) -> Fit:
    return Fit.VETOED if naming.pattern.is_weak and not sample.are_streets else Fit.POSSIBLE


def _house_number(naming: Naming, sample: Sample) -> Fit:
    """A column headed only "No" holds house numbers only if it follows a column of streets without them."""
    if naming.pattern.senses != ("number",):
        return _graded(sample.share(lambda cell: re.match(r"\d", as_text(cell))) >= 0.5, is_confirmed=True)
    if sample.index == 0 or sample.is_running or naming.spare > 1:
        return Fit.VETOED
    street = Sample(sample.table, sample.index - 1)
    is_bare = street.senses & {"street", "address"} and street.share(lambda c: re.search(r"\d", as_text(c))) < 0.5
    return Fit.CONFIRMED if is_bare and max(map(len, sample.texts)) <= 6 else Fit.VETOED


def _angle(naming: Naming, sample: Sample) -> Fit:
    axis = naming.column.kind
    is_angle = sample.share(lambda cell: abs(positions.angle(cell, axis)) <= 180) >= 0.5
    is_measure = naming.pattern.senses in (("width",), ("length",))
    if is_measure and not sample.share(lambda cell: re.search(r"[.,]\d|°", as_text(cell))):
        return Fit.VETOED
    if is_angle and (sample.is_constant or (is_measure and not sample.are_precise)):
        return Fit.UNLIKELY
    return _graded(is_angle, is_confirmed=True)


def _of_the_depot(naming: Naming, sample: Sample) -> Fit:
    if not sample.is_constant and (len(sample.cells) > 1 or len(naming.pattern.senses) == 1):
        return Fit.VETOED
    return _moment(naming, sample) if naming.column.kind == "time" else _graded(bool(sample.numbers), True)


def _position(_: Naming, sample: Sample) -> Fit:
    return _graded(sample.share(lambda cell: positions.position(cell, False)) > 0, is_confirmed=True)


def _is_date(cell: Cell) -> bool:
    return bool(times.DATE.match(as_text(cell)))


def _moment(naming: Naming, sample: Sample) -> Fit:
    if "date" in sample.senses and _are_days(sample):
        return Fit.VETOED
    is_duration = "service" in sample.senses and not sample.are_clock_times and max(sample.numbers, default=0) < 180
    if naming.pattern.is_weak and (is_duration or (len(sample.cells) > 3 and sample.is_running)):
        return Fit.VETOED
    return _graded(sample.share(is_time) >= 0.5, sample.are_clock_times)


def _are_days(sample: Sample) -> bool:
    """Return whether the cells are dates without a time of day, or a spreadsheet's numbers for them."""
    at_midnight = sample.share(lambda cell: _is_date(cell) and not after_date(cell).strip("0:"))
    return at_midnight == 1 or (sample.are_whole_numbers and median(sample.numbers) > 40_000)


def _window(_: Naming, sample: Sample) -> Fit:
    both_ends = sample.share(lambda cell: all(times.windows(cell, False)))
    return _graded(sample.share(lambda cell: times.windows(cell, False)) >= 0.5, both_ends > 0)


def _temperature(_: Naming, sample: Sample) -> Fit:
    """Bare numbers may be the weather."""
    if sample.numbers:
        return Fit.VETOED
    is_worded = sample.share(lambda cell: features.is_cold(cell) and as_text(cell).casefold() not in wording.FLAGS)
    readable = sample.share(lambda cell: features.is_cold(cell) is not None and len(as_text(cell).split()) <= 2)
    return _graded(readable >= 0.5, is_confirmed=readable == 1 and is_worded > 0)


def _sequence(naming: Naming, sample: Sample) -> Fit:
    """Stops are counted from 1 on every route."""
    if naming.pattern.is_later and not (sample.are_whole_numbers and min(sample.numbers) < 100):
        return Fit.VETOED
    return _amount(naming, sample)


def _base(_: Naming, sample: Sample) -> Fit:
    return Fit.VETOED if sample.share(is_time) >= 0.5 and not sample.senses & {"id", "depot"} else Fit.POSSIBLE


def _date(naming: Naming, sample: Sample) -> Fit:
    """A day may be called anything, such as Monday or 2."""
    if sample.share(_is_date) >= 0.5:
        return Fit.POSSIBLE
    if "due" in sample.senses:
        return Fit.POSSIBLE if _are_days(sample) else Fit.VETOED
    return _graded("day" in sample.senses or sample.share(lambda cell: re.search(r"\d", as_text(cell))) >= 0.5)


def _not_numbers(_: Naming, sample: Sample) -> Fit:
    return Fit.VETOED if len(sample.numbers) > len(sample.cells) / 2 else Fit.POSSIBLE


def _euro(_: Naming, sample: Sample) -> Fit:
    """The header may mean money."""
    return Fit.POSSIBLE if sample.share(lambda cell: wording.euro_class(as_text(cell))) > 0 else Fit.VETOED


def _year(_: Naming, sample: Sample) -> Fit:
    """The header may mean a spare vehicle, or yes and no."""
    return Fit.POSSIBLE if sample.share(lambda cell: wording.year_in(as_text(cell))) > 0 else Fit.VETOED


def _lease(naming: Naming, sample: Sample) -> Fit:
    """The column may name the lessor, or say yes and no."""
    return Fit.POSSIBLE if sample.share(lambda cell: numbers.quantity(cell, naming.column, None, ".")) else Fit.VETOED


def _bought(naming: Naming, sample: Sample) -> Fit:
    """On a card's statement, a bare Amount is money."""
    is_money = not naming.unit and "amount" in sample.header.casefold() and naming.column in COLUMNS["cards"].values()
    return Fit.VETOED if is_money else _amount(naming, sample)


def _by_cell(read: Callable[[Cell], object]) -> Callable[[Naming, Sample], Fit]:
    return lambda _, sample: _graded(sample.share(lambda cell: read(cell) is not None) >= 0.5)


_BY_KIND: dict[str, Callable[[Naming, Sample], Fit]] = {
    "number": _amount,
    "money": _amount,
    "latitude": _angle,
    "longitude": _angle,
    "position": _position,
    "time": _moment,
    "window": _window,
    "date": _date,
    "temperature": _temperature,
    "flag": _by_cell(wording.flag),
    "priority": _by_cell(lambda cell: wording.priority(cell, ".")),
}
_BY_FIELD: dict[str, Callable[[Naming, Sample], Fit]] = {
    "id": _id,
    "vehicle": _id,
    "name": _name,
    "type": _type,
    "address": _address,
    "house_number": _house_number,
    "weight_kg": _weight,
    "weight_unit": _by_cell(wording.unit_of_weight),
    "unit": _by_cell(lambda cell: COLUMNS["cards"]["quantity"].unit_called(as_text(cell))),
    "service_min": _service,
    "count": _count,
    "driver": _driver,
    "fuel": _not_numbers,
    "euro": _euro,
    **dict.fromkeys(("owned_cost", "purchase_price"), _lease),
    "replace_year": _year,
    "quantity": _bought,
    "product": _not_numbers,
    "current_sequence": _sequence,
    **dict.fromkeys(("start_at", "end_at"), _base),
    **dict.fromkeys(("depot_lat", "depot_lon", "depot_opens", "depot_closes"), _of_the_depot),
}
