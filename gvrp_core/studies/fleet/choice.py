"""The best fleet that the known drafts allow."""

import math
from itertools import islice, permutations
from operator import attrgetter

from gvrp_core.studies.fleet.drafts import Fit
from gvrp_core.studies.fleet.kinds import Counts
from gvrp_core.studies.fleet.pool import SAME, Choice, Days, Pool, on_counts
from gvrp_core.studies.fleet.programme import FleetProgramme
from gvrp_core.studies.fleet.ranges import Range

GREENEST = 1e4  # money for each kg, where nothing else is to matter
DOUBLINGS = range(-6, 3)  # of what the days cost for each kg that they emit: the weights between none and that
MOST_NEIGHBOURS = 100
NOT_WORTH_A_CHANGE = 0.005  # of the cost
MOST_PAIRS, MOST_PAIRS_UNDER_A_CAP = 12000, 1000  # of a route and a kind. A larger programme takes many seconds


def greenest(days: Days, fleets: Range) -> Choice:
    free = on_counts(days, fleets, fleets.most, GREENEST)
    if all(free.counts[own] + free.counts[twin] <= most for own, twin, most in fleets.shared):
        return free
    return FleetProgramme(days, fleets, GREENEST).solved(on_counts(days, fleets, fleets.ample, GREENEST))


def cheapest(days: Days, fleets: Range, cap: float | None = None, known: Counts | None = None) -> Choice:
    """Failing the cap, the greenest. `known` is a good fleet, which may be over the cap."""
    starts = [*_searched(days, fleets), fleets.ample, *([fleets.filled(known)] if known else [])]
    if cap is not None:
        least = greenest(days, fleets)
        cap, starts = max(cap, least.co2e_kg * (1 + SAME)), [fleets.filled(least.counts), *starts]
    best = _Descent(days, fleets, math.inf if cap is None else cap).best(starts)
    pairs = sum(draft.cost.size for day in days for draft in day.drafts)
    if pairs > (MOST_PAIRS if cap is None else MOST_PAIRS_UNDER_A_CAP):
        return best
    programme = FleetProgramme(days, fleets)
    if cap is not None:
        programme.cap(cap)
    return programme.solved(best)


def _searched(days: Days, fleets: Range) -> list[Counts]:
    """Each also without its twins. A descent alone would not get from large vehicles to small ones."""
    tried = dict.fromkeys(counts for day in days for its in day.polished.values() for counts in its)
    both = (fleets.filled(its) for counts in tried for its in (counts, fleets.turned_back(counts)))
    return [counts for counts in dict.fromkeys(both) if fleets.allows(counts)]


class _Descent:
    """From fleet to cheaper fleet. On each, the days take their cheapest tonnes until the cap is met."""

    def __init__(self, days: Days, fleets: Range, cap: float) -> None:
        self.days, self.fleets, self.cap = days, fleets, cap
        usual = round(math.log2(on_counts(days, fleets, fleets.ample).cost_per_kg))
        self.weights = [0.0, *(2.0 ** (usual + its) for its in DOUBLINGS), GREENEST]

    def best(self, starts: list[Counts]) -> Choice:
        """One of the starts meets the cap. The last one's neighbours are tried even if it does not."""
        best = min(filter(None, map(self.on, starts)), key=attrgetter("cost"))
        best = self._better(best, starts[-1]) or best
        while better := self._better(best, best.counts):
            best = better
        return best

    def _better(self, best: Choice, centre: Counts) -> Choice | None:
        weight = self._enough(self.fleets.filled(best.counts))
        for counts, _ in islice(self.fleets.around(centre), MOST_NEIGHBOURS):
            is_hopeful = self._serves(counts) and self._floor(counts, weight) < best.cost
            if is_hopeful and (choice := self.on(counts)) and choice.cost < best.cost * (1 - SAME):
                return choice
        return None

    def _serves(self, counts: Counts) -> bool:
        return all(day.price(counts, 0.0, self.fleets.ample) < math.inf for day in self.days)

    def _floor(self, counts: Counts, weight: float) -> float:
        """Lagrange's bound."""
        leases = self.fleets.leases @ counts
        price = sum(times * (day.best(counts, weight).price + leases) for day, times in self.days.items())
        return price - weight * self.cap if weight else price

    def _emitted(self, fits: dict[Pool, Fit]) -> float:
        return sum(self.days[day] * fit.co2e_kg for day, fit in fits.items())

    def _fits(self, counts: Counts, weight: float) -> dict[Pool, Fit]:
        return {day: day.best(counts, weight) for day in self.days}

    def _enough(self, counts: Counts) -> float:
        return next((its for its in self.weights if self._emitted(self._fits(counts, its)) <= self.cap), GREENEST)

    def on(self, counts: Counts) -> Choice | None:
        """Between the weight that is enough and the one below it, the days go back, the dearest tonne first."""
        if not self._serves(counts):
            return None
        weight = self._enough(counts)
        below = self.weights[max(0, self.weights.index(weight) - 1)]
        fits, cheaper = self._fits(counts, weight), self._fits(counts, below)
        if self._emitted(fits) > self.cap:
            return None

        def saving_per_kg(day: Pool) -> float:
            return (fits[day].cost - cheaper[day].cost) / max(cheaper[day].co2e_kg - fits[day].co2e_kg, SAME)

        room = self.cap - self._emitted(fits)
        for day in sorted(self.days, key=saving_per_kg, reverse=True):
            if (more := self.days[day] * (cheaper[day].co2e_kg - fits[day].co2e_kg)) <= room:
                fits[day], room = cheaper[day], room - more
        return Choice.of(fits, self.days, self.fleets)


def without_churn(days: Days, fleets: Range, choice: Choice, today: Counts, cap: float) -> Choice:
    """No vehicle is given up to get another of its class, where that gains next to nothing."""
    most_cost, kinds = choice.cost * (1 + NOT_WORTH_A_CHANGE), fleets.kinds
    for gone, got in permutations(fleets.varied, 2):
        is_alike = kinds[gone].label == kinds[got].label
        while is_alike and choice.counts[gone] < today[gone] and choice.counts[got] > today[got]:
            counts = list(choice.counts)
            counts[gone], counts[got] = counts[gone] + 1, counts[got] - 1
            kept = _Descent(days, fleets, cap).on(fleets.filled(counts))
            if not kept or kept.cost > most_cost:
                break
            choice = kept
    return choice
