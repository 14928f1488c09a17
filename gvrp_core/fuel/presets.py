"""Typical vehicles, and how one fills the blanks of a fleet row."""

import math
import tomllib
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from gvrp_core.fuel.fuels import FUELS
from gvrp_core.model.fleet import BATTERY_FIELDS, FixedCostKind, VehicleType, unused_name
from gvrp_core.model.terms import FuelName
from gvrp_core.support.errors import choose_from, refusal

RATES = ("empty_per_100km", "full_per_100km")
_WEIGHTS = ("capacity_kg", "kerb_kg", "gross_kg", "height_m", "width_m", "length_m", "axle_kg")
_COSTS = ("fixed_cost", "fixed_cost_is", "cost_per_km")
OF_A_PRESET = (*RATES, *_WEIGHTS, "rated_speed_kmh", "fuel", "range_km", *BATTERY_FIELDS, *_COSTS)
_PHYSICAL_FIELDS = ("capacity_kg", "speed_kmh")
_USUAL_FULL_OVER_EMPTY = 1.25


@dataclass(frozen=True)
class Preset:
    label: str
    row: dict[str, Any]
    physics: dict[str, Any]
    gross_kg: float
    fuel: FuelName = "diesel"
    present_day: bool = False
    price: float = 0.0
    charger: float = 0.0
    largest_battery_kwh: float = 0.0


_DATA = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
PRESETS = {name: Preset(**values) for name, values in _DATA.items()}


def preset_named(name: str) -> Preset:
    if name not in PRESETS:
        raise refusal(f"There is no preset {name}.", choose_from(name, PRESETS))
    return PRESETS[name]


def gross_kg(vehicle_type: VehicleType) -> float:
    laden_kg = vehicle_type.kerb_kg and vehicle_type.kerb_kg + vehicle_type.capacity_kg
    return vehicle_type.gross_kg or laden_kg or preset_named(vehicle_type.preset).gross_kg


def kerb_kg(vehicle_type: VehicleType) -> float:
    return vehicle_type.kerb_kg or preset_named(vehicle_type.preset).physics["kerb_kg"]


def fixed_cost_kind(vehicle_type: VehicleType) -> FixedCostKind:
    return vehicle_type.fixed_cost_is or _usual_kind(vehicle_type.fixed_cost, preset_named(vehicle_type.preset))


def lease_in_fixed_cost(vehicle_type: VehicleType) -> float:
    """Return the fixed cost if it is a lease. That is due for all vehicles, but a day's plan counts only those used."""
    return vehicle_type.fixed_cost if fixed_cost_kind(vehicle_type) == "lease" else 0.0


def with_owned_cost(vehicle_type: VehicleType, cost: float) -> VehicleType:
    for_use = vehicle_type.fixed_cost - lease_in_fixed_cost(vehicle_type)
    return vehicle_type.but(owned_cost=cost, yearly_lease=None, fixed_cost=for_use, fixed_cost_is="use")


def on_working_days(vehicle_type: VehicleType, days: int) -> VehicleType:
    yearly = vehicle_type.yearly_lease
    return vehicle_type if yearly is None else vehicle_type.but(owned_cost=yearly / days)


def lease(vehicle_type: VehicleType) -> float:
    """Return what is due for each working day, whether the vehicle moves or not."""
    return (vehicle_type.owned_cost or 0.0) + lease_in_fixed_cost(vehicle_type)


def _usual_kind(fixed_cost: float, preset: Preset) -> FixedCostKind:
    return "lease" if fixed_cost == preset.row.get("fixed_cost") else "use"


def present_day(fuel: str = "diesel") -> list[str]:
    """Return the present-day presets that run on this fuel, smallest first."""
    return [name for name, preset in PRESETS.items() if preset.present_day and preset.fuel == fuel]


def nearest_preset(capacity_kg: float, fuel: str) -> str:
    candidates = present_day(fuel) or present_day()
    return min(candidates, key=lambda name: abs(PRESETS[name].row["capacity_kg"] - capacity_kg))


def from_preset(name: str, **given: Any) -> VehicleType:
    return VehicleType.checked(**fill_blanks({"type": name, "preset": name} | given)[0])


def with_preset(fleet: Sequence[VehicleType], preset: str) -> tuple[VehicleType, ...]:
    return (*fleet, from_preset(preset, type=unused_name(fleet, preset), count=1))


def on_fuel(vehicle_type: VehicleType, fuel: FuelName) -> VehicleType:
    """Return the type on another fuel, with its consumption converted by energy content and efficiency."""
    if fuel == vehicle_type.fuel:
        return vehicle_type
    factor, given = FUELS[fuel].units_like(FUELS[vehicle_type.fuel]) * vehicle_type.paid_per_stated, dict(vehicle_type)
    rates = {name: given[name] * factor for name in (*RATES, "auxiliary_per_h") if given[name]}
    return vehicle_type.but(fuel=fuel, **rates, **dict.fromkeys(BATTERY_FIELDS))


def fill_blanks(given: dict[str, Any]) -> tuple[dict[str, Any], list[str]]:
    """Complete a fleet row that has a preset or a capacity. Also return what was assumed."""
    notes, given = [], {"fuel": "electric"} | given if given.get("battery_kwh") else given
    name = given.get("preset") or nearest_preset(given["capacity_kg"], given.get("fuel", "diesel"))
    preset = preset_named(name)
    if "preset" in given:
        defaults = {field: value for field, value in preset.row.items() if field not in RATES}
    else:
        defaults = {field: preset.row[field] for field in _PHYSICAL_FIELDS if field in preset.row}
        notes.append(f"{given['type']} has no preset: blank costs are 0, and its physics are those of {name}.")
    row = {"preset": name, "fuel": preset.fuel} | defaults | given
    row.setdefault("has_usual_speed", "speed_kmh" not in given)
    has_own_rate = any(rate in given for rate in RATES)
    row.setdefault("rated_speed_kmh", row["speed_kmh"] if has_own_rate else preset.row["speed_kmh"])
    rates, assumed = _own_rates(row, preset) if has_own_rate else _preset_rates(row, preset)
    return row | rates | _battery(row, given) | _fixed_cost(row, preset), notes + assumed


def _fixed_cost(row: dict[str, Any], preset: Preset) -> dict[str, Any]:
    """Return the row's fixed-cost fields. An owned cost replaces a fixed cost that is a lease."""
    usual = _usual_kind(row.get("fixed_cost", 0), preset)
    kind = row.get("fixed_cost_is") or usual
    if kind == "lease" and row.get("owned_cost") is not None:
        return {"fixed_cost": 0, "fixed_cost_is": None}
    return {"fixed_cost_is": None if kind == usual else kind}


def _battery(row: dict[str, Any], given: dict[str, Any]) -> dict[str, Any]:
    """Return the row's battery fields. Consumption defaults to the meter, unless it and the battery are both given."""
    if not given.get("battery_kwh") and (row["fuel"] != "electric" or not row.get("battery_kwh")):
        return dict.fromkeys(BATTERY_FIELDS)
    are_own = "battery_kwh" in given and any(rate in given for rate in RATES)
    return {"consumption_at": given.get("consumption_at") or ("battery" if are_own else "meter")}


def _own_rates(row: dict[str, Any], preset: Preset) -> tuple[dict[str, float], list[str]]:
    empty, full = RATES
    if empty in row and full in row:
        return {}, []
    ratio = preset.row[full] / preset.row[empty] if empty in preset.row else _USUAL_FULL_OVER_EMPTY
    rates = {full: row[empty] * ratio} if empty in row else {empty: row[full] / ratio}
    return rates, [f"{row['type']} has one consumption figure: full is taken as {ratio:.2f} × empty."]


def _preset_rates(row: dict[str, Any], preset: Preset) -> tuple[dict[str, float], list[str]]:
    factor = FUELS[row["fuel"]].units_like(FUELS[preset.fuel])
    rates = {rate: preset.row[rate] * factor for rate in RATES if rate in preset.row}
    if math.isclose(factor, 1):
        return rates, []
    return rates, [
        f"{row['type']}: consumption is converted from {preset.fuel} to {row['fuel']} by energy content and efficiency."
    ]
