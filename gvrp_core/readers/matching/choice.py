"""Chooses all of a table's columns together, as an assignment of columns to fields."""

from collections import Counter
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.optimize import linear_sum_assignment

from gvrp_core.readers.cells import positions
from gvrp_core.readers.columns import COLUMNS, Column, Role, plain
from gvrp_core.readers.matching.headers import Naming, namings, stated_unit
from gvrp_core.readers.matching.values import Fit, Sample, fit_of
from gvrp_core.readers.matching.words import words_of
from gvrp_core.readers.options import LISTS, HeaderList, Reading, header_in
from gvrp_core.readers.table import Table, is_untitled
from gvrp_core.roads.towns import nearest_town
from gvrp_core.support.errors import choose_from, refusal
from gvrp_core.support.text import listed

SHARED_BY = 3  # headers, for an unknown word to count as a prefix
_SURELY_UNITS = ("uom", "unitofmeasure")  # A bare Unit may be a vehicle.
SHARPNESS = 3  # so that two poor matches never outweigh a good one
WIDEST_DEGREES = 8
WIDEST_SHARE = 0.25  # of the way from 0, 0: points on a plane seldom huddle far from its origin


@dataclass(frozen=True)
class Match:
    column: Column
    index: int
    header: str
    unit: str = ""  # as the header or the user gives it; it may be an unknown one
    doubt: str = ""  # why it may be the wrong column


class ColumnCandidate(NamedTuple):
    naming: Naming
    sample: Sample
    fit: Fit

    @property
    def field(self) -> str:
        return self.naming.column.name


def candidates(table: Table, role: Role) -> list[ColumnCandidate]:
    """Return every field that the words of each header could name, with how well the column's values fit it."""
    firsts = Counter(word.text for header in table.header for word in words_of(header)[:1] if not word.senses)
    shared = frozenset(text for text, count in firsts.items() if count >= SHARED_BY)
    samples = [Sample(table, index) for index, header in enumerate(table.header) if not is_untitled(header)]
    found = [(naming, sample) for sample in samples for naming in namings(sample.header, role, shared)]
    if not any(sample.senses & {"quantity", "count", "packages", "units"} for sample in samples):
        found = [(_of_the_whole_order(naming), sample) for naming, sample in found]
    return [ColumnCandidate(naming, sample, fit_of(naming, sample)) for naming, sample in found]


def _of_the_whole_order(naming: Naming) -> Naming:
    """With no count to multiply it by, an item's weight is likely the order's."""
    are_items = all("item" in word.senses for text in naming.foreign for word in words_of(text))
    if naming.column.name != "weight_kg" or not are_items:
        return naming
    return replace(naming, foreign=(), unknown=(*naming.unknown, *naming.foreign))


def match_columns(table: Table, role: Role, reading: Reading) -> dict[str, Match]:
    """Return the matches by field, in the table's order. The user's own choices take precedence."""
    chosen = reading.columns_of(role)
    matches = {field: _named(table, role, field, header) for field, header in chosen.items() if header}
    barred = {index for name in LISTS for index in columns_listed(table, role, reading, name)}
    usable = [c for c in candidates(table, role) if c.field not in chosen and c.sample.index not in barred]
    admitted = _without_weights_of_one(list(filter(_is_admitted, usable)))
    for is_later in (False, True):
        taken = {match.index for match in matches.values()}
        free = [c for c in admitted if c.field not in matches and c.sample.index not in taken]
        for found in _assigned([c for c in free if _comes_later(c.naming) == is_later], set(matches)):
            naming, sample = found.naming, found.sample
            matches[found.field] = Match(naming.column, sample.index, sample.header, naming.unit, _doubt(found))
    if not chosen.keys() & {"id", "name"}:
        matches |= _with_name_as_id(matches, admitted)
    for field, unit in reading.units_of(role).items():
        if field in matches:
            matches[field] = replace(matches[field], unit=unit)
    if {"x", "y"} <= matches.keys() and (unit := matches["x"].unit or matches["y"].unit):
        matches |= {axis: replace(matches[axis], unit=matches[axis].unit or unit) for axis in "xy"}
    return dict(sorted(matches.items(), key=lambda item: item[1].index))


def columns_listed(table: Table, role: Role, reading: Reading, option: HeaderList) -> list[int]:
    return [_index_of(table, header_in(option, entry)) for entry in reading.entries_of(option, role)]


def _without_weights_of_one(admitted: list[ColumnCandidate]) -> list[ColumnCandidate]:
    """Beside a quantity, the weight of one case is not the weight of the line."""
    counts = {c.sample.index for c in admitted if c.field == "quantity" and c.fit != Fit.EMPTY}
    of_one = {c.sample.index for c in admitted if c.field == "unit_weight_kg" and counts - {c.sample.index}}
    return [c for c in admitted if c.field != "weight_kg" or c.sample.index not in of_one or c.naming.is_exact]


def _with_name_as_id(matches: dict[str, Match], admitted: list[ColumnCandidate]) -> dict[str, Match]:
    """A shop's export calls the order's number its name, and has the customer's name in another column."""
    names = {c.sample.index: c for c in sorted(admitted, key=_score) if c.field == "name"}
    own = names.get(matches["name"].index) if "name" in matches and "id" not in matches else None
    taken = {match.index for match in matches.values()}
    others = [c for index, c in names.items() if index not in taken and c.naming.is_clear and not c.sample.are_labels]
    if not (own and own.sample.are_labels and others and "name" in others[-1].sample.senses):
        return {}
    name = Match(own.naming.column, others[-1].sample.index, others[-1].sample.header)
    return {"id": replace(matches["name"], column=COLUMNS["orders"]["id"]), "name": name}


def _comes_later(naming: Naming) -> bool:
    """A customer's code must have its chance to be the id."""
    return naming.pattern.is_later and (not naming.is_exact or naming.column.name == "customer_code")


def _is_admitted(candidate: ColumnCandidate) -> bool:
    """A plain header over cells that cannot be read is taken, so that the user hears of those cells."""
    naming, fit, is_weak = candidate.naming, candidate.fit, candidate.naming.pattern.is_weak
    if candidate.field in ("unit", "unit_weight_kg") and fit in (Fit.VETOED, Fit.UNREADABLE, Fit.EMPTY):
        is_surely_unit = bool(candidate.sample.texts and plain(candidate.sample.header) in _SURELY_UNITS)
        return is_surely_unit if candidate.field == "unit" else naming.is_exact
    if naming.column.kind == "temperature":
        return fit == Fit.CONFIRMED or (naming.is_clear and not is_weak and fit != Fit.VETOED)
    if naming.foreign or (_comes_later(naming) and not naming.is_exact and not naming.is_clear):
        return False
    if candidate.field == "type" and fit == Fit.VETOED and not is_weak:
        return False
    if naming.is_exact and (not is_weak or candidate.field in ("x", "y", "date", "returns", "vehicle")):
        return True
    if fit == Fit.UNREADABLE:
        return naming.is_clear and not is_weak and (naming.column.vital or not naming.spare)
    return fit != Fit.VETOED and (fit == Fit.CONFIRMED or not (is_weak and naming.unknown))


def _assigned(admitted: list[ColumnCandidate], settled: set[str]) -> list[ColumnCandidate]:
    """Return the best assignment of columns to fields in which no guess lacks its partner."""
    by_cell = {(candidate.field, candidate.sample.index): candidate for candidate in admitted}
    fields, indices = (sorted({key[side] for key in by_cell}) for side in (0, 1))
    scores = np.zeros((len(fields), len(indices)))
    for (field, index), candidate in by_cell.items():
        scores[fields.index(field), indices.index(index)] = _score(candidate) ** SHARPNESS * (1 - 1e-6 * index)
    pairs = zip(*linear_sum_assignment(scores, maximize=True), strict=True)
    best = [by_cell[fields[row], indices[column]] for row, column in pairs if scores[row, column]]
    present = settled | {candidate.field for candidate in best}
    lonely = [candidate for candidate in best if _is_lonely(candidate.naming, present)]
    return _assigned([c for c in admitted if c not in lonely], settled) if lonely else best


def _score(candidate: ColumnCandidate) -> float:
    if candidate.field == "house_number" and candidate.fit == Fit.CONFIRMED:
        return 1.0
    return candidate.naming.score * max(candidate.fit.value, Fit.UNREADABLE.value)


def _is_lonely(naming: Naming, present: set[str]) -> bool:
    if _comes_later(naming):
        return naming.column.later_with not in {"", *present}
    partners = naming.column.partner.split()
    return bool(partners) and present.isdisjoint(partners) and (naming.column.is_paired or not _stands_alone(naming))


def _stands_alone(naming: Naming) -> bool:
    """A deadline needs no opening time, but a lone Y is no position."""
    if naming.pattern.is_weak and not naming.is_exact:
        return naming.is_clear and naming.column.kind == "time"
    return not naming.unknown


def _doubt(candidate: ColumnCandidate) -> str:
    naming, fit = candidate.naming, candidate.fit
    is_evident = fit == Fit.CONFIRMED and naming.column.kind in ("latitude", "longitude", "position", "temperature")
    if naming.is_exact or fit == Fit.EMPTY or (is_evident and not candidate.field.startswith("depot")):
        return ""
    if naming.guessed:
        return f"The meaning of '{listed(naming.guessed)}' is a guess."
    if naming.unknown and not (naming.unit and naming.column.unit_called(naming.unit) is None):
        return f"This is a guess, as '{' '.join(naming.unknown)}' in its header may change its meaning."
    kind = naming.column.kind
    is_open = naming.pattern.is_weak and kind not in ("text", "date") and (kind == "time" or not naming.unit)
    return "Its header could mean other things too." if is_open and fit != Fit.CONFIRMED else ""


def _index_of(table: Table, header: str) -> int:
    found = [i for i, text in enumerate(table.header) if text == header]
    found += [i for i, text in enumerate(table.header) if plain(text) == plain(header)]
    if not found:
        raise refusal(f"It has no column {header}.", choose_from(header, table.header), file=table.name)
    return found[0]


def _named(table: Table, role: Role, field: str, header: str) -> Match:
    index = _index_of(table, header)
    column, text = COLUMNS[role][field], table.header[index]
    own = next((naming for naming in namings(text, role) if naming.column == column and not naming.foreign), None)
    return Match(column, index, text, own.unit if own else stated_unit(text, column))


def with_degrees(matches: dict[str, Match], table: Table, role: Role, reading: Reading) -> dict[str, Match]:
    """Match columns headed x and y as `lon` and `lat` if their values are precise, close together, and near a town."""
    is_settled = (
        reading.crs or {"lat", "lon", "position"} & matches.keys() or {"x", "y"} & reading.columns_of(role).keys()
    )
    if is_settled or table.is_canonical or not {"x", "y"} <= matches.keys() or matches["x"].unit:
        return matches
    samples = [Sample(table, matches[axis].index) for axis in "yx"]
    if not all(sample.numbers and sample.are_precise for sample in samples):
        return matches
    middle = np.array([np.median(sample.numbers) for sample in samples])
    spread = max(np.ptp(np.quantile(sample.numbers, [0.05, 0.95])) for sample in samples)
    north, east = "xy" if positions.is_swapped(middle) else "yx"
    town, km = nearest_town(middle if north == "y" else middle[::-1])
    if km > positions.NEAR_TOWN_KM or spread > min(WIDEST_DEGREES, WIDEST_SHARE * np.abs(middle).max()):
        return matches
    doubt = f"Its values look like degrees, which put the stops near {town}."
    angles = {
        field: Match(COLUMNS[role][field], matches[axis].index, matches[axis].header, doubt=doubt)
        for field, axis in (("lat", north), ("lon", east))
    }
    return {field: match for field, match in matches.items() if field not in ("x", "y")} | angles
