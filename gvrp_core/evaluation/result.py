"""A plan with everything that the evaluator derived from it."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from math import inf
from typing import TYPE_CHECKING, Any, Literal

from gvrp_core.evaluation import tables
from gvrp_core.evaluation.accounting.leases import LEASES, Holdings
from gvrp_core.evaluation.accounting.totals import Totals, totals_of
from gvrp_core.evaluation.battery.overnight import Overnight, overnight_needs
from gvrp_core.evaluation.constraints import CAP, TOLERANCE, Violation
from gvrp_core.evaluation.diagnosis.unserved import LeftOut, Unserved
from gvrp_core.evaluation.route import COST_TERMS, EvaluatedRoute
from gvrp_core.model.plan import Plan
from gvrp_core.model.problem import Problem
from gvrp_core.model.ranking import Rank, rank_of
from gvrp_core.roads.network import Network
from gvrp_core.roads.trace import Streets

if TYPE_CHECKING:
    from pandas import DataFrame

PLAN_FORMAT = 1
_JSON_STOP_KEYS = (
    "id",
    "type",
    "arrive_min",
    "start_min",
    "leave_min",
    "speed_kmh",
    "co2e_kg",
    "battery_kwh",
    "charged_kwh",
)
BASELINE_NAMES = {"current": "today's plan", "shortest": "the shortest plan"}


@dataclass(frozen=True)
class Search:
    method: str
    seed: int
    iterations: int
    seconds: float
    parameters: dict[str, float]  # those that were changed
    bound: float | None = None
    proven_optimal: bool = False
    history: tuple[tuple[float, float], ...] = ()  # seconds, and the best score by then
    without: dict[str, dict[str, float]] = field(default_factory=dict)  # by term: see `stages.py`, `limiting.py`
    locked: tuple[str, ...] = ()  # It had to keep these routes as they were.


@dataclass(frozen=True)
class Baseline:
    kind: Literal["current", "shortest"]
    result: "Result"

    @property
    def name(self) -> str:
        return BASELINE_NAMES[self.kind]

    @property
    def totals(self) -> Totals:
        return self.result.totals


@dataclass(frozen=True, eq=False)
class Result:
    problem: Problem
    plan: Plan
    evaluated: tuple[EvaluatedRoute, ...]
    left_out: LeftOut
    violations: tuple[Violation, ...]
    notes: tuple[str, ...]
    streets: Streets
    search: Search | None = None
    baseline: Baseline | None = None
    locked: frozenset[str] | None = None  # These routes are locked now. If it is None, those of its search are.

    def __repr__(self) -> str:
        return f"Result({self.totals})"

    @property
    def unserved(self) -> tuple[Unserved, ...]:
        return self.left_out.explained(self._locks)

    def with_locks(self, routes: Iterable[str]) -> "Result":
        """Locks change no figure, but only the reasons why orders are unserved."""
        locked = frozenset(routes)
        return replace(self, locked=locked) if self.left_out.nodes and locked != self._locks else self

    @property
    def _locks(self) -> frozenset[str]:
        return frozenset(self.search.locked if self.search else ()) if self.locked is None else self.locked

    @cached_property
    def totals(self) -> Totals:
        return totals_of(self.problem, self.evaluated, len(self.problem.orders) - len(self.left_out.nodes))

    @property
    def score(self) -> float:
        """Return the objective's value."""
        return sum(route.score for route in self.evaluated)

    @property
    def longest_day_h(self) -> float:
        return max((route.duration_h for route in self.evaluated), default=0.0)

    @property
    def shortest_day_h(self) -> float:
        return min((route.duration_h for route in self.evaluated), default=0.0)

    @property
    def late_orders(self) -> int:
        visits = (pair for route in self.evaluated for pair in zip(route.nodes, route.calls, strict=False))
        return sum(bool(self.problem.is_order[node]) and call.start > call.closes + TOLERANCE for node, call in visits)

    @cached_property
    def usual_driver_share(self) -> float | None:
        """Return the share of served orders with a usual driver on duty that keep that driver, or None if none."""
        usual = self.problem.usual_vehicles
        kept = [route.vehicle in usual[order] for route in self.plan.routes for order in route.orders if order in usual]
        return sum(kept) / len(kept) if kept else None

    @property
    def base(self) -> "Result | None":
        return self.baseline.result if self.baseline else None

    @cached_property
    def costs(self) -> dict[str, float]:
        """Return the parts of `totals.cost`."""
        return {term: sum((route.costs[term] for route in self.evaluated), 0.0) for term in COST_TERMS}

    @cached_property
    def holdings(self) -> Holdings:
        return Holdings.of(self.problem.fleet, [[(route.group.vehicle_type.type, "") for route in self.evaluated]])

    @cached_property
    def running_cost(self) -> float:
        return sum(route.running_cost for route in self.evaluated)

    @cached_property
    def costs_with_leases(self) -> dict[str, float]:
        """Return the running costs by term, and apart from them the leases of the whole fleet, used or not."""
        in_fixed = self.totals.cost - self.running_cost
        return self.costs | {"fixed": self.costs["fixed"] - in_fixed, LEASES: self.holdings.leases}

    @cached_property
    def totals_with_leases(self) -> Totals:
        """Every comparison goes by these, so that a vehicle left in the yard saves no lease."""
        return replace(self.totals, cost=self.running_cost + self.holdings.leases)

    @cached_property
    def vehicles_used(self) -> Counter[str]:
        """Count the vehicles used, by class."""
        return Counter(route.group.vehicle_type.vehicle_class for route in self.evaluated)

    @cached_property
    def overnight(self) -> list[Overnight]:
        """Return the charging needed at each depot where electric vehicles spend the night."""
        return overnight_needs(self.problem, self.evaluated)

    @property
    def is_complete(self) -> bool:
        return not self.left_out.nodes and not self.violations

    @cached_property
    def rank(self) -> Rank:
        served = [node for route in self.evaluated for node in route.stops]
        price = sum(route.price for route in self.evaluated)
        is_broken = any(broken.rule != CAP for broken in self.violations)
        return rank_of(self.problem, served, price, is_broken, (60 * route.duration_h for route in self.evaluated))

    @property
    def breaks_a_rule(self) -> bool:
        return self.rank.is_broken

    @property
    def is_over_cap(self) -> bool:
        """The cap is no part of the rank, or a plan could keep it by leaving orders out."""
        return any(broken.rule == CAP for broken in self.violations)

    @property
    def least_known_price(self) -> float:
        """Return the plan's price, or the lower one of a plan that the tolerance passed over to save money."""
        passed_over = self.search.without.get("tolerance", {}) if self.search else {}
        return min(self.rank.score, passed_over.get("price", inf))

    def picked_out(self, route_id: str) -> list[EvaluatedRoute]:
        """Return the route with this id, or every route if the id is blank."""
        return [route for route in self.evaluated if route_id in ("", route.id)]

    def serves_same_orders(self, other: "Result") -> bool:
        return self._served == other._served

    def routes(self) -> "DataFrame":
        """Return a row for each vehicle used."""
        return _frame([tables.route_row(self.problem, route) for route in self.evaluated], tables.ROUTE_COLUMNS)

    def stops(self) -> "DataFrame":
        """Return a row per order, reload or charge, in visiting order. `co2e_kg` is an order's share of its route."""
        return _frame([row for rows in self._stop_rows for row in rows], tables.STOP_COLUMNS)

    def legs(self) -> "DataFrame":
        """Return a row for each leg, with its load and its fuel by cause."""
        return _frame(
            [row for route in self.evaluated for row in tables.leg_rows(self.problem, route)], tables.LEG_COLUMNS
        )

    def to_dict(self) -> dict[str, Any]:
        """Return what `--json` prints."""
        document: dict[str, Any] = {"format": PLAN_FORMAT, "totals": self._totals_dict()}
        document["cost_with_leases"] = self.totals_with_leases.cost
        if self.baseline:
            same = self.serves_same_orders(self.baseline.result)
            document["baseline"] = {
                "kind": self.baseline.kind,
                "totals": self.baseline.result._totals_dict(),
                "same_orders": same,
                "violations": self.baseline.result._violation_dicts(),
            }
        document["routes"] = [self._route_dict(*pair) for pair in zip(self.evaluated, self._stop_rows, strict=True)]
        document["overnight"] = [asdict(night) for night in self.overnight]
        document["unserved"] = [asdict(order) for order in self.unserved]
        document["violations"] = self._violation_dicts()
        document["notes"] = list(self.notes)
        if self.search:
            hidden = {"history", "locked"} | ({"bound", "proven_optimal"} if self.search.bound is None else set())
            hidden |= set() if self.search.without else {"without"}
            document["search"] = {key: value for key, value in asdict(self.search).items() if key not in hidden}
        return document

    def _totals_dict(self) -> dict[str, Any]:
        return asdict(self.totals) | {"costs": self.costs}

    def _violation_dicts(self) -> list[dict[str, Any]]:
        return [{"rule": v.rule, "message": v.message, "route": v.route} for v in self.violations]

    def _route_dict(self, route: EvaluatedRoute, stops: list[tables.Row]) -> dict[str, Any]:
        return tables.route_row(self.problem, route) | {
            "stops": [{key: stop[key] for key in _JSON_STOP_KEYS} for stop in stops],
            "breaks": [{"start_min": start, "end_min": end} for start, end in route.breaks],
        }

    @cached_property
    def _stop_rows(self) -> list[list[tables.Row]]:
        network = Network(self.problem)
        return [tables.stop_rows(network, route) for route in self.evaluated]

    @cached_property
    def _served(self) -> set[str]:
        return {order for route in self.plan.routes for order in route.orders}


def _frame(rows: list[tables.Row], columns: list[str]) -> "DataFrame":
    from pandas import DataFrame

    return DataFrame(rows, columns=columns)
