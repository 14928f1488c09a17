"""All that is remembered of a visitor beside their work and their scenarios, as rows of text."""

import json
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from gvrp_core.readers.canonical import depot_table, fleet_table
from gvrp_core.readers.table import Table, as_text
from gvrp_core.roads import addresses
from gvrp_core.workspace.storage import memory

Rows = list[dict[str, str]]
_COPIES_STAY = "The memory of it goes for good. Work that uses it keeps its own copy, until you delete that work."


class Subject(NamedTuple):
    name: str
    rows: Callable[[str], Rows]
    forget: Callable[[str], None]
    warning: str = _COPIES_STAY


def _rows_of(table: Table | None) -> Rows:
    return [dict(zip(table.header, map(as_text, row), strict=False)) for row in table.rows] if table else []


def _addresses(visitor: str) -> Rows:
    return [
        {"Address": address, "Position": "Not found" if entry.lat is None else f"{entry.lat:.6f}, {entry.lon:.6f}"}
        for address, entry in sorted(addresses.AddressBook(visitor).entries.items())
    ]


def _depots(visitor: str) -> Rows:
    depots = memory.last_depots(visitor)
    return _rows_of(depot_table(depots)) if depots else []


def _fleet(visitor: str) -> Rows:
    fleet = memory.last_fleet(visitor)
    return _rows_of(fleet_table(fleet)) if fleet else []


def _columns(visitor: str) -> Rows:
    known = dict.fromkeys((role, ", ".join(headers)) for role, headers in memory.known_headers(visitor))
    return [{"Table": role.capitalize(), "Headers": headers} for role, headers in known]


def _preferences(visitor: str) -> Rows:
    values = memory.preferences(visitor).items()
    texts = {name: value if isinstance(value, str) else json.dumps(value) for name, value in values}
    return [{"Setting": name.replace("_", " ").capitalize(), "Value": text} for name, text in texts.items()]


SUBJECTS = (
    Subject("customers", lambda visitor: _rows_of(memory.last_customers(visitor)), partial(memory.forget, "customers")),
    Subject(
        "addresses",
        _addresses,
        addresses.forget_all,
        "The address book goes for good. Work with addresses that were looked up will need them looked up again.",
    ),
    Subject("depots, homes and chargers", _depots, partial(memory.forget, "depots")),
    Subject("vehicles and drivers", _fleet, partial(memory.forget, "fleet")),
    Subject("columns", _columns, partial(memory.forget, "columns"), "You will be asked about them again."),
    Subject("prices, units and servers", _preferences, partial(memory.forget, "preferences")),
)
