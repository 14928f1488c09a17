"""The prices and terms on which vehicles are bought."""

from functools import partial
from typing import Any

import streamlit as st

from gvrp_core.model.terms import COLDEST_C, MILD_C, MOST_MONEY
from gvrp_core.studies.twins import Prices, TwinOffer
from gvrp_core.workspace.actions import owning
from gvrp_core.workspace.workspace import Workspace
from pages._ui import widgets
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


def price_form(workspace: Workspace) -> None:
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
            _offer(workspace, name, offer)
    with st.container(border=True):
        *columns, last = st.columns(len(PURCHASE_TERMS) + 1)
        for column, (field, (label, span)) in zip(columns, PURCHASE_TERMS.items(), strict=True):
            with column:
                store = partial(_set_term, workspace, field)
                widgets.number(label, f"prices.{field}", getattr(prices, field), store, span)
        with last:
            _search_time(workspace)
    reset = guarded(workspace.ask, prices=Prices())
    st.button(
        "Typical prices", type="tertiary", icon=":material/restart_alt:", on_click=reset, disabled=prices == Prices()
    )


def _search_time(workspace: Workspace) -> None:
    def store(seconds: float | None) -> None:
        workspace.ask(fleet_seconds=seconds)

    about: dict[str, Any] = {"placeholder": "Automatic", "help": "For each day of each fleet that is shown."}
    widgets.number("Search time (s)", "fleet seconds", workspace.questions.fleet_seconds, store, (0.01, 60), **about)


def _set_term(workspace: Workspace, field: str, value: float) -> None:
    owning.set_prices(workspace, **{field: value})


def _offer(workspace: Workspace, name: str, offer: TwinOffer) -> None:
    for column, (field, label) in zip(st.columns(len(OF_AN_OFFER)), OF_AN_OFFER.items(), strict=True):
        with column:
            title = widgets.literal(label.replace("{money}", workspace.display.currency))
            store, span = partial(owning.set_offer, workspace, name, field), (field == "battery_kwh", MOST_MONEY)
            blank: dict[str, Any] = {"placeholder": "Not offered"} if field == "hire" else {}
            widgets.number(
                title, f"offer.{field}.{name}", getattr(offer, field), store, span, may_be_large=True, **blank
            )
