"""Our search beside PyVRP, VROOM and OR-Tools: the same wall time, one thread each, one judge.

python -m benchmarks.search [--rows x,augerat] [--jobs 2]
"""

import argparse
import math
import sys
from concurrent.futures import ProcessPoolExecutor
from functools import cache
from typing import NamedTuple

import numpy as np

import gvrp_core as gvrp
from benchmarks import peers
from benchmarks.instances import instances

SEEDS_UP_TO_ORDERS = 200


class Row(NamedTuple):
    folder: str
    pattern: str = ""
    seconds: float = 10
    peer_seconds: float | None = 10
    peers: tuple[str, ...] = ("pyvrp",)
    seeds: int = 1


ROWS = {
    "order-books": Row("order-books", seeds=5),
    "x": Row("x", peers=("pyvrp", "vroom", "ortools")),
    "mixed-fleet": Row("mixed-fleet"),
    "time-windows": Row("time-windows", "_10_"),
    "x-1s": Row("x", seconds=1),
    "mixed-fleet-1s": Row("mixed-fleet", seconds=1),
    "augerat": Row("augerat", seconds=2, peers=()),
    "large": Row("large", seconds=60, peer_seconds=60),
    "multi-depot": Row("multi-depot"),
    "site-dependent": Row("site-dependent"),
}


class Run(NamedTuple):
    solver: str
    folder: str
    name: str
    seconds: float
    seed: int


loaded = cache(instances)


def score(run: Run) -> float:
    """NaN for a plan that is not complete."""
    (instance,) = loaded(run.folder, f"^{run.name}$")
    if run.solver == "ours":
        result = gvrp.solve(instance.problem, time_limit=run.seconds, threads=1, seed=run.seed)
    else:
        result = getattr(peers, run.solver)(instance.problem, run.seconds, run.seed)
    print(*run, f"{result.score:.2f}", "" if result.is_complete else "incomplete", file=sys.stderr, flush=True)
    return result.score if result.is_complete else math.nan


def runs_of(row: Row) -> list[Run]:
    runs = []
    for name, problem, _ in loaded(row.folder, row.pattern):
        seeds = row.seeds if len(problem.orders) <= SEEDS_UP_TO_ORDERS else 1
        runs += [Run("ours", row.folder, name, row.seconds, seed) for seed in range(1, seeds + 1)]
        runs += [Run(peer, row.folder, name, row.peer_seconds, 1) for peer in row.peers]
    return runs


def summary(title: str, row: Row, scores: dict[Run, float]) -> str:
    """Prints each instance's gaps, and returns the table's line. Incomplete plans are counted apart."""
    gaps: dict[str, list[float]] = {solver: [] for solver in ("ours", *row.peers)}
    for name, _, best_known in loaded(row.folder, row.pattern):
        own = {
            solver: [scores[run] for run in runs_of(row) if (run.solver, run.name) == (solver, name)] for solver in gaps
        }
        percents = {
            solver: 100 * (np.array(found) / (best_known or own["pyvrp"][0]) - 1) for solver, found in own.items()
        }
        for solver, found in percents.items():
            gaps[solver].append(found.mean())
        spread = f", our seeds span {np.ptp(percents['ours']):.2f}%" if len(own["ours"]) > 1 else ""
        print(f"{title} {name}: " + ", ".join(f"{solver} {its[-1]:.2f}%" for solver, its in gaps.items()) + spread)
    means = {
        solver: f"{np.nanmean(its):.2f}%" + f" ({np.isnan(its).sum()} incomplete)" * bool(np.isnan(its).any())
        for solver, its in gaps.items()
    }
    behind = (
        sum(ours > theirs + 1e-3 for ours, theirs in zip(gaps["ours"], gaps["pyvrp"], strict=True))
        if row.peers
        else "–"
    )
    cells = [means.get(solver, "–") for solver in ("ours", "pyvrp", "vroom", "ortools")]
    return f"| {title} | {len(gaps['ours'])} | {row.seconds:g} s | {' | '.join(cells)} | {behind} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", default=",".join(ROWS))
    parser.add_argument("--jobs", type=int, default=1, help="runs at once; keep it at or below the cores")
    parser.add_argument("--peers", default="pyvrp,vroom,ortools")
    given = parser.parse_args()
    rows = {name: ROWS[name] for name in given.rows.split(",")}
    rows = {
        name: row._replace(peers=tuple(p for p in row.peers if p in given.peers.split(",")))
        for name, row in rows.items()
    }
    runs = list(dict.fromkeys(run for row in rows.values() for run in runs_of(row)))
    with ProcessPoolExecutor(given.jobs) as pool:
        scores = dict(zip(runs, pool.map(score, runs), strict=True))
    lines = [summary(title, row, scores) for title, row in rows.items()]
    print(
        "\n| Set | Instances | Our time | Ours | PyVRP | VROOM | OR-Tools | Behind PyVRP on |",
        "|---" * 8 + "|",
        *lines,
        sep="\n",
    )


if __name__ == "__main__":
    main()
