"""The terms on which a plan is scored: the goal, the fuel model, speeds, prices and distances."""

import re
from typing import Annotated, Any, Literal

from pydantic import Field, field_validator

from gvrp_core.model.base import Model

FuelName = Literal["diesel", "petrol", "hvo", "cng", "electric"]
Objective = Literal["cost", "co2e", "fuel", "distance"]
Money = Annotated[float, Field(ge=0, le=1e9)]
Speed = Annotated[float, Field(ge=1, le=200)]
Levels = Annotated[tuple[Speed, ...], Field(min_length=1, max_length=12)]
TimeOfDay = Annotated[float, Field(ge=0, le=1440)]
SpeedLimit = tuple[TimeOfDay, TimeOfDay, Speed]
Factor = Annotated[float, Field(ge=0, le=100)]

GOALS: dict[Objective, str] = {
    "cost": "Least cost",
    "co2e": "Least CO2e",
    "fuel": "Least fuel",
    "distance": "Shortest distance",
}


class Terms(Model):
    objective: Objective = Field("cost", description="What to minimise. Serving orders comes first.")
    fuel_model: str = Field("cmem", description="How fuel is worked out.")
    calibrated: bool = Field(True, description="Scale the fuel model to each vehicle's stated consumption.")
    speed: Speed | Literal["optimal"] | Levels | None = Field(
        None,
        description="km/h for every vehicle; 'optimal' for the best speed on each leg; or levels to choose from "
        "on each leg, such as 40,50,60. Default: each vehicle's own.",
    )
    speed_limits: tuple[SpeedLimit, ...] = Field(
        (), max_length=48, description="By time of day, such as 07:00-09:30=25,16:00-18:30=30."
    )
    finish_in_window: bool = Field(False, description="Service must end inside its window, as well as start there.")
    leave_at_opening: bool = Field(False, description="Every vehicle leaves at once, and its waiting is paid.")
    drivers_hours: Literal["eu"] | None = Field(
        None, description="Plan the breaks, and keep the limit on driving, of the EU's and the UK's rules."
    )
    balance: bool = Field(False, description="Make the longest day short, on no more vehicles. No day is padded.")
    driver_change_cost: Money = Field(
        0, description="For each order that leaves its usual driver. It steers the search, and is in no cost shown."
    )
    fuel_prices: dict[FuelName, Money] = Field({}, description="FUEL=PRICE per litre, kg or kWh. A bare price: diesel.")
    carbon_price: Money = Field(0, description="Per tonne of CO2e. Default 0.")
    factors: dict[FuelName, tuple[Factor, Factor]] = Field(
        {}, description="FUEL=TTW,WTT: your own kg of CO2e per litre, kg or kWh, at the exhaust and upstream."
    )
    detour: float | None = Field(
        None, ge=1, le=10, description="Road km per straight-line km. Default 1.3 for lat/lon, 1 for x/y."
    )
    round: Literal["none", "nint", "trunc1"] = Field("none", description="A benchmark's distance convention.")
    blend: dict[Objective, Money] = Field({}, description="Weights on several goals, in place of the objective.")

    @field_validator("speed", mode="before")
    @classmethod
    def _levels_from_text(cls, typed: Any) -> Any:
        return typed.split(",") if isinstance(typed, str) and "," in typed else typed

    @field_validator("speed_limits", mode="before")
    @classmethod
    def _limits_from_text(cls, typed: Any) -> Any:
        return [_speed_limit(part) for part in typed.split(",") if part.strip()] if isinstance(typed, str) else typed

    @property
    def weights(self) -> dict[Objective, float]:
        return self.blend or {self.objective: 1.0}

    @property
    def is_steered(self) -> bool:
        """By more than the goal."""
        return self.balance or self.driver_change_cost > 0

    @property
    def speed_is_chosen(self) -> bool:
        return self.speed == "optimal" or isinstance(self.speed, tuple)


def _speed_limit(typed: str) -> tuple[int, int, str]:
    found = re.fullmatch(r"(\d\d?):([0-5]\d)[-–](\d\d?):([0-5]\d)=(.+)", typed.replace(" ", ""))
    if not found:
        raise ValueError("Write each limit like 07:00-09:30=25")
    return int(found[1]) * 60 + int(found[2]), int(found[3]) * 60 + int(found[4]), found[5]
