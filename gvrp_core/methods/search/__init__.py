"""Ruin and recreate by string removal under simulated annealing (Christiaens and Vanden Berghe 2020)."""

from concurrent.futures import ThreadPoolExecutor

from gvrp_core.methods.base import Outcome, Task
from gvrp_core.methods.search.budget import Heat, Span
from gvrp_core.methods.search.regions import RegionalSearch
from gvrp_core.methods.search.whole import WholeSearch
from gvrp_core.monitor import Monitor

MOST_ORDERS_WHOLE = 450
HOT, HOT_WITH_CHOICES = 3.0, 4.0  # windows and mixed fleets have higher barriers between good plans
COLD = 0.08


def run(task: Task, monitor: Monitor) -> Outcome:
    span = Span(monitor, monitor.seconds + monitor.seconds_left or 1.0, task.settings.iterations)
    rules = task.tabulator.rules[0]
    heat = Heat(HOT_WITH_CHOICES if rules.timed or rules.mixed else HOT, COLD)
    with ThreadPoolExecutor(task.settings.workers) as threads:
        if len(task.orders) > MOST_ORDERS_WHOLE:
            return RegionalSearch(task, threads).run(heat, span)
        return WholeSearch(task, threads).run(heat, span)
