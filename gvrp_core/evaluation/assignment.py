"""Gives routes their best free vehicles."""

from collections.abc import Sequence

import numpy as np


def assign_types(prices: np.ndarray, free: Sequence[float] | np.ndarray) -> np.ndarray:
    """For each row of `prices` (route × type, infinite where unfit) a type, or −1, at least cost in all."""
    routes = len(prices)
    cheapest = prices.argmin(axis=1) if routes else np.zeros(0, dtype=int)
    if np.all(np.bincount(cheapest, minlength=len(free)) <= free):
        return np.where(np.isfinite(prices.min(axis=1, initial=np.inf)), cheapest, -1)
    from scipy.optimize import linear_sum_assignment

    slots = np.repeat(np.arange(len(free)), np.clip(free, 0, routes).astype(int))
    ceiling = (1 + np.abs(prices[np.isfinite(prices)]).max(initial=0)) * (routes + 1)
    rows, columns = linear_sum_assignment(np.minimum(prices[:, slots], ceiling))
    types = np.full(routes, -1)
    types[rows] = np.where(np.isfinite(prices[rows, slots[columns]]), slots[columns], -1)
    return types
