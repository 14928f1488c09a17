"""Tables and routes from a built road network, with OSRM in this process."""

import json
import lzma
from collections.abc import Callable
from functools import lru_cache
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from gvrp_core.model.problem import Problem
from gvrp_core.model.roads import RoadClass
from gvrp_core.roads.extracts.files import SUFFIX, extract_of, map_failure
from gvrp_core.roads.extracts.graphs import GRAPH, HAS_FERRIES, NEEDS, graph_for, has_engine
from gvrp_core.roads.services.osrm import leg_of
from gvrp_core.roads.sizes import VAN
from gvrp_core.support.monitor import Monitor

CELLS_AT_ONCE = 1_100_000  # OSRM's answer takes about 150 bytes for each.
RECORDED = ".roads.json.xz"
_READ = {"steps", "geometry", "coordinates", "intersections", "location", "classes", "mode", "annotation", "speed"}
_READ |= {"distance", "duration"}
FetchedLeg = dict[str, Any]


class Table(NamedTuple):
    km: np.ndarray  # infinite where there is no road
    minutes: np.ndarray
    snap_m: np.ndarray  # from each source to its road


class Engine:
    def __init__(self, folder: Path) -> None:
        import osrm

        self._osrm, self.has_ferries = osrm, (folder / HAS_FERRIES).exists()
        self._engine = osrm.OSRM(storage_config=str(folder / GRAPH), algorithm="CH", use_shared_memory=False)

    def table(
        self, sources: np.ndarray, targets: np.ndarray, progress: Callable[[float], None], ashore: bool = False
    ) -> Table:
        km, minutes = np.empty((2, len(sources), len(targets)), dtype=np.float32)
        snap_m, step = np.empty(len(sources)), max(1, CELLS_AT_ONCE // len(targets))
        for first in range(0, len(sources), step):
            progress(first / len(sources))
            rows, some = np.s_[first : first + step], sources[first : first + step]
            asked = self._osrm.TableParameters(
                coordinates=_coordinates(np.vstack([some, targets])),
                sources=range(len(some)),
                destinations=range(len(some), len(some) + len(targets)),
                annotations=["duration", "distance"],
                generate_hints=False,
                exclude=["ferry"] if ashore else [],
            )
            try:
                answer = self._engine.Table(asked)
            except RuntimeError as error:
                raise map_failure(f"The map has no road that is open to this vehicle ({error}).") from None
            for table, key, unit in ((km, "distances", 1000), (minutes, "durations", 60)):
                values = np.array([list(row) for row in answer[key]], dtype=np.float32) / unit
                table[rows] = np.where(np.isnan(values), np.inf, values.clip(0))
            snap_m[rows] = [source["distance"] for source in answer["sources"]]
        return Table(km, minutes, snap_m)

    def legs(self, points: np.ndarray) -> list[FetchedLeg | None]:
        """Return each leg through the points as `route_legs` does, or None for one that has no road."""
        asked = self._osrm.RouteParameters(
            coordinates=_coordinates(points),
            steps=True,
            geometries="geojson",
            overview="false",
            annotations=["distance", "speed"],
            continue_straight=False,
            generate_hints=False,
        )
        try:
            return [leg_of(_plain(leg)) for leg in self._engine.Route(asked)["routes"][0]["legs"]]
        except RuntimeError:
            return [None] if len(points) == 2 else [self.legs(np.array(ends))[0] for ends in pairwise(points)]


class Recording:
    """A sample brings a van's legs between its own stops, so that it also opens where OSRM cannot be installed."""

    has_ferries = False

    def __init__(self, file: Path) -> None:
        self._recorded = json.loads(lzma.decompress(file.read_bytes()))
        self._index = {tuple(point): index for index, point in enumerate(self._recorded["points"])}

    def _rows(self, points: np.ndarray) -> list[int]:
        try:
            return [self._index[lat, lon] for lat, lon in points.tolist()]
        except KeyError:
            raise map_failure("The sample has its roads only for its own stops.", NEEDS) from None

    def table(
        self, sources: np.ndarray, targets: np.ndarray, progress: Callable[[float], None], ashore: bool = False
    ) -> Table:
        km, minutes, snap_m = (np.array(self._recorded[name], dtype=np.float32) for name in Table._fields)
        cells = np.ix_(self._rows(sources), self._rows(targets))
        return Table(km[cells], minutes[cells], snap_m[self._rows(sources)])

    def legs(self, points: np.ndarray) -> list[FetchedLeg | None]:
        return [self._recorded["legs"][start][end] for start, end in pairwise(self._rows(points))]


def engine_for(problem: Problem, road_class: RoadClass, monitor: Monitor) -> Engine | Recording:
    assert problem.roads
    recording = recording_of(extract_of(problem.roads))
    if not has_engine() and road_class == VAN and not problem.roads.avoid and recording.exists():
        return _opened(recording)
    return _opened(graph_for(problem, road_class, monitor))


def recording_of(extract: Path) -> Path:
    return extract.with_name(extract.name.removesuffix(SUFFIX) + RECORDED)


@lru_cache(maxsize=8)
def _opened(path: Path) -> Engine | Recording:
    return Engine(path) if path.is_dir() else Recording(path)


def _coordinates(points: np.ndarray) -> list[tuple[float, float]]:
    return [(lon, lat) for lat, lon in points.tolist()]


def _plain(value: Any) -> Any:
    """Turn what we read of OSRM's own containers into dicts and lists."""
    match type(value).__name__:
        case "Object":
            return {key: _plain(value[key]) for key in _READ.intersection(value)}
        case "Array":
            return [_plain(part) for part in value]
    return value
