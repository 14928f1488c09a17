"""Prices of given routes: the one check that every method shares."""

from math import inf

import numpy as np

from gvrp_core.kernels.jit import entry
from gvrp_core.kernels.layout import Data, State
from gvrp_core.kernels.reference import by_reference
from gvrp_core.kernels.route import refresh


@entry
def price_stretches(tables: Data, arrays: State, sites: np.ndarray, spans: np.ndarray, prices: np.ndarray) -> None:
    """For each span (first, end) of `sites`, its price and its km on each group: infinite where a rule is broken.

    Works in the last route slot, which is left empty.
    """
    data, state = by_reference(tables), by_reference(arrays)
    route = len(state.now.heads) - 1
    head = state.now.heads[route]
    for row in range(len(spans)):
        first, size = spans[row, 0], spans[row, 1] - spans[row, 0]
        head.length = size if size + 2 <= state.now.stops.shape[1] else 0
        kg = 0.0
        for position in range(head.length):
            state.now.stops[route, position + 1] = sites[first + position]
            kg += data.sites[sites[first + position]].kg
        for group in range(len(data.groups)):
            head.group = group
            may_fit = head.length == size and kg <= (data.groups[group].kg + 1e-6) * data.groups[group].max_trips
            if may_fit:
                refresh(data, state, route)
            is_fit = may_fit and head.overload == 0 and head.cost < inf
            prices[0, row, group], prices[1, row, group] = (head.cost, head.km) if is_fit else (inf, inf)
    head.length = 0
    head.cost = head.overload = 0.0
