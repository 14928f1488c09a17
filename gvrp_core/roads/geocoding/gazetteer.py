"""Places an address on this machine: by a map's house numbers and streets, else by its postcode, else by its town."""

from collections.abc import Iterator, Sequence
from functools import cached_property, lru_cache
from pathlib import Path

import numpy as np

from gvrp_core.model.roads import Roads
from gvrp_core.roads.extracts.files import edition_of, extract_of
from gvrp_core.roads.extracts.survey import Survey
from gvrp_core.roads.geocoding import postcodes
from gvrp_core.roads.geocoding.found import POSTCODE, TOWN, Found, Point
from gvrp_core.roads.geocoding.spelling import STREET_TYPES, joined, word_key
from gvrp_core.roads.geocoding.streets import StreetIndex
from gvrp_core.roads.geocoding.villages import Village, towns_called
from gvrp_core.roads.geocoding.written import Written, readings
from gvrp_core.roads.network import great_circle_km

ONE_AREA_KM, A_DAYS_DRIVE_KM, ONE_TOWN_KM = 100.0, 800.0, 40.0
CITY_SIZE = 15  # A place of 16,000 people or more is believed beyond the area of the other stops.
MOST_ASKED = 200  # addresses, to find the area


class Gazetteer:
    """Many places share a name, so it must first be shown where the day's stops are."""

    def __init__(self, roads: Roads | None) -> None:
        self._extract = extract_of(roads) if roads and roads.map else None
        self._points, self._addresses = list[Point](), list[str]()

    def orient(self, points: Sequence[Point], addresses: Sequence[str]) -> None:
        self._points, self._addresses = list(points), list(addresses[:MOST_ASKED])

    def find(self, address: str) -> Found | None:
        return _found(address, self._index, self._countries, self._anchor) if address.strip() else None

    @cached_property
    def _countries(self) -> tuple[str, ...]:
        return tuple(postcodes.kept_countries())

    @cached_property
    def _index(self) -> StreetIndex | None:
        return _index_of(self._extract, edition_of(self._extract)) if self._extract and self._extract.exists() else None

    @cached_property
    def _anchor(self) -> Point | None:
        """Return the middle of the known positions, or else of the towns that the addresses name."""
        if self._points:
            lat, lon = np.median(self._points, axis=0).round(2).tolist()
            return lat, lon
        if self._index:
            south, west, north, east = self._index.survey.box
            middle = (south + north) / 2, (west + east) / 2
            towns = (_town_of(readings(address)[0], self._index, middle) for address in self._addresses)
            lat, lon = np.median([*filter(None, towns)] or [middle], axis=0).round(2).tolist()
            return lat, lon
        named = {tuple(next(_towns_in(readings(address)[0]), ())) for address in self._addresses} - {()}
        if not (every := sorted({town for towns in named for town in towns}, key=lambda town: (-town.size, town))):
            return None
        points = np.array(every)[:, :2]
        kms = (great_circle_km(points[:, None], np.array(namesakes)[:, :2]).min(axis=1) for namesakes in named)
        return every[int(np.argmax(sum(km <= ONE_AREA_KM for km in kms)))][:2]


@lru_cache(maxsize=4)
def _index_of(extract: Path, edition: str) -> StreetIndex:
    return StreetIndex(Survey(extract))


@lru_cache(maxsize=50_000)
def _found(address: str, index: StreetIndex | None, countries: tuple[str, ...], anchor: Point | None) -> Found | None:
    written, *others = readings(address)
    town = _town_of(written, index, anchor)
    coded = postcodes.positions_of(written.postcode, list(countries)) if written.postcode else []
    postcode_at = _nearest(coded, town or anchor, ONE_TOWN_KM if town else A_DAYS_DRIVE_KM)
    if index and anchor:
        found = index.find(written, postcode_at, town or anchor)
        if others and not (postcode_at or index.postcode_at(written.postcode)):
            found = index.find(others[0], None, town or anchor) or found
        if found:
            return found
        mapped = index.postcode_at(written.postcode)
        postcode_at = postcode_at or (mapped and _nearest([mapped], town, ONE_TOWN_KM))
    return Found.at(postcode_at, POSTCODE) if postcode_at else Found.at(town, TOWN) if town else None


def _names_in(written: Written) -> Iterator[str]:
    """Yield what may name the town. A name that stands first is more often a street or a firm, so it comes last."""
    numbered = next((at for at, run in enumerate(written.runs) if run.number), None)
    if numbered is not None:
        words = written.runs[numbered].words
        ends = [at + 1 for at, word in enumerate(words[:-1]) if at and word_key(word) in STREET_TYPES]
        yield from (joined(words[end:]) for end in ends[:1])
    street = numbered or 0
    for run in (*written.runs[street + 1 :], *written.runs[: street + (numbered is None)]):
        yield from (
            joined(run.words[:end])
            for end in range(len(run.words), 0, -1)
            if end == len(run.words) or run is not written.runs[0]
        )


def _towns_in(written: Written) -> Iterator[list[Village]]:
    return filter(None, map(towns_called, _names_in(written)))


def _town_of(written: Written, index: StreetIndex | None, anchor: Point | None) -> Point | None:
    for name in _names_in(written):
        if index and name in index.towns:
            places = index.towns[name]
            return _nearest([place[:2] for place in places if place[2] == places[0][2]], anchor, np.inf)
        towns = towns_called(name)
        kms = [_km(town[:2], anchor) for town in towns]
        reaches = [A_DAYS_DRIVE_KM if town.size >= CITY_SIZE else 2 * ONE_AREA_KM for town in towns]
        believed = [
            (np.log2(10 + km) - town.size / 3, town)
            for town, km, reach in zip(towns, kms, reaches, strict=True)
            if km <= reach
        ]
        if believed:
            return min(believed)[1][:2]
    return None


def _nearest(points: list[Point], to: Point | None, within_km: float) -> Point | None:
    nearest = min(points, key=lambda point: _km(point, to), default=None)
    return nearest if nearest and _km(nearest, to) <= within_km else None


def _km(point: Point, to: Point | None) -> float:
    return float(great_circle_km(np.array(point), np.array(to))) if to else 0.0
