"""Which vehicles to keep, which to make electric, and when that pays at the prices that are set here."""

from functools import partial
from typing import Any

import streamlit as st

from gvrp_core.exports import fleets as files
from gvrp_core.model.terms import COLDEST_C, MILD_C, MOST_MONEY
from gvrp_core.studies.fleet_mix.fleets import Fleet, FleetStudy
from gvrp_core.studies.fleet_mix.renewal import RenewalPlanner, cash_curve
from gvrp_core.studies.twins import Prices, TwinOffer
from gvrp_core.support.text import counted
from gvrp_core.views.fleet_mix import fleets, renewals
from gvrp_core.workspace.actions import month, owning
from pages._ui import widgets
from pages._ui.registry import current
from pages._ui.studies import all_days
from pages._ui.widgets import guarded, say

OF_AN_OFFER = {
    "price": "New, like today's ({money})",
    "electric_price": "Electric twin ({money})",
    "charger": "Its charger ({money})",
    "grant": "Grant ({money})",
    "battery_kwh": "Battery (kWh)",
    "hire": "Hire, a day ({money})",
}
PURCHASE_TERMS = {
    "years": ("Years that one is kept", (1, 30)),
    "discount_percent": ("Discount rate (%)", (0, 50)),
    "first_year": ("First year", (2000, 2100)),
    "winter_c": ("Winter (°C)", (COLDEST_C, MILD_C)),
    "average_c": ("The year's average (°C)", (COLDEST_C, 40)),
}
workspace = current()
display = workspace.display
PARTS = ("Fleets", "Order and cash", "Each vehicle", "Prices")


def price_form() -> None:
    prices = owning.prices(workspace)
    st.subheader("Prices")
    say(
        "These are typical prices in euros, not quotes: put in your own. Purchase prices on Fleet "
        "give their type's first figure. Fuel and electricity cost what is set there too.",
        "quiet",
    )
    for name, offer in owning.offers(workspace).items():
        with st.container(border=True, gap="xsmall"):
            say(name, "strong")
            _offer(name, offer)
    with st.container(border=True):
        *columns, last = st.columns(len(PURCHASE_TERMS) + 1)
        for column, (field, (label, span)) in zip(columns, PURCHASE_TERMS.items(), strict=True):
            with column:
                store = partial(_set_term, field)
                widgets.number(label, f"prices.{field}", getattr(prices, field), store, span)
        with last:
            _search_time()
    reset = guarded(workspace.ask, prices=Prices())
    st.button(
        "Typical prices", type="tertiary", icon=":material/restart_alt:", on_click=reset, disabled=prices == Prices()
    )


def _search_time() -> None:
    def store(seconds: float | None) -> None:
        workspace.ask(fleet_seconds=seconds)

    about: dict[str, Any] = {"placeholder": "Automatic", "help": "For each day of each fleet that is shown."}
    widgets.number("Search time (s)", "fleet seconds", workspace.questions.fleet_seconds, store, (0.01, 60), **about)


def _set_term(field: str, value: float) -> None:
    owning.set_prices(workspace, **{field: value})


def _offer(name: str, offer: TwinOffer) -> None:
    for column, (field, label) in zip(st.columns(len(OF_AN_OFFER)), OF_AN_OFFER.items(), strict=True):
        with column:
            title = widgets.literal(label.replace("{money}", workspace.display.currency))
            store, span = partial(owning.set_offer, workspace, name, field), (field == "battery_kwh", MOST_MONEY)
            blank: dict[str, Any] = {"placeholder": "Not offered"} if field == "hire" else {}
            widgets.number(
                title, f"offer.{field}.{name}", getattr(offer, field), store, span, may_be_large=True, **blank
            )


def choose(study: FleetStudy) -> Fleet:
    names = {fleet.cut_percent: fleets.fleet_name(study, fleet) for fleet in study.fleets}
    asked = widgets.bound(
        "fleet step", owning.chosen(workspace, study).cut_percent, lambda cut: workspace.ask(fleet_step=cut)
    )
    st.selectbox("Fleet", names, format_func=names.__getitem__, width=240, label_visibility="collapsed", **asked)
    return owning.chosen(workspace, study)


def downloads(study: FleetStudy, fleet: Fleet, is_current: bool) -> None:
    report = partial(files.report, study, fleet, display, workspace.state.title, owning.target(workspace))
    workbook = partial(files.workbook, study, fleet, display)
    widgets.download("Board report", report, "fleet-plan.html", disabled=not is_current)
    widgets.download("Workbook", workbook, "fleet-plan.xlsx", disabled=not is_current)


def compared(study: FleetStudy, fleet: Fleet) -> None:
    def picked() -> None:
        for point in st.session_state["fleets"].selection.points:
            if point["curve_number"] == 0:
                workspace.ask(fleet_step=study.fleets[point["point_index"]].cut_percent)

    with st.container(gap="xsmall"):
        widgets.metric_row(fleets.headlines(study, fleet, display))
        say(fleets.verdict(study, fleet, display), "info")
    left, right = st.columns(2, gap="small")
    with left:
        chart, title = fleets.fleets_chart(study, fleet, display), "What each fleet costs and emits"
        widgets.chart(chart, title, "fleets", on_select=guarded(picked), selection_mode="points")
    with right:
        if len(study.dates) > 1:
            widgets.chart(fleets.days_chart(study, fleet), "The days that decide this fleet")
        else:
            widgets.text_table(fleets.count_table(study, fleet))
    if len(study.dates) > 1:
        say(fleets.deciding(study, fleet), "quiet")
        widgets.text_table(fleets.count_table(study, fleet))
    widgets.text_table(fleets.fleets_table(study, display))
    with st.expander("Each day"):
        widgets.text_table(fleets.day_table(study, fleet, display))
    with st.expander("Assumptions"):
        widgets.notes([*fleets.method(study, display), *study.notes])


def order(study: FleetStudy, fleet: Fleet) -> None:
    renewal = RenewalPlanner(study, fleet)
    say("\n".join(renewals.decisions(renewal, display)) or "Nothing is to be changed.", "info")
    if renewal.moves:
        years = cash_curve(renewal.moves, renewal.prices)
        widgets.text_table(renewals.move_table(renewal, display))
        say(renewals.about_moves(renewal), "quiet")
        widgets.chart(fleets.cash_chart(years, display), "The cash, year by year")
        say(renewals.about_cash(years, renewal.prices, display), "quiet")
        with st.expander("Each year"):
            widgets.text_table(renewals.cash_table(years, display))


def vehicles(study: FleetStudy, _: Fleet) -> None:
    say(renewals.about_suitability(study) if study.trials else "No vehicle that you own burns fuel.", "info")
    if study.trials:
        widgets.text_table(renewals.suitability_table(study, display))


with st.container(horizontal=True, vertical_alignment="bottom"):
    widgets.heading("Fleet plan", "Which vehicles to keep, which to make electric, and when that pays.")
    part = widgets.switch("fleet_plan.part", PARTS)
all_days.need_dates(workspace)
found, is_current = owning.study(workspace), owning.up_to_date_study(workspace) is not None
with st.container(horizontal=True, vertical_alignment="bottom"):
    label, start = "Choose again" if found else "Choose the fleet", guarded(owning.plan_fleet, workspace)
    widgets.run_button(label, start, not is_current, disabled=bool(workspace.job))
    if found:
        shown = choose(found)
        st.space("stretch")
        downloads(found, shown, is_current)
if found and not is_current and not workspace.job:
    say("Out of date: the inputs or prices have changed since this fleet was chosen. Press Choose again.", "warning")
if found is None and not workspace.job:
    days = counted(len(month.dates(workspace)) or 1, "day")
    say(f"This plans your {days} afresh with many fleets, electric ones too. A month takes a few minutes.", "info")
if found is None or part == "Prices":
    price_form()
else:
    evidence, is_weak = fleets.evidence(found)
    say("\n".join([*found.warnings, *found.doubts, *[evidence] * is_weak]), "warning")
    {"Fleets": compared, "Order and cash": order, "Each vehicle": vehicles}[part](found, shown)
    say("" if is_weak else evidence, "quiet")
