"""The address book."""

import time
from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

from gvrp_core.support.database import Database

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

    def wanted(self, addresses: Sequence[str], url: str, again: bool) -> list[str]:
        """Those to look up, each once."""
        distinct = {_key(address): address for address in addresses}.values()
        return [address for address in distinct if again or self.needs_look_up(address, url)]


def remember(address: str, found: Found | None, url: str = "") -> None:
    with BOOK.transaction() as book:
        row = (_key(address), *(found or (None, None, url)), time.time())
        book.execute("REPLACE INTO addresses VALUES (?, ?, ?, ?, ?)", row)


def _key(address: str) -> str:
    return " ".join(address.casefold().replace(",", " ").split())
