"""The streets and hills along a plan's routes."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from itertools import groupby
from typing import Any

import numpy as np

from gvrp_core.model.problem import Problem
from gvrp_core.model.roads import RoadClass
from gvrp_core.roads.elevation import heights_m
from gvrp_core.roads.extracts.engine import engine_for
from gvrp_core.roads.extracts.files import MapError, map_failure
from gvrp_core.roads.network import great_circle_km
from gvrp_core.roads.services.osrm import road_service, route_legs
from gvrp_core.roads.services.service import ServiceError
from gvrp_core.roads.sizes import VAN
from gvrp_core.roads.trace import Leg, Streets, Trace, legs_through
from gvrp_core.support.monitor import Monitor

STEP_KM = 0.05
SMOOTHING_STEPS = 11  # tiles are 30 to 90 m coarse, and know nothing of bridges and cuttings


Fetch = Callable[[np.ndarray], list[dict[str, Any]]]  # It gives the legs through some points.
Path = tuple[np.ndarray, RoadClass | None]  # A route's nodes go with the class of its vehicle.


def fetch_streets(problem: Problem, paths: list[Path], known: Streets) -> Streets:
    """Fetch the legs that are not `known`. With elevation tiles the figures rest on them, so a failure is raised."""
    traces: dict[Leg, Trace] = {}
    fetcher = cache(partial(_fetcher, problem))  # None is needed while every leg is known.
    try:
        for nodes, road_class in paths:
            legs = legs_through(problem.points[nodes], road_class)
            traces |= _traces(partial(fetcher, road_class), problem.elevation_tiles, legs, known)
    except (ServiceError, MapError) as error:
        if problem.has_height_profiles:
            raise
        return Streets(known.traces | traces, (f"{error.faults[0].message} Some routes are drawn straight.",))
    return Streets(traces, ("Legs are priced along their road's height profile.",) * problem.has_height_profiles)


def _fetcher(problem: Problem, road_class: RoadClass | None) -> Fetch:
    if problem.road_server:
        return partial(route_legs, road_service(problem.road_server))
    engine = engine_for(problem, road_class or VAN, Monitor())

    def as_by_van(ends: np.ndarray) -> dict[str, Any]:
        """A given plan may send a lorry where it cannot go. That breaks a rule, and is measured as for a van."""
        if leg := engine_for(problem, VAN, Monitor()).legs(ends)[0]:
            return leg
        raise map_failure("The map has no road for one of the legs.")

    return lambda points: [leg or as_by_van(points[at : at + 2]) for at, leg in enumerate(engine.legs(points))]


def with_ferries_of(problem: Problem, streets: Streets) -> Problem:
    """Add the ferries that the streets show and the server's table did not. If none is new, return the same problem."""
    matrix, afloat = problem.matrix, {leg: trace for leg, trace in streets.traces.items() if trace.ferry_min}
    if not afloat or matrix is None or matrix.road_class or matrix.km is None or matrix.minutes is None:
        return problem
    rows: dict[tuple[float, ...], list[int]] = {}
    for row, name in enumerate(matrix.ids):
        if name in problem.node_of:
            rows.setdefault(tuple(problem.points[problem.node_of[name]].tolist()), []).append(row)
    minutes = np.zeros_like(matrix.km) if matrix.ferry_minutes is None else matrix.ferry_minutes
    legs = ((np.ix_(rows.get(leg[:2], []), rows.get(leg[2:4], [])), trace) for leg, trace in afloat.items())
    if not (unknown := [(cells, trace) for cells, trace in legs if not minutes[cells].all()]):
        return problem
    km, minutes = matrix.km.copy(), minutes.copy()
    for cells, trace in unknown:
        km[cells], minutes[cells] = trace.km, trace.ferry_min
    return replace(problem, matrix=replace(matrix, km=km, ferry_minutes=minutes))


def _traces(fetcher: Callable[[], Fetch], tiles: str | None, legs: list[Leg], known: Streets) -> dict[Leg, Trace]:
    traces = {leg: known.traces[leg] for leg in legs if leg in known.traces}
    for is_known, group in groupby(legs, key=lambda leg: leg in known.traces):
        if not is_known:
            run = list(group)
            fetched = fetcher()(np.array([run[0][:2], *(leg[2:4] for leg in run)]))
            traces |= {leg: _trace(fetched_leg, tiles) for leg, fetched_leg in zip(run, fetched, strict=True)}
    return traces


def _trace(leg: dict[str, Any], tiles: str | None) -> Trace:
    points = np.array(leg["points"])
    heights = _profile(points, leg["junctions"], leg["ferries"], tiles) if tiles else None
    return Trace(points, leg["km"], heights, bool(leg["ferries"]), leg["ferry_min"], leg.get("fast_km"))


def _profile(points: np.ndarray, junctions: list[Any], ferries: list[Any], tiles: str) -> np.ndarray:
    """Return smoothed heights at even steps of the road. They run straight through tunnels and missing tiles."""
    lengths = great_circle_km(points[:-1], points[1:])
    for first, last in ferries:
        lengths[first:last] = 0.0
    along = np.concatenate([[0], np.cumsum(lengths)])
    steps = np.linspace(0, along[-1], max(2, round(along[-1] / STEP_KM) + 1))
    heights = heights_m(tiles, np.column_stack([np.interp(steps, along, axis) for axis in points.T]))
    underground = _in_tunnel(points, junctions)[np.searchsorted(along, steps, side="right") - 1]
    known = ~np.isnan(heights) & ~underground
    if not known.any():
        return np.zeros(2)
    heights = np.interp(steps, steps[known], heights[known])
    padded = np.pad(heights, SMOOTHING_STEPS // 2, mode="reflect", reflect_type="odd")  # keeps both ends' heights
    return np.convolve(padded, np.ones(SMOOTHING_STEPS) / SMOOTHING_STEPS, mode="valid")


def _in_tunnel(points: np.ndarray, junctions: list[Any]) -> np.ndarray:
    """Return for each point whether the road after it is a tunnel."""
    flags, reached = np.zeros(len(points), dtype=bool), 0
    for location, tunnel in junctions:
        reached += int(np.abs(points[reached:] - location).sum(axis=1).argmin())
        flags[reached:] = tunnel
    return flags
