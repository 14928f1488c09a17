"""Each vehicle's own routes, given to its electric twin as they are."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from gvrp_core.evaluation.evaluator import RouteEvaluator
from gvrp_core.evaluation.route import EvaluatedRoute
from gvrp_core.evaluation.rules import TOLERANCE, broken_rules
from gvrp_core.model.problem import Problem
from gvrp_core.model.terms import MILD_C
from gvrp_core.studies.fleet.drafts import charged_stops
from gvrp_core.studies.fleet.prices import Member

Routes = list[list[int]]  # a vehicle's on one day, as nodes


class TrialDay(NamedTuple):
    date: str
    distance_km: float
    winter_kwh: float  # from the twin's battery
    in_summer: bool  # the twin manages
    in_winter: bool
    cost: float  # of running the twin, less that of the vehicle. 0 on a day that it does not manage
    co2e_kg: float


@dataclass(frozen=True)
class Trial:
    member: Member
    kind: str
    days: tuple[TrialDay, ...]  # those on which it was out

    @property
    def hardest(self) -> TrialDay | None:
        return max(self.days, key=lambda day: day.winter_kwh, default=None)

    @property
    def summer_days(self) -> int:
        return sum(day.in_summer for day in self.days)

    @property
    def winter_days(self) -> int:
        return sum(day.in_winter for day in self.days)

    def daily(self, total: str, dates: Sequence[str]) -> list[float]:
        by_date = {day.date: getattr(day, total) for day in self.days}
        return [by_date.get(date, 0.0) for date in dates]


class Seasons:
    """Of a day's problem on kinds, which is at the year's average temperature."""

    def __init__(self, problem: Problem, date: str, winter_c: float) -> None:
        self.date, self.average = date, RouteEvaluator(problem)
        self.summer, self.winter = (RouteEvaluator(problem.on_terms(temperature=its)) for its in (MILD_C, winter_c))

    def tried(self, routes: Routes, own: int, twin: int) -> TrialDay:
        """A rule that the vehicle broke itself is not held against its twin."""
        before = _driven(self.average, routes, own)
        excused = {its.rule for route in before for its in broken_rules(self.average, route)}
        seasons = (self.summer, self.winter, self.average)
        _, winter, after = driven = [_driven(season, routes, twin) for season in seasons]
        manages = [_manages(season, its, excused) for season, its in zip(seasons, driven, strict=True)]
        change = [
            new - old if manages[2] else 0.0 for old, new in zip(self._sums(before), self._sums(after), strict=True)
        ]
        km = sum(route.distance_km for route in before)
        return TrialDay(self.date, km, sum(map(_drawn_kwh, winter)), manages[0], manages[1], *change)

    def _sums(self, routes: list[EvaluatedRoute]) -> tuple[float, float]:
        carbon_price = self.average.problem.terms.carbon_price
        return sum(sum(its.costs(carbon_price).values()) for its in routes), sum(its.co2e_kg for its in routes)


def _driven(evaluator: RouteEvaluator, routes: Routes, kind: int) -> list[EvaluatedRoute]:
    return [evaluator.evaluate(evaluator.groups[kind], charged_stops(evaluator, kind, stops)) for stops in routes]


def _manages(evaluator: RouteEvaluator, routes: list[EvaluatedRoute], excused: set[str]) -> bool:
    """Several routes in a day share one charge."""
    battery = routes[0].group.battery
    spent = sum(route.battery_kwh[0] - route.battery_kwh[-1] for route in routes)
    is_enough = battery is not None and spent <= battery.usable_kwh + TOLERANCE
    return is_enough and all(its.rule in excused for route in routes for its in broken_rules(evaluator, route))


def _drawn_kwh(route: EvaluatedRoute) -> float:
    return route.battery_kwh[0] - route.battery_kwh[-1] + sum(charge.kwh for charge in route.charges)


def by_member(routes: Sequence[EvaluatedRoute], members: Sequence[Member]) -> Iterator[tuple[Member, Routes]]:
    """Of a kind's routes. Where they name no vehicle, the first member that is free gets the longest."""
    named = {its.vehicle.id for its in routes if its.vehicle}
    for member in members:
        if own := [its.stops for its in routes if its.vehicle and its.vehicle.id == member.name]:
            yield member, own
    nameless = sorted((its for its in routes if not its.vehicle), key=lambda its: -its.distance_km)
    free = (member for member in members if member.name not in named)
    yield from ((member, [route.stops]) for member, route in zip(free, nameless, strict=False))
