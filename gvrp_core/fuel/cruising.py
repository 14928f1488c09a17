"""A leg's mean speed, which its road and traffic impose, and its cruising speed, which a limiter or a driver sets.

A vehicle cruises at 90 km/h, or at its mean if that is higher, and the rest of its time is delay. A lower cruising
speed acts on the leg's fast roads alone. The kernels compile this file, and NumPy runs it over arrays.
"""

from typing import Any

import numpy as np

FREE_FLOW_KMH = 90.0
TOWN_KMH, MOTORWAY_KMH = 40.0, 80.0  # mean speeds at which none of a leg is motorway, and all of it but its ends
ENDS_KM = 15.0
TINY = 1e-12


def free_speed(mean: Any) -> Any:
    return np.maximum(mean, FREE_FLOW_KMH)


def motorway_share(km: Any, usual: Any) -> Any:
    """Return the share of a leg's km that is assumed to be fast road, where its streets are not known."""
    by_speed = np.minimum(np.maximum(usual - TOWN_KMH, 0.0) / (MOTORWAY_KMH - TOWN_KMH), 1.0)
    return by_speed * (1 - ENDS_KM / np.maximum(km, ENDS_KM))


def hours_lost(mean: Any, cruise: Any) -> Any:
    """Return the hours lost on each km that is driven at `cruise` in place of the free speed."""
    return np.maximum(1 / cruise - 1 / free_speed(mean), 0.0)


def mean_speed(fast: Any, usual: Any, cruise: Any) -> Any:
    """Return the mean speed in the usual traffic, where a share of the km is `fast`. It is never above `cruise`."""
    return np.minimum(usual / (1 + usual * fast * hours_lost(usual, cruise)), cruise)


def limited_share(fast: Any, usual: Any, cruise: Any, mean: Any) -> Any:
    """Return the share of km driven at `cruise`. It fades as a jam lowers the mean speed, and is 0 once that halves."""
    unjammed = mean_speed(fast, usual, cruise)
    share = (1 / unjammed - 1 / usual) / np.maximum(hours_lost(usual, cruise), TINY)
    return share * np.maximum(2 * mean / unjammed - 1, 0.0)


def mean_square(mean: Any, cruise: Any, share: Any) -> Any:
    """Return the mean over the km of the squared speed, which sets the air drag."""
    free = free_speed(mean)
    return (1 - share) * free**2 + share * np.minimum(cruise, free) ** 2


def hours_of_delay(mean: Any, cruise: Any, share: Any) -> Any:
    """Return the hours of delay per km."""
    return 1 / mean - 1 / free_speed(mean) - share * hours_lost(mean, cruise)
