"""One route as it would be driven: loads, times, fuel and money."""

from dataclasses import dataclass
from functools import cached_property
from math import inf
from typing import NamedTuple

import numpy as np

from gvrp_core.evaluation.accounting.consumption import Stretches, exhaust_by_leg
from gvrp_core.evaluation.battery.charging import metered_kwh
from gvrp_core.evaluation.group import FASTEST_ROAD_KMH, Group
from gvrp_core.evaluation.schedule.drivers_hours import Law
from gvrp_core.evaluation.schedule.pace import mean_at
from gvrp_core.evaluation.schedule.timetable import Call, overtime_price
from gvrp_core.fuel.exhaust import Exhaust
from gvrp_core.fuel.meter import Causes
from gvrp_core.fuel.presets import lease_in_fixed_cost
from gvrp_core.model.fleet import Vehicle
from gvrp_core.model.quantities import WEIGHT
from gvrp_core.roads.network import SHORTEST_ASHORE_KM, speed_ashore
from gvrp_core.roads.trace import Trace

COST_TERMS = {"fixed": "Vehicles", "distance": "Per km", "wages": "Wages", "fuel": "Fuel", "carbon": "Carbon price"}


class Charge(NamedTuple):
    position: int  # in the route's `nodes`
    start_min: float
    end_min: float
    kwh: float  # into the battery
    metered_kwh: float


@dataclass(frozen=True, eq=False)
class EvaluatedRoute:
    """`nodes` and `calls` begin at the route's start. The other arrays have one entry for each leg."""

    group: Group
    nodes: np.ndarray
    calls: list[Call]
    km: np.ndarray
    loads: np.ndarray  # leg × quantity
    driving_min: np.ndarray  # with any ferry's
    stretches: Stretches
    times_run: int  # Its timetable was run so often, which measures the work that it took.
    use: Causes
    drives: list[tuple[float, float]]  # when it is moving
    breaks: list[tuple[float, float]]
    change_price: float  # for the orders that leave their usual driver
    crosses_border: bool = False
    traces: list[Trace] | None = None  # the streets, where they are known
    id: str = ""
    vehicle: Vehicle | None = None  # where it has a name
    charging_cost: float = 0.0  # what its chargers ask beyond the depot's price

    @property
    def vehicle_label(self) -> str:
        """Return the vehicle's registration and driver, or else its class."""
        return self.vehicle.label if self.vehicle else self.group.vehicle_type.vehicle_class

    @property
    def heading(self) -> str:
        return f"{self.id}: {self.vehicle_label}"

    @property
    def title(self) -> str:
        """Return the heading if the vehicle has a name, and otherwise the route's id."""
        return self.heading if self.vehicle else self.id

    @property
    def law(self) -> Law:
        return self.group.law_abroad if self.crosses_border else self.group.law

    @property
    def load_kg(self) -> np.ndarray:
        return self.loads[:, WEIGHT]

    @property
    def stop_positions(self) -> range:
        """Return the positions in `nodes` of the orders, reloads and charges."""
        return range(1 + len(self.group.approach), len(self.nodes) - self.group.vehicle_type.returns)

    def stop_number(self, position: int) -> int:
        return position - self.stop_positions.start + 1

    @property
    def stops(self) -> list[int]:
        """Return the nodes of the orders, reloads and charges."""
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

    @property
    def day_h(self) -> float:
        """Return the length of the driver's day, with what went before the route."""
        return self.duration_h + self.group.state.clocks.out / 60

    @property
    def day_driving_h(self) -> float:
        return self.driving_h + self.group.state.clocks.driving / 60

    @property
    def overtime_h(self) -> float:
        return max(0.0, self.duration_h - self.group.day.overtime_after / 60)

    @cached_property
    def distance_km(self) -> float:
        return float(self.km.sum())

    @property
    def km_so_far(self) -> np.ndarray:
        """Return the km driven on reaching each of the `nodes`."""
        return np.concatenate([[0], np.cumsum(self.km)])

    @property
    def driving_h(self) -> float:
        return float((self.driving_min - self.ferry_min).sum()) / 60

    @property
    def ferry_min(self) -> np.ndarray:
        return self.stretches.ferry_min

    @cached_property
    def speed_kmh(self) -> np.ndarray:
        """Return each leg's mean speed while moving on the road."""
        day, calls = self.group.day, self.calls[1 : len(self.nodes)]
        planned = np.array([mean_at(day, call.fast_share, call.usual_speed, call.speed) for call in calls])
        mean = np.divide(60 * self.km, self.driving_min, out=planned.copy(), where=self.driving_min > 1e-6)
        mean = np.where(np.isclose(mean, planned, rtol=1e-7), planned, mean)
        is_timeless = (self.km < SHORTEST_ASHORE_KM) & (mean >= FASTEST_ROAD_KMH)  # No road gives it a speed.
        mean = np.where(is_timeless, self.group.vehicle_type.speed_kmh, mean)
        return np.asarray(speed_ashore(self.km, mean, self.ferry_min, self.group.top_speed))

    @cached_property
    def fuel(self) -> float:
        return float(self.use.total.sum())

    @property
    def co2e_kg(self) -> float:
        return self.fuel * self.group.meter.fuel.wtw

    @cached_property
    def charges(self) -> list[Charge]:
        return [
            Charge(position, call.start, call.start + call.service, call.charge, metered_kwh(self.group.day, call))
            for position, call in enumerate(self.calls)
            if call.rate > 0 and call.service > 0
        ]

    @cached_property
    def battery_kwh(self) -> list[float]:
        """Return the level on arrival at each call, with the reserve. The list is empty without a battery."""
        if not (battery := self.group.battery):
            return []
        at_start = battery.full_kwh - self.group.state.spent_kwh
        return [at_start, *(battery.reserve_kwh + call.level for call in self.calls[1:])]

    @cached_property
    def leaving_kwh(self) -> list[float]:
        return [kwh - call.standing + call.charge for kwh, call in zip(self.battery_kwh, self.calls, strict=False)]

    def percent_of_battery(self, kwh: float) -> float:
        """Return the kWh as a percentage of the battery's size on a mild day."""
        return 100 * kwh / (self.group.vehicle_type.battery_kwh or inf)

    @property
    def lowest_kwh(self) -> float | None:
        battery = self.group.battery
        return battery.reserve_kwh + min(call.lowest for call in self.calls[1:]) if battery else None

    @property
    def refill_kwh(self) -> float:
        """Return the kWh at the meter that fill the battery again after the day."""
        battery = self.group.battery
        return (battery.full_kwh - self.battery_kwh[-1]) / self.group.day.efficiency if battery else 0.0

    @cached_property
    def exhaust(self) -> Exhaust:
        return exhaust_by_leg(self.group, self.stretches)

    @property
    def score(self) -> float:
        overtime, fuel = overtime_price(self.group.day, 60 * self.duration_h), float(self.use.driving.sum())
        charging = self.group.terms.weights.get("cost", 0.0) * self.charging_cost
        return self.group.rates.of(self.distance_km, self.duration_h, fuel) + overtime + charging

    @property
    def price(self) -> float:
        """Return what the search minimises: the score, plus the price of changing drivers."""
        return self.score + self.change_price

    def way(self, points: np.ndarray) -> np.ndarray:
        """Return the route's line: along the streets if known, or else from stop to stop. `points` is by node."""
        return np.vstack([trace.points for trace in self.traces]) if self.traces else points[self.nodes]

    @cached_property
    def costs(self) -> dict[str, float]:
        """Return each of the `COST_TERMS`. Every total, ledger and table of money is summed from these."""
        vehicle_type = self.group.vehicle_type
        return {
            "fixed": vehicle_type.fixed_cost,
            "distance": vehicle_type.cost_per_km * self.distance_km,
            "wages": vehicle_type.wage_per_h * self.duration_h + vehicle_type.overtime_premium * self.overtime_h,
            "fuel": self.group.meter.fuel.price * self.fuel + self.charging_cost,
            "carbon": self.group.terms.carbon_price * self.co2e_kg / 1000,
        }

    @property
    def cost(self) -> float:
        return sum(self.costs.values())

    @property
    def running_cost(self) -> float:
        """Return its cost without any lease, which is due whether the vehicle moves or not."""
        return self.cost - lease_in_fixed_cost(self.group.vehicle_type)
