"""What the dashboard keeps from one file to the next: columns, encodings, customers, fleet, depots and preferences."""

import json
from collections.abc import Sequence
from typing import Any

from gvrp_core.model.fleet import VehicleType
from gvrp_core.model.places import Depot
from gvrp_core.readers.columns import Role, option_key
from gvrp_core.readers.options import Reading
from gvrp_core.readers.table import Table, as_text, is_number, is_untitled
from gvrp_core.support.database import Database

_TABLE = "CREATE TABLE memory (key TEXT PRIMARY KEY, json TEXT NOT NULL)"
MEMORY = Database("memory.sqlite", migrations=((_TABLE,), ()))  # version 2 only adds keys
FEWEST_SHARED_HEADERS = 3
_OF_AN_EXPORT = ("large-coordinates", "two-positions")  # the other questions are about one day


def remember_reading(table: Table, role: Role, reading: Reading) -> None:
    own = table.header[: len(table.header) - table.added_columns]
    columns = {option_key(role, f): header for f, header in reading.columns_of(role).items() if header in ("", *own)}
    units = {option_key(role, field): unit for field, unit in reading.units_of(role).items()}
    accept = [question for question in reading.accept if question in _OF_AN_EXPORT]
    options = {"crs": reading.crs, "decimal": reading.decimal, "accept": accept, "merge_lines": reading.merge_lines}
    known = {"columns": columns, "units": units, "options": options if role == "orders" else {}}
    _put(json.dumps([role, *sorted(_telling(own))]), known)


def reading_for(table: Table, role: Role, reading: Reading) -> Reading:
    """`reading`, with what is remembered of these headers in place of what it says of that table.

    One header more or less is still the same export. A field that had no column may then have one.
    """
    headers, bare = _telling(table.header), reading.forgetting(role)
    near = [(len(its ^ headers), known) for its, known in _readings(role) if _are_alike(its, headers)]
    if not near:
        return bare
    differences, known = min(near, key=lambda entry: entry[0])
    usable = {*table.header} if differences else {*table.header, ""}
    columns = {key: header for key, header in known["columns"].items() if header in usable}
    units = {key: unit for key, unit in known["units"].items() if key in columns or key not in known["columns"]}
    return bare.but(columns=bare.columns | columns, units=bare.units | units, **known.get("options", {}))


def remember_encoding(table: Table, role: Role) -> None:
    _put(_encoding_key(table, role), table.encoding)


def encoding_for(table: Table, role: Role) -> str | None:
    return _get(_encoding_key(table, role))


def remember_fleet(fleet: Sequence[VehicleType]) -> None:
    _put("fleet", [vehicle_type.model_dump() for vehicle_type in fleet])


def last_fleet() -> list[VehicleType]:
    return [VehicleType.checked(**values) for values in _get("fleet") or ()]


def remember_depots(depots: Sequence[Depot]) -> None:
    _put("depots", [depot.model_dump() for depot in depots])


def last_depots() -> list[Depot]:
    return [Depot.checked(**values) for values in _get("depots") or ()]


def remember_customers(table: Table) -> None:
    rows = [[cell if is_number(cell) else as_text(cell) for cell in row] for row in table.rows]
    _put("customers", [table.name, table.header, rows, table.row_numbers, table.separator])


def last_customers() -> Table | None:
    if known := _get("customers"):
        name, header, rows, row_numbers, separator = known
        return Table(name, tuple(header), tuple(map(tuple, rows)), tuple(row_numbers), separator)
    return None


def remember_preferences(changed: dict[str, Any]) -> None:
    for name, value in changed.items():
        _put(f"preference {name}", value)


def preferences() -> dict[str, Any]:
    with MEMORY.transaction() as memory:
        rows = memory.execute("SELECT key, json FROM memory WHERE key LIKE 'preference %'").fetchall()
    return {key.removeprefix("preference "): json.loads(value) for key, value in rows}


def _telling(headers: Sequence[str]) -> set[str]:
    """An untitled column comes and goes with any stray note."""
    return {header for header in headers if not is_untitled(header)} or set(headers)


def _are_alike(one: set[str], other: set[str]) -> bool:
    return one == other or (len(one ^ other) == 1 and len(one & other) >= FEWEST_SHARED_HEADERS)


def _readings(role: Role) -> list[tuple[set[str], dict[str, Any]]]:
    """The latest first."""
    with MEMORY.transaction() as memory:
        query = "SELECT key, json FROM memory WHERE key LIKE ? ORDER BY rowid DESC"
        rows = memory.execute(query, (f'["{role}",%',)).fetchall()
    return [(_telling(json.loads(key)[1:]), json.loads(known)) for key, known in rows]


def _encoding_key(table: Table, role: Role) -> str:
    """Without the letters that the encoding changes."""
    own = _telling(table.header[: len(table.header) - table.added_columns])
    return json.dumps(["encoding", role, *sorted(header.encode("ascii", "ignore").decode() for header in own)])


def _get(key: str) -> Any:
    with MEMORY.transaction() as memory:
        row = memory.execute("SELECT json FROM memory WHERE key = ?", (key,)).fetchone()
    return row and json.loads(row[0])


def _put(key: str, value: Any) -> None:
    with MEMORY.transaction() as memory:
        memory.execute("REPLACE INTO memory VALUES (?, ?)", (key, json.dumps(value)))
