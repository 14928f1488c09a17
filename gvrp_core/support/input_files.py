"""The files that a piece of work was read from, which nothing may be written over."""

import json
import os
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from gvrp_core.support.errors import refusal

_NAMING_FILES = (
    "fleet",
    "depots",
    "customers",
    "fuel_cards",
    "matrix",
    "time_matrix",
    "elevation",
    "plan",
    "map",
    "zones",
)


def input_files(orders: object, options: Mapping[str, Any]) -> tuple[str, ...]:
    """A starting plan's JSON is left out, since it is there to be replaced by a better one."""
    given = [orders, *map(options.get, _NAMING_FILES)]
    given += [] if _is_plan_json(start := options.get("start_from")) else [start]
    paths = [os.path.realpath(source) for source in given if isinstance(source, str | os.PathLike) and source]
    return (*getattr(orders, "input_files", ()), *paths)


def check_is_no_input(path: Path, inputs: Iterable[str]) -> None:
    if any(is_same_file(path, source) for source in inputs):
        raise refusal("It is one of the inputs, and would be overwritten.", "Choose another name.", file=str(path))


def is_same_file(one: str | Path, other: str | Path) -> bool:
    """Links are followed, and neither file need exist."""
    with suppress(OSError, ValueError):
        return os.path.realpath(one) == os.path.realpath(other) or Path(one).samefile(other)
    return False


def _is_plan_json(given: Any) -> bool:
    with suppress(OSError, ValueError, TypeError, RecursionError):
        return Path(given).is_file() and "routes" in json.loads(Path(given).read_bytes())
    return False
