"""Positions on a national grid, turned into latitude and longitude and back."""

from functools import lru_cache
from typing import Any

import numpy as np

from gvrp_core.readers.matching.values import Sample
from gvrp_core.readers.matching.words import senses_of
from gvrp_core.readers.parsing.records import Records, Rows
from gvrp_core.readers.parsing.sheet import Sheet
from gvrp_core.readers.questions import Question, answer
from gvrp_core.roads.towns import main_town, nearest_town
from gvrp_core.support.errors import refusal
from gvrp_core.support.notes import Option

MARGIN_DEGREES = 4  # round a grid's own area, since countries stretch one zone over the next
USUAL = (
    27700, 2157, 29903, 28992, 31370, 3812, 2154, 2056, 21781, 25832, 25833, 31467, 31468, 31287, 25829, 25830, 25831,
    3763, 3003, 3004, 3006, 3067, 2180, 5514, 2193, 31982, 31983, 7855, 7856, 3414,
)  # fmt: skip
Pair = tuple[float, float]


class NationalGrid:
    def __init__(self, name: str) -> None:
        import pyproj

        try:
            self.crs = pyproj.CRS.from_user_input(name)
            self._transformer = pyproj.Transformer.from_crs(self.crs, "EPSG:4326", always_xy=True)
        except pyproj.exceptions.ProjError:
            raise refusal(f"There is no grid {name[:60]}.", "Give its EPSG code, such as EPSG:27700.") from None

    @property
    def units_per_km(self) -> float:
        return 1000 / self.crs.axis_info[0].unit_conversion_factor if self.crs.is_projected else 1.0

    def to_degrees(self, x: float, y: float) -> Pair:
        """Return the latitude, then the longitude."""
        return self._transformer.transform(x, y)[::-1]

    def from_degrees(self, lat: float, lon: float) -> Pair:
        return self._transformer.transform(lon, lat, direction="INVERSE")

    def covers(self, lat: float, lon: float, margin: float = MARGIN_DEGREES) -> bool:
        area: Any = self.crs.area_of_use
        west, south, east, north = area.bounds if area else (-180, -90, 180, 90)
        width = east - west if east > west else east - west + 360
        return south - margin <= lat <= north + margin and (lon - west + margin) % 360 <= width + 2 * margin


grid_called = lru_cache(maxsize=64)(NationalGrid)


def place_on_earth(records: Records, rows: Rows) -> None:
    """Give `lat` and `lon` to the rows with x and y, which are km if a unit was stated, and else in the grid's unit."""
    grid = grid_called(records.reading.crs)
    is_km = "x" in records.placing.matches and records.placing.matches["x"].unit
    for row, record in rows.items():
        x, y, scale = record.pop("x", None), record.pop("y", None), grid.units_per_km if is_km and row else 1
        if x is None or y is None or "lat" in record:
            continue
        lat, lon = grid.to_degrees(x * scale, y * scale)
        if grid.covers(lat, lon):
            record.update(lat=round(lat, 7), lon=round(lon, 7))
        else:
            remedy = "Correct x and y, or choose their grid."
            swaps = [option for option in records.placing.options_for("x", "y") if option.value != "HEADER"]
            options = (Option("crs", "EPSG:CODE"), *swaps)
            records.refuse(
                f"It lies outside {grid.crs.name}.", remedy, row or None, "x", code="off-grid", options=options
            )


def ask_about_axes(records: Records) -> None:
    """Some grids call the northing X, while most programs write the easting first. Ask where either could be meant."""
    if not records.reading.crs or "grid-axes" in records.reading.accept or not {"x", "y"} <= records.matches.keys():
        return
    x, y = (records.matches[axis] for axis in "xy")
    grid = grid_called(records.reading.crs)
    points = [(r["x"], r["y"]) for r in records.by_row.values() if "x" in r and "y" in r]
    is_bare = "x" in senses_of(x.header) and not senses_of(x.header, y.header) & {"easting", "northing"}
    if not (points and is_bare and grid.crs.is_projected and grid.crs.axis_info[0].direction == "north"):
        return
    middle = np.median(points, axis=0) * (grid.units_per_km if x.unit else 1)
    as_read, swapped = (grid.to_degrees(*point) for point in (middle, middle[::-1]))
    if grid.covers(*swapped):
        here, there = (main_town(np.array(point)) for point in (as_read, swapped))
        text = f"On this grid X is north, which puts the stops near {there}. They are read with {x.header} as east, "
        text += f"which puts them near {here}." if grid.covers(*as_read) else "which puts them outside the grid."
        swap = Option("column", y.header, records.key("x")), Option("column", x.header, records.key("y"))
        keep = [answer(f"Near {here}", Option("accept", "grid-axes"))] if grid.covers(*as_read) else []
        records.ask(Question(text, (answer(f"Near {there}", *swap), *keep)))


def likely_grids(records: Sheet) -> dict[str, str]:
    """Return the usual grids that cover the table's x and y, with where each puts them, nearest to a town first."""
    columns = [Sample(records.table, records.matches[axis].index).numbers for axis in "xy" if axis in records.matches]
    if len(columns) < 2 or not all(columns):
        return {}
    point, found = [float(np.median(values)) for values in columns], []
    for name in (f"EPSG:{code}" for code in USUAL):
        grid = grid_called(name)
        if grid.covers(*(degrees := grid.to_degrees(*point)), margin=0):
            town, km = nearest_town(np.array(degrees))
            found.append((km, name, f"Near {town}: {grid.crs.name}, {name}"))
    return {name: label for _, name, label in sorted(found)}
