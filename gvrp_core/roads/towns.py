"""Towns, which label a map without tiles and tell where a position is. From GeoNames (CC BY 4.0), largest first."""

import lzma
from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from gvrp_core.model.countries import COUNTRIES
from gvrp_core.model.problem import Problem
from gvrp_core.model.terms import AUTO, Terms
from gvrp_core.roads.network import great_circle_km, on_sphere

CREDIT = "Towns: GeoNames, CC BY 4.0"
MOST_TOWNS = 60
FARTHEST_TOWN_KM = 500  # that tells a country


class Town(NamedTuple):
    name: str
    country: str


@cache
def _towns() -> tuple[list[str], np.ndarray]:
    """The table's lines, and their positions."""
    lines = lzma.decompress(Path(__file__).with_suffix(".tsv.xz").read_bytes()).decode().split("\n")
    return lines, np.loadtxt(lines, delimiter="\t", usecols=(1, 2), comments=None)


def _town(line: str) -> Town:
    name, _, _, country = line.split("\t")
    return Town(name, country)


def towns_around(points: np.ndarray) -> list[tuple[str, float, float]]:
    towns, places = _towns()
    margin = 0.4 * np.ptp(points, axis=0).max() + 0.03
    inside = ((places >= points.min(axis=0) - margin) & (places <= points.max(axis=0) + margin)).all(axis=1)
    shown = np.flatnonzero(inside)[:MOST_TOWNS]
    return [
        (_town(towns[index]).name, lat, lon) for index, (lat, lon) in zip(shown, places[shown].tolist(), strict=True)
    ]


def nearest_town(point: np.ndarray) -> tuple[str, float]:
    """Its name, and how many km away it is."""
    if not (np.abs(point) <= (90, 180)).all():
        return "", np.inf
    town, km = _nearest(*point.tolist())
    return town.name, km


def town_of(problem: Problem, node: int) -> Town | None:
    """The nearest, which beside a border may lie across it."""
    if not problem.is_geographic:
        return None
    town, km = _nearest(*problem.points[node].tolist())
    return town if km <= FARTHEST_TOWN_KM else None


def at_depot(problem: Problem, node: int) -> Terms:
    """The problem's terms, with `auto` replaced by this depot's country where that is known and has a grid."""
    if problem.terms.country != AUTO:
        return problem.terms
    town = town_of(problem, node)
    return problem.terms.but(country=town.country if town and town.country in COUNTRIES else None)


@lru_cache(maxsize=256)
def _nearest(lat: float, lon: float) -> tuple[Town, float]:
    towns, places = _towns()
    index = np.argmax(_directions() @ on_sphere(np.array([lat, lon])))
    return _town(towns[index]), float(great_circle_km(places[index], np.array([lat, lon])))


@cache
def _directions() -> np.ndarray:
    return np.column_stack(on_sphere(_towns()[1]))
