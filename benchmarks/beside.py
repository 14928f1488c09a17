"""This checkout beside another, through the command alone: compiling, iterations a second, and scores.

python -m benchmarks.beside OTHER_CHECKOUT

The two always run at the same time, on a thread each, so that they meet the same machine.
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


def solve_in_both(other: Path, cache: str, *arguments: object) -> list[tuple[float, dict[str, Any]]]:
    """The wall time and the plan: ours, and then the other's."""

    def solve(checkout: Path) -> tuple[float, dict[str, Any]]:
        command = [sys.executable, "-m", "gvrp_core", "solve", *map(str, arguments), "--threads", "1", "--json"]
        started = time.perf_counter()
        done = subprocess.run(command, cwd=checkout, env=os.environ | {"GVRP_CACHE": cache}, capture_output=True)
        return time.perf_counter() - started, json.loads(done.stdout)

    with ThreadPoolExecutor(2) as threads:
        return list(threads.map(solve, (HERE, other)))


def pace(runs: list[tuple[float, dict[str, Any]]]) -> float:
    ours, theirs = (plan["search"]["iterations"] / plan["search"]["seconds"] for _, plan in runs)
    return ours / theirs


def main(other: Path, cache: str) -> None:
    (ours, _), (theirs, _) = solve_in_both(other, cache, HERE / "sample_data" / "heavy.csv", "--iterations", 1)
    print(f"The first solve: {ours:.1f} s against {theirs:.1f} s", flush=True)
    for name in SAMPLES:
        orders, fleet = (HERE / "sample_data" / f"{name}{part}.csv" for part in ("", "-fleet"))
        runs = solve_in_both(other, cache, orders, "--fleet", fleet, "--time-limit", SECONDS)
        print(f"{name}: {pace(runs):.0%} of the iterations a second", flush=True)
    for name, pattern in SETS.items():
        paces, gaps = [], []
        for instance in instances(name, pattern):
            path = next(its for its in folder(name).resolve().glob(f"{instance.name}.*") if its.suffix != ".sol")
            runs = solve_in_both(other, cache, path, "--round", ROUNDING.get(name, "none"), "--time-limit", SECONDS)
            total = "cost" if instance.problem.terms.objective == "cost" else "distance_km"
            paces.append(pace(runs))
            gaps.append([np.nan if plan["unserved"] else plan["totals"][total] / instance[2] - 1 for _, plan in runs])
        ours, theirs = np.nanmean(gaps, axis=0)
        incomplete = np.isnan(gaps).sum(axis=0)
        print(
            f"{name}: {np.mean(paces):.0%} of the iterations a second (least {min(paces):.0%}), "
            f"gap {ours:.2%} against {theirs:.2%}, incomplete {incomplete[0]} against {incomplete[1]}",
            flush=True,
        )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as empty:
        main(Path(sys.argv[1]).resolve(), empty)
