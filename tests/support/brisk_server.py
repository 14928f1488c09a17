"""`gvrp app` for tests of the pages. Its searches use one core, and a short one ends after a few iterations.

A long search keeps to its clock, so that a test can stop it or kill its server.
"""

import gc
import runpy
import sys

from gvrp_core.model import settings as search_settings
from gvrp_core.solver import search
from gvrp_core.workspace.jobs import worker

BRISK = [sys.executable, "-c", f"from {__name__} import run_app; run_app()"]
LONG_S = 20
LEAST_ITERATIONS, ITERATIONS_PER_ORDER = 300, 20
YOUNG_OBJECTS = 50_000
_search = search._search


def run_app():
    from gvrp_core.cli import commands

    gc.set_threshold(YOUNG_OBJECTS)
    worker.__name__ = __name__  # A worker's process runs the `serve` of the module with this name.
    commands.become = lambda command: setattr(sys, "argv", command[2:])
    commands.app(standalone_mode=False)
    runpy.run_module("streamlit", run_name="__main__")


def serve():
    gc.set_threshold(YOUNG_OBJECTS)
    worker.NICENESS = 0  # Other tests would starve the search that a page waits for.
    search._search, search_settings.cores = _counted_search, lambda: 1
    worker.serve()


def _counted_search(problem, settings, *others):
    is_short = not settings.iterations and (settings.time_limit or 0) < LONG_S
    if is_short and settings.method == search_settings.DEFAULT_METHOD:
        settings = settings.but(iterations=max(LEAST_ITERATIONS, ITERATIONS_PER_ORDER * len(problem.orders)))
    return _search(problem, settings, *others)
