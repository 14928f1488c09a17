"""What an unused column holds, and the fields that it could fill. The values raise the question."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from statistics import median
from typing import NamedTuple

import numpy as np

from gvrp_core.fuel.presets import PRESETS
from gvrp_core.readers.cells import features, positions, times, wording
from gvrp_core.readers.cells.wording import fuel_named
from gvrp_core.readers.columns import COLUMNS, NEUTRAL, Column, Role
from gvrp_core.readers.matching.choice import ColumnCandidate, Match, candidates
from gvrp_core.readers.matching.headers import UNIT, stated_unit
from gvrp_core.readers.matching.values import Fit, Sample
from gvrp_core.readers.matching.words import words_of
from gvrp_core.readers.names import Names
from gvrp_core.readers.table import Cell, CellError, Table, as_text
from gvrp_core.roads.geocoding.spelling import name_key
from gvrp_core.roads.geocoding.villages import towns_called

FEATURE = "feature"  # It stands where a field would, for a column of yes and no that is a need or a feature.
YES_AND_NO = "yes and no"
MOST_MEANINGS = 3
_POSITION = ("lat", "lon", "position", "x", "y")
_SPANS = {"window": ("window_start", "window_end"), "shift": ("shift_start", "shift_end")}
_COMES_AFTER = {
    "window_end": "window_start",
    "window_start_2": "window_end",
    "window_end_2": "window_start_2",
    "shift_end": "shift_start",
    "break_start": "shift_start",
    "break_end": "break_start",
}
_COMES_BEFORE = {"window_start": "window_end", "shift_start": "shift_end", "break_start": "shift_end"}
_STANDS_IN = {  # A table that has any of these does not lack the field.
    "capacity_kg": ("preset",),
    "weight_kg": ("unit_weight_kg",),
    "average_per_100km": ("empty_per_100km", "full_per_100km", "average_mpg"),
    "average_mpg": ("empty_per_100km", "full_per_100km", "average_per_100km"),
    **{end: (span,) for span, ends in _SPANS.items() for end in ends},
    **_SPANS,
}
_WANTED_NUMBERS: dict[Role, tuple[str, ...]] = {
    "orders": ("weight_kg", "service_min"),
    "customers": ("service_min",),
    "fleet": ("capacity_kg", "average_per_100km", "average_mpg"),
    "cards": ("quantity",),
}
_DURATIONS = ("service_min", "setup_min", "max_duration_h", "max_driving_h", "reload_min", "break_min")
_VAGUE = set("link numeral first second measure value total x y start end".split())
_NAMED_BY = {"vehicle": ("allowed_vehicles", "current_vehicle"), "needs": ("needs",)}  # The fleet may come later.
_OF_NAMES = {"vehicle", "registration", "depot", "customer", "driver"}


class Contents(NamedTuple):
    what: str  # It ends the sentence "The column holds …".
    fields: Sequence[str]


class Elsewhere(NamedTuple):
    """This holds names from the other tables, and the fields that refer to them."""

    what: str
    names: Names
    fields: tuple[str, ...]


class Meanings:
    def __init__(
        self, table: Table, role: Role, matches: Mapping[str, Match], given: set[str], elsewhere: Sequence[Elsewhere]
    ) -> None:
        """`given` are the fields that this table has, or that another fills in for it."""
        self.table, self.role, self.matches, self.given, self.elsewhere = table, role, matches, given, elsewhere
        self.columns = COLUMNS[role]
        self._amounts = [name for name, column in self.columns.items() if column.kind == "number" and column.units]

    def of(self, unused: Sequence[int], settled: set[str]) -> dict[int, Contents]:
        """Return the columns to ask about. `settled` are the fields for which the user wants no column."""
        self._samples = [sample for index in unused if (sample := Sample(self.table, index)).cells]
        found = {}
        for sample in self._samples:
            holdings = list(self._holdings(sample))
            is_negated = "not" in sample.senses
            fields = dict.fromkeys(field for holding in holdings for field in holding.fields if not is_negated)
            likely = [field for field in fields if self._is_possible(field, sample)]
            still_open = [field for field in likely if field not in settled]
            if holdings and (still_open or not (likely or self.role == "cards")):
                found[sample.index] = Contents(holdings[0].what, still_open[:MOST_MEANINGS])
        return found

    def _lacks(self, field: str) -> bool:
        if field in _POSITION and field in self.columns:
            return not any(fields <= self.given for fields in ({field}, {"position"}, {"lat", "lon"}, {"x", "y"}))
        return field in self.columns and self.given.isdisjoint({field, *_STANDS_IN.get(field, ())})

    def _lacking(self, *fields: str) -> list[str]:
        return [field for field in fields if self._lacks(field)]

    def _holdings(self, sample: Sample) -> Iterator[Contents]:
        by_words = self._by_words.get(sample.index)
        by_values = [*self._names(sample), *self._kinds(sample), *self._figures(sample), *self._words(sample)]
        is_text = not (by_values or sample.numbers) and self._is_unknown(sample)
        if is_text and (fields := self._lacking(*_by_wording(sample, self.role))):
            by_values.append(Contents("names or codes", fields))
        if is_text and self._lacks("position") and self._lacks("town") and sample.share(_is_a_town) >= 0.8:
            by_values.insert(0, Contents("towns", ["town"]))
        if by_words and (by_values or self._is_possible(by_words, sample)):
            yield Contents(by_values[0].what if by_values else "numbers" if sample.numbers else "text", [by_words])
        yield from by_values

    @cached_property
    def _by_words(self) -> dict[int, str]:
        """Map each column to the field that its header comes close to naming."""
        near = [candidate for candidate in candidates(self.table, self.role) if candidate.naming.column.vital]
        near.sort(key=lambda candidate: (candidate.fit.value, -len(candidate.naming.foreign), candidate.naming.score))
        return {rival.sample.index: rival.field for rival in near if _is_rival(rival, not self._lacks(rival.field))}

    def _is_unknown(self, sample: Sample) -> bool:
        return sample.senses <= _VAGUE | set(NEUTRAL[self.role].split())

    def _names(self, sample: Sample) -> Iterator[Contents]:
        are_small_numbers = len(sample.numbers) == len(sample.cells) and max(sample.numbers) < 1000
        if are_small_numbers and not (sample.senses & _OF_NAMES or self._is_unknown(sample)):
            return
        parts = [part.strip() for text in sample.texts for part in re.split("[|,;]", text)]
        for what, names, fields in self.elsewhere:
            known = max(sum(map(names.__contains__, texts)) / len(texts) for texts in (sample.texts, parts))
            if known >= 0.5 and (not fields or self._lacking(*fields)):
                yield Contents(what, self._lacking(*fields))
        for sense, fields in _NAMED_BY.items() if self.role != "fleet" and not sample.numbers else ():
            if sense in sample.senses and (lacking := self._lacking(*fields)):
                yield Contents("names", lacking)

    def _kinds(self, sample: Sample) -> Iterator[Contents]:
        if sample.are_dates:
            yield Contents("dates or weekdays", ["date"])
        if sample.are_durations:
            yield Contents("durations", self._lacking(*_DURATIONS))
        elif _count_time(sample):
            durations, ends = self._lacking(*_DURATIONS), self._lacking(*self._time_fields(sample)[:2])
            possible = [field for field in durations if self._is_possible(field, sample)]
            yield Contents("durations", [*possible[:1], *ends, *possible[1:]] if self._is_unknown(sample) else possible)
        if sample.share(lambda cell: not sample.are_dates and _is_pair_of_times(cell)) >= 0.5:
            yield Contents("pairs of times", [*self._lacking("window", "shift"), "window_2", "window", "shift"])
        elif _may_be_times(sample):
            fields = self._time_fields(sample)
            yield Contents("times of day", self._lacking(*fields[:2]) if sample.are_dates else fields)
        if sample.are_flags:
            yield Contents(YES_AND_NO, self._flag_fields(sample))

    def _time_fields(self, sample: Sample) -> list[str]:
        """List what a column of times may mean. A start comes first if a later column exists, and else an end."""
        opens, closes = _SPANS["shift" if self.role == "fleet" else "window"]
        is_earlier = any(other.are_clock_times and _usual_time(other) > _usual_time(sample) for other in self._samples)
        ends = (opens, closes) if is_earlier else (closes, opens)
        return [*self._lacking(*ends, "window_start_2", "window_end_2", "break_start", "break_end", "time"), *ends]

    def _flag_fields(self, sample: Sample) -> list[str]:
        if self.role == "fleet":
            return [FEATURE, *self._lacking("on_duty")]
        is_always_yes = sample.share(wording.flag) == 1 and len(sample.cells) == len(self.table.rows) > 1
        cold = self._lacking("temperature") if sample.senses & {"chilled", "frozen", "temperature"} else []
        return [FEATURE, *cold] if "needs" in self.columns and not is_always_yes else []

    def _figures(self, sample: Sample) -> Iterator[Contents]:
        if angles := self._angles(sample):
            yield Contents("positions", angles)
        elif sample.senses & {"lat", "lon"} and sample.numbers:
            yield from [Contents("positions, and a vehicle starts at its depot", ())] if self.role == "fleet" else []
        elif "temperature" in sample.senses and sample.numbers and self._lacks("temperature"):
            yield Contents("temperatures", ["temperature"])
        elif measured := [name for name in self._amounts if sample.has_unit_of(self.columns[name])]:
            yield from [Contents("amounts", lacking)] if (lacking := self._lacking(*measured)) else []
        elif self.role == "orders" and _are_weights(sample):
            yield Contents("weights", ["weight_kg", *self._lacking("pickup_kg")])
        elif 2 * len(sample.numbers) > len(sample.cells) and not (_count_time(sample) or self._is_yes_or_no(sample)):
            yield from self._plain_numbers(sample)

    def _is_yes_or_no(self, sample: Sample) -> bool:
        """Return whether the column is surely yes or no. In a fleet it never is, since 0 and 1 may be counts."""
        return sample.are_flags and self.role != "fleet"

    def _plain_numbers(self, sample: Sample) -> Iterator[Contents]:
        wanted = [] if sample.are_codes else self._lacking(*_WANTED_NUMBERS.get(self.role, ()))
        if "quantity" in self.matches and self.role == "orders" and "quantity" in sample.senses:
            yield Contents("numbers", ["quantity"])
        if self._is_unknown(sample):
            halves = [name for name, column in self.columns.items() if column.partner in self.matches]
            others = [name for name, column in self.columns.items() if column.usual and not sample.are_codes]
            labels = ["date"] if all(40_000 < number < 60_000 for number in sample.numbers) else []
            labels += ["id", "vehicle", "current_sequence", "postcode"] if sample.are_codes else []
            halves = [name for name in halves if self.columns[name].kind in ("time", "number")]
            yield Contents("numbers", self._lacking(*labels, *halves, *wanted, *others))
        elif any(self._is_possible(field, sample) for field in wanted):
            yield Contents("numbers", wanted)

    def _angles(self, sample: Sample) -> list[str]:
        if sample.are_precise and sample.share(lambda cell: positions.position(cell, False)) >= 0.5:
            return self._lacking("position")
        wanted = self._lacking("lat", "lon")
        precise = [other for other in self._samples if other.are_precise and other.numbers]
        angles = [other for other in precise if max(map(abs, other.numbers)) <= 180][: len(wanted)]
        if len(angles) == 2 and positions.is_swapped(np.array([median(other.numbers) for other in angles])):
            angles.reverse()
        return [wanted[angles.index(sample)]] if sample in angles and len(angles) == len(wanted) else []

    def _words(self, sample: Sample) -> Iterator[Contents]:
        if self._lacks("temperature") and any(map(_says_cold, set(sample.texts))):
            yield Contents("temperatures", ["temperature"])
        if (fields := self._lacking("fuel", "product")) and sample.share(lambda cell: fuel_named(str(cell))) >= 0.5:
            yield Contents("fuels", fields)

    def _is_possible(self, field: str, sample: Sample) -> bool:
        """Return false where the values contradict the meaning."""
        if field == FEATURE or field not in self.columns:
            return field == FEATURE
        column = self.columns[field]
        if column.kind == "time" and not sample.numbers:
            return self._is_in_order(field, sample)
        return _fits(column, sample)

    def _is_in_order(self, field: str, sample: Sample) -> bool:
        own, earlier, later = _usual_time(sample), _COMES_AFTER.get(field), _COMES_BEFORE.get(field)
        if field in ("window_start_2", "window_end_2", "break_end") and earlier not in self.matches:
            return False
        start, end = (self._time_of(other) for other in (earlier, later))
        is_night = start is not None and start >= times.EVENING_MIN
        return (start is None or own > start or (is_night and own < start)) and (end is None or own < end)

    def _time_of(self, field: str | None) -> float | None:
        sample = Sample(self.table, self.matches[field].index) if field and field in self.matches else None
        return _usual_time(sample) if sample and sample.cells else None


def _fits(column: Column, sample: Sample) -> bool:
    if not column.usual or not sample.numbers:
        return True
    unit = column.unit_called(stated_unit(sample.header, column))
    usual = median(sample.numbers) * (unit.size / column.units[column.unit].size if unit else 1)
    is_count = column.kind == "number" and column.unit in ("", "pallets")
    is_whole = sample.are_whole_numbers or not is_count
    return min(sample.numbers) >= 0 and column.usual[0] <= usual <= column.usual[1] and is_whole


def _is_rival(candidate: ColumnCandidate, is_given: bool) -> bool:
    naming, fit = candidate.naming, candidate.fit
    if fit in (Fit.EMPTY, Fit.UNREADABLE) or (is_given and candidate.field in _POSITION):
        return False
    if fit == Fit.VETOED:
        return candidate.field == "weight_kg" and not is_given and not naming.foreign
    is_plain = not naming.pattern.is_weak and naming.pattern.senses != (UNIT,)
    if naming.foreign:
        return is_plain and candidate.field != "count" and (not is_given or fit == Fit.CONFIRMED)
    if naming.pattern.is_weak and naming.guessed and naming.unknown:
        return False
    counts_other_things = candidate.sample.senses & {"packages", "units"} and not naming.unit
    return not (is_given and (naming.pattern.is_weak or counts_other_things))


def _by_wording(sample: Sample, role: Role) -> Iterator[str]:
    """Yield the fields that text under an unknown header could fill. Free text, such as a remark, fills none."""
    tests: dict[str, Callable[[str], object]] = {
        "type": wording.is_depot_type,
        "preset": PRESETS.__contains__,
        "euro": wording.euro_class,
        "needs": features.is_usual_feature,
        "has": features.is_usual_feature,
    }
    yield from (field for field, test in tests.items() if any(map(test, set(sample.texts))))
    if sample.share(wording.unit_of_weight) >= 0.5:
        yield "weight_unit"
    if sample.share(lambda cell: wording.priority(cell, ".") is not None) == 1 and max(map(len, sample.texts)) > 1:
        yield "priority"
    if sample.are_streets:
        yield "address"
    if sample.are_labels or (sample.are_streets and 2 * len(set(sample.texts)) < len(sample.texts)):
        yield from ("id", "vehicle") if sample.is_distinct else ("current_route", "current_vehicle", "id")
    if role == "cards" and not sample.is_distinct:
        yield "product"
    if role == "fleet":
        yield from ("vehicle", "type") if sample.is_distinct else ("type",)


def _is_a_town(cell: Cell) -> bool:
    return bool(towns_called(name_key(as_text(cell))))


def _may_be_times(sample: Sample) -> bool:
    """A column of bookings may hold 0900, and words such as ASAP between its times."""
    are_padded = any(text.startswith("0") for text in sample.texts)
    if are_padded and sample.share(lambda cell: re.fullmatch(r"([01]\d|2[0-3])[0-5][05]", as_text(cell))) == 1:
        return True
    return sample.share_of_clock_times >= (0.5 if sample.are_durations else 0.3)


def _count_time(sample: Sample) -> bool:
    return bool(sample.numbers and stated_unit(sample.header, COLUMNS["orders"]["service_min"]))


def _are_weights(sample: Sample) -> bool:
    """A file may give chilled and dry goods a column each."""
    has_unit = stated_unit(sample.header, COLUMNS["orders"]["weight_kg"])
    return bool(has_unit and any(sample.numbers)) and not sample.senses & {"other", "cost", "per", "capacity"}


def _is_pair_of_times(cell: object) -> bool:
    return bool(re.search(r"(?i)\d[:h.]\d\d|\d ?[ap]m|^\d\d? ?[-–] ?\d\d?$", str(cell))) and all(
        times.windows(cell, False)
    )


def _says_cold(text: str) -> bool:
    words = words_of(text[:40])
    return bool(words) and all(word.senses & {"chilled", "frozen"} and not word.is_guess for word in words)


def _usual_time(sample: Sample) -> float:
    minutes, unit = [], times.plausible_units(sample.cells)[0]
    for cell in sample.cells:
        with suppress(CellError):
            minutes += [moment.minutes] if (moment := times.moment(cell, unit, month_first=False)) else []
    return median(minutes or [0])
