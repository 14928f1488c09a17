"""The `gvrp` command. Exit status: 0, done; 1, our own fault; 2, input refused; 3, a plan that is not complete."""

import gc
import io
import sys

from gvrp_core.cli.printing import handlers_restored
from gvrp_core.support.crash_log import logged
from gvrp_core.support.errors import InputError


def main() -> None:
    gc.set_threshold(100_000)  # reading makes many small objects and few cycles
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    try:
        from gvrp_core.cli.commands import app

        with handlers_restored():
            app(prog_name="gvrp")
    except InputError as error:
        from gvrp_core.cli.printing import say

        say(str(error))
        sys.exit(2)
    except Exception as error:
        print(logged(error), file=sys.stderr)
        sys.exit(1)
