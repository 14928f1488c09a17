"""A web service that the user has named: time-outs, bounded retries, and failures in plain words."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any
from urllib.parse import urlsplit

from gvrp_core.errors import Fault, InputError, refusal

TRIES = 3
TIMEOUT_S = (5.0, 60.0)  # to connect, and between bytes
FIRST_PAUSE_S = 0.5
USER_AGENT = "green-route-planner/1.0"


class ServiceError(InputError):
    """A server that the user named did not give what was asked for."""


class Service:
    def __init__(self, url: str, role: str, remedy: str, least_pause_s: float = 0.0) -> None:
        import requests

        self.url, self.role, self.remedy = url.strip().rstrip("/"), role, remedy
        self._least_pause_s = least_pause_s
        self._session = requests.Session()
        self._session.headers["User-Agent"] = USER_AGENT
        if not _is_web_address(self.url):
            raise refusal(f"{url} is no address for a {role}.", "Write it like http://localhost:5000.")

    def get(self, path: str) -> tuple[int, Any]:
        """The status and the JSON, if it is any. Time-outs and server errors are tried again."""
        import requests

        for attempt in range(TRIES):
            if attempt:
                time.sleep(max(self._least_pause_s, FIRST_PAUSE_S * attempt))
            try:
                response = self._session.get(f"{self.url}/{path}", timeout=TIMEOUT_S, allow_redirects=False)
            except requests.RequestException as error:
                trouble = "did not answer in time" if isinstance(error, requests.Timeout) else "could not be reached"
                continue
            if response.status_code < 500 and response.status_code != 429:
                return response.status_code, _json_or_none(response)
            trouble = f"answered HTTP {response.status_code}"
        raise self.failure(f"{trouble} ({TRIES} tries)")

    def failure(self, what: str) -> ServiceError:
        return ServiceError(Fault(f"The {self.role} at {self.url} {what}.", self.remedy))

    @contextmanager
    def expecting(self, what: str) -> Iterator[None]:
        try:
            yield
        except (KeyError, IndexError, TypeError, ValueError, AttributeError):
            raise self.failure(f"answered with something other than {what}") from None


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
