"""Many days in words: their totals, what is measured, and what planning them would save."""

from collections.abc import Callable

from gvrp_core.model.terms import Terms
from gvrp_core.studies.multi_day.history import SIDES, DayRecord, History, Side
from gvrp_core.support.notes import Note
from gvrp_core.support.text import calendar_date, counted, factor_span, figure, listed
from gvrp_core.views.comparisons import Headline, totals_in_use
from gvrp_core.views.display import TOTAL_LABELS, Display, percent, whole_percent
from gvrp_core.views.leases import so_many
from gvrp_core.views.multi_day.years import spread, yearly_change

TITLES: dict[Side, str] = {"as_driven": "As driven", "planned": "As planned"}
LABELS = TOTAL_LABELS | {"cost": "Running costs", "vehicles": "Vehicle days"}
WORKING_WEEKS = 50
ABOUT_THE_MARGIN = "The ± is the 95% margin from the days' ups and downs. It knows of no season that they do not cover."


def day_name(date: str) -> str:
    day = calendar_date(date)
    return f"{day:%a} {day.day} {day:%b %Y}" if day else date or "One day"


def span_name(dates: list[str]) -> str:
    return " to ".join(dict.fromkeys(map(day_name, (dates[0], dates[-1]))))


def period(dates: list[str]) -> str:
    return span_name(dates) if any(dates) else ""


def main_side(history: History) -> Side:
    return "as_driven" if history.ledgers["as_driven"] else "planned"


def both_sides(history: History, day: DayRecord, total: str, written: Callable[[float], str]) -> str:
    ledgers = (history.ledgers[side].get(day.date) for side in SIDES)
    driven, planned = (written(getattr(ledger.totals, total)) if ledger else "" for ledger in ledgers)
    if day.failure:
        return f"{driven} → failed" if driven else "Failed"
    return f"{driven} → {planned}".strip() if planned else driven or "–"


def headlines(history: History, display: Display) -> list[Headline]:
    totals, saving, lines = history.totals(main_side(history)), history.saving, []
    is_of_all = len(saving.fair) == len(history.ledgers["as_driven"])
    when = "if planned" if is_of_all else f"on {counted(len(saving.fair), 'day')}"
    for total in totals_in_use(totals) if totals else ():
        share = saving.percent(total) if saving.fair else None
        change, is_better = ("", None) if share is None else (f"{percent(share)} {when}", share < 0)
        if total not in ("duration_h", "orders_served"):
            value = display.figure(total, getattr(totals, total))
            lines.append(Headline(LABELS[total], value, change, is_better if abs(share or 0) >= 0.05 else None))
    return lines


def standing(history: History) -> str:
    """Say which days the figures cover, and which is the peak."""
    side, peak = main_side(history), history.peak
    dates = list(history.ledgers[side])
    busy = f"{counted(peak.orders, 'order')} of {figure(peak.weight_kg / 1000, 1)} t"
    lines = [f"{counted(len(dates), 'day')} {TITLES[side].lower()}, {span_name(dates)}."] if any(dates) else []
    lines += [f"The peak is {day_name(peak.date)}, with {busy}."] * (len(history.shown) > 1 and peak.orders > 0)
    waiting = [day_name(day.date) for day in history.shown if day.orders and not day.as_driven and not day.failure]
    if waiting and side == "planned":
        lines.append("No order names the vehicle or the route that took it, so no day is known as driven.")
    elif waiting:
        lines.append(f"Not driven, and in no comparison: {listed(waiting, 3)}.")
    if history.fleet and all(vehicle_type.costs_only_fuel for vehicle_type in history.fleet):
        lines.append("Running costs are fuel alone: the fleet has no wages or costs by distance.")
    return " ".join(lines)


def warnings(history: History) -> list[str]:
    doubts = (note for note in map(Note.of, history.assumptions) if note.is_warning)
    return [*history.warnings, *(note.words for note in doubts)]


def unscaled_day(has_cards: bool, terms: Terms) -> str:
    if not has_cards or terms.fuel_scales:
        return ""
    return (
        "This day's fuel is not scaled to your fuel cards, so it differs from History's. "
        "To scale it, keep the scaling on History, under Fuel cards."
    )


def measured(history: History) -> str:
    audit = history.audit
    runs = [(day, run) for day, ledger in history.ledgers["as_driven"].items() for run in ledger.runs]
    if not history.scales or not runs:
        scaled = f", and scaled by {factor_span(history.scales.values())}" if history.scales else ""
        return f"Fuel, CO2e and distance are modelled{scaled}. No fuel bill has been set against them here."
    if not (audit and audit.scales):
        return f"Fuel and CO2e are modelled, and scaled by your kept factors of {factor_span(history.scales.values())}."
    covered = sum(run.co2e_kg for day, run in runs if audit.is_measured(run.vehicle, day))
    share = whole_percent(covered / (sum(run.co2e_kg for _, run in runs) or 1))
    part = "The fuel as driven" if share == "100%" else f"Of the CO2e as driven, the fuel behind {share}"
    return (
        f"{part} is measured, by the cards. Its split between days and orders, all distances and the days as planned "
        f"are modelled. Both sides are scaled alike, by vehicle, by {factor_span(audit.scales.values())}."
    )


def verdict(history: History, display: Display) -> list[str]:
    """Say what planning every day would save, and what only giving up vehicles would."""
    saving, lines = history.saving, []
    if saving.fair:
        lines.append(f"Planned afresh. {yearly_change(saving, display)} {spread(saving, display)}".strip())
    elif saving.sides:
        lines.append("No day as planned serves the same orders within the rules, so no saving is shown.")
    return [*lines, *filter(None, [leases(history, display)])]


def leases(history: History, display: Display) -> str:
    side: Side = "planned" if history.is_planned_whole else "as_driven"
    holdings, ledgers = history.holdings(side), history.ledgers[side]
    if not holdings.leases or not ledgers:
        return ""
    due = f"Leases are {display.yearly('cost', holdings.leases)} a year besides, whether the vehicles move or not."
    days, most = counted(len(ledgers), "day"), max(len(ledger.used) for ledger in ledgers.values())
    if not holdings.spare:
        fewer = f"no day uses more than {most}, but the mix differs, so " if most < holdings.kept.total() else ""
        return f"{due} {TITLES[side]}, {fewer}none is spare throughout the {days}."
    return (
        f"{due} {TITLES[side]}, {so_many(holdings.spare)} would be spare throughout the {days}. Only giving them up "
        f"would save {display.yearly('cost', holdings.idle_leases)} a year, and a busier day may need them."
    )


def footing(history: History, display: Display) -> str:
    """Say what the saving leaves out."""
    saving, lines = history.saving, []
    if saving.fair and saving.unfair:
        lines.append(
            f"Not compared, as the two sides differ in their orders or the plan breaks a rule: {listed(saving.unfair)}."
        )
    if broken := sum(bool(ledger.broken_rules) for ledger in history.ledgers["as_driven"].values()):
        lines.append(f"As driven, and by the model's times, rules are broken on {counted(broken, 'day')}.")
    if saving.fair and history.scales and (bare := history.unscaled.saving.percent("co2e_kg")) is not None:
        lines.append(f"Before scaling, the change in CO2e is {percent(bare)}.")
    return " ".join([*lines, year_note(history, display)])


def year_note(history: History, display: Display) -> str:
    days = [day for other in history.days if (day := calendar_date(other.date))]
    text = f"A year is {display.working_days} working days."
    if len(days) > 1 and (weeks := (max(days) - min(days)).days / 7) >= 2:
        own = round(WORKING_WEEKS * (len(days) - 1) / weeks, -1)
        if abs(own / display.working_days - 1) > 0.12:
            text += f" At this file's pace it would be about {own:.0f}."
    return f"{text} {ABOUT_THE_MARGIN}" if len(history.shown) > 1 else f"{text} One day proves little."
