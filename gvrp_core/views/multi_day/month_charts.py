"""Many days as charts, and as a calendar."""

import calendar
from collections.abc import Iterable
from typing import NamedTuple

import plotly.graph_objects as go

from gvrp_core.studies.multi_day.audit import Account
from gvrp_core.studies.multi_day.history import SIDES, DayRecord, History
from gvrp_core.studies.multi_day.years import Saving
from gvrp_core.support.text import calendar_date
from gvrp_core.views.display import Display, percent
from gvrp_core.views.drawing import BLUE, GREEN, GREY, ORANGE, as_text, figure
from gvrp_core.views.multi_day.month import LABELS, TITLES, both_sides, day_name, main_side

COLOURS = {"as_driven": GREY, "planned": GREEN}
SHADES = 4
MOST_TICKS = 12


def by_day(history: History, total: str, display: Display) -> go.Figure:
    """A bar's x is the index of its day among those shown."""
    dates = [day.date for day in history.shown]
    chart = over_days(dates, y=display.title(total).replace("Cost", LABELS["cost"]))
    for side in (side for side in SIDES if history.ledgers[side]):
        own = {date: getattr(ledger.totals, total) for date, ledger in history.ledgers[side].items()}
        chart.add_bar(
            x=[dates.index(date) for date in own],
            y=[display.value(total, amount) for amount in own.values()],
            name=TITLES[side],
            marker_color=COLOURS[side],
            hovertext=as_text(f"{day_name(date)}: {display.figure(total, amount)}" for date, amount in own.items()),
            hoverinfo="text+name",
        )
    return chart.update_layout(showlegend=True)


def change_by_day(saving: Saving, total: str, display: Display) -> go.Figure:
    daily = saving.daily(total)
    chart = over_days(list(daily), y=f"Change in {display.title(total).replace('Cost', 'running costs')}")
    chart.add_bar(
        y=list(daily.values()),
        marker_color=[GREEN if change < 0 else ORANGE for change in daily.values()],
        hovertext=as_text(f"{day_name(date)}: {display.figure(total, amount, True)}" for date, amount in daily.items()),
        hoverinfo="text",
    )
    return chart.update_layout(height=240)


def over_days(dates: list[str], y: str) -> go.Figure:
    """Return a chart with the days placed by position, so that weekends take no room."""
    ticks = range(0, len(dates), 1 + (len(dates) - 1) // MOST_TICKS)
    names = [f"{day.day} {day:%b}" if (day := calendar_date(dates[tick])) else dates[tick] for tick in ticks]
    return figure(y=y).update_xaxes(tickvals=list(ticks), ticktext=as_text(names))


def modelled_and_bought(accounts: Iterable[Account]) -> go.Figure:
    accounts = list(accounts)
    names = as_text(account.vehicle for account in accounts)
    gaps = [percent(100 * (account.factor - 1)) for account in accounts]
    bought = [account.bought for account in accounts]
    return figure(
        go.Bar(x=names, y=[account.modelled for account in accounts], name="Modelled", marker_color=GREY),
        go.Bar(
            x=names, y=bought, name="Bought", marker_color=BLUE, text=gaps, textposition="outside", cliponaxis=False
        ),
        y=f"Fuel ({' or '.join(dict.fromkeys(account.unit for account in accounts))})",
    ).update_xaxes(type="category")


class Square(NamedTuple):
    date: str
    title: str
    figures: str
    shade: int  # from 1, by its CO2e. 0: it has none
    is_peak: bool


Weeks = list[list[Square | None]]


def calendars(history: History) -> dict[str, tuple[list[str], Weeks]]:
    """Return each month's weekday names and weeks. Days whose names are not dates stand in rows of five."""
    emitted = {date: ledger.totals.co2e_kg for date, ledger in history.ledgers[main_side(history)].items()}
    squares = [_square(history, day, emitted) for day in history.shown]
    dated = {day: square for square in squares if (day := calendar_date(square.date))}
    weekdays, found = sorted({day.weekday() for day in dated} | set(range(5))), {}
    for first in dict.fromkeys(day.replace(day=1) for day in dated):
        weeks = calendar.Calendar().monthdatescalendar(first.year, first.month)
        rows = [[dated.get(week[n]) if week[n].month == first.month else None for n in weekdays] for week in weeks]
        found[f"{first:%B %Y}"] = [calendar.day_abbr[n] for n in weekdays], list(filter(any, rows))
    if others := [square for square in squares if square not in dated.values()]:
        fives: Weeks = [[*others[n : n + 5]] for n in range(0, len(others), 5)]
        found["Other days" if found else "The days"] = [""] * 5, fives
    return found


def _square(history: History, day: DayRecord, emitted: dict[str, float]) -> Square:
    low, high = min(emitted.values(), default=0), max(emitted.values(), default=0)
    shade = 1 + round((SHADES - 1) * (emitted[day.date] - low) / (high - low or 1)) if day.date in emitted else 0
    title = str(date.day) if (date := calendar_date(day.date)) else day_name(day.date)
    is_peak = day is history.peak and len(history.shown) > 1
    return Square(day.date, title, both_sides(history, day, "co2e_kg", "{:,.0f}".format), shade, is_peak)
