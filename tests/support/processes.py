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
    deadline = time.monotonic() + seconds
    while process.poll() is None and time.monotonic() < deadline:
        try:
            return socket.create_connection(("127.0.0.1", port), 1).close()
        except OSError:
            time.sleep(0.1)
    raise RuntimeError(f"{process.args} did not open port {port}")
