"""Says what this is, and offers a sample or an upload."""

from functools import partial
from pathlib import Path
from typing import Any

import streamlit as st

from gvrp_core.workspace.actions.opening import SAMPLES
from pages._ui import loading, recent, remembered, widgets
from pages._ui.inputs.input_tables import template_button, uploader
from pages._ui.registry import current

PICTURES = Path(__file__).with_name("_ui") / "pictures"

workspace = current()


def show_saved() -> None:
    workspace.kept["what-if.part"] = "Saved"
    widgets.go_to("what_if")


def picture(name: str, about: str) -> None:
    st.image(PICTURES / f"{name}.svg", width="stretch", alt=about)


def open_button(name: str, **options: Any) -> None:
    label = "See the month" if "date" in SAMPLES[name] else "Plan routes"
    open_it = widgets.guarded(loading.open_sample, workspace, name)
    st.button(label, f"sample-{name}", icon=":material/route:", on_click=open_it, **options)


def leading_sample(name: str) -> None:
    about = SAMPLES[name]
    words, before, after = st.columns([6, 5, 5], vertical_alignment="center")
    with words:
        widgets.say(f"Try a sample: {about['title']}\n{about['place']}", "quiet")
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
        widgets.say(about["title"], "strong")
        widgets.say(f"{about['place']}\n{about['story']}", "quiet")
    open_button(name, width="stretch")


def own_orders() -> None:
    st.subheader("Upload orders")
    label = f"{loading.FILE_TYPES}, a saved scenario, or a benchmark file"
    uploader(workspace, label, partial(loading.upload_orders, workspace))
    widgets.say(
        "A row for each stop, with a position or an address. Weights, time windows and a fleet are optional. "
        "Your orders stay on the machine that runs this page.",
        "quiet",
    )
    with st.container(horizontal=True, gap="xsmall"):
        template_button("orders")
        st.button("Saved scenarios", icon=":material/folder_open:", on_click=widgets.guarded(show_saved))


widgets.heading("Green route planner", "Tomorrow's routes, and where their fuel, kilometres, money and CO2e go.")
first, *others = SAMPLES
left, right = st.columns([7, 3])
with left.container(border=True, height="stretch", vertical_alignment="center"):
    leading_sample(first)
with right.container(border=True, height="stretch", gap="xsmall"):
    own_orders()
entries = recent.stored_work(workspace)
has_own_work = any(entry.is_touched for entry in entries)
if has_own_work:
    recent.recent_work(workspace, entries)
    st.header("More samples")
for column, name in zip(st.columns(len(others)), others, strict=True):
    with column.container(border=True, height="stretch", gap="xsmall"):
        further_sample(name)
widgets.say("The samples are made-up orders at real places.", "quiet")
if not has_own_work:
    recent.recent_work(workspace, entries)
remembered.what_is_remembered()
