"""VRPLIB, Solomon, E-VRPTW and Pollution-Routing instances. A unit counts as 1 km, 1 kg and 1 minute."""

import re
from collections.abc import Callable

from gvrp_core.evaluation.schedule.time_windows import span_of
from gvrp_core.model.problem import Problem
from gvrp_core.readers.benchmarks.listings import read_electric, read_pollution_routing, read_solomon
from gvrp_core.readers.benchmarks.vrplib_file import read_vrplib
from gvrp_core.support.errors import InputError, refusal

_FORMATS: list[tuple[str, str, Callable[[str], Problem]]] = [
    ("VRPLIB", r"(?m)^\s*(DIMENSION\s*:|NODE_COORD_SECTION)", read_vrplib),
    ("Solomon", r"(?m)^\s*NUMBER\s+CAPACITY\s*$", read_solomon),
    ("Schneider E-VRPTW", r"\A\s*StringID\s+Type\s+x\s+y\s", read_electric),
    (
        "Pollution-Routing",
        r"\A\s*\d+\s*\n\s*[\d.]+[ \t]+[\d.]+\s*\n\s*[\d.]+[ \t]+[\d.]+\s*\n",
        read_pollution_routing,
    ),
]


def read_benchmark(text: str, name: str) -> Problem | None:
    """Return None if the text is in none of the benchmark formats."""
    for format_name, pattern, reader in _FORMATS:
        if re.search(pattern, text[:5000]):
            try:
                return _with_horizon(reader(text))
            except InputError as error:
                raise error.in_file(name) from None
            except (ValueError, KeyError, IndexError, TypeError, RuntimeError, OverflowError, AttributeError) as error:
                cause = f"{error} is missing" if isinstance(error, KeyError) else str(error)[:200]
                message = f"It looks like a {format_name} file, but cannot be read as one: {cause}."
                raise refusal(message, "Check that the file is whole.", file=name) from None
    return None


def _with_horizon(problem: Problem) -> Problem:
    """A horizon of 1,440 would be read as a depot that never shuts, so it becomes every vehicle's shift."""
    start, end = problem.depots[0].windows[0]
    if start is None or end is None or span_of((start, end)) == (start, end):
        return problem
    return problem.with_types(vehicle_type.but(shift_start=start, shift_end=end) for vehicle_type in problem.fleet)
