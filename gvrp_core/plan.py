"""Who visits what, in which order. Everything else is derived by the judge."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Route:
    id: str
    vehicle_type: str | None  # None: the best free vehicle
    stops: tuple[str, ...]  # ids, without the first and last depot


@dataclass(frozen=True)
class Plan:
    routes: tuple[Route, ...] = ()
