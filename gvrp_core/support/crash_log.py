"""A log for our own faults, so that no user is shown a traceback."""

import time
import traceback

from gvrp_core.support.folders import cache_folder


def logged(error: BaseException) -> str:
    """Write the log, and return what to tell the user."""
    path = cache_folder("logs") / f"fault-{time.strftime('%Y%m%d-%H%M%S')}.log"
    try:
        path.write_text("".join(traceback.format_exception(error)), encoding="utf-8")
    except OSError:
        return f"Something went wrong on our side: {error!r}."
    return f"Something went wrong on our side. The details are in {path}."
