"""What the dashboard's and the road server's commands share."""

import os
import socket
import subprocess

from gvrp_core.support.errors import refusal


def check_port(host: str, port: int) -> None:
    try:
        socket.create_server((host, port)).close()
    except OSError as error:
        raise refusal(
            f"Port {port} on {host} cannot be used: {error.strerror}.", "Choose another with --port."
        ) from None


def become(command: list[str]) -> None:
    """Replace this process with the command, so that stopping it stops the server. Windows cannot, and waits."""
    if os.name == "posix":
        os.execv(command[0], command)
    subprocess.run(command, check=False)
