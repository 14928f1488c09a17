"""The room on each trip of each vehicle, as orders are packed into it. Places and times play no part.

The fleet comes as `interchangeable` gives it.
"""

from collections.abc import Sequence
from math import inf

import numpy as np

from gvrp_core.model.fleet import VehicleType
from gvrp_core.model.groups import allows
from gvrp_core.model.places import Order
from gvrp_core.model.quantities import QUANTITIES

MOST_LOADS = 1000  # a type that has so many is taken never to run out
SLACK = 1e-12  # of an order


def capacities(fleet: Sequence[VehicleType]) -> np.ndarray:
    """Type × amount: each quantity for deliveries, and again for pickups."""
    return np.array([its.capacities * 2 for its in fleet]).reshape(len(fleet), 2 * len(QUANTITIES))


def shares_held(order: Order, fleet: Sequence[VehicleType], room: np.ndarray, vehicle_types: np.ndarray) -> np.ndarray:
    """How many times the order fits in each row of `room`, which is on a vehicle of the type in `vehicle_types`."""
    allowed = np.array([its.count != 0 and allows(order, its) for its in fleet])
    amounts = _amounts(order)
    times = (room[:, amounts > 0] / amounts[amounts > 0]).min(axis=1, initial=inf)
    return np.where(allowed[vehicle_types], times.clip(0), 0.0)


def _amounts(order: Order) -> np.ndarray:
    return np.array(order.delivery + order.pickup, dtype=float)


class Loads:
    """Vehicles that the `choosy` orders ask for are filled last."""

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
        self.is_wanted = np.array([any(allows(order, its) for order in choosy) for its in fleet])[self.vehicle_types]

    def held(self, order: Order) -> np.ndarray:
        """How many times the order fits on each load."""
        return np.where(self.stops >= 1, shares_held(order, self.fleet, self.room, self.vehicle_types), 0.0)

    def put(self, order: Order, load: int, share: float = 1.0) -> None:
        if not self.is_endless[load]:
            self.room[load] -= share * _amounts(order)
            self.stops[load] -= 1

    def pack(self, orders: Sequence[Order]) -> bool:
        """Whether all found room, by best fit: first the orders that the fewest loads hold, then the largest."""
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
