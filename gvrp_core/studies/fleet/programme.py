"""The programme that chooses the counts, a draft for each day, and a kind for each of its routes."""

from typing import NamedTuple

import numpy as np

from gvrp_core.methods.milp import Programme
from gvrp_core.studies.fleet.drafts import Draft
from gvrp_core.studies.fleet.pool import Choice, Days, Pool
from gvrp_core.studies.fleet.ranges import Range
from gvrp_core.support.monitor import Monitor

MOST_SECONDS, MOST_NODES, GAP = 10.0, 500, 1e-6


class _Columns(NamedTuple):
    """Of a draft: its own, and one for each route and each kind that can drive it."""

    draft: Draft
    own: int
    routes: np.ndarray
    kinds: np.ndarray
    pairs: np.ndarray


class FleetProgramme:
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
