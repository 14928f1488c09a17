"""The problems of an upload, each with the means to mend it."""

from functools import partial

import streamlit as st

from gvrp_core.errors import Fault
from gvrp_core.readers import mending
from gvrp_core.readers.inputs import NO_DEPOT, Draft
from gvrp_core.readers.places import SWAP_THEM
from gvrp_core.text import counted
from gvrp_core.views.inputs import fault_table, without_flags
from pages._ui import loading
from pages._ui.widgets import adder, bound, guarded, literal, say, text_table
from pages._ui.workspace import Workspace

MOST_MENDED_IN_LINE = 8
MOST_LISTED = 1000
MOST_ANSWERS = 14


def faults(workspace: Workspace, draft: Draft) -> None:
    if not draft.faults:
        return
    kept_note = " Until then, what was there before stays in use." if workspace.basis.inputs else ""
    say(f"{counted(len(draft.faults), 'problem')} to mend, here or in the table below.{kept_note}", "error")
    with st.container(border=True, gap="xsmall"):
        for number, fault in enumerate(draft.faults[:MOST_MENDED_IN_LINE]):
            _fault(workspace, draft, fault, number)
        if rest := draft.faults[MOST_MENDED_IN_LINE:MOST_LISTED]:
            text_table(fault_table(rest))
    with st.container(horizontal=True):
        if rows := draft.rows_at_fault():
            reading = draft.inputs.reading
            aside = guarded(loading.revise, workspace, reading=reading.but(set_aside=(*reading.set_aside, *rows)))
            st.button(f"Set {counted(len(rows), 'row')} aside, unplanned", on_click=aside)
        st.button("Discard", icon=":material/close:", on_click=setattr, args=(workspace, "pending", None))


def _fault(workspace: Workspace, draft: Draft, fault: Fault, number: int) -> None:
    place, words, means = st.columns([1, 4, 3], vertical_alignment="center")
    with place:
        file = fault.file if len(draft.records) > 1 else ""
        say("\n".join(filter(None, (file, f"Row {fault.row}" if fault.row else "", fault.column))), "quiet")
    with words:
        say(f"{fault.message}\n{without_flags(fault.remedy)}")
    with means, st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        if fault.message == NO_DEPOT:
            _depot_row(workspace, draft)
        for choice in fault.choices[:MOST_ANSWERS]:
            answer = guarded(loading.reread, workspace, draft.inputs.reading.answered(fault.asks, choice))
            st.button(literal(choice), f"answer {number} {choice}", on_click=answer)
        cells = mending.cells_of(draft, fault)
        for cell in cells:
            typed = bound(f"mend {number} {cell}", cell.text, partial(_retype, workspace, cell))
            label = literal(f"{cell.header} of row {cell.row}")
            st.text_input(label, placeholder=cell.header, label_visibility="collapsed", **typed)
        if fault.remedy == SWAP_THEM and len(cells) == 2:
            swap = guarded(loading.revise, workspace, mending.swapped(draft.inputs, *cells))
            st.button("Swap", f"swap {number}", icon=":material/swap_horiz:", on_click=swap)


def _retype(workspace: Workspace, cell: mending.FaultyCell, text: str) -> None:
    if workspace.pending:
        loading.revise(workspace, mending.retyped(workspace.pending.inputs, {cell: text}))


def _depot_row(workspace: Workspace, draft: Draft) -> None:
    def mark(row: int) -> None:
        loading.revise(workspace, mending.with_depot_in(draft, row))

    adder("Which row is the depot?", mending.rows_by_name(draft), mark)
