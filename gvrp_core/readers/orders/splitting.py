"""Splits an order that is too large for every vehicle into loads that fit."""

import math
from collections.abc import Iterator, Sequence
from math import inf
from typing import NamedTuple

import numpy as np

from gvrp_core.model.fleet import VehicleType
from gvrp_core.model.groups import allows, interchangeable
from gvrp_core.model.places import Order
from gvrp_core.model.quantities import QUANTITIES

MOST_LOADS = 1000  # a type that has so many is taken never to run out
SLACK = 1e-12  # of an order


def capacities(fleet: Sequence[VehicleType]) -> np.ndarray:
    """Return a row for each vehicle type, with its capacity in each quantity for deliveries, and again for pickups."""
    return np.array([vehicle_type.capacities * 2 for vehicle_type in fleet]).reshape(len(fleet), 2 * len(QUANTITIES))


def shares_held(order: Order, fleet: Sequence[VehicleType], room: np.ndarray, vehicle_types: np.ndarray) -> np.ndarray:
    """Return how many times the order fits in each row of `room`, whose vehicle's type is in `vehicle_types`."""
    allowed = np.array([vehicle_type.count != 0 and allows(order, vehicle_type) for vehicle_type in fleet])
    amounts = _amounts(order)
    times = (room[:, amounts > 0] / amounts[amounts > 0]).min(axis=1, initial=inf)
    return np.where(allowed[vehicle_types], times.clip(0), 0.0)


def _amounts(order: Order) -> np.ndarray:
    return np.array(order.delivery + order.pickup, dtype=float)


class Loads:
    """Each load is one trip of one vehicle. Vehicles that the `choosy` orders ask for are filled last."""

    def __init__(self, fleet: Sequence[VehicleType], choosy: Sequence[Order]) -> None:
        trips = np.array(
            [min(vehicle_type.max_trips, vehicle_type.max_stops or vehicle_type.max_trips) for vehicle_type in fleet]
        )
        counts = np.minimum(
            [MOST_LOADS if vehicle_type.count is None else vehicle_type.count for vehicle_type in fleet] * trips,
            MOST_LOADS,
        )
        self.fleet, self.vehicle_types = fleet, np.repeat(np.arange(len(fleet)), counts)
        self.room = capacities(fleet)[self.vehicle_types]
        self.stops = ([vehicle_type.max_stops or inf for vehicle_type in fleet] / trips)[self.vehicle_types]
        self.is_endless = (counts == MOST_LOADS)[self.vehicle_types]
        is_wanted = np.array([any(allows(order, vehicle_type) for order in choosy) for vehicle_type in fleet])
        self.is_wanted = is_wanted[self.vehicle_types]

    def held(self, order: Order) -> np.ndarray:
        """Return how many times the order fits on each load."""
        return np.where(self.stops >= 1, shares_held(order, self.fleet, self.room, self.vehicle_types), 0.0)

    def put(self, order: Order, load: int, share: float = 1.0) -> None:
        if not self.is_endless[load]:
            self.room[load] -= share * _amounts(order)
            self.stops[load] -= 1

    def pack(self, orders: Sequence[Order]) -> bool:
        """Return whether all find room by best fit: first the orders that the fewest loads hold, then the largest."""
        waiting = []
        for order in orders:
            held = self.held(order)
            if not (held[self.is_endless] >= 1 - SLACK).any():
                waiting.append((np.count_nonzero(held >= 1 - SLACK), held.max(initial=0), order))
        for *_, order in sorted(waiting, key=lambda entry: entry[:2]):
            held = self.held(order)
            fits = held >= 1 - SLACK
            if not fits.any():
                return False
            loads = np.flatnonzero(fits & ~self.is_wanted if (fits & ~self.is_wanted).any() else fits)
            self.put(order, loads[held[loads].argmin()])
        return True


MOST_PARTS = 100
Shares = dict[int, list[float]]  # by the order's index: how much of it is in each part


class Heavy(NamedTuple):
    order: Order
    largest: float  # the share of it that the best vehicle holds
    pallets: int  # that are to stay whole, or 0


def too_large(orders: Sequence[Order], fleet: Sequence[VehicleType]) -> list[Order]:
    """Return the orders that are too large for every vehicle, where splitting would help."""
    groups = interchangeable(fleet, orders)
    roomiest = sorted(groups, key=lambda group: -group.capacity_kg)[:1]
    doubtful = [order for order in orders if _largest_share(order, roomiest) < 1]
    return [order for order in doubtful if parts_needed(order, groups) > 1]


def parts_needed(order: Order, fleet: Sequence[VehicleType]) -> int:
    """Return the fewest loads in which a vehicle takes the order: 1 if it fits, or if splitting cannot help."""
    share = _largest_share(order, fleet)
    return math.ceil(1 / share - SLACK) if 1 / MOST_PARTS - SLACK <= share < 1 else 1


def split_heavy(orders: Sequence[Order], fleet: Sequence[VehicleType]) -> list[list[Order]]:
    """Return each order's parts: the order alone, unless it is too large for every vehicle."""
    fleet = interchangeable(fleet, orders)
    heavy = {index: _heavy(order, fleet) for index, order in enumerate(orders) if parts_needed(order, fleet) > 1}
    shares = _choose_shares(orders, heavy, fleet) if heavy else {}
    return [_parts(order, shares[index]) if index in heavy else [order] for index, order in enumerate(orders)]


def _largest_share(order: Order, fleet: Sequence[VehicleType]) -> float:
    return float(shares_held(order, fleet, capacities(fleet), np.arange(len(fleet))).max()) if fleet else 0.0


def _heavy(order: Order, fleet: Sequence[VehicleType]) -> Heavy:
    largest = _largest_share(order, fleet)
    may_stay_whole = order.pallets % 1 == 0 and order.pallets <= MOST_PARTS * _whole(largest, order.pallets)
    return Heavy(order, largest, int(order.pallets) if may_stay_whole else 0)


def _whole(share: float | np.ndarray, units: float) -> np.ndarray:
    """Return how many whole units a share of `units` holds."""
    return np.floor((share + SLACK) * units)


def _parts(order: Order, shares: list[float]) -> list[Order]:
    return [
        order.scaled(share).but(id=f"{order.id} ({part} of {len(shares)})")
        for part, share in enumerate(sorted(shares, reverse=True), start=1)
    ]


def _choose_shares(orders: Sequence[Order], heavy: dict[int, Heavy], fleet: Sequence[VehicleType]) -> Shares:
    """Return the first split that the fleet has room for: whole pallets before broken, equal parts before unequal."""
    light = [order for order in orders if _largest_share(order, fleet) >= 1 - SLACK]
    choosy = [heavy.order for heavy in heavy.values() if heavy.order.allowed_vehicles or heavy.order.needs]
    broken = {index: heavy._replace(pallets=0) for index, heavy in heavy.items()}
    for others in _fewer_and_fewer(light, [heavy.order.priority for heavy in heavy.values()]):
        for way in [heavy] if broken == heavy else [heavy, broken]:
            equal = {index: _equal_shares(heavy) for index, heavy in way.items()}
            parts = [part for index, heavy in way.items() for part in _parts(heavy.order, equal[index])]
            if Loads(fleet, choosy).pack([*others, *parts]):
                return equal
            loads = Loads(fleet, choosy)
            if loads.pack(others):
                scarce_first = sorted(way, key=lambda index: loads.held(way[index].order).sum())
                poured = {index: _pour(way[index], loads) for index in scarce_first}
                if all(math.isclose(sum(shares), 1) for shares in poured.values()):
                    return poured
    return _as_much_as_fits(heavy, Loads(fleet, choosy))


def _fewer_and_fewer(orders: list[Order], priorities: list[float]) -> Iterator[list[Order]]:
    """Yield ever fewer of the other orders to leave room for. Those of lower priority give way first."""
    yield orders
    for priority in (min(priorities), max(priorities), math.inf):
        if len(fewer := [order for order in orders if order.priority >= priority]) < len(orders):
            orders = fewer
            yield orders


def _as_much_as_fits(heavy: dict[int, Heavy], loads: Loads) -> Shares:
    """Fill a fleet that is too small even for the heavy orders. What is left of each goes in equal parts."""
    shares = {}
    for index in sorted(heavy, key=lambda index: -heavy[index].order.priority):
        poured = _pour(heavy[index], loads)
        shares[index] = poured + _equal_shares(heavy[index], 1 - sum(poured))
    return shares


def _equal_shares(heavy: Heavy, left: float = 1.0) -> list[float]:
    """Divide what is left of the order as equally as whole pallets allow."""
    if not heavy.pallets:
        parts = math.ceil(left / heavy.largest - SLACK)
        return [left / parts for _ in range(parts)]
    pallets = round(left * heavy.pallets)
    parts = math.ceil(pallets / _whole(heavy.largest, heavy.pallets))
    return [(pallets // parts + (part < pallets % parts)) / heavy.pallets for part in range(parts)]


def _pour(heavy: Heavy, loads: Loads) -> list[float]:
    """Fill the roomiest loads to the brim, and put the rest in the least room that holds it."""
    shares: list[float] = []
    while (left := 1 - sum(shares)) > SLACK and len(shares) < MOST_PARTS:
        held = loads.held(heavy.order)
        if heavy.pallets:
            held = _whole(held, heavy.pallets) / heavy.pallets
        if held.max() <= SLACK:
            break
        holds_rest = held >= left - SLACK
        load = np.where(holds_rest, held, np.inf).argmin() if holds_rest.any() else held.argmax()
        shares.append(min(left, float(held[load])))
        loads.put(heavy.order, int(load), shares[-1])
    return shares
