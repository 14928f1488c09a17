"""Who visits what, in which order. Everything else is derived by the judge."""

from collections.abc import Container, Iterator
from dataclasses import dataclass
from itertools import count


@dataclass(frozen=True)
class Route:
    id: str
    vehicle_type: str | None  # None: the best free vehicle
    stops: tuple[str, ...]  # ids, without the first and last depot


@dataclass(frozen=True)
class Plan:
    routes: tuple[Route, ...] = ()


def fresh_route_ids(taken: Container[str]) -> Iterator[str]:
    return (name for number in count(1) if (name := f"R{number}") not in taken)


def without_empty_trips(nodes: list[int], depots: int) -> list[int]:
    """Drops each reload that has no order before or after it. Nodes below `depots` are reloads."""
    kept = [node for before, node in zip([0, *nodes], nodes, strict=False) if node >= depots or before >= depots]
    return kept[:-1] if kept and kept[-1] < depots else kept
