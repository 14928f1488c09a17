"""The ways that legs take."""

from dataclasses import dataclass, field
from itertools import pairwise
from typing import cast

import numpy as np

from gvrp_core.model.roads import RoadClass
from gvrp_core.roads.network import STEEPEST


@dataclass(frozen=True, eq=False)
class Trace:
    points: np.ndarray  # (lat, lon) along the streets
    km: float  # by road
    heights_m: np.ndarray | None = None  # at even steps of the road from start to end
    has_ferry: bool = False
    ferry_min: float = 0.0  # Release 1.1 did not store it.
    fast_km: float | None = None  # on which a limiter acts, where that is known

    def slopes(self) -> tuple[np.ndarray, np.ndarray]:
        """Return each step's share of the leg, and its gradient."""
        rises = np.diff(self.heights_m) if self.heights_m is not None else np.zeros(1)
        step_m = max(1000 * self.km / len(rises), 1.0)
        return np.full(len(rises), 1 / len(rises)), (rises / step_m).clip(-STEEPEST, STEEPEST)


# A leg goes from a latitude and longitude to another. On a map, it ends with the key of the class that drives it.
Leg = tuple[float, float, float, float] | tuple[float, float, float, float, str]


def legs_through(points: np.ndarray, road_class: RoadClass | None = None) -> list[Leg]:
    whose = [road_class.key] if road_class else []
    return [cast(Leg, (*start, *end, *whose)) for start, end in pairwise(points.tolist())]


@dataclass(frozen=True, eq=False)
class Streets:
    """This holds the traces of some legs, as they are handed to the evaluator."""

    traces: dict[Leg, Trace] = field(default_factory=dict)
    notes: tuple[str, ...] = ()

    def along(self, points: np.ndarray, road_class: RoadClass | None = None) -> list[Trace] | None:
        legs = legs_through(points, road_class) if self.traces else []
        return [self.traces[leg] for leg in legs] if legs and all(leg in self.traces for leg in legs) else None


NO_STREETS = Streets()
