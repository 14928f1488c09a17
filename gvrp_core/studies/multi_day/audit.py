"""Fuel cards against the model. What is bought between two fills belongs to the days between them."""

import datetime
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from gvrp_core.fuel.fuels import FUELS
from gvrp_core.fuel.presets import gross_kg
from gvrp_core.model.fleet import VehicleType
from gvrp_core.model.terms import ALL_OTHERS, LARGEST_SCALE, Scales
from gvrp_core.readers.fleet.cards import FAR_FACTOR, Cards, Fill
from gvrp_core.readers.names import Names
from gvrp_core.studies.multi_day.ledger import Ledger, RouteRecord
from gvrp_core.studies.multi_day.purchases import Purchase, is_own_fuel, left_out_notes, purchases, substitutes
from gvrp_core.support.notes import Note, Option
from gvrp_core.support.text import agreeing, calendar_date, figure, listed, rows_named

LARGEST_TANKS = {3500: 125, 7500: 200, 19_000: 450}  # litres, up to that gross weight. Assumed
LARGEST_OF_ALL_TANKS = 1500
LONGEST_CLOSURE_DAYS = 14  # a longer gap in the orders is no holiday
DOUBTFUL_SCALE = 1.6
MISTYPED_ODOMETER = 3  # times the modelled distance, or a third of it


class Account(NamedTuple):
    """An account covers one vehicle, over the days that its cards cover."""

    vehicle: str
    vehicle_class: str
    unit: str
    dates: frozenset[str]
    distance_km: float
    modelled: float
    bought: float
    distance_factor: float | None  # the odometer's km for each modelled one
    may_be_far: bool = False  # The user has said that a factor beyond `DOUBTFUL_SCALE` is meant.

    @property
    def factor(self) -> float:
        return self.bought / self.modelled

    @property
    def odometer_km(self) -> float | None:
        return self.distance_factor and self.distance_factor * self.distance_km

    @property
    def consumption_factor(self) -> float | None:
        return self.distance_factor and self.factor / self.distance_factor

    @property
    def is_far(self) -> bool:
        return not 1 / DOUBTFUL_SCALE <= self.factor <= DOUBTFUL_SCALE

    @property
    def is_possible(self) -> bool:
        return 1 / LARGEST_SCALE <= self.factor <= LARGEST_SCALE

    @property
    def is_usable(self) -> bool:
        return self.is_possible and (self.may_be_far or not self.is_far)


class Audit(NamedTuple):
    accounts: dict[str, Account]  # by vehicle
    notes: list[str]
    purchases: Sequence[Purchase] = ()

    @property
    def scales(self) -> Scales:
        """A vehicle without cards takes its class's factor or the fleet's, or using it would pose as a saving."""
        usable = [account for account in self.accounts.values() if account.is_usable]
        classes = dict.fromkeys(account.vehicle_class for account in usable)
        means = {
            name: _mean_factor([account for account in usable if account.vehicle_class == name]) for name in classes
        }
        return (
            {ALL_OTHERS: _mean_factor(usable), **means, **{account.vehicle: account.factor for account in usable}}
            if usable
            else {}
        )

    def is_measured(self, vehicle: str, date: str) -> bool:
        account = self.accounts.get(vehicle)
        return account is not None and account.is_usable and date in account.dates


def _mean_factor(accounts: list[Account]) -> float:
    return sum(account.factor * account.distance_km for account in accounts) / sum(
        account.distance_km for account in accounts
    )


class _Span(NamedTuple):
    """A span runs from one full tank to the next."""

    fills: list[Fill]  # at its end
    runs: list[tuple[str, RouteRecord]]  # with their dates
    odometer_km: float | None

    @property
    def distance_km(self) -> float:
        return sum(run.distance_km for _, run in self.runs)

    @property
    def has_sound_odometer(self) -> bool:
        km = self.odometer_km or 0
        return self.distance_km / MISTYPED_ODOMETER < km < self.distance_km * MISTYPED_ODOMETER


class _Calendar:
    """It holds the days as driven, and knows on which days the driving is unknown."""

    def __init__(self, driven: Mapping[str, Ledger | None]) -> None:
        self.dates = {day: text for text in driven if (day := calendar_date(text))}
        self.ledgers = {day: ledger for day, text in self.dates.items() if (ledger := driven[text])}
        known = sorted(self.ledgers)
        is_short = not known or (known[-1] - known[0]).days < 7
        self.weekdays = {day.weekday() for day in self.dates} | set(range(5) if is_short else ())
        gaps = (pair for pair in pairwise(known) if (pair[1] - pair[0]).days <= LONGEST_CLOSURE_DAYS)
        self.closed = {day for pair in gaps for day in _days_after(*pair)} - self.dates.keys()

    def knows(self, day: datetime.date) -> bool:
        return day in self.ledgers or day in self.closed or day.weekday() not in self.weekdays

    def runs(self, vehicle: str, days: list[datetime.date]) -> list[tuple[str, RouteRecord]]:
        driven = (day for day in days if day in self.ledgers)
        return [(self.dates[day], run) for day in driven for run in self.ledgers[day].runs if run.vehicle == vehicle]


def _days_after(first: datetime.date, last: datetime.date) -> list[datetime.date]:
    return [first + datetime.timedelta(days) for days in range(1, (last - first).days + 1)]


def audited(cards: Cards, driven: Mapping[str, Ledger | None], fleet: Sequence[VehicleType]) -> Audit:
    """`driven` has every date of the file."""
    types = {
        vehicle_type.type: vehicle_type
        for vehicle_type in fleet
        if vehicle_type.count == 1 and not vehicle_type.vehicles
    }
    types |= {vehicle.id: vehicle_type for vehicle_type in fleet for vehicle in vehicle_type.vehicles}
    names, calendar = Names(types), _Calendar(driven)
    owners = {fill.row: name for fill in cards.fills if (name := names.find(fill.vehicle))}
    fills: dict[str, list[Fill]] = {}
    for fill in sorted((fill for fill in cards.fills if fill.row in owners), key=lambda fill: fill.pays_until):
        fills.setdefault(owners[fill.row], []).append(fill)
    mixed = [fill for name, own in fills.items() for fill in substitutes(own, types[name])]
    fills = {name: [f for f in own if is_own_fuel(f, types[name]) or f in mixed] for name, own in fills.items()}
    strangers = [fill for fill in cards.fills if fill.row not in owners and fill.product.is_fuel]
    large = [fill for name, own in fills.items() for fill in own if fill.quantity > _tank(types[name])]
    spans = {name: list(_spans(name, fills[name], calendar, {*large, *mixed})) for name in sorted(fills)}
    found = filter(None, (_account(name, types[name], own) for name, own in spans.items()))
    accounts = {account.vehicle: account._replace(may_be_far=cards.allows_far_factors) for account in found}
    drivers = {run.vehicle: None for ledger in calendar.ledgers.values() for run in ledger.runs}
    warnings = [*_odd_fills(strangers, large, mixed, spans), *_odd_vehicles(accounts, list(drivers), spans)]
    bought = purchases(cards, {row: types[name] for row, name in owners.items()})
    notes: list[str] = [Note.warning(f"{cards.name}: {text}") for text in warnings]
    notes += [*_far_factors(cards.name, accounts.values()), *left_out_notes(cards.name, bought)]
    return Audit(accounts, [*notes, *_uncounted(cards, fills, spans, {*large, *mixed}), *cards.notes], bought)


def _tank(vehicle_type: VehicleType) -> float:
    """Return the most that one fill can be."""
    if vehicle_type.fuel == "electric":
        return (vehicle_type.battery_kwh or float("inf")) / vehicle_type.efficiency
    return next((litres for kg, litres in LARGEST_TANKS.items() if gross_kg(vehicle_type) <= kg), LARGEST_OF_ALL_TANKS)


def _spans(vehicle: str, fills: list[Fill], calendar: _Calendar, unusable: set[Fill]) -> Iterator[_Span]:
    """Yield the spans in which all driving is known, and which end in fills that can be the vehicle's."""
    by_day = [list(same_day) for _, same_day in groupby(fills, key=lambda fill: fill.pays_until)]
    for earlier, later in pairwise(by_day):
        days = _days_after(earlier[0].pays_until, later[0].pays_until)
        start, end = (max(fill.odometer_km or 0 for fill in some_fills) for some_fills in (earlier, later))
        if all(map(calendar.knows, days)) and unusable.isdisjoint(later):
            yield _Span(later, calendar.runs(vehicle, days), end - start if start and end else None)


def _account(vehicle: str, vehicle_type: VehicleType, spans: list[_Span]) -> Account | None:
    runs, read = [run for span in spans for run in span.runs], [span for span in spans if span.has_sound_odometer]
    if not any(run.fuel > 0 for _, run in runs):
        return None
    return Account(
        vehicle=vehicle,
        vehicle_class=vehicle_type.vehicle_class,
        unit=FUELS[vehicle_type.fuel].unit,
        dates=frozenset(date for date, _ in runs),
        distance_km=sum(span.distance_km for span in spans),
        modelled=sum(run.fuel for _, run in runs),
        bought=sum(fill.quantity for span in spans for fill in span.fills),
        distance_factor=sum(span.odometer_km or 0 for span in read) / sum(span.distance_km for span in read)
        if read
        else None,
    )


def _odd_fills(
    strangers: list[Fill], large: list[Fill], mixed: list[Fill], spans: dict[str, list[_Span]]
) -> Iterator[str]:
    if strangers:
        yield f"These fills are of no vehicle in the fleet, and are not counted: {_named(strangers)}."
    if large:
        yield f"These fills are more than a tank, and are left out with the days that they pay for: {_named(large)}."
    if mixed:
        yield f"These fills may be of another fuel, so the days before them are left out too: {_named(mixed)}."
    mistyped = [
        span for own in spans.values() for span in own if span.odometer_km is not None and not span.has_sound_odometer
    ]
    if rows := sorted(span.fills[-1].row for span in mistyped):
        yield f"In {rows_named(rows, 20)}, the odometer's step is far from the modelled distance, and is not used."


def _named(fills: list[Fill]) -> str:
    each = [f"row {fill.row} ({fill.vehicle or 'blank'}, {fill.date}, {figure(fill.quantity)})" for fill in fills]
    return listed(each, 20)


def _odd_vehicles(accounts: dict[str, Account], drivers: list[str], spans: dict[str, list[_Span]]) -> Iterator[str]:
    usable = [account for account in accounts.values() if account.is_usable]
    if not accounts:
        yield "No vehicle has usable fills before and after days that are known as driven, so nothing is scaled."
    elif usable and (bare := [name for name in drivers if name not in (account.vehicle for account in usable)]):
        yield f"These have no usable fills, and take the factor of their type or of the fleet: {listed(bare, 20)}."
    if idle := [name for name, own in spans.items() if own and name not in accounts]:
        yield f"These bought fuel but drove no route, so it is not counted: {listed(idle, 20)}."


def _far_factors(file: str, accounts: Iterable[Account]) -> Iterator[Note]:
    far = [account for account in accounts if account.is_far]
    for is_usable, so in ((False, "so not applied"), (True, "and applied as you said")):
        if some := [account for account in far if account.is_usable == is_usable]:
            each = listed([f"{account.vehicle} × {account.factor:.2f}" for account in some], 20)
            text = f"{file}: Far from the model, {so}: {each}. Look for missing fills, a wrong unit, or other driving."
            can_apply = not is_usable and any(account.is_possible for account in some)
            options = [Option("accept", FAR_FACTOR)] if can_apply else []
            yield Note(f"{text} Or say that it is meant." if can_apply else text, *options, is_warning=not is_usable)


def _uncounted(
    cards: Cards, fills: dict[str, list[Fill]], spans: dict[str, list[_Span]], unusable: set[Fill]
) -> Iterator[str]:
    counted = {fill.row for own in spans.values() for span in own for fill in span.fills} | {
        fill.row for fill in unusable
    }
    if rows := sorted(fill.row for own in fills.values() for fill in own if fill.row not in counted):
        named, unknown = rows_named(rows), "days that are not known as driven"
        one = f"The fill in {named} is a vehicle's first, or pays for {unknown}, so it is not counted."
        several = f"The fills in {named} are a vehicle's first, or pay for {unknown}, so they are not counted."
        yield f"{cards.name}: {agreeing(rows, one, several)}"
