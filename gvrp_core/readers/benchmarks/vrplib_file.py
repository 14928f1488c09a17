"""A VRPLIB instance as a problem. Its nodes and vehicles are numbered from 1, and come out from 0.

Distances are as TSPLIB 95 defines them, and `EXACT_2D` and `FLOOR_2D` are LKH-3's. The vehicle types stay in the file's
order, by which a `.sol` numbers its routes.
"""

import math
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import cycle, groupby, islice
from typing import Any, NamedTuple

import numpy as np
from vrplib.parse.parse_utils import infer_type, text2lines
from vrplib.parse.parse_vrplib import group_specifications_and_sections, parse_specification

from gvrp_core.model.fleet import VehicleType
from gvrp_core.model.problem import MOST_DEPOTS, MOST_ORDERS, Matrix, Problem
from gvrp_core.model.terms import Terms
from gvrp_core.readers.benchmarks.parts import ROUNDING_NOTE, laid_out, matrix_of, notes_on, places_of, truck_of
from gvrp_core.support.errors import choose_from, refusal
from gvrp_core.support.text import agreeing, counted, listed

VEHICLE_KEYS = (
    "CAPACITY", "DISTANCE", "VEHICLES_FIXED_COST", "VEHICLES_UNIT_DISTANCE_COST", "VEHICLES_MAX_DURATION",
    "VEHICLES_DEPOT",
)  # fmt: skip
_SPECIFICATIONS = {
    "NAME", "COMMENT", "TYPE", "DIMENSION", "VEHICLES", "EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT", "NODE_COORD_TYPE",
    "DISPLAY_DATA_TYPE", "SERVICE_TIME", *VEHICLE_KEYS,
}  # fmt: skip
_SECTIONS = {
    "NODE_COORD", "DISPLAY_DATA", "EDGE_WEIGHT", "DEMAND", "DEPOT", "TIME_WINDOW", "SERVICE_TIME",
    "VEHICLES_ALLOWED_CLIENTS", *VEHICLE_KEYS,
}  # fmt: skip
MOST_NODES_TABULATED = 5000
_STRAIGHT = {
    "EUC_2D": ROUNDING_NOTE,
    "EXACT_2D": "EXACT_2D distances are not rounded. A published cost may count them in thousandths.",
}
_FUNCTIONS: dict[str, Callable[[np.ndarray], np.ndarray]] = {
    "CEIL_2D": lambda points: np.ceil(_between(points)),
    "FLOOR_2D": lambda points: np.floor(_between(points)),
    "MAN_2D": lambda points: np.floor(_between(points, "cityblock") + 0.5),
    "MAX_2D": lambda points: np.floor(_between(points, "chebyshev") + 0.5),
    "ATT": lambda points: np.ceil(np.sqrt(_between(points, "sqeuclidean") / 10)),
}
# The cells that each format lists. In a symmetric matrix, one triangle's columns are the other's rows.
_TRIANGLES: dict[str, tuple[Callable[..., tuple[np.ndarray, ...]], int]] = {
    "UPPER_ROW": (np.triu_indices, 1),
    "LOWER_COL": (np.triu_indices, 1),
    "LOWER_ROW": (np.tril_indices, -1),
    "UPPER_COL": (np.tril_indices, -1),
    "UPPER_DIAG_ROW": (np.triu_indices, 0),
    "LOWER_DIAG_COL": (np.triu_indices, 0),
    "LOWER_DIAG_ROW": (np.tril_indices, 0),
    "UPPER_DIAG_COL": (np.tril_indices, 0),
}
MOST_VEHICLES = 100_000
_CLIENTS = "VEHICLES_ALLOWED_CLIENTS"


@dataclass(frozen=True)
class Numbering:
    noun: str  # node or vehicle
    count: int

    def index(self, word: object, where: str) -> int:
        number = infer_type(str(word))
        if isinstance(number, str) or not 1 <= number <= self.count or number % 1:
            key = "DIMENSION" if self.noun == "node" else "VEHICLES"
            remedy = f"Number the {self.noun}s from 1 to {self.count}, or correct {key}."
            raise refusal(f"{where} names {self.noun} {str(word)[:40]}, which the file does not have.", remedy)
        return int(number) - 1

    def distinct(self, words: list[str], where: str) -> list[int]:
        indices: dict[int, None] = {}
        for word in words:
            if (index := self.index(word, where)) in indices:
                raise refusal(f"{where} has {self.noun} {index + 1} twice.", "Correct the number, or remove one.")
            indices[index] = None
        return list(indices)


class VrplibFile:
    """The `vrplib` package divides the text. Its sections are read here, since it drops their numbers."""

    def __init__(self, text: str) -> None:
        self.specifications: dict[str, Any] = {}
        self.sections: dict[str, list[str]] = {}
        specifications, sections = group_specifications_and_sections(text2lines(text))
        for key, value in map(parse_specification, specifications):
            self._check_key(key.upper(), key.upper(), _SPECIFICATIONS, value)
            self.specifications[key.upper()] = value
        for title, *lines in sections:
            key = title.strip(" \t:").upper().removesuffix("_SECTION")
            self._check_key(key, f"{key}_SECTION", _SECTIONS, lines)
            self.sections[key] = lines

    def __contains__(self, key: str) -> bool:
        return key in self.specifications or key in self.sections

    def count(self, key: str, most: int, default: int | None = None) -> int:
        count = self.specifications.get(key, default)
        if not isinstance(count, int | float) or not 0 < count <= most or count % 1:
            message = f"It has no {key}." if count is None else f"{key} cannot be {str(count)[:40]}."
            raise refusal(message, f"Give a whole number from 1 to {most:,}.")
        return int(count)

    def words(self, key: str) -> list[str]:
        """Return the words of a section whose line breaks mean nothing."""
        return " ".join(self._lines(key)).split()

    def rows(self, key: str, numbering: Numbering) -> list[list[str]]:
        """Return the words that follow each line's number, in the order of the numbers."""
        lines, where = [line.split() for line in self._lines(key)], f"{key}_SECTION"
        numbers = [words[0] for words in lines]
        if sorted(numbers) == sorted(map(str, range(numbering.count))):  # some files count from 0
            numbers = [str(int(number) + 1) for number in numbers]
        by_index = dict(zip(numbering.distinct(numbers, where), lines, strict=True))
        if missing := [index + 1 for index in range(numbering.count) if index not in by_index]:
            remedy = f"Give it a line for each {numbering.noun} from 1 to {numbering.count}."
            noun = agreeing(missing, numbering.noun, f"{numbering.noun}s")
            raise refusal(f"{where} has no line for {noun} {listed(missing)}.", remedy)
        return [by_index[index][1:] for index in range(numbering.count)]

    def table(self, key: str, numbering: Numbering, width: int) -> np.ndarray:
        rows = self.rows(key, numbering)
        for number, words in enumerate(rows, start=1):
            if len(words) != width or not all(map(is_figure, words)):
                message = f"{key}_SECTION has '{' '.join(words)[:60]}' for {numbering.noun} {number}."
                raise refusal(message, f"Give {counted(width, 'figure')} after its number.")
        return np.array(rows, dtype=float)

    def column(self, key: str, numbering: Numbering, default: float | None = None) -> list[float]:
        """Return a figure for each node or vehicle: from a section, or the same for all from a specification."""
        if key in self.sections:
            return self.table(key, numbering, 1)[:, 0].tolist()
        value = self.specifications.get(key, default)
        if value is None or not is_figure(str(value)):
            message = f"It has no {key}." if value is None else f"{key} cannot be '{str(value)[:40]}'."
            raise refusal(message, f"Give a figure for it, or a {key}_SECTION.")
        return [float(value)] * numbering.count

    def _lines(self, key: str) -> list[str]:
        if key not in self.sections:
            raise refusal(f"It has no {key}_SECTION.", "Add it, or check that the file is whole.")
        return self.sections[key]

    def _check_key(self, key: str, written: str, known: set[str], value: Any) -> None:
        if key not in known:
            remedy = f"Give it as a {key}_SECTION." if key in _SECTIONS else "Remove it, or give the problem as tables."
            raise refusal(f"{written[:60]} is not supported.", remedy)
        earlier = (self.specifications | self.sections).get(key, value)
        if earlier != value and key not in ("NAME", "COMMENT", "TYPE"):
            raise refusal(f"{key} is given twice, and not the same.", "Keep one.")


def is_figure(word: str) -> bool:
    number = infer_type(word)
    return not isinstance(number, str) and not math.isnan(number)


class Geometry(NamedTuple):
    points: np.ndarray
    matrix: Matrix | None  # None: straight lines
    note: str

    def km_from(self, nodes: list[int]) -> np.ndarray:
        """Return a row of distances for each of these nodes, to every node."""
        if self.matrix and self.matrix.km is not None:
            return self.matrix.km[nodes]
        return np.linalg.norm(self.points[nodes, None] - self.points, axis=2)


def geometry_of(file: VrplibFile, nodes: Numbering) -> Geometry:
    kind = str(file.specifications.get("EDGE_WEIGHT_TYPE", "EUC_2D"))
    if kind not in (known := [*_STRAIGHT, *_FUNCTIONS, "EXPLICIT"]):
        raise refusal(f"EDGE_WEIGHT_TYPE {kind[:40]} is not supported.", f"Choose from {', '.join(known)}.")
    placing = "DISPLAY_DATA" if "DISPLAY_DATA" in file and "NODE_COORD" not in file else "NODE_COORD"
    if kind == "EXPLICIT":
        matrix = matrix_of(_explicit(file, nodes.count))
        return Geometry(file.table(placing, nodes, 2) if placing in file else laid_out(matrix), matrix, ROUNDING_NOTE)
    if "EDGE_WEIGHT" in file:
        remedy = "Write EDGE_WEIGHT_TYPE: EXPLICIT, or remove the section."
        raise refusal(f"It has an EDGE_WEIGHT_SECTION, but its distances are {kind}.", remedy)
    points = file.table(placing, nodes, 2)
    if kind in _STRAIGHT:
        return Geometry(points, None, _STRAIGHT[kind])
    if nodes.count > MOST_NODES_TABULATED:
        remedy = "Write EUC_2D for straight lines, which have no such limit."
        raise refusal(f"{kind} is read for at most {MOST_NODES_TABULATED:,} nodes.", remedy)
    return Geometry(points, matrix_of(_FUNCTIONS[kind](points)), f"Distances are whole numbers, as {kind} defines.")


def _between(points: np.ndarray, metric: str = "euclidean") -> np.ndarray:
    from scipy.spatial.distance import cdist  # slow to import

    return cdist(points, points, metric)


def _explicit(file: VrplibFile, count: int) -> np.ndarray:
    """Read the file's own matrix. Its diagonal becomes 0, whatever large number the file puts there."""
    layout = str(file.specifications.get("EDGE_WEIGHT_FORMAT", ""))
    if layout == "FULL_MATRIX":
        km = _weights(file, count**2, layout).reshape(count, count)
    elif layout in _TRIANGLES:
        km = _from_triangle(file, count, layout)
    else:
        message = f"EDGE_WEIGHT_FORMAT {layout[:40]} is not supported." if layout else "It has no EDGE_WEIGHT_FORMAT."
        raise refusal(message, choose_from(layout, ["FULL_MATRIX", *_TRIANGLES]))
    np.fill_diagonal(km, 0)
    return km


def _from_triangle(file: VrplibFile, count: int, layout: str) -> np.ndarray:
    indices, offset = _TRIANGLES[layout]
    side = count - abs(offset)
    weights = _weights(file, side * (side + 1) // 2, layout)
    rows, columns = indices(count, offset)
    km = np.zeros((count, count))
    km[rows, columns] = km[columns, rows] = weights
    if len(uneven := np.flatnonzero(km.diagonal() != km[0, 0])):  # the mark of the other triangle
        node = uneven[0]
        message = f"Read as {layout}, EDGE_WEIGHT_SECTION puts node {node + 1} at {km[node, node]:g} from itself."
        raise refusal(message, "Correct EDGE_WEIGHT_FORMAT, or that distance.")
    return km


def _weights(file: VrplibFile, wanted: int, layout: str) -> np.ndarray:
    words = file.words("EDGE_WEIGHT")
    if len(words) != wanted:
        message = f"EDGE_WEIGHT_SECTION has {counted(len(words), 'figure')}, where {layout} needs {wanted:,}."
        raise refusal(message, "Check it against DIMENSION and EDGE_WEIGHT_FORMAT.")
    try:
        return np.array(words, dtype=float)
    except ValueError:
        wrong = next(word for word in words if not is_figure(word))
        raise refusal(f"EDGE_WEIGHT_SECTION has '{wrong[:40]}'.", "Write a figure in its place.") from None


class VrplibFleet(NamedTuple):
    types: tuple[VehicleType, ...]
    served_by: dict[int, tuple[str, ...]]  # by node, where the file limits it
    is_numbered: bool
    notes: tuple[str, ...]


class _Vehicle(NamedTuple):
    capacity: float
    fixed_cost: float
    cost_per_km: float
    most_minutes: float  # 0: no limit
    depot: int | None
    clients: tuple[int, ...]


def fleet_of(file: VrplibFile, nodes: Numbering, depots: list[int]) -> VrplibFleet:
    """Make a type of each run of identical vehicles. `depots` has the busiest first."""
    sections = [len(file.sections[key]) for key in (*VEHICLE_KEYS, _CLIENTS) if key in file.sections]
    size = file.count("VEHICLES", MOST_VEHICLES, default=max([1, *sections]))
    is_limited, is_shared = "VEHICLES" in file or size > 1, len(depots) > 1 and "VEHICLES_DEPOT" not in file
    runs = [(one, len(list(run))) for one, run in groupby(_vehicles(file, Numbering("vehicle", size), nodes, depots))]
    types: list[VehicleType] = []
    allowed: dict[int, tuple[str, ...]] = dict.fromkeys(range(nodes.count), ()) if _CLIENTS in file else {}
    turns = cycle(depots)
    for number, (vehicle, count) in enumerate(runs, start=1):
        vehicle_type = _type(f"type-{number}" if len(runs) > 1 else "truck", vehicle, count if is_limited else None)
        vehicle_types = _at_each_depot(vehicle_type, sorted(depots), turns) if is_shared else [vehicle_type]
        types += vehicle_types
        for client in vehicle.clients:
            allowed[client] += tuple(each.type for each in vehicle_types)
    served_by = {node: names or ("none",) for node, names in allowed.items()}
    is_numbered = is_limited and bool(file.sections.keys() & {"CAPACITY", "VEHICLES_DEPOT", _CLIENTS})
    return VrplibFleet(tuple(types), served_by, is_numbered, (_sharing_note(types, depots),) if is_shared else ())


def _vehicles(file: VrplibFile, vehicles: Numbering, nodes: Numbering, depots: list[int]) -> list[_Vehicle]:
    limits = zip(file.column("DISTANCE", vehicles, 0), file.column("VEHICLES_MAX_DURATION", vehicles, 0), strict=True)
    columns = (
        file.column("CAPACITY", vehicles),
        file.column("VEHICLES_FIXED_COST", vehicles, 0),
        file.column("VEHICLES_UNIT_DISTANCE_COST", vehicles, 1),
        [min(filter(None, pair), default=0) for pair in limits],
        _homes(file, vehicles, depots),
        _clients(file, vehicles, nodes),
    )
    return [_Vehicle(*values) for values in zip(*columns, strict=True)]


def _homes(file: VrplibFile, vehicles: Numbering, depots: list[int]) -> list[int | None]:
    if "VEHICLES_DEPOT" not in file:
        return [None] * vehicles.count
    homes, numbers = file.column("VEHICLES_DEPOT", vehicles), sorted(depot + 1 for depot in depots)
    for vehicle, home in enumerate(homes, start=1):
        if home not in numbers:
            where = "VEHICLES_DEPOT" + ("_SECTION" if "VEHICLES_DEPOT" in file.sections else "")
            remedy = f"Choose from {listed(numbers)}, or add the node to DEPOT_SECTION."
            raise refusal(f"{where} puts vehicle {vehicle} at node {home:g}, which is no depot.", remedy)
    return [int(home) - 1 for home in homes]


def _clients(file: VrplibFile, vehicles: Numbering, nodes: Numbering) -> list[tuple[int, ...]]:
    rows = file.rows(_CLIENTS, vehicles) if _CLIENTS in file else [[]] * vehicles.count
    return [
        tuple(nodes.distinct(words, f"In {_CLIENTS}_SECTION, vehicle {number}"))
        for number, words in enumerate(rows, start=1)
    ]


def _type(name: str, vehicle: _Vehicle, count: int | None) -> VehicleType:
    return truck_of(
        name,
        vehicle.capacity,
        count,
        fixed_cost=vehicle.fixed_cost,
        cost_per_km=vehicle.cost_per_km,
        depot=None if vehicle.depot is None else str(vehicle.depot),
        max_duration_h=vehicle.most_minutes / 60 or None,
    )


def _at_each_depot(vehicle_type: VehicleType, depots: list[int], turns: Iterator[int]) -> list[VehicleType]:
    """Deal a limited count out to the depots in turn. The first one's type keeps its name, which stored plans use."""
    dealt = Counter(islice(turns, vehicle_type.count or 0))
    return [
        vehicle_type.but(
            type=vehicle_type.type if depot == depots[0] else f"{vehicle_type.type} at {depot}",
            depot=str(depot),
            count=None if vehicle_type.count is None else dealt[depot],
        )
        for depot in depots
        if vehicle_type.count is None or dealt[depot] or depot == depots[0]
    ]


def _sharing_note(types: list[VehicleType], depots: list[int]) -> str:
    if types[0].count is None:
        return "The file does not say where its vehicles are based, so a route may start at any depot, and ends there."
    counts = {
        depot: sum(vehicle_type.count or 0 for vehicle_type in types if vehicle_type.depot == str(depot))
        for depot in sorted(depots)
    }
    shares = [f"{count} at depot {depot} (node {depot + 1})" for depot, count in counts.items()]
    return (
        f"The file does not say where its vehicles are based, so they are shared evenly: {listed(shares, 20)}. "
        "Another share may give a better plan: choose one with a VEHICLES_DEPOT_SECTION."
    )


def read_vrplib(text: str) -> Problem:
    file = VrplibFile(text)
    nodes = Numbering("node", file.count("DIMENSION", MOST_ORDERS + MOST_DEPOTS))
    geometry, depots, demands = geometry_of(file, nodes), _depots(file, nodes), file.table("DEMAND", nodes, 1)[:, 0]
    windows = file.table("TIME_WINDOW", nodes, 2) if "TIME_WINDOW" in file else np.tile([0, np.inf], (nodes.count, 1))
    rows = np.column_stack([geometry.points, demands, windows, file.column("SERVICE_TIME", nodes, 0)])
    fleet = fleet_of(file, nodes, _busiest_first(depots, geometry, demands))
    has_costs = "VEHICLES_FIXED_COST" in file or "VEHICLES_UNIT_DISTANCE_COST" in file
    terms = Terms(fuel_model="cmem", objective="cost" if has_costs else "distance", fuel_prices={"diesel": 0})
    notes = [*notes_on(fleet.types, geometry.note), *fleet.notes]
    if loaded := [depot + 1 for depot in depots if demands[depot]]:
        named = f"{agreeing(loaded, 'node', 'nodes')} {listed(loaded)}"
        notes.append(f"A depot's demand is not delivered, and DEMAND_SECTION gives one to {named}.")
    places = places_of(rows, depots, fleet.served_by)
    return Problem(*places, fleet.types, terms, geometry.matrix, tuple(notes), fleet.is_numbered)


def _depots(file: VrplibFile, nodes: Numbering) -> list[int]:
    if "DEPOT" not in file:
        return [0]
    depots = nodes.distinct([word for word in file.words("DEPOT") if word != "-1"], "DEPOT_SECTION")
    if not 0 < len(depots) <= MOST_DEPOTS:
        raise refusal(f"DEPOT_SECTION names {len(depots):,} nodes.", f"Name from 1 to {MOST_DEPOTS}.")
    return sorted(depots)


def _busiest_first(depots: list[int], geometry: Geometry, demands: np.ndarray) -> list[int]:
    """Sort the depots by the total demand of the nodes that are nearest to each."""
    loads = np.bincount(geometry.km_from(depots).argmin(axis=0), demands, len(depots))
    return [depots[index] for index in np.argsort(-loads, kind="stable")]
