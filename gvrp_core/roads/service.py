"""A web service that the user has named: time-outs, bounded retries, and failures in plain words."""

import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from functools import partial
from typing import Any
from urllib.parse import urlsplit

from gvrp_core.support import site
from gvrp_core.support.errors import Fault, InputError, refusal
from gvrp_core.support.monitor import Monitor

TRIES = 3
TIMEOUT_S = (5.0, 60.0)  # to connect, and between bytes
FIRST_PAUSE_S = 0.5
LONGEST_PAUSE_S = 30  # whatever Retry-After asks for
TRIED_AGAIN = (429, *range(500, 600))
USER_AGENT = "green-route-planner/1.0"
PATIENCE_AFTER_STOP_S = 3.0  # a sound server still gives the streets of the plan found so far
POLL_S = 0.05
_HEEDED: ContextVar[Monitor | None] = ContextVar("heeded", default=None)


class ServiceError(InputError):
    """A server that the user named did not give what was asked for."""


@contextmanager
def heeding(monitor: Monitor) -> Iterator[None]:
    """Within it, Stop also ends the wait for a server."""
    token = _HEEDED.set(monitor)
    try:
        yield
    finally:
        _HEEDED.reset(token)


def impatient() -> AbstractContextManager[None]:
    """For whoever has no Stop to press: a server gets as long as it would after one."""
    stopped = Monitor()
    stopped.stop()
    return heeding(stopped)


class Service:
    def __init__(self, url: str, role: str, remedy: str, least_pause_s: float = 0.0) -> None:
        import requests

        self.url, self.role, self.remedy = url.strip().rstrip("/"), role, remedy
        if not _is_web_address(self.url):
            raise refusal(f"{url} is no address for a {role}.", "Write it like http://localhost:5000.")
        if not site.allows(role, self.url):
            raise self.failure("is not one that this server's operator names")
        self._session = requests.Session()
        self._session.headers["User-Agent"] = USER_AGENT
        adapter = requests.adapters.HTTPAdapter(max_retries=_retry(max(FIRST_PAUSE_S, least_pause_s)))
        for scheme in ("http://", "https://"):
            self._session.mount(scheme, adapter)

    def get(self, path: str) -> tuple[int, Any]:
        """The status and the JSON, if it is any. Time-outs and server errors are tried again."""
        import requests
        from urllib3.exceptions import ReadTimeoutError

        request = partial(self._session.get, f"{self.url}/{path}", timeout=TIMEOUT_S, allow_redirects=False)
        try:
            response = self._awaited(request, monitor) if (monitor := _HEEDED.get()) else request()
        except requests.RequestException as error:
            reason = getattr(error.args[0], "reason", error.args[0]) if error.args else None
            is_slow = isinstance(error, requests.Timeout) or isinstance(reason, ReadTimeoutError)
            trouble = "did not answer in time" if is_slow else "could not be reached"
            raise self.failure(f"{trouble} ({TRIES} tries)") from None
        if response.status_code in TRIED_AGAIN:
            raise self.failure(f"answered HTTP {response.status_code} ({TRIES} tries)")
        return response.status_code, _json_or_none(response)

    def _awaited(self, request: Callable[[], Any], monitor: Monitor) -> Any:
        """A server that has let one request hang after Stop is not asked again."""
        if self.url not in monitor.given_up:
            answer, started = _in_background(request), time.monotonic()
            while not (monitor.is_stopped and time.monotonic() - started > PATIENCE_AFTER_STOP_S):
                if wait([answer], POLL_S).done:
                    return answer.result()
            monitor.given_up.add(self.url)
        raise self.failure("did not answer in time")

    def failure(self, what: str) -> ServiceError:
        return ServiceError(Fault(f"The {self.role} at {self.url} {what}.", self.remedy, code=self.role))

    @contextmanager
    def expecting(self, what: str) -> Iterator[None]:
        try:
            yield
        except (KeyError, IndexError, TypeError, ValueError, AttributeError):
            raise self.failure(f"answered with something other than {what}") from None


def _in_background(request: Callable[[], Any]) -> Future[Any]:
    """Not in an executor, whose threads Python would wait for before it exits."""
    answer: Future[Any] = Future()

    def ask() -> None:
        try:
            answer.set_result(request())
        except Exception as error:
            answer.set_exception(error)

    threading.Thread(target=ask, daemon=True).start()
    return answer


def _retry(pause_s: float) -> Any:
    from urllib3 import Retry

    class PausingRetry(Retry):
        def get_backoff_time(self) -> float:
            return max(pause_s, super().get_backoff_time())  # urllib3 would make its first retry at once

    return PausingRetry(
        total=TRIES - 1,
        status_forcelist=TRIED_AGAIN,
        backoff_factor=pause_s,
        retry_after_max=LONGEST_PAUSE_S,
        raise_on_status=False,
    )


def _is_web_address(url: str) -> bool:
    try:
        parts = urlsplit(url)
        return parts.scheme in ("http", "https") and bool(parts.hostname) and parts.port != 0
    except ValueError:
        return False


def _json_or_none(response: Any) -> Any:
    try:
        return response.json()
    except ValueError:
        return None
