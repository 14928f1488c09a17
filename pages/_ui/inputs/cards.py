"""Fuel cards: their upload, the model against them, and keeping the scaling."""

from collections.abc import Sequence
from functools import partial

import pandas as pd
import streamlit as st

from gvrp_core.fuel.fuels import FUELS
from gvrp_core.readers.cells.wording import ANY_FUEL, NO_FUEL
from gvrp_core.readers.fleet.cards import FAR_FACTOR, card_records
from gvrp_core.readers.parsing.records import Records
from gvrp_core.readers.questions import answer, meant
from gvrp_core.studies.multi_day.audit import Account, Audit
from gvrp_core.studies.multi_day.history import History
from gvrp_core.studies.multi_day.purchases import Purchase
from gvrp_core.support.errors import InputError
from gvrp_core.support.notes import Note, Option
from gvrp_core.support.text import counted, factor_span
from gvrp_core.views.multi_day import month as month_words
from gvrp_core.views.multi_day import month_charts, month_tables
from gvrp_core.views.multi_day.month import measured
from gvrp_core.workspace.actions import month, revising
from gvrp_core.workspace.workspace import Workspace
from pages._ui import widgets
from pages._ui.inputs import columns, consent, editors, input_tables
from pages._ui.widgets import guarded, say

MOST_PRODUCTS = 40
PRODUCT_TITLES, PRODUCT_WIDTHS = ("Product", "Quantity bought", "Counts", "Taken as"), (3, 2, 4, 3)
PRODUCT_KINDS = {str(name): fuel.label for name, fuel in FUELS.items()}
PRODUCT_KINDS |= {ANY_FUEL: "Any vehicle's own fuel", NO_FUEL: "Not fuel"}


def trouble(workspace: Workspace, found: History) -> str:
    """Return a warning about the fuel cards, for the History page's other parts."""
    assert workspace.plan_inputs.inputs
    if workspace.plan_inputs.inputs.cards and not found.cards:
        return "The fuel cards cannot be read, so nothing is scaled to them. Mend them under Fuel cards."
    warnings = sum(Note.of(note).is_warning for note in found.audit.notes) if found.audit else 0
    return f"The fuel cards have {counted(warnings, 'warning')}. Look under Fuel cards." if warnings else ""


def panel(workspace: Workspace, found: History) -> None:
    assert workspace.parsed
    inputs, tables = workspace.parsed.inputs, workspace.parsed.records
    with st.container(horizontal=True, vertical_alignment="center"):
        take = partial(revising.upload_table, workspace, "cards")
        input_tables.uploader(workspace, "Fuel cards", take, label_visibility="collapsed")
        if inputs.cards:
            remove = guarded(revising.revise, workspace, None, "Removed the fuel cards", cards=None)
            st.button("Remove the cards", type="tertiary", on_click=remove)
    records = card_records(inputs, tables) if inputs.cards else None
    with st.container():  # so that no message moves or replaces the editor
        if records is None:
            say("Upload the card issuer's export: a row for each fill, with its date, vehicle and quantity.", "info")
        elif records.faults:
            say(InputError(*records.faults).plain, "error")
        asked = _ask(workspace, records) if records else []
        if found.audit:
            _against_the_model(workspace, found, found.audit, asked)
        else:
            kept_scaling(workspace)
    if records and inputs.cards:
        with st.expander("The cards, and how their columns were understood", expanded=bool(records.faults)):
            columns.corrections(workspace, records)
            editors.cell_editor(workspace, "cards", inputs.cards)


def _ask(workspace: Workspace, records: Records) -> list[Note]:
    """Return the warnings for which the questions stand."""
    for question in records.questions:
        with st.container(border=True):
            consent.ask(workspace, records, question)
    return [question.warning(records.table.name) for question in records.questions]


def _against_the_model(workspace: Workspace, found: History, audit: Audit, asked: list[Note]) -> None:
    accounts, notes = list(audit.accounts.values()), [Note.of(note) for note in audit.notes if note not in asked]
    say(month_tables.card_summary(accounts), "info")
    say("\n".join(note.words for note in notes if note.is_warning), "warning")
    _far_factors(workspace, accounts)
    if audit.scales and not month.is_scaling_kept(workspace, found):
        keep, icon = guarded(month.keep_scaling, workspace), ":material/tune:"
        st.button("Keep this scaling for every later plan", type="primary", icon=icon, on_click=keep)
    kept_scaling(workspace)
    if accounts:
        widgets.text_table(month_tables.card_table(accounts, workspace.display))
    _products(workspace, audit.purchases)
    if accounts:
        widgets.chart(month_charts.modelled_and_bought(accounts), key="cards")
    say("\n".join([measured(found), *(note.plain for note in notes if not note.is_warning)]), "quiet")


def _far_factors(workspace: Workspace, accounts: list[Account]) -> None:
    far = [account for account in accounts if account.is_far and account.is_possible]
    if far and not far[0].is_usable:
        st.button("Apply them anyway", on_click=guarded(revising.answer, workspace, meant(FAR_FACTOR)))


def _products(workspace: Workspace, purchases: Sequence[Purchase]) -> None:
    if not any(purchase.product.name for purchase in purchases):
        return
    st.subheader("Products")
    say("A product counts only for a vehicle that runs on it. What you change is remembered.", "quiet")
    for column, title in zip(st.columns(PRODUCT_WIDTHS), PRODUCT_TITLES, strict=True):
        column.caption(title)
    for purchase in purchases[:MOST_PRODUCTS]:
        name, amount, verdict, choice = st.columns(PRODUCT_WIDTHS, vertical_alignment="center")
        for column, text in zip((name, amount, verdict), month_tables.product_line(purchase), strict=True):
            with column:
                say(text)
        with choice:
            _product_kind(workspace, purchase)
    if rest := [month_tables.product_line(purchase) for purchase in purchases[MOST_PRODUCTS:]]:
        widgets.text_table(pd.DataFrame(rest, columns=PRODUCT_TITLES[:3]))


def _product_kind(workspace: Workspace, purchase: Purchase) -> None:
    name = purchase.product.name

    def store(kind: str | None) -> None:
        revising.answer(workspace, answer("", Option("product", kind or NO_FUEL, name)))

    chosen = widgets.bound(f"product {name}", purchase.product.kind, store)
    chosen |= {"placeholder": "Not known", "label_visibility": "collapsed", "disabled": not name}
    st.selectbox(widgets.literal(f"{purchase.label} is"), PRODUCT_KINDS, None, PRODUCT_KINDS.__getitem__, **chosen)


def kept_scaling(workspace: Workspace) -> None:
    if scales := workspace.terms.fuel_scales:
        with st.container(horizontal=True, vertical_alignment="center"):
            say(
                f"Every plan's fuel is scaled by {factor_span(scales.values())}, by vehicle, as from fuel cards.",
                "good",
            )
            st.button("Stop scaling", on_click=guarded(workspace.set_terms, fuel_scales={}))


def unscaled_day(workspace: Workspace) -> str:
    inputs = workspace.plan_inputs.inputs
    return month_words.unscaled_day(bool(inputs and inputs.cards), workspace.terms)
