"""Compiled kernels on disk. Whatever is wrong with them, the cost is only that of compiling again."""

import hashlib
import os
import shutil
import sys
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba
from numba.core.caching import FunctionCache, IndexDataCacheFile

from gvrp_core.support.folders import cache_path

MOST_KEPT = 4  # for other versions and environments, this one among them
UNUSED_DAYS = 30


class KernelCache:
    """The folder is named for all that the code depends on: Numba misses a change in a file that a kernel calls."""

    def __init__(self, sources: list[Path]) -> None:
        files = [file.read_bytes() for file in sources]
        stamp = repr((sys.version, numba.__version__, numba.config.BOUNDSCHECK, files))
        self.folder = cache_path("kernels") / hashlib.sha256(stamp.encode()).hexdigest()[:16]

    def holds(self, kernel_name: str) -> bool:
        return _is_intact(self.folder / kernel_name)

    def attach(self, dispatcher: Any) -> None:
        """Numba makes a folder of its own for each cache, so it is pointed at ours meanwhile."""
        folder = self.folder / dispatcher.py_func.__name__
        users_folder, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
        with suppress(OSError, RuntimeError):
            dispatcher._cache = _CheckedCache(dispatcher.py_func, folder)
        numba.config.CACHE_DIR = users_folder

    def clear_old(self) -> None:
        with suppress(OSError):
            os.utime(self.folder)
            used = {folder: folder.stat().st_mtime for folder in self.folder.parent.iterdir() if folder != self.folder}
            for newer, folder in enumerate(sorted(used, key=used.__getitem__, reverse=True), start=1):
                if newer >= MOST_KEPT or time.time() - used[folder] > UNUSED_DAYS * 86_400:
                    shutil.rmtree(folder, ignore_errors=True)


class _CheckedCache(FunctionCache):
    """Damaged machine code would crash the process, so only what matches its checksum is loaded."""

    def __init__(self, function: Any, folder: Path) -> None:
        super().__init__(function)
        self._folder, self._cache_path = folder, str(folder / "code")
        # Numba's own index is keyed on the source's path and time, so every checkout would compile again.
        self._cache_file = IndexDataCacheFile(self._cache_path, function.__name__, source_stamp=folder.parent.name)

    def load_overload(self, signature: Any, context: Any) -> Any:
        with suppress(OSError):
            return super().load_overload(signature, context) if _is_intact(self._folder) else None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(OSError):
            if not _is_intact(self._folder):
                shutil.rmtree(self._folder, ignore_errors=True)
                Path(self.cache_path).mkdir(parents=True, exist_ok=True)
                self.flush()
            super().save_overload(signature, compiled)
            (self._folder / "checksum").write_bytes(_checksum(self._folder))


def _checksum(folder: Path) -> bytes:
    return hashlib.sha256(b"".join(file.read_bytes() for file in sorted(folder.glob("code/*.nb[ic]")))).digest()


def _is_intact(folder: Path) -> bool:
    try:
        return (folder / "checksum").read_bytes() == _checksum(folder)
    except OSError:
        return False
