"""A server's workspaces, each under a key that cannot be guessed. Only those lately used are held in memory."""

import re
import secrets
import threading
import time
from concurrent.futures import wait
from contextlib import suppress
from weakref import WeakValueDictionary

from gvrp_core.support import site
from gvrp_core.support.errors import InputError
from gvrp_core.workspace import habits, store
from gvrp_core.workspace.jobs import Jobs
from gvrp_core.workspace.workspace import Workspace

MOST_HELD = 6
UNATTENDED_S = 5.0
PATIENCE_AT_CLOSE_S = 5.0
_KEY = re.compile(r"[\w-]{22}", re.ASCII)


class Desk:
    def __init__(self, jobs: Jobs) -> None:
        self.jobs = jobs
        self._open: WeakValueDictionary[str, Workspace] = WeakValueDictionary()
        self._held: list[Workspace] = []  # the latest first
        self._lock = threading.Lock()

    def open(self, key: str | None) -> Workspace:
        """As it is stored. Work that cannot be read is left alone, and a new workspace says why."""
        workspace = self.find(key if key and _KEY.fullmatch(key) else secrets.token_urlsafe(16))
        try:
            with workspace.lock:
                workspace.refresh()
        except InputError as error:
            workspace = self.open(None)
            workspace.tell(error.plain, "error")
        return workspace

    def find(self, key: str) -> Workspace:
        """Without a look at the store."""
        with self._lock:
            workspace = self._open.get(key) or self._open.setdefault(key, Workspace(key, self))
            workspace.seen_at = time.monotonic()
            latest = [workspace, *(other for other in self._held if other is not workspace)]
            self._held = [its for rank, its in enumerate(latest) if rank < MOST_HELD or its.job or _is_unsaved(its)]
            return workspace

    def recent(self) -> list[store.Entry]:
        """On a shared server, work is found only by its link."""
        return [] if site.is_shared() else store.entries()

    def delete(self, key: str) -> None:
        workspace = self.find(key)
        with workspace.lock:
            workspace.abandon_job()
            store.delete(key)
            workspace.journal.restart(habits.blank_state())

    def tidy(self) -> None:
        """Stores the results that nobody is waiting for."""
        for workspace in self._held:
            if workspace.job and time.monotonic() - workspace.seen_at > UNATTENDED_S:
                with workspace.lock:
                    workspace.collect()

    def clear_old(self) -> None:
        with suppress(InputError):  # each workspace says so
            store.clear_untouched_samples()

    def close(self) -> None:
        """A search that is cut short offers the plan that it has."""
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
        self.jobs.close()


def _is_unsaved(workspace: Workspace) -> bool:
    return bool(workspace.journal.trouble) and workspace.state.holds_work
