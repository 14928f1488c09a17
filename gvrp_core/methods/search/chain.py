"""One annealing chain on one search state."""

import time
from collections.abc import Callable
from math import inf

import numpy as np

from gvrp_core.kernels.search_state import SearchState, Tour
from gvrp_core.kernels.tuning import TUNING
from gvrp_core.methods.search.budget import Budget, Cooling
from gvrp_core.roads.network import NO_ROAD_KM

BATCH_S = 0.01
COUNTED_STEP = 1000  # iterations between changes of temperature, where the clock must play no part
NEAREST = 5
STEPS_WITHOUT_FEASIBLE = 3
SHARE_OF_REMOTENESS = 0.02  # of the way to the depot: the least typical leg, where stops lie in tight clusters


def typical_leg(search_state: SearchState) -> float:
    """The mean cost of a leg to a stop's nearest neighbours, half loaded, over the groups."""
    data = search_state.data
    km = np.take_along_axis(data.table[0, data.orders], data.neighbours[data.orders, 1 : NEAREST + 1], axis=1)
    km = km[km < data.groups.range.max()]
    remoteness = data.sites.remoteness[data.orders]
    remote = np.median(np.where(remoteness < NO_ROAD_KM, remoteness, 0.0))
    groups = data.groups[data.groups.count > 0] if data.groups.count.any() else data.groups
    per_km = groups.per_empty + groups.per_haul * np.minimum(groups.kg, data.sites.kg.sum()) / 2
    length = max(km.mean() if km.size else 0.0, SHARE_OF_REMOTENESS * remote)
    return float(length * per_km.mean()) or 1.0


class Chain:
    def __init__(self, search_state: SearchState, leg: float | None = None, penalty: float | None = None) -> None:
        self.search_state, self.iterations = search_state, 0
        self.leg = leg or typical_leg(search_state)
        self._usual_penalty = self.leg / search_state.data.rules[0].mean_kg
        self.penalty = penalty or 10 * self._usual_penalty
        self.squeezes = False  # whether missing orders may overload a route, in the hope of making room later
        self._batch = 1

    def best(self) -> list[Tour]:
        return self.search_state.best()

    def cool(
        self, cooling: Cooling, budget: Budget, after_step: Callable[[float], None] = lambda progress: None
    ) -> None:
        done = 0
        while (progress := budget.progress(done)) < 1:
            self.search_state.run.temperature = self.leg * cooling.at(progress)
            step = (
                self._batch if budget.quota is None else min(budget.quota - done, COUNTED_STEP, 1 + budget.quota // 20)
            )
            self._advance(step, budget)
            done += step
            after_step(progress)

    def _advance(self, step: int, budget: Budget) -> None:
        run = self.search_state.run
        is_soft = not self.search_state.data.rules[0].trips_or_pickups and (
            run.overloaded or not run.missing or self.squeezes
        )
        run.penalty, run.feasible_steps, left = self.penalty if is_soft else inf, 0, step
        while left and not budget.monitor.is_over:
            batch, started = min(left, self._batch), time.perf_counter()
            self.search_state.improve(batch)
            pace = batch / (time.perf_counter() - started + 1e-9)
            self._batch = max(1, min(4 * self._batch, int(pace * BATCH_S)))
            self.iterations, left = self.iterations + batch, left - batch
        if is_soft:
            self._adapt_penalty(run.feasible_steps / step, step)

    def _adapt_penalty(self, feasible_share: float, step: int) -> None:
        """Overloading gets dearer while few plans are free of it, and cheaper while most are."""
        steps = 1 if feasible_share < TUNING.feasible_share else -1
        if feasible_share == 0:
            steps = STEPS_WITHOUT_FEASIBLE
        factor = TUNING.penalty_step ** (min(1.0, step / 1000) * steps)
        self.penalty = float(np.clip(self.penalty * factor, 1e-2 * self._usual_penalty, 1e6 * self._usual_penalty))
