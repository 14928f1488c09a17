"""Ruin and recreate by string removal under simulated annealing (Christiaens and Vanden Berghe 2020)."""

from concurrent.futures import ThreadPoolExecutor

from gvrp_core.methods.base import Outcome, Task
from gvrp_core.methods.search.budget import Heat, Span
from gvrp_core.methods.search.regions import RegionalSearch
from gvrp_core.methods.search.tuning import T
from gvrp_core.methods.search.whole import WholeSearch
from gvrp_core.monitor import Monitor


def run(task: Task, monitor: Monitor) -> Outcome:
    span = Span(monitor, monitor.seconds + monitor.seconds_left or 1.0, task.settings.iterations)
    rules = task.tabulator.rules[0]
    heat = Heat(T.hot_timed if rules.timed else T.hot_mixed if rules.mixed else T.hot, T.cold)
    with ThreadPoolExecutor(task.settings.workers) as threads:
        if len(task.orders) > T.whole:
            return RegionalSearch(task, threads).run(heat, span)
        return WholeSearch(task, threads).run(heat, span)
