"""What is settled before any fleet is tried: the days, the terms that they are planned on, and the table's kinds."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Self

from gvrp_core.model.fleet import VehicleType
from gvrp_core.model.places import Order
from gvrp_core.model.terms import Scales, Terms
from gvrp_core.roads.zones import permits
from gvrp_core.studies.fleet_mix.kinds import Kind, kinds_of
from gvrp_core.studies.multi_day.history import History
from gvrp_core.studies.multi_day.month import Month
from gvrp_core.support.errors import refusal
from gvrp_core.support.notes import Note
from gvrp_core.support.text import factor_span, listed

TOO_SOON = "It was stopped before every day had a plan."
ABOUT_THE_CHOICE = "about-the-choice"  # the code of a warning
_OF_ONE_DAY = {"objective": "cost", "blend": {}, "tolerance": 0, "max_co2e": None}
_STEERING = {"balance": False, "driver_change_cost": 0}


@dataclass(frozen=True)
class Groundwork:
    month: Month
    dates: list[str]
    table: tuple[VehicleType, ...]
    scales: Scales
    kinds: list[Kind]
    most_orders: int  # of a day
    notes: tuple[str, ...]

    @classmethod
    def of(cls, month: Month, driven: History) -> Self:
        """A fleet that was chosen without one of the days might not manage it, so a day that failed is refused."""
        if driven.was_stopped:
            raise refusal(TOO_SOON, "Let it run for longer.")
        if failed := next((day for day in driven.shown if day.failure), None):
            raise refusal(f"{failed.date} cannot be read. {failed.failure}", "Mend that day, or leave it out.")
        days = [day for day in driven.shown if day.orders]
        if not days:
            raise refusal("There are no orders to choose a fleet for.", "Give the orders of some days.")
        dates, scales = [day.date for day in days], _scales(driven)
        for_zones = permits(month.inputs.roads, driven.fleet)
        kinds = _with_todays_counts(kinds_of(driven.fleet, _demanding(month, dates), scales, for_zones), driven)
        notes = (*_notes(month.terms, driven, kinds), *driven.notes)
        plain = replace(month, terms=month.terms.but(**_OF_ONE_DAY, **_STEERING))
        return cls(plain, dates, driven.fleet, scales, kinds, max(day.orders for day in days), notes)


def _demanding(month: Month, dates: list[str]) -> list[Order]:
    """Return one order for each way in which orders tell vehicles apart."""
    orders = (order for date in dates for order in month.book.problem(date, month.terms).orders)
    return list({(order.needs, *order.tied_to.values()): order for order in orders}.values())


def _scales(driven: History) -> Scales:
    """Return the fuel cards' factors by class. By vehicle, a plan would save fuel just by changing drivers."""
    if not (driven.audit and driven.audit.scales):
        return driven.own_scales
    ids = {vehicle.id for vehicle_type in driven.fleet for vehicle in vehicle_type.vehicles} - {
        vehicle_type.vehicle_class for vehicle_type in driven.fleet
    }
    return {name: scale for name, scale in driven.scales.items() if name not in ids}


def _with_todays_counts(kinds: list[Kind], driven: History) -> list[Kind]:
    """A type without a count has as many as were ever out on one day."""
    peaks, ledgers = Counter[str](), driven.ledgers["as_driven"].values()
    for ledger in ledgers:
        peaks |= Counter(name for name, _ in ledger.used)
    return [replace(kind, today=peaks[kind.part.type]) if ledgers and kind.today is None else kind for kind in kinds]


def _labels(kinds: Iterable[Kind]) -> str:
    return listed(list(dict.fromkeys(kind.label for kind in kinds)))


def doubt(text: str) -> Note:
    return Note(text, is_warning=True, code=ABOUT_THE_CHOICE)


def _notes(terms: Terms, driven: History, kinds: list[Kind]) -> Iterator[str]:
    if terms.weights.keys() != {"cost"} or terms.is_steered:
        yield doubt("Fleets are planned for least cost, whatever the goal, without even days or usual drivers.")
    if free := _labels(kind for kind in kinds if not kind.lease and not kind.is_hired):
        yield doubt(f"No lease is given, so it costs nothing to keep: {free}. Give an owned_cost.")
    if unpaid := _labels(
        kind for kind in kinds if not kind.vehicle_type.wage_per_h and not kind.vehicle_type.fixed_cost
    ):
        yield doubt(f"No wage or cost for a day's use is given, so drivers are not counted for: {unpaid}.")
    if hired := _labels(kind for kind in kinds if kind.is_hired):
        yield f"These cost only on the days that they are used, so they are taken as hired by the day: {hired}."
    if off := [vehicle.id for vehicle_type in driven.fleet for vehicle in vehicle_type.vehicles if not vehicle.on_duty]:
        yield doubt(f"These are off duty, so they are in no fleet and no cost here: {listed(off)}.")
    if driven.audit and driven.audit.scales:
        yield f"Fuel is scaled to the fuel cards, by class: × {factor_span(kind.scale for kind in kinds)}."
    yield "No vehicle is held in reserve for servicing, breakdowns or days busier than these."
