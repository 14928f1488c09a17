"""The address book."""

import time
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from gvrp_core.model.roads import Roads
from gvrp_core.roads.geocoding.found import Found
from gvrp_core.roads.geocoding.gazetteer import Gazetteer
from gvrp_core.support.database import Database

RETRY_FAILURES_AFTER_S = 7 * 86_400
_TABLE = "CREATE TABLE addresses (address TEXT PRIMARY KEY, lat REAL, lon REAL, doubt TEXT NOT NULL, at REAL NOT NULL)"
BOOK = Database("addresses.sqlite", migrations=((_TABLE,),))
_PUT = "REPLACE INTO addresses VALUES (?, ?, ?, ?, ?)"


class AddressEntry(NamedTuple):
    """A failed look-up has no position, and its server in place of a doubt."""

    lat: float | None
    lon: float | None
    doubt: str
    at: float


class Click(NamedTuple):
    """A position that was picked on the map has an address if it goes into the book."""

    point: tuple[float, float]
    address: str = ""
    replaced: AddressEntry | None = None


class AddressBook:
    """The `clicks` of the work at hand win over the visitor's stored book, which is read once, when first needed."""

    def __init__(self, visitor: str = "", clicks: Sequence[Click] = (), roads: Roads | None = None) -> None:
        self._file, self._clicks, self.gazetteer = BOOK.of(visitor), clicks, Gazetteer(roads)

    @cached_property
    def entries(self) -> dict[str, AddressEntry]:
        rows = self._file.rows("SELECT address, lat, lon, doubt, at FROM addresses")
        clicked = {
            _key(click.address): AddressEntry(*click.point, "", time.time()) for click in self._clicks if click.address
        }
        return {row[0]: AddressEntry(*row[1:]) for row in rows} | clicked

    def entry(self, address: str) -> AddressEntry | None:
        return self.entries.get(_key(address)) if address else None

    def find(self, address: str) -> Found | None:
        """The gazetteer places what the book lacks. Its exact match also wins over a doubtful one in the book."""
        if (kept := self.kept(address)) and not kept.doubt:
            return kept
        found = self.gazetteer.find(address)
        return kept if kept and (not found or found.doubt) else found

    def kept(self, address: str) -> Found | None:
        entry = self.entry(address)
        return None if not entry or entry.lat is None or entry.lon is None else Found(entry.lat, entry.lon, entry.doubt)

    def has_failed(self, address: str) -> bool:
        return self.entry(address) is not None and self.kept(address) is None

    def needs_look_up(self, address: str, url: str) -> bool:
        if not self.has_failed(address):
            return self.kept(address) is None
        *_, server, at = self.entries[_key(address)]
        return server != url or time.time() - at > RETRY_FAILURES_AFTER_S

    def wanted(self, addresses: Sequence[str], url: str, again: bool) -> list[str]:
        """Return the addresses to look up, each once."""
        distinct = {_key(address): address for address in addresses}.values()
        return [address for address in distinct if again or self.needs_look_up(address, url)]


def remember(address: str, found: Found | None, url: str = "", visitor: str = "") -> None:
    with BOOK.of(visitor).transaction() as book:
        book.execute(_PUT, (_key(address), *(found[:3] if found else (None, None, url)), time.time()))


def take_back(click: Click, visitor: str) -> None:
    """Restore the entry that the click replaced, unless the address has been given another position since."""
    with BOOK.of(visitor).transaction() as book:
        key, query = _key(click.address), "DELETE FROM addresses WHERE address = ? AND lat = ? AND lon = ?"
        if book.execute(query, (key, *click.point)).rowcount and click.replaced:
            book.execute(_PUT, (key, *click.replaced))


def forget_all(visitor: str) -> None:
    with BOOK.of(visitor).transaction() as book:
        book.execute("DELETE FROM addresses")


def are_alike(one: str, other: str) -> bool:
    return _key(one) == _key(other)


def _key(address: str) -> str:
    return " ".join(address.casefold().replace(",", " ").split())
