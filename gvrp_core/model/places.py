"""Depots, chargers, orders and their stops. Times are minutes after the first midnight."""

from itertools import pairwise
from typing import Annotated, Self

from pydantic import Field, model_validator

from gvrp_core.model.base import Model
from gvrp_core.model.quantities import GOODS_FIELDS, QUANTITIES, Amount, Minutes, Power
from gvrp_core.model.terms import Money

Planar = Annotated[float, Field(ge=-1e7, le=1e7)]
Window = tuple[Minutes | None, Minutes | None]
REFRIGERATED = "refrigerated"  # the feature that chilled and frozen goods need


class Place(Model):
    id: str = Field(min_length=1)
    name: str = ""
    address: str = ""
    postcode: str = ""
    phone: str = ""
    notes: str = ""
    lat: float | None = Field(None, ge=-90, le=90)
    lon: float | None = Field(None, ge=-180, le=180)
    x: Planar | None = None
    y: Planar | None = None
    elevation_m: float | None = Field(None, ge=-500, le=9000)
    window_start: Minutes | None = None
    window_end: Minutes | None = None
    is_dated: bool = Field(False, exclude_if=lambda is_dated: not is_dated)  # its windows do not repeat every day
    doubtful_address: str = ""  # as it was looked up, where the position that was found may be wrong
    found_by: str = Field("", exclude_if=lambda level: not level)  # how its address was placed. Blank: it was not

    @property
    def full_address(self) -> str:
        return self.doubtful_address or ", ".join(filter(None, (self.address, self.postcode)))

    @property
    def how_placed(self) -> str:
        return f"Placed{' roughly,' if self.doubtful_address else ''} by {self.found_by}" if self.found_by else ""

    @property
    def point(self) -> tuple[float | None, float | None]:
        return (self.y, self.x) if self.lat is None else (self.lat, self.lon)

    @property
    def windows(self) -> tuple[Window, ...]:
        return ((self.window_start, self.window_end),)

    @property
    def label(self) -> str:
        return f"{self.name} ({self.id})" if self.name and self.name != self.id else self.id


class Depot(Place):
    """This is a depot, a driver's home or a charger. Its window is its opening hours."""

    is_home: bool = False  # a route may start or end there, but nothing is loaded
    is_charger: bool = False  # a route may only charge there
    charge_kw: Power | None = None  # at the meter. A depot without one gives each vehicle its own
    price_per_kwh: Money | None = None  # a charger's. None: as at the depot
    plug_in_min: Minutes = 0  # a charger's, for parking there and paying

    @model_validator(mode="after")
    def _charger_has_power(self) -> Self:
        if self.is_charger and (self.is_home or not self.charge_kw):
            raise ValueError("Give a charger its charge_kw, and make it nobody's home")
        return self

    @property
    def setup_min(self) -> float:
        return self.plug_in_min if self.is_charger else 0.0

    @property
    def loads(self) -> bool:
        return not (self.is_home or self.is_charger)

    @property
    def kind(self) -> str:
        return "charger" if self.is_charger else "home" if self.is_home else "depot"


class Line(Model):
    """A line is one of the rows that an order was merged from."""

    cells: dict[str, str] = Field(default_factory=dict)  # the user's own columns
    weight_kg: Amount = 0
    volume_m3: Amount = 0
    pallets: Amount = 0
    pickup_kg: Amount = 0
    needs: tuple[str, ...] = ()


class Stop(Place):
    """A stop is where a vehicle calls for an order. It has its own windows, service time and change of load."""

    customer_code: str = ""
    later_windows: tuple[tuple[Minutes, Minutes | None], ...] = ()
    weight_kg: Amount = 0
    volume_m3: Amount = 0
    pallets: Amount = 0
    pickup_kg: Amount = 0
    service_min: Minutes = 0
    setup_min: Minutes = 0  # parking, which stops in a row at one position share

    @model_validator(mode="after")
    def _windows_follow_each_other(self) -> Self:
        for (_, closed), (opens, closes) in pairwise(self.windows):
            if closed is None or (opens or 0) < closed or (closes is not None and closes < (opens or 0)):
                raise ValueError("Let each window open after the one before it has closed")
        return self

    @property
    def windows(self) -> tuple[Window, ...]:
        return ((self.window_start, self.window_end), *self.later_windows)

    @property
    def handled_kg(self) -> float:
        return self.weight_kg + self.pickup_kg

    @property
    def delivery(self) -> tuple[float, ...]:
        return tuple(getattr(self, quantity.delivered) for quantity in QUANTITIES)

    @property
    def pickup(self) -> tuple[float, ...]:
        return tuple(getattr(self, quantity.collected) if quantity.collected else 0.0 for quantity in QUANTITIES)


class Order(Stop):
    """An order holds what is asked of the vehicle at all its stops. Like its row in a file, it describes the last."""

    needs: tuple[str, ...] = ()  # features of the vehicle
    usual_driver: str = ""  # or a vehicle
    allowed_vehicles: tuple[str, ...] = ()  # types. None named: any
    tied_to: dict[str, tuple[str, ...]] = Field(default_factory=dict)  # of such a type, only these vehicles
    priority: float = Field(0, ge=-1e9, le=1e9)
    current_route: str = ""
    current_sequence: float | None = None
    current_vehicle: str = ""  # its type
    current_vehicle_id: str = ""
    extra: dict[str, str] = Field(default_factory=dict)  # the user's own columns, carried to the exports
    lines: tuple[Line, ...] = ()

    @property
    def stops(self) -> tuple[Stop, ...]:
        return (self,)

    def scaled(self, factor: float) -> Self:
        return self.but(**_scaled(self, factor), lines=[line.but(**_scaled(line, factor)) for line in self.lines])

    @property
    def allowed_names(self) -> tuple[str, ...]:
        """Return the allowed types, with single vehicles in place of a type where the order is tied to them."""
        return tuple(name for allowed in self.allowed_vehicles for name in self.tied_to.get(allowed, (allowed,)))


def _scaled(goods: Order | Line, factor: float) -> dict[str, float]:
    return {amount: float(f"{getattr(goods, amount) * factor:.14g}") for amount in GOODS_FIELDS}
