"""Unused columns that look like one that a plan cannot do without."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from gvrp_core.readers import positions, times
from gvrp_core.readers.columns import COLUMNS, Role
from gvrp_core.readers.matching.choice import Candidate, Match, candidates
from gvrp_core.readers.matching.headers import UNIT
from gvrp_core.readers.matching.values import Fit, Sample
from gvrp_core.readers.matching.words import words_of
from gvrp_core.readers.table import CellError, Table

_POSITION = ("lat", "lon", "position", "x", "y")
_SPANS = {"window": ("window_start", "window_end"), "shift": ("shift_start", "shift_end")}
_OF_GOODS = set(
    "packages units count number quantity goods total gross net customer order delivery planned link".split()
)


def lookalikes(table: Table, role: Role, matches: dict[str, Match]) -> dict[int, str]:
    """The field that each looks like: by its words, or else by its values."""
    taken = {match.index for match in matches.values()}
    unused = [c for c in candidates(table, role) if c.sample.index not in taken and c.naming.column.vital]
    found = {
        candidate.sample.index: candidate.field
        for candidate in sorted(unused, key=lambda c: (c.fit.value, -len(c.naming.foreign), c.naming.score))
        if _is_rival(candidate, _is_given(candidate.field, matches))
    }
    samples = [Sample(table, index) for index in range(len(table.header)) if index not in taken | found.keys()]
    for field, sample in _by_values([sample for sample in samples if sample.cells], role, matches):
        if field in COLUMNS[role] and not _is_given(field, matches):
            found.setdefault(sample.index, field)
    return dict(sorted(found.items()))


def _is_given(field: str, matches: dict[str, Match]) -> bool:
    if field in _POSITION:
        return any(fields <= matches.keys() for fields in ({field}, {"position"}, {"lat", "lon"}, {"x", "y"}))
    whole = [name for name, ends in _SPANS.items() if field in ends]
    return bool({field, *whole, *_SPANS.get(field, ())} & matches.keys())


def _is_rival(candidate: Candidate, is_given: bool) -> bool:
    naming, fit = candidate.naming, candidate.fit
    if fit in (Fit.EMPTY, Fit.UNREADABLE) or (is_given and candidate.field in _POSITION):
        return False
    if fit == Fit.VETOED:
        return candidate.field == "weight_kg" and not is_given and not naming.foreign
    is_plain = not naming.pattern.is_weak and naming.pattern.senses != (UNIT,)
    if naming.foreign:
        return is_plain and (not is_given or fit == Fit.CONFIRMED)
    if naming.pattern.is_weak and naming.guessed and naming.unknown:
        return False
    counts_other_things = candidate.sample.senses & {"packages", "units"} and not naming.unit
    return not (is_given and (naming.pattern.is_weak or counts_other_things))


def _by_values(samples: list[Sample], role: Role, matches: dict[str, Match]) -> Iterator[tuple[str, Sample]]:
    yield from _degrees(samples, matches)
    yield from (("temperature", sample) for sample in samples if "temperature" in sample.senses and sample.numbers)
    span = "shift" if role == "fleet" else "window"
    about_us = [
        sample for sample in samples if not sample.senses & {"other", "date", "break", "depot", "route", "departure"}
    ]
    clocks = sorted((sample for sample in about_us if sample.are_clock_times), key=_usual_time)
    yield from zip([end for end in _SPANS[span] if end not in matches][-len(clocks) :], clocks, strict=False)
    for sample in about_us:
        if sample.share(lambda cell: positions.position(cell, False)) >= 0.5 and sample.are_precise:
            yield "position", sample
        elif sample.share(lambda cell: ":" in str(cell) and all(times.windows(cell, False))) >= 0.5:
            yield span, sample
        elif any(map(_says_cold, set(sample.texts))):
            yield "temperature", sample
        elif sample.has_unit_of(COLUMNS["orders"]["service_min"]):
            yield "service_min", sample
        elif sample.has_unit_of(COLUMNS["orders"]["weight_kg"]) or _could_be_goods(sample):
            yield "capacity_kg" if role == "fleet" else "weight_kg", sample


def _says_cold(text: str) -> bool:
    words = words_of(text[:40])
    return bool(words) and all(word.senses & {"chilled", "frozen"} and not word.is_guess for word in words)


def _usual_time(sample: Sample) -> float:
    minutes = []
    for cell in sample.cells:
        with suppress(CellError):
            minutes += [moment.minutes] if (moment := times.moment(cell, "hhmm", month_first=False)) else []
    return float(np.median(minutes or [0]))


def _could_be_goods(sample: Sample) -> bool:
    are_amounts = len(sample.numbers) == len(sample.cells) and min(sample.numbers) >= 0 and not sample.are_codes
    return are_amounts and sample.senses <= _OF_GOODS and not set(sample.numbers) <= {0, 1}


def _degrees(samples: list[Sample], matches: dict[str, Match]) -> Iterator[tuple[str, Sample]]:
    if _is_given("position", matches) and not matches.keys() & {"lat", "lon"}:
        return
    wanted = [field for field in ("lat", "lon") if field not in matches]
    angles = [s for s in samples if s.are_precise and s.numbers and max(map(abs, s.numbers)) <= 180][: len(wanted)]
    if len(angles) == 2 and positions.is_swapped(np.array([np.median(sample.numbers) for sample in angles])):
        angles.reverse()
    if len(angles) == len(wanted):
        yield from zip(wanted, angles, strict=True)
