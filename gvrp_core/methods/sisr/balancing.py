"""Workload balancing on the vehicles that a plan uses: the longest day is shortened, then the next, and so on.

In a round, each step puts a penalty on the minutes beyond a target, which rises from the mean day to the longest. The
last step thus takes out every mile that does not shorten that. The longest routes are then settled, and the next round
evens out the rest. Nothing rewards a long day, so none is padded.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from gvrp_core.kernels.build import BalanceTarget
from gvrp_core.kernels.search_state import Tour
from gvrp_core.methods.base import Outcome, Task
from gvrp_core.methods.quick_ranks import route_prices
from gvrp_core.methods.sisr.budget import Budget, Cooling
from gvrp_core.model.ranking import Rank, rank_of, whole_minutes

Search = Callable[[Task, Cooling, Budget], Outcome]


class BalanceStep(NamedTuple):
    until: float  # of the round's budget
    target: float  # 0 is the mean day, and 1 the longest
    weight: float  # of a minute too many, in the plan's mean price of a minute
    cooled: float  # the share of the cooling that is left out, so that the plan's shape survives


STEPS = (
    BalanceStep(0.5, 0.0, 2.0, 0.0),
    BalanceStep(0.8, 0.0, 6.0, 0.2),
    BalanceStep(0.9, 0.5, 20.0, 0.3),
    BalanceStep(1.0, 1.0, 100.0, 0.35),
)
MOST_ROUNDS = 5
NEXT_ROUND = 1 / 3  # A round has this share of the last one's budget.


class Evaluated(NamedTuple):
    """The tours are sorted by duration, the longest first."""

    rank: Rank
    tours: list[Tour]
    minutes: np.ndarray


def balance(task: Task, search: Search, cooling: Cooling, budget: Budget) -> Outcome:
    task = _holding_its_orders(task)
    rest, rounds = _evaluated(task, list(task.start)), min(len(task.start), MOST_ROUNDS)
    edges = ((1 - NEXT_ROUND ** np.arange(rounds + 1)) / (1 - NEXT_ROUND**rounds)).tolist()
    settled, iterations = list[Tour](), 0
    for index in range(rounds):
        rest, more = _round(task, rest, search, cooling, budget.share(edges[index], edges[index + 1]))
        count, iterations = _how_many_settle(rest.minutes, rounds - index - 1), iterations + more
        if count == len(rest.tours):
            break
        settled, rest = settled + rest.tours[:count], _ranked(task, rest.tours[count:], rest.minutes[count:])
        orders = [node for tour in rest.tours for node in tour.nodes if task.problem.is_order[node]]
        task = replace(task, part=sorted(orders))
    return Outcome([settled + rest.tours], iterations)


def _round(task: Task, best: Evaluated, search: Search, cooling: Cooling, budget: Budget) -> tuple[Evaluated, int]:
    """Return a plan that ranks no worse, on the same vehicles, and the iterations that it took."""
    counts = np.bincount([tour.group for tour in best.tours], minlength=len(task.tabulator.groups))
    per_min = sum(abs(tour.cost) for tour in best.tours) / max(1.0, best.minutes.sum())
    own_clock = replace(budget, monitor=budget.monitor.part(0, 1, same_clock=True, is_silent=True))
    latest, begin, iterations = best, 0.0, 0
    for step in STEPS:
        start, share, begin = best if step.target > 0 else latest, own_clock.share(begin, step.until), step.until
        if share.progress(0) >= 1:
            continue
        balance_target = BalanceTarget(counts, _target(start.minutes, step), step.weight * per_min)
        found = search(_under(task, balance_target, start.tours), cooling.share(step.cooled, 1), share)
        latest, iterations = _evaluated(task, found.plans[0]), iterations + found.iterations
        best = min(best, latest, key=lambda evaluated: evaluated.rank)
        budget.monitor.report(share.end)
    return best, iterations


def _under(task: Task, balance_target: BalanceTarget, tours: list[Tour]) -> Task:
    """Reprice the tours under the step's target, or a search in regions would find nothing that beats them."""
    task = replace(task, balance_target=balance_target)
    prices = route_prices(task.tabulator, [task.stops(tour) for tour in tours])
    return replace(
        task, start=[tour._replace(cost=price[tour.group]) for tour, price in zip(tours, prices, strict=True)]
    )


def _how_many_settle(minutes: np.ndarray, rounds_left: int) -> int:
    """Count the days nearer to the longest than to the mean, but settle one at a time if the rounds suffice."""
    long = int((minutes >= (minutes[0] + minutes.mean()) / 2).sum())
    return max(1, min(long, len(minutes) - rounds_left))


def _holding_its_orders(task: Task) -> Task:
    """Give the served orders top priority, or far ones would be traded for near ones that were left out."""
    problem, served = task.problem, {node for tour in task.start for node in tour.nodes}
    if served.issuperset(problem.order_nodes):
        return task
    top = max(order.priority for order in problem.orders) + 1
    orders = problem.order_at.items()
    held = tuple(order.model_copy(update={"priority": top}) if node in served else order for node, order in orders)
    return replace(task, problem=replace(problem, orders=held))


def _target(minutes: np.ndarray, step: BalanceStep) -> float:
    return float(np.interp(step.target, (0, 1), (minutes.mean(), whole_minutes(minutes[0]))))


def _evaluated(task: Task, tours: list[Tour]) -> Evaluated:
    evaluator = task.tabulator.evaluator
    routes = [evaluator.evaluate(evaluator.groups[tour.group], task.stops(tour)) for tour in tours]
    priced = [tour._replace(cost=route.price) for tour, route in zip(tours, routes, strict=True)]
    return _ranked(task, priced, np.array([60 * route.duration_h for route in routes]))


def _ranked(task: Task, tours: list[Tour], minutes: np.ndarray) -> Evaluated:
    served, order = [node for tour in tours for node in tour.nodes], np.argsort(-minutes, kind="stable")
    rank = rank_of(task.problem, served, sum(tour.cost for tour in tours), minutes=minutes)
    return Evaluated(rank, [tours[index] for index in order], minutes[order])
