"""The part of an extract that a road network is built from: the roads in a box, less those in closed zones."""

from collections.abc import Iterator
from itertools import count, groupby, pairwise
from pathlib import Path
from typing import Any

import osmium
import shapely

from gvrp_core.roads.extracts.survey import FERRY, IN_BOX, Box, Survey

FIRST_NEW_ID = 2**32 - 10**7  # for the pieces of a road that a zone cuts


def clip(survey: Survey, box: Box, closed_area: Any, target: Path) -> None:
    """`closed_area` is a Shapely geometry, and may be empty."""
    ways = {way for (way,) in survey.rows(f"SELECT id FROM lines WHERE {IN_BOX} AND kind <= {FERRY}", *box)}
    tracker, open_segments = osmium.IdTracker(), _open_segments(survey, closed_area)
    for way in ways:
        tracker.add_way(way)
    tracker.complete_backward_references(survey.extract)

    def read(kind: Any) -> osmium.io.Reader:
        return osmium.io.Reader(survey.extract, kind)

    with osmium.SimpleWriter(target) as writer:
        with read(osmium.osm.NODE) as nodes:
            osmium.apply(nodes, tracker.id_filter(), writer)
        with read(osmium.osm.WAY) as whole:
            osmium.apply(whole, osmium.filter.IdFilter(ways - open_segments.keys()), writer)
        for piece in _pieces(survey.extract, {way: open_segments[way] for way in ways & open_segments.keys()}):
            writer.add_way(piece)
        with read(osmium.osm.RELATION) as relations:
            turns = osmium.filter.TagFilter(("type", "restriction"), ("type", "restriction:hgv"))
            osmium.apply(relations, turns, writer)


def _open_segments(survey: Survey, closed_area: Any) -> dict[int, list[bool]]:
    """Return, by the id of each road that enters the closed area, whether each of its segments lies outside it."""
    if closed_area.is_empty:
        return {}
    west, south, east, north = closed_area.bounds
    shapely.prepare(closed_area)
    found: dict[int, list[bool]] = {}
    for way, _, points in survey.lines((south, west, north, east), *range(FERRY + 1)):
        if len(points) > 1:
            is_open = ~shapely.intersects(closed_area, shapely.linestrings(list(pairwise(points[:, ::-1]))))
            found |= {} if is_open.all() else {way: is_open.tolist()}
    return found


def _pieces(extract: Path, open_segments: dict[int, list[bool]]) -> Iterator[Any]:
    """Yield the open runs of each road. The first keeps the road's id, and so its turn restrictions."""
    if not open_segments:
        return
    new_ids = count(FIRST_NEW_ID)
    way: Any
    for way in osmium.FileProcessor(extract, osmium.osm.WAY).with_filter(osmium.filter.IdFilter(open_segments)):
        nodes, first, is_open = [node.ref for node in way.nodes], 0, open_segments[way.id]
        if len(nodes) != len(is_open) + 1:  # The extract's edge cuts it too, so its segments are not known.
            continue
        own_id = [way.id]
        for is_kept, run in groupby(is_open):
            last = first + len(list(run))
            if is_kept:
                yield way.replace(id=own_id.pop() if own_id else next(new_ids), nodes=nodes[first : last + 1])
            first = last
