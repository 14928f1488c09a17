"""The programme that chooses the counts, a draft for each day, and a kind for each of its routes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from gvrp_core.methods.milp import Programme
from gvrp_core.studies.fleet.drafts import Draft, Fit
from gvrp_core.studies.fleet.kinds import Counts, Kind
from gvrp_core.studies.fleet.pool import Pool
from gvrp_core.support.monitor import Monitor

Days = Mapping[Pool, float]  # with how many days each stands for
GREENEST = 1e4  # money for each kg, where nothing else is to matter
MOST_SECONDS, MOST_NODES, GAP = 60.0, 200, 1e-5


@dataclass(frozen=True)
class Range:
    """The fleets that may be chosen."""

    kinds: Sequence[Kind]
    least: Counts
    most: Counts

    @classmethod
    def of(cls, kinds: Sequence[Kind], plenty: int) -> Self:
        counts = (kind.vehicle_type.count for kind in kinds)
        return cls(kinds, (0,) * len(kinds), tuple(plenty if count is None else count for count in counts))

    def fixing(self, counts: Mapping[str, int | None]) -> "Range":
        """Those that may be hired stay free."""
        least, most = list(self.least), list(self.most)
        for index, kind in enumerate(self.kinds):
            if (count := counts[kind.name]) is not None and not kind.is_hired:
                least[index] = most[index] = count
        return Range(self.kinds, tuple(least), tuple(most))

    @cached_property
    def todays(self) -> "Range":
        """What the table does not have is not hired either."""
        fixed = self.fixing({kind.name: kind.today for kind in self.kinds})
        return replace(
            fixed, most=tuple(most * its.is_of_the_table for most, its in zip(fixed.most, self.kinds, strict=True))
        )

    @property
    def without_twins(self) -> Counts:
        return tuple(0 if kind.twin_of else most for most, kind in zip(self.most, self.kinds, strict=True))

    @cached_property
    def leases(self) -> np.ndarray:
        return np.array([kind.lease for kind in self.kinds])

    @cached_property
    def shared(self) -> list[tuple[int, int, int]]:
        """A kind, its twin, and the most of both."""
        index = {kind.name: number for number, kind in enumerate(self.kinds)}
        pairs = [(index[kind.twin_of], index[kind.name]) for kind in self.kinds if kind.twin_of]
        return [(own, twin, most) for own, twin in pairs if (most := self.kinds[own].vehicle_type.count) is not None]

    @cached_property
    def varied(self) -> list[int]:
        """The kinds of which one more is not simply better."""
        twins = [twin for _, twin, _ in self.shared]
        return [kind for kind, lease in enumerate(self.leases) if lease or kind in twins]

    @cached_property
    def ample(self) -> Counts:
        """No fleet serves more."""
        counts = list(self.most)
        for own, twin, most in self.shared:
            counts[twin] = min(counts[twin], most - counts[own])
        return tuple(counts)

    def filled(self, counts: Sequence[int]) -> Counts:
        """With all those that cost nothing to keep."""
        filled = [int(counts[kind]) if kind in self.varied else most for kind, most in enumerate(self.most)]
        for own, twin, most in self.shared:
            filled[own] = min(filled[own], most - filled[twin])
        return tuple(filled)

    def neighbours(self, counts: Counts) -> list[Counts]:
        """With one more or one fewer."""
        steps = ((kind, counts[kind] + step) for kind in self.varied for step in (-1, 1))
        allowed = ((kind, count) for kind, count in steps if self.least[kind] <= count <= self.most[kind])
        return [self.filled((*counts[:kind], count, *counts[kind + 1 :])) for kind, count in allowed]


class Choice(NamedTuple):
    counts: Counts  # to keep
    fits: dict[Pool, Fit]
    cost: float  # of all the days, with the leases
    co2e_kg: float

    @classmethod
    def of(cls, fits: dict[Pool, Fit], days: Days, fleets: Range) -> Self:
        counts = np.max([np.array(fleets.least), *(fit.used for fit in fits.values())], axis=0)
        cost = sum(days[day] * (fit.cost + fleets.leases @ counts) for day, fit in fits.items())
        return cls(tuple(counts.tolist()), fits, cost, sum(days[day] * fit.co2e_kg for day, fit in fits.items()))


def on_counts(days: Days, fleets: Range, counts: Counts, weight: float = 0.0) -> Choice:
    return Choice.of({day: day.best(counts, weight) for day in days}, days, fleets)


def greenest(days: Days, fleets: Range) -> Choice:
    if not fleets.shared:
        return on_counts(days, fleets, fleets.most, GREENEST)
    return _Programme(days, fleets, GREENEST).solved(on_counts(days, fleets, fleets.ample, GREENEST))


def cheapest(days: Days, fleets: Range, cap: float | None = None, known: Counts | None = None) -> Choice:
    """Failing the cap, the greenest. `known` is a good fleet, which the programme starts from if it will do."""
    starts = [on_counts(days, fleets, fleets.ample) if cap is None else greenest(days, fleets)]
    programme = _Programme(days, fleets)
    if cap is not None:
        programme.cap(cap := max(cap, starts[0].co2e_kg * (1 + 1e-9)))
    if known and all(day.price(known, 0.0, fleets.ample) < np.inf for day in days):
        starts += [on_counts(days, fleets, known, weight) for weight in (0.0, GREENEST)]
    within = (start for start in starts if cap is None or start.co2e_kg <= cap)
    return programme.solved(min(within, key=lambda start: start.cost))


class _Columns(NamedTuple):
    """Of a draft: its own, and one for each route and each kind that can drive it."""

    draft: Draft
    own: int
    routes: np.ndarray
    kinds: np.ndarray
    pairs: np.ndarray


class _Programme:
    def __init__(self, days: Days, fleets: Range, weight: float = 0.0) -> None:
        self.days, self.fleets, self.weight, self.milp = days, fleets, weight, Programme()
        self.counts = self.milp.variables(sum(days.values()) * fleets.leases, fleets.least, fleets.most, integer=True)
        self.columns = {day: self._add_day(day) for day in days}
        for own, twin, most in fleets.shared:
            self.milp.require(1, (0, self.counts[[own, twin]], 1), upper=most)

    def _add_day(self, day: Pool) -> list[_Columns]:
        missing, kinds = day.best(self.fleets.ample).draft.missing, len(self.counts)
        drafts = [self._add_draft(its, self.days[day]) for its in day.drafts if its.missing <= missing]
        self.milp.require(1, (0, [its.own for its in drafts], 1), lower=1, upper=1)
        used = [(its.kinds, its.pairs, 1) for its in drafts]
        self.milp.require(kinds, *used, (np.arange(kinds), self.counts, -1), upper=0)
        return drafts

    def _add_draft(self, draft: Draft, times: float) -> _Columns:
        routes, kinds = np.nonzero(np.isfinite(draft.cost) & (np.array(self.fleets.most) > 0))
        prices = (draft.cost + self.weight * draft.co2e_kg)[routes, kinds]
        own, pairs = self.milp.variables([0.0], integer=True)[0], self.milp.variables(times * prices, integer=True)
        self.milp.require(len(draft.cost), (routes, pairs, 1), (np.arange(len(draft.cost)), own, -1), lower=0, upper=0)
        return _Columns(draft, own, routes, kinds, pairs)

    def cap(self, kg: float) -> None:
        each = ((self.days[day], its) for day, drafts in self.columns.items() for its in drafts)
        terms = ((0, its.pairs, times * its.draft.co2e_kg[its.routes, its.kinds]) for times, its in each)
        self.milp.require(1, *terms, upper=kg)

    def solved(self, start: Choice) -> Choice:
        """It is not heeding Stop, since its answer is what Stop gives."""
        known = (np.arange(self.milp.columns), self._values(start))
        values = self.milp.solve(Monitor(), MOST_SECONDS, known, mip_rel_gap=GAP, mip_max_nodes=MOST_NODES).values
        if values is None:
            return start
        taken = {day: max(drafts, key=lambda its: values[its.own]) for day, drafts in self.columns.items()}
        fits = {day: its.draft.on(its.kinds[values[its.pairs] > 0.5]) for day, its in taken.items()}
        return Choice.of(fits, self.days, self.fleets)

    def _values(self, choice: Choice) -> np.ndarray:
        values = np.zeros(self.milp.columns)
        values[self.counts] = choice.counts
        for day, fit in choice.fits.items():
            its = next(its for its in self.columns[day] if its.draft is fit.draft)
            values[its.own], values[its.pairs] = 1, fit.kinds[its.routes] == its.kinds
        return values
