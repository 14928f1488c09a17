"""From today's fleet to another: which vehicles go or become electric, when, and what that does to the cash.

The savings add up to the difference between the two fleets. It has two parts: that of other numbers of vehicles, all
on their own fuel, and then that of making some electric.
"""

from collections.abc import Iterator, Sequence
from enum import StrEnum
from statistics import fmean
from typing import NamedTuple

from gvrp_core.studies.fleet.fleets import Fleet, FleetStudy
from gvrp_core.studies.fleet.kinds import Kind
from gvrp_core.studies.fleet.prices import Member, Prices, members_of


class Action(StrEnum):
    ADD = "Add"
    HIRE = "Hire when needed"
    GIVE_UP = "Give up"
    ELECTRIC = "Make electric"
    REPLAN = "Plan for less CO2e"


class Move(NamedTuple):
    year: int
    action: Action
    vehicle: str
    kind: Kind | None
    saving: float = 0.0  # a year. Of one made electric, in running costs; of the others, with their leases
    co2e_kg: float = 0.0  # saved in a year
    outlay: float = 0.0  # on an electric vehicle and its charger, less the grant
    extra: float = 0.0  # beyond a new one like today's


class CashYear(NamedTuple):
    """Against renewing today's fleet like for like. Vehicles are paid for as a year starts, and save as it ends."""

    year: int
    extra: float
    electric_saving: float
    other_saving: float
    electric_to_date: float  # discounted, like the next
    all_to_date: float


class Renewal:
    def __init__(self, study: FleetStudy, fleet: Fleet) -> None:
        assert study.today
        assert study.prices
        self.study, self.fleet, self.today, self.prices = study, fleet, study.today, study.prices
        self.plain = fleet.without_twins or fleet
        moves = [move for kind in study.kinds if not kind.twin_of for move in self._moves_of(kind)]
        electric = [move for move in moves if move.action == Action.ELECTRIC]
        moves = [*self._resized([move for move in moves if move not in electric]), *self._electrified(electric)]
        self.moves = sorted(moves, key=lambda move: (move.year, list(Action).index(move.action), -move.saving))

    @property
    def electric(self) -> list[Move]:
        """Those that are bought."""
        return [move for move in self.moves if move.action == Action.ELECTRIC and move.kind and not move.kind.is_hired]

    def _moves_of(self, kind: Kind) -> Iterator[Move]:
        """Those that are due first go first."""
        now, then, first = self.today.counts[kind.name], self.plain.counts[kind.name], self.prices.first_year
        twin = next((its for its in self.study.kinds if its.twin_of == kind.name and self.fleet.counts[its.name]), None)
        if kind.is_hired:
            yield from [Move(first, Action.HIRE, kind.label, kind)] * (
                self.plain.km[kind.name] > self.today.km[kind.name]
            )
            yield from [Move(first, Action.ELECTRIC, kind.label, twin)] * bool(twin)
            return
        new = [Member(f"A new {kind.label}", None, None)] * (then - now)
        owned = sorted(members_of(kind.part, now, kind.name), key=lambda its: (self._year(its), self._km(its)))
        leaving, staying = owned[: max(0, now - then)], [*new, *owned[max(0, now - then) :]]
        yield from (Move(first, Action.ADD, its.name, kind, -self._yearly(kind.lease)) for its in new)
        yield from (Move(self._year(its), Action.GIVE_UP, its.name, kind, self._yearly(kind.lease)) for its in leaving)
        for its in staying[: self.fleet.counts[twin.name] if twin else 0]:
            offer = self.study.offers[kind.label]
            yield Move(
                self._year(its), Action.ELECTRIC, its.name, twin, 0, 0, offer.outlay, offer.extra(its.purchase_price)
            )

    def _resized(self, moves: list[Move]) -> list[Move]:
        """Each has its own lease, and an equal share in the change of the routes."""
        saving = self._saved(self.today, self.plain, "cost") - sum(move.saving for move in moves)
        co2e_kg = self._saved(self.today, self.plain, "co2e_kg")
        if not moves and self.fleet.cut_percent and self.fleet is self.plain:
            moves = [Move(self.prices.first_year, Action.REPLAN, "All", None)]
        return [its._replace(saving=its.saving + saving / len(moves), co2e_kg=co2e_kg / len(moves)) for its in moves]

    def _electrified(self, moves: list[Move]) -> list[Move]:
        """They share the saving by distance."""
        fleet, kinds = self.fleet, [move.kind for move in moves if move.kind]
        saving = self._saved(self.plain, fleet, "cost") + self._yearly(fleet.leases - self.plain.leases)
        co2e_kg, km = (
            self._saved(self.plain, fleet, "co2e_kg"),
            [fleet.km[its.name] / kinds.count(its) for its in kinds],
        )
        shares = [own / sum(km) if sum(km) else 1 / len(km) for own in km]
        return [
            its._replace(saving=share * saving, co2e_kg=share * co2e_kg)
            for its, share in zip(moves, shares, strict=True)
        ]

    def _saved(self, before: Fleet, after: Fleet, total: str) -> float:
        return self._yearly(fmean(before.daily(total)) - fmean(after.daily(total)))

    def _yearly(self, daily: float) -> float:
        return daily * self.study.working_days

    def _year(self, member: Member) -> int:
        return max(member.replace_year or 0, self.prices.first_year)

    def _km(self, member: Member) -> float:
        return sum(day.distance_km for its in self.study.trials if its.member == member for day in its.days)


def cash_curve(moves: Sequence[Move], prices: Prices) -> list[CashYear]:
    """Until the last new vehicle has had its years. Each move counts for so many, and then comes up again."""
    years, electric_to_date, all_to_date = [], 0.0, 0.0
    for age, year in enumerate(range(prices.first_year, max(move.year for move in moves) + prices.years)):
        extra = sum(move.extra for move in moves if move.year == year)
        running = [move for move in moves if move.year <= year < move.year + prices.years]
        electric = sum(move.saving for move in running if move.action == Action.ELECTRIC)
        other = sum(move.saving for move in running) - electric
        worth = prices.discounted(electric, age + 1) - prices.discounted(extra, age)
        electric_to_date, all_to_date = (
            electric_to_date + worth,
            all_to_date + worth + prices.discounted(other, age + 1),
        )
        years.append(CashYear(year, extra, electric, other, electric_to_date, all_to_date))
    return years
