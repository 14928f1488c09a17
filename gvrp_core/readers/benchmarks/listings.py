"""Solomon and Pollution-Routing instances, which list their stops in order, a line each.

vrplib is not used here: it reads whole numbers only, and takes no notice of a missing line.
"""

from typing import Any

import numpy as np

from gvrp_core.fuel.presets import from_preset
from gvrp_core.model.problem import Problem
from gvrp_core.model.terms import Terms
from gvrp_core.readers.benchmarks.parts import laid_out, matrix_of, notes_on, places_of, truck_of
from gvrp_core.support.errors import refusal


def read_solomon(text: str) -> Problem:
    lines = [line.split() for line in text.splitlines() if line.strip()]
    header = next(index for index, words in enumerate(lines) if words[0].upper() == "NUMBER")
    count, capacity = map(float, lines[header + 1])
    rows = _numbered_rows([words for words in lines[header + 2 :] if not words[0].upper().startswith("CUST")], 7)
    terms = Terms(fuel_model="cmem", objective="distance", fuel_prices={"diesel": 0})
    fleet = (truck_of("truck", capacity, int(count)),)
    return Problem(*places_of(rows[:, 1:], [0]), fleet, terms, notes=notes_on(fleet))


def _numbered_rows(lines: list[list[str]], width: int) -> np.ndarray:
    for node, words in enumerate(lines):
        if len(words) != width or words[0] != str(node):
            raise refusal(
                f"The line of stop {node} is missing or damaged.", f"Give it {width} values, its number first."
            )
    return np.array(lines, dtype=float).reshape(-1, width)


def read_pollution_routing(text: str) -> Problem:
    lines = [line.split() for line in text.splitlines() if line.strip()]
    count = int(lines[0][0]) + 1
    (kerb, capacity), (lowest, highest) = map(float, lines[1]), map(float, lines[2])
    matrix = matrix_of(_whole("The matrix", np.array(lines[3 : 3 + count], dtype=float), (count, count)) / 1000)
    stops = lines[3 + count :]
    values = _whole("The stops", _numbered_rows([words[:1] + words[-4:] for words in stops], 5), (count, 5))
    depots, orders = places_of(np.column_stack([laid_out(matrix), values[:, 1], values[:, 2:] / 60]), [0])
    named: list[Any] = [
        place.but(name=" ".join(words[1:-4])) for place, words in zip(depots + orders, stops, strict=True)
    ]
    truck = from_preset("prp", capacity_kg=capacity, min_speed_kmh=lowest, max_speed_kmh=highest, wage_per_h=8)
    terms = Terms(fuel_model="cmem", speed="optimal", fuel_prices={"diesel": 1.4}, leave_at_opening=True)
    notes = (
        "A Pollution-Routing file: the prp truck, fuel at 1.4 a litre, 8 an hour, and every route leaves at time 0.",
        "The file has no positions: the map is laid out from its distances.",
    )
    return Problem(tuple(named[:1]), tuple(named[1:]), (truck.but(kerb_kg=kerb),), terms, matrix, notes)


def _whole(name: str, values: np.ndarray, shape: tuple[int, int]) -> np.ndarray:
    if values.shape != shape:
        raise refusal(f"{name} should have {shape[0]} whole rows.", "Check the number of customers on the first line.")
    return values
