"""Who visits what, in which order. Everything else is derived by the evaluator."""

from collections.abc import Callable, Container, Iterable, Iterator
from dataclasses import dataclass
from enum import IntEnum
from itertools import count
from typing import Any, NamedTuple, TypeVar

Entry = TypeVar("Entry")


class VisitType(IntEnum):
    ORDER = 0
    RELOAD = 1
    CHARGE = 2


class Visit(NamedTuple):
    type: VisitType
    id: str  # of its place

    @property
    def is_order(self) -> bool:
        return self.type == VisitType.ORDER


@dataclass(frozen=True)
class Route:
    id: str
    vehicle_type: str | None  # None: the best free vehicle
    visits: tuple[Visit, ...]  # without its start and end
    vehicle: str | None = None  # its id. None: it has no name, or is still to be chosen

    @property
    def stops(self) -> tuple[str, ...]:
        return tuple(visit.id for visit in self.visits)

    @property
    def vehicle_key(self) -> str:
        """Return a key that identifies the vehicle. A nameless one is known by its route."""
        return self.vehicle or f"{self.id} ({self.vehicle_type})"

    @property
    def orders(self) -> list[str]:
        return [visit.id for visit in self.visits if visit.is_order]


@dataclass(frozen=True)
class Plan:
    routes: tuple[Route, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        keys = ("id", "vehicle_type", "vehicle", "stops")
        return {"routes": [{key: getattr(route, key) for key in keys} for route in self.routes]}


def fresh_route_ids(taken: Container[str]) -> Iterator[str]:
    return (name for number in count(1) if (name := f"R{number}") not in taken)


def without_empty_trips(stops: Iterable[Entry], type_of: Callable[[Entry], int]) -> list[Entry]:
    """Drop each trip that has no order, with its reload and its charges."""
    trips: list[list[Entry]] = [[]]
    for stop in stops:
        if type_of(stop) == VisitType.RELOAD:
            trips.append([])
        trips[-1].append(stop)
    kept = [stop for trip in trips if VisitType.ORDER in map(type_of, trip) for stop in trip]
    return kept[1:] if kept and type_of(kept[0]) == VisitType.RELOAD else kept
