"""The state in which a vehicle begins a route. By default it is empty, fully charged and rested."""

from typing import NamedTuple

from gvrp_core.model.quantities import QUANTITIES


class Clocks(NamedTuple):
    """These are the minutes of the driver's day so far."""

    out: float = 0.0  # since the day's departure
    driving: float = 0.0
    rested: float = 0.0  # in breaks that the law counts
    driving_since_own_break: float = 0.0  # the break that the fleet's table asks for
    driving_since_lawful_break: float = 0.0
    work_since_lawful_break: float = 0.0
    has_lunched: bool = False


class VehicleState(NamedTuple):
    node: int
    time: float | None = None  # It is under way, and goes on at this minute. None: it has yet to leave, and to load.
    load: tuple[float, ...] = (0.0,) * len(QUANTITIES)  # It keeps this on board until the trip ends.
    spent_kwh: float = 0.0  # below a full battery
    km: float = 0.0
    stops: int = 0
    reloads: int = 0
    clocks: Clocks = Clocks()

    @property
    def is_under_way(self) -> bool:
        return self.time is not None
