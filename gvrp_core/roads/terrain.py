"""Puts a problem on real roads and hills."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from gvrp_core.model.problem import Problem
from gvrp_core.roads.elevation import heights_m
from gvrp_core.roads.extracts.matrices import on_map
from gvrp_core.roads.services.osrm import road_matrix
from gvrp_core.roads.services.service import heeding
from gvrp_core.support.errors import refusal
from gvrp_core.support.monitor import Monitor


def on_terrain(problem: Problem, road_server: str | None, tiles: str | None, monitor: Monitor) -> Problem:
    problem = _on_hills(problem, tiles) if tiles else problem
    if road_server:
        return _on_roads(problem, road_server, monitor)
    return on_map(problem, monitor) if problem.is_on_map else problem


def _on_roads(problem: Problem, url: str, monitor: Monitor) -> Problem:
    def report(fraction: float) -> None:
        if monitor.is_stopped:
            raise refusal("Fetching road distances was stopped.", "Try again, or plan on estimated distances.")
        monitor.report(fraction, "Fetching road distances")

    with heeding(monitor):
        return replace(problem, matrix=road_matrix(problem, url, report), road_server=url)


def _on_hills(problem: Problem, tiles: str) -> Problem:
    """A place's own height wins over the tile's."""
    if not problem.is_geographic:
        raise refusal("Elevation tiles need latitude and longitude.", "Give an elevation_m column instead.")
    heights = heights_m(tiles, problem.points)
    if np.isnan(heights).all():
        raise refusal("No tile covers these places.", "Give the SRTM tiles of their area.", file=tiles)
    places: list[Any] = [
        place if place.elevation_m is not None or np.isnan(height) else place.but(elevation_m=height)
        for place, height in zip(problem.places, heights.clip(-500, 9000).tolist(), strict=True)
    ]
    depots, orders = places[: len(problem.depots)], places[len(problem.depots) :]
    return replace(problem, depots=tuple(depots), orders=tuple(orders), elevation_tiles=str(Path(tiles).resolve()))
