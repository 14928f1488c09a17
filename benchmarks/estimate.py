"""How far the estimate is from the roads, on rounds through stops on the streets of three maps.

python -m benchmarks.estimate
"""

import os
from dataclasses import replace
from pathlib import Path

import numpy as np

import gvrp_core as gvrp
from gvrp_core.fuel.presets import from_preset
from gvrp_core.model.places import Depot, Order
from gvrp_core.model.problem import Problem
from gvrp_core.model.roads import Roads
from gvrp_core.roads.extracts.matrices import on_map
from gvrp_core.roads.extracts.survey import STREET, Survey
from gvrp_core.support.monitor import Monitor

FOLDER = Path(os.environ["GVRP_DATA"], "roads")


def random_day(extract: Path, stops: int, seed: int) -> Problem:
    """The depot is the most central of the places."""
    survey, random = Survey(extract), np.random.default_rng(seed)
    middles = np.array([points[len(points) // 2] for *_, points in survey.lines(survey.box, STREET)])
    points = middles[random.choice(len(middles), stops + 1, replace=stops >= len(middles))]
    (lat, lon), *others = points[np.argsort(np.abs(points - np.median(points, axis=0)).sum(axis=1))].tolist()
    orders = tuple(Order(id=f"o{at}", lat=north, lon=east, weight_kg=30) for at, (north, east) in enumerate(others))
    return Problem((Depot(id="D", lat=lat, lon=lon),), orders, (from_preset("van"),))


def driven(result: gvrp.Result) -> np.ndarray:
    return np.array([result.totals.distance_km, 60 * sum(route.driving_h for route in result.evaluated)])


def errors(day: Problem, extract: Path) -> np.ndarray:
    """Plan on the estimate, and set its km and minutes against those of the same plan on the roads."""
    mapped = on_map(replace(day, roads=Roads(map=str(extract))), Monitor())
    assert mapped.matrix
    reached = np.isfinite(mapped.matrix.km[0] + mapped.matrix.km[:, 0])[1:]
    orders = tuple(order for order, is_reached in zip(day.orders, reached, strict=True) if is_reached)
    planned = gvrp.solve(replace(day, orders=orders), iterations=3000)
    return driven(planned) / driven(gvrp.check(replace(mapped, orders=orders), planned)) - 1


if __name__ == "__main__":
    for extract in sorted(FOLDER.glob("*.osm.pbf")):
        for stops in (20, 60, 200):
            km, minutes = np.mean([errors(random_day(extract, stops, seed), extract) for seed in range(3)], axis=0)
            print(f"{extract.name}, {stops} stops: km {km:+.0%}, minutes {minutes:+.0%}")
    for file in sorted(FOLDER.glob("*-day.csv")):
        day = replace(gvrp.read(file), fleet=(from_preset("van", count=8),))
        km, minutes = errors(day, file.with_name(file.name.replace("-day.csv", ".osm.pbf")))
        print(f"{file.name}: km {km:+.0%}, minutes {minutes:+.0%}")
