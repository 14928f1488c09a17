"""Which column is what, and in which unit."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, lru_cache

from gvrp_core.errors import choose_from, refusal
from gvrp_core.readers.columns import COLUMNS, DIMENSIONS, QUALIFIERS, Column, Role, plain
from gvrp_core.readers.options import Reading
from gvrp_core.readers.table import Table

QUALIFIED_RANK = 1000
LONGEST_HEADER = 80
_BRACKETS = re.compile(r"[(\[]([^)\]]*)[)\]]")
_NO_UNIT = {"", "optional", "required", "approx", "est", "estimated", "total", "gross", "local", "utc", "time"}
_NOT_THE_PLANNED_DAY = {"orderdate", "dateorder", "orderday"}


@dataclass(frozen=True)
class Match:
    column: Column
    index: int
    header: str
    unit: str = ""  # as the header or the user gives it; it may be an unknown one


def option_key(role: Role, field: str) -> str:
    return field if role == "orders" else f"{role}.{field}"


def match_columns(table: Table, role: Role, reading: Reading) -> dict[str, Match]:
    """By field. The user's own choices come first, and then the best spelling."""
    chosen = _for_role(reading.columns, role)
    matches = {field: _named(table, role, field, header) for field, header in chosen.items() if header}
    taken = {match.index for match in matches.values()}
    for match in recognised(table.header, role):
        if match.column.name not in matches.keys() | chosen.keys() and match.index not in taken:
            matches[match.column.name] = match
            taken.add(match.index)
    for field, unit in _for_role(reading.units, role).items():
        if field in matches:
            matches[field] = replace(matches[field], unit=unit)
    return dict(sorted(matches.items(), key=lambda item: item[1].index))


def recognised(header: Sequence[str], role: Role) -> list[Match]:
    """Every reading of every header, best first."""
    ranked = [
        (rank, index, Match(COLUMNS[role][field], index, text, unit))
        for index, text in enumerate(header)
        for rank, field, unit in _readings(text[:LONGEST_HEADER], role)
    ]
    return [match for *_, match in sorted(ranked, key=lambda entry: entry[:2])]


def _for_role(given: dict[str, str], role: Role) -> dict[str, str]:
    known = {option_key(table, field): (table, field) for table in COLUMNS for field in COLUMNS[table]}
    given = {key.removeprefix("orders."): value for key, value in given.items()}
    if unknown := [key for key in given if key not in known]:
        raise refusal(f"There is no field {unknown[0]}.", choose_from(unknown[0], known))
    return {known[key][1]: value for key, value in given.items() if known[key][0] == role}


def _named(table: Table, role: Role, field: str, header: str) -> Match:
    found = [i for i, text in enumerate(table.header) if text == header]
    found += [i for i, text in enumerate(table.header) if plain(text) == plain(header)]
    if not found:
        raise refusal(f"It has no column {header}.", choose_from(header, table.header), file=table.name)
    column, text = COLUMNS[role][field], table.header[found[0]]
    stated = [unit.name for word in re.split(r"[\s_()\[\]]+", text)[1:] if (unit := column.unit_called(word))]
    return Match(column, found[0], text, stated[-1] if stated else "")


@lru_cache(maxsize=4096)
def _readings(header: str, role: Role) -> list[tuple[int, str, str]]:
    """Rank, field and unit."""
    whole, index = plain(header), _index(role)
    if whole in index or whole in _NOT_THE_PLANNED_DAY:
        return index.get(whole, [])
    if found := list(_unqualified(whole, role)):
        return found
    bracket, rest = _BRACKETS.search(header), plain(_BRACKETS.sub("", header))
    if bracket is None:
        return []
    remark = "" if plain(bracket[1]) in _NO_UNIT else bracket[1]
    bare = [(rank, COLUMNS[role][field], unit) for rank, field, unit in index.get(rest) or _unqualified(rest, role)]
    return [(rank + 1, column.name, (unit or remark) if column.units else "") for rank, column, unit in bare]


def _unqualified(whole: str, role: Role) -> Iterator[tuple[int, str, str]]:
    for word in QUALIFIERS:
        if word in whole:
            for rank, field, unit in _index(role).get(whole.replace(word, "", 1), []):
                yield QUALIFIED_RANK + rank, field, unit


@cache
def _index(role: Role) -> dict[str, list[tuple[int, str, str]]]:
    index: dict[str, list[tuple[int, str, str]]] = {}
    for column in COLUMNS[role].values():
        for text, rank, unit in _forms(column):
            index.setdefault(text, []).append((rank, column.name, unit))
    for text, readings in index.items():  # a bare "capacity" is a weight, and nothing else
        index[text] = [min(readings, key=lambda reading: reading[0])]
    return index


def _forms(column: Column) -> Iterator[tuple[str, int, str]]:
    yield plain(column.name), -1, column.unit
    for rank, spelling in enumerate(column.spellings):
        own = column.unit_called(spelling)
        yield spelling, 4 * rank + 2, own.name if own else ""
        for unit in column.units.values() if len(spelling) > 2 or column.kind != "time" else ():
            for word in unit.spellings:
                for text in (spelling + word, f"{spelling}in{word}", f"{spelling}en{word}"):
                    yield text, 4 * rank + 3, unit.name
                if column.unit in DIMENSIONS["consumption"] or len(word) > 1:
                    yield word + spelling, 4 * rank + 4, unit.name
        for currency in ("eur", "gbp", "usd", "chf") if column.kind == "money" else ():
            yield spelling + currency, 4 * rank + 3, ""
