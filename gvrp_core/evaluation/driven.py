"""One route as it would be driven: loads, times, fuel and money."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gvrp_core.evaluation.timetable import Call
from gvrp_core.evaluation.vehicle import Vehicle
from gvrp_core.fuel.physics import Use
from gvrp_core.roads.trace import Trace

COST_KINDS = {"fixed": "Vehicles", "distance": "Per km", "wages": "Wages", "fuel": "Fuel", "carbon": "Carbon price"}


@dataclass(frozen=True, eq=False)
class Driven:
    """`nodes` and `calls` start with the depot. The arrays have one entry for each leg."""

    id: str
    vehicle: Vehicle
    nodes: np.ndarray
    calls: list[Call]
    km: np.ndarray
    load_kg: np.ndarray
    driving_min: np.ndarray
    use: Use
    breaks: list[tuple[float, float]]
    traces: list[Trace] | None = None  # the streets, where they are known

    @property
    def stop_positions(self) -> range:
        """Where in `nodes` the orders and reloads are."""
        return range(1, len(self.nodes) - self.vehicle.kind.returns)

    @property
    def stops(self) -> list[int]:
        """The nodes of its orders and reloads."""
        return self.nodes[self.stop_positions].tolist()

    @property
    def depart_min(self) -> float:
        return self.calls[0].start

    @property
    def return_min(self) -> float:
        return self.calls[-1].arrive

    @property
    def duration_h(self) -> float:
        return (self.return_min - self.depart_min) / 60

    @cached_property
    def distance_km(self) -> float:
        return float(self.km.sum())

    @cached_property
    def speed_kmh(self) -> np.ndarray:
        """The mean while moving."""
        planned = np.array([call.speed for call in self.calls[1 : len(self.nodes)]])
        mean = np.divide(60 * self.km, self.driving_min, out=planned.copy(), where=self.driving_min > 1e-6)
        return np.where(np.isclose(mean, planned, rtol=1e-7), planned, mean)

    @cached_property
    def fuel(self) -> float:
        return float(self.use.total.sum())

    @property
    def co2e_kg(self) -> float:
        return self.fuel * self.vehicle.meter.fuel.wtw

    @property
    def score(self) -> float:
        return self.vehicle.rates.of(self.distance_km, self.duration_h, self.fuel)

    def way(self, points: np.ndarray) -> np.ndarray:
        """Along the streets where they are known, and else from stop to stop. `points` is by node."""
        return np.vstack([trace.points for trace in self.traces]) if self.traces else points[self.nodes]

    def costs(self, carbon_price: float) -> dict[str, float]:
        kind = self.vehicle.kind
        return {
            "fixed": kind.fixed_cost,
            "distance": kind.cost_per_km * self.distance_km,
            "wages": kind.wage_per_h * self.duration_h,
            "fuel": self.vehicle.meter.fuel.price * self.fuel,
            "carbon": carbon_price * self.co2e_kg / 1000,
        }
