"""One day that is to be planned."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from gvrp_core.model.fleet import Vehicle, VehicleType, by_class
from gvrp_core.model.places import Depot, Order, Place
from gvrp_core.model.plan import Visit, VisitType
from gvrp_core.model.roads import RoadClass, Roads
from gvrp_core.model.terms import MILD_C, Objective, Terms
from gvrp_core.support.errors import choose_from, refusal
from gvrp_core.support.text import calendar_date, counted, folded, listed

MOST_ORDERS = 20_000
MOST_DEPOTS = 100
MOST_CHARGERS = 300
WINTER_C, OTHER_SEASONS_C, TROPICS_DEGREES = 0.0, 10.0, 30.0  # assumed
NORTHERN_WINTER, SOUTHERN_WINTER = (11, 12, 1, 2, 3), (5, 6, 7, 8, 9)


@dataclass(frozen=True, eq=False)
class Matrix:
    """A matrix holds given distances and driving times, row to column. They are infinite where there is no road."""

    ids: tuple[str, ...]
    km: np.ndarray | None = None
    minutes: np.ndarray | None = None
    off_road_m: dict[str, float] = field(default_factory=dict)  # places too far from any road to be served
    from_road_server: bool = False  # one that the problem no longer names
    ferry_minutes: np.ndarray | None = None  # the part of `minutes` that is spent on board. `km` is by road alone
    road_class: RoadClass | None = None  # whose roads these are, if they came from a map
    by_class: tuple["Matrix", ...] = ()  # A van's matrix holds those of the fleet's other classes, with the same ids.
    barred: dict[str, tuple[str, ...]] = field(default_factory=dict)  # by depot: the orders that the class cannot reach
    walks_m: dict[str, float] = field(default_factory=dict)  # places that are some way from where it can stop


@dataclass(frozen=True, eq=False)
class Problem:
    """A *node* numbers a visit that a route can make. It is an index into `visits`, and into their `places`."""

    depots: tuple[Depot, ...]  # with the drivers' homes and the chargers
    orders: tuple[Order, ...]
    fleet: tuple[VehicleType, ...]
    terms: Terms = field(default_factory=Terms)
    matrix: Matrix | None = None
    notes: tuple[str, ...] = ()  # the assumptions made in reading
    numbered_vehicles: bool = False  # route n of a .sol file is vehicle n of the fleet
    road_server: str | None = None  # the OSRM server that gave the matrix, and gives the streets
    elevation_tiles: str | None = None
    retired_routes: tuple[str, ...] = ()  # ids of routes whose vehicles were taken out. No other route gets one
    saved_settings: dict[str, Any] = field(default_factory=dict)  # a saved scenario's, used where none are given
    date: str = ""  # as the orders have it
    input_files: tuple[str, ...] = ()  # the paths that the API read it from
    roads: Roads | None = None

    def __post_init__(self) -> None:
        if not self.depots or not self.fleet:
            raise refusal("A problem needs a depot and a vehicle type.", "Add what is missing.")
        if len(self.orders) > MOST_ORDERS:
            raise refusal(f"{len(self.orders):,} orders are too many.", f"Plan at most {MOST_ORDERS:,} at a time.")
        if len(self.chargers) > MOST_CHARGERS:
            raise refusal(f"{len(self.chargers):,} chargers are too many.", f"Keep the {MOST_CHARGERS} that matter.")
        _check_distinct(place.id for place in self.places)
        _check_distinct(vehicle_type.type for vehicle_type in self.fleet)
        _check_distinct(vehicle.id for vehicle_type in self.fleet for vehicle in vehicle_type.vehicles)
        if unplaced := [p.id for p in self.places if None in p.point or (p.lat is not None) != self.is_geographic]:
            raise refusal(f"{unplaced[0]} has no position like the depot's.", "Give all lat and lon, or all x and y.")
        self._check_bases()
        if self.roads and self.roads.zones and not self.is_geographic:
            raise refusal("Zones need latitude and longitude, and these orders have x and y.", "Leave the zones out.")
        if self.matrix and (absent := sorted(self.node_of.keys() - set(self.matrix.ids))):
            raise refusal(f"The matrix has no row for {listed(absent)}.", "Add a row and a column for each.")

    def _check_bases(self) -> None:
        depots = [depot.id for depot in self.loading_depots]
        bases = [depot.id for depot in self.depots if not depot.is_charger]
        if not depots:
            raise refusal("A problem needs a depot beside homes and chargers.", "Add one.")
        for vehicle in self.fleet:
            if vehicle.depot is not None and vehicle.depot not in depots:
                raise refusal(f"{vehicle.type} is based at an unknown depot.", choose_from(vehicle.depot, depots))
            if unknown := [name for name in (vehicle.start_at, vehicle.end_at) if name and name not in bases]:
                raise refusal(f"{vehicle.type} starts or ends at an unknown place.", choose_from(unknown[0], bases))

    def __repr__(self) -> str:
        sizes = (
            counted(len(self.loading_depots), "depot"),
            counted(len(self.orders), "order"),
            counted(len(self.classes), "vehicle type"),
        )
        return f"Problem({', '.join(sizes)})"

    @cached_property
    def places(self) -> tuple[Place, ...]:
        return (*self.depots, *(stop for order in self.orders for stop in order.stops))

    @cached_property
    def order_at(self) -> dict[int, Order]:
        """Map the node of each stop to its order."""
        return dict(enumerate((order for order in self.orders for _ in order.stops), start=len(self.depots)))

    @cached_property
    def loading_depots(self) -> tuple[Depot, ...]:
        return tuple(depot for depot in self.depots if depot.loads)

    @cached_property
    def chargers(self) -> tuple[Depot, ...]:
        return tuple(depot for depot in self.depots if depot.is_charger)

    @property
    def has_batteries(self) -> bool:
        return any(vehicle_type.battery_kwh for vehicle_type in self.fleet if vehicle_type.count != 0)

    @cached_property
    def node_of(self) -> dict[str, int]:
        return {place.id: node for node, place in enumerate(self.places)}

    @cached_property
    def visits(self) -> tuple[Visit, ...]:
        others = [Visit(VisitType.CHARGE if depot.is_charger else VisitType.RELOAD, depot.id) for depot in self.depots]
        return (*others, *(Visit(VisitType.ORDER, self.places[node].id) for node in self.order_at))

    @cached_property
    def visit_types(self) -> np.ndarray:
        return np.array([visit.type for visit in self.visits], dtype=int)

    @cached_property
    def is_order(self) -> np.ndarray:
        return self.visit_types == VisitType.ORDER

    @cached_property
    def is_charger(self) -> np.ndarray:
        return self.visit_types == VisitType.CHARGE

    @cached_property
    def order_nodes(self) -> list[int]:
        return list(self.order_at)

    @cached_property
    def priority_levels(self) -> np.ndarray:
        """Return each node's level: 0 for the orders of the highest priority, 1 for the next, and so on."""
        levels = np.zeros(len(self.places), dtype=int)
        levels[self.is_order] = np.unique([-order.priority for order in self.order_at.values()], return_inverse=True)[1]
        return levels

    @cached_property
    def vehicles(self) -> dict[str, Vehicle]:
        return {vehicle.id: vehicle for vehicle_type in self.fleet for vehicle in vehicle_type.vehicles}

    @cached_property
    def types(self) -> dict[str, VehicleType]:
        return {vehicle_type.type: vehicle_type for vehicle_type in self.fleet}

    @cached_property
    def classes(self) -> dict[str, list[VehicleType]]:
        return by_class(self.fleet)

    @cached_property
    def type_of(self) -> dict[str, VehicleType]:
        """Map each named vehicle's id to its type."""
        return {vehicle.id: vehicle_type for vehicle_type in self.fleet for vehicle in vehicle_type.vehicles}

    @cached_property
    def usual_vehicles(self) -> dict[str, tuple[str, ...]]:
        """Map the id of each order whose usual driver is on duty to that driver's vehicles."""
        called: dict[str, list[str]] = {}
        for vehicle in self.vehicles.values():
            for name in {folded(vehicle.id), folded(vehicle.driver)} - {""} if vehicle.on_duty else ():
                called.setdefault(name, []).append(vehicle.id)
        return {order.id: tuple(ids) for order in self.orders if (ids := called.get(folded(order.usual_driver)))}

    @property
    def is_geographic(self) -> bool:
        return self.depots[0].lat is not None

    @property
    def temperature(self) -> float:
        """Return the °C that the terms name, or else a cautious figure for the date and the first depot's latitude."""
        latitude = self.loading_depots[0].lat
        if self.terms.temperature is not None:
            return self.terms.temperature
        if latitude is None or abs(latitude) <= TROPICS_DEGREES:
            return MILD_C
        day, winter = calendar_date(self.date), NORTHERN_WINTER if latitude > 0 else SOUTHERN_WINTER
        return WINTER_C if day is None or day.month in winter else OTHER_SEASONS_C

    @property
    def has_road_times(self) -> bool:
        return self.matrix is not None and self.matrix.minutes is not None

    @property
    def is_on_served_roads(self) -> bool:
        """Return whether the legs came from OSRM, even where an imported scenario no longer names its source."""
        return self.has_router or bool(self.matrix and self.matrix.from_road_server)

    @property
    def is_on_map(self) -> bool:
        """Return whether a map gives the legs. A road server, or the user's own matrix, comes before it."""
        has_own_matrix = self.matrix is not None and self.matrix.road_class is None
        return bool(self.roads and self.roads.map) and not (self.road_server or has_own_matrix)

    @property
    def has_router(self) -> bool:
        """Return whether new legs, and the streets of any leg, can be had."""
        return bool(self.road_server) or self.is_on_map

    @property
    def has_limiters(self) -> bool:
        terms = self.terms
        return bool(terms.top_speed or terms.speed_is_chosen or any(own.max_speed_kmh for own in self.fleet))

    @property
    def rests_on_streets(self) -> bool:
        """Return whether its figures depend on the streets: on their hills, or on the fast roads among them."""
        return self.has_height_profiles or (self.is_on_map and self.has_limiters)

    @property
    def has_height_profiles(self) -> bool:
        return bool(self.has_router and self.elevation_tiles)

    @cached_property
    def points(self) -> np.ndarray:
        return np.array([place.point for place in self.places], dtype=float)

    def visits_to(self, ids: Iterable[str]) -> tuple[Visit, ...]:
        """Turn ids into visits. A depot's is a reload, a charger's a charge, and an unknown one a removed order."""
        return tuple(self.visits[self.node_of[i]] if i in self.node_of else Visit(VisitType.ORDER, i) for i in ids)

    def column(self, name: str, blank: float = 0.0) -> np.ndarray:
        values = (getattr(place, name, None) for place in self.places)
        return np.array([blank if value is None else value for value in values], dtype=float)

    def types_called(self, name: str) -> list[VehicleType]:
        found = self.classes.get(name) or [vehicle_type for vehicle_type in self.fleet if vehicle_type.type == name]
        if not found:
            raise refusal(f"The fleet has no vehicle type {name}.", choose_from(name, self.classes))
        return found

    def class_of(self, name: str) -> str | None:
        """Return the class of a type, even of one that an edit to the fleet has renamed."""
        if name in self.types:
            return self.types[name].vehicle_class
        return max(
            (vehicle_class for vehicle_class in self.classes if f"{name} ".startswith(f"{vehicle_class} ")),
            key=len,
            default=None,
        )

    def with_types(self, changed: Iterable[VehicleType]) -> "Problem":
        by_name = {vehicle_type.type: vehicle_type for vehicle_type in (*self.fleet, *changed)}
        return replace(self, fleet=tuple(by_name.values()))

    @property
    def first_depot(self) -> int:
        return self.node_of[self.loading_depots[0].id]

    def depot_node(self, vehicle: VehicleType) -> int:
        return self.node_of[vehicle.depot] if vehicle.depot else self.first_depot

    def to_dict(self) -> dict[str, Any]:
        """Return what `gvrp read --json` prints."""
        tables = {"depots": self.depots, "orders": self.orders, "fleet": self.fleet}
        rows = {
            name: [row.model_dump(mode="json", exclude={"is_dated"}) for row in table] for name, table in tables.items()
        }
        return rows | {"notes": list(self.notes)}

    def on_terms(self, **changes: Any) -> "Problem":
        return replace(self, terms=self.terms.but(**changes)) if changes else self

    def with_weight_on(self, objective: Objective, weight: float) -> "Problem":
        """Add a weight on `objective` to the goal, which keeps its own weights."""
        weights = self.terms.weights
        return self.on_terms(blend=weights | {objective: min(weights.get(objective, 0.0) + weight, 1e9)})

    def without_limits(self) -> "Problem":
        return self.on_terms(tolerance=0, max_co2e=None)


def _check_distinct(names: Iterable[str]) -> None:
    for name, times in Counter(names).most_common(1):
        if times > 1:
            raise refusal(f"The name {name} is used {times} times.", "Give each its own.")
