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


def without_empty_trips(nodes: list[int], depots: int) -> list[int]:
    """Drops each reload that has no order before or after it. Nodes below `depots` are reloads."""
    kept = [node for before, node in zip([0, *nodes], nodes, strict=False) if node >= depots or before >= depots]
    return kept[:-1] if kept and kept[-1] < depots else kept
