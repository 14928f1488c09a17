"""VRPLIB, Solomon and Pollution-Routing instances. A unit counts as 1 km, 1 kg and 1 minute."""

import re
from collections import Counter
from collections.abc import Callable
from itertools import pairwise
from typing import Any

import numpy as np

from gvrp_core.errors import InputError, refusal
from gvrp_core.fuel.presets import fill_blanks, from_preset
from gvrp_core.problem import MOST_ORDERS, Depot, Matrix, Order, Problem, VehicleType
from gvrp_core.terms import Terms
from gvrp_core.text import listed

UNIT_SPEED = 60  # at which travel time equals distance
_NOTES = (
    "A benchmark's unit counts as 1 km, 1 kg and 1 minute.",
    "A published cost may rest on rounded distances. Choose its rounding under Distances on the Orders page (--round).",
)
_VRPLIB_KEYS = {
    "name", "comment", "type", "dimension", "edge_weight_type", "edge_weight_format", "edge_weight", "node_coord",
    "node_coord_type", "display_data_type", "display_data", "demand", "depot", "capacity", "vehicles", "service_time",
    "time_window", "distance", "vehicles_fixed_cost", "vehicles_unit_distance_cost", "vehicles_max_duration",
    "vehicles_depot", "vehicles_allowed_clients",
}  # fmt: skip


def read_benchmark(text: str, name: str) -> Problem | None:
    """None if the text is in none of the three formats."""
    for format_name, pattern, reader in _FORMATS:
        if re.search(pattern, text[:5000]):
            try:
                return reader(text)
            except InputError as error:
                raise error.in_file(name) from None
            except (ValueError, KeyError, IndexError, TypeError, RuntimeError, OverflowError, AttributeError) as error:
                cause = f"{error} is missing" if isinstance(error, KeyError) else str(error)[:200]
                message = f"It looks like a {format_name} file, but cannot be read as one: {cause}."
                raise refusal(message, "Check that the file is whole.", file=name) from None
    return None


def _read_vrplib(text: str) -> Problem:
    from vrplib.parse import parse_vrplib

    instance = parse_vrplib(text, compute_edge_weights=False)
    if unknown := sorted(instance.keys() - _VRPLIB_KEYS):
        raise refusal(f"{unknown[0].upper()} is not supported.", "Remove it, or give the problem as tables.")
    count = instance["dimension"]
    if not 0 < count <= MOST_ORDERS + 100:
        raise refusal(f"A DIMENSION of {count} cannot be planned.", f"Plan at most {MOST_ORDERS:,} orders at a time.")
    matrix = _explicit_matrix(instance, count)
    points = instance.get("node_coord", instance.get("display_data"))
    rows = np.column_stack([
        _section("NODE_COORD", _laid_out(matrix) if points is None and matrix else points, (count, 2)),
        _section("DEMAND", instance["demand"], (count,)),
        _section("TIME_WINDOW", instance.get("time_window", [[0, np.inf]] * count), (count, 2)),
        _section("SERVICE_TIME", np.broadcast_to(instance.get("service_time", 0), count), (count,)),
    ])  # fmt: skip
    fleet, served_by = _vrplib_fleet(instance, count)
    depots = np.ravel(instance.get("depot", [0])).tolist()
    has_costs = "vehicles_fixed_cost" in instance or "vehicles_unit_distance_cost" in instance
    is_listed = any(np.ndim(instance.get(key)) for key in ("capacity", "vehicles_depot")) or bool(served_by)
    terms = Terms(objective="cost" if has_costs else "distance", fuel_prices={"diesel": 0})
    return Problem(*_places(rows, depots, served_by), fleet, terms, matrix, _notes(fleet), numbered_vehicles=is_listed)


def _notes(fleet: tuple[VehicleType, ...]) -> tuple[str, ...]:
    presets = listed(list(dict.fromkeys(kind.preset for kind in fleet)))
    unlimited = ["The file does not limit the number of vehicles."] if fleet[0].count is None else []
    return (*_NOTES, *unlimited, f"The file says nothing of fuel, which is taken from the preset {presets}.")


def _section(name: str, values: Any, shape: tuple[int, ...]) -> np.ndarray:
    if values is None or np.shape(values) != shape:
        raise refusal(f"{name}_SECTION does not have {shape[0]} whole rows.", "Check it against DIMENSION.")
    return np.asarray(values, dtype=float)


def _explicit_matrix(instance: dict[str, Any], count: int) -> Matrix | None:
    kind = instance.get("edge_weight_type", "EUC_2D")
    if kind == "EUC_2D":
        return None
    if kind != "EXPLICIT":
        raise refusal(f"EDGE_WEIGHT_TYPE {kind} is not supported.", "Use EUC_2D or EXPLICIT.")
    return _matrix(_section("EDGE_WEIGHT", instance["edge_weight"], (count, count)))


def _matrix(km: np.ndarray) -> Matrix:
    if not np.all((km >= 0) & (km < 1e8)):
        raise refusal("The matrix has a distance that is negative, huge or no number.", "Correct it.")
    return Matrix(tuple(map(str, range(len(km)))), km)


def _laid_out(matrix: Matrix) -> np.ndarray:
    """Positions for the map alone, by classical scaling of the distances."""
    assert matrix.km is not None
    squares = ((matrix.km + matrix.km.T) / 2) ** 2
    values, vectors = np.linalg.eigh((squares.mean(0) + squares.mean(1)[:, None] - squares - squares.mean()) / 2)
    return vectors[:, -2:] * np.sqrt(np.abs(values[-2:]))


def _places(
    rows: np.ndarray, depot_nodes: list[int], served_by: dict[int, tuple[str, ...]] | None = None
) -> tuple[tuple[Depot, ...], tuple[Order, ...]]:
    """From rows of x, y, demand, opening, closing and service."""
    depots, orders = [], []
    for node, (x, y, demand, opens, closes, service) in enumerate(rows.tolist()):
        place = {"id": str(node), "x": x, "y": y, "window_end": None if closes == np.inf else closes}
        try:
            if node in depot_nodes:
                depots.append(Depot.checked(**place, window_start=opens))
            else:
                rules = {"window_start": opens or None, "allowed_vehicles": (served_by or {}).get(node, ())}
                orders.append(Order.checked(**place, **rules, weight_kg=demand, service_min=service))
        except InputError as error:
            raise refusal(f"At stop {node}: {error.faults[0].message}", error.faults[0].remedy) from None
    return tuple(depots), tuple(orders)


def _vrplib_fleet(instance: dict[str, Any], count: int) -> tuple[tuple[VehicleType, ...], dict[int, tuple[str, ...]]]:
    """Runs of like vehicles become types. Also returns the types allowed at each node, where that is limited."""
    size = instance.get("vehicles", np.size(instance["capacity"]))
    if not 0 < size <= 100_000:
        raise refusal(f"VEHICLES cannot be {size}.", "Give between 1 and 100,000.")
    defaults = {"capacity": 0, "vehicles_fixed_cost": 0, "vehicles_unit_distance_cost": 1, "vehicles_depot": 0}
    defaults["vehicles_max_duration"] = instance.get("distance", 0)
    columns = [np.broadcast_to(instance.get(key, default), size).tolist() for key, default in defaults.items()]
    clients = [tuple(np.ravel(row).tolist()) for row in instance.get("vehicles_allowed_clients", [()] * size)]
    vehicles = list(zip(*columns, clients, strict=True))
    runs = np.cumsum([0] + [one != other for one, other in pairwise(vehicles)]).tolist()
    fleet = []
    served_by: dict[int, tuple[str, ...]] = dict.fromkeys(range(count), ()) if any(clients) else {}
    for (run, (capacity, fixed, per_km, depot, minutes, allowed)), number in Counter(
        zip(runs, vehicles, strict=True)
    ).items():
        name = f"type-{run + 1}" if runs[-1] else "truck"
        own = {"depot": str(depot - 1) if depot else None, "max_duration_h": minutes / 60 or None}
        is_limited = "vehicles" in instance or size > 1
        fleet.append(
            _truck(name, capacity, number if is_limited else None, fixed_cost=fixed, cost_per_km=per_km, **own)
        )
        for client in allowed:
            served_by[client - 1] += (name,)
    return tuple(fleet), {node: names or ("none",) for node, names in served_by.items()}


def _truck(name: str, capacity: float, count: int | None, **more: Any) -> VehicleType:
    row = {"type": name, "capacity_kg": capacity, "count": count, "speed_kmh": UNIT_SPEED, "cost_per_km": 1} | more
    return VehicleType.checked(**fill_blanks(row)[0])


def _read_solomon(text: str) -> Problem:
    lines = [line.split() for line in text.splitlines() if line.strip()]
    header = next(index for index, words in enumerate(lines) if words[0].upper() == "NUMBER")
    count, capacity = map(float, lines[header + 1])
    rows = _numbered_rows([words for words in lines[header + 2 :] if not words[0].upper().startswith("CUST")], 7)
    terms = Terms(objective="distance", fuel_prices={"diesel": 0})
    fleet = (_truck("truck", capacity, int(count)),)
    return Problem(*_places(rows[:, 1:], [0]), fleet, terms, notes=_notes(fleet))


def _numbered_rows(lines: list[list[str]], width: int) -> np.ndarray:
    for node, words in enumerate(lines):
        if len(words) != width or words[0] != str(node):
            raise refusal(
                f"The line of stop {node} is missing or damaged.", f"Give it {width} values, its number first."
            )
    return np.array(lines, dtype=float).reshape(-1, width)


def _read_pollution_routing(text: str) -> Problem:
    lines = [line.split() for line in text.splitlines() if line.strip()]
    count = int(lines[0][0]) + 1
    (kerb, capacity), (lowest, highest) = map(float, lines[1]), map(float, lines[2])
    matrix = _matrix(_section("The matrix", np.array(lines[3 : 3 + count], dtype=float), (count, count)) / 1000)
    stops = lines[3 + count :]
    values = _section("The stops", _numbered_rows([words[:1] + words[-4:] for words in stops], 5), (count, 5))
    depots, orders = _places(np.column_stack([_laid_out(matrix), values[:, 1], values[:, 2:] / 60]), [0])
    named: list[Any] = [
        place.but(name=" ".join(words[1:-4])) for place, words in zip(depots + orders, stops, strict=True)
    ]
    truck = from_preset("prp", capacity_kg=capacity, min_speed_kmh=lowest, max_speed_kmh=highest, wage_per_h=8)
    terms = Terms(speed="optimal", fuel_prices={"diesel": 1.4}, leave_at_opening=True)
    notes = (
        "A Pollution-Routing file: the prp truck, fuel at 1.4 a litre, 8 an hour, and every route leaves at time 0.",
        "The file has no positions: the map is laid out from its distances.",
    )
    return Problem(tuple(named[:1]), tuple(named[1:]), (truck.but(kerb_kg=kerb),), terms, matrix, notes)


_FORMATS: list[tuple[str, str, Callable[[str], Problem]]] = [
    ("VRPLIB", r"(?m)^\s*(DIMENSION\s*:|NODE_COORD_SECTION)", _read_vrplib),
    ("Solomon", r"(?m)^\s*NUMBER\s+CAPACITY\s*$", _read_solomon),
    (
        "Pollution-Routing",
        r"\A\s*\d+\s*\n\s*[\d.]+[ \t]+[\d.]+\s*\n\s*[\d.]+[ \t]+[\d.]+\s*\n",
        _read_pollution_routing,
    ),
]
