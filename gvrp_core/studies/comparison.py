"""How one result differs from another, and when two results or two ledgers may be compared at all."""

from collections import defaultdict
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import NamedTuple, Protocol, Self, TypeVar

from gvrp_core.evaluation.accounting.leases import Holdings
from gvrp_core.evaluation.accounting.totals import Totals
from gvrp_core.evaluation.constraints import CAP
from gvrp_core.evaluation.result import Result
from gvrp_core.fuel.presets import lease
from gvrp_core.model.fleet import VehicleType
from gvrp_core.model.terms import Objective

# As shares of a total, a smaller change is only rounding, would be printed as 0.0%, or may be the search's luck.
ROUNDING, UNSEEN, LUCK = 1e-6, 0.0005, 0.002
MEASURED: dict[str, Objective] = {"co2e_kg": "co2e", "cost": "cost"}


class Side(Protocol):
    """One side of a comparison is a result, or the ledger that is kept of one."""

    @property
    def totals(self) -> Totals: ...

    @property
    def breaks_a_rule(self) -> bool: ...

    def serves_same_orders(self, other: Self) -> bool: ...


AnySide = TypeVar("AnySide", bound=Side)


def why_unfair(base: AnySide, other: AnySide) -> str:
    """A plan that leaves orders out, or breaks a rule, has saved nothing by that. Return a blank if it does neither."""
    if other.breaks_a_rule:
        return "It breaks a rule"
    if base.serves_same_orders(other):
        return ""
    served, before = other.totals.orders_served, base.totals.orders_served
    return (
        f"It serves {served:,} orders, and the other plan {before:,}"
        if served != before
        else "It serves different orders"
    )


class Replication(NamedTuple):
    """A replication holds the changes that one independent search of each side gave."""

    co2e_kg: float
    cost: float

    @classmethod
    def of(cls, comparison: "Comparison") -> "Replication":
        return cls(*(comparison.changes[total] for total in cls._fields))


@dataclass(frozen=True)
class Comparison:
    base: Result
    other: Result
    trials: tuple[Replication, ...] = ()

    @property
    def is_fair(self) -> bool:
        return not self.caveat

    @property
    def is_comparable(self) -> bool:
        """Return whether the other plan does the same work. It still does if it is only late, or over the cap."""
        is_only_late = all(violation.is_of_time or violation.rule == CAP for violation in self.other.violations)
        return self.base.serves_same_orders(self.other) and is_only_late

    @property
    def caveat(self) -> str:
        return why_unfair(self.base, self.other)

    def before(self, total: str) -> float:
        return getattr(self.base.totals_with_leases, total)

    def after(self, total: str) -> float:
        return getattr(self.other.totals_with_leases, total)

    @cached_property
    def changes(self) -> dict[str, float]:
        """The change in cost is that in running costs, plus the leases of the vehicles that are added or given up."""
        return {total: self.after(total) - self.before(total) for total in asdict(self.base.totals)}

    def spread(self, total: str) -> tuple[float, float] | None:
        """Return the least and the greatest change, over the answer and its replications."""
        if total not in MEASURED or len(self.trials) < 2:
            return None
        changes = [self.changes[total], *(getattr(replication, total) for replication in self.trials)]
        return min(changes), max(changes)

    def is_clear(self, total: str) -> bool:
        """Return whether every search found a change, and in the same direction."""
        low, high = self.spread(total) or (self.changes[total],) * 2
        least = ROUNDING * abs(self.before(total))
        return low > least or high < -least

    def direction(self, total: str, least_share: float = UNSEEN) -> int:
        """Return the sign of a change, or 0 if it is too small."""
        change, least = self.changes[total], least_share * abs(self.before(total))
        return int(change > least) - int(change < -least)

    def percent(self, total: str) -> float | None:
        before = self.before(total)
        return 100 * self.changes[total] / before if before and self.is_fair else None

    @property
    def cost_per_tonne_saved(self) -> float | None:
        """Leave out the carbon price, so that the two can be compared. A negative cost means money is saved too."""
        saved_kg = -self.changes["co2e_kg"]
        if not self.is_fair or saved_kg < 0 or not self.is_clear("co2e_kg"):
            return None
        return 1000 * (self.changes["cost"] - self.cost_changes["carbon"]) / saved_kg

    @property
    def added_types(self) -> list[VehicleType]:
        known = self.base.problem.classes
        return [
            vehicle_type
            for vehicle_type in self.other.problem.fleet
            if vehicle_type.vehicle_class not in known and vehicle_type.count != 0
        ]

    def break_even(self, vehicle_type: VehicleType) -> float:
        """Return what each of an added type may cost a day, for the two plans to cost the same."""
        used = self.other.vehicles_used[vehicle_type.vehicle_class]
        paid_for = (vehicle_type.count or used) if lease(vehicle_type) else used
        return daily_cost(vehicle_type) - self.changes["cost"] / paid_for

    @property
    def holdings(self) -> tuple[Holdings, Holdings]:
        return self.base.holdings, self.other.holdings

    @property
    def running_change(self) -> float:
        return self.other.running_cost - self.base.running_cost

    @property
    def cost_changes(self) -> dict[str, float]:
        """Return the parts of the change in cost."""
        before = self.base.costs_with_leases
        return {term: cost - before[term] for term, cost in self.other.costs_with_leases.items()}

    @property
    def co2e_changes(self) -> dict[str, float]:
        """Return the change in CO2e by vehicle class."""
        changes: dict[str, float] = defaultdict(float)
        for sign, result in ((-1, self.base), (1, self.other)):
            for route in result.evaluated:
                changes[route.group.vehicle_type.vehicle_class] += sign * route.co2e_kg
        return dict(changes)

    @property
    def moved_orders(self) -> list[tuple[str, str, str]]:
        """Return each order that changed vehicle, with its vehicle before and after. A blank means no route."""
        before, after = (_routes_by_order(result) for result in (self.base, self.other))
        pairs = [(order.id, before.get(order.id, ""), after.get(order.id, "")) for order in self.other.problem.orders]
        return [pair for pair in pairs if pair[1] != pair[2]]


def daily_cost(vehicle_type: VehicleType) -> float:
    return vehicle_type.fixed_cost if vehicle_type.owned_cost is None else vehicle_type.owned_cost


def _routes_by_order(result: Result) -> dict[str, str]:
    return {order: route.vehicle_key for route in result.plan.routes for order in route.orders}
