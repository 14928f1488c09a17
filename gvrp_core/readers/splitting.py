"""Orders that are too large for every vehicle, and their division into equal parts."""

import math
from collections.abc import Sequence

from gvrp_core.problem import Order, VehicleType

MOST_PARTS = 100
_AMOUNTS = {
    "weight_kg": "capacity_kg",
    "pickup_kg": "capacity_kg",
    "volume_m3": "capacity_m3",
    "pallets": "capacity_pallets",
}


def parts_needed(order: Order, fleet: Sequence[VehicleType]) -> int:
    """On the vehicle that takes the order in the fewest loads. 1 if it fits, or if splitting cannot help."""
    able = [kind for kind in fleet if kind.count != 0 and kind.type in (order.allowed_vehicles or [kind.type])]
    loads = [
        max(getattr(order, amount) / (getattr(kind, limit) or math.inf) for amount, limit in _AMOUNTS.items())
        for kind in able
    ]
    parts = math.ceil(min(*loads, MOST_PARTS + 1) - 1e-9) if loads else 1
    return parts if 1 <= parts <= MOST_PARTS else 1


def split(order: Order, parts: int) -> list[Order]:
    if parts == 1:
        return [order]
    shares = {amount: getattr(order, amount) / parts for amount in _AMOUNTS}
    return [order.but(id=f"{order.id} ({part} of {parts})", **shares) for part in range(1, parts + 1)]
