"""What the dashboard remembers from one file to the next: corrected columns, and the last fleet."""

import json
from collections.abc import Sequence
from typing import Any

from gvrp_core.database import Database
from gvrp_core.problem import VehicleType
from gvrp_core.readers.columns import COLUMNS, Role
from gvrp_core.readers.headers import option_key
from gvrp_core.readers.options import Reading
from gvrp_core.readers.table import Table

MEMORY = Database("memory.sqlite", version=1, table="CREATE TABLE memory (key TEXT PRIMARY KEY, json TEXT NOT NULL)")


def remember_reading(table: Table, role: Role, reading: Reading) -> None:
    own, headers = {option_key(role, field) for field in COLUMNS[role]}, {"", *_own_headers(table)}
    columns = {key: header for key, header in reading.columns.items() if key in own and header in headers}
    units = {key: unit for key, unit in reading.units.items() if key in own}
    _put(_key(table, role), {"columns": columns, "units": units})


def reading_for(table: Table, role: Role, reading: Reading) -> Reading:
    """`reading`, with what is remembered of these headers in place of what it says of that table."""
    known, bare = _get(_key(table, role)) or {}, reading.forgetting(role)
    return bare.but(**{name: getattr(bare, name) | entries for name, entries in known.items()})


def remember_fleet(fleet: Sequence[VehicleType]) -> None:
    _put("fleet", [kind.model_dump() for kind in fleet])


def last_fleet() -> list[VehicleType]:
    return [VehicleType.checked(**values) for values in _get("fleet") or ()]


def _key(table: Table, role: Role) -> str:
    return json.dumps([role, *sorted(_own_headers(table))])


def _own_headers(table: Table) -> tuple[str, ...]:
    return table.header[: len(table.header) - table.added_columns]


def _get(key: str) -> Any:
    with MEMORY.transaction() as memory:
        row = memory.execute("SELECT json FROM memory WHERE key = ?", (key,)).fetchone()
    return row and json.loads(row[0])


def _put(key: str, value: Any) -> None:
    with MEMORY.transaction() as memory:
        memory.execute("REPLACE INTO memory VALUES (?, ?)", (key, json.dumps(value)))
