"""The server's workspaces, each under an id that cannot be guessed and that the page's address carries."""

import secrets
import threading
import time

import streamlit as st

from pages._ui.workspace import Workspace

MOST_WORKSPACES = 50
LONGEST_IDLE_S = 8 * 3600


class Registry:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._entries: dict[str, tuple[float, Workspace]] = {}  # least lately seen first

    def open(self, key: str | None, now: float) -> tuple[str, Workspace]:
        """An unknown key gets a new workspace under a new key."""
        with self._lock:
            if key is None or key not in self._entries:
                key = secrets.token_urlsafe(16)
            workspace = self._entries.pop(key)[1] if key in self._entries else Workspace()
            self._free_abandoned(now)
            self._entries[key] = now, workspace
            return key, workspace

    def _free_abandoned(self, now: float) -> None:
        """Empty ones go first, so that mere visits never push out anyone's work."""
        by_worth = sorted(self._entries, key=lambda key: self._entries[key][1].holds_work)
        idle = [key for key, (seen, _) in self._entries.items() if now - seen > LONGEST_IDLE_S]
        for key in idle or by_worth[: max(0, len(by_worth) + 1 - MOST_WORKSPACES)]:
            if job := self._entries.pop(key)[1].job:
                job.stop()


_REGISTRY = Registry()


def attach() -> Workspace:
    """A change of page drops the address's query, and a reload empties the session, so each restores the other."""
    key, workspace = _REGISTRY.open(st.session_state.get("workspace") or st.query_params.get("w"), time.monotonic())
    st.session_state["workspace"] = key
    if st.query_params.get("w") != key:
        st.query_params["w"] = key
    return workspace


def current() -> Workspace:
    key, workspace = _REGISTRY.open(st.session_state.get("workspace"), time.monotonic())
    st.session_state["workspace"] = key
    return workspace
