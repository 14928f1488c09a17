"""Which of two plans is better. `kernels/ranking.py` says the same for the search."""

from math import ceil
from typing import NamedTuple

import numpy as np

from gvrp_core.model.problem import Problem

MINUTE_OF_LONGEST_DAY = 1e9  # outweighs any price


class Rank(NamedTuple):
    """Lower is better: no broken rule first, then orders served by priority, then the goal."""

    is_broken: bool
    missing: tuple[int, ...]  # for each priority, the highest first
    score: float

    @property
    def service(self) -> tuple[bool, tuple[int, ...]]:
        """Scores can be compared only where this is equal."""
        return self.is_broken, self.missing

    @property
    def serves_all(self) -> bool:
        return not any(self.missing)


def evened(price: float, longest_day_min: float) -> float:
    """The score under `balance`: the longest day to the minute, and then the price."""
    return MINUTE_OF_LONGEST_DAY * ceil(longest_day_min - 1e-6) + price


def rank_of(problem: Problem, served: np.ndarray | list[int], score: float, is_broken: bool = False) -> Rank:
    """Of a plan that visits these nodes."""
    is_missing, levels = problem.is_order.copy(), problem.priority_levels
    is_missing[served] = False
    return Rank(is_broken, tuple(np.bincount(levels[is_missing], minlength=levels.max() + 1).tolist()), score)
