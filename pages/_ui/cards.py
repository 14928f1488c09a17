"""Fuel cards: their upload, the model against them, and keeping the scaling."""

from functools import partial

import streamlit as st

from gvrp_core.readers.cards import card_records
from gvrp_core.studies.month.audit import Audit
from gvrp_core.studies.month.history import History
from gvrp_core.support.errors import InputError
from gvrp_core.support.notes import Note
from gvrp_core.support.text import counted, factor_span
from gvrp_core.views import month as month_words
from gvrp_core.views import month_charts, month_tables
from gvrp_core.views.month import measured
from gvrp_core.workspace import month, revising
from gvrp_core.workspace.workspace import Workspace
from pages._ui import columns, editors, input_tables, widgets
from pages._ui.widgets import guarded, say


def trouble(workspace: Workspace, found: History) -> str:
    """For the page's other parts."""
    assert workspace.basis.inputs
    if workspace.basis.inputs.cards and not found.cards:
        return "The fuel cards cannot be read, so nothing is scaled to them. Mend them under Fuel cards."
    warnings = sum(Note.of(note).is_warning for note in found.audit.notes) if found.audit else 0
    return f"The fuel cards have {counted(warnings, 'warning')}. Look under Fuel cards." if warnings else ""


def panel(workspace: Workspace, found: History) -> None:
    assert workspace.draft
    inputs = workspace.draft.inputs
    with st.container(horizontal=True, vertical_alignment="center"):
        take = partial(revising.upload_table, workspace, "cards")
        input_tables.uploader(workspace, "Fuel cards", take, label_visibility="collapsed")
        if inputs.cards:
            remove = guarded(revising.revise, workspace, None, "Removed the fuel cards", cards=None)
            st.button("Remove the cards", type="tertiary", on_click=remove)
    records = card_records(inputs.cards, inputs.reading) if inputs.cards else None
    with st.container():  # so that no message moves or replaces the editor
        if records is None:
            say("Upload the card issuer's export: a row for each fill, with its date, vehicle and quantity.", "info")
        elif records.faults:
            say(InputError(*records.faults).plain, "error")
        if found.audit:
            _against_the_model(workspace, found, found.audit)
        else:
            kept_scaling(workspace)
    if records and inputs.cards:
        with st.expander("The cards, and how their columns were understood", expanded=bool(records.faults)):
            columns.corrections(workspace, records)
            editors.cell_editor(workspace, "cards", inputs.cards)


def _against_the_model(workspace: Workspace, found: History, audit: Audit) -> None:
    accounts, notes = list(audit.accounts.values()), list(map(Note.of, audit.notes))
    say(month_tables.card_summary(accounts), "info")
    say("\n".join(note.words for note in notes if note.is_warning), "warning")
    if audit.scales and not month.is_scaling_kept(workspace, found):
        keep, icon = guarded(month.keep_scaling, workspace), ":material/tune:"
        st.button("Keep this scaling for every later plan", type="primary", icon=icon, on_click=keep)
    kept_scaling(workspace)
    if accounts:
        widgets.text_table(month_tables.card_table(accounts, workspace.display))
        widgets.chart(month_charts.modelled_and_bought(accounts), key="cards")
    say("\n".join([measured(found), *(note.plain for note in notes if not note.is_warning)]), "quiet")


def kept_scaling(workspace: Workspace) -> None:
    if scales := workspace.terms.fuel_scales:
        with st.container(horizontal=True, vertical_alignment="center"):
            say(
                f"Every plan's fuel is scaled by {factor_span(scales.values())}, by vehicle, as from fuel cards.",
                "good",
            )
            st.button("Stop scaling", on_click=guarded(workspace.set_terms, fuel_scales={}))


def unscaled_day(workspace: Workspace) -> str:
    return month_words.unscaled_day(bool(workspace.basis.inputs and workspace.basis.inputs.cards), workspace.terms)
