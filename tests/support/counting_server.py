"""`gvrp app`, run in a process that writes down how many workspaces it has in memory."""

import os
import sys
import threading
import time
from pathlib import Path

from gvrp_core.support.folders import write_whole
from gvrp_core.workspace.registry import UNATTENDED_S
from tests.support import brisk_server

COUNTING = [sys.executable, "-m", __name__]


def workspaces_held(home):
    """It first gives the server the time to tidy up."""
    time.sleep(2 * UNATTENDED_S)
    return int(Path(home, "held").read_bytes())


def _count():
    while True:
        if registry := getattr(sys.modules.get("pages._ui.registry"), "REGISTRY", None):
            write_whole(Path(os.environ["GVRP_HOME"], "held"), str(registry.in_memory).encode())
        time.sleep(0.5)


if __name__ == "__main__":
    Path(os.environ["GVRP_HOME"]).mkdir(parents=True, exist_ok=True)
    threading.Thread(target=_count, daemon=True).start()
    brisk_server.run_app()
