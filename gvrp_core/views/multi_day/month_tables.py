"""Many days as tables to read."""

from collections.abc import Iterable, Sequence
from functools import partial
from typing import NamedTuple

import pandas as pd

from gvrp_core.evaluation.accounting.scopes import SCOPES, Scopes
from gvrp_core.fuel.fuels import FUELS
from gvrp_core.fuel.presets import lease
from gvrp_core.studies.multi_day.audit import Account
from gvrp_core.studies.multi_day.customers import Footprint
from gvrp_core.studies.multi_day.history import SIDES, History, Side, VehicleUse
from gvrp_core.studies.multi_day.ledger import sum_of_days
from gvrp_core.studies.multi_day.purchases import Purchase
from gvrp_core.studies.multi_day.years import Estimate
from gvrp_core.support.text import counted, figure
from gvrp_core.views.comparisons import totals_in_use
from gvrp_core.views.display import Display, percent
from gvrp_core.views.multi_day import month
from gvrp_core.views.multi_day.month import LABELS, TITLES, day_name, main_side
from gvrp_core.views.multi_day.years import in_a_year, rests_on

YEARLY = ("co2e_kg", "cost", "fuel_l", "gas_kg", "electricity_kwh", "distance_km")
NOTHING = "–"


class Summary(NamedTuple):
    """The page, the command and the reports share this summary."""

    standing: str
    measured: str
    warnings: list[str]
    verdict: list[str]
    tables: list[pd.DataFrame]
    footing: str


def summary(history: History, display: Display) -> Summary:
    tables = [totals_table(history, display), year_table(history, display)] if any(history.ledgers.values()) else []
    words = month.standing(history), month.measured(history), month.warnings(history), month.verdict(history, display)
    return Summary(*words, tables, month.footing(history, display))


def totals_table(history: History, display: Display) -> pd.DataFrame:
    """Total the days that can be compared or, if none can, all the days of the main side."""
    saving, side = history.saving, main_side(history)
    days, sides = len(history.ledgers[side]), {TITLES[side]: sum_of_days(history.ledgers[side].values())}
    if saving.fair:
        days, sides = len(saving.fair), dict(zip(TITLES.values(), (saving.before, saving.after), strict=True))
    totals, most_kg = totals_in_use(*sides.values()), max(side.co2e_kg for side in sides.values())
    columns = {counted(days, "day"): [LABELS[total] for total in totals]}
    for title, side_totals in sides.items():
        columns[title] = [display.figure(total, getattr(side_totals, total), like=most_kg) for total in totals]
    if saving.fair:
        columns["Change"] = [NOTHING if share is None else percent(share) for share in map(saving.percent, totals)]
    return pd.DataFrame(columns)


def year_table(history: History, display: Display) -> pd.DataFrame:
    saving, side = history.saving, main_side(history)
    if saving.fair:
        sides = dict(zip(TITLES.values(), zip(*saving.each_day.values(), strict=True), strict=True))
    else:
        sides = {TITLES[side]: tuple(ledger.totals for ledger in history.ledgers[side].values())}
    every = [totals for days in sides.values() for totals in days]
    totals = [total for total in totals_in_use(*every) if total in YEARLY]
    columns = {f"A year, {rests_on(len(every) // len(sides))}": [LABELS[total] for total in totals]}
    for title, days in sides.items():
        columns[title] = [_year(total, (getattr(day, total) for day in days), display) for total in totals]
    if saving.fair:
        columns["Change"] = [_year(total, saving.daily(total).values(), display, signed=True) for total in totals]
    return pd.DataFrame(columns)


def _year(total: str, daily: Iterable[float], display: Display, signed: bool = False) -> str:
    estimate = Estimate.of([display.value(total, amount) for amount in daily], display.working_days)
    return in_a_year(total, estimate, display, signed)


def day_table(history: History, display: Display) -> pd.DataFrame:
    totals, rows = ("vehicles", "distance_km", "co2e_kg", "cost"), []
    for day in history.shown:
        figures = [month.both_sides(history, day, total, partial(display.figure, total)) for total in totals]
        rows.append((day_name(day.date), f"{day.orders:,}", f"{day.weight_kg / 1000:,.1f}", *figures))
    return pd.DataFrame(rows, columns=["Day", "Orders", "Tonnes", "Vehicles", *map(LABELS.get, totals[1:])])


def vehicle_table(history: History, display: Display) -> pd.DataFrame:
    sides = [side for side in SIDES if history.ledgers[side]]
    leases = {
        name: lease(vehicle_type)
        for vehicle_type in history.fleet
        for name in (vehicle_type.type, *(one.id for one in vehicle_type.vehicles))
    }
    rows = []
    for use in history.vehicles:
        row = {"Vehicle": use.vehicle, "Type": use.vehicle_class}
        for side in sides:
            row[f"{TITLES[side]}, of {counted(len(history.ledgers[side]), 'day')}"] = _use(use, side, display)
        if any(leases.values()):
            row["Lease a day"] = display.money(leases.get(use.vehicle, 0))
        rows.append(row)
    return pd.DataFrame(rows)


def _use(use: VehicleUse, side: Side, display: Display) -> str:
    runs = [run for _, run in use.runs[side]]
    if not runs:
        return "Never out"
    days = len({date for date, _ in use.runs[side]})
    out = counted(days, "day") + (f" ({counted(len(runs), 'route')})" if len(runs) > days else "")
    km, hours = sum(run.distance_km for run in runs), sum(run.duration_h for run in runs) / len(runs)
    tonnes = sum(drop.weight_kg for run in runs for drop in run.drops) / 1000
    return f"{out} · {display.figure('distance_km', km)} · {tonnes:,.1f} t of goods · {hours:.1f} h a route"


def _gap(factor: float | None) -> str:
    return NOTHING if factor is None else percent(100 * (factor - 1))


def card_table(accounts: Iterable[Account], display: Display) -> pd.DataFrame:
    rows = [
        {
            "Vehicle": account.vehicle,
            "Days": len(account.dates),
            "Modelled": f"{account.modelled:,.0f} {account.unit}",
            "Bought": f"{account.bought:,.0f} {account.unit}",
            "Gap": _gap(account.factor) + (", not used" if not account.is_usable else ""),
            "Modelled distance": display.figure("distance_km", account.distance_km),
            "Odometer": display.figure("distance_km", account.odometer_km) if account.odometer_km else NOTHING,
            "Gap in distance": _gap(account.distance_factor),
            "Gap in consumption": _gap(account.consumption_factor),
        }
        for account in accounts
    ]
    return pd.DataFrame(rows)


def product_line(purchase: Purchase) -> tuple[str, str, str]:
    """Return its name, its quantity and whether it counts."""
    verdict = "Counts"
    if not purchase.product.is_fuel:
        verdict = "Does not count" if purchase.product.kind else "Does not count, as it is not known to be fuel"
    elif purchase.left_out == purchase.quantity:
        verdict = "Does not count: the vehicles that bought it run on another fuel"
    elif purchase.left_out:
        verdict = f"Counts, except {_with_unit(purchase, purchase.left_out)} for vehicles that run on another fuel"
    return purchase.label, _with_unit(purchase, purchase.quantity), verdict


def _with_unit(purchase: Purchase, quantity: float) -> str:
    """Where the cards give no unit, a fuel is taken to be in its own."""
    fuel_units = {str(name): fuel.unit for name, fuel in FUELS.items()}
    unit = purchase.product.unit or fuel_units.get(purchase.product.kind or "", "(unit not given)")
    return f"{figure(quantity, 1)} {unit}"


def card_summary(accounts: Iterable[Account]) -> str:
    by_unit: dict[str, list[Account]] = {}
    for account in accounts:
        by_unit.setdefault(account.unit, []).append(account)
    return " ".join(_unit_summary(unit, own) for unit, own in by_unit.items())


def _unit_summary(unit: str, accounts: list[Account]) -> str:
    bought, modelled = sum(account.bought for account in accounts), sum(account.modelled for account in accounts)
    text = f"{figure(bought, 1)} {unit} were bought for {figure(modelled, 1)} modelled: {_gap(bought / modelled)}."
    if read := [account for account in accounts if account.distance_factor]:
        at_odometer = sum(account.modelled * (account.distance_factor or 1) for account in read)
        distance = at_odometer / sum(account.modelled for account in read)
        use = sum(account.bought for account in read) / at_odometer
        which = "" if len(read) == len(accounts) else f" of {counted(len(read), 'vehicle')}"
        text += f" By the odometers{which}, distance is {_gap(distance)} and consumption {_gap(use)}."
    worst = max(accounts, key=lambda account: abs(account.factor - 1))
    return text + (f" {worst.vehicle} is furthest off, at {_gap(worst.factor)}." if len(accounts) > 1 else "")


def fleet_scopes(customers: Iterable[Footprint]) -> Scopes:
    return Scopes.sum_of(customer.scopes for customer in customers)


def customer_table(customers: Sequence[Footprint], display: Display) -> pd.DataFrame:
    unit, whole = display.length_unit, fleet_scopes(customers)
    scopes = [f"{SCOPES[index].partition(':')[0]} (kg)" for index in whole.shown]
    titles = ["Customer", "Orders", "Tonnes", f"Tonne-{unit}", *scopes, "CO2e (kg)", f"g per tonne-{unit}"]
    rows = [
        (
            customer.label,
            customer.orders,
            customer.weight_kg / 1000,
            display.length(customer.tonne_km),
            *(customer.scopes[index] for index in whole.shown),
            customer.co2e_kg,
            customer.g_per_tkm and display.km(customer.g_per_tkm),
        )
        for customer in customers
    ]
    biogenic = {"Biogenic CO2 (kg)": [customer.scopes.biogenic for customer in customers]} if whole.biogenic else {}
    return pd.DataFrame(rows, columns=titles).assign(**biogenic)


def customers_in_all(history: History, display: Display) -> str:
    customers, totals = history.customers, history.totals("as_driven")
    assert totals
    tonnes = sum(customer.weight_kg for customer in customers) / 1000
    co2e_kg = sum(customer.co2e_kg for customer in customers)
    grams = f", at {display.km(totals.co2e_g_per_tkm):,.0f} g per tonne-{display.length_unit}"
    return (
        f"{counted(len(customers), 'customer')} had {counted(totals.orders_served, 'order')} of {tonnes:,.1f} t. "
        f"Their {co2e_kg:,.0f} kg of CO2e add up to the fleet's {totals.co2e_kg:,.0f} kg as driven"
        f"{grams if totals.co2e_g_per_tkm else ''}."
    )
