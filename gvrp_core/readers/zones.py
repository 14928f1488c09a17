"""Zones from a GeoJSON file of polygons, each with a name."""

import json
from collections.abc import Iterator
from typing import Any

from pydantic import ValidationError

from gvrp_core.model.roads import Zone
from gvrp_core.readers.files.grids import decoded
from gvrp_core.readers.table import Upload
from gvrp_core.support.errors import refusal

REMEDY = "Give GeoJSON polygons in longitude and latitude, each with a property called name."


def read_zones(upload: Upload) -> tuple[Zone, ...]:
    try:
        document = json.loads(decoded(upload)[0])
        features = [document] if document["type"] == "Feature" else list(document["features"])
    except (ValueError, KeyError, TypeError, RecursionError):
        raise refusal("It is no GeoJSON with features.", REMEDY, file=upload.name) from None
    if not features:
        raise refusal("It has no zones.", REMEDY, file=upload.name)
    return tuple(zone for number, feature in enumerate(features, 1) for zone in _zones(feature, number, upload.name))


def _zones(feature: Any, number: int, file: str) -> Iterator[Zone]:
    try:
        properties = {key.casefold(): value for key, value in (feature.get("properties") or {}).items()}
        if not (name := str(properties.get("name") or "").strip()):
            raise refusal(f"Feature {number} has no name.", REMEDY, file=file)
        kind, corners = feature["geometry"]["type"], feature["geometry"].get("coordinates")
        if kind not in ("Polygon", "MultiPolygon"):
            raise refusal(f"Feature {number}, {name}, is a {kind} and no polygon.", REMEDY, file=file)
        for rings in [corners] if kind == "Polygon" else corners:
            yield Zone(name=name, rings=tuple(tuple(corner[:2] for corner in ring) for ring in rings))
    except (ValidationError, KeyError, TypeError, AttributeError):
        raise refusal(f"Feature {number} has no outline in longitude and latitude.", REMEDY, file=file) from None
