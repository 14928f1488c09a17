"""All that the searches have found out about one day."""

from collections import defaultdict
from math import inf

import numpy as np

from gvrp_core.studies.fleet.drafts import Ask, Draft, Fit
from gvrp_core.studies.fleet.kinds import Counts

SAME = 1e-9  # relative


class Pool:
    def __init__(self, date: str, nothing: Draft) -> None:
        """`nothing` has no routes, so every fleet has a draft that fits."""
        self.date, self.drafts = date, [nothing]
        self.tried: dict[float, list[Counts]] = defaultdict(list)  # by weight
        self.polished: dict[float, list[Counts]] = defaultdict(list)  # those of them that had the full time
        self._best: dict[tuple[Counts, float], tuple[int, Fit]] = {}  # with how many drafts it is the best of

    def add(self, ask: Ask, draft: Draft, is_polished: bool) -> None:
        if not any(known.visits == draft.visits for known in self.drafts):
            self.drafts.append(draft)
        if not ask.surcharge:
            self.tried[ask.weight].append(ask.counts)
            self.polished[ask.weight] += [ask.counts] * is_polished

    def best(self, counts: Counts, weight: float = 0.0) -> Fit:
        seen, best = self._best.get((counts, weight)) or (1, self.drafts[0].on(np.zeros(0, dtype=int)))
        fits = (fit for draft in self.drafts[seen:] if (fit := draft.fitted(counts, weight)))
        best = min([best, *fits], key=lambda fit: fit.rank)
        self._best[counts, weight] = len(self.drafts), best
        return best

    def price(self, counts: Counts, weight: float, ample: Counts) -> float:
        """Infinite if it serves less than the ample fleet does."""
        fit = self.best(counts, weight)
        return inf if fit.draft.missing > self.best(ample).draft.missing else fit.price

    def floors(self, fleets: np.ndarray, weight: float, ample: Counts) -> np.ndarray:
        """For each fleet: no plan is cheaper than that of a larger fleet which was searched."""
        floors = np.zeros(len(fleets))
        for larger in self.tried[weight]:
            is_within = (fleets <= larger).all(axis=1)
            floors[is_within] = np.maximum(floors[is_within], self.price(larger, weight, ample))
        return floors

    def is_settled(self, counts: Counts, weight: float, is_polished: bool = False) -> bool:
        """This fleet was searched, or a larger one whose plan it can match."""
        missing, price = self.best(counts, weight).rank
        searched = (self.polished if is_polished else self.tried)[weight]
        larger = (its for its in searched if all(own <= most for own, most in zip(counts, its, strict=True)))
        return any((missing, price * (1 - SAME)) <= self.best(its, weight).rank for its in larger)

    def start(self, counts: Counts, weight: float, ample: Counts) -> Fit:
        """The fleet's own best, if that is whole. Else that of the nearest fleet which was searched."""
        known = [counts, *(its for searched in self.tried.values() for its in searched), ample]
        whole = (its for its in known if self.price(its, weight, ample) < inf)
        fits = (self.best(its, weight) for its in whole)
        return min(fits, key=lambda fit: (np.maximum(fit.used - counts, 0).sum(), fit.price))
