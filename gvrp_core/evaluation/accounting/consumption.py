"""What each leg burns and emits: the mean, by distance, of the whole leg at each of its speeds and slopes."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from gvrp_core.evaluation.group import Group
from gvrp_core.evaluation.schedule.timetable import Call
from gvrp_core.fuel.battery import hourly_fuel
from gvrp_core.fuel.exhaust import Exhaust, exhaust_of
from gvrp_core.fuel.meter import Causes
from gvrp_core.fuel.physics import Legs
from gvrp_core.roads.network import speed_ashore
from gvrp_core.roads.trace import Trace


class Stretches(NamedTuple):
    """A stretch is a part of a route that has one speed and one gradient."""

    leg: np.ndarray
    share: np.ndarray  # of its leg's km
    as_legs: Legs  # each as if it were its whole leg
    leg_count: int
    ferry_min: np.ndarray  # by leg

    @classmethod
    def of(
        cls,
        whole: Legs,
        legs: np.ndarray,
        speeds: np.ndarray,
        lengths: np.ndarray,
        traces: list[Trace] | None,
        ferry_min: np.ndarray,
    ) -> "Stretches":
        count, grades = len(whole.km), whole.grade[legs]
        if traces and len(legs) and traces[0].heights_m is not None:
            parts, slopes = zip(*(traces[leg].slopes() for leg in legs), strict=True)
            legs, speeds, lengths = (np.repeat(by_leg, list(map(len, parts))) for by_leg in (legs, speeds, lengths))
            lengths, grades = lengths * np.concatenate(parts), np.concatenate(slopes)
        shares = lengths / np.maximum(np.bincount(legs, lengths, count)[legs], 1e-300)
        return cls(legs, shares, Legs(whole.km[legs], speeds, whole.load_kg[legs], grades), count, ferry_min)

    def ashore(self, group: Group) -> Legs:
        """The timetable spreads a ferry crossing over its leg, but the engine runs only on the road."""
        legs = self.as_legs
        return legs._replace(speed_kmh=speed_ashore(legs.km, legs.speed_kmh, self.ferry_min[self.leg], group.top_speed))

    def by_leg(self, amounts: np.ndarray) -> np.ndarray:
        return np.bincount(self.leg, amounts * self.share, self.leg_count).astype(float)


def fuel_by_leg(group: Group, stretches: Stretches, calls: Sequence[Call]) -> Causes:
    """Fuel that is used by the hour counts towards a leg from its start until the next leg's start."""
    legs, calls = stretches.as_legs, calls[: stretches.leg_count + 1]
    usual, speed, leaves = np.array([(call.usual_speed, call.speed, call.start + call.service) for call in calls]).T
    fast = np.array([call.fast_share for call in calls])[stretches.leg + 1]
    limiter = group.limiter(fast, usual[stretches.leg + 1], speed[stretches.leg + 1], legs.speed_kmh)
    driving = Causes(*map(stretches.by_leg, group.meter.causes(stretches.ashore(group), limiter)))
    fridge, heating = np.outer(hourly_fuel(group.vehicle_type, group.terms), np.diff(leaves)) / 60
    return driving._replace(auxiliary=fridge, heating=heating)


def exhaust_by_leg(group: Group, stretches: Stretches) -> Exhaust:
    return Exhaust(*map(stretches.by_leg, exhaust_of(group.vehicle_type, stretches.ashore(group))))
