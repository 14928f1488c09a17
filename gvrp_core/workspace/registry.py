"""A server's workspaces, each under a key that cannot be guessed. Only those lately used are held in memory."""

import ctypes
import gc
import re
import secrets
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import wait
from contextlib import suppress
from weakref import WeakValueDictionary

from gvrp_core.support import site
from gvrp_core.support.errors import InputError
from gvrp_core.workspace import defaults
from gvrp_core.workspace.jobs.queue import Jobs
from gvrp_core.workspace.storage import workspaces
from gvrp_core.workspace.workspace import Workspace

MOST_HELD = 6
UNATTENDED_S = 5.0
PATIENCE_AT_CLOSE_S = 5.0
_KEY = re.compile(r"[\w-]{22}", re.ASCII)


class Registry:
    def __init__(self, jobs: Jobs) -> None:
        self.jobs = jobs
        self._open: WeakValueDictionary[str, Workspace] = WeakValueDictionary()
        self._held: list[Workspace] = []  # the latest first
        self._shown: dict[str, Workspace] = {}  # The keys are the browsers' tabs.
        self._has_let_go = False
        self._lock = threading.Lock()

    @property
    def in_memory(self) -> int:
        """Count the workspaces, whether the registry holds them or anything else does."""
        return len(self._open)

    def open(self, key: str | None, visitor: str = "") -> Workspace:
        """Open the work as it is stored. Work that cannot be read is left alone, and a new workspace says why.

        New work is the visitor's, and so is work that was nobody's until they brought its link.
        """
        workspace = self.find(key if key and _KEY.fullmatch(key) else secrets.token_urlsafe(16), visitor)
        try:
            with workspace.lock:
                workspace.refresh()
                if visitor and not workspace.visitor:
                    workspace.journal.record.visitor = visitor
                    workspace.save()
        except InputError as error:
            workspace = self.open(None, visitor)
            workspace.tell(error.plain, "error")
        return workspace

    def find(self, key: str, visitor: str = "") -> Workspace:
        """Return the workspace under that key, without reading the store."""
        with self._lock:
            workspace = self._open.get(key) or self._open.setdefault(key, Workspace(key, self, visitor))
            workspace.seen_at = time.monotonic()
            self._hold([workspace, *(other for other in self._held if other is not workspace)])
            return workspace

    def show(self, workspace: Workspace, tab: str) -> None:
        """Hold the workspace in memory while the tab is open, since the page's buttons act on it."""
        with self._lock:
            self._shown[tab] = workspace

    def recent(self, visitor: str = "") -> list[workspaces.SavedWork]:
        """List the stored work. A shared server lists only the visitor's own."""
        if not site.is_shared():
            return workspaces.entries()
        return workspaces.entries(visitor) if visitor else []

    def delete(self, key: str) -> None:
        workspace = self.find(key)
        with workspace.lock:
            workspace.abandon_job()
            workspaces.delete(key)
            workspace.journal.restart(defaults.blank_state(workspace.visitor))

    def tidy(self, is_open: Callable[[str], bool] = lambda _: True) -> None:
        """Store the results that nobody is waiting for, retry failed saves, and free what is no longer held."""
        for workspace in self._held:
            if workspace.job and time.monotonic() - workspace.seen_at > UNATTENDED_S:
                with workspace.lock:
                    workspace.collect()
        self._save_again()
        with self._lock:
            shown = {tab: workspace for tab, workspace in self._shown.items() if is_open(tab)}
            self._hold(self._held)
            must_free, self._has_let_go, self._shown = self._has_let_go or shown != self._shown, False, shown
        if must_free:
            release_memory()

    def clear_old(self) -> None:
        with suppress(InputError):  # each workspace says so
            workspaces.clear_untouched_samples()

    def close(self) -> list[Workspace]:
        """Stop all jobs, and return the work that could not be stored. A search that is cut short offers its plan."""
        for workspace in self._held:
            workspace.stop_improving()
        busy = {workspace: workspace.job for workspace in self._held if workspace.job}
        for job in busy.values():
            job.stop()
        wait([job.future for job in busy.values() if not job.future.cancelled()], PATIENCE_AT_CLOSE_S)
        for workspace in busy:
            with workspace.lock:
                if workspace.result:
                    workspace.overtake_job()
                workspace.collect()
        self._save_again()
        self.jobs.close()
        return self._unsaved()

    def _hold(self, latest: list[Workspace]) -> None:
        self._held = [
            workspace
            for rank, workspace in enumerate(latest)
            if rank < MOST_HELD or workspace.job or workspace.journal.is_unsaved
        ]
        self._has_let_go |= len(self._held) < len(latest)

    def _unsaved(self) -> list[Workspace]:
        with self._lock:
            return [workspace for workspace in self._open.values() if workspace.journal.is_unsaved]

    def _save_again(self) -> None:
        for workspace in self._unsaved():
            with workspace.lock, suppress(InputError):
                workspace.refresh()
                if workspace.journal.is_unsaved:
                    workspace.save()


def release_memory() -> None:
    """Python seldom collects old cycles unasked, and glibc keeps what is freed for the thread that took it."""
    gc.collect()
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)
