"""Saved scenarios: save, reopen, rename, delete, export and import."""

import time

import streamlit as st

from gvrp_core.evaluation.result import Result
from gvrp_core.exports import store
from gvrp_core.readers.saved import SavedProblem, to_json
from gvrp_core.readers.sources import open_orders
from gvrp_core.readers.table import Upload
from gvrp_core.support.errors import refusal
from gvrp_core.support.text import counted
from pages._ui import loading
from pages._ui.input_tables import uploader
from pages._ui.widgets import entered, guarded, kept, say
from pages._ui.workspace import Workspace


def save_form(workspace: Workspace, result: Result, suggested: str) -> None:
    def save() -> None:
        name = store.save(SavedProblem.of(entered(key) or suggested, result, workspace.settings))
        workspace.notices.append(("good", f"Saved as {name}."))

    with st.container(horizontal=True, vertical_alignment="bottom"):
        key = f"name of {suggested}"
        st.text_input("Scenario name", placeholder=suggested, max_chars=store.LONGEST_NAME, width=420, **kept(key, ""))
        st.button("Save scenario", icon=":material/save:", on_click=guarded(save))


def listing(workspace: Workspace) -> None:
    entries = store.entries()
    say("Everyone who can reach this server shares these." if entries else "No scenario has been saved yet.", "quiet")
    for entry in entries:
        with st.container(horizontal=True, vertical_alignment="center", border=True):
            _entry(workspace, entry)
    uploader(workspace, "Import a scenario", lambda upload: _import(workspace, upload), width=420)


def _entry(workspace: Workspace, entry: store.Entry) -> None:
    name = entry.name
    say(
        f"{name}  ·  {counted(entry.orders, 'order')}  ·  "
        f"{time.strftime('%Y-%m-%d %H:%M', time.localtime(entry.saved_at))}"
    )
    st.button(
        "Open",
        f"open {name}",
        type="primary",
        on_click=guarded(lambda: loading.open_scenario(workspace, store.load(name))),
    )
    st.download_button(
        "Export",
        lambda: to_json(store.load(name)),
        "scenario.json",
        "application/json",
        f"export {name}",
        on_click="ignore",
    )
    with st.popover("Rename"):
        key = f"rename {name}"
        st.text_input(
            "New name",
            name,
            store.LONGEST_NAME,
            key,
            on_change=guarded(lambda: store.rename(name, st.session_state[key])),
        )
    with st.popover("Delete"):
        st.button("Delete it for everyone", f"delete {name}", on_click=guarded(store.delete, name))


def _import(workspace: Workspace, upload: Upload) -> None:
    opened = open_orders(upload, loading.Reading())
    if not isinstance(opened, SavedProblem):
        raise refusal("It is a table, and no scenario.", "Upload it on the Orders page.", file=upload.name)
    workspace.notices.append(("good", f"Imported as {store.save(opened._replace(name=opened.name or upload.name))}."))
