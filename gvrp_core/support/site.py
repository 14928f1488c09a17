"""What the operator of a dashboard has set. It is kept in the environment, which the workers inherit."""

import os
import re
import socket
from ipaddress import ip_address
from pathlib import Path

from gvrp_core.support.errors import refusal

ROAD_SERVER, ADDRESS_SERVER, ELEVATION = "road server", "address server", "folder of elevation tiles"
MAPS = "folder of maps"
VARIABLES = {ROAD_SERVER: "GVRP_OSRM", ADDRESS_SERVER: "GVRP_GEOCODER", ELEVATION: "GVRP_ELEVATION", MAPS: "GVRP_MAPS"}
USUAL_IMPROVING_S = 120.0
NO_PASSWORD = (
    "This server is shared, and has no password. Anyone who can reach it can use it. Set GVRP_PASSWORD, and start it "
    "again."
)
NEEDS_PASSWORD = "A server that other machines may reach needs a password."
_HOST_NAME = re.compile(r"(\*\.)?[\w.-]+|\[[\da-f:.]+\]", re.ASCII)


def is_local(host: str | None) -> bool:
    """Without a host, a server listens on every interface."""
    try:
        return host == "localhost" or ip_address(host or "").is_loopback
    except ValueError:
        return False


def listen_on(host: str | None) -> None:
    """Refuse an open server without a password. A password or a proxy means that there are several visitors."""
    if not is_local(host) and not password():
        raise refusal(NEEDS_PASSWORD, "Set GVRP_PASSWORD, or run gvrp app without --host.")
    if _added_names() or password():
        os.environ["GVRP_SHARED"] = "1"


def host_names(host: str | None) -> list[str]:
    """List the names under which a server that listens on `host` may be asked for."""
    names = ["localhost", "127.0.0.1", "[::1]", *_added_names()]
    if not is_local(host):
        machine = socket.gethostname()
        short = machine.partition(".")[0]
        names += [machine, short, f"{short}.local", socket.getfqdn()]
    return [*names, as_host(host)] if host else names


def as_host(address: str) -> str:
    return f"[{address}]" if ":" in address else address


def _added_names() -> list[str]:
    names = os.environ.get("GVRP_HOSTS", "").lower().replace(",", " ").split()
    if wrong := [name for name in names if not _HOST_NAME.fullmatch(name)]:
        remedy = "Write names such as routes.example.com, without https:// or a port."
        raise refusal(f"GVRP_HOSTS has {wrong[0]}, which is no host name.", remedy)
    return names


def is_shared() -> bool:
    return bool(os.environ.get("GVRP_SHARED"))


def password() -> str:
    return os.environ.get("GVRP_PASSWORD", "")


def scheduler() -> str | None:
    """Return the Dask scheduler for studies. No visitor may name one, since a scheduler can run code here."""
    return os.environ.get("GVRP_SCHEDULER") or None


def improving_s() -> float:
    """Return the seconds for which the dashboard may go on improving a plan."""
    given = os.environ.get("GVRP_IMPROVING_S") or str(USUAL_IMPROVING_S)
    if not re.fullmatch(r"\d+(\.\d+)?", given):
        raise refusal(
            f"This server's GVRP_IMPROVING_S is {given}, which is no number of seconds.", "Have it set to one."
        )
    return float(given)


def lacks_password() -> bool:
    return is_shared() and not password()


def named(role: str) -> str:
    return os.environ.get(VARIABLES[role], "").strip()


def allows(role: str, address: str) -> bool:
    """A shared server reaches only what its operator names."""
    if not is_shared() or not address:
        return True
    if role == ELEVATION:
        return bool(named(role)) and Path(address).resolve() == Path(named(role)).resolve()
    return address.rstrip("/") == named(role).rstrip("/")
