"""Long work in the background. Searches queue for the cores, first come, first served."""

import threading
from collections import deque
from collections.abc import Callable

from gvrp_core.errors import InputError
from gvrp_core.faults import logged
from gvrp_core.monitor import Monitor

_queue: deque["Job"] = deque()
_turn = threading.Condition()


class Job:
    def __init__(self, title: str, work: Callable[[Monitor], None], needs_cores: bool = True) -> None:
        self.title, self.monitor = title, Monitor()
        self.failure: InputError | str = ""
        self._done = threading.Event()
        if needs_cores:
            with _turn:
                _queue.append(self)
        threading.Thread(target=self._run, args=(work,), daemon=True).start()

    @property
    def ahead(self) -> int:
        """How many jobs it is waiting for."""
        with _turn:
            return _queue.index(self) if self in _queue else 0

    def is_done(self, wait_s: float = 0) -> bool:
        return self._done.wait(wait_s)

    def stop(self) -> None:
        self.monitor.stop()
        with _turn:
            _turn.notify_all()

    def _run(self, work: Callable[[Monitor], None]) -> None:
        try:
            with _turn:
                _turn.wait_for(lambda: not self.ahead or self.monitor.is_stopped)
            if not self.ahead:
                work(self.monitor)
        except InputError as error:
            self.failure = error
        except Exception as error:
            self.failure = logged(error)
        finally:
            with _turn:
                if self in _queue:
                    _queue.remove(self)
                _turn.notify_all()
            self._done.set()
