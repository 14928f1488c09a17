"""An OSRM server's tables and routes, fetched in blocks and cached on disk."""

import hashlib
import json
import time
from collections.abc import Callable, Sequence
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np

from gvrp_core.model.problem import Matrix, Problem
from gvrp_core.roads.service import Service
from gvrp_core.support.errors import refusal
from gvrp_core.support.folders import cache_folder, write_whole
from gvrp_core.support.site import ROAD_SERVER

MOST_PLACES = 5000
FARTHEST_FROM_ROAD_M = 1000
BLOCKS = (1000, 100, 50, 25, 10)  # places a side; each is tried when the server finds the one before too big
MOST_ROUTE_POINTS = 100
CACHE_DAYS = 30
ESTIMATE = "Check the server, or plan without it, on estimated distances."

Progress = Callable[[float], None]


class TooBigError(Exception):
    pass


def road_matrix(problem: Problem, url: str, progress: Progress = lambda _: None) -> Matrix:
    if not problem.is_geographic:
        raise refusal("Real roads need latitude and longitude, and these orders have x and y.", ESTIMATE)
    if len(problem.places) > MOST_PLACES:
        raise refusal(f"Road distances are fetched for at most {MOST_PLACES:,} places.", "Plan the area in parts.")
    points, index = np.unique(problem.points, axis=0, return_inverse=True)
    km, minutes, snap_m = _cached_table(Service(url, ROAD_SERVER, ESTIMATE), points, progress)
    km, minutes, snap_m = km[np.ix_(index, index)], minutes[np.ix_(index, index)], snap_m[index]
    far = snap_m > FARTHEST_FROM_ROAD_M
    for depot, metres in zip(problem.depots, snap_m, strict=False):
        if metres > FARTHEST_FROM_ROAD_M:
            message = f"The depot {depot.label} is {metres:,.0f} m from the nearest road that the server knows."
            raise refusal(message, "Correct its position, or use a map that covers it.")
    km[far], km[:, far] = np.inf, np.inf
    np.fill_diagonal(km, 0)
    ids = tuple(place.id for place in problem.places)
    return Matrix(ids, km, minutes, {ids[node]: float(snap_m[node]) for node in np.flatnonzero(far)})


def route_legs(url: str, points: np.ndarray) -> list[dict[str, Any]]:
    """For each leg through these (lat, lon) points: `km`, `points`, and `crossings` with whether a tunnel follows."""
    service, legs = Service(url, ROAD_SERVER, ESTIMATE), []
    for first in range(0, len(points) - 1, MOST_ROUTE_POINTS - 1):
        part = points[first : first + MOST_ROUTE_POINTS]
        path = _cache_path(service, part, "json")
        if not _is_fresh(path):
            query = "overview=false&steps=true&geometries=geojson&continue_straight=false"
            answer = _ask(service, f"route/v1/driving/{_coordinates(part)}?{query}")
            with service.expecting("a route"):
                found = [_leg(answer["routes"][0]["legs"][leg]) for leg in range(len(part) - 1)]
            write_whole(path, json.dumps(found).encode())
        legs += json.loads(path.read_bytes())
    return legs


def _leg(leg: dict[str, Any]) -> dict[str, Any]:
    points = [point[::-1] for step in leg["steps"] for point in step["geometry"]["coordinates"]]
    tunnels = [
        [crossing["location"][::-1], "tunnel" in crossing.get("classes", ())]
        for step in leg["steps"]
        for crossing in step.get("intersections", ())
    ]
    return {"km": max(leg["distance"], 0) / 1000, "points": points, "crossings": tunnels}


def _cached_table(service: Service, points: np.ndarray, progress: Progress) -> tuple[np.ndarray, ...]:
    path = _cache_path(service, points, "table")
    count = len(points)
    if _is_fresh(path) and path.stat().st_size == 8 * count * (2 * count + 1):
        rows = np.fromfile(path).reshape(-1, count)
    else:
        rows = _fetch_table(service, points, progress)
        write_whole(path, rows.tobytes())
    return rows[:count], rows[count:-1], rows[-1]


def _fetch_table(service: Service, points: np.ndarray, progress: Progress) -> np.ndarray:
    """The km, then the minutes, then one row of metres to the nearest road."""
    count = len(points)
    for side in BLOCKS:
        km, minutes, snap_m = np.empty((count, count)), np.empty((count, count)), np.empty(count)
        pairs = list(product([slice(first, first + side) for first in range(0, count, side)], repeat=2))
        try:
            for done, (rows, columns) in enumerate(pairs):
                progress(done / len(pairs))
                km[rows, columns], minutes[rows, columns], snap_m[rows] = _block(service, points[rows], points[columns])
        except TooBigError:
            continue
        return np.vstack([km, minutes, snap_m])
    raise refusal(f"The road server refuses even tables of {BLOCKS[-1]} places.", ESTIMATE)


def _block(service: Service, sources: np.ndarray, targets: np.ndarray) -> tuple[np.ndarray, ...]:
    points, query = sources, "annotations=distance,duration&generate_hints=false"
    if len(sources) == 1 or not np.array_equal(sources, targets):
        points = np.vstack([sources, targets])
        query += f"&sources={_indices(range(len(sources)))}&destinations={_indices(range(len(sources), len(points)))}"
    answer = _ask(service, f"table/v1/driving/{_coordinates(points)}?{query}")
    with service.expecting("a table"):
        shape = len(sources), len(targets)
        metres, seconds = (np.array(answer[key], dtype=float).reshape(shape) for key in ("distances", "durations"))
        snap_m = np.array([source.get("distance", 0) for source in answer["sources"]], dtype=float).reshape(shape[0])
    no_road = np.isnan(metres) | np.isnan(seconds)
    return np.where(no_road, np.inf, metres.clip(0) / 1000), np.where(no_road, np.inf, seconds.clip(0) / 60), snap_m


def _ask(service: Service, path: str) -> dict[str, Any]:
    status, answer = service.get(path)
    code = answer.get("code") if isinstance(answer, dict) else None
    if (code == "TooBig" or status in (413, 414, 431)) and path.startswith("table"):
        raise TooBigError
    if code != "Ok":
        raise service.failure(f"answered {code}: {answer.get('message', '')}" if code else f"answered HTTP {status}")
    return answer


def _coordinates(points: np.ndarray) -> str:
    return ";".join(f"{lon:.6f},{lat:.6f}" for lat, lon in points.tolist())


def _indices(indices: Sequence[int]) -> str:
    return ";".join(map(str, indices))


def _cache_path(service: Service, points: np.ndarray, kind: str) -> Path:
    return cache_folder("roads") / f"{hashlib.sha256(service.url.encode() + points.tobytes()).hexdigest()}.{kind}"


def _is_fresh(path: Path) -> bool:
    return path.exists() and time.time() - path.stat().st_mtime < CACHE_DAYS * 86_400
