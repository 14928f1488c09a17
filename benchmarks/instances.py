"""The made-up order books, and the public instances under `GVRP_DATA`, each with its best-known cost."""

import math
import os
import re
import tempfile
from functools import cache
from pathlib import Path
from typing import NamedTuple

import gvrp_core as gvrp
from benchmarks.order_books import write_books

ROUNDING = {"augerat": "nint", "x": "nint", "large": "nint", "time-windows": "trunc1"}
_SCRATCH = tempfile.TemporaryDirectory()


class Instance(NamedTuple):
    name: str
    problem: gvrp.Problem
    best_known: float | None  # None: the gap is to the rival
    arguments: list[str]  # for the command


def folder(name: str) -> Path:
    path = Path(os.environ.get("GVRP_DATA", ""), "benchmarks", name)
    if not path.is_dir():
        raise SystemExit(f"Set GVRP_DATA to a folder that holds benchmarks/{name}. See docs/benchmarks.md.")
    return path


def instances(name: str, pattern: str = "") -> list[Instance]:
    if name == "order-books":
        return [_order_book(path) for path in _books() if re.search(pattern, path.stem)]
    paths = [path for path in sorted(folder(name).resolve().iterdir()) if re.search(pattern, path.stem)]
    return [_with_solution(path, ROUNDING.get(name, "none")) for path in paths if path.suffix != ".sol"]


@cache
def _books() -> list[Path]:
    return write_books(Path(_SCRATCH.name, str(os.getpid())))


def _order_book(path: Path) -> Instance:
    options = {"fleet": path.with_stem(f"{path.stem}-fleet"), "fuel_model": "linear", "objective": "co2e"}
    return Instance(path.stem, gvrp.read(path, **options), None, _arguments(path, options))


def _with_solution(path: Path, rounding: str) -> Instance:
    """The sets scale their published costs differently, so the published plan is scored instead."""
    problem = gvrp.read(path, round=rounding)
    published = gvrp.check(problem, path.with_suffix(".sol"))
    best_known = published.score if published.is_complete else math.nan
    return Instance(path.stem, problem, best_known, _arguments(path, {"round": rounding}))


def _arguments(path: Path, options: dict[str, object]) -> list[str]:
    return [str(path), *(f"--{name.replace('_', '-')}={value}" for name, value in options.items())]
