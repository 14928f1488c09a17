"""Road km and minutes from the straight line alone, where there is no map.

Short legs have the largest detours, and are the slowest. Both functions are concave, so that no detour beats a direct
leg. docs/roads.md has the measurements that they were fitted to.
"""

import numpy as np

FAR_DETOUR, MOST_ADDED_KM, ADDED_OVER_KM = 1.25, 1.6, 1.8
OPEN_ROAD_KMH, MOST_ADDED_MIN, DELAYED_OVER_KM = 60.0, 2.5, 0.7


def road_km(straight_km: np.ndarray) -> np.ndarray:
    return FAR_DETOUR * straight_km - MOST_ADDED_KM * np.expm1(-straight_km / ADDED_OVER_KM)


def road_minutes(km: np.ndarray) -> np.ndarray:
    return 60 * km / OPEN_ROAD_KMH - MOST_ADDED_MIN * np.expm1(-km / DELAYED_OVER_KM)
