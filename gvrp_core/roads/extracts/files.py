"""Where maps are kept, and where what is made from them is cached."""

import hashlib
import os
import shutil
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from gvrp_core.model.roads import Roads
from gvrp_core.support import site
from gvrp_core.support.errors import Fault, InputError, refusal
from gvrp_core.support.folders import cache_folder, data_folder
from gvrp_core.support.monitor import Monitor

SUFFIX = ".osm.pbf"
UNUSED_S = 60 * 86_400
ESTIMATE = "Choose another map, or plan on estimated distances."


class MapError(InputError):
    """A map did not give what was asked for."""


def map_failure(message: str, remedy: str = ESTIMATE) -> MapError:
    return MapError(Fault(message, remedy, code=site.MAPS))


def maps_folder() -> Path:
    return Path(site.named(site.MAPS) or data_folder() / "maps").absolute()


def extract_of(roads: Roads) -> Path:
    return maps_folder() / roads.map


def title_of(extract: Path) -> str:
    return extract.name.removesuffix(SUFFIX)


def edition_of(extract: Path) -> str:
    try:
        about = extract.stat()
    except OSError as error:
        raise map_failure(f"The map {title_of(extract)} cannot be opened: {error.strerror}.") from None
    return hashlib.sha256(f"{extract.name} {about.st_size} {about.st_mtime_ns}".encode()).hexdigest()[:16]


def derived_folder(extract: Path) -> Path:
    return cache_folder("maps") / edition_of(extract)


def built_once(folder: Path, build: Callable[[Path], None]) -> Path:
    """Build the folder unless it is there. It appears whole or not at all, and what has long been unused is deleted."""
    if not folder.exists():
        for old in cache_folder("maps").glob("*/*"):
            with suppress(OSError):
                if time.time() - old.stat().st_mtime > UNUSED_S:
                    shutil.rmtree(old)
        folder.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=folder.parent, prefix="unfinished-") as scratch:
            (made := Path(scratch, "made")).mkdir()
            build(made)
            with suppress(OSError):  # Another process has built it meanwhile.
                made.rename(folder)
    with suppress(OSError):
        os.utime(folder)
    return folder


def heed(monitor: Monitor, fraction: float, stage: str) -> None:
    """Report progress, and end the work after Stop."""
    if monitor.is_stopped:
        raise refusal(f"{stage} was stopped.", "Nothing is lost. Start it again when you like.")
    monitor.report(fraction, stage)
