"""How well addresses are placed on a map, when they are written as people write them.

python -m benchmarks.addresses [EXTRACT …]
"""

import os
import random
import re
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path
from typing import NamedTuple

import numpy as np
import osmium

from gvrp_core.model.roads import Roads
from gvrp_core.roads.geocoding.found import Found
from gvrp_core.roads.geocoding.gazetteer import Gazetteer
from gvrp_core.roads.network import great_circle_km

FORMS = (
    "{street} {number}, {postcode} {town}",
    "{street} {number}, {town}",
    "{street} {number} {postcode} {town}",
    "{number} {street}, {town}, {postcode}",
    "{town}, {street} {number}",
    "Bakery 1, {street} {number}, {postcode} {town}",
    "{street} Nr. {number}, {postcode}",
)


class House(NamedTuple):
    street: str
    number: str
    postcode: str
    town: str
    point: tuple[float, float]


def houses_in(extract: Path) -> list[House]:
    houses = []
    for one in osmium.FileProcessor(extract).with_locations().with_filter(osmium.filter.KeyFilter("addr:street")):
        cells = [one.tags.get(f"addr:{key}") for key in ("street", "housenumber", "postcode", "city")]
        nodes = [one] if one.is_node() else one.nodes if one.is_way() else []
        if all(cells) and (points := [(node.lat, node.lon) for node in nodes if node.location.valid()]):
            houses.append(House(*cells, tuple(np.mean(points, axis=0))))
    return houses


def as_written(house: House, dice: random.Random) -> str:
    """Some are abbreviated, lose their accents or their capitals, or have two letters swapped."""
    street = house.street
    if dice.random() < 0.4:
        street = re.sub("tra(ss|ß)e$", "tr.", street).replace("Avinguda", "Av.").replace("Carrer ", "C/ ")
    if dice.random() < 0.3:
        street = street.translate(str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "ß": "ss", "à": "a", "ç": "c"}))
    if dice.random() < 0.15 and len(street) > 6:
        at = dice.randrange(1, len(street) - 2)
        street = street[:at] + street[at + 1] + street[at] + street[at + 2 :]
    text = dice.choice(FORMS).format(**house._replace(street=street)._asdict())
    return dice.choice((text, text, text.upper(), text.lower()))


def without(extract: Path, gone: list[House], target: Path) -> Path:
    """Take out each house's street, as far as 1.5 km from it. Streets of that name in other towns stay."""
    with osmium.SimpleWriter(target) as writer:
        for one in osmium.FileProcessor(extract).with_locations():
            near = [house.point for house in gone if house.street in map(one.tags.get, ("name", "addr:street"))]
            nodes = [] if not near else [one] if one.is_node() else one.nodes if one.is_way() else []
            at = next(((node.lat, node.lon) for node in nodes if node.location.valid()), None)
            is_gone = at and great_circle_km(np.array(near), np.array(at)).min() < 1.5
            writer.add(one.replace(tags={}) if is_gone else one)
    return target


def levels(found: list[Found | None]) -> dict[str, int]:
    return dict(Counter(one.level if one else "not found" for one in found))


def measure(extract: Path, seed: int = 0) -> None:
    dice, houses = random.Random(seed), houses_in(extract)
    asked, gone = dice.sample(houses, min(300, len(houses))), dice.sample(houses, min(100, len(houses) // 4))
    gazetteer = Gazetteer(Roads(map=str(extract)))
    gazetteer.find("Start 1")
    began, found = time.perf_counter(), [gazetteer.find(as_written(house, dice)) for house in asked]
    ms = 1000 * (time.perf_counter() - began) / len(asked)
    km = great_circle_km(np.array([(one or (0, 0))[:2] for one in found]), np.array([house.point for house in asked]))
    wrong = sum(bool(one and not one.doubt and apart > 0.1) for one, apart in zip(found, km, strict=True))
    print(f"{extract.name}: {np.mean(km <= 0.1):.1%} of {len(asked)} within 100 m, {ms:.1f} ms each.")
    print(f"  {wrong} shown as exact and farther off. Levels: {levels(found)}")
    with tempfile.TemporaryDirectory() as folder:
        gazetteer = Gazetteer(Roads(map=str(without(extract, gone, Path(folder, "less.osm.pbf")))))
        found = [gazetteer.find(as_written(house, dice)) for house in gone]
    exact = sum(bool(one and not one.doubt) for one in found)
    print(f"  On streets taken out: {exact} of {len(gone)} exact. Levels: {levels(found)}")


if __name__ == "__main__":
    for file in sys.argv[1:] or sorted(Path(os.environ["GVRP_DATA"], "roads").glob("*.osm.pbf")):
        measure(Path(file).absolute())
