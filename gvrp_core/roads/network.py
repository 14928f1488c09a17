"""The length of any leg, worked out when asked for, so that no full matrix is needed."""

from functools import cached_property
from typing import Any

import numpy as np

from gvrp_core.model.fleet import VehicleType
from gvrp_core.model.problem import Problem
from gvrp_core.model.roads import RoadClass
from gvrp_core.model.terms import AUTO
from gvrp_core.roads import estimate
from gvrp_core.roads.credit import CREDIT
from gvrp_core.roads.sizes import matrix_for

EARTH_RADIUS_KM = 6371.0088
FORMER_DETOUR = 1.3  # Work that was stored with no detour was planned with this one.
NO_ROAD_KM = 1e10
STEEPEST = 0.3
SHORTEST_ASHORE_KM = 0.01  # A leg from quay to quay needs some length, or it would take no time.
ON_A_MAP = (
    "Distances and times are along the map's roads. Each vehicle keeps to the limits that are mapped, but many are "
    "not, so drivers must still heed the signs."
)


def great_circle_km(start: np.ndarray, end: np.ndarray) -> np.ndarray:
    """The points are (lat, lon) pairs along the last axis."""
    chord = np.sqrt(sum((a - b) ** 2 for a, b in zip(on_sphere(start), on_sphere(end), strict=True)))
    return 2 * EARTH_RADIUS_KM * np.arcsin(np.minimum(chord / 2, 1))


def straight_km(start: np.ndarray, end: np.ndarray, is_geographic: bool) -> np.ndarray:
    return great_circle_km(start, end) if is_geographic else np.linalg.norm(start - end, axis=-1)


def on_sphere(points: np.ndarray) -> tuple[np.ndarray, ...]:
    lat, lon = np.radians(points[..., 0]), np.radians(points[..., 1])
    return np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)


def speed_ashore(km: Any, mean_kmh: Any, ferry_min: Any, top_kmh: float) -> Any:
    """Return a leg's speed on the road, at which it burns fuel. Its mean speed also counts the time on ferries."""
    if not np.any(ferry_min):
        return mean_kmh
    hours = np.maximum(km / mean_kmh - ferry_min / 60, 1e-12)
    return np.where((ferry_min > 0) & (km > 0), np.clip(km / hours, mean_kmh, np.maximum(mean_kmh, top_kmh)), mean_kmh)


def flat_points(problem: Problem) -> np.ndarray:
    """Return every node as km north and east of the first depot."""
    offsets = problem.points - problem.points[0]
    if not problem.is_geographic:
        return offsets
    offsets[:, 1] = ((offsets[:, 1] + 180) % 360 - 180) * np.cos(np.radians(problem.points[0, 0]))
    return np.radians(offsets) * EARTH_RADIUS_KM


class Network:
    """These are the legs as one type of vehicle drives them, or as a van does if none is given.

    Its methods take arrays of nodes that broadcast against each other.
    """

    def __init__(self, problem: Problem, vehicle_type: VehicleType | None = None) -> None:
        terms = problem.terms
        self.problem, self.matrix = problem, (vehicle_type and matrix_for(problem, vehicle_type)) or problem.matrix
        self.is_estimated = terms.detour == AUTO and problem.is_geographic
        unless_given = FORMER_DETOUR if problem.is_geographic else 1.0
        self.detour = terms.detour if isinstance(terms.detour, float) else unless_given
        has_usual_speed = bool(vehicle_type and vehicle_type.has_usual_speed) and not isinstance(terms.speed, float)
        self.has_times = problem.has_road_times or (self.is_estimated and has_usual_speed)
        self._km, self._minutes = (self.matrix.km, self.matrix.minutes) if self.matrix else (None, None)

    @cached_property
    def heights(self) -> np.ndarray:
        return self.problem.column("elevation_m", blank=np.nan)

    @cached_property
    def has_hills(self) -> bool:
        return len(np.unique(self.heights[~np.isnan(self.heights)])) > 1

    @cached_property
    def _in_matrix(self) -> np.ndarray:
        index_of = {name: index for index, name in enumerate(self.matrix.ids if self.matrix else ())}
        return np.array([index_of[place.id] for place in self.problem.places])

    @property
    def road_class(self) -> RoadClass | None:
        return self.matrix.road_class if self.matrix else None

    @property
    def key(self) -> tuple[RoadClass | None, bool]:
        """Two networks of one problem give the same legs if their keys are equal."""
        return self.road_class, self.has_times

    def km(self, start: np.ndarray, end: np.ndarray) -> np.ndarray:
        km = self._estimated_km(start, end) if self._km is None else self._given(self._km, start, end)
        if self._minutes is not None:
            km = np.where(np.isinf(self._given(self._minutes, start, end)), np.inf, km)
        return np.minimum(self._rounded(km), NO_ROAD_KM)

    def direct_km(self, start: np.ndarray, end: np.ndarray) -> np.ndarray:
        """Where there is no road, use the km of the way back or, failing that, the straight-line estimate."""
        there, back = self.km(start, end), self.km(end, start)
        return np.where(there < NO_ROAD_KM, there, np.where(back < NO_ROAD_KM, back, self._estimated_km(start, end)))

    def detours(self, path: np.ndarray, node: int) -> np.ndarray:
        """Return the km that a call at the node would add to each leg of the path."""
        via = np.array([node])
        return self.km(path[:-1], via) + self.km(via, path[1:]) - self.km(path[:-1], path[1:])

    def road_speed(self, start: np.ndarray, end: np.ndarray, km: np.ndarray) -> np.ndarray:
        """Return km/h, which is infinite without road times, and for a leg of no length or no time."""
        if not self.has_times:
            return np.full(km.shape, np.inf)
        hours = (estimate.road_minutes(km) if self._minutes is None else self._given(self._minutes, start, end)) / 60
        timed = (hours > 0) & (km > 0) & (km < NO_ROAD_KM)
        return np.divide(km, hours, out=np.full(km.shape, np.inf), where=timed)

    def least_minutes(self, start: np.ndarray, end: np.ndarray, top_kmh: float) -> np.ndarray:
        """Return the legs' minutes without breaks or time-of-day speed limits."""
        km = self.km(start, end)
        return np.asarray(60 * km / np.minimum(self.road_speed(start, end, km), top_kmh))

    @property
    def has_ferries(self) -> bool:
        return self.matrix is not None and self.matrix.ferry_minutes is not None

    def ferry_minutes(self, start: np.ndarray, end: np.ndarray) -> np.ndarray:
        """Ferry minutes are part of the leg's time, so they lower its `road_speed`."""
        if self.matrix is None or self.matrix.ferry_minutes is None:
            return np.broadcast_to(0.0, np.broadcast(start, end).shape)
        return self._given(self.matrix.ferry_minutes, start, end)

    def grade(self, start: np.ndarray, end: np.ndarray, km: np.ndarray) -> np.ndarray:
        """A leg counts as level where a height is unknown."""
        rise = np.nan_to_num(self.heights[end] - self.heights[start])
        return np.divide(rise, km * 1000, out=np.zeros(km.shape), where=km > 0).clip(-STEEPEST, STEEPEST)

    def note(self) -> str:
        return f"{self._source()} {CREDIT}" if self.problem.is_on_served_roads else self._source()

    def _source(self) -> str:
        if self.problem.road_server:
            return "Distances and times come from an OSRM server. Its stock profile knows no height or weight limits."
        if self.problem.is_on_map or self.road_class:
            return ON_A_MAP
        if self._km is not None:
            return "Distances come from the given matrix."
        if self.is_estimated:
            return "Distances are estimated from straight lines, and are not those of real roads."
        if self.detour == 1:
            return "Distances are estimated: straight lines, not real roads."
        return f"Distances are estimated: straight lines × {self.detour:g}, not real roads."

    def _given(self, table: np.ndarray, start: np.ndarray, end: np.ndarray) -> np.ndarray:
        return table[self._in_matrix[start], self._in_matrix[end]].astype(float, copy=False)

    def _estimated_km(self, start: np.ndarray, end: np.ndarray) -> np.ndarray:
        straight = self._straight_km(start, end)
        return estimate.road_km(straight) if self.is_estimated else straight * self.detour

    def _straight_km(self, start: np.ndarray, end: np.ndarray) -> np.ndarray:
        points = self.problem.points
        if self.problem.is_geographic:
            return great_circle_km(points[start], points[end])
        north, east = points.T
        return np.sqrt((north[end] - north[start]) ** 2 + (east[end] - east[start]) ** 2)

    def _rounded(self, km: np.ndarray) -> np.ndarray:
        if self.problem.terms.round == "nint":
            return np.floor(km + 0.5)
        return np.floor(km * 10 + 1e-9) / 10 if self.problem.terms.round == "trunc1" else km
