"""Finds an address among a map's house numbers and streets.

A match is exact only if the street's whole name and the number are mapped, in the town and postcode that were written.
"""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from rapidfuzz import process
from rapidfuzz.distance import OSA

from gvrp_core.roads.extracts.survey import Survey
from gvrp_core.roads.geocoding.found import AMBIGUOUS, BETWEEN, HOUSE, SIMILAR, STREET, Found, Point
from gvrp_core.roads.geocoding.spelling import joined, mend_street_type
from gvrp_core.roads.geocoding.villages import towns_called
from gvrp_core.roads.geocoding.written import Run, Written, district_of
from gvrp_core.roads.network import great_circle_km

REACH_KM = (15.0, 6.0, 3.0, 2.5, 1.5)  # of a place's name, by its rank
NEIGHBOURHOOD_DEGREES = 0.004
ONE_PLACE_KM, MOST_BETWEEN_KM, ONE_STREET_KM = 0.2, 0.4, 3.0
POSTCODE_AGREES_KM, POSTCODE_DIFFERS_KM = 3.0, 15.0
SHORTEST_FUZZY, TWO_SLIPS_FROM = 5, 14  # letters
LONGEST_NAME = 5  # words


class Spot(NamedTuple):
    """This is a mapped house, or a part of a street, which has no number."""

    number: str
    postcode: str
    town: str
    lat: float
    lon: float


class Attempt(NamedTuple):
    key: str  # of a street
    number: str
    rest: tuple[tuple[str, ...], ...]  # the address's other runs of words


class StreetIndex:
    def __init__(self, survey: Survey) -> None:
        self.survey, self._streets = survey, dict[str, list[str]]()
        for alias, key in survey.rows("SELECT alias, key FROM aliases"):
            self._streets.setdefault(alias, []).append(key)
        self._spots, self._around = lru_cache(20_000)(self._spots_of), lru_cache(100_000)(self._neighbourhood)

    @cached_property
    def towns(self) -> dict[str, list[tuple[float, float, int]]]:
        """Map the key of each named place to its position and rank. One that only addresses name is a village."""
        towns: dict[str, list[tuple[float, float, int]]] = {}
        for key, *place in self.survey.rows("SELECT key, lat, lon, rank FROM places ORDER BY rank"):
            towns.setdefault(key, []).append(tuple(place))
        addressed = self.survey.rows("SELECT town, avg(lat), avg(lon) FROM houses WHERE town != '' GROUP BY town")
        return {key: [(lat, lon, 2)] for key, lat, lon in addressed} | towns

    @cached_property
    def _ranked_places(self) -> np.ndarray:
        return np.array([place for places in self.towns.values() for place in places]).reshape(-1, 3)

    def postcode_at(self, postcode: str) -> Point | None:
        points = self.survey.rows("SELECT lat, lon FROM houses WHERE postcode = ? LIMIT 5000", postcode)
        return tuple(np.median(points, axis=0).tolist()) if points and postcode else None

    def find(self, written: Written, postcode_at: Point | None, near: Point) -> Found | None:
        """`near` chooses among streets of one name. `postcode_at` is from a country's table, if there is one."""
        for attempts, is_whole in ((self._whole_names(written), True), (self._similar_names(written), False)):
            found = [self._on_street(attempt, written.postcode, postcode_at, near) for attempt in attempts]
            if best := min(filter(None, found), key=lambda one: (one.level != HOUSE, bool(one.doubt)), default=None):
                return best if is_whole else Found.at(best[:2], SIMILAR)
        return None

    def _splits(self, written: Written, spelt: Callable[[str], str] = str) -> Iterator[tuple[Attempt, bool]]:
        """Yield each span of words that could be the street, and whether all that it leaves of its run is a town."""
        for run in written.street_runs:
            others = tuple(other.words for other in written.runs if other is not run)
            for first, end in _spans(run):
                before, after = run.words[:first], run.words[end:]
                is_whole = all(self._begins_with_town(words) for words in (before, after) if words)
                attempt = Attempt(
                    joined(map(spelt, run.words[first:end])), run.number, (*others, *filter(None, (before, after)))
                )
                yield attempt, is_whole

    def _whole_names(self, written: Written) -> list[Attempt]:
        return [attempt for attempt, is_whole in self._splits(written) if is_whole and attempt.key in self._streets]

    def _similar_names(self, written: Written) -> Iterator[Attempt]:
        """Yield the streets that are one or two slips away, and then those that are only a part of what was written."""
        mended = self._splits(written, mend_street_type)
        yield from (attempt for attempt, is_whole in mended if is_whole and attempt.key in self._streets)
        splits = [
            (attempt, is_whole) for attempt, is_whole in self._splits(written) if len(attempt.key) >= SHORTEST_FUZZY
        ]
        for attempt in (attempt for attempt, is_whole in splits if is_whole and attempt.key not in self.towns):
            slips = 1 + (len(attempt.key) >= TWO_SLIPS_FROM)
            for key, *_ in process.extract(attempt.key, self._streets.keys(), scorer=OSA.distance, score_cutoff=slips):
                yield attempt._replace(key=key)
        for attempt, is_whole in splits:
            if not is_whole and attempt.key in self._streets and attempt.key not in self.towns:
                yield attempt

    def _begins_with_town(self, words: tuple[str, ...]) -> bool:
        return any(joined(words[:end]) in self.towns for end in range(1, len(words) + 1))

    def _on_street(self, attempt: Attempt, postcode: str, postcode_at: Point | None, near: Point) -> Found | None:
        spots = self._spots(attempt.key)
        if not spots or (attempt.key in self.towns and not any(spot.number == attempt.number != "" for spot in spots)):
            return None
        towns = {key for words in attempt.rest for key in _keys_in(words) if key in self.towns}
        is_elsewhere = not towns and any(towns_called(joined(words)) for words in attempt.rest)
        verdicts = np.array([self._in_towns(spots, towns), self._in_postcode(spots, postcode, postcode_at)])
        agreement = verdicts.sum(axis=0) + 0.5 * (verdicts > 0).any(axis=0)
        if agreement.max() < 0 or (is_elsewhere and agreement.max() == 0):
            return None
        is_best, near = agreement == agreement.max(), postcode_at or near
        best = [spot for spot, is_kept in zip(spots, is_best, strict=True) if is_kept]
        if agreement.max() == 0:
            return _unconfirmed(best, attempt.number, near, names_a_place=bool(postcode or attempt.rest))
        found = _at_number(best, attempt.number, near)
        return Found.at(found[:2], SIMILAR) if (verdicts[:, is_best] < 0).any() else found

    def _spots_of(self, alias: str) -> list[Spot]:
        query = "SELECT number, postcode, town, lat, lon FROM houses WHERE street = :key UNION ALL "
        query += "SELECT '', '', '', lat, lon FROM streets WHERE key = :key"
        spots = [Spot(*row) for key in self._streets[alias] for row in self.survey.rows(query, key=key)]
        return [spot if spot.postcode and spot.town else self._completed(spot) for spot in spots]

    def _completed(self, spot: Spot) -> Spot:
        postcode, town = self._around(round(spot.lat, 3), round(spot.lon, 3))
        return spot._replace(postcode=spot.postcode or postcode, town=spot.town or town)

    def _neighbourhood(self, lat: float, lon: float) -> tuple[str, str]:
        """Return the postcode and the town of the nearest houses that have them."""
        query = "SELECT postcode, town FROM houses WHERE lat BETWEEN :lat - :d AND :lat + :d "
        query += "AND abs(lon - :lon) < :d AND postcode || town != '' "
        query += "ORDER BY abs(lat - :lat) + abs(lon - :lon) LIMIT 7"
        rows = self.survey.rows(query, lat=lat, lon=lon, d=NEIGHBOURHOOD_DEGREES)
        postcodes, towns = (Counter(row[column] for row in rows if row[column]) for column in (0, 1))
        return max(postcodes, key=postcodes.__getitem__, default=""), max(towns, key=towns.__getitem__, default="")

    def _in_towns(self, spots: list[Spot], towns: set[str]) -> np.ndarray:
        """Return 1 for each spot that lies in one of the towns, −1 for one that does not, and 0 if none was written."""
        if not towns:
            return np.zeros(len(spots))
        points, own = _points_of(spots), np.array([spot.town for spot in spots])
        is_in = np.isin(own, list(towns))
        for lat, lon, rank in (place for key in towns for place in self.towns[key]):
            km = great_circle_km(points, np.array([lat, lon]))
            rivals = self._ranked_places[self._ranked_places[:, 2] <= max(rank, 2) - (rank == 0) * 2, :2]
            rivals = rivals[great_circle_km(rivals, np.array([lat, lon])) <= 2 * REACH_KM[rank]]
            is_nearest = km <= great_circle_km(points[:, None], rivals).min(axis=1, initial=np.inf) + 1e-6
            is_in |= (km <= REACH_KM[rank]) & is_nearest & ((own == "") | (rank >= 2))
        return np.where(is_in, 1, -1)

    def _in_postcode(self, spots: list[Spot], postcode: str, postcode_at: Point | None) -> np.ndarray:
        verdicts = np.zeros(len(spots))
        if postcode_at:
            km = great_circle_km(_points_of(spots), np.array(postcode_at))
            verdicts = (km <= POSTCODE_AGREES_KM) * 1.0 - (km > POSTCODE_DIFFERS_KM)
        for index, spot in enumerate(spots if postcode else ()):
            if spot.postcode:
                verdicts[index] = 1 if district_of(spot.postcode) == district_of(postcode) else -1
        return verdicts


def _points_of(spots: list[Spot]) -> np.ndarray:
    return np.array([(spot.lat, spot.lon) for spot in spots])


def _spans(run: Run) -> list[tuple[int, int]]:
    """Return the spans of the run, the longest first."""
    count = len(run.words)
    return [(first, first + size) for size in range(count, 0, -1) for first in range(count - size + 1)]


def _keys_in(words: tuple[str, ...]) -> Iterator[str]:
    return (joined(words[first:end]) for first, end in _spans(Run(words)) if end - first <= LONGEST_NAME)


def _unconfirmed(spots: list[Spot], number: str, near: Point, names_a_place: bool) -> Found:
    """Nothing says which town is meant, so take the nearest street of that name, and doubt it if there are others."""
    points = _points_of(spots)
    is_own = great_circle_km(points, points[great_circle_km(points, np.array(near)).argmin()]) <= ONE_STREET_KM
    found = _at_number([spot for spot, is_kept in zip(spots, is_own, strict=True) if is_kept], number, near)
    if names_a_place:
        return Found.at(found[:2], SIMILAR)
    return found if is_own.all() else found._replace(doubt=AMBIGUOUS)


def _at_number(spots: list[Spot], number: str, near: Point) -> Found:
    """Place a number on its street. Of several streets that fit equally, take the one that has it, or the nearest."""
    same = [spot for spot in spots if number and spot.number == number]
    points = _points_of(same or spots)
    nearest = points[great_circle_km(points, np.array(near)).argmin()]
    apart = great_circle_km(points, nearest)
    if same:
        middle = points[apart <= ONE_PLACE_KM].mean(axis=0)
        return Found.at(tuple(middle.tolist()), HOUSE, AMBIGUOUS if apart.max() > ONE_PLACE_KM else "")
    street = [spot for spot, km in zip(spots, apart, strict=True) if km <= ONE_STREET_KM]
    return _by_neighbours(street, number) or Found.at(_middle_of(street), STREET)


def _by_neighbours(street: list[Spot], number: str) -> Found | None:
    """Go between the nearest numbers on its side of the street, or else to the nearest number."""
    houses = {figure: np.array(spot[3:]) for spot in street if (figure := _figure(spot.number)) is not None}
    if (wanted := _figure(number)) is None or not houses:
        return None
    side = [figure for figure in houses if figure % 2 == wanted % 2]
    for figures in (side, list(houses)):
        low = max((figure for figure in figures if figure <= wanted), default=None)
        high = min((figure for figure in figures if figure >= wanted), default=None)
        if low is not None and high is not None and great_circle_km(houses[low], houses[high]) <= MOST_BETWEEN_KM:
            share = (wanted - low) / (high - low or 1)
            return Found.at(tuple((houses[low] + share * (houses[high] - houses[low])).tolist()), BETWEEN)
    return Found.at(tuple(houses[min(houses, key=lambda figure: abs(figure - wanted))].tolist()), STREET)


def _figure(number: str) -> int | None:
    return int(found[0]) if (found := re.match(r"[0-9]{1,6}", number)) else None


def _middle_of(street: list[Spot]) -> Point:
    points = _points_of(street)
    return tuple(points[great_circle_km(points, points.mean(axis=0)).argmin()].tolist())
