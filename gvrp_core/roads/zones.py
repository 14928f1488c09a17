"""Which places lie in a zone, and which zones are closed to a vehicle."""

import re
from collections.abc import Collection, Iterable
from typing import Any

import numpy as np

from gvrp_core.model.fleet import VehicleType
from gvrp_core.model.problem import Problem
from gvrp_core.model.roads import Roads, Zone
from gvrp_core.support.text import folded


def zones_of(problem: Problem) -> tuple[Zone, ...]:
    return problem.roads.zones if problem.roads else ()


def _features_in(zone_name: str) -> set[str]:
    """A fleet's cell is split at commas, so a name that has one is held as its parts."""
    return {folded(part) for part in re.split("[|,;]", zone_name)} - {""}


def opens(features: Iterable[str], zone_name: str) -> bool:
    return _features_in(zone_name) <= set(map(folded, features))


def permits(roads: Roads | None, fleet: Iterable[VehicleType]) -> set[str]:
    """Return the fleet's features that name a zone, as the fleet spells them."""
    names = {name for zone in roads.zones for name in _features_in(zone.name)} if roads else set()
    held = (own.features + sum((vehicle.features for vehicle in own.vehicles), ()) for own in fleet)
    return {feature for features in held for feature in features if folded(feature) in names}


def closed_to(problem: Problem, vehicle_type: VehicleType) -> tuple[str, ...]:
    return tuple(sorted({zone.name for zone in zones_of(problem) if not opens(vehicle_type.features, zone.name)}))


def area_of(zones: Iterable[Zone], names: Collection[str]) -> Any:
    """Return the named zones as one Shapely geometry, in longitude and latitude."""
    import shapely

    polygons = [shapely.Polygon(zone.rings[0], zone.rings[1:]) for zone in zones if zone.name in names]
    return shapely.union_all(shapely.make_valid(polygons))


def places_in(problem: Problem, names: Collection[str]) -> np.ndarray:
    """Tell by node whether a place lies in one of the named zones."""
    if not names:
        return np.zeros(len(problem.places), dtype=bool)
    import shapely

    return np.asarray(shapely.intersects_xy(area_of(zones_of(problem), names), *problem.points.T[::-1]))
