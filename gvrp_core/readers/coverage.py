"""Which map suits the tables: a kept one, or a public one."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from gvrp_core.model.places import Place
from gvrp_core.model.roads import Roads
from gvrp_core.readers.inputs import ParsedInput
from gvrp_core.roads.extracts import library
from gvrp_core.roads.extracts.files import extract_of
from gvrp_core.roads.extracts.survey import is_surveyed
from gvrp_core.roads.geocoding.found import TOWN

LEAST_COVERED = 0.5  # of the rows


class Positions(NamedTuple):
    points: np.ndarray
    is_guessed: np.ndarray  # by the name of a town alone


def positions_of(parsed: ParsedInput) -> Positions:
    """Return the positions that are known so far. A row with a fault may be anywhere."""
    records = [spot.record for spot in parsed.spots if spot.row not in spot.records.bad_rows and "lat" in spot.record]
    points = np.array([(record["lat"], record["lon"]) for record in records]).reshape(-1, 2)
    return Positions(points, np.array([record.get("found_by") == TOWN for record in records], dtype=bool))


def points_of(parsed: ParsedInput) -> np.ndarray:
    return positions_of(parsed).points


def beyond_the_map(roads: Roads | None, places: Sequence[Place]) -> list[Place]:
    places = [place for place in places if place.lat is not None]
    if not (roads and roads.map and places and extract_of(roads).exists() and is_surveyed(extract_of(roads))):
        return []
    is_covered = library.covers(extract_of(roads), np.array([place.point for place in places]))
    return [place for place, is_on_it in zip(places, is_covered, strict=True) if not is_on_it]


def on_extract(parsed: ParsedInput, extract: Path) -> ParsedInput:
    return ParsedInput(replace(parsed.inputs, roads=library.on_extract(parsed.inputs.roads, extract.name)))


def best_kept_map(parsed: ParsedInput) -> Path | None:
    """Return the smallest of the maps that cover most rows. Only those that have been used before are looked at."""
    points = points_of(parsed)

    def share(extract: Path) -> float:
        own = points if 2 * len(points) >= len(parsed.spots) else points_of(on_extract(parsed, extract))
        return library.covers(extract, own).sum() / max(1, len(parsed.spots))

    shares = {
        extract: share(extract) for extract in library.kept_maps() if parsed.is_geographic and is_surveyed(extract)
    }
    best = max(shares, key=shares.__getitem__, default=None)
    return best if best and shares[best] >= LEAST_COVERED else None
