"""Saved scenarios: save, compare, reopen, rename, delete, export and import."""

from functools import partial

import streamlit as st

from gvrp_core.evaluation.result import Result
from gvrp_core.readers.saved.problems import to_json
from gvrp_core.roads.services.service import impatient
from gvrp_core.studies.comparison import Comparison
from gvrp_core.studies.scenarios.saved_answers import answer_in, saved_answer
from gvrp_core.studies.scenarios.study import Scenario
from gvrp_core.support import site
from gvrp_core.support.errors import InputError
from gvrp_core.support.text import counted
from gvrp_core.views.scenarios.verdicts import answers_table
from gvrp_core.workspace.actions import exploring, exporting, opening
from gvrp_core.workspace.storage import scenarios
from gvrp_core.workspace.workspace import Workspace
from pages._ui.inputs.input_tables import uploader
from pages._ui.registry import for_new_work
from pages._ui.server import visitor
from pages._ui.widgets import delete_button, entered, go_to, guarded, kept, pick, say, text_table, watched, when


def save_form(workspace: Workspace, base: Result, scenario: Scenario, suggested: str) -> None:
    def save() -> None:
        name = scenarios.save(saved_answer(entered(key) or suggested, base, scenario, workspace.settings), visitor())
        workspace.tell(f"Saved as {name}.", "good")

    with st.container(horizontal=True, vertical_alignment="bottom"):
        key = f"name of {suggested}"
        st.text_input(
            "Scenario name", placeholder=suggested, max_chars=scenarios.LONGEST_NAME, width=420, **kept(key, "")
        )
        st.button("Save scenario", icon=":material/save:", on_click=guarded(save))


def save_any(workspace: Workspace, shown: Result) -> None:
    choices = exploring.savable(workspace, shown)
    name = next(iter(choices))
    if len(choices) > 1:
        labels = {name: name if scenario.changes else f"{name} (the plan itself)" for name, scenario in choices.items()}
        name = pick("What to save", labels, f"saving {name}", name, width=600)
    save_form(workspace, shown, choices[name], name)


def listing(workspace: Workspace) -> None:
    entries = scenarios.entries(visitor())
    if entries:
        _compare(workspace, entries)
    sharing = "Only you see these. To share one, export it." if site.is_shared() else ""
    say(sharing if entries else "No scenario has been saved yet.", "quiet")
    for entry in entries:
        with st.container(horizontal=True, vertical_alignment="center", border=True, key=f"saved {entry.saved_at}"):
            _entry(workspace, entry)
    take = partial(opening.import_scenario, workspace, visitor=visitor())
    uploader(workspace, "Import a scenario", take, width=420)


def _compare(workspace: Workspace, entries: list[scenarios.SavedScenario]) -> None:
    names, rows = [entry.name for entry in entries], dict[str, Comparison]()
    for name in st.multiselect("Compare", names, placeholder="Choose saved scenarios", **kept("compared", [], names)):
        try:
            with impatient():
                found = answer_in(scenarios.load(name, visitor()))
        except InputError as error:
            say(error.plain, "error")
            continue
        say(f"{name} has no plan." if found is None else "", "warning")
        rows |= {name: found.scenarios[0].against(found.base)} if found else {}
    if rows:
        text_table(answers_table(rows, workspace.display, with_bases=True))


def _entry(workspace: Workspace, entry: scenarios.SavedScenario) -> None:
    name, whose = entry.name, visitor()
    say(f"{name}  ·  {counted(entry.orders, 'order')}  ·  {when(entry.saved_at)}")
    st.button("Open", f"open {name}", type="primary", on_click=guarded(_open, workspace, name))
    if entry.has_base:
        about = "Its base becomes the plan, and What-if shows the answer."
        st.button("Open with its base", f"base of {name}", about, guarded(_open_answer, workspace, name))
    st.download_button(
        "Export",
        lambda: to_json(scenarios.load(name, whose)),
        exporting.scenario_file_name(name),
        "application/json",
        f"export {name}",
        on_click="ignore",
    )
    with st.popover("Rename", key=f"renaming {name}"):
        renaming = watched(f"rename {name}", name, partial(scenarios.rename, name, visitor=whose))
        st.text_input("New name", name, scenarios.LONGEST_NAME, **renaming)
    delete_button(name, f"scenario {name}", "It goes for good.", partial(scenarios.delete, name, whose))


def _open(workspace: Workspace, name: str) -> None:
    opening.open_scenario(for_new_work(workspace), scenarios.load(name, visitor()))
    go_to("plan")


def _open_answer(workspace: Workspace, name: str) -> None:
    opening.open_answer(for_new_work(workspace), scenarios.load(name, visitor())).kept.pop("what-if.part", None)
