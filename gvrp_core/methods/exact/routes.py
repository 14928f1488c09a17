"""The quicker exact way for small problems: enumerate every route, and choose among them by set partitioning."""

import numpy as np

from gvrp_core.kernels.arrays import FINISH
from gvrp_core.kernels.search_state import SearchState, Tour
from gvrp_core.methods.base import Task
from gvrp_core.methods.milp import Solution
from gvrp_core.methods.sisr.route_pool import partitioning
from gvrp_core.support.monitor import Monitor

MOST_SEQUENCES = 4_000_000  # of one length
MOST_ROUTES = 50_000
AT_ONCE = 100_000
Cheapest = dict[tuple[int, int], Tour]  # by group and set of orders


def all_routes(task: Task, monitor: Monitor) -> list[Tour] | None:
    """Return the best sequence for each set of orders and each group, or None if there are too many to list."""
    search_state, kg = task.search_state(), task.tabulator.sites.kg[task.orders]
    may_prune, cheapest = _detours_never_help(search_state), Cheapest()
    sequences, sets, loads = np.zeros((1, 0), dtype=np.int8), np.zeros(1, dtype=np.int64), np.zeros(1)
    while len(sequences):
        extensions = [
            np.flatnonzero((sets >> order & 1 == 0) & (loads + kg[order] <= search_state.data.groups.kg.max() + 1e-6))
            for order in range(len(kg))
        ]
        if sum(map(len, extensions)) > MOST_SEQUENCES or len(cheapest) > MOST_ROUTES:
            return None
        rows, added = (
            np.concatenate(extensions),
            np.repeat(np.arange(len(kg), dtype=np.int8), list(map(len, extensions))),
        )
        sequences, sets = np.column_stack([sequences[rows], added]), sets[rows] | 1 << added.astype(np.int64)
        keep = np.ones(len(rows), dtype=bool)
        for first in range(0, len(rows), AT_ONCE):
            if monitor.is_over:
                return None
            part = slice(first, first + AT_ONCE)
            keep[part] = _keep_cheapest(search_state, task.orders[sequences[part]], sets[part], cheapest) | (
                not may_prune
            )
        sequences, sets, loads = sequences[keep], sets[keep], (loads[rows] + kg[added])[keep]
    return list(cheapest.values())


def _detours_never_help(search_state: SearchState) -> bool:
    """Return whether an infeasible route stays so with any further stop, as under the triangle inequality."""
    data = search_state.data
    if data.rules[0].electric and min(data.drains.empty.min(), data.drains.cargo.min()) < 0:
        return False
    real = np.flatnonzero(data.sites.type != FINISH)
    layers = [
        data.table[layer][np.ix_(real, real)]
        for layer in {*data.groups.km_layer.tolist(), *data.groups.time_layer.tolist()}
    ]
    return all((layer <= (layer[:, :, None] + layer).min(axis=1) + 1e-9).all() for layer in layers)


def _keep_cheapest(search_state: SearchState, routes: np.ndarray, sets: np.ndarray, cheapest: Cheapest) -> np.ndarray:
    """Update `cheapest`, and return which routes some group can drive."""
    prices = search_state.prices(routes)
    distinct, set_of = np.unique(sets, return_inverse=True)
    for group, costs in enumerate(prices.T):
        least, best = np.full(len(distinct), np.inf), np.zeros(len(distinct), dtype=int)
        np.minimum.at(least, set_of, costs)
        winners = np.flatnonzero(costs == least[set_of])
        best[set_of[winners]] = winners
        for row in best[least < np.inf].tolist():
            known = cheapest.get((group, int(sets[row])))
            if known is None or costs[row] < known.cost:
                cheapest[group, int(sets[row])] = Tour(group, tuple(routes[row].tolist()), float(costs[row]))
    return np.isfinite(prices).any(axis=1)


def best_partition(
    task: Task, tours: list[Tour], absence: float | None, monitor: Monitor
) -> tuple[list[Tour], Solution]:
    left_out = None if absence is None else dict.fromkeys(task.orders.tolist(), absence)
    solution = partitioning(tours, task.tabulator.groups.count, left_out).solve(
        monitor, monitor.seconds_left, presolve="off"
    )
    chosen = [] if solution.values is None else np.flatnonzero(solution.values[: len(tours)] > 0.5).tolist()
    return [tours[index] for index in chosen], solution
