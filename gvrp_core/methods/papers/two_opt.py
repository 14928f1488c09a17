"""2-opt. Every reversal is priced in full, since load and one-way distances make direction matter."""

from collections.abc import Callable

import numpy as np

from gvrp_core.methods.papers.pricer import Nodes
from gvrp_core.support.monitor import Monitor


def reversals(route: np.ndarray, first: int) -> np.ndarray:
    """A row for each stretch that starts at `first`, turned round. Row 0 is the route as it is."""
    places, lasts = np.arange(len(route)), np.arange(first, len(route))[:, None]
    return route[np.where((places >= first) & (places <= lasts), first + lasts - places, places)]


def two_opt(route: Nodes, cost: Callable[[np.ndarray], np.ndarray], monitor: Monitor) -> Nodes:
    nodes, first, unimproved = np.array(route), 0, 0
    while unimproved < len(nodes) - 1 and not monitor.is_over:
        candidates = reversals(nodes, first)
        costs = cost(candidates)
        is_better = costs.min() < costs[0] * (1 - 1e-12 * np.sign(costs[0]))
        nodes, unimproved = (candidates[costs.argmin()], 0) if is_better else (nodes, unimproved + 1)
        first = (first + 1) % (len(nodes) - 1)
    return tuple(nodes.tolist())
