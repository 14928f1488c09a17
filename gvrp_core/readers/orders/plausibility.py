"""Positions that are surely wrong, that can hardly be meant, or that are only far away; and orders that have two.

What can hardly be meant is a question. Its thresholds lie beyond any real day, so that a long haul is only noted.
"""

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from gvrp_core.readers.cells import numbers, positions
from gvrp_core.readers.matching.values import Sample
from gvrp_core.readers.parsing.records import Record, Records, Rows
from gvrp_core.readers.parsing.sheet import Sheet
from gvrp_core.readers.table import Cell, CellError, as_text
from gvrp_core.roads.network import straight_km
from gvrp_core.roads.towns import nearest_town
from gvrp_core.support.notes import Option
from gvrp_core.support.text import listed

FARTHEST_KM = 4500  # from Seattle to Miami is 4,400
FARTHEST_USUAL_KM = 2000  # on a plane, for the median stop
LARGEST_COORDINATE_KM = 40_000
REMOTE_KM = 200  # from any town
SWAPPED = "swapped"
SET_ASIDE = Option("set-aside", "ROWS")
SAME_PLACE_KM = 0.3


class Spot(NamedTuple):
    records: Records
    row: int
    record: Record
    is_depot: bool

    def refuse(self, message: str, remedy: str, code: str = "", *options: Option) -> None:
        field = self.records.position_field if self.row else ""
        self.records.refuse(message, remedy, self.row or None, field, code=code, options=options)


def check_positions(spots: list[Spot], has_distances: bool) -> None:
    """With distances of the user's own, x and y only draw the map."""
    main, is_geographic = spots[-1].records, any("lat" in spot.record for spot in spots)
    axes = ("lat", "lon") if is_geographic else ("x", "y")
    kept = [spot for spot in spots if _is_usable(spot, is_geographic)]
    if not kept:
        return
    points = np.array([[spot.record[axis] for axis in axes] for spot in kept])
    from_depots = _km_between_depots_and_orders(points, np.array([spot.is_depot for spot in kept]), is_geographic)
    if is_geographic:
        _check_orientation(main, np.median(points, axis=0))
    elif has_distances or _asks_for_unit(main.placing, points, from_depots):
        return
    _check_outliers(main, kept, points, from_depots, is_geographic)


def _is_usable(spot: Spot, is_geographic: bool) -> bool:
    record = spot.record
    if is_geographic and "x" in record:
        spot.refuse(
            "It has x and y, but others have latitude and longitude.",
            "Use one kind, or name the grid.",
            "",
            Option("crs"),
        )
    elif (record.get("lat"), record.get("lon")) == (0, 0):
        spot.refuse(f"{record['id']} is at 0, 0, in the ocean.", "Give its real position.")
    else:
        return "lat" in record or "x" in record
    return False


def _km_between_depots_and_orders(points: np.ndarray, is_depot: np.ndarray, is_geographic: bool) -> np.ndarray:
    """Measure each order to its nearest depot, and each depot to its nearest order. Without both, use the middle."""
    if is_depot.all() or not is_depot.any():
        return straight_km(points, np.quantile(points, 0.5, axis=0, method="nearest"), is_geographic)
    between, km = straight_km(points[~is_depot, None], points[is_depot], is_geographic), np.zeros(len(points))
    km[~is_depot], km[is_depot] = between.min(axis=1), between.min(axis=0)
    if (km[is_depot] > FARTHEST_KM).all() and (~is_depot).sum() > 1:  # the fault is the depot's, not every order's
        km[~is_depot] = 0
    return km


def _asks_for_unit(records: Sheet, points: np.ndarray, km: np.ndarray) -> bool:
    if "x" not in records.matches or records.matches["x"].unit or "large-coordinates" in records.reading.accept:
        return "large-coordinates" in records.reading.accept
    if np.abs(points).max() <= LARGEST_COORDINATE_KM and np.median(km) <= FARTHEST_USUAL_KM:
        if len(points) > 2 and _looks_like_degrees(points):
            records.doubt("x and y are taken as km, but look like degrees. If so, name the columns lon and lat.")
        return False
    x, y = points[-1]
    message = f"As km, x and y such as {x:,.0f} and {y:,.0f} put stops up to {km.max():,.0f} km away. Are they metres?"
    remedy = "Name their national grid, give their unit, or say that km are meant."
    key = records.key("x")
    options = Option("crs", "EPSG:CODE"), Option("unit", "m", key), Option("accept", "large-coordinates")
    records.refuse(
        message, remedy, field="x", asks=f"units.{key}", choices=("m", "ft"), code="large-coordinates", options=options
    )
    return True


def _looks_like_degrees(points: np.ndarray) -> bool:
    return bool(np.ptp(points, axis=0).max() < 3 < np.abs(points).max() <= 180 and (points.round(2) != points).any())


def _check_orientation(records: Records, middle: np.ndarray) -> None:
    if positions.is_swapped(middle, REMOTE_KM):
        town = nearest_town(middle[::-1])[0]
        records.doubt(f"The stops are far from any town. With latitude and longitude swapped, they are near {town}.")


def _check_outliers(main: Records, spots: list[Spot], points: np.ndarray, km: np.ndarray, is_geographic: bool) -> None:
    outliers, far = positions.outliers(points, is_geographic), []
    asks = len(spots) > 2 and "far-away" not in main.reading.accept  # of two, neither is apart from the rest
    for index in sorted({*outliers, *np.flatnonzero(km > FARTHEST_KM).tolist()}):
        spot, (from_rest, fits_swapped) = spots[index], outliers.get(index, (km[index], False))
        name = spot.record["id"]
        if fits_swapped:
            message = f"The latitude and longitude of {name} look swapped: it is {from_rest:,.0f} km from the rest."
            spot.refuse(message, "Swap them.", SWAPPED)
        elif km[index] > FARTHEST_KM and asks:
            _ask_if_meant(spot, km[index])
        else:
            far.append(f"{name} (row {spot.row}, {from_rest:,.0f} km)" if spot.row else f"{name} ({from_rest:,.0f} km)")
    if far:
        main.doubt(f"Far from all the rest: {listed(far)}. Check the position.")


def _ask_if_meant(spot: Spot, km: float) -> None:
    aside = "" if spot.is_depot else ", set the row aside"
    remedy = f"Correct its position{aside}, or say that it is meant."
    options = [SET_ASIDE] * (not spot.is_depot) + [Option("accept", "far-away")]
    spot.refuse(
        f"{spot.record['id']} is {km:,.0f} km from the rest, beyond any day's drive.", remedy, "far-away", *options
    )


def check_second_position(records: Records, orders: Rows, depots: list[Record]) -> None:
    """Refuse a second position, unless it is the same on every row or always at a depot, and so is no customer's."""
    if "two-positions" in records.reading.accept or not (headers := _second_position(records, orders, depots)):
        return
    message = (
        f"The rows have a second position, which differs from row to row: {listed(headers)}. "
        "Goods from one customer to another are not planned."
    )
    remedy = "Give each order one position, or have the second left out."
    records.refuse(message, remedy, code="two-positions", options=(Option("accept", "two-positions"),))


def _second_position(records: Records, orders: Rows, depots: list[Record]) -> list[str]:
    spare = [Sample(records.table, index) for index in records.unused]
    spare = [sample for sample in spare if len(set(sample.texts)) > 1]
    cells = records.table.rows_by_number()
    for columns, axes in _spare_positions(spare):
        own = [_own_point(record, axes) for record in orders.values()]
        other = [_point([cells[row][sample.index] for sample in columns], axes) for row in orders]
        pairs = np.array([pair for pair in zip(own, other, strict=True) if all(pair)]).reshape(-1, 2, 2)
        seconds = np.unique(pairs[:, 1], axis=0)
        if len(seconds) > 1 and _are_apart(pairs, axes) and not _are_depots(seconds, depots, axes):
            return [sample.header for sample in columns]
    is_by_address = "address" in records.matches and not {"lat", "position", "x"} & records.matches.keys()
    starts = [s.header for s in spare if "address" in s.senses and s.senses & {"pickup", "origin", "start"}]
    return starts if is_by_address else []


def _spare_positions(spare: list[Sample]) -> list[tuple[list[Sample], tuple[str, str]]]:
    found = [([sample], ("lat", "lon")) for sample in spare if sample.are_precise and not sample.numbers]
    for axes in (("lat", "lon"), ("x", "y")):
        firsts, seconds = ([sample for sample in spare if axis in sample.senses] for axis in axes)
        found += [
            ([first, second], axes) for first, second in zip(firsts, seconds, strict=False) if first is not second
        ]
    return found


def _own_point(record: Record, axes: tuple[str, str]) -> tuple[float, float] | None:
    if axes[0] in record and axes[1] in record:
        return record[axes[0]], record[axes[1]]
    return record.get("position") if axes[0] == "lat" else None


def _point(cells: list[Cell], axes: tuple[str, str]) -> tuple[float, float] | None:
    with suppress(CellError):
        if len(cells) == 1:
            return positions.position(as_text(cells[0]), lon_first=False)
        if axes[0] == "lat":
            return positions.angle(cells[0], "latitude"), positions.angle(cells[1], "longitude")
        return numbers.number(cells[0])[0], numbers.number(cells[1])[0]
    return None


def _are_apart(pairs: np.ndarray, axes: tuple[str, str]) -> bool:
    """Return whether a quarter of the pairs or more differ. The same place with its axes swapped does not."""
    own, other = pairs[:, 0], pairs[:, 1]
    km = np.minimum(_km(own, other, axes), _km(own, other[:, ::-1], axes))
    return bool(np.mean(km > SAME_PLACE_KM) >= 0.25)


def _are_depots(points: np.ndarray, depots: list[Record], axes: tuple[str, str]) -> bool:
    bases = np.array(list(filter(None, (_own_point(depot, axes) for depot in depots))))
    return bool(len(bases) and (_km(points[:, None], bases, axes).min(axis=1) <= SAME_PLACE_KM).all())


def _km(one: np.ndarray, other: np.ndarray, axes: tuple[str, str]) -> np.ndarray:
    return straight_km(one, other, is_geographic=axes[0] == "lat")
