"""One reading of an extract, kept in SQLite: its roads and waters as lines, its addresses and its named places."""

import re
import sqlite3
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from typing import Any

import numpy as np

from gvrp_core.roads.extracts.files import built_once, derived_folder, heed
from gvrp_core.roads.geocoding.spelling import code_key, name_key
from gvrp_core.support.errors import refusal
from gvrp_core.support.monitor import Monitor

FORMAT = 1
MAIN_ROAD, ROAD, STREET, LANE, FERRY, RIVER, WATER = range(7)  # the kinds of line
_HIGHWAYS = {
    MAIN_ROAD: "motorway trunk primary",
    ROAD: "secondary tertiary",
    STREET: "unclassified residential living_street",
    LANE: "service track road pedestrian winter_road ice_road",
}
_KIND_OF = {highway: kind for kind, highways in _HIGHWAYS.items() for highway in highways.split()}
PLACE_RANKS = {"city": 0, "town": 1, "village": 2, "suburb": 3, "hamlet": 4, "quarter": 4, "neighbourhood": 4}
_OTHER_NAMES = re.compile(r"(alt|official|short)_name$|name:[a-z]{2}$")
_KEYS = ("highway", "route", "waterway", "natural", "place", "addr:housenumber")
_TABLES = """
    CREATE TABLE lines (id INTEGER, kind INTEGER, south REAL, west REAL, north REAL, east REAL, points BLOB);
    CREATE TABLE streets (key TEXT, name TEXT, lat REAL, lon REAL);
    CREATE TABLE aliases (alias TEXT, key TEXT, PRIMARY KEY (alias, key) ON CONFLICT IGNORE) WITHOUT ROWID;
    CREATE TABLE houses (street TEXT, number TEXT, postcode TEXT, town TEXT, lat REAL, lon REAL);
    CREATE TABLE places (key TEXT, name TEXT, rank INTEGER, lat REAL, lon REAL);
"""
_INDEXES = """
    CREATE INDEX by_street ON streets (key);
    CREATE INDEX on_street ON houses (street);
    CREATE INDEX by_postcode ON houses (postcode);
    CREATE INDEX by_position ON houses (lat, lon, postcode, town);
    CREATE INDEX by_box ON lines (south, north, west, east, kind);
"""
REPORT_EVERY = 20_000
Box = tuple[float, float, float, float]  # south, west, north, east
IN_BOX = "north >= ? AND east >= ? AND south <= ? AND west <= ?"
Row = tuple[str, tuple[Any, ...]]  # with its table


class Survey:
    """The first use of an extract makes its survey, which takes about a second for every two megabytes."""

    def __init__(self, extract: Path, monitor: Monitor | None = None) -> None:
        self.extract, folder = extract, _folder_of(extract)
        self.file = built_once(folder, lambda scratch: _write(extract, scratch, monitor or Monitor())) / "survey.sqlite"

    def rows(self, query: str, *values: Any, **named: Any) -> list[Any]:
        with closing(sqlite3.connect(f"{self.file.as_uri()}?immutable=1", uri=True)) as survey:
            return survey.execute(query, named or values).fetchall()

    @property
    def box(self) -> Box:
        return self.rows(f"SELECT min(south), min(west), max(north), max(east) FROM lines WHERE kind <= {LANE}")[0]

    def lines(self, box: Box, *kinds: int) -> list[tuple[int, int, np.ndarray]]:
        """Return the id, the kind and the (lat, lon) points of each such line that may enter the box."""
        query = f"SELECT id, kind, points FROM lines WHERE {IN_BOX} AND kind IN ({','.join(map(str, kinds))})"
        return [
            (way, kind, np.frombuffer(blob, "<i4").reshape(-1, 2) / 1e7) for way, kind, blob in self.rows(query, *box)
        ]


def is_surveyed(extract: Path) -> bool:
    return _folder_of(extract).exists()


def _folder_of(extract: Path) -> Path:
    return derived_folder(extract) / f"survey-{FORMAT}"


def _write(extract: Path, folder: Path, monitor: Monitor) -> None:
    import osmium

    try:
        elements = osmium.FileProcessor(extract).with_areas(osmium.filter.TagFilter(("natural", "water")))
        with closing(sqlite3.connect(folder / "survey.sqlite")) as survey, survey:
            survey.executescript(_TABLES)
            for count, element in enumerate(elements.with_filter(osmium.filter.KeyFilter(*_KEYS))):
                if count % REPORT_EVERY == 0:
                    heed(monitor, 1 - 1 / (1 + 50 * count / extract.stat().st_size), "Reading the map")
                for table, row in _rows(element):
                    survey.execute(f"INSERT INTO {table} VALUES ({','.join('?' * len(row))})", row)
            survey.executescript(_INDEXES)
            has_roads = survey.execute(f"SELECT 1 FROM lines WHERE kind <= {LANE}").fetchone()
    except (RuntimeError, ValueError) as error:
        message = f"It is no whole OpenStreetMap extract ({str(error)[:120].rstrip('.')})."
        raise refusal(message, "Give a complete .osm.pbf file.", file=extract.name) from None
    if not has_roads:
        raise refusal("It has no roads.", "Give an extract of your area, as an .osm.pbf file.", file=extract.name)


def _rows(element: Any) -> Iterator[Row]:
    tags = element.tags
    if element.is_area():
        for ring in element.outer_rings() if tags.get("natural") == "water" else ():
            yield _line(0, WATER, [(node.y, node.x) for node in ring])
    elif element.is_node():
        yield from _address(tags, element.location.lat, element.location.lon)
        if (rank := PLACE_RANKS.get(tags.get("place"))) is not None and (name := tags.get("name")):
            for key in {name_key(name), *_other_keys(tags)}:
                yield "places", (key, name, rank, element.location.lat, element.location.lon)
    elif element.is_way():
        yield from _way(element)


def _way(way: Any) -> Iterator[Row]:
    tags, kind = way.tags, _kind(way.tags)
    name = tags.get("name") if "highway" in tags else None
    if kind is None and not name and "addr:housenumber" not in tags:
        return
    if not (points := [(spot.y, spot.x) for node in way.nodes if (spot := node.location).valid()]):
        return
    if kind is not None:
        yield _line(way.id, kind, points)
    if name:
        key, (lat, lon) = name_key(name), points[len(points) // 2]
        yield "streets", (key, name, lat / 1e7, lon / 1e7)
        yield from (("aliases", (alias, key)) for alias in {key, *_other_keys(tags)})
    if "addr:housenumber" in tags:
        lats, lons = zip(*points, strict=True)
        yield from _address(tags, (min(lats) + max(lats)) / 2e7, (min(lons) + max(lons)) / 2e7)


def _kind(tags: Any) -> int | None:
    if highway := tags.get("highway"):
        return _KIND_OF.get(highway.removesuffix("_link"))
    if tags.get("route") in ("ferry", "shuttle_train"):
        return FERRY
    return RIVER if tags.get("waterway") in ("river", "canal") or tags.get("natural") == "coastline" else None


def _line(way: int, kind: int, points: list[tuple[int, int]]) -> Row:
    lats, lons = zip(*points, strict=True)
    box = (edge / 1e7 for edge in (min(lats), min(lons), max(lats), max(lons)))
    return "lines", (way, kind, *box, np.array(points, "<i4").tobytes())


def _other_keys(tags: Any) -> list[str]:
    return [name_key(tag.v) for tag in tags if _OTHER_NAMES.match(tag.k)]


def _address(tags: Any, lat: float, lon: float) -> Iterator[Row]:
    street, numbers = tags.get("addr:street") or tags.get("addr:place"), tags.get("addr:housenumber")
    if street and numbers:
        key, postcode, town = name_key(street), code_key(tags.get("addr:postcode", "")), tags.get("addr:city", "")
        yield "aliases", (key, key)
        for number in filter(None, map(code_key, re.split("[-–,;/+]", numbers))):
            yield "houses", (key, number, postcode, name_key(town), lat, lon)
