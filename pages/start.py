"""Says what this is, offers a sample or an upload, and lists recent work and what is remembered."""

from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd
import streamlit as st

from gvrp_core.support import site
from gvrp_core.support.errors import InputError
from gvrp_core.workspace import remembered
from gvrp_core.workspace.actions.opening import SAMPLES
from gvrp_core.workspace.storage.workspaces import SavedWork
from pages._ui import loading, registry, widgets
from pages._ui.inputs.input_tables import template_button, uploader
from pages._ui.registry import current
from pages._ui.server import visitor
from pages._ui.widgets import delete_button, go_to, guarded, kept, say, table, when

SHOWN_AT_FIRST = 3
PICTURES = Path(__file__).with_name("_ui") / "pictures"

workspace = current()


def stored_work() -> list[SavedWork]:
    try:
        return registry.REGISTRY.recent(visitor())
    except InputError as error:
        say("" if workspace.journal.trouble else error.plain, "error")
        return []


def recent_work(entries: list[SavedWork]) -> None:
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
        warning = "Its orders, plan and history go for good. What is remembered for your next upload stays."
        delete_button(entry.title, entry.key, warning, partial(registry.REGISTRY.delete, entry.key))


def _open_work(key: str) -> None:
    opened = registry.REGISTRY.open(key, visitor())
    registry.enter(opened.key)
    go_to("plan" if opened.result and not opened.state.pending else "orders")


def what_is_remembered() -> None:
    """Show what is remembered only on request, since a customer table may be large."""
    if not st.toggle("Show what is remembered for your next upload", **kept("start.remembered", False)):
        return
    shown = [_subject(subject) for subject in remembered.SUBJECTS]
    say("Saved scenarios are on What-if." if any(shown) else "Nothing is remembered.", "quiet")


def _subject(subject: remembered.Subject) -> bool:
    try:
        rows = subject.rows(visitor())
    except InputError as error:
        say(error.plain, "error")
        return True
    if rows:
        with st.container(horizontal=True, key=f"remembered {subject.name}"):
            with st.expander(f"{subject.name.capitalize()} ({len(rows):,})"):
                table(pd.DataFrame(rows, dtype=str))
            delete_button(f"the {subject.name}", subject.name, subject.warning, partial(subject.forget, visitor()))
    return bool(rows)


def show_saved() -> None:
    workspace.kept["what-if.part"] = "Saved"
    go_to("what_if")


def picture(name: str, about: str) -> None:
    st.image(PICTURES / f"{name}.svg", width="stretch", alt=about)


def open_button(name: str, **options: Any) -> None:
    label = "See the month" if "date" in SAMPLES[name] else "Plan routes"
    open_it = guarded(loading.open_sample, workspace, name)
    st.button(label, f"sample-{name}", icon=":material/route:", on_click=open_it, **options)


def leading_sample(name: str) -> None:
    about = SAMPLES[name]
    words, before, after = st.columns([6, 5, 5], vertical_alignment="center")
    with words:
        say(f"Try a sample: {about['title']}\n{about['place']}", "quiet")
        st.header(about["story"])
        open_button(name, type="primary")
    for column, file, title in ((before, f"{name}-today", "Today"), (after, name, "Planned afresh")):
        with column.container(gap="xxsmall"):
            picture(file, f"{about['title']}: {title}")
            st.caption(title, text_alignment="center")


def further_sample(name: str) -> None:
    about = SAMPLES[name]
    picture(name, f"The routes of {about['title']}")
    with st.container(gap=None, height="stretch"):
        say(about["title"], "strong")
        say(f"{about['place']}\n{about['story']}", "quiet")
    open_button(name, width="stretch")


def own_orders() -> None:
    st.subheader("Upload orders")
    label = f"{loading.FILE_TYPES}, a saved scenario, or a benchmark file"
    uploader(workspace, label, partial(loading.upload_orders, workspace))
    say(
        "A row for each stop, with a position or an address. Weights, time windows and a fleet are optional. "
        "Your orders stay on the machine that runs this page.",
        "quiet",
    )
    with st.container(horizontal=True, gap="xsmall"):
        template_button("orders")
        st.button("Saved scenarios", icon=":material/folder_open:", on_click=guarded(show_saved))


widgets.heading("Green route planner", "Tomorrow's routes, and where their fuel, kilometres, money and CO2e go.")
first, *others = SAMPLES
left, right = st.columns([7, 3])
with left.container(border=True, height="stretch", vertical_alignment="center"):
    leading_sample(first)
with right.container(border=True, height="stretch", gap="xsmall"):
    own_orders()
entries = stored_work()
has_own_work = any(entry.is_touched for entry in entries)
if has_own_work:
    recent_work(entries)
    st.header("More samples")
for column, name in zip(st.columns(len(others)), others, strict=True):
    with column.container(border=True, height="stretch", gap="xsmall"):
        further_sample(name)
say(
    "The samples are made-up orders at real places. Helsinki's map is © OpenStreetMap contributors.",
    "quiet",
)
if not has_own_work:
    recent_work(entries)
what_is_remembered()
