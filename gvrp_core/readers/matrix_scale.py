"""A matrix that is far from the straight lines, as one in metres or seconds is."""

import numpy as np

from gvrp_core.model.problem import Matrix
from gvrp_core.readers.options import MATRIX_KEYS, Reading
from gvrp_core.readers.table import Table
from gvrp_core.roads.network import straight_km
from gvrp_core.support.errors import Fault
from gvrp_core.support.notes import Option
from gvrp_core.support.text import counted, listed

# For the median leg, in road km per straight km. On a plane, x and y may be a mere sketch.
MEANT_DETOURS = {True: (0.02, 50.0), False: (0.0, 200.0)}
USUAL_DETOURS = (0.9, 3.0)
SLOWEST_KMH, FASTEST_KMH = 2, 250
MOST_PLACES_COMPARED = 200
QUESTION = "matrix-scale"


class MatrixScale:
    def __init__(self, matrix: Matrix, points: np.ndarray, is_geographic: bool) -> None:
        self.matrix, self.is_geographic = matrix, is_geographic
        some = np.arange(0, len(points), 1 + len(points) // MOST_PLACES_COMPARED)
        straight = straight_km(points[some, None], points[some], is_geographic)
        km, minutes = (None if table is None else table[np.ix_(some, some)] for table in (matrix.km, matrix.minutes))
        self.detour = _median_ratio(km, straight)
        pace = _median_ratio(minutes, km if km is not None else straight if is_geographic else None)
        self.speed_kmh = pace and 60 / pace

    def faults(self, tables: dict[str, Table], reading: Reading) -> list[Fault]:
        least, most = MEANT_DETOURS[self.is_geographic]
        if QUESTION not in reading.accept:
            if self.detour and not least <= self.detour <= most:
                return [_question(self._detour_text, tables, "km", ("m", "ft", "mi"))]
            if self.speed_kmh and not SLOWEST_KMH <= self.speed_kmh <= FASTEST_KMH:
                message = f"Its usual leg would be driven at {self.speed_kmh:,.1f} km/h."
                return [_question(message, tables, "minutes", ("s", "h"))]
        return self._too_fast(tables)

    def doubt(self) -> str:
        is_odd = self.is_geographic and self.detour and not USUAL_DETOURS[0] <= self.detour <= USUAL_DETOURS[1]
        return f"{self._detour_text} Check its ids and its unit." if is_odd else ""

    @property
    def _detour_text(self) -> str:
        times = f"{self.detour:,.0f}" if self.detour and self.detour > 10 else f"{self.detour:.2g}"
        return f"The matrix's usual distance is {times} times the straight line."

    def _too_fast(self, tables: dict[str, Table]) -> list[Fault]:
        km, minutes, ids = self.matrix.km, self.matrix.minutes, self.matrix.ids
        if km is None or minutes is None:
            return []
        legs = np.argwhere(np.isfinite(km) & (km > FASTEST_KMH * (minutes + 1) / 60))
        pairs = listed([f"{ids[start]} to {ids[end]}" for start, end in legs[:9]], 5)
        message = f"{counted(len(legs), 'leg')} would be driven at over {FASTEST_KMH} km/h: {pairs}."
        remedy = "Give the distances in km and the times in minutes."
        return [Fault(message, remedy, tables["minutes"].name)] if len(legs) else []


def _median_ratio(above: np.ndarray | None, below: np.ndarray | None) -> float | None:
    if above is None or below is None:
        return None
    legs = (above > 0) & (below > 0) & np.isfinite(above) & np.isfinite(below)
    return float(np.median(above[legs] / below[legs])) if legs.any() else None


def _question(message: str, tables: dict[str, Table], name: str, units: tuple[str, ...]) -> Fault:
    key = MATRIX_KEYS[name]
    remedy = "Give its unit, or its decimal mark if 1,250 is 1.25, or say that it is meant."
    options = Option("unit", units[0], key), Option("decimal", "comma"), Option("accept", QUESTION)
    return Fault(message, remedy, tables[name].name, asks=f"units.{key}", choices=units, code=QUESTION, options=options)
