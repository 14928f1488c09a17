"""What the operator of a dashboard has set. It is kept in the environment, which the workers inherit."""

import os
import re
from ipaddress import ip_address
from pathlib import Path

from gvrp_core.support.errors import refusal

ROAD_SERVER, ADDRESS_SERVER, ELEVATION = "road server", "address server", "folder of elevation tiles"
VARIABLES = {ROAD_SERVER: "GVRP_OSRM", ADDRESS_SERVER: "GVRP_GEOCODER", ELEVATION: "GVRP_ELEVATION"}
USUAL_IMPROVING_S = 120.0
NO_PASSWORD = (
    "This server is open to other machines, and has no password. Anyone who can reach it can use it, and read its "
    "saved scenarios. Set GVRP_PASSWORD, and start it again."
)


def listen_on(host: str | None) -> None:
    """Without a host, a server listens on every interface."""
    try:
        is_local = host == "localhost" or ip_address(host or "").is_loopback
    except ValueError:
        is_local = False
    if not is_local:
        os.environ["GVRP_SHARED"] = "1"


def is_shared() -> bool:
    return bool(os.environ.get("GVRP_SHARED"))


def password() -> str:
    return os.environ.get("GVRP_PASSWORD", "")


def scheduler() -> str | None:
    """Dask's, for History. No visitor may name one, since a scheduler can run code here."""
    return os.environ.get("GVRP_SCHEDULER") or None


def improving_s() -> float:
    """For how long the dashboard may go on improving a plan."""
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
