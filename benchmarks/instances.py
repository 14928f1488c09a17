"""The public instances under `GVRP_DATA`, each with its best-known cost."""

import math
import os
import re
from pathlib import Path
from typing import NamedTuple

import gvrp_core as gvrp

ROUNDING = {"augerat": "nint", "x": "nint", "large": "nint", "time-windows": "trunc1"}


class Instance(NamedTuple):
    name: str
    problem: gvrp.Problem
    best_known: float | None  # None: the gap is to the rival


def folder(name: str) -> Path:
    path = Path(os.environ.get("GVRP_DATA", ""), "benchmarks", name)
    if not path.is_dir():
        raise SystemExit(f"Set GVRP_DATA to a folder that holds benchmarks/{name}. See docs/benchmarks.md.")
    return path


def instances(name: str, pattern: str = "") -> list[Instance]:
    paths = [path for path in sorted(folder(name).iterdir()) if re.search(pattern, path.stem)]
    if name == "order-books":
        return [_order_book(path) for path in paths if not path.stem.endswith("-fleet")]
    return [_with_solution(path, ROUNDING.get(name, "none")) for path in paths if path.suffix != ".sol"]


def _order_book(path: Path) -> Instance:
    problem = gvrp.read(path, fleet=path.with_stem(f"{path.stem}-fleet"), fuel_model="linear", objective="co2e")
    return Instance(path.stem, problem, None)


def _with_solution(path: Path, rounding: str) -> Instance:
    """The sets scale their published costs differently, so the published plan is scored instead."""
    problem = gvrp.read(path, round=rounding)
    published = gvrp.check(problem, path.with_suffix(".sol"))
    return Instance(path.stem, problem, published.score if published.is_complete else math.nan)
