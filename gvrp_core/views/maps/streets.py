"""The roads, waters and place names of an extract, which a map draws where it has no tiles."""

from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from gvrp_core.model.roads import Roads
from gvrp_core.roads.extracts.files import edition_of, extract_of
from gvrp_core.roads.extracts.survey import LANE, MAIN_ROAD, RIVER, ROAD, STREET, WATER, Box, Survey, is_surveyed

STYLES = {MAIN_ROAD: "main", WATER: "water", RIVER: "river", ROAD: "road", STREET: "street", LANE: "lane"}
MOST_POINTS, MOST_PLACES = 45_000, 150
STEPS_ACROSS = 5000  # Lines are simplified to one such step of the box.
MARGIN, LEAST_MARGIN_DEGREES = 0.6, 0.01
STREET_NAMES_BELOW_DEGREES = 0.025  # The map is then of a single stop, which the user is placing.
Backdrop = dict[str, Any]


def backdrop(roads: Roads | None, points: np.ndarray) -> Backdrop | None:
    extract = extract_of(roads) if roads and roads.map else None
    if not (extract and extract.exists() and is_surveyed(extract)):
        return None
    margin = max(LEAST_MARGIN_DEGREES, MARGIN * np.ptp(points, axis=0).max()) * np.array([1, 2])
    south, west, north, east = np.round([*(points.min(axis=0) - margin), *(points.max(axis=0) + margin)], 3).tolist()
    return _backdrop(extract, edition_of(extract), (south, west, north, east))


@lru_cache(maxsize=8)
def _backdrop(extract: Path, edition: str, box: Box) -> Backdrop:
    """Take the kinds of line in the order of their importance, for as long as the page stays light."""
    survey, step = Survey(extract), max(1e-5, (box[2] - box[0]) / STEPS_ACROSS)
    layers, room = dict[str, list[list[int]]](), MOST_POINTS
    for kind, style in STYLES.items():
        lines = _in_steps([points for *_, points in survey.lines(box, kind) if len(points) > 1], step)
        room -= sum(map(len, lines)) // 2
        if room < 0 and layers:
            break
        layers[style] = lines
    query = "SELECT DISTINCT name, lat, lon, rank FROM places WHERE lat >= ? AND lon >= ? AND lat <= ? AND lon <= ?"
    places = [place[:3] for place in survey.rows(f"{query} ORDER BY rank LIMIT {MOST_PLACES}", *box)]
    if box[2] - box[0] < STREET_NAMES_BELOW_DEGREES:
        query = "SELECT name, lat, lon, min(abs(lat - :lat) + abs(lon - :lon)) AS apart FROM streets GROUP BY name"
        middle = {"lat": (box[0] + box[2]) / 2, "lon": (box[1] + box[3]) / 2}
        places = [street[:3] for street in survey.rows(f"{query} ORDER BY apart LIMIT {MOST_PLACES}", **middle)]
    return {"step": step, "layers": layers, "places": places}


def _in_steps(lines: list[np.ndarray], step: float) -> list[list[int]]:
    """Join and simplify the lines. Each becomes its first point and then its moves, in whole steps."""
    import shapely

    if not lines:
        return []
    owners = np.repeat(np.arange(len(lines)), list(map(len, lines)))
    merged = shapely.line_merge(shapely.multilinestrings(shapely.linestrings(np.vstack(lines), indices=owners)))
    parts = shapely.get_parts(merged)
    parts = shapely.simplify(parts[shapely.length(parts) > 4 * step], step, preserve_topology=False)
    return [
        np.diff(np.rint(shapely.get_coordinates(part) / step).astype(int), axis=0, prepend=0).ravel().tolist()
        for part in parts
    ]
