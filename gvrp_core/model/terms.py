"""The terms on which a plan is scored: the goal, the fuel model, speeds, prices and distances."""

import re
from collections.abc import Iterable
from typing import Annotated, Any, Literal

from pydantic import Field, field_validator

from gvrp_core.model.base import Model
from gvrp_core.model.countries import country_code

FuelName = Literal["diesel", "petrol", "hvo", "cng", "electric"]
Objective = Literal["cost", "co2e", "fuel", "distance"]
MOST_MONEY = 1e9
Money = Annotated[float, Field(ge=0, le=MOST_MONEY)]
Speed = Annotated[float, Field(ge=1, le=200)]
Levels = Annotated[tuple[Speed, ...], Field(min_length=1, max_length=12)]
TimeOfDay = Annotated[float, Field(ge=0, le=1440)]
SpeedLimit = tuple[TimeOfDay, TimeOfDay, Speed]
Congestion = tuple[TimeOfDay, TimeOfDay, Annotated[float, Field(ge=0.05, le=1)]]  # the share of the usual speed
Factor = Annotated[float, Field(ge=0, le=100)]
Detour = Annotated[float, Field(ge=1, le=10)]
LARGEST_SCALE = 5.0
Scale = Annotated[float, Field(ge=1 / LARGEST_SCALE, le=LARGEST_SCALE)]
Scales = dict[str, Scale]  # of fuel, by vehicle, type or class

AUTO = "auto"
ALL_OTHERS = "*"
COLDEST_C, MILD_C, HOTTEST_C = -40.0, 20.0, 50.0
GOALS: dict[Objective, str] = {
    "cost": "Least cost",
    "co2e": "Least CO2e",
    "fuel": "Least fuel",
    "distance": "Shortest distance",
}


class Terms(Model):
    objective: Objective = Field("cost", description="What to minimise. Serving orders comes first.")
    fuel_model: str = Field("traffic", description="How fuel is worked out.")
    calibrated: bool = Field(True, description="Scale the fuel model to each vehicle's stated consumption.")
    fuel_scales: Scales = Field(
        {}, description="NAME=FACTOR multiplies the modelled fuel of a vehicle or a type. A bare factor: of all others."
    )
    speed: Speed | Literal["optimal"] | Levels | None = Field(
        None,
        description="km/h for every vehicle; 'optimal' for the best speed on each leg; or levels to choose from "
        "on each leg, such as 40,50,60. Default: each vehicle's own.",
    )
    speed_limits: tuple[SpeedLimit, ...] = Field(
        (), max_length=48, description="By time of day, such as 07:00-09:30=25,16:00-18:30=30."
    )
    traffic: tuple[Congestion, ...] = Field(
        (), max_length=48, description="The share of the usual speed that is left, such as 07:00-09:30=60%."
    )
    top_speed: Speed | None = Field(None, description="A limiter, in km/h. It never makes a leg faster.")
    temperature: float | None = Field(
        None,
        ge=COLDEST_C,
        le=HOTTEST_C,
        description="°C. Cold costs electric vehicles heating, and some battery. Default: a cautious figure for the "
        "date and the latitude, or 20 on a plane.",
    )
    finish_in_window: bool = Field(False, description="Service must end inside its window, as well as start there.")
    leave_at_opening: bool = Field(False, description="Every vehicle leaves at once, and its waiting is paid.")
    drivers_hours: Literal["auto", "eu", "gb"] | None = Field(
        "auto",
        description="Whose law on breaks, driving and the working day is kept: eu, gb or none. Default: auto, by each "
        "depot's country, and none on a plane.",
    )
    balance: bool = Field(False, description="Even out all the days, on no more vehicles. No day is padded.")
    driver_change_cost: Money = Field(
        0, description="For each order that leaves its usual driver. It steers the search, and is in no cost shown."
    )
    tolerance: float = Field(
        0, ge=0, le=100, description="Take the cheapest plan within this percentage of the goal's best. Default 0."
    )
    max_co2e: float | None = Field(
        None, ge=0, le=1e12, description="kg a day. The best plan that emits no more; failing that, the greenest."
    )
    fuel_prices: dict[FuelName, Money] = Field({}, description="FUEL=PRICE per litre, kg or kWh. A bare price: diesel.")
    carbon_price: Money = Field(0, description="Per tonne of CO2e. Default 0.")
    factors: dict[FuelName, tuple[Factor, Factor]] = Field(
        {},
        description="FUEL=TTW,WTT: your own kg of CO2e per litre, kg or kWh, at the exhaust and upstream. "
        "For electric, the second is Scope 2.",
    )
    country: str | None = Field(
        AUTO, description="Whose grid makes the electricity, such as DE. Default: auto, each depot's, or GB on a plane."
    )
    detour: Detour | Literal["auto"] | None = Field(
        "auto",
        description="A fixed number of road km per straight-line km, at each vehicle's own speed. Default: auto, an "
        "estimate in which short legs wind more and are slower; or 1 on a plane.",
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
        return _periods(typed, "limit", "25") if isinstance(typed, str) else typed

    @field_validator("traffic", mode="before")
    @classmethod
    def _traffic_from_text(cls, typed: Any) -> Any:
        if not isinstance(typed, str):
            return typed
        return [(start, end, _share(percent)) for start, end, percent in _periods(typed, "rush hour", "60%")]

    @field_validator("drivers_hours", mode="before")
    @classmethod
    def _hours_from_text(cls, typed: Any) -> Any:
        if not isinstance(typed, str):
            return typed
        if (name := typed.strip().lower()) not in (AUTO, "eu", "gb", "none"):
            raise ValueError("Choose auto, eu, gb or none")
        return None if name == "none" else name

    @field_validator("country")
    @classmethod
    def _is_a_country(cls, typed: str | None) -> str | None:
        return typed and (AUTO if typed.strip().lower() == AUTO else country_code(typed))

    @property
    def weights(self) -> dict[Objective, float]:
        return self.blend or {self.objective: 1.0}

    @property
    def is_steered(self) -> bool:
        return self.balance or self.driver_change_cost > 0

    @property
    def breaks_ties(self) -> bool:
        """Return whether cost breaks ties. It does not if cost is the goal, or if days are balanced."""
        return self.tolerance > 0 and self.weights.keys() != {"cost"} and not self.balance

    @property
    def has_limits(self) -> bool:
        return self.breaks_ties or self.max_co2e is not None

    @property
    def speed_is_chosen(self) -> bool:
        return self.speed == "optimal" or isinstance(self.speed, tuple)

    @property
    def varies_by_time(self) -> bool:
        return bool(self.speed_limits or self.traffic)


def scale_of(scales: Scales, *names: str) -> float:
    return next((scales[name] for name in (*names, ALL_OTHERS) if name in scales), 1.0)


def written_traffic(traffic: Iterable[Congestion]) -> str:
    """Write the congestion as `--traffic` takes it."""
    return ",".join(f"{time_of_day(start)}-{time_of_day(end)}={100 * share:g}%" for start, end, share in traffic)


def rush_hours(traffic: Iterable[Congestion]) -> str:
    spans: dict[float, list[str]] = {}
    for start, end, share in traffic:
        spans.setdefault(share, []).append(f"{time_of_day(start)}–{time_of_day(end)}")
    return ", ".join(f"{100 * share:g}% of the usual speed {' and '.join(hours)}" for share, hours in spans.items())


def time_of_day(minutes: float) -> str:
    return "{:02}:{:02}".format(*divmod(round(minutes), 60))


def _periods(typed: str, what: str, example: str) -> list[tuple[int, int, str]]:
    periods = []
    for part in filter(None, re.split("[,+]", typed.replace(" ", ""))):
        found = re.fullmatch(r"(\d\d?):([0-5]\d)[-–](\d\d?):([0-5]\d)=(.+)", part)
        if not found:
            raise ValueError(f"Write each {what} like 07:00-09:30={example}")
        periods.append((int(found[1]) * 60 + int(found[2]), int(found[3]) * 60 + int(found[4]), found[5]))
    return periods


def _share(typed: str) -> float:
    """Parse a percentage. The % sign is required, since a bare number could be meant as km/h."""
    if not re.fullmatch(r"\d+(\.\d+)?%", typed) or not 5 <= float(typed[:-1]) <= 100:
        raise ValueError("Give the share of the usual speed that is left, from 5% to 100%, like 07:00-09:30=60%")
    return float(typed[:-1]) / 100
