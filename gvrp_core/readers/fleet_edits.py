"""What follows in a row of the fleet from a change to one of its cells."""

import math
from contextlib import suppress

from gvrp_core.fuel.fuels import FUELS
from gvrp_core.fuel.presets import OF_A_PRESET, RATES, from_preset
from gvrp_core.readers.numbers import typed_number
from gvrp_core.readers.table import Cell, CellError, as_text
from gvrp_core.support.errors import InputError

Cells = dict[str, Cell]


def with_consequences(row: Cells, changes: Cells) -> tuple[Cells, str]:
    """So that litres never pass for kWh, or one truck for another. Also returns what to tell the user."""
    if "preset" in changes:
        return changes | dict.fromkeys(OF_A_PRESET, ""), ""
    if changes.keys() & set(RATES):
        changes = {"rated_speed_kmh": ""} | changes
    if changes.get("fuel", row["fuel"]) == row["fuel"]:
        return changes, ""
    rates = _rates(row | changes)
    if not rates or _are_the_presets(rates, row):
        return changes | dict.fromkeys((*RATES, "rated_speed_kmh"), ""), ""
    old, new = (FUELS[name or "diesel"] for name in (row["fuel"], changes["fuel"]))
    if old.unit == new.unit:
        return changes, f"{row['type']} keeps your own consumption. Check that it holds for {new.label}."
    converted = {field: round(rate * new.units_like(old), 2) for field, rate in rates.items()}
    note = f"Your own consumption for {row['type']} is converted from {old.unit} to {new.unit}, by energy content."
    return changes | converted, note


def _rates(row: Cells) -> dict[str, float]:
    found = {}
    for field in RATES:
        with suppress(CellError):
            found[field] = typed_number(as_text(row[field]))
    return found


def _are_the_presets(rates: dict[str, float], row: Cells) -> bool:
    with suppress(InputError):
        usual = from_preset(row["preset"], fuel=row["fuel"] or "diesel")
        return all(math.isclose(rate, getattr(usual, field) or 0) for field, rate in rates.items())
    return False
