"""Which workspace a browser's tab is in. The page's address carries its key."""

import streamlit as st
from streamlit import runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx

from gvrp_core.support import site
from gvrp_core.workspace.jobs import improving
from gvrp_core.workspace.jobs.queue import Jobs
from gvrp_core.workspace.registry import Registry
from gvrp_core.workspace.workspace import Workspace
from pages._ui.server import visitor

REGISTRY = Registry(Jobs())


def attach() -> Workspace:
    """Return the tab's workspace. A page change drops the URL's key, a reload the session; each restores the other."""
    workspace = _asked_for()
    with workspace.lock:
        workspace.collect()
        improving.collect(workspace)
    while is_own(workspace) and (following := workspace.next):
        workspace.next = None
        workspace = following
    enter(workspace.key)
    if context := get_script_run_ctx():
        REGISTRY.show(workspace, context.session_id)
    st.session_state["blank"] = workspace.key if _has_no_link(workspace) else None
    if _has_no_link(workspace):
        st.query_params.pop("w", None)
    elif st.query_params.get("w") != workspace.key:
        st.query_params["w"] = workspace.key
    return workspace


def _asked_for() -> Workspace:
    key = st.session_state.get("workspace") or st.query_params.get("w")
    workspace = REGISTRY.open(key, visitor())
    is_strange = workspace.key == key != st.session_state.get("blank")
    return REGISTRY.open(None, visitor()) if is_strange and _has_no_link(workspace) else workspace


def _has_no_link(workspace: Workspace) -> bool:
    """Return whether the link is withheld. One passed on while the work is empty would give away later uploads."""
    return site.is_shared() and not workspace.journal.record.title


def enter(key: str) -> None:
    st.session_state["workspace"] = key


def current() -> Workspace:
    return REGISTRY.find(st.session_state["workspace"], visitor())


def is_own(workspace: Workspace) -> bool:
    """Tell whether the work is this visitor's. If it is not, they have come by somebody else's link."""
    return workspace.visitor == visitor()


def for_new_work(workspace: Workspace) -> Workspace:
    """Give a guest a workspace of their own, so that their files do not land in the work that they were shown."""
    if not is_own(workspace):
        workspace = REGISTRY.open(None, visitor())
        enter(workspace.key)
        st.session_state["blank"] = workspace.key
    return workspace


def tidy() -> None:
    REGISTRY.tidy(runtime.get_instance().is_active_session)
