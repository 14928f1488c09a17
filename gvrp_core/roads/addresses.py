"""The address book, and look-ups on a Nominatim server that the user names."""

import time
from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple
from urllib.parse import urlencode

import numpy as np

from gvrp_core.roads.network import great_circle_km
from gvrp_core.roads.service import Service, heeding
from gvrp_core.support.database import Database
from gvrp_core.support.monitor import Monitor
from gvrp_core.support.site import ADDRESS_SERVER

STREET_RANK = 26  # Nominatim ranks a street 26 or 27, and a house from 28
RIVAL_KM = 1.0
RETRY_FAILURES_AFTER_S = 7 * 86_400
_TABLE = "CREATE TABLE addresses (address TEXT PRIMARY KEY, lat REAL, lon REAL, doubt TEXT NOT NULL, at REAL NOT NULL)"
BOOK = Database("addresses.sqlite", migrations=((_TABLE,),))


class Found(NamedTuple):
    lat: float
    lon: float
    doubt: str = ""


class AddressBook:
    """Read once, when the first address is asked for. A failed look-up is kept without a position,
    and with its server in place of a doubt."""

    @cached_property
    def _entries(self) -> dict[str, tuple[Any, ...]]:
        if not BOOK.path.exists():
            return {}
        with BOOK.transaction() as book:
            return {row[0]: row[1:] for row in book.execute("SELECT address, lat, lon, doubt, at FROM addresses")}

    def find(self, address: str) -> Found | None:
        entry = self._entries.get(_key(address)) if address else None
        return Found(*entry[:3]) if entry and entry[0] is not None else None

    def has_failed(self, address: str) -> bool:
        return _key(address) in self._entries and self.find(address) is None

    def needs_look_up(self, address: str, url: str) -> bool:
        if not self.has_failed(address):
            return self.find(address) is None
        *_, server, at = self._entries[_key(address)]
        return server != url or time.time() - at > RETRY_FAILURES_AFTER_S


def remember(address: str, found: Found | None, url: str = "") -> None:
    with BOOK.transaction() as book:
        row = (_key(address), *(found or (None, None, url)), time.time())
        book.execute("REPLACE INTO addresses VALUES (?, ?, ?, ?, ?)", row)


def look_up(addresses: Sequence[str], url: str, monitor: Monitor, again: bool = False) -> None:
    """Each answer goes into the book at once, so that Stop or a failure loses none."""
    service = Service(url, ADDRESS_SERVER, "Check the server, or give the coordinates.")
    book, distinct = AddressBook(), {_key(address): address for address in addresses}.values()
    wanted = [address for address in distinct if again or book.needs_look_up(address, url)]
    for done, address in enumerate(wanted):
        monitor.report(done / len(wanted), f"Looking up address {done + 1:,} of {len(wanted):,}")
        if monitor.is_stopped:
            return
        with heeding(monitor):
            status, answer = service.get("search?" + urlencode({"q": address, "format": "jsonv2", "limit": 2}))
        if status != 200:
            raise service.failure(f"answered HTTP {status}")
        with service.expecting("a list of places"):
            found = _best(answer[:2])
        remember(address, found, url)


def _best(places: list[dict[str, Any]]) -> Found | None:
    if not places:
        return None
    points = np.array([[place["lat"], place["lon"]] for place in places], dtype=float)
    if not (np.abs(points) <= (90, 180)).all():
        raise ValueError("no position on Earth")
    rank, doubt = int(places[0].get("place_rank", 30)), ""
    if great_circle_km(points[0], points[-1]) > RIVAL_KM:
        doubt = "several places match"
    elif rank < STREET_RANK + 2:
        doubt = "only the street was found" if rank >= STREET_RANK else "only the area was found"
    return Found(float(points[0, 0]), float(points[0, 1]), doubt)


def _key(address: str) -> str:
    return " ".join(address.casefold().replace(",", " ").split())
