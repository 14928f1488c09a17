"""A problem's distances and times on its map: a van's, and those of each other class in its fleet."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from gvrp_core.model.problem import Matrix, Problem
from gvrp_core.model.roads import RoadClass
from gvrp_core.roads.extracts.engine import Engine, Recording, Table, engine_for
from gvrp_core.roads.extracts.files import edition_of, extract_of, heed, map_failure, title_of
from gvrp_core.roads.services.crossings import Crossing, crossing_on, crossings
from gvrp_core.roads.services.osrm import FARTHEST_FROM_ROAD_M, MOST_PLACES, km_ashore
from gvrp_core.roads.sizes import VAN, classes_of
from gvrp_core.roads.zones import places_in
from gvrp_core.support.errors import refusal
from gvrp_core.support.monitor import Monitor

NEAR_M = 100  # A vehicle may serve a stop if it gets at most this much less near than a van.
NAMED_M = 50  # From this far beyond a van's place, or from `VAN_NAMED_M` for a van, its walk is named.
VAN_NAMED_M = 200
MEASURING = "Measuring the roads"
_latest: dict[object, Matrix | None] = {}  # Every search of a day asks for the same matrix again.


def on_map(problem: Problem, monitor: Monitor) -> Problem:
    if not problem.is_geographic:
        raise refusal("A map needs latitude and longitude, and these orders have x and y.", "Plan without the map.")
    if len(problem.places) > MOST_PLACES + len(problem.depots):
        raise refusal(f"A map gives distances for at most {MOST_PLACES:,} orders.", "Plan the area in parts.")
    assert problem.roads
    count, edition = len({VAN, *classes_of(problem)}), edition_of(extract_of(problem.roads))
    asked = problem.roads, edition, problem.depots, tuple(problem.node_of), problem.points.tobytes()
    van = _latest.get(asked) or _van_matrix(problem, monitor.part(0, count))
    _latest.clear()
    problem = with_every_class(replace(problem, matrix=van), monitor.stretch(1 / count, 1))
    _latest[asked] = problem.matrix
    return problem


def with_every_class(problem: Problem, monitor: Monitor | None = None) -> Problem:
    """Add the matrices that a changed fleet needs. Return the same problem if it has them all, or has no map."""
    van = problem.matrix
    if not (van and problem.is_on_map):
        return problem
    known = {matrix.road_class for matrix in (van, *van.by_class)}
    if not (lacking := [road_class for road_class in classes_of(problem) if road_class not in known]):
        return problem
    parts = [(monitor or Monitor()).part(index, len(lacking)) for index in range(len(lacking))]
    if van.ids != tuple(place.id for place in problem.places):
        return on_map(problem, monitor or Monitor())
    added = [_class_matrix(problem, van, road_class, part) for road_class, part in zip(lacking, parts, strict=True)]
    return replace(problem, matrix=replace(van, by_class=(*van.by_class, *added)))


def _van_matrix(problem: Problem, monitor: Monitor) -> Matrix:
    assert problem.roads
    (km, minutes, snap_m), ferry_minutes = _measured(problem, VAN, monitor)
    ids, is_far = tuple(place.id for place in problem.places), snap_m > FARTHEST_FROM_ROAD_M
    for depot, metres in zip(problem.depots, snap_m, strict=False):
        if metres > FARTHEST_FROM_ROAD_M:
            title = title_of(extract_of(problem.roads))
            message = f"The {depot.kind} {depot.label} is {metres:,.0f} m from the nearest road on the map {title}."
            raise map_failure(message, "Correct its position, or use a map that covers it.")
    _cut_off(km, is_far)
    off_road_m, walks_m = (_by_id(ids, snap_m, chosen) for chosen in (is_far, ~is_far & (snap_m > VAN_NAMED_M)))
    return Matrix(ids, km, minutes, off_road_m, ferry_minutes=ferry_minutes, road_class=VAN, walks_m=walks_m)


def _class_matrix(problem: Problem, van: Matrix, road_class: RoadClass, monitor: Monitor) -> Matrix:
    """An order that the class cannot reach is barred, but keeps a van's legs, so that any given plan can be scored."""
    assert van.km is not None
    assert van.minutes is not None
    (km, minutes, snap_m), ferry_minutes = _measured(problem, road_class, monitor)
    van_m = engine_for(problem, VAN, monitor).table(problem.points, problem.points[:1], lambda _: None).snap_m
    loads = np.array([depot.loads for depot in problem.depots] + [False] * len(problem.order_at))
    is_far = (snap_m > van_m + NEAR_M) & ~loads
    barred = {}
    for depot in problem.loading_depots:
        node = problem.node_of[depot.id]
        by_van, by_class = (np.isfinite(table[node] + table[:, node]) for table in (van.km, km))
        barred[depot.id] = tuple(_by_id(van.ids, snap_m, problem.is_order & by_van & (is_far | ~by_class)))
    is_filled = np.isinf(km) & np.outer(problem.is_order | loads, problem.is_order | loads)
    km[is_filled], minutes[is_filled] = van.km[is_filled], van.minutes[is_filled]
    is_shut = ~problem.is_order & ~loads & (is_far | places_in(problem, road_class.closed_zones))
    _cut_off(km, is_shut | (van_m > FARTHEST_FROM_ROAD_M))
    walks_m = _by_id(van.ids, snap_m, (snap_m > van_m + NAMED_M) | np.isin(van.ids, list(van.walks_m)))
    return Matrix(
        van.ids, km, minutes, ferry_minutes=ferry_minutes, road_class=road_class, barred=barred, walks_m=walks_m
    )


def _measured(problem: Problem, road_class: RoadClass, monitor: Monitor) -> tuple[Table, np.ndarray | None]:
    """Return the table, whose km are by road alone, and the minutes of each leg that are on a ferry."""
    engine, points = engine_for(problem, road_class, monitor.stretch(0, 0.8)), problem.points

    def progress(done: float) -> None:
        heed(monitor, 0.8 + 0.2 * done, MEASURING)

    table = engine.table(points, points, progress)
    if not engine.has_ferries or (afloat := _crossings(engine, points, table.km, progress)) is None:
        return table, None
    return table._replace(km=np.where(afloat[1] > 0, km_ashore(table.km, afloat[0]), table.km)), afloat[1]


def _crossings(
    engine: Engine | Recording, points: np.ndarray, km: np.ndarray, progress: Callable[[float], None]
) -> np.ndarray | None:
    def ashore(sources: np.ndarray, targets: np.ndarray) -> np.ndarray:
        return engine.table(sources, targets, progress, ashore=True).km

    def crossing(ends: np.ndarray) -> Crossing | None:
        (leg,) = engine.legs(ends)
        return crossing_on(leg) if leg else None

    return crossings(points, km, ashore(points, points), crossing, ashore)


def _cut_off(km: np.ndarray, is_cut_off: np.ndarray) -> None:
    km[is_cut_off], km[:, is_cut_off] = np.inf, np.inf
    np.fill_diagonal(km, 0)


def _by_id(ids: tuple[str, ...], metres: np.ndarray, is_chosen: np.ndarray) -> dict[str, float]:
    return {ids[node]: float(metres[node]) for node in np.flatnonzero(is_chosen)}
