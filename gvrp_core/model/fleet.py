"""Vehicles, and the types that hold their figures."""

from collections.abc import Callable, Collection
from itertools import count
from math import inf
from operator import not_
from typing import Annotated, Any, Literal, Self, get_args

from pydantic import Field, model_validator

from gvrp_core.model.base import Model
from gvrp_core.model.quantities import QUANTITIES, Amount, Minutes, Power
from gvrp_core.model.terms import FuelName, Money, Speed

MOST_CLASSES = 200
MOST_VEHICLES = 2000  # that have a name
USUAL_CHARGING_LOSS_PERCENT = 10.0
BATTERY_FIELDS = ("battery_kwh", "reserve_percent", "charge_kw", "charging_loss_percent", "consumption_at")
LIGHT_VEHICLE_KG = 3500  # gross. Above it, a vehicle is a lorry
Capacity = Annotated[float, Field(gt=0, le=1e9)]
Consumption = Annotated[float, Field(gt=0, le=5000)]
Metres = Annotated[float, Field(gt=0, le=100)]
Year = Annotated[int, Field(ge=1990, le=2100)]
Side = Literal["battery", "meter"]
FixedCostKind = Literal["lease", "use"]
Euro = Literal["0", "I", "II", "III", "IV", "V", "VI"]
SIDES: tuple[Side, ...] = get_args(Side)
FIXED_COST_KINDS: tuple[FixedCostKind, ...] = get_args(FixedCostKind)
EUROS: tuple[Euro, ...] = get_args(Euro)
_ORDERED_PAIRS = (
    ("empty_per_100km", "full_per_100km"),
    ("min_speed_kmh", "max_speed_kmh"),
    ("shift_start", "shift_end"),
    ("break_start", "break_end"),
    ("wage_per_h", "overtime_per_h"),
)
WORKING_DAYS = 250
GO_TOGETHER = (("break_start", "break_end"), ("overtime_after_h", "overtime_per_h"), ("break_after_h", "break_min"))


class Renewal(Model):
    purchase_price: Money | None = None
    replace_year: Year | None = None


class Batch(Renewal):
    count: int | None = Field(None, ge=0)


class Vehicle(Renewal):
    id: str = Field(min_length=1)  # its registration; without one, its driver's name
    driver: str = ""
    features: tuple[str, ...] = ()
    on_duty: bool = True

    @property
    def registration(self) -> str:
        return "" if self.id == self.driver else self.id

    @property
    def label(self) -> str:
        return " · ".join(filter(None, (self.registration, self.driver)))


class VehicleType(Model):
    """A type's vehicles are alike in every figure. A class, such as van, has a type for each payload or shift in it.

    `preset` names the physics. The two consumptions hold at `rated_speed_kmh`, on a level road.
    """

    type: str = Field(min_length=1)
    vehicle_class: str = Field(min_length=1)
    vehicles: tuple[Vehicle, ...] = ()  # those that have a name
    batches: tuple[Batch, ...] = ()  # of those that have none, where their renewal is known
    preset: str
    features: tuple[str, ...] = ()  # that all of them have
    count: int | None = Field(None, ge=0, le=1_000_000)  # on duty, with a name or without. None: no limit
    capacity_kg: Capacity
    kerb_kg: float | None = Field(None, gt=0, le=1e6)  # None: the preset's
    gross_kg: float | None = Field(None, gt=0, le=1e6)  # None: its kerb weight and payload, or else the preset's
    fuel: FuelName = "diesel"
    empty_per_100km: Consumption | None = None
    full_per_100km: Consumption | None = None
    rated_speed_kmh: Speed
    auxiliary_per_h: float | None = Field(None, ge=0, le=1000)  # fuel for a fridge, from departure to return
    euro: Euro | None = None  # None: VI
    fixed_cost: Money = 0  # in the cost of each day on which it is used
    fixed_cost_is: FixedCostKind | None = None  # None: a lease, if it is the preset's
    owned_cost: Money | None = None  # for each working day, used or not. It is in no plan's cost
    yearly_lease: Money | None = Field(None, exclude_if=lambda lease: lease is None)  # It gives the `owned_cost`.
    cost_per_km: Money = 0
    wage_per_h: Money = 0
    overtime_after_h: float | None = Field(None, ge=0, le=1e5)
    overtime_per_h: Money | None = None  # in place of the wage
    speed_kmh: Speed
    min_speed_kmh: Speed | None = None
    max_speed_kmh: Speed | None = None
    capacity_m3: Amount | None = None
    capacity_pallets: Amount | None = None
    depot: str | None = None  # None: the first
    start_at: str | None = None  # a depot or a home. None: its depot
    end_at: str | None = None
    returns: bool = True
    shift_start: Minutes | None = None
    shift_end: Minutes | None = None
    max_duration_h: float | None = Field(None, gt=0, le=1e5)
    max_driving_h: float | None = Field(None, gt=0, le=1e5)
    max_stops: int | None = Field(None, ge=1, le=1_000_000)
    range_km: float | None = Field(None, gt=0, le=1e8)
    battery_kwh: float | None = Field(None, gt=0, le=1e6)  # usable
    reserve_percent: float | None = Field(None, ge=0, le=90)  # of that, left at all times. None: 10
    charge_kw: Power | None = None  # the most that it takes, and what it gets at its depot
    charging_loss_percent: float | None = Field(None, ge=0, le=50)  # from meter to battery. None: 10
    consumption_at: Side | None = None  # where its consumptions are measured. None: at the battery, if it has one
    max_trips: int = Field(1, ge=1, le=100)
    reload_min: Minutes | None = None  # None: the usual time, which reading fills in
    break_after_h: float | None = Field(None, ge=0.1, le=1000)
    break_min: Minutes | None = None  # of that break; without one, of a break between the next two
    break_start: Minutes | None = None
    break_end: Minutes | None = None
    has_usual_speed: bool = Field(False, exclude_if=not_)  # Nobody gave `speed_kmh`, so it yields to an estimate.
    height_m: Metres | None = Field(None, exclude_if=not_)  # These four are the usual ones for its weight if blank.
    width_m: Metres | None = Field(None, exclude_if=not_)
    length_m: Metres | None = Field(None, exclude_if=not_)
    axle_kg: float | None = Field(None, gt=0, le=1e6, exclude_if=not_)

    @property
    def costs_only_fuel(self) -> bool:
        return not (self.fixed_cost or self.cost_per_km or self.wage_per_h)

    @property
    def efficiency(self) -> float:
        """Return the share of the fuel paid for that is left after charging losses."""
        loss = USUAL_CHARGING_LOSS_PERCENT if self.charging_loss_percent is None else self.charging_loss_percent
        return 1 - loss / 100 if self.battery_kwh else 1.0

    @property
    def paid_per_stated(self) -> float:
        return 1.0 if self.consumption_at == "meter" else 1 / self.efficiency

    @property
    def overtime_premium(self) -> float:
        return 0.0 if self.overtime_per_h is None else self.overtime_per_h - self.wage_per_h

    @property
    def lunch_min(self) -> float:
        """Return how much of the span from `break_start` to `break_end` is a break."""
        if self.break_start is None or self.break_end is None:
            return 0.0
        if self.break_min and self.break_after_h is None:
            return self.break_min
        return self.break_end - self.break_start

    @property
    def shared_features(self) -> tuple[str, ...]:
        """Return the features that one more vehicle of this type would have."""
        first = self.vehicles[0].features if self.vehicles and not self.nameless else ()
        shared = (name for name in first if all(name in vehicle.features for vehicle in self.vehicles))
        return tuple(dict.fromkeys((*self.features, *shared)))

    @property
    def capacities(self) -> tuple[float, ...]:
        limits = (getattr(self, quantity.capacity) for quantity in QUANTITIES)
        return tuple(inf if limit is None else limit for limit in limits)

    @property
    def names(self) -> tuple[str, ...]:
        """Return the names that a group's first vehicle goes by, from its own id to its class."""
        own = [] if self.nameless else [vehicle.id for vehicle in self.vehicles[:1]]
        return (*own, self.type, self.vehicle_class)

    @property
    def on_duty(self) -> list[Vehicle]:
        return [vehicle for vehicle in self.vehicles if vehicle.on_duty]

    @property
    def nameless(self) -> float:
        """Return how many vehicles on duty have no name."""
        return inf if self.count is None else self.count - len(self.on_duty)

    @model_validator(mode="before")
    @classmethod
    def _is_its_own_class(cls, values: Any) -> Any:
        return {"vehicle_class": values.get("type")} | values if isinstance(values, dict) else values

    @model_validator(mode="after")
    def _fits_together(self) -> Self:
        if self.nameless < 0:
            raise ValueError("Count every vehicle that is on duty")
        for low, high in _ORDERED_PAIRS:
            if None not in (getattr(self, low), getattr(self, high)) and getattr(self, low) > getattr(self, high):
                raise ValueError(f"Make {low} no more than {high}")
        if absent := half_given({field for field, value in self if value is not None}):
            raise ValueError(
                f"Give both {' and '.join(next(pair for pair in GO_TOGETHER if absent in pair))}, or neither"
            )
        if self.lunch_min > (self.break_end or 0) - (self.break_start or 0):
            raise ValueError("Make the break no longer than the span that it must lie in")
        if self.end_at and not self.returns:
            raise ValueError("Let it return, or give it no place to end at")
        if self.battery_kwh and self.fuel != "electric":
            raise ValueError("Make its fuel electric, or give it no battery_kwh")
        return self

    def batched(self, nameless: int | None) -> list[Batch]:
        """Split this many nameless vehicles into batches. The last batch takes all that are left."""
        batches = []
        for batch in self.batches[:-1]:
            batches.append(batch if nameless is None else batch.but(count=min(nameless, batch.count or 0)))
            nameless = None if nameless is None else nameless - (batches[-1].count or 0)
        return [*batches, (self.batches or (Batch(),))[-1].but(count=nameless)]

    def first_free(self, busy: Collection[str | None]) -> str | None:
        return next((vehicle.id for vehicle in self.on_duty if vehicle.id not in busy), None)

    def without(self, ids: Collection[str], nameless: int = 0) -> Self:
        """Take these vehicles, and this many nameless ones, off duty. An unlimited type stays unlimited."""
        vehicles = tuple(vehicle.but(on_duty=False) if vehicle.id in ids else vehicle for vehicle in self.vehicles)
        gone = sum(vehicle.id in ids for vehicle in self.on_duty) + int(min(nameless, self.nameless))
        return self.but(vehicles=vehicles, count=None if self.count is None else self.count - gone)


def half_given(fields: Collection[str]) -> str | None:
    """Return a field that is missing although its partner is given. A break's length may go with a span instead."""
    absent = (other for pair in GO_TOGETHER for one, other in (pair, pair[::-1]) if one in fields)
    optional = {"break_after_h"} if "break_start" in fields else set()
    return next((field for field in absent if field not in fields and field not in optional), None)


def by_class(fleet: Collection[VehicleType]) -> dict[str, list[VehicleType]]:
    classes: dict[str, list[VehicleType]] = {}
    for vehicle_type in fleet:
        classes.setdefault(vehicle_type.vehicle_class, []).append(vehicle_type)
    return classes


def has_type(fleet: Collection[VehicleType], name: str | None) -> bool:
    return any(name in (vehicle_type.type, vehicle_type.vehicle_class) for vehicle_type in fleet)


def unused_name(fleet: Collection[VehicleType], wanted: str) -> str:
    names = (f"{wanted} {number}".removesuffix(" 1") for number in count(1))
    return next(name for name in names if not has_type(fleet, name))


def names_where(fleet: Collection[VehicleType], holds: Callable[[VehicleType], object]) -> list[str]:
    """Name the types that satisfy `holds`, for a message. A class stands for its types if they all do."""
    names = []
    for vehicle_class, types in by_class(fleet).items():
        chosen = [vehicle_type.type for vehicle_type in types if holds(vehicle_type)]
        names += [vehicle_class] if len(chosen) == len(types) else chosen
    return names


def count_of(types: Collection[VehicleType]) -> int | None:
    counts = [vehicle_type.count for vehicle_type in types]
    return None if None in counts else sum(filter(None, counts))
