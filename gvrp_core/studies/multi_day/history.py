"""The days of a file, as they were driven and as they could be planned."""

from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from typing import Any, Literal, NamedTuple, Self

from gvrp_core.evaluation.accounting.leases import Holdings
from gvrp_core.evaluation.accounting.scopes import Scopes
from gvrp_core.evaluation.accounting.totals import Totals
from gvrp_core.fuel.fuels import BY_EMBER, FUELS
from gvrp_core.model.fleet import VehicleType
from gvrp_core.model.plan import Plan
from gvrp_core.model.terms import Scales
from gvrp_core.readers.fleet.cards import Cards
from gvrp_core.readers.orders.days import place_in_time
from gvrp_core.studies.multi_day.audit import Audit, audited
from gvrp_core.studies.multi_day.customers import Footprint, footprints
from gvrp_core.studies.multi_day.ledger import Ledger, RouteRecord, sum_of_days
from gvrp_core.studies.multi_day.years import Saving
from gvrp_core.support.errors import choose_from, refusal
from gvrp_core.support.notes import Note
from gvrp_core.support.text import calendar_date, counted, listed

HISTORY_FORMAT = 1
Side = Literal["as_driven", "planned"]
SIDES: tuple[Side, Side] = ("as_driven", "planned")


@dataclass(frozen=True)
class DayRecord:
    """A record holds one date's figures, as driven and as planned, before any scaling to the fuel cards."""

    date: str
    orders: int = 0
    weight_kg: float = 0.0
    as_driven: Ledger | None = None
    planned: Ledger | None = None
    plan: Plan | None = None
    failure: str = ""


class VehicleUse(NamedTuple):
    vehicle: str
    vehicle_class: str
    unit: str
    runs: dict[Side, list[tuple[str, RouteRecord]]]  # with their dates, and as modelled


@dataclass(frozen=True)
class History:
    """Its figures are for the `period`. The cards are set against every day."""

    days: tuple[DayRecord, ...]
    fleet: tuple[VehicleType, ...]
    notes: tuple[str, ...] = ()
    method: tuple[str, ...] = ()  # what a customer may be told
    was_stopped: bool = False
    plan_notes: tuple[str, ...] = ()
    own_scales: Scales = field(default_factory=dict)  # they hold where there are no cards
    cards: Cards | None = None
    period: tuple[str, ...] = ()  # its dates. None named: all
    input_files: tuple[str, ...] = ()  # the paths that the API read it from

    def __repr__(self) -> str:
        return f"History({counted(len(self.shown), 'day')})"

    def between(self, first: object = None, last: object = None) -> Self:
        """Limit the period to these dates, both included."""
        return replace(self, period=tuple(dates_between([day.date for day in self.days], first, last)))

    @cached_property
    def shown(self) -> list[DayRecord]:
        return [day for day in self.days if not self.period or day.date in self.period]

    @cached_property
    def audit(self) -> Audit | None:
        return self.cards and audited(self.cards, {day.date: day.as_driven for day in self.days}, self.fleet)

    @cached_property
    def scales(self) -> Scales:
        return (self.audit and self.audit.scales) or self.own_scales

    @cached_property
    def ledgers(self) -> dict[Side, dict[str, Ledger]]:
        """Return each side's ledgers by date. Both sides are scaled alike."""
        return {
            side: {day.date: ledger.scaled(self.scales) for day in self.shown if (ledger := getattr(day, side))}
            for side in SIDES
        }

    @property
    def unscaled(self) -> Self:
        return replace(self, own_scales={}, cards=None)

    def totals(self, side: Side) -> Totals | None:
        return sum_of_days(self.ledgers[side].values()) if self.ledgers[side] else None

    def holdings(self, side: Side) -> Holdings:
        return Holdings.of(self.fleet, (ledger.used for ledger in self.ledgers[side].values()))

    @cached_property
    def saving(self) -> Saving:
        driven, planned = (self.ledgers[side] for side in SIDES)
        return Saving({date: (ledger, planned[date]) for date, ledger in driven.items() if date in planned})

    @property
    def is_planned_whole(self) -> bool:
        """Return whether every day has a complete plan. Only then is it known how many vehicles would do."""
        return all(day.planned and day.planned.is_complete for day in self.shown)

    @property
    def is_complete(self) -> bool:
        """Rules that were broken as driven are history, and no fault."""
        is_sound = not any(day.failure or (day.planned and not day.planned.is_complete) for day in self.shown)
        return is_sound and not self.was_stopped

    @cached_property
    def peak(self) -> DayRecord:
        return max(self.shown, key=lambda day: (day.weight_kg, day.orders))

    @cached_property
    def customers(self) -> list[Footprint]:
        audit = self.audit or Audit({}, [])
        return footprints(self.ledgers["as_driven"], self._scopes_of, audit.is_measured)

    def _scopes_of(self, run: RouteRecord) -> Scopes:
        """Release 1.1 stored Ember's figure as a Scope 2 with no Scope 3."""
        exhaust, generation, upstream = run.scopes_kg
        undivided = generation if not upstream and any(BY_EMBER in line for line in self.method) else 0.0
        fuel = next(FUELS[vehicle_type.fuel] for vehicle_type in self.fleet if vehicle_type.type == run.vehicle_type)
        life_cycle = run.life_cycle_kg + undivided
        return Scopes(exhaust, generation - undivided, upstream, life_cycle, run.fuel * fuel.biogenic)

    def customer(self, code: str) -> Footprint:
        known = {customer.customer: customer for customer in self.customers}
        if code not in known:
            remedy = choose_from(code, known) if known else "Give the orders a column with each one's vehicle."
            raise refusal(f"No order of the customer {code} was driven in this period.", remedy)
        return known[code]

    @cached_property
    def vehicles(self) -> list[VehicleUse]:
        """Return each vehicle's use. Those without a name are together, by type."""
        found = {}
        for vehicle_type in self.fleet:
            for name in [
                *(vehicle.id for vehicle in vehicle_type.vehicles),
                *[vehicle_type.type] * bool(vehicle_type.nameless),
            ]:
                found[name] = VehicleUse(
                    name, vehicle_type.vehicle_class, FUELS[vehicle_type.fuel].unit, {side: [] for side in SIDES}
                )
        for day, side in ((day, side) for day in self.shown for side in SIDES):
            for run in ledger.runs if (ledger := getattr(day, side)) else ():
                blank = VehicleUse(run.vehicle, run.vehicle_class, run.unit, {side: [] for side in SIDES})
                found.setdefault(run.vehicle, blank).runs[side].append((day.date, run))
        return [found[name] for name in sorted(found)]

    @property
    def warnings(self) -> list[str]:
        found = [f"{day.date} failed. {day.failure}" for day in self.shown if day.failure]
        if partly := [day.date for day in self.shown if day.as_driven and day.as_driven.unserved]:
            found.append(f"Some orders have no vehicle, and are in no figure as driven, on {listed(partly)}.")
        if short := [day.date for day in self.shown if day.planned and not day.planned.is_complete]:
            found.append(f"The plan leaves orders out or breaks a rule on {listed(short)}. Plan that day to see why.")
        if self.was_stopped:
            done = ", and ".join(f"{len(self.ledgers[side]):,} {side.replace('_', ' ')}" for side in SIDES)
            found.append(f"It was stopped. Of {counted(len(self.shown), 'day')}, there are {done}.")
        return found

    @property
    def assumptions(self) -> list[str]:
        return [*self.notes, *self.plan_notes]

    @property
    def all_notes(self) -> list[str]:
        return [*map(Note.warning, self.warnings), *(self.audit.notes if self.audit else ()), *self.assumptions]

    def to_dict(self) -> dict[str, Any]:
        """Return what `--json` prints."""
        saving = self.saving
        compared = {"days": len(saving.fair), "as_driven": asdict(saving.before), "planned": asdict(saving.after)}
        return {
            "format": HISTORY_FORMAT,
            "days": [self._day_dict(day) for day in self.shown],
            "totals": {side: _as_dict(self.totals(side)) for side in SIDES},
            "compared": compared if saving.fair else None,
            "leases": {side: self._leases_dict(side) if self.ledgers[side] else None for side in SIDES},
            "customers": [customer.to_dict() for customer in self.customers],
            "vehicles": [self._vehicle_dict(vehicle) for vehicle in self.vehicles],
            "fuel_scales": self.scales,
            "notes": self.all_notes,
        }

    def _day_dict(self, day: DayRecord) -> dict[str, Any]:
        ledgers = {str(side): self.ledgers[side].get(day.date) for side in SIDES}
        totals = {side: asdict(ledger.totals) if ledger else None for side, ledger in ledgers.items()}
        return {"date": day.date, "orders": day.orders, **totals, "failure": day.failure or None}

    def _leases_dict(self, side: Side) -> dict[str, Any]:
        holdings, days = self.holdings(side), len(self.ledgers[side])
        return {"cost": days * holdings.leases, "spare_cost": days * holdings.idle_leases, "spare": holdings.spare}

    def _vehicle_dict(self, use: VehicleUse) -> dict[str, Any]:
        runs = use.runs["as_driven"]
        own = {
            "vehicle": use.vehicle,
            "distance_km": sum(run.distance_km for _, run in runs),
            "modelled": sum(run.fuel for _, run in runs),
            "bought": None,
            "unit": use.unit,
            "odometer_km": None,
            "days": len({date for date, _ in runs}),
        }
        if account := self.audit and self.audit.accounts.get(use.vehicle):
            own |= {key: getattr(account, key) for key in ("distance_km", "modelled", "bought", "odometer_km")}
            own["days"] = len(account.dates)
        return own


def dates_between(dates: list[str], first: object, last: object) -> list[str]:
    """Return the dates from `first` to `last`. Either may be one of the dates, or any day of the calendar."""
    ends = [str(first or dates[0]), str(last or dates[-1])]
    if strange := [end for end in ends if end not in dates and not calendar_date(end)]:
        raise refusal(f"{strange[0]} is no date.", "Write it like 2027-03-22.")
    chosen = [date for date in dates if place_in_time(ends[0]) <= place_in_time(date) <= place_in_time(ends[1])]
    if not chosen:
        raise refusal(f"No order is in the period {' to '.join(ends)}.", f"Choose among {listed(dates)}.")
    return chosen


def _as_dict(totals: Totals | None) -> dict[str, Any] | None:
    return asdict(totals) if totals else None
