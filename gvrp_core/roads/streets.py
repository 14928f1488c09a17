"""The streets and hills along a plan's routes."""

from typing import Any

import numpy as np

from gvrp_core.errors import InputError
from gvrp_core.problem import Problem
from gvrp_core.roads.elevation import heights_m
from gvrp_core.roads.network import great_circle_km
from gvrp_core.roads.osrm import route_legs
from gvrp_core.roads.trace import Trace

STEP_KM = 0.05
SMOOTHING_STEPS = 11  # tiles are 30 to 90 m coarse, and know nothing of bridges and cuttings


def trace_routes(problem: Problem, paths: list[np.ndarray]) -> tuple[list[list[Trace] | None], list[str]]:
    """A trace for each leg of each path, and what the user should know. None where there is no road server."""
    untraced: list[list[Trace] | None] = [None] * len(paths)
    if not problem.road_server:
        return untraced, []
    try:
        return [
            [_trace(leg, problem.elevation_tiles) for leg in route_legs(problem.road_server, problem.points[path])]
            for path in paths
        ], ["Legs are priced along their road's height profile."] * bool(problem.elevation_tiles)
    except InputError as error:
        return untraced, [
            f"{error.faults[0].message} Legs keep their road km, but are drawn straight and evenly sloped."
        ]


def _trace(leg: dict[str, Any], tiles: str | None) -> Trace:
    points = np.array(leg["points"])
    return Trace(points, leg["km"], _profile(points, leg["crossings"], tiles) if tiles else None)


def _profile(points: np.ndarray, crossings: list[Any], tiles: str) -> np.ndarray:
    """Heights at even steps: straight through tunnels and gaps in the tiles, and smoothed."""
    along = np.concatenate([[0], np.cumsum(great_circle_km(points[:-1], points[1:]))])
    steps = np.linspace(0, along[-1], max(2, round(along[-1] / STEP_KM) + 1))
    heights = heights_m(tiles, np.column_stack([np.interp(steps, along, axis) for axis in points.T]))
    underground = _in_tunnel(points, crossings)[np.searchsorted(along, steps, side="right") - 1]
    known = ~np.isnan(heights) & ~underground
    if not known.any():
        return np.zeros(2)
    heights = np.interp(steps, steps[known], heights[known])
    padded = np.pad(heights, SMOOTHING_STEPS // 2, mode="reflect", reflect_type="odd")  # keeps both ends' heights
    return np.convolve(padded, np.ones(SMOOTHING_STEPS) / SMOOTHING_STEPS, mode="valid")


def _in_tunnel(points: np.ndarray, crossings: list[Any]) -> np.ndarray:
    """For each point, whether the road after it is a tunnel."""
    flags, reached = np.zeros(len(points), dtype=bool), 0
    for location, tunnel in crossings:
        reached += int(np.abs(points[reached:] - location).sum(axis=1).argmin())
        flags[reached:] = tunnel
    return flags
