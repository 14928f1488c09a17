"""The maps that are kept on this machine."""

import re
import shutil
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache
from itertools import product
from pathlib import Path

import numpy as np

from gvrp_core.model.roads import Roads
from gvrp_core.roads.extracts.downloads import download, unfinished
from gvrp_core.roads.extracts.files import SUFFIX, derived_folder, edition_of, maps_folder
from gvrp_core.roads.extracts.regions import Region, region_of
from gvrp_core.roads.extracts.survey import LANE, ROAD, Survey
from gvrp_core.roads.geocoding.postcodes import kept_countries
from gvrp_core.support.errors import refusal
from gvrp_core.support.monitor import Monitor

CELLS_PER_DEGREE, NEAR_CELLS = 100, range(-2, 3)  # A map covers what lies within about 2 km of its roads.


def kept_maps() -> list[Path]:
    """Return the maps, the smallest first."""
    return sorted(maps_folder().glob(f"*{SUFFIX}"), key=lambda extract: extract.stat().st_size)


def on_extract(roads: Roads | None, name: str) -> Roads:
    """Return the roads with this map, or with none if the name is blank, and with the postcodes that are kept now."""
    editions = [edition_of(maps_folder() / name)] if name else []
    return (roads or Roads()).but(map=name, edition=" ".join([*editions, *kept_countries()]))


def fetch_region(region: Region, monitor: Monitor) -> str:
    """Download or update a region's map, and return its name."""
    title = f"the map of {region.name}"
    return _keep(region.file_name, lambda file: download(region.url, file, title, monitor.stretch(0, 0.8)), monitor)


def add_own(file_name: str, content: bytes, monitor: Monitor) -> str:
    """Keep the user's own extract, and return its name. It never takes the place of another map."""
    if not file_name.lower().endswith(".pbf"):
        raise refusal("It is no OpenStreetMap extract.", "Give a file whose name ends in .osm.pbf.", file=file_name)
    stem = re.sub(r"[^\w -]+", "-", re.sub(r"(?i)(\.osm)?\.pbf$", "", file_name)).strip("- ")[:80] or "map"
    number, kept = 1, maps_folder() / f"{stem}{SUFFIX}"
    while kept.exists() or region_of(kept):
        if kept.exists() and kept.stat().st_size == len(content) and kept.read_bytes() == content:
            return kept.name
        number += 1
        kept = kept.with_name(f"{stem} {number}{SUFFIX}")
    return _keep(kept.name, lambda file: file.write_bytes(content), monitor)


def _keep(name: str, write: Callable[[Path], object], monitor: Monitor) -> str:
    """A new file is read right through before it is kept, so a damaged one replaces nothing."""
    kept = maps_folder() / name
    outdated = derived_folder(kept) if kept.exists() else None
    with unfinished(kept) as file:
        write(file)
        Survey(file, monitor.stretch(0.8, 1))
    if outdated:
        shutil.rmtree(outdated, ignore_errors=True)
    return name


def delete(extract: Path) -> None:
    with suppress(FileNotFoundError):
        shutil.rmtree(derived_folder(extract), ignore_errors=True)
        extract.unlink()


def covers(extract: Path, points: np.ndarray) -> np.ndarray:
    """Tell which of the points lie on the map. Main roads do not count, since they run on beyond its edge."""
    cells = _cells(extract, edition_of(extract))
    return np.array([tuple(cell) in cells for cell in np.rint(points * CELLS_PER_DEGREE).tolist()], dtype=bool)


@lru_cache(maxsize=16)
def _cells(extract: Path, edition: str) -> set[tuple[int, int]]:
    corners = " UNION ".join(
        f"SELECT round({lat} * :cells), round({lon} * :cells) FROM lines WHERE kind BETWEEN {ROAD} AND {LANE}"
        for lat, lon in product(("south", "north"), ("west", "east"))
    )
    with_roads = Survey(extract).rows(corners, cells=CELLS_PER_DEGREE)
    return {(row + up, column + right) for row, column in with_roads for up, right in product(NEAR_CELLS, repeat=2)}
