"""What is settled before any method runs: compiled kernels, hopeless orders, and a usable starting plan."""

from collections.abc import Callable
from functools import cache

import numpy as np

from gvrp_core.evaluation.diagnosis.indirect_reach import Detours
from gvrp_core.evaluation.evaluator import RouteEvaluator
from gvrp_core.fuel.presets import from_preset
from gvrp_core.kernels.build import Tabulator
from gvrp_core.kernels.numba_support.jit import CACHE
from gvrp_core.kernels.search_state import SearchState, Tour
from gvrp_core.methods.base import Task
from gvrp_core.methods.quick_ranks import evaluated_prices
from gvrp_core.model.places import Depot, Order
from gvrp_core.model.plan import Plan, without_empty_trips
from gvrp_core.model.problem import Problem


def is_compiled() -> bool:
    return compile_kernels.cache_info().currsize > 0 or CACHE.holds("improve")


@cache
def compile_kernels() -> None:
    """Compile the kernels. That takes most of a minute the first time on a machine, and is then cached."""
    problem = Problem((Depot(id="depot", x=0, y=0),), (Order(id="order", x=1, y=0),), (from_preset("van"),))
    SearchState(Tabulator(RouteEvaluator(problem)), np.array([1])).load([])
    CACHE.clear_old()


def servable(task: Task) -> np.ndarray:
    """Return the orders that some vehicle could serve alone, or perhaps by way of others."""
    detours = Detours(task.tabulator.evaluator)
    return np.setdiff1d(task.orders, [node for node in task.detoured.tolist() if not detours.may_serve(node)])


def usable_tours(tabulator: Tabulator, plan: Plan) -> list[Tour]:
    """Return as much of the plan as is feasible, on vehicles that the fleet still has."""
    evaluator, problem, free = tabulator.evaluator, tabulator.evaluator.problem, tabulator.groups.count.copy()
    unvisited, tours = problem.is_order.copy(), []
    for route in sorted(plan.routes, key=lambda route: len(evaluator.groups_for(route)) != 1):
        nodes = []
        for node in (problem.node_of[stop] for stop in route.stops if stop in problem.node_of):
            if unvisited[node] or evaluator.is_reload[node]:
                nodes.append(node)
                unvisited[node] = False
        able = [group for group in evaluator.groups_for(route) if free[group]] or np.flatnonzero(free).tolist()
        if problem.is_order[nodes].any() and able and (tour := _fitting_part(tabulator, nodes, able)):
            tours.append(tour)
            free[tour.group] -= 1
    return tours


def _fitting_part(tabulator: Tabulator, nodes: list[int], groups: list[int]) -> Tour | None:
    problem = tabulator.evaluator.problem
    is_order, type_of = problem.is_order.__getitem__, problem.visit_types.__getitem__
    kept = without_empty_trips(nodes, type_of)
    if sum(map(is_order, nodes)) > tabulator.most_orders:
        if (prices := evaluated_prices(tabulator.evaluator, kept)[groups]).min() < np.inf:
            return Tour(groups[prices.argmin()], tuple(kept), prices.min())
        nodes = nodes[: tabulator.most_orders]
        kept = without_empty_trips(nodes, type_of)
    orders = np.array(list(filter(is_order, nodes)))
    search_state = SearchState(tabulator, orders)

    def is_fit(stops: list[int]) -> bool:
        return bool(np.isfinite(search_state.prices([stops])[0, groups]).any())

    if not is_fit(kept):
        kept = without_empty_trips(_fitting_stops(nodes, is_fit), type_of)
    if not kept or not is_fit(kept):
        return None
    prices = search_state.prices([kept])[0, groups]
    return Tour(groups[prices.argmin()], tuple(kept), prices.min())


def _fitting_stops(nodes: list[int], is_fit: Callable[[list[int]], bool]) -> list[int]:
    """Keep the stops that fit. One with no good way home may not fit as the last, yet fit together with the next."""
    kept: list[int] = []
    held: list[int] = []
    for node in nodes:
        if held and is_fit([*kept, *held, node]):
            kept, held = [*kept, *held, node], []
        elif is_fit([*kept, node]):
            kept, held = [*kept, node], []
        else:
            held.append(node)
    return kept
