"""What becomes of each vehicle, and the money, in words and tables."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

import pandas as pd

from gvrp_core.studies.fleet_mix.ev_suitability import EvSuitability
from gvrp_core.studies.fleet_mix.fleets import FleetStudy
from gvrp_core.studies.fleet_mix.renewal import Action, CashYear, RenewalPlanner, RenewalStep
from gvrp_core.studies.twins import Prices
from gvrp_core.support.text import adding_up, counted, degrees, listed, rounding_step, two_digits
from gvrp_core.views.display import Display
from gvrp_core.views.fleet_mix.fleets import difference
from gvrp_core.views.multi_day.month import day_name

MOST_NAMED, LONGEST_PAYBACK = 6, 40  # the second: years
NONE = "–"


def _about(total: str, amount: float, display: Display, signed: bool = False) -> str:
    return display.rounded(total, two_digits(amount), signed, like=1000)


def payback(prices: Prices, extra: float, saving: float) -> str:
    years = prices.payback_years(extra, saving)
    if years is None or years > LONGEST_PAYBACK:
        return "never"
    if years > prices.years:
        return f"not in {counted(prices.years, 'year')}"
    return "at once" if years == 0 else f"{years:.{1 if years < 10 else 0}f} years"


class YearlyParts(NamedTuple):
    """These changes in a year's cost add up to the headline's, as it is rounded."""

    running: float  # The vehicles that are bought electric change the running costs by this.
    extra_price: float
    other: float


def yearly_parts(renewal: RenewalPlanner, display: Display) -> YearlyParts:
    bought = [move for move in renewal.moves if move.is_bought]
    running, extra = -sum(move.electric_saving for move in bought), sum(move.extra for move in bought)
    other = -sum(move.other_saving + (0 if move.is_bought else move.electric_saving) for move in renewal.moves)
    parts = [running, renewal.prices.yearly(extra), other]
    headline = difference(renewal.today, renewal.fleet, "cost", display).value
    return YearlyParts(*adding_up(parts, rounding_step(headline, 3), headline))


def decisions(renewal: RenewalPlanner, display: Display) -> Iterator[str]:
    """Yield what a board is asked to decide."""
    bought, parts = [move for move in renewal.moves if move.is_bought], yearly_parts(renewal, display)
    if bought:
        money = _the_money(bought, parts, renewal.prices, display)
        yield f"Buy {counted(len(bought), 'electric vehicle')}: {_with_years(bought)}. {money}"
    for action in Action:
        if moves := [move for move in renewal.moves if move.action == action and not move.is_bought]:
            what = f"{action} {counted(len(moves), 'vehicle')}" if action in (Action.ADD, Action.GIVE_UP) else action
            yield f"{what}: {_with_years(moves)}."
    if saving := -parts.other:
        amount = display.rounded("cost", abs(saving))
        lead = "Apart from going electric, the change in numbers" if bought else "That"
        yield f"{lead} {'saves' if saving > 0 else 'costs'} about {amount} a year, in leases and running costs."
    if any(kind.twin_of for kind in renewal.study.kinds) and not any(move.twin for move in renewal.moves):
        yield "With these prices and batteries, no electric twin earns its place in this fleet."


def _with_years(moves: Sequence[RenewalStep]) -> str:
    parts, is_bought = [], moves[0].is_bought
    for (year, action), alike in groupby(moves, key=lambda move: (move.year, move.action)):
        counts = Counter(sorted(move.vehicle for move in alike))
        names = listed([name.replace("One more", f"{count} more") for name, count in counts.items()], MOST_NAMED)
        parts.append(f"in {year}, {'in place of ' if action == Action.REPLACE and is_bought else ''}{names}")
    return "; ".join(parts)


def _the_money(bought: Sequence[RenewalStep], parts: YearlyParts, prices: Prices, display: Display) -> str:
    outlay, extra = sum(move.outlay for move in bought), sum(move.extra for move in bought)
    saving = sum(move.electric_saving for move in bought)
    running = display.rounded("cost", abs(parts.running))
    price = (
        f"With chargers and after grants that costs {display.rounded('cost', outlay)}, which is "
        f"{display.rounded('cost', abs(extra))} {'more' if extra >= 0 else 'less'} than vehicles like today's. "
        f"Running costs {'fall' if saving >= 0 else 'rise'} by about {running} a year"
    )
    years = prices.payback_years(extra, saving)
    if years is None or years > prices.years:
        pays = f"does not pay that back in the {counted(prices.years, 'year')} that a vehicle is kept"
    else:
        pays = f"pays that back {'in ' if years else ''}{payback(prices, extra, saving)}"
    spread = display.rounded("cost", parts.extra_price)
    return f"{price}, which {pays}. The fleet's yearly cost has the extra price as {spread} a year."


def move_table(renewal: RenewalPlanner, display: Display) -> pd.DataFrame:
    moves, parts = renewal.moves, yearly_parts(renewal, display)
    electric = [move.electric_saving if move.is_bought else 0 for move in moves]
    other = [saving - move.electric_saving - move.other_saving for move, saving in zip(moves, electric, strict=True)]
    step = min(rounding_step(max(map(abs, parts)), 3), math.gcd(*map(round, parts)) or 1)
    amounts = zip(moves, adding_up(electric, step, -parts.running), adding_up(other, step, parts.other), strict=True)
    table = pd.DataFrame(_move_row(*row, renewal.prices, display) for row in amounts)
    return table.loc[:, (table != NONE).any()]


def _move_row(
    move: RenewalStep, electric_saving: float, other_cost: float, prices: Prices, display: Display
) -> dict[str, str]:
    """Build a step's row. CO2e that changes with the number of vehicles belongs to no one vehicle, and is left out."""
    has_own_co2e = move.twin or move.action == Action.REPLAN
    return {
        "Vehicle": move.vehicle,
        "Type": move.vehicle_class,
        "Year": str(move.year),
        "What": " with ".join(filter(None, (move.action, move.like))) + (", electric" if move.twin else ""),
        "Price": display.rounded("cost", move.outlay) if move.is_bought else NONE,
        "Extra price": display.rounded("cost", move.extra) if move.is_bought else NONE,
        "Saved by electric, a year": display.rounded("cost", electric_saving) if move.is_bought else NONE,
        "Payback": payback(prices, move.extra, move.electric_saving) if move.is_bought else NONE,
        "Other costs, a year": display.rounded("cost", other_cost, signed=True) if other_cost else NONE,
        "CO2e a year": _about("co2e_kg", -move.co2e_kg, display, signed=True) if has_own_co2e else NONE,
    }


def about_moves(renewal: RenewalPlanner) -> str:
    undated = any(suitability.member.replace_year is None for suitability in renewal.study.trials)
    year = renewal.prices.first_year
    due = f" One without a year is taken as due in {year}: give it one on Fleet." if undated else ""
    return (
        "With the routes planned afresh, like vehicles can take each other's work, so those that are due first go "
        f"first.{due} Savings are those of the finished fleet, shared among the vehicles. "
        "Where a step in CO2e needs dearer routes too, they are set against the electric saving."
    )


def cash_table(years: Sequence[CashYear], display: Display) -> pd.DataFrame:
    titles = ("Extra outlay", "Saved by electric", "Saved otherwise", "Electric to date", "All to date")
    cells = ([str(year.year), *(display.rounded("cost", round(amount, -2)) for amount in year[1:])] for year in years)
    return pd.DataFrame(cells, columns=["Year", *titles])


def about_cash(years: Sequence[CashYear], prices: Prices, display: Display) -> str:
    last, worth = years[-1], _about("cost", years[-1].all_to_date, display)
    electric = f", and the electric vehicles alone {_about('cost', last.electric_to_date, display)}"
    return (
        f"Against renewing today's fleet like for like, to the end of {last.year} and discounted at "
        f"{prices.discount_percent:g}%, the plan is worth about {worth}{electric * any(year.extra for year in years)}. "
        f"Each change is counted for {counted(prices.years, 'year')}. The sums to date are discounted."
    )


def suitability_table(study: FleetStudy, display: Display) -> pd.DataFrame:
    """Tabulate each vehicle's EV suitability, soonest payback first."""
    trials = sorted(study.trials, key=lambda trial: _yearly(study, trial, "cost") / max(_extra(study, trial), 1))
    return pd.DataFrame(_suitability_row(study, trial, display) for trial in trials)


def _extra(study: FleetStudy, suitability: EvSuitability) -> float:
    return study.offers[suitability.vehicle_class].extra


def _yearly(study: FleetStudy, suitability: EvSuitability, total: str) -> float:
    return sum(getattr(day, total) for day in suitability.days) / len(study.dates) * study.working_days


def _suitability_row(study: FleetStudy, suitability: EvSuitability, display: Display) -> dict[str, str]:
    assert study.prices
    hardest, days, cost = suitability.hardest, len(suitability.days), _yearly(study, suitability, "cost")
    return {
        "Vehicle": suitability.member.name,
        "Type": suitability.vehicle_class,
        "Due": str(suitability.member.replace_year or "–"),
        "Hardest day": day_name(hardest.date) if hardest else "Never out",
        "Its distance": display.figure("distance_km", hardest.distance_km) if hardest else NONE,
        "Twin manages, summer": f"{suitability.summer_days} of {days}",
        "Twin manages, winter": f"{suitability.winter_days} of {days}",
        "Running cost a year": _about("cost", cost, display, signed=True),
        "CO2e a year": _about("co2e_kg", _yearly(study, suitability, "co2e_kg"), display, signed=True),
        "Extra price": display.rounded("cost", _extra(study, suitability)),
        "Payback": payback(study.prices, _extra(study, suitability), -cost),
    }


def about_suitability(study: FleetStudy) -> str:
    assert study.prices
    in_use = [trial for trial in study.trials if trial.days]
    able = sum(trial.winter_days == len(trial.days) for trial in in_use)
    routes = "as they were driven" if study.is_driven else "as today's fleet would drive them, planned afresh"
    return (
        f"One for one, with no route changed: {able} of {counted(len(in_use), 'vehicle')} in use could be electric on "
        f"every day, even at {degrees(study.prices.winter_c)}. The routes are {routes}. On a day that a twin does not "
        "manage, nothing is saved. These paybacks differ from the plan's, in which the work is shared anew."
    )


def offer_table(study: FleetStudy, display: Display) -> pd.DataFrame:
    rows = (
        {
            "Type": name,
            "New, like today's": display.rounded("cost", offer.price),
            "Electric twin": display.rounded("cost", offer.electric_price),
            "Its charger": display.rounded("cost", offer.charger),
            "Grant": display.rounded("cost", offer.grant),
            "Extra price": display.rounded("cost", offer.extra),
            "Battery": f"{offer.battery_kwh:g} kWh",
            "Hire, a day": display.money(offer.hire) if offer.hire else "not offered",
        }
        for name, offer in study.offers.items()
    )
    return pd.DataFrame(rows)
