"""How kernels are compiled and cached.

Kernels never allocate, so they run without reference counting, which would dominate the inner loops.
"""

import hashlib
import inspect
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import numba

from gvrp_core.evaluation import speeds, timetable
from gvrp_core.folders import cache_folder
from gvrp_core.kernels.fragments import register_fragment

Function = TypeVar("Function", bound=Callable[..., Any])
SHARED_WITH_JUDGE = (timetable, speeds)
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def _source_digest() -> str:
    """Numba's own cache misses a change in a function that is called from another file.

    The digest also covers what makes Numba compile again, so that an empty folder tells when it will.
    """
    files = sorted(Path(__file__).parent.glob("*.py")) + [Path(inspect.getfile(module)) for module in SHARED_WITH_JUDGE]
    stamp = repr((sys.version, numba.__version__, [(str(file.resolve()), file.stat().st_mtime) for file in files]))
    return hashlib.sha256(b"".join([stamp.encode(), *(file.read_bytes() for file in files)])).hexdigest()[:16]


CACHE = cache_folder(f"kernels/{_source_digest()}")


def entry(function: Function) -> Function:
    """Called from Python. It releases the GIL."""
    users_cache, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(CACHE)
    try:
        return numba.njit(cache=True, nogil=True, **_OPTIONS)(function)
    finally:
        numba.config.CACHE_DIR = users_cache


def kernel(function: Function) -> Function:
    """Called from other kernels."""
    register_fragment(function, inline=False)
    return function


def inlined(function: Function) -> Function:
    """Called from other kernels, so often that the call itself would show."""
    register_fragment(function, inline=True)
    return function


for _module in SHARED_WITH_JUDGE:
    for _, _function in inspect.getmembers(_module, inspect.isfunction):
        if _function.__module__ == _module.__name__:
            kernel(_function)
