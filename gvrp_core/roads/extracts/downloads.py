"""Downloads a public file. The request names the file alone, so no address or position leaves the machine."""

import os
import shutil
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from gvrp_core.roads.extracts.files import heed
from gvrp_core.roads.services.service import USER_AGENT
from gvrp_core.support.errors import refusal
from gvrp_core.support.monitor import Monitor

TIMEOUT_S = (10.0, 20.0)  # to connect, and between bytes
CHUNK_BYTES = 2**16
ABANDONED_S = 86_400


def address_at(usual: str) -> str:
    """`GVRP_MIRROR` names a server that has the same paths, in place of the public ones."""
    return (os.environ.get("GVRP_MIRROR") or usual).rstrip("/")


@contextmanager
def unfinished(target: Path) -> Iterator[Path]:
    """Yield a path to write to. The file takes the target's place only if nothing fails, so an earlier one is safe."""
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        for left in target.parent.glob(".unfinished-*"):  # A server that was killed leaves one.
            if time.time() - left.stat().st_mtime > ABANDONED_S:
                shutil.rmtree(left, ignore_errors=True)
        with tempfile.TemporaryDirectory(dir=target.parent, prefix=".unfinished-") as scratch:
            yield Path(scratch, target.name)
            Path(scratch, target.name).replace(target)
    except OSError as error:
        message = f"It could not be written: {error.strerror}."
        raise refusal(message, "Make room, or name another folder in GVRP_MAPS.", file=str(target)) from None


def download(url: str, target: Path, title: str, monitor: Monitor) -> None:
    import requests

    try:
        with requests.get(url, headers={"User-Agent": USER_AGENT}, timeout=TIMEOUT_S, stream=True) as answer:
            answer.raise_for_status()
            size = int(answer.headers.get("Content-Length", 0))
            with target.open("wb") as file:
                for chunk in answer.iter_content(CHUNK_BYTES):
                    heed(monitor, file.tell() / size if size else 0.0, "Downloading")
                    file.write(chunk)
    except requests.RequestException as error:
        status = getattr(error.response, "status_code", None)
        why = f"the server answered HTTP {status}" if status else "the connection failed or broke off"
        raise refusal(
            f"The download of {title} from {url} did not finish: {why}.", "Nothing is lost. Try again."
        ) from None
