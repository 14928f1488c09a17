"""What is settled before any method runs: compiled kernels, hopeless orders, and a usable starting plan."""

from functools import cache

import numpy as np

from gvrp_core.evaluation.driver import Driver
from gvrp_core.fuel.presets import from_preset
from gvrp_core.kernels.jit import CACHE
from gvrp_core.kernels.tabulate import Tabulator
from gvrp_core.kernels.workbench import Tour, Workbench
from gvrp_core.plan import Plan, without_empty_trips
from gvrp_core.problem import Depot, Order, Problem

ORDERS_AT_ONCE = 200


def is_compiled() -> bool:
    return len(list(CACHE.rglob("*.nbc"))) >= 2  # the search, and the pricing of routes


@cache
def compile_kernels() -> None:
    """Takes some seconds the first time on a machine; after that they come from the cache."""
    problem = Problem((Depot(id="depot", x=0, y=0),), (Order(id="order", x=1, y=0),), (from_preset("van"),))
    Workbench(Tabulator(Driver(problem)), np.array([1])).load([])


def servable(tabulator: Tabulator) -> list[int]:
    """The orders that some vehicle could serve alone."""
    nodes, found = np.array(tabulator.driver.problem.order_nodes), []
    for first in range(0, len(nodes), ORDERS_AT_ONCE):
        bench = Workbench(tabulator, nodes[first : first + ORDERS_AT_ONCE])
        is_fit = bench.state.alone[bench.first_order :, tabulator.kinds.count > 0].any(axis=1)
        found += bench.orders[is_fit].tolist()
    return found


def usable_tours(tabulator: Tabulator, plan: Plan) -> list[Tour]:
    """As much of the plan as keeps the rules, on vehicles that the fleet still has."""
    problem, free = tabulator.driver.problem, tabulator.kinds.count.copy()
    kinds, depots = {kind.type: index for index, kind in enumerate(problem.fleet)}, len(problem.depots)
    unvisited, tours = set(problem.order_nodes), []
    for route in sorted(plan.routes, key=lambda route: route.vehicle_type not in kinds):
        nodes = []
        for node in (problem.node_of[stop] for stop in route.stops if stop in problem.node_of):
            if node in unvisited or node < depots:
                nodes.append(node)
                unvisited.discard(node)
        orders, own = np.array([node for node in nodes if node >= depots]), kinds.get(route.vehicle_type or "")
        able = [own] if own is not None and free[own] else np.flatnonzero(free).tolist()
        if orders.size and able and (tour := _fitting_part(Workbench(tabulator, orders), nodes, able)):
            tours.append(tour)
            free[tour.kind] -= 1
    return tours


def _fitting_part(bench: Workbench, nodes: list[int], kinds: list[int]) -> Tour | None:
    def is_fit(stops: list[int]) -> bool:
        return bool(np.isfinite(bench.prices([stops])[0, kinds]).any())

    kept = without_empty_trips(nodes, bench.first_order - 1)
    if not is_fit(kept):
        kept = []
        for node in nodes:
            kept += [node] * is_fit([*kept, node])
        kept = without_empty_trips(kept, bench.first_order - 1)
    if not kept or not is_fit(kept):
        return None
    prices = bench.prices([kept])[0, kinds]
    return Tour(kinds[prices.argmin()], tuple(kept), prices.min())
