"""All that a planner can change, and so undo. None of it changes in place."""

from dataclasses import dataclass, field
from enum import StrEnum
from typing import NamedTuple, Self

from gvrp_core.evaluation.result import Result
from gvrp_core.model.problem import Problem
from gvrp_core.model.settings import Settings
from gvrp_core.model.terms import Terms
from gvrp_core.readers.inputs import Inputs
from gvrp_core.studies.comparison import Comparison
from gvrp_core.studies.editing.amendments import Amendment
from gvrp_core.views.display import Display

PRICES = ("fuel_prices", "carbon_price", "factors")  # of the terms
REMEMBERED = (*PRICES, "country", "fuel_scales")


class Origin(StrEnum):
    OWN = "own"
    SAMPLE = "sample"
    SCENARIO = "scenario"  # or a benchmark: it brings its own fleet and prices


@dataclass(frozen=True)
class PlanInputs:
    """The plan inputs are everything that a plan's score depends on."""

    inputs: Inputs | None = None
    terms: Terms = field(default_factory=Terms)
    road_server: str = ""
    elevation_tiles: str = ""
    amendments: tuple[tuple[str | None, Amendment], ...] = ()  # each with the date that it is for

    @classmethod
    def of(cls, inputs: Inputs, problem: Problem) -> Self:
        return cls(inputs, problem.terms, problem.road_server or "", problem.elevation_tiles or "")

    @property
    def date(self) -> str | None:
        return self.inputs.reading.date if self.inputs else None

    @property
    def days_amendments(self) -> list[Amendment]:
        return [amendment for date, amendment in self.amendments if date == self.date]


class Effect(NamedTuple):
    """An effect is what a change did to the plan."""

    change: str
    cost: float
    co2e_kg: float
    moved: tuple[tuple[str, str, str], ...]  # each order, with its vehicle before and after

    @classmethod
    def of(cls, change: str, before: Result, after: Result) -> "Effect":
        """Take the change in the plan's own totals, which are the figures that the user sees move."""
        cost, co2e_kg = after.totals.cost - before.totals.cost, after.totals.co2e_kg - before.totals.co2e_kg
        return cls(change, cost, co2e_kg, tuple(Comparison(before, after).moved_orders))


@dataclass(frozen=True)
class Planned:
    result: Result
    made_from: str  # the digest of its plan inputs
    effect: Effect | None = None


@dataclass(frozen=True)
class State:
    title: str = ""
    origin: Origin = Origin.OWN
    plan_inputs: PlanInputs = field(default_factory=PlanInputs)
    pending: Inputs | None = None  # an upload or edit with faults or doubts, beside the inputs that stay in use
    is_new_upload: bool = False  # the pending orders are from another file
    settings: Settings = field(default_factory=Settings)
    display: Display = field(default_factory=Display)
    geocoder: str = ""
    planned: Planned | None = None
    locked: tuple[str, ...] = ()  # ids of the plan's routes

    @property
    def holds_work(self) -> bool:
        return bool(self.plan_inputs.inputs or self.pending)

    @property
    def latest_inputs(self) -> Inputs | None:
        return self.pending or self.plan_inputs.inputs


def described(before: State, after: State) -> str:
    """Name what was changed, for Undo and Redo."""
    old, new = _subjects(before), _subjects(after)
    return next((f"Changed {subject}" for subject in new if new[subject] != old[subject]), "Read the files again")


def _subjects(state: State) -> dict[str, object]:
    plan_inputs, inputs = state.plan_inputs, state.latest_inputs
    return {
        "the orders": inputs and inputs.orders,
        "the fleet": inputs and (inputs.fleet, inputs.known_fleet),
        "the depots": inputs and inputs.depots,
        "the customers": inputs and inputs.customers,
        "the fuel cards": inputs and inputs.cards,
        "the scaling of fuel": plan_inputs.terms.fuel_scales,
        "the distances": (
            inputs and (inputs.matrices, inputs.roads),
            plan_inputs.road_server,
            plan_inputs.elevation_tiles,
            plan_inputs.terms.detour,
        ),
        "the date": inputs and inputs.reading.date,
        "the time at a stop": inputs and inputs.reading.service_min,
        "the time to load": inputs and inputs.reading.reload_min,
        "how the files are read": inputs and inputs.reading,
        "a price": (plan_inputs.terms.fuel_prices, plan_inputs.terms.carbon_price),
        "an emission factor": (plan_inputs.terms.factors, plan_inputs.terms.country),
        "the limiter": plan_inputs.terms.top_speed,
        "the rush hour": plan_inputs.terms.traffic,
        "the goal": plan_inputs.terms.objective,
        "the tolerance": plan_inputs.terms.tolerance,
        "the cap on CO2e": plan_inputs.terms.max_co2e,
        "the fuel model": plan_inputs.terms.fuel_model,
        "the method": state.settings.method,
        "a setting": (plan_inputs.terms, state.settings),
        "the units": state.display,
        "the address server": state.geocoder,
        "the locked routes": state.locked,
    }
