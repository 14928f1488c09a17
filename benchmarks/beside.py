"""This checkout beside another, through the command alone: compiling, iterations a second, and scores.

python -m benchmarks.beside OTHER_CHECKOUT

The two always run at the same time, on a thread each, so that they meet the same machine. One core can still
be much slower than the other for a while, so every figure is a mean over seeds.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.instances import ROUNDING, folder, instances

SETS = {"x": "", "mixed-fleet": "", "time-windows": "_10_", "multi-depot": ""}
SAMPLES = ("city", "regional", "heavy", "two-depots")
HERE = Path(__file__).resolve().parents[1]
SECONDS = 10
SEEDS = (0, 1, 2)


def solve_in_both(other: Path, cache: str, *arguments: object) -> list[tuple[float, dict[str, Any]]]:
    """The wall time and the plan: ours, and then the other's."""

    def solve(checkout: Path) -> tuple[float, dict[str, Any]]:
        command = [sys.executable, "-m", "gvrp_core", "solve", *map(str, arguments), "--threads", "1", "--json"]
        started = time.perf_counter()
        done = subprocess.run(command, cwd=checkout, env=os.environ | {"GVRP_CACHE": cache}, capture_output=True)
        return time.perf_counter() - started, json.loads(done.stdout)

    with ThreadPoolExecutor(2) as threads:
        return list(threads.map(solve, (HERE, other)))


def solve_on_each_seed(other: Path, cache: str, *arguments: object) -> list[list[dict[str, Any]]]:
    """For each seed, our plan and the other's."""
    runs = (solve_in_both(other, cache, *arguments, "--time-limit", SECONDS, "--seed", seed) for seed in SEEDS)
    return [[plan for _, plan in both] for both in runs]


def pace(pairs: list[list[dict[str, Any]]]) -> float:
    rates = [[plan["search"]["iterations"] / plan["search"]["seconds"] for plan in pair] for pair in pairs]
    ours, theirs = np.mean(rates, axis=0)
    return ours / theirs


def compare_set(other: Path, cache: str, name: str, pattern: str) -> str:
    paces, gaps = [], []
    for instance in instances(name, pattern):
        path = next(its for its in folder(name).resolve().glob(f"{instance.name}.*") if its.suffix != ".sol")
        pairs = solve_on_each_seed(other, cache, path, "--round", ROUNDING.get(name, "none"))
        total = "cost" if instance.problem.terms.objective == "cost" else "distance_km"
        paces.append(pace(pairs))
        for pair in pairs:
            gaps.append(
                [np.nan if plan["unserved"] else plan["totals"][total] / instance.best_known - 1 for plan in pair]
            )
    ours, theirs = np.nanmean(gaps, axis=0)
    differences = np.diff(gaps).ravel()
    error = np.nanstd(differences, ddof=1) / np.sqrt(np.isfinite(differences).sum())
    incomplete = np.isnan(gaps).sum(axis=0)
    return (
        f"{np.mean(paces):.0%} of the iterations a second (least {min(paces):.0%}), "
        f"gap {ours:.2%} against {theirs:.2%} (standard error of the difference {error:.2%}), "
        f"incomplete {incomplete[0]} against {incomplete[1]}"
    )


def main(other: Path, cache: str) -> None:
    (ours, _), (theirs, _) = solve_in_both(other, cache, HERE / "sample_data" / "heavy.csv", "--iterations", 1)
    print(f"The first solve: {ours:.1f} s against {theirs:.1f} s", flush=True)
    for name in SAMPLES:
        orders, fleet = (HERE / "sample_data" / f"{name}{part}.csv" for part in ("", "-fleet"))
        pairs = solve_on_each_seed(other, cache, orders, "--fleet", fleet)
        print(f"{name}: {pace(pairs):.0%} of the iterations a second", flush=True)
    for name, pattern in SETS.items():
        print(f"{name}: {compare_set(other, cache, name, pattern)}", flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as empty:
        main(Path(sys.argv[1]).resolve(), empty)
