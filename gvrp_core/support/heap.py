"""Gives memory that is no longer used back to the system."""

import ctypes
import gc
import sys


def release_memory() -> None:
    """Python seldom collects old cycles unasked, and glibc keeps what is freed for the thread that took it."""
    gc.collect()
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)
