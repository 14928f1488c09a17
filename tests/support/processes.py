"""Servers that a test starts on this machine, and ends again."""

import os
import socket
import subprocess
import sys
import time
from contextlib import contextmanager

GVRP = [sys.executable, "-m", "gvrp_core"]


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


@contextmanager
def serving(command, port, cwd=None, **environment):
    process = subprocess.Popen([*map(str, command)], env=os.environ | environment, cwd=cwd, stdout=subprocess.DEVNULL)
    try:
        _wait_for(port, process)
        yield f"http://127.0.0.1:{port}"
    finally:
        process.kill()
        process.wait()


def _wait_for(port, process, seconds=180):
    """The command itself listens for a moment, to see that the port is free, so one connection proves nothing."""
    deadline, answers = time.monotonic() + seconds, 0
    while process.poll() is None and time.monotonic() < deadline:
        try:
            socket.create_connection(("127.0.0.1", port), 1).close()
            answers += 1
        except OSError:
            answers = 0
        if answers == 2:
            return
        time.sleep(0.05)
    raise RuntimeError(f"{process.args} did not open port {port}")
