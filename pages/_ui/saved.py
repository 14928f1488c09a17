"""Saved scenarios: save, reopen, rename, delete, export and import."""

from functools import partial

import streamlit as st

from gvrp_core.evaluation.result import Result
from gvrp_core.exports import store
from gvrp_core.readers.saved import SavedProblem, to_json
from gvrp_core.support.text import counted
from gvrp_core.workspace import exploring, exporting, opening
from gvrp_core.workspace.workspace import Workspace
from pages._ui.input_tables import uploader
from pages._ui.widgets import delete_button, entered, go_to, guarded, kept, say, watched, when


def save_form(workspace: Workspace, result: Result, suggested: str) -> None:
    def save() -> None:
        name = store.save(SavedProblem.of(entered(key) or suggested, result, workspace.settings))
        workspace.tell(f"Saved as {name}.", "good")

    with st.container(horizontal=True, vertical_alignment="bottom"):
        key = f"name of {suggested}"
        st.text_input("Scenario name", placeholder=suggested, max_chars=store.LONGEST_NAME, width=420, **kept(key, ""))
        st.button("Save scenario", icon=":material/save:", on_click=guarded(save))


def save_any(workspace: Workspace, shown: Result) -> None:
    choices = exploring.savable(workspace, shown)
    name = next(iter(choices))
    if len(choices) > 1:
        labels = {its: f"{its} (the plan itself)" if result is shown else its for its, result in choices.items()}
        chosen = kept(f"saving {name}", name, list(choices))
        name = st.selectbox("What to save", labels, format_func=labels.__getitem__, width=600, **chosen)
    save_form(workspace, choices[name], name)


def listing(workspace: Workspace) -> None:
    entries = store.entries()
    say("Everyone who can reach this server shares these." if entries else "No scenario has been saved yet.", "quiet")
    for entry in entries:
        with st.container(horizontal=True, vertical_alignment="center", border=True, key=f"saved {entry.saved_at}"):
            _entry(workspace, entry)
    uploader(workspace, "Import a scenario", partial(opening.import_scenario, workspace), width=420)


def _entry(workspace: Workspace, entry: store.Entry) -> None:
    name = entry.name
    say(f"{name}  ·  {counted(entry.orders, 'order')}  ·  {when(entry.saved_at)}")
    st.button("Open", f"open {name}", type="primary", on_click=guarded(_open, workspace, name))
    st.download_button(
        "Export",
        lambda: to_json(store.load(name)),
        exporting.scenario_file_name(name),
        "application/json",
        f"export {name}",
        on_click="ignore",
    )
    with st.popover("Rename", key=f"renaming {name}"):
        renaming = watched(f"rename {name}", name, partial(store.rename, name))
        st.text_input("New name", name, store.LONGEST_NAME, **renaming)
    delete_button(name, f"scenario {name}", "It goes for everyone, and for good.", partial(store.delete, name))


def _open(workspace: Workspace, name: str) -> None:
    opening.open_scenario(workspace, store.load(name))
    go_to("plan")
