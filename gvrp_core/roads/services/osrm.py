"""An OSRM server's tables and routes, asked for in parts that it will take."""

import json
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from itertools import product
from typing import Any

import numpy as np

from gvrp_core.model.problem import Matrix, Problem
from gvrp_core.roads.network import SHORTEST_ASHORE_KM
from gvrp_core.roads.services.answers import Answers, PartialTable, key_of
from gvrp_core.roads.services.crossings import Crossing, crossing_on, crossings
from gvrp_core.roads.services.service import Service, TooBigError
from gvrp_core.support.errors import refusal
from gvrp_core.support.site import ROAD_SERVER

MOST_PLACES = 5000
FARTHEST_FROM_ROAD_M = 1000
BLOCKS = (1000, 100, 50, 25, 10)  # places a side; each is tried when the server finds the one before too big
MOST_ROUTE_POINTS = 100
FAST_ROAD_KMH = 75  # OSRM drives at four fifths of the signed limit.
ESTIMATE = "Check the server, or plan without it, on estimated distances."
NO_FERRIES = "&exclude=ferry"
NO_CROSSINGS = b"none"
REFUSED_OPTION = ("InvalidValue", "InvalidOptions", "InvalidQuery", "NotImplemented")

Progress = Callable[[float], None]


class _CannotExcludeError(Exception):
    """The server's profile does not tell ferries from roads."""


def road_service(url: str) -> Service:
    return Service(url, ROAD_SERVER, ESTIMATE)


def road_matrix(problem: Problem, url: str, progress: Progress = lambda _: None) -> Matrix:
    if not problem.is_geographic:
        raise refusal("Real roads need latitude and longitude, and these orders have x and y.", ESTIMATE)
    if len(problem.places) > MOST_PLACES:
        raise refusal(f"Road distances are fetched for at most {MOST_PLACES:,} places.", "Plan the area in parts.")
    points, index = np.unique(problem.points, axis=0, return_inverse=True)
    service, cells = road_service(url), np.ix_(index, index)
    km, minutes, snap_m = _cached_table(service, points, lambda done: progress(done / 2))
    ferry_minutes = None
    if (afloat := _cached_crossings(service, points, km, lambda done: progress((1 + done) / 2))) is not None:
        km, ferry_minutes = np.where(afloat[1] > 0, km_ashore(km, afloat[0]), km), afloat[1][cells]
    km, minutes, snap_m = km[cells], minutes[cells], snap_m[index]
    far = snap_m > FARTHEST_FROM_ROAD_M
    for depot, metres in zip(problem.depots, snap_m, strict=False):
        if metres > FARTHEST_FROM_ROAD_M:
            message = f"The {depot.kind} {depot.label} is {metres:,.0f} m from the nearest road that the server knows."
            raise refusal(message, "Correct its position, or use a map that covers it.")
    km[far], km[:, far] = np.inf, np.inf
    np.fill_diagonal(km, 0)
    ids = tuple(place.id for place in problem.places)
    off_road_m = {ids[node]: float(snap_m[node]) for node in np.flatnonzero(far)}
    return Matrix(ids, km, minutes, off_road_m, ferry_minutes=ferry_minutes)


def km_ashore(km: Any, ferry_km: Any) -> Any:
    return np.maximum(km - ferry_km, SHORTEST_ASHORE_KM)


def _cached_crossings(service: Service, points: np.ndarray, km: np.ndarray, progress: Progress) -> np.ndarray | None:
    key = key_of(service.url, points, "ferries")
    with Answers() as answers:
        known = answers.get(key)
    if known != NO_CROSSINGS and len(known) != 2 * km.nbytes:
        afloat = None
        with suppress(_CannotExcludeError):
            ashore_km = _cached_table(service, points, progress, NO_FERRIES)[0]
            afloat = crossings(
                points, km, ashore_km, partial(_crossing, service, progress), partial(_km_ashore, service)
            )
        known = NO_CROSSINGS if afloat is None else afloat.tobytes()
        with Answers() as answers:
            answers.keep(key, known)
            answers.forget(key_of(service.url + NO_FERRIES, points, "table"))
    return None if known == NO_CROSSINGS else np.frombuffer(known).reshape(2, *km.shape)


def _crossing(service: Service, progress: Progress, ends: np.ndarray) -> Crossing | None:
    progress(1.0)  # Stop is heeded there.
    return crossing_on(route_legs(service, ends)[0])


def _km_ashore(service: Service, sources: np.ndarray, targets: np.ndarray) -> np.ndarray:
    """Return the km without ferries. Either the sources or the targets are a single point."""
    for side in BLOCKS:
        with suppress(TooBigError):
            pairs = product(*(np.split(nodes, range(side, len(nodes), side)) for nodes in (sources, targets)))
            km = [_block(service, a, b, side > BLOCKS[-1], NO_FERRIES)[:, : len(b)].ravel() for a, b in pairs]
            break
    return np.concatenate(km).reshape(len(sources), len(targets))


def route_legs(service: Service, points: np.ndarray) -> list[dict[str, Any]]:
    """Return each leg through these (lat, lon): its road `km`, `points`, and `junctions` with a flag for a tunnel.

    Its `ferries` are the first and last point of each crossing, which add up to `ferry_km` and `ferry_min`.
    """
    firsts = range(0, len(points) - 1, MOST_ROUTE_POINTS - 1)
    return [leg for first in firsts for leg in _cached_legs(service, points[first : first + MOST_ROUTE_POINTS])]


def _cached_legs(service: Service, points: np.ndarray) -> list[dict[str, Any]]:
    key = key_of(service.url, points, "legs")
    with Answers() as answers:
        with suppress(ValueError):
            return json.loads(answers.get(key))
        legs = _fetch_legs(service, points)
        answers.keep(key, json.dumps(legs).encode())
    return legs


def _fetch_legs(service: Service, points: np.ndarray) -> list[dict[str, Any]]:
    query = "overview=false&steps=true&geometries=geojson&continue_straight=false"
    try:
        answer = _ask(service, f"route/v1/driving/{_coordinates(points)}?{query}", can_shrink=len(points) > 2)
    except TooBigError:
        middle = len(points) // 2
        return _cached_legs(service, points[: middle + 1]) + _cached_legs(service, points[middle:])
    with service.expecting("a route"):
        return [leg_of(answer["routes"][0]["legs"][leg]) for leg in range(len(points) - 1)]


def leg_of(leg: dict[str, Any]) -> dict[str, Any]:
    points = [point[::-1] for step in leg["steps"] for point in step["geometry"]["coordinates"]]
    tunnels = [
        [junction["location"][::-1], "tunnel" in junction.get("classes", ())]
        for step in leg["steps"]
        for junction in step.get("intersections", ())
    ]
    ends = np.cumsum([len(step["geometry"]["coordinates"]) for step in leg["steps"]]).tolist()
    afloat = [(step, end) for step, end in zip(leg["steps"], ends, strict=True) if step.get("mode") == "ferry"]
    km, ferry_km = max(leg["distance"], 0) / 1000, sum(step.get("distance", 0) for step, _ in afloat) / 1000
    return {
        "km": float(km_ashore(km, ferry_km)) if afloat else km,
        "points": points,
        "junctions": tunnels,
        "ferries": [[end - len(step["geometry"]["coordinates"]), end - 1] for step, end in afloat],
        "ferry_km": ferry_km,
        "ferry_min": sum(step.get("duration", 0) for step, _ in afloat) / 60,
    } | ({"fast_km": _fast_km(leg["annotation"])} if "annotation" in leg else {})


def _fast_km(segments: dict[str, list[float]]) -> float:
    pairs = zip(segments["distance"], segments["speed"], strict=True)
    return sum(metres for metres, speed in pairs if 3.6 * speed >= FAST_ROAD_KMH) / 1000


def _cached_table(service: Service, points: np.ndarray, progress: Progress, option: str = "") -> tuple[np.ndarray, ...]:
    key, count = key_of(service.url + option, points, "table"), len(points)
    with Answers() as answers:
        if len(known := answers.get(key)) == 8 * count * (2 * count + 1):
            rows = np.frombuffer(known).reshape(-1, count)
        else:
            table = PartialTable(answers, key, count)
            _complete(table, partial(_block, service, option=option), points, progress)
            rows = table.finish()
    return rows[:count], rows[count:-1], rows[-1]


def _complete(table: PartialTable, fetch: Callable[..., np.ndarray], points: np.ndarray, progress: Progress) -> None:
    for side in dict.fromkeys(min(side, table.least_side) for side in BLOCKS):
        with suppress(TooBigError):
            _fetch_blocks(table, side, fetch, points, progress)
            return


def _fetch_blocks(
    table: PartialTable, side: int, fetch: Callable[..., np.ndarray], points: np.ndarray, progress: Progress
) -> None:
    corners = list(product(range(0, len(points), side), repeat=2))
    for done, (row, column) in enumerate(corners):
        if table.lacks(side, row, column):
            progress(done / len(corners))
            sources, targets = points[row : row + side], points[column : column + side]
            table.keep(side, row, column, fetch(sources, targets, can_shrink=side > BLOCKS[-1]))


def _block(service: Service, sources: np.ndarray, targets: np.ndarray, can_shrink: bool, option: str) -> np.ndarray:
    """Return a row for each source: the km and then the minutes to the targets, and its metres to the nearest road."""
    points, query = sources, f"annotations=distance,duration&generate_hints=false{option}"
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
    if code in REFUSED_OPTION and NO_FERRIES in path:
        raise _CannotExcludeError
    if code != "Ok":
        raise service.failure(f"answered {code}: {answer.get('message', '')}" if code else f"answered HTTP {status}")
    return answer


def _coordinates(points: np.ndarray) -> str:
    return ";".join(f"{lon:.6f},{lat:.6f}" for lat, lon in points.tolist())


def _indices(indices: Sequence[int]) -> str:
    return ";".join(map(str, indices))
