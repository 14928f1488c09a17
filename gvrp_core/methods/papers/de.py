"""Differential evolution on random keys (Alinaghian, Kaviani and Khaledan 2015): DE/rand/1/bin.

Keys outside [0, 1] are mirrored back, by 2 − x above 1 where the paper misprints it. The paper gives no population
size and no decoding: we take 40, sort the orders by their keys, and split that sequence optimally.
"""

import numpy as np

from gvrp_core.methods.base import Outcome, Task
from gvrp_core.methods.papers.pricer import Nodes, Pricer
from gvrp_core.methods.papers.split import split
from gvrp_core.model.ranking import Rank
from gvrp_core.support.monitor import Monitor


def run(task: Task, monitor: Monitor) -> Outcome:
    pricer, given = Pricer(task), task.parameters
    generations, done = task.settings.iterations or int(given["generations"]), 0
    keys = pricer.rng.random((int(given["population"]), len(task.orders)))
    members = _decoded(pricer, keys)
    while done < generations and not monitor.is_over:
        trials = _trials(keys, given["scale"], given["crossover"], pricer.rng)
        for index, trial in enumerate(_decoded(pricer, trials)):
            if trial[0] <= members[index][0]:
                keys[index], members[index] = trials[index], trial
        done += 1
        monitor.report(done / generations, score=min(members)[0].score)
    return Outcome([pricer.finish(min(members)[1])], done)


def mirrored(keys: np.ndarray) -> np.ndarray:
    return 1 - np.abs(1 - np.abs(keys) % 2)


def _trials(keys: np.ndarray, scale: float, crossover: float, rng: np.random.Generator) -> np.ndarray:
    count, size = keys.shape
    base, plus, minus = (rng.random((count, count)) + np.eye(count)).argsort(axis=1)[:, :3].T
    mutants = mirrored(keys[base] + scale * (keys[plus] - keys[minus]))
    crossed = rng.random(keys.shape) < crossover
    crossed[np.arange(count), rng.integers(size, size=count)] = True
    return np.where(crossed, mutants, keys)


def _decoded(pricer: Pricer, keys: np.ndarray) -> list[tuple[Rank, list[Nodes]]]:
    plans = split(pricer, pricer.orders[keys.argsort(axis=1)], lambda *spans: pricer.stretch_prices(*spans).min(axis=1))
    return [(pricer.fitness(routes, pricer.prices(routes)), routes) for routes in plans]
