"""The regions for which Geofabrik publishes an extract. `scripts/build_regions.py` builds the table."""

import json
import lzma
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from gvrp_core.roads.extracts.downloads import address_at
from gvrp_core.roads.extracts.files import SUFFIX

GEOFABRIK = "https://download.geofabrik.de"
MOST_MISTAKEN = 0.15  # of the points


class Region(NamedTuple):
    name: str
    path: str  # on the server
    size: int  # in bytes, when the table was built
    outline: str  # as well-known text

    @property
    def url(self) -> str:
        return f"{address_at(GEOFABRIK)}/{self.path}"

    @property
    def file_name(self) -> str:
        return self.name + SUFFIX


@cache
def regions() -> list[Region]:
    """They come in the order of their sizes, and no two have the same name."""
    return [Region(*row) for row in json.loads(lzma.decompress(Path(__file__).with_suffix(".json.xz").read_bytes()))]


@cache
def _outlines() -> Any:
    import shapely

    outlines = shapely.from_wkt([region.outline for region in regions()])
    shapely.prepare(outlines)
    return outlines


def smallest_holding(points: np.ndarray, is_guessed: np.ndarray | bool = False) -> Region | None:
    """A few guessed points may lie outside, since a village that is not known is taken for another of its name."""
    import shapely

    if not len(points):
        return None
    for index in np.flatnonzero(shapely.intersects(_outlines(), shapely.multipoints(points[:, ::-1]))):
        is_outside = ~shapely.intersects_xy(_outlines()[index], *points.T[::-1])
        if not (is_outside & np.logical_not(is_guessed)).any() and is_outside.mean() <= MOST_MISTAKEN:
            return regions()[index]
    return None


def region_of(extract: Path) -> Region | None:
    """Return the region that a kept map was downloaded for, or None for the user's own."""
    return next((region for region in regions() if region.file_name == extract.name), None)
