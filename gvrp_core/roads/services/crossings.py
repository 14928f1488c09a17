"""Which legs of a road server's table take a ferry, and for how far and how long.

The table does not say. So a second one is asked for without ferries, and the legs that differ are looked into. The
route of one of them gives its two quays. Every leg that is as long as the way by those quays has the same crossing.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

SAME_KM = 0.05
MOST_ROUTES = 200

Table = Callable[[np.ndarray, np.ndarray], np.ndarray]  # It gives the km by road alone, from some points to others.


class Crossing(NamedTuple):
    """A crossing runs from a leg's first quay to its last. Its km and minutes are those on board."""

    boards_at: list[float]
    lands_at: list[float]
    km: float
    minutes: float


def crossing_on(leg: dict[str, Any]) -> Crossing | None:
    if not leg["ferry_min"]:
        return None
    quays = leg["points"][leg["ferries"][0][0]], leg["points"][leg["ferries"][-1][1]]
    return Crossing(*quays, leg["ferry_km"], leg["ferry_min"])


def crossings(
    points: np.ndarray,
    km: np.ndarray,
    ashore_km: np.ndarray,
    crossing_of: Callable[[np.ndarray], Crossing | None],
    ashore: Table,
) -> np.ndarray | None:
    """Return two tables, of each leg's km and minutes on ferries, or None if no leg takes one."""
    with np.errstate(invalid="ignore"):
        gaps = np.where(np.isfinite(km), np.abs(ashore_km - km), 0.0)
    afloat = np.zeros((2, *km.shape), dtype=km.dtype)
    for _ in range(MOST_ROUTES):
        leg = np.unravel_index(gaps.argmax(), gaps.shape)
        if gaps[leg] <= SAME_KM:
            break
        alike = np.zeros(km.shape, dtype=bool)
        alike[leg] = True
        if crossing := crossing_of(points[list(leg)]):
            by_road = ashore(points, np.array([crossing.boards_at])) + ashore(np.array([crossing.lands_at]), points)
            with np.errstate(invalid="ignore"):
                alike |= np.isfinite(km) & (np.abs(km - by_road - (km[leg] - by_road[leg])) <= SAME_KM)
            afloat[0, alike], afloat[1, alike] = crossing.km, crossing.minutes
        gaps[alike] = 0.0
    return afloat if afloat.any() else None
