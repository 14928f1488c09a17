"""The time and memory that a map takes, on a made-up county.

python -m benchmarks.maps FOLDER
"""

import resource
import subprocess
import sys
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
import osmium
from osmium.osm.mutable import Node, Way

import gvrp_core as gvrp
from gvrp_core.model.roads import Roads
from gvrp_core.roads.extracts.matrices import on_map
from gvrp_core.roads.extracts.survey import Survey
from gvrp_core.support.monitor import Monitor

TOWNS_A_SIDE, TOWN_KM, JUNCTIONS_A_SIDE, BLOCK_KM = 10, 5.0, 27, 0.11
DEGREES_PER_KM = np.array([1 / 111.2, 1 / 67.0])
CORNER = np.array([52.8, -1.5])
HOUSES_A_BLOCK = 20
NORTHWARDS = ([-1, 0], [13, 13])  # A main road leaves one town at the first of these junctions, and enters the next.


class County:
    """A hundred towns lie on a grid of main roads. Like a real extract, most of it is buildings."""

    def __init__(self) -> None:
        self.random, self.points, self.ways = np.random.default_rng(0), [], []
        middles = {}
        for row, column in np.ndindex(TOWNS_A_SIDE, TOWNS_A_SIDE):
            middles[row, column] = self._town(TOWN_KM * np.array([row, column]), f"Town {row}{column}")
        for (row, column), junctions in middles.items():
            for other, ends in (((row + 1, column), NORTHWARDS), ((row, column + 1), NORTHWARDS[::-1])):
                if other in middles:
                    self._road(junctions[ends][0], middles[other][ends][1], {"highway": "primary"}, bends=20)

    def _node(self, km: np.ndarray) -> int:
        self.points.append(CORNER + km * DEGREES_PER_KM)
        return len(self.points)

    def _road(self, start: int, end: int, tags: dict[str, str], bends: int) -> None:
        line = (np.linspace(self.points[start - 1], self.points[end - 1], bends + 2)[1:-1] - CORNER) / DEGREES_PER_KM
        self.ways.append(([start, *map(self._node, line + self.random.normal(0, 0.004, line.shape)), end], tags))

    def _town(self, corner: np.ndarray, name: str) -> np.ndarray:
        side = JUNCTIONS_A_SIDE
        spots = {
            cell: corner + BLOCK_KM * np.array(cell) + self.random.normal(0, 0.015, 2)
            for cell in np.ndindex(side, side)
        }
        junctions = np.array([self._node(spot) for spot in spots.values()]).reshape(side, side)
        for (row, column), spot in spots.items():
            for other, line in (((row + 1, column), column), ((row, column + 1), row)):
                is_main = line % 13 == 0
                if other in spots and (is_main or self.random.random() < 0.7):
                    tags = {"highway": "secondary" if is_main else "residential", "name": f"Street {line}"}
                    self._road(junctions[row, column], junctions[other], tags, bends=3)
            for number in range(HOUSES_A_BLOCK):
                walls = spot + self.random.uniform(0.01, 0.1, 2) + self.random.normal(0, 0.005, (6, 2))
                address = {
                    "addr:street": f"Street {row}",
                    "addr:housenumber": f"{HOUSES_A_BLOCK * column + number}",
                    "addr:city": name,
                }
                nodes = list(map(self._node, walls))
                self.ways.append(([*nodes, nodes[0]], {"building": "yes"} | (address if number % 4 == 0 else {})))
        return junctions

    def write(self, file: Path) -> None:
        with osmium.SimpleWriter(file) as writer:
            for number, (lat, lon) in enumerate(self.points, 1):
                writer.add_node(Node(id=number, location=(lon, lat)))
            for number, (nodes, tags) in enumerate(self.ways, 1):
                writer.add_way(Way(id=number, nodes=list(map(int, nodes)), tags=tags))


def orders_file(folder: Path, count: int) -> Path:
    random = np.random.default_rng(count)
    km = TOWN_KM * random.integers(TOWNS_A_SIDE, size=(count + 1, 2)) + random.uniform(0.1, 2.8, (count + 1, 2))
    km[0] = TOWN_KM * TOWNS_A_SIDE / 2 + 1.4
    rows = [
        f"{n},{'' if n else 'depot'},{lat:.6f},{lon:.6f},20"
        for n, (lat, lon) in enumerate(CORNER + km * DEGREES_PER_KM)
    ]
    (file := folder / f"{count}.csv").write_text("\n".join(["id,type,lat,lon,weight_kg", *rows]), encoding="utf-8")
    return file


def step(name: str, folder: Path) -> None:
    extract, began = folder / "county.osm.pbf", time.perf_counter()
    fleet = folder / ("vans.csv" if name == "van" else "mixed.csv")
    if name == "write":
        County().write(extract)
        print(f"The county has {extract.stat().st_size / 1e6:.0f} MB.")
    elif name == "survey":
        Survey(extract)
    elif name in ("van", "lorry"):
        gvrp.read(orders_file(folder, 200), fleet=fleet, map=extract)
    elif name == "two tables of 1,000":
        problem = gvrp.read(orders_file(folder, 1000), fleet=fleet)
        began = time.perf_counter()
        on_map(replace(problem, roads=Roads(map=str(extract))), Monitor())
    elif name == "compile":
        gvrp.solve(gvrp.read(orders_file(folder, 20)), iterations=1)
    else:
        result = gvrp.solve(gvrp.read(orders_file(folder, 5000), fleet=fleet, map=extract), time_limit=15)
        print(f"{result.totals.orders_served:,} orders are served.")
    most_kb = max(resource.getrusage(who).ru_maxrss for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    print(f"{name}: {time.perf_counter() - began:.1f} s, at most {most_kb / 1024:.0f} MB", flush=True)


if __name__ == "__main__":
    place = Path(sys.argv[1]).absolute()
    if len(sys.argv) > 2:
        step(sys.argv[2], place)
    else:
        place.mkdir()
        (place / "vans.csv").write_text("type,preset\nvan,van\n", encoding="utf-8")
        (place / "mixed.csv").write_text("type,preset\nvan,van\nlorry,rigid-17t\n", encoding="utf-8")
        for name in ("write", "survey", "van", "lorry", "two tables of 1,000", "compile", "plan 5,000"):
            subprocess.run([sys.executable, "-m", "benchmarks.maps", place, name], check=True)
