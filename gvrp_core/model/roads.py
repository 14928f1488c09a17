"""The map that a day is planned on, its zones, and the classes of vehicle that may drive the same roads."""

from typing import Annotated, Any, Literal, NamedTuple

from pydantic import Field, field_validator

from gvrp_core.model.base import Model

Avoided = Literal["tolls", "ferries"]
Corner = tuple[Annotated[float, Field(ge=-180, le=180)], Annotated[float, Field(ge=-90, le=90)]]  # lon, lat
Ring = Annotated[tuple[Corner, ...], Field(min_length=3)]


class Zone(Model):
    """Only a vehicle that has the zone's name as a feature may drive or stop inside."""

    name: str = Field(min_length=1)
    rings: tuple[Ring, ...] = Field(min_length=1)  # its outline, and then any holes


class Roads(Model):
    map: str = ""  # a kept map's file name, or any extract's whole path
    edition: str = ""  # It changes when the map is updated, and so puts a plan out of date.
    zones: tuple[Zone, ...] = ()
    avoid: tuple[Avoided, ...] = ()

    @field_validator("avoid", mode="before")
    @classmethod
    def _each_once(cls, given: Any) -> Any:
        names = [given] if isinstance(given, str) else given
        return sorted({part.strip() for name in names for part in str(name).split(",")})


class Size(NamedTuple):
    gross_kg: float
    height_m: float
    width_m: float
    length_m: float
    axle_kg: float

    def holds(self, other: "Size") -> bool:
        return all(own >= theirs for own, theirs in zip(self, other, strict=True))

    def joined(self, other: "Size") -> "Size":
        return Size(*map(max, self, other))


class RoadClass(NamedTuple):
    size: Size
    closed_zones: tuple[str, ...] = ()

    @property
    def key(self) -> str:
        return "|".join((*(f"{figure:g}" for figure in self.size), *self.closed_zones))
