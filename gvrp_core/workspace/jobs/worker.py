"""A process that answers one request after another, over its standard input and output.

It has an entry point of its own, since `multiprocessing` would run the dashboard again in it. It ends with its parent.
"""

import os
import pickle
import signal
import subprocess
import sys
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from functools import cache, cached_property
from pathlib import Path
from typing import IO, Any, NamedTuple

from gvrp_core.fuel import MODELS, model_named
from gvrp_core.fuel.physics import FuelModel
from gvrp_core.roads.services.service import heeding
from gvrp_core.support.crash_log import logged
from gvrp_core.support.errors import InputError, refusal
from gvrp_core.support.monitor import Monitor

Request = Callable[[Monitor], Any]  # one that pickles
POLL_S = 0.1
PATIENCE_AFTER_STOP_S = 60.0
NICENESS = 10  # so that pages come first. Much more would starve a search on a busy machine
UNHARMED = "Your orders and plan are as they were."


class Progress(NamedTuple):
    fraction: float = 0.0
    stage: str = "Starting"
    gain: float | None = None


def answer(request: Request, monitor: Monitor) -> Any:
    """Run the request. Any other exception than an `InputError` is logged and raised as one."""
    try:
        with heeding(monitor):
            return request(monitor)
    except InputError:
        raise
    except Exception as error:
        raise refusal(logged(error), UNHARMED) from None


class Worker:
    def __init__(self) -> None:
        path = os.pathsep.join(filter(None, (str(Path(__file__).parents[3]), os.environ.get("PYTHONPATH"))))
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | {"PYTHONPATH": path},
        )
        self.is_busy = False

    @property
    def is_alive(self) -> bool:
        return self.process.poll() is None

    def run(self, request: Request, follow: Callable[[Progress, float], bool]) -> Any:
        """`follow` gets the progress and the seconds so far, and says whether to stop."""
        try:
            outcome = self._converse(request, follow)
        except (OSError, EOFError, pickle.UnpicklingError):
            self.end()
            raise refusal("The search broke off, perhaps for want of memory.", f"{UNHARMED} Try again.") from None
        if isinstance(outcome, InputError):
            raise outcome
        return outcome

    def end(self) -> None:
        self.process.kill()
        self.process.wait()

    def _converse(self, request: Request, follow: Callable[[Progress, float], bool]) -> Any:
        requests, answers = self.process.stdin, self.process.stdout
        assert requests
        assert answers
        _send(request, requests)
        started = wanted_at = time.monotonic()
        while isinstance(message := pickle.load(answers), Progress):
            is_stopped = follow(message, time.monotonic() - started)
            wanted_at = wanted_at if is_stopped else time.monotonic()
            if time.monotonic() - wanted_at > PATIENCE_AFTER_STOP_S:
                self.end()
                return refusal("The search did not stop when it was asked to, and was ended.", UNHARMED)
            _send(is_stopped, requests)
        return message


def serve() -> None:
    requests, answers = sys.stdin.buffer, os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # what a library prints must not pass for an answer
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the server
    if hasattr(os, "nice"):
        os.nice(NICENESS)
    thread = ThreadPoolExecutor(1)
    with suppress(EOFError, BrokenPipeError):
        while True:
            _send(_followed(thread, pickle.load(requests), requests, answers), answers)
    os._exit(0)  # without waiting for a search


def _followed(thread: ThreadPoolExecutor, request: Request, requests: IO[bytes], answers: IO[bytes]) -> Any:
    monitor = Monitor()
    future = thread.submit(answer, request, monitor)
    while wait([future], POLL_S).not_done:
        _send(Progress(monitor.fraction, monitor.stage or Progress().stage, monitor.gain), answers)
        if pickle.load(requests):
            monitor.stop()
    return future.exception() or future.result()


def _send(message: Any, pipe: IO[bytes]) -> None:
    _Pickler(pipe, pickle.HIGHEST_PROTOCOL).dump(message)
    pipe.flush()


class _Pickler(pickle.Pickler):
    def reducer_override(self, thing: Any) -> Any:
        if isinstance(thing, FuelModel):  # it may hold lambdas, which do not pickle
            return model_named, (next(name for name, model in MODELS.items() if model is thing),)
        kind: type = type(thing)
        if _has_cached_properties(kind):  # a page may fill one in meanwhile
            return object.__new__, (kind,), vars(thing).copy()
        return NotImplemented


@cache
def _has_cached_properties(kind: type) -> bool:
    is_ours = kind.__module__.startswith("gvrp_core.")
    return is_ours and any(isinstance(member, cached_property) for member in vars(kind).values())
