"""The Start page's list of work, to reopen or delete."""

import streamlit as st

from gvrp_core.support import site
from gvrp_core.support.errors import InputError
from gvrp_core.workspace.storage.workspaces import SavedWork
from gvrp_core.workspace.workspace import Workspace
from pages._ui import registry
from pages._ui.server.visitors import visitor
from pages._ui.widgets import delete_button, go_to, guarded, kept, say, when

SHOWN_AT_FIRST = 3


def stored_work(workspace: Workspace) -> list[SavedWork]:
    try:
        return registry.REGISTRY.recent(visitor())
    except InputError as error:
        say("" if workspace.journal.trouble else error.plain, "error")
        return []


def recent_work(workspace: Workspace, entries: list[SavedWork]) -> None:
    if entries:
        st.header("Recent work")
        if site.is_shared():
            say("Only this browser lists it. Whoever you give a page's link can open and change that work.", "quiet")
        has_more = len(entries) > SHOWN_AT_FIRST
        shows_all = has_more and st.toggle(f"Show all {len(entries):,}", **kept("start.all", False))
        for index, entry in enumerate(entries if shows_all else entries[:SHOWN_AT_FIRST]):
            if index % SHOWN_AT_FIRST == 0:
                columns = st.columns(SHOWN_AT_FIRST)
            with columns[index % SHOWN_AT_FIRST]:
                _work_entry(entry, is_open=entry.key == workspace.key)


def _work_entry(entry: SavedWork, is_open: bool) -> None:
    with st.container(
        horizontal=True, vertical_alignment="center", border=True, height="stretch", key=f"work {entry.key}"
    ):
        with st.container(gap=None):
            say(entry.title, "strong")
            say(f"{entry.summary} · {when(entry.changed_at)}{' · open here' if is_open else ''}", "quiet")
        st.button("Open", f"open {entry.key}", on_click=guarded(_open_work, entry.key))
        _delete_work(entry.title, entry.key)


def _open_work(key: str) -> None:
    opened = registry.REGISTRY.open(key, visitor())
    registry.enter(opened.key)
    go_to("plan" if opened.result and not opened.state.pending else "orders")


def _delete_work(title: str, key: str) -> None:
    warning = "Its orders, plan and history go for good. What is remembered for your next upload stays."
    delete_button(title, key, warning, lambda: registry.REGISTRY.delete(key))
