"""What follows in a row of the fleet from a change to one of its cells."""

import math
from collections.abc import Sequence
from contextlib import suppress

from gvrp_core.fuel.fuels import FUELS
from gvrp_core.fuel.presets import OF_A_PRESET, RATES, from_preset
from gvrp_core.model.fleet import BATTERY_FIELDS
from gvrp_core.readers.cells.numbers import typed_number
from gvrp_core.readers.table import Cell, CellError, as_text
from gvrp_core.support.errors import InputError

Cells = dict[str, Cell]


def with_consequences(row: Cells, changes: Cells) -> tuple[Cells, str]:
    """Extend the changes so that litres never pass for kWh, or one truck for another. Also return a note to show."""
    if "preset" in changes:
        return changes | dict.fromkeys(OF_A_PRESET, ""), ""
    if "fixed_cost" in changes:
        changes = {"fixed_cost_is": ""} | changes
    if changes.keys() & set(RATES):
        changes = {"rated_speed_kmh": ""} | changes
    if changes.get("fuel", row["fuel"]) == row["fuel"]:
        return changes, ""
    old, new = (FUELS[name or "diesel"] for name in (row["fuel"], changes["fuel"]))
    rates = _numbers(row | changes, RATES)
    if row["fuel"] == "electric":
        changes = dict.fromkeys(BATTERY_FIELDS, "") | changes
    if old.unit != new.unit:
        changes = changes | _converted(_numbers(row | changes, ["auxiliary_per_h"]), new.units_like(old))
    if not rates or _are_the_presets(rates, row):
        return changes | dict.fromkeys((*RATES, "rated_speed_kmh"), ""), ""
    if old.unit == new.unit:
        return changes, f"{row['type']} keeps your own consumption. Check that it holds for {new.label}."
    note = f"Your own consumption for {row['type']} is converted from {old.unit} to {new.unit}, by energy content."
    return changes | _converted(rates, new.units_like(old)), note


def _converted(amounts: dict[str, float], factor: float) -> Cells:
    return {field: round(amount * factor, 2) for field, amount in amounts.items()}


def _numbers(row: Cells, fields: Sequence[str]) -> dict[str, float]:
    found = {}
    for field in fields:
        with suppress(CellError):
            found[field] = typed_number(as_text(row.get(field, "")))
    return found


def _are_the_presets(rates: dict[str, float], row: Cells) -> bool:
    with suppress(InputError):
        usual = from_preset(row["preset"], fuel=row["fuel"] or "diesel")
        return all(math.isclose(rate, getattr(usual, field) or 0) for field, rate in rates.items())
    return False
