"""Long work in the background. Searches queue for the cores, first come, first served."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait

from gvrp_core.support.crash_log import logged
from gvrp_core.support.errors import InputError
from gvrp_core.support.monitor import Monitor

_SEARCHES, _OTHERS = ThreadPoolExecutor(1), ThreadPoolExecutor()
_queued: list["Job"] = []


class Job:
    def __init__(self, title: str, work: Callable[[Monitor], None], needs_cores: bool = True) -> None:
        self.title, self.monitor = title, Monitor()
        self.failure: InputError | str = ""
        self._future = (_SEARCHES if needs_cores else _OTHERS).submit(self._run, work)
        if needs_cores:
            _queued.append(self)
            self._future.add_done_callback(lambda _: _queued.remove(self))

    @property
    def ahead(self) -> int:
        """How many jobs it is waiting for."""
        queued = list(_queued)
        return queued.index(self) if self in queued else 0

    def is_done(self, wait_s: float = 0) -> bool:
        return self._future.done() or bool(wait([self._future], wait_s).done)

    def stop(self) -> None:
        self.monitor.stop()
        self._future.cancel()

    def _run(self, work: Callable[[Monitor], None]) -> None:
        try:
            work(self.monitor)
        except InputError as error:
            self.failure = error
        except Exception as error:
            self.failure = logged(error)


def stop_searches() -> None:
    """Python waits for them before it exits."""
    for job in list(_queued):
        job.stop()
