"""What is typed into a form: an order, a position, or a cell of the fleet, with what follows from it in its row."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import count

import numpy as np

from gvrp_core.fuel.fuels import FUELS
from gvrp_core.fuel.presets import OF_A_PRESET, RATES, from_preset
from gvrp_core.model.fleet import BATTERY_FIELDS
from gvrp_core.model.places import Order
from gvrp_core.model.problem import Problem
from gvrp_core.readers.cells import numbers, positions
from gvrp_core.readers.cells.features import spelt_alike
from gvrp_core.readers.cells.numbers import typed_number
from gvrp_core.readers.options import Reading
from gvrp_core.readers.orders import places, windows
from gvrp_core.readers.orders.places import UsualTimes
from gvrp_core.readers.orders.plausibility import FARTHEST_KM
from gvrp_core.readers.parsing.records import Records
from gvrp_core.readers.table import Cell, CellError, Table, as_text
from gvrp_core.roads.addresses import AddressBook
from gvrp_core.roads.network import straight_km
from gvrp_core.support.errors import InputError, refusal

Cells = dict[str, Cell]


def typed_order(problem: Problem, typed: dict[str, str], reading: Reading) -> Order:
    """Read the order like a row of a file, with the usual times of `reading`. `position` holds both coordinates."""
    values = {field: text.strip() for field, text in typed.items() if text.strip()}
    values.setdefault("id", next(name for number in count(1) if (name := f"new {number}") not in problem.node_of))
    if "position" not in values:
        raise refusal("The new order has no position.", "Type it, or click the map.")
    if not problem.is_geographic:
        values["x"], _, values["y"] = values.pop("position").partition(",")
    records = Records(
        Table.of("The new order", list(values), [list(values.values())]), "orders", Reading(decimal="point")
    )
    places.locate(records, records.by_row, AddressBook())
    places.settle_needs(records.by_row)
    windows.settle_windows(records, records.by_row)
    orders = places.build_places(records, records.by_row, Order)
    if records.faults:
        raise InputError(*(replace(fault, row=None) for fault in records.faults))
    _check_position(problem, orders[0])
    order = spelt_alike(orders, problem.fleet)[0]
    return order if "service_min" in values else UsualTimes(reading, problem.is_geographic).with_service(order)


def _check_position(problem: Problem, order: Order) -> None:
    """The order must lie no farther from the other places than a file's row may."""
    point = np.array(order.point, dtype=float)
    km, swapped_km = (
        straight_km(problem.points, position, problem.is_geographic).min() for position in (point, point[::-1])
    )
    if problem.is_geographic and km > positions.NEVER_FAR_KM and swapped_km < km / 3:
        message = f"The latitude and longitude look swapped: it would be {km:,.0f} km from the rest."
        raise refusal(message, f"Write the latitude first: {order.lon}, {order.lat}.")
    if problem.is_geographic and km > FARTHEST_KM:
        raise refusal(f"It would be {km:,.0f} km from the rest, beyond any day's drive.", "Correct its position.")


def typed_point(text: str, is_geographic: bool) -> tuple[float, float]:
    """Return north, then east, from latitude and longitude or from x and y."""
    try:
        if is_geographic:
            return positions.position(text, lon_first=False)
        x, _, y = text.partition(";" if ";" in text else ",")
        return numbers.typed_number(y.strip()), numbers.typed_number(x.strip())
    except CellError as error:
        raise refusal(*error.args) from None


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
