"""What surrounds every page: the style, Undo, the display settings, notices, and the running job."""

from functools import partial
from pathlib import Path
from typing import Any

import streamlit as st

from gvrp_core.roads.services.service import impatient
from gvrp_core.support import site
from gvrp_core.support.errors import InputError
from gvrp_core.support.text import counted
from gvrp_core.workspace import undo
from gvrp_core.workspace.actions import mapping, revising
from gvrp_core.workspace.jobs.queue import Job
from gvrp_core.workspace.workspace import Workspace
from pages._ui import registry
from pages._ui.server import visitor
from pages._ui.widgets import field_of, guarded, literal, page, say

POLL_S, IMPROVING_POLL_S, SLOW_POLL_S = 0.4, 1.0, 2.0  # each poll has the browser draw the page again
LONG_SEARCH_S = 20
HERE = Path(__file__).parent
SCRIPT = "".join(f"<script>{(HERE / name).read_text(encoding='utf-8')}</script>" for name in ("clicks.js", "names.js"))


def around(shown: Any) -> None:
    workspace = registry.attach()
    if target := st.session_state.pop("go to", None):
        st.switch_page(page(target))
    st.html(HERE / "style.css")
    st.logo(str(HERE / "logo.svg"), size="large")
    with st.sidebar:
        _sidebar(workspace)
        st.html(SCRIPT, unsafe_allow_javascript=True)
    with st.container(key="notices"):
        _notices(workspace, shown.url_path)
    try:
        with impatient():
            shown.run()
    except InputError as error:
        say(error.plain, "error")


def _sidebar(workspace: Workspace) -> None:
    if workspace.plan_inputs.inputs:
        day = filter(None, (workspace.plan_inputs.date, counted(len(workspace.problem.orders), "order")))
        say(f"{workspace.state.title}\n{' · '.join(day)}", "quiet")
    steps = {"Undo": (undo.undoable, undo.undo), "Redo": (undo.redoable, undo.redo)}
    with st.container(horizontal=True, gap="small", key="history"):
        for label, (change_of, step) in steps.items():
            change, icon = change_of(workspace), f":material/{label.lower()}:"
            take = guarded(step, workspace, visitor())
            st.button(label, label, literal(change), take, icon=icon, type="tertiary", disabled=not change)
    display, change_display = workspace.display, workspace.set_display
    with st.popover("Units", icon=":material/straighten:", width="stretch"):
        currency, miles = (field_of(display, name, change_display) for name in ("currency", "miles"))
        st.text_input("Currency symbol", max_chars=4, help="Amounts are not converted.", **currency)
        st.toggle("Miles", help="For results. Fleet tables and data files stay in km.", **miles)
        days = field_of(display, "working_days", partial(revising.set_working_days, workspace))
        st.number_input("Working days a year", 1, 366, **days)


def _notices(workspace: Workspace, address: str) -> None:
    say(site.NO_PASSWORD if site.lacks_password() else "", "error")
    if trouble := workspace.journal.trouble:
        say(f"Your work is not being stored, and would not survive a restart. We keep trying. {trouble}", "error")
    if workspace.job:
        st.fragment(_progress, run_every=_poll_s(workspace, workspace.job))()
    elif workspace.improving:
        st.fragment(_improving, run_every=IMPROVING_POLL_S)()
    _failure(workspace)
    while workspace.notices:
        say(*workspace.notices.pop(0))
    if workspace.state.pending and workspace.plan_inputs.inputs and address not in ("orders", "fleet"):
        say("An upload or an edit is waiting on Orders. Until it is settled, the earlier inputs are used.", "warning")


def _failure(workspace: Workspace) -> None:
    failure, workspace.failure = workspace.failure, None
    if failure is None:
        return
    say(failure.plain, "error")
    if workspace.plan_inputs.road_server and failure.faults[0].code == site.ROAD_SERVER:
        st.button("Use estimated distances instead", on_click=guarded(workspace.change, road_server=""))
    elif failure.faults[0].code == site.MAPS and mapping.roads_of(workspace).map:
        st.button("Use estimated distances instead", on_click=guarded(mapping.leave, workspace))


def _poll_s(workspace: Workspace, job: Job) -> float:
    is_long = registry.REGISTRY.jobs.ahead_of(job) or (workspace.settings.time_limit or 0) >= LONG_SEARCH_S
    return SLOW_POLL_S if is_long and not job.monitor.is_stopped else POLL_S


def _progress() -> None:
    job = registry.current().job
    if job is None or job.future.done():
        st.rerun()
    (fraction, stage, gain), ahead = job.progress, registry.REGISTRY.jobs.ahead_of(job)
    stage = f"Waiting for {counted(ahead, 'other job')} to finish" if ahead else stage
    better = f" · {gain:.1%} better than its first plan" if gain else ""
    with st.container(horizontal=True, vertical_alignment="center", border=True):
        st.progress(fraction, f"**{job.title}:** {stage}{better}")
        is_stopped, hint = job.monitor.is_stopped, "Keeps the best so far."
        if st.button("Stop", help=hint, on_click=guarded(job.stop), icon=":material/stop:", disabled=is_stopped):
            st.rerun()


def _improving() -> None:
    workspace = registry.current()
    job = workspace.improving
    if job is None or job.future.done():
        st.rerun()
    with st.container(horizontal=True, vertical_alignment="center", border=True):
        st.progress(
            job.progress.fraction, f"**Still improving this plan.** {job.title} It stops once you use the plan."
        )
        st.button("Keep this plan", on_click=guarded(workspace.stop_improving), icon=":material/check:")
