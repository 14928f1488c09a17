"""What a search's time buys: under a real day's rules, on one long round, and on two threads. And if it is kept to.

python -m benchmarks.effort [real-days long-round threads time-limits]
"""

import sys
import threading
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

import gvrp_core as gvrp
from benchmarks.instances import folder, instances
from benchmarks.scale import made_up, timed
from gvrp_core.methods import METHODS
from gvrp_core.methods.start import compile_kernels
from gvrp_core.support.monitor import Monitor
from tests.support.problems import sample

RULES = {"drivers_hours": "eu", "traffic": "07:00-09:30=60%,16:00-18:30=70%"}
TERMS = {"fuel_model": "traffic", "objective": "cost", "detour": 1.3}
CLOSED_FOR_LUNCH = {"window_start": 7 * 60, "window_end": 12 * 60, "later_windows": ((13.5 * 60, 17 * 60),)}
SEEDS = (1, 2, 3, 4, 5)
SHORT_LIMIT_S = 0.5
Run = tuple[gvrp.Problem, float, int]  # with its seconds and its seed


def _solve(run: Run, threads: int = 1) -> tuple[float, float]:
    """The score, and the iterations a second."""
    problem, seconds, seed = run
    result = gvrp.solve(problem, time_limit=seconds, seed=seed, threads=threads)
    return result.score if result.is_complete else np.nan, result.search.iterations / result.search.seconds


def _two_at_a_time(runs: list[Run]) -> np.ndarray:
    with ProcessPoolExecutor(2) as pool:
        return np.array(list(pool.map(_solve, runs)))


def _days() -> Iterator[tuple[str, gvrp.Problem]]:
    regional = sample("regional")
    orders = [order.but(**CLOSED_FOR_LUNCH) if index % 3 == 0 else order for index, order in enumerate(regional.orders)]
    yield "The 200-stop sample", replace(regional, orders=tuple(orders))
    month = folder("").parent / "month" / "wholesaler.xlsx"
    yield "The wholesaler's day", gvrp.read(month, merge_lines=True, date="2026-11-30")


def real_days() -> None:
    """The plain day has no drivers' hours and no traffic, and nothing closes between two windows."""
    for name, day in _days():
        orders = tuple(order.but(window_end=order.windows[-1][1], later_windows=()) for order in day.orders)
        plain, real = (
            replace(day, orders=orders).on_terms(**TERMS, drivers_hours="none"),
            day.on_terms(**TERMS, **RULES),
        )
        found = _two_at_a_time([(real, 60, 0), *((problem, 5, seed) for seed in SEEDS for problem in (real, plain))])
        (long, _), (scores, paces), (_, plain_paces) = found[0], found[1::2].T, found[2::2].T
        print(
            f"{name}: {paces.mean():,.0f} iterations a second, {paces.mean() / plain_paces.mean():.0%} of a plain "
            f"day's. At 5 s, {scores.mean() / long - 1:+.2%} against 60 s, and at worst {scores.max() / long - 1:+.2%}"
        )


def one_round(stops: int) -> gvrp.Problem:
    table = made_up(stops).drop(columns=["window_start", "window_end"]).assign(weight_kg=0.5, service_min=0)
    return gvrp.read(table, fleet=pd.DataFrame({"type": ["van"], "preset": "van", "count": 1}), drivers_hours="none")


def long_round() -> None:
    problem = one_round(2000)
    long, *short = _two_at_a_time([(problem, 300, 0), *((problem, 10, seed) for seed in SEEDS)])[:, 0]
    print(f"2,000 stops on one vehicle: at 10 s, {np.mean(short) / long - 1:+.2%} against 300 s")


def threads(seconds: float = 3) -> None:
    chosen = [*instances("x"), *instances("mixed-fleet")]
    best = np.array([instance.best_known for instance in chosen])
    alone = _two_at_a_time([(instance.problem, 1.7 * seconds, 1) for instance in chosen])[:, 0] / best - 1
    paired = np.array([_solve((instance.problem, seconds, 1), threads=2)[0] for instance in chosen]) / best - 1
    error = np.std(paired - alone, ddof=1) / len(chosen) ** 0.5
    print(
        f"X and mixed fleets: {paired.mean():.2%} on two threads in {seconds:g} s, and {alone.mean():.2%} on one in "
        f"{1.7 * seconds:g} s. The standard error of the difference is {error:.2%}"
    )


def time_limits() -> None:
    """With the plan scored."""
    for name, method in METHODS.items():
        times = []
        for count in sorted({min(200, method.most_orders), min(1000, method.most_orders)}):
            solve, stopped = partial(gvrp.solve, gvrp.read(made_up(count)), method=name), Monitor()
            limited = timed(partial(solve, time_limit=SHORT_LIMIT_S))[0]
            threading.Timer(SHORT_LIMIT_S, stopped.stop).start()
            times.append(f"{count:,} orders {limited:.2f} s, or {timed(partial(solve, monitor=stopped))[0]:.2f} s")
        print(f"{name}, with a limit or a Stop at {SHORT_LIMIT_S} s: {'; '.join(times)}")


if __name__ == "__main__":
    compile_kernels()
    measurements = {run.__name__.replace("_", "-"): run for run in (real_days, long_round, threads, time_limits)}
    for wanted in sys.argv[1:] or measurements:
        measurements[wanted]()
