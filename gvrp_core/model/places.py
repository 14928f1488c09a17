"""Depots and orders. Times are minutes after the first midnight."""

from typing import Annotated

from pydantic import Field

from gvrp_core.model.base import Model
from gvrp_core.model.quantities import QUANTITIES, Amount, Minutes

Planar = Annotated[float, Field(ge=-1e7, le=1e7)]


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

    @property
    def point(self) -> tuple[float | None, float | None]:
        """North, then east."""
        return (self.y, self.x) if self.lat is None else (self.lat, self.lon)

    @property
    def label(self) -> str:
        return f"{self.name} ({self.id})" if self.name and self.name != self.id else self.id


class Depot(Place):
    """Its window is its opening hours."""


class Order(Place):
    weight_kg: Amount = 0
    volume_m3: Amount = 0
    pallets: Amount = 0
    pickup_kg: Amount = 0
    service_min: Minutes = 0
    allowed_vehicles: tuple[str, ...] = ()  # types. None named: any
    tied_to: dict[str, tuple[str, ...]] = Field(default_factory=dict)  # of such a type, only these vehicles
    priority: float = Field(0, ge=-1e9, le=1e9)
    current_route: str = ""
    current_sequence: float | None = None
    current_vehicle: str = ""  # its type
    current_vehicle_id: str = ""
    extra: dict[str, str] = Field(default_factory=dict)  # the user's own columns, carried to the exports

    @property
    def delivery(self) -> tuple[float, ...]:
        return tuple(getattr(self, quantity.delivered) for quantity in QUANTITIES)

    @property
    def pickup(self) -> tuple[float, ...]:
        return tuple(getattr(self, quantity.collected) if quantity.collected else 0.0 for quantity in QUANTITIES)

    @property
    def allowed_names(self) -> tuple[str, ...]:
        """Single vehicles where it is tied to them, and else types."""
        return tuple(name for allowed in self.allowed_vehicles for name in self.tied_to.get(allowed, (allowed,)))
