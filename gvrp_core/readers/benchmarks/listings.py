"""Solomon, Pollution-Routing and E-VRPTW instances, which list their stops in order, a line each.

vrplib is not used here: it reads whole numbers only, and takes no notice of a missing line. In E-VRPTW (Schneider,
Stenger and Goeke 2014), a unit of energy counts as 1 kWh.
"""

import re
from typing import Any

import numpy as np

from gvrp_core.fuel.presets import from_preset
from gvrp_core.model.fleet import VehicleType
from gvrp_core.model.places import Depot, Order
from gvrp_core.model.problem import Problem
from gvrp_core.model.terms import Terms
from gvrp_core.readers.benchmarks.parts import UNIT_SPEED, laid_out, matrix_of, notes_on, places_of, truck_of
from gvrp_core.support.errors import InputError, refusal

FIGURES = {"Q": "battery", "C": "payload", "r": "energy per km", "g": "minutes per kWh", "v": "speed"}
VEHICLE_PRICE = 100_000  # more than all the km of a plan
NOTES = (
    "A benchmark's unit counts as 1 km, 1 kg, 1 minute and 1 kWh. There is no reserve, and charging has no losses.",
    f"The aim is the fewest vehicles, and then the least distance: a vehicle costs {VEHICLE_PRICE:,}, and a km 1.",
)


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


def read_electric(text: str) -> Problem:
    lines = [(row, line) for row, line in enumerate(text.splitlines(), start=1) if line.strip()][1:]
    figures = {found[1]: float(found[2]) for _, line in lines if (found := re.match(r"\s*(\w)\s.*/(.+)/", line))}
    for letter, meaning in FIGURES.items():
        if not figures.get(letter, 0) > 0:
            raise refusal(f"The line of {letter}, the {meaning}, is missing or not above 0.", "Give it as /1.0/.")
    truck = _truck(figures)
    places = [_place(row, line.split(), truck) for row, line in lines if "/" not in line]
    depots = sorted((place for place in places if isinstance(place, Depot)), key=lambda depot: depot.is_charger)
    orders = tuple(place for place in places if isinstance(place, Order))
    terms = Terms(fuel_model="linear", fuel_prices={"electric": 0})
    return Problem(tuple(depots), orders, (truck,), terms, notes=NOTES)


def _truck(figures: dict[str, float]) -> VehicleType:
    return truck_of(
        "truck",
        figures["C"],
        None,
        speed_kmh=UNIT_SPEED * figures["v"],
        fixed_cost=VEHICLE_PRICE,
        empty_per_100km=100 * figures["r"],
        full_per_100km=100 * figures["r"],
        battery_kwh=figures["Q"],
        charge_kw=60 / figures["g"],
        reserve_percent=0,
        charging_loss_percent=0,
    )


def _place(row: int, words: list[str], truck: VehicleType) -> Depot | Order:
    try:
        name, kind = words[:2]
        x, y, demand, opens, closes, service = map(float, words[2:])
        is_charger = {"d": False, "f": True, "c": None}[kind]
    except (ValueError, KeyError):
        raise refusal(f"Line {row} is damaged.", "Give it an id, the type d, f or c, and six numbers.") from None
    place = {"id": name, "x": x, "y": y, "window_start": opens, "window_end": closes}
    try:
        if is_charger is None:
            return Order.checked(**place, weight_kg=demand, service_min=service)
        return Depot.checked(**place, is_charger=is_charger, charge_kw=truck.charge_kw)
    except InputError as error:
        raise refusal(f"On line {row}: {error.faults[0].message}", error.faults[0].remedy) from None
