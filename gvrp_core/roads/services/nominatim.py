"""Look-ups on a Nominatim server that the user names. Matches near a depot are preferred."""

from collections.abc import Sequence
from typing import Any
from urllib.parse import urlencode

import numpy as np

from gvrp_core.roads.addresses import AddressBook, remember
from gvrp_core.roads.geocoding.found import AMBIGUOUS, Found
from gvrp_core.roads.network import EARTH_RADIUS_KM, great_circle_km
from gvrp_core.roads.services.service import Service, heeding
from gvrp_core.support.monitor import Monitor
from gvrp_core.support.site import ADDRESS_SERVER

STREET_RANK = 26  # Nominatim ranks a street 26 or 27, and a house from 28
MOST_MATCHES = 10
RIVAL_KM = 1.0
NEAR_KM, FAR_KM = 50, 250  # from the nearest depot

Points = Sequence[tuple[float, float]]  # (lat, lon)


def look_up(
    addresses: Sequence[str], url: str, monitor: Monitor, again: bool = False, depots: Points = (), visitor: str = ""
) -> None:
    """Each answer goes into the book at once, so that Stop or a failure loses none."""
    service = Service(url, ADDRESS_SERVER, "Check the server, or give the coordinates.")
    wanted = AddressBook(visitor).wanted(addresses, url, again)
    options = {"format": "jsonv2", "limit": MOST_MATCHES} | ({"viewbox": _viewbox(depots)} if depots else {})
    for done, address in enumerate(wanted):
        monitor.report(done / len(wanted), f"Looking up address {done + 1:,} of {len(wanted):,}")
        if monitor.is_stopped:
            return
        with heeding(monitor):
            status, answer = service.get("search?" + urlencode({"q": address} | options))
        if status != 200:
            raise service.failure(f"answered HTTP {status}")
        with service.expecting("a list of places"):
            found = _best(answer[:MOST_MATCHES], depots)
        remember(address, found, url, visitor)


def _viewbox(depots: Points) -> str:
    """Return west, south, east and north, rounded so that they do not give away a depot's exact position."""
    points = np.array(depots)
    margin = np.degrees(NEAR_KM / EARTH_RADIUS_KM) / np.array([1, np.cos(np.radians(points[:, 0].mean()))])
    corners = np.clip([points.min(axis=0) - margin, points.max(axis=0) + margin], (-90, -180), (90, 180))
    return ",".join(f"{degrees:.1f}" for degrees in corners[:, ::-1].flat)


def _best(places: list[dict[str, Any]], depots: Points) -> Found | None:
    """Return the server's first match of those that are near a depot, or at most twice as far as the nearest."""
    if not places:
        return None
    points = np.array([[place["lat"], place["lon"]] for place in places], dtype=float)
    if not (np.abs(points) <= (90, 180)).all():
        raise ValueError("no position on Earth")
    km = great_circle_km(points[:, None], np.array(depots)).min(axis=1) if depots else np.zeros(len(points))
    best, rival = np.flatnonzero(km <= max(NEAR_KM, 2 * km.min()))[:2][[0, -1]]
    rank = int(places[best].get("place_rank", 30))
    doubt = _doubt(rank, float(km[best]), float(great_circle_km(points[best], points[rival])))
    return Found(float(points[best, 0]), float(points[best, 1]), doubt)


def _doubt(rank: int, depot_km: float, rival_km: float) -> str:
    if rival_km > RIVAL_KM:
        return AMBIGUOUS
    if rank < STREET_RANK + 2:
        return "only the street was found" if rank >= STREET_RANK else "only the area was found"
    return f"{depot_km:,.0f} km from the depot" if depot_km > FAR_KM else ""
