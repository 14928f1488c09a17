"""Which workspace a browser's tab is in. The page's address carries its key."""

import streamlit as st

from gvrp_core.workspace import improving
from gvrp_core.workspace.desk import Desk
from gvrp_core.workspace.jobs import Jobs
from gvrp_core.workspace.workspace import Workspace

DESK = Desk(Jobs())


def attach() -> Workspace:
    """A change of page drops the address's query, and a reload empties the session, so each restores the other."""
    workspace = DESK.open(st.session_state.get("workspace") or st.query_params.get("w"))
    with workspace.lock:
        workspace.collect()
        improving.collect(workspace)
    while following := workspace.next:
        workspace.next = None
        workspace = following
    enter(workspace.key)
    if st.query_params.get("w") != workspace.key:
        st.query_params["w"] = workspace.key
    return workspace


def enter(key: str) -> None:
    st.session_state["workspace"] = key


def current() -> Workspace:
    return DESK.find(st.session_state["workspace"])
