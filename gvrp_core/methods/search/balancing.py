"""Makes the longest day of a plan short, on the vehicles that it uses.

Each step puts a price on the minutes beyond a target, which lies between the mean day and the longest. The last one
puts it at the longest day, and so takes out every mile that does not shorten that. Nothing rewards a long day, so none
is padded.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from gvrp_core.kernels.search_state import Tour
from gvrp_core.kernels.tabulate import Evening
from gvrp_core.methods.base import Outcome, Task
from gvrp_core.methods.search.budget import Budget, Cooling
from gvrp_core.model.ranking import Rank, evened, rank_of


class Step(NamedTuple):
    until: float  # of the budget
    target: float  # 0 is the mean day, and 1 the longest
    weight: float  # of a minute too many, in the plan's mean price of a minute
    cooled: float  # the share of the cooling that is left out, so that the plan's shape survives


STEPS = (Step(0.5, 0.0, 2.0, 0.0), Step(0.8, 0.0, 6.0, 0.2), Step(0.9, 0.5, 20.0, 0.3), Step(1.0, 1.0, 100.0, 0.35))


class Judged(NamedTuple):
    rank: Rank
    tours: list[Tour]
    minutes: np.ndarray


def balance(
    task: Task, search: Callable[[Task, Cooling, Budget], Outcome], cooling: Cooling, budget: Budget
) -> Outcome:
    task = _holding_its_orders(task)
    counts = np.bincount([tour.group for tour in task.start], minlength=len(task.tabulator.groups))
    latest = best = _judged(task, list(task.start))
    per_min = sum(abs(tour.cost) for tour in best.tours) / max(1.0, best.minutes.sum())
    begin, iterations = 0.0, 0
    for step in STEPS:
        start = best if step.target > 0 else latest
        evening = Evening(counts, _target(start.minutes, step), step.weight * per_min)
        own_clock = replace(budget, monitor=budget.monitor.part(0, 1, same_clock=True, is_silent=True))
        found = search(
            replace(task, start=start.tours, evening=evening),
            cooling.share(step.cooled, 1),
            own_clock.share(begin, step.until),
        )
        latest, begin, iterations = _judged(task, found.plans[0]), step.until, iterations + found.iterations
        best = min(best, latest, key=lambda judged: judged.rank)
        budget.monitor.report(step.until)
    return Outcome([best.tours], iterations)


def _holding_its_orders(task: Task) -> Task:
    """Those that are served come first, or far ones would be traded for near ones that were left out."""
    problem, served = task.problem, {node for tour in task.start for node in tour.nodes}
    if len(served) == len(problem.orders):
        return task
    top = max(order.priority for order in problem.orders) + 1
    orders = zip(problem.order_nodes, problem.orders, strict=True)
    held = tuple(order.model_copy(update={"priority": top}) if node in served else order for node, order in orders)
    return replace(task, problem=replace(problem, orders=held))


def _target(minutes: np.ndarray, step: Step) -> float:
    mean = minutes.mean()
    return float(mean + step.target * (np.ceil(minutes.max() - 1e-6) - mean))


def _judged(task: Task, tours: list[Tour]) -> Judged:
    evaluator = task.tabulator.evaluator
    routes = [evaluator.evaluate(evaluator.groups[tour.group], task.stops(tour)) for tour in tours]
    minutes = np.array([60 * route.duration_h for route in routes])
    score = evened(sum(route.price for route in routes), minutes.max())
    rank = rank_of(task.problem, [node for tour in tours for node in tour.nodes], score)
    return Judged(rank, [tour._replace(cost=route.price) for tour, route in zip(tours, routes, strict=True)], minutes)
