"""The way that one leg takes."""

from dataclasses import dataclass

import numpy as np

from gvrp_core.roads.network import STEEPEST


@dataclass(frozen=True, eq=False)
class Trace:
    points: np.ndarray  # (lat, lon) along the streets
    km: float
    heights_m: np.ndarray | None = None  # at even steps from start to end

    def slopes(self) -> tuple[np.ndarray, np.ndarray]:
        """Each step's share of the leg, and its gradient."""
        rises = np.diff(self.heights_m) if self.heights_m is not None else np.zeros(1)
        step_m = max(1000 * self.km / len(rises), 1.0)
        return np.full(len(rises), 1 / len(rises)), (rises / step_m).clip(-STEEPEST, STEEPEST)
