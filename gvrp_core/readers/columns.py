"""The columns and units of `columns.toml`, which drives the readers, the templates, the forms and the docs."""

import re
import tomllib
import unicodedata
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Literal

Role = Literal["orders", "customers", "depots", "fleet", "cards", "plan"]
_NOT_OF_CUSTOMERS = ("id", "type", "doubtful_address", "found_by", "charge_kw", "price_per_kwh", "plug_in_min")
_DATA = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))


@lru_cache(maxsize=4096)
def plain(text: str) -> str:
    """Strip case, accents, spaces and punctuation. German's ae, oe and ue count as the umlaut."""
    folded = unicodedata.normalize("NFKD", text.replace("º", "").casefold())
    return re.sub(r"(?<=[aou])e", "", re.sub(r"[\W_]", "", folded))


def _spellings(listed: str) -> tuple[str, ...]:
    return tuple(filter(None, map(plain, listed.split(","))))


@dataclass(frozen=True)
class Unit:
    name: str
    size: float
    spellings: tuple[str, ...]


@dataclass(frozen=True)
class Column:
    name: str
    label: str
    help: str
    named: str = ""
    later: str = ""
    later_with: str = ""
    beside: str = ""
    partner: str = ""
    kind: str = "text"
    unit: str = ""
    vital: bool = False
    rule: bool = False
    is_paired: bool = False  # It means nothing without its partner.
    usual: tuple[float, ...] = ()  # The middle figure of a real column lies between these two.
    most: float = 0  # A larger figure is asked about.
    is_customers: bool = False  # of an order's column: the customer table may have it too

    @property
    def units(self) -> dict[str, Unit]:
        """Return the units that the column's values may be given in."""
        if self.kind == "time":
            return TIME_UNITS
        return next((units for units in DIMENSIONS.values() if self.unit in units), {})

    @property
    def title(self) -> str:
        is_measured = self.kind == "number" and self.unit not in ("", "pallets")
        return f"{self.label} ({self.unit.replace('m3', 'm³')})" if is_measured else self.label

    def unit_called(self, typed: str) -> Unit | None:
        return next((unit for unit in self.units.values() if plain(typed) in unit.spellings), None)


def _columns(*groups: str) -> dict[str, Column]:
    return {
        name: Column(name, **entry | {"usual": tuple(entry.get("usual", ()))})
        for group in groups
        for name, entry in _DATA[group].items()
    }


def _customers_columns() -> dict[str, Column]:
    place = {name: column for name, column in _columns("place").items() if name not in _NOT_OF_CUSTOMERS}
    of_orders = {name: column for name, column in _columns("orders").items() if column.is_customers}
    return _columns("customers") | place | of_orders


def option_key(role: Role, field: str) -> str:
    """Return what `--column` and `--unit` call a field."""
    return field if role == "orders" else f"{role}.{field}"


NEUTRAL: dict[str, str] = _DATA["neutral"]
DIMENSIONS = {
    dimension: {name: Unit(name, size, _spellings(f"{name},{also}")) for name, (size, also) in units.items()}
    for dimension, units in _DATA["units"].items()
}
TIME_UNITS = DIMENSIONS["duration"] | {"hhmm": Unit("hhmm", 1, ("hhmm", "hmm", "hhmmss", "24h", "uhr", "uhrzeit"))}
UNIT_WORDS = {word for units in (*DIMENSIONS.values(), TIME_UNITS) for u in units.values() for word in u.spellings}
COLUMNS: dict[Role, dict[str, Column]] = {
    "orders": _columns("place", "orders"),
    "customers": _customers_columns(),
    "depots": _columns("place"),
    "fleet": _columns("fleet"),
    "cards": _columns("cards"),
    "plan": _columns("plan"),
}
