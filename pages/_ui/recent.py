"""The Start page's list of work, to reopen or delete."""

import streamlit as st

from gvrp_core.support import site
from gvrp_core.workspace.store import Entry
from gvrp_core.workspace.workspace import Workspace
from pages._ui import registry
from pages._ui.widgets import delete_button, go_to, guarded, kept, say, when

SHOWN_AT_FIRST = 3


def has_own_work() -> bool:
    """It then comes before the further samples."""
    return any(entry.is_touched for entry in registry.DESK.recent())


def listing(workspace: Workspace) -> None:
    if site.is_shared():
        _by_link(workspace)
    elif entries := registry.DESK.recent():
        st.header("Recent work")
        has_more = len(entries) > SHOWN_AT_FIRST
        shows_all = has_more and st.toggle(f"Show all {len(entries):,}", **kept("start.all", False))
        for index, entry in enumerate(entries if shows_all else entries[:SHOWN_AT_FIRST]):
            if index % SHOWN_AT_FIRST == 0:
                columns = st.columns(SHOWN_AT_FIRST)
            with columns[index % SHOWN_AT_FIRST]:
                _entry(entry, is_open=entry.key == workspace.key)


def _entry(entry: Entry, is_open: bool) -> None:
    with st.container(
        horizontal=True, vertical_alignment="center", border=True, height="stretch", key=f"work {entry.key}"
    ):
        with st.container(gap=None):
            say(entry.title, "strong")
            say(f"{entry.summary} · {when(entry.changed_at)}{' · open here' * is_open}", "quiet")
        st.button("Open", f"open {entry.key}", on_click=guarded(_open, entry.key))
        _delete(entry.title, entry.key)


def _by_link(workspace: Workspace) -> None:
    say("On this server your work is stored, and reopened by its link. Bookmark the page that it is on.", "quiet")
    if title := workspace.journal.record.title:
        with st.container(horizontal=True, vertical_alignment="center", border=True):
            say(title, "strong")
            _delete(title, workspace.key)


def _open(key: str) -> None:
    opened = registry.DESK.open(key)
    registry.enter(opened.key)
    go_to("plan" if opened.result and not opened.state.pending else "orders")


def _delete(title: str, key: str) -> None:
    warning = "Its orders, plan and history go for good. Your remembered fleet and prices stay."
    delete_button(title, key, warning, lambda: registry.DESK.delete(key))
