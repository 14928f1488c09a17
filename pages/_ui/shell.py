"""What surrounds every page: the style, the display settings, notices, and the running job."""

from pathlib import Path
from typing import Any

import streamlit as st

from gvrp_core.roads.osrm import ROAD_SERVER
from gvrp_core.roads.service import ServiceError
from gvrp_core.support.errors import InputError
from gvrp_core.support.text import counted
from pages._ui import registry
from pages._ui.widgets import field_of, say
from pages._ui.workspace import Workspace

POLL_S = 0.25
HERE = Path(__file__).parent


def around(page: Any) -> None:
    workspace = registry.attach()
    if target := workspace.kept.pop("go to", None):
        st.switch_page(target)
    st.html(HERE / "style.css")
    st.logo(str(HERE / "logo.svg"), size="large")
    with st.sidebar:
        _sidebar(workspace)
    with st.container(key="notices"):
        _job(workspace)
        while workspace.notices:
            tone, text = workspace.notices.pop(0)
            say(text, tone)
        if workspace.pending and workspace.basis.inputs and page.url_path not in ("orders", "fleet"):
            say(
                "An upload or an edit is waiting on Orders. Until it is settled, the earlier inputs are used.",
                "warning",
            )
    try:
        page.run()
    except InputError as error:
        say(error.plain, "error")


def _sidebar(workspace: Workspace) -> None:
    if workspace.basis.inputs:
        say(f"{workspace.title}\n{counted(len(workspace.problem.orders), 'order')}", "quiet")
    display, change = workspace.display, workspace.set_display
    with st.popover("Units", icon=":material/straighten:", width="stretch"):
        st.text_input(
            "Currency symbol", max_chars=4, help="Amounts are not converted.", **field_of(display, "currency", change)
        )
        st.toggle(
            "Miles", help="For results. Fleet tables and data files stay in km.", **field_of(display, "miles", change)
        )
        st.number_input("Working days a year", 1, 366, **field_of(display, "working_days", change))


def _job(workspace: Workspace) -> None:
    job = workspace.job
    if job and not job.is_done():
        _progress()
    elif job:
        workspace.job = None
        say(job.failure.plain if isinstance(job.failure, InputError) else job.failure, "error")
        if isinstance(job.failure, ServiceError) and job.failure.faults[0].code == ROAD_SERVER:
            st.button("Use estimated distances instead", on_click=workspace.change, kwargs={"road_server": ""})


@st.fragment(run_every=POLL_S)
def _progress() -> None:
    job = registry.current().job
    if job is None or job.is_done():
        st.rerun()
    monitor, gain = job.monitor, job.monitor.gain
    stage = f"Waiting for {counted(job.ahead, 'other job')} to finish" if job.ahead else monitor.stage or "Starting"
    better = f" · {gain:.1%} better than its first plan" if gain else ""
    with st.container(horizontal=True, vertical_alignment="center", border=True):
        st.progress(monitor.fraction, f"**{job.title}:** {stage}{better}")
        st.button(
            "Stop",
            icon=":material/stop:",
            on_click=job.stop,
            disabled=monitor.is_stopped,
            help="Keeps the best so far.",
        )
