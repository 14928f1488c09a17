"""Who visits what, in which order. Everything else is derived by the judge."""

from collections import Counter
from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, count, product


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


def inherited_ids(routes: Sequence[Route], earlier: Sequence[Route]) -> dict[int, str]:
    """By index. A route takes the id of an earlier one: on the same type first, and then by the stops they share."""
    was_on = {stop: old for old, route in enumerate(earlier) for stop in route.stops}
    shared = Counter((new, was_on[stop]) for new, route in enumerate(routes) for stop in route.stops if stop in was_on)
    by_stops = [pair for pair, _ in shared.most_common()]
    every = product(range(len(routes)), range(len(earlier)))
    alike = (pair for pair in chain(by_stops, every) if routes[pair[0]].vehicle_type == earlier[pair[1]].vehicle_type)
    ids: dict[int, str] = {}
    free = {route.id for route in earlier}
    for new, old in chain(alike, by_stops):
        if new not in ids and earlier[old].id in free:
            ids[new] = earlier[old].id
            free.remove(ids[new])
    return ids


def without_empty_trips(nodes: list[int], depots: int) -> list[int]:
    """Drops each reload that has no order before or after it. Nodes below `depots` are reloads."""
    kept = [node for before, node in zip([0, *nodes], nodes, strict=False) if node >= depots or before >= depots]
    return kept[:-1] if kept and kept[-1] < depots else kept
