"""What is kept of a day's result: a line for each route, and each order's part in it."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

from gvrp_core.evaluation.accounting.activity import g_per_tkm, shares_of_route, tonne_km_by_position
from gvrp_core.evaluation.accounting.leases import kind_of
from gvrp_core.evaluation.accounting.scopes import Scopes
from gvrp_core.evaluation.accounting.totals import FUEL_TOTALS, Totals
from gvrp_core.evaluation.result import Result
from gvrp_core.evaluation.route import EvaluatedRoute
from gvrp_core.model.places import Stop
from gvrp_core.model.plan import Plan, Route
from gvrp_core.model.problem import Problem
from gvrp_core.model.terms import Scales, scale_of
from gvrp_core.roads.network import Network

UNKNOWN_VEHICLE = "Unknown vehicle"


class Drop(NamedTuple):
    customer: str
    name: str
    weight_kg: float  # delivered and collected
    tonne_km: float
    share: float  # of its route's CO2e


class RouteRecord(NamedTuple):
    vehicle: str  # its id, or else its type
    vehicle_type: str
    vehicle_class: str
    kind: str  # see `kind_of`
    distance_km: float
    duration_h: float
    unit: str
    fuel: float
    scopes_kg: tuple[float, ...]
    fuel_cost: float  # with its carbon price
    other_cost: float  # without any lease
    nox_g: float
    pm_g: float
    drops: tuple[Drop, ...]
    life_cycle_kg: float = 0.0  # of electricity, which is in none of the three scopes

    @property
    def has_name(self) -> bool:
        return self.vehicle not in (self.vehicle_type, UNKNOWN_VEHICLE)

    @property
    def co2e_kg(self) -> float:
        return sum(self.scopes_kg) + self.life_cycle_kg

    def scaled(self, scales: Scales) -> "RouteRecord":
        factor = scale_of(scales, self.vehicle, self.vehicle_type, self.vehicle_class)
        return self._replace(
            fuel=factor * self.fuel,
            fuel_cost=factor * self.fuel_cost,
            scopes_kg=tuple(factor * kg for kg in self.scopes_kg),
            life_cycle_kg=factor * self.life_cycle_kg,
        )


@dataclass(frozen=True)
class Ledger:
    runs: tuple[RouteRecord, ...]
    unserved: tuple[str, ...]  # ids of orders
    broken_rules: int

    @classmethod
    def of(cls, result: Result) -> Self:
        problem, network = result.problem, Network(result.problem)
        tied = {name for order in problem.orders for ids in order.tied_to.values() for name in ids}
        unserved = sorted(problem.places[node].id for node in result.left_out.nodes)
        runs = tuple(_run(network, route, tied) for route in result.evaluated)
        return cls(runs, tuple(unserved), len(result.violations))

    @classmethod
    def as_driven(cls, result: Result, plan: Plan) -> Self:
        """A vehicle of the fleet stands in for one that the `plan` does not name, but is not booked with its route."""
        ledger, given = cls.of(result), {route.id: route for route in plan.routes}
        pairs = zip(ledger.runs, result.evaluated, strict=True)
        return replace(ledger, runs=tuple(_booked(run, route, given[route.id], result.problem) for run, route in pairs))

    @cached_property
    def totals(self) -> Totals:
        return sum_of_days([self])

    @property
    def is_complete(self) -> bool:
        return not self.unserved and not self.broken_rules

    @property
    def breaks_a_rule(self) -> bool:
        return self.broken_rules > 0

    def serves_same_orders(self, other: Self) -> bool:
        return self.unserved == other.unserved

    @property
    def used(self) -> list[tuple[str, str]]:
        """Return the type and kind of each vehicle that was out. One with a name counts once for all its routes."""
        named = {run.vehicle: run for run in self.runs if run.has_name}
        runs = [*named.values(), *(run for run in self.runs if not run.has_name)]
        return [(run.vehicle_type, run.kind) for run in runs]

    def scaled(self, scales: Scales) -> Self:
        return replace(self, runs=tuple(run.scaled(scales) for run in self.runs)) if scales else self


def sum_of_days(ledgers: Iterable[Ledger]) -> Totals:
    """`vehicles` counts each vehicle once for every day that it is out."""
    ledgers = list(ledgers)
    totals = sum_of_runs(run for ledger in ledgers for run in ledger.runs)
    return replace(totals, vehicles=sum(len(ledger.used) for ledger in ledgers))


def sum_of_runs(runs: Iterable[RouteRecord]) -> Totals:
    """The cost is the running cost, without leases."""
    runs = list(runs)
    co2e_kg, tonne_km = sum(run.co2e_kg for run in runs), sum(drop.tonne_km for run in runs for drop in run.drops)
    return Totals(
        distance_km=sum(run.distance_km for run in runs),
        duration_h=sum(run.duration_h for run in runs),
        co2e_kg=co2e_kg,
        co2e_ttw_kg=sum(run.scopes_kg[0] for run in runs),
        cost=sum(run.fuel_cost + run.other_cost for run in runs),
        vehicles=len(runs),
        orders_served=sum(len(run.drops) for run in runs),
        nox_g=sum(run.nox_g for run in runs),
        pm_g=sum(run.pm_g for run in runs),
        co2e_g_per_tkm=g_per_tkm(co2e_kg, tonne_km) or 0.0,
        **{total: sum((run.fuel for run in runs if run.unit == unit), 0.0) for unit, total in FUEL_TOTALS.items()},
    )


def _run(network: Network, route: EvaluatedRoute, tied: set[str]) -> RouteRecord:
    vehicle_type = route.group.vehicle_type
    costs, scopes = route.costs, Scopes.of(route)
    fuel_cost = costs["fuel"] + costs["carbon"]
    return RouteRecord(
        vehicle=route.vehicle.id if route.vehicle else vehicle_type.type,
        vehicle_type=vehicle_type.type,
        vehicle_class=vehicle_type.vehicle_class,
        kind=kind_of(route, tied),
        distance_km=route.distance_km,
        duration_h=route.duration_h,
        unit=route.group.meter.fuel.unit,
        fuel=route.fuel,
        scopes_kg=scopes[:3],
        fuel_cost=fuel_cost,
        other_cost=route.running_cost - fuel_cost,
        nox_g=float(route.exhaust.nox_g.sum()),
        pm_g=float(route.exhaust.pm_g.sum()),
        drops=tuple(_drops(network, route)),
        life_cycle_kg=scopes.life_cycle,
    )


def _booked(run: RouteRecord, route: EvaluatedRoute, given: Route, problem: Problem) -> RouteRecord:
    vehicle_type = route.group.vehicle_type
    is_evident = vehicle_type.count == 1 and (given.vehicle_type or len(problem.fleet) == 1)
    orders = map(problem.order_at.get, route.stops)
    names = (order.current_vehicle for order in orders if order and order.current_vehicle)
    if not given.vehicle and not given.vehicle_type and (stranger := next(names, None)):
        return run._replace(vehicle=stranger)
    if given.vehicle or is_evident or not (route.vehicle or vehicle_type.count == 1):
        return run
    return run._replace(vehicle=given.vehicle_type or UNKNOWN_VEHICLE)


def _drops(network: Network, route: EvaluatedRoute) -> Iterator[Drop]:
    places = (network.problem.places[node] for node in route.nodes)
    figures = tonne_km_by_position(network, route).tolist(), shares_of_route(network, route).tolist()
    for place, tonne_km, share in zip(places, *figures, strict=True):
        if isinstance(place, Stop):
            customer = place.customer_code or place.name or place.address or place.id
            yield Drop(customer, place.name, place.handled_kg, tonne_km, share)
