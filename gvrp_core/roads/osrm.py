"""An OSRM server's tables and routes, asked for in parts that it will take."""

import json
from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import product
from typing import Any

import numpy as np

from gvrp_core.model.problem import Matrix, Problem
from gvrp_core.roads.answers import PartialTable, cache_path, is_fresh
from gvrp_core.roads.service import Service, TooBigError
from gvrp_core.support.errors import refusal
from gvrp_core.support.folders import write_whole
from gvrp_core.support.site import ROAD_SERVER

MOST_PLACES = 5000
FARTHEST_FROM_ROAD_M = 1000
BLOCKS = (1000, 100, 50, 25, 10)  # places a side; each is tried when the server finds the one before too big
MOST_ROUTE_POINTS = 100
ESTIMATE = "Check the server, or plan without it, on estimated distances."

Progress = Callable[[float], None]


def road_service(url: str) -> Service:
    return Service(url, ROAD_SERVER, ESTIMATE)


def road_matrix(problem: Problem, url: str, progress: Progress = lambda _: None) -> Matrix:
    if not problem.is_geographic:
        raise refusal("Real roads need latitude and longitude, and these orders have x and y.", ESTIMATE)
    if len(problem.places) > MOST_PLACES:
        raise refusal(f"Road distances are fetched for at most {MOST_PLACES:,} places.", "Plan the area in parts.")
    points, index = np.unique(problem.points, axis=0, return_inverse=True)
    km, minutes, snap_m = _cached_table(road_service(url), points, progress)
    km, minutes, snap_m = km[np.ix_(index, index)], minutes[np.ix_(index, index)], snap_m[index]
    far = snap_m > FARTHEST_FROM_ROAD_M
    for depot, metres in zip(problem.depots, snap_m, strict=False):
        if metres > FARTHEST_FROM_ROAD_M:
            message = f"The {depot.kind} {depot.label} is {metres:,.0f} m from the nearest road that the server knows."
            raise refusal(message, "Correct its position, or use a map that covers it.")
    km[far], km[:, far] = np.inf, np.inf
    np.fill_diagonal(km, 0)
    ids = tuple(place.id for place in problem.places)
    return Matrix(ids, km, minutes, {ids[node]: float(snap_m[node]) for node in np.flatnonzero(far)})


def route_legs(service: Service, points: np.ndarray) -> list[dict[str, Any]]:
    """For each leg through these (lat, lon): `km`, `points`, `has_ferry`, and `crossings` with if a tunnel follows."""
    firsts = range(0, len(points) - 1, MOST_ROUTE_POINTS - 1)
    return [leg for first in firsts for leg in _cached_legs(service, points[first : first + MOST_ROUTE_POINTS])]


def _cached_legs(service: Service, points: np.ndarray) -> list[dict[str, Any]]:
    path = cache_path(service.url, points, "legs")  # not "json", which held answers without their ferries
    if not is_fresh(path):
        write_whole(path, json.dumps(_fetch_legs(service, points)).encode())
    return json.loads(path.read_bytes())


def _fetch_legs(service: Service, points: np.ndarray) -> list[dict[str, Any]]:
    query = "overview=false&steps=true&geometries=geojson&continue_straight=false"
    try:
        answer = _ask(service, f"route/v1/driving/{_coordinates(points)}?{query}", can_shrink=len(points) > 2)
    except TooBigError:
        middle = len(points) // 2
        return _cached_legs(service, points[: middle + 1]) + _cached_legs(service, points[middle:])
    with service.expecting("a route"):
        return [_leg(answer["routes"][0]["legs"][leg]) for leg in range(len(points) - 1)]


def _leg(leg: dict[str, Any]) -> dict[str, Any]:
    points = [point[::-1] for step in leg["steps"] for point in step["geometry"]["coordinates"]]
    tunnels = [
        [crossing["location"][::-1], "tunnel" in crossing.get("classes", ())]
        for step in leg["steps"]
        for crossing in step.get("intersections", ())
    ]
    has_ferry = any(step.get("mode") == "ferry" for step in leg["steps"])
    return {"km": max(leg["distance"], 0) / 1000, "points": points, "crossings": tunnels, "has_ferry": has_ferry}


def _cached_table(service: Service, points: np.ndarray, progress: Progress) -> tuple[np.ndarray, ...]:
    path = cache_path(service.url, points, "table")
    count = len(points)
    if is_fresh(path) and path.stat().st_size == 8 * count * (2 * count + 1):
        rows = np.fromfile(path).reshape(-1, count)
    else:
        table = PartialTable(path, count)
        _complete(table, service, points, progress)
        rows = table.finish()
    return rows[:count], rows[count:-1], rows[-1]


def _complete(table: PartialTable, service: Service, points: np.ndarray, progress: Progress) -> None:
    for side in dict.fromkeys(min(side, table.least_side) for side in BLOCKS):
        with suppress(TooBigError):
            _fetch_blocks(table, side, service, points, progress)
            return


def _fetch_blocks(table: PartialTable, side: int, service: Service, points: np.ndarray, progress: Progress) -> None:
    corners = list(product(range(0, len(points), side), repeat=2))
    for done, (row, column) in enumerate(corners):
        if table.lacks(side, row, column):
            progress(done / len(corners))
            sources, targets = points[row : row + side], points[column : column + side]
            table.keep(side, row, column, _block(service, sources, targets, can_shrink=side > BLOCKS[-1]))


def _block(service: Service, sources: np.ndarray, targets: np.ndarray, can_shrink: bool) -> np.ndarray:
    """For each source, the km and then the minutes to the targets, and its metres to the nearest road."""
    points, query = sources, "annotations=distance,duration&generate_hints=false"
    if len(sources) == 1 or not np.array_equal(sources, targets):
        points = np.vstack([sources, targets])
        query += f"&sources={_indices(range(len(sources)))}&destinations={_indices(range(len(sources), len(points)))}"
    answer = _ask(service, f"table/v1/driving/{_coordinates(points)}?{query}", can_shrink)
    with service.expecting("a table"):
        shape = len(sources), len(targets)
        metres, seconds = (np.array(answer[key], dtype=float).reshape(shape) for key in ("distances", "durations"))
        snap_m = np.array([source.get("distance", 0) for source in answer["sources"]], dtype=float).reshape(shape[0])
    no_road = np.isnan(metres) | np.isnan(seconds)
    km, minutes = (np.where(no_road, np.inf, values.clip(0)) for values in (metres / 1000, seconds / 60))
    return np.column_stack([km, minutes, snap_m])


def _ask(service: Service, path: str, can_shrink: bool) -> dict[str, Any]:
    status, answer = service.get(path, can_shrink)
    code = answer.get("code") if isinstance(answer, dict) else None
    if code == "TooBig" or status in (413, 414, 431):
        raise TooBigError if can_shrink else service.failure("finds even the smallest request too big")
    if code != "Ok":
        raise service.failure(f"answered {code}: {answer.get('message', '')}" if code else f"answered HTTP {status}")
    return answer


def _coordinates(points: np.ndarray) -> str:
    return ";".join(f"{lon:.6f},{lat:.6f}" for lat, lon in points.tolist())


def _indices(indices: Sequence[int]) -> str:
    return ";".join(map(str, indices))
