"""Many days as driven and as planned; each vehicle's use; fuel cards; CO2e by customer."""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from gvrp_core.exports import month as files
from gvrp_core.studies.multi_day.history import History
from gvrp_core.support.text import first_few
from gvrp_core.views.multi_day import month_charts, month_tables
from gvrp_core.views.multi_day.month import LABELS, day_name, headlines, leases, measured, warnings
from gvrp_core.workspace.actions import month
from gvrp_core.workspace.actions.exporting import file_word
from pages._ui import widgets
from pages._ui.inputs import cards
from pages._ui.registry import current
from pages._ui.studies import all_days
from pages._ui.widgets import guarded, kept, say

workspace = current()
display = workspace.display
CHARTED = ("co2e_kg", "cost", "distance_km", "vehicles")
MOST_WARNINGS = 6


def period(found: History) -> History:
    dates = [day.date for day in found.days]
    if len(dates) == 1:
        say("This file has one day. Upload several dates, or try the sample month on Start.", "quiet")
        return found
    first = st.selectbox("From", dates, format_func=day_name, width=170, **kept("history.from", dates[0], dates))
    later = dates[dates.index(first) :]
    last = st.selectbox("To", later, format_func=day_name, width=170, **kept("history.to", later[-1], later))
    return found.between(first, last)


def planning(found: History) -> None:
    is_current = month.is_up_to_date(workspace)
    waiting = sum(not (day.planned or day.failure) for day in found.days)
    label = "Plan every day"
    if is_current and any(day.planned for day in found.days):
        label = "Plan the rest" if waiting else "Update"
    about = "With the goal and the search time that are set on Plan. No day is planned twice."
    start, is_due = guarded(month.plan_every_day, workspace), bool(waiting) or not is_current
    widgets.run_button(label, start, is_due, help=about, disabled=bool(workspace.job))


def download(label: str, name: str, make: Callable[[], bytes], **options: Any) -> None:
    widgets.download(label, make, name, disabled=not month.is_up_to_date(workspace), **options)


def days(found: History) -> None:
    summary = month_tables.summary(found, display)
    with st.container(gap="xsmall"):
        widgets.metric_row(headlines(found, display))
        say(f"{summary.standing} {summary.measured}", "quiet")
        say("\n".join(summary.verdict), "info")
    left, right = st.columns([5, 6], gap="small")
    with left.container(border=True, height="stretch"):
        all_days.calendar(workspace, found)
    if not summary.tables:
        return
    with right.container(border=True, height="stretch"):
        total = st.pills(
            "Figure",
            CHARTED,
            format_func=LABELS.__getitem__,
            required=True,
            label_visibility="collapsed",
            **kept("history.total", CHARTED[0]),
        )
        all_days.clickable(workspace, found, month_charts.by_day(found, total or CHARTED[0], display))
    for column, table in zip(st.columns([5, 6], gap="medium"), summary.tables, strict=True):
        with column:
            widgets.text_table(table)
    say(summary.footing, "quiet")
    with st.expander("Each day, as driven → as planned"):
        widgets.text_table(month_tables.day_table(found, display))
    with st.expander("Assumptions"):
        widgets.notes(found.assumptions)


def vehicles(found: History) -> None:
    say(leases(found, display), "info")
    widgets.text_table(month_tables.vehicle_table(found, display))


def company() -> str:
    """Take the company's name as it is typed. Were it taken on a click, the next run would withdraw that download."""
    known = workspace.kept.get("carrier", "")
    typed = st.text_input("Your company", known, key="carrier", placeholder="For the statement", width=260, live=True)
    workspace.kept["carrier"] = typed or ""
    return typed or ""


def customers(found: History) -> None:
    if not found.customers:
        say(
            "No day of this period is known as driven. Give the orders a column with the vehicle that took each.",
            "info",
        )
        return
    say(month_tables.customers_in_all(found, display), "info")
    labels = {customer.customer: customer.label for customer in found.customers}
    with st.container(horizontal=True, vertical_alignment="bottom"):
        code = widgets.pick("Customer", labels, "history.customer", next(iter(labels)), width=360)
        carrier = company()
        name = f"co2e-statement-{file_word(code)}.html"
        download("Statement", name, partial(files.statement, found, code, display, carrier), type="primary")
    widgets.table(month_tables.customer_table(found.customers, display))
    say(f"Each route's CO2e is shared by weight × direct distance from the depot. {measured(found)}", "quiet")
    say(" ".join(month_tables.fleet_scopes(found.customers).notes), "quiet")


with st.container(horizontal=True, vertical_alignment="bottom"):
    widgets.heading("History", "Every date of your file, as it was driven and as it could be planned.")
    part = widgets.switch("history.part", ("Days", "Vehicles", "Fuel cards", "Customers"))
all_days.need_dates(workspace)
all_days.look(workspace)
if (whole := month.history(workspace)) is None:
    if not workspace.job:
        st.button("Try again", on_click=guarded(month.plan_every_day, workspace))
    st.stop()
with st.container(horizontal=True, vertical_alignment="bottom"):
    shown = whole if part == "Fuel cards" else period(whole)
    planning(whole)
    st.space("stretch")
    download("Report", "history.html", partial(files.report, shown, display, workspace.state.title))
    download("Workbook", "history.xlsx", partial(files.workbook, shown))
if not month.is_up_to_date(workspace) and not workspace.job:
    say("Out of date: the inputs have changed since these days were worked out. Press Plan every day.", "warning")
say("\n".join(first_few(warnings(shown), MOST_WARNINGS)), "warning")
if part == "Fuel cards":
    cards.panel(workspace, whole)
else:
    say(cards.trouble(workspace, whole), "warning")
    {"Days": days, "Vehicles": vehicles, "Customers": customers}[part](shown)
