"""Scenarios with their answers, and the base's own routes under each."""

from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from gvrp_core.evaluation.preference import beats
from gvrp_core.evaluation.result import Result
from gvrp_core.model.plan import Plan, Route
from gvrp_core.model.problem import Problem
from gvrp_core.model.settings import Settings
from gvrp_core.model.units import Units
from gvrp_core.scoring import score
from gvrp_core.studies.comparison import MEASURED, Comparison, Replication
from gvrp_core.studies.scenarios.changes import (
    Changes,
    changed_with_plan,
    described,
    is_a_swap,
    is_about_cold,
    is_about_speed,
    short_name,
)
from gvrp_core.support.text import numbered


@dataclass(frozen=True)
class Scenario:
    changes: Changes
    result: Result
    control: Result | None = None  # the base, searched as long. None: the base itself
    trials: tuple[Replication, ...] = ()
    settings: Settings | None = None  # of each replication
    least: dict[str, float] = field(default_factory=dict)  # in a sweep: the cost and the CO2e that any plan reached

    @property
    def name(self) -> str:
        return described(self.changes)

    def against(self, base: Result) -> Comparison:
        return Comparison(self.control or base, self.result, self.trials)

    def to_dict(self) -> dict[str, Any]:
        return {"set": self.changes, "plan": self.result.to_dict()}


@dataclass(frozen=True)
class Study:
    base: Result
    scenarios: tuple[Scenario, ...] = ()
    controls: tuple[Result, ...] = ()  # the base's independent searches, for the next question
    settings: Settings | None = None  # of each of those
    asked: tuple[Changes, ...] = ()  # a sweep's points
    was_stopped: bool = False

    def answer_to(self, changes: Changes) -> Scenario | None:
        return next((scenario for scenario in self.scenarios if scenario.changes == changes), None)

    def on(self, base: Result) -> "Study":
        """Move the study to a better plan of the same problem. Each answer stays set against its earlier plan."""
        before = [scenario.against(self.base).base for scenario in self.scenarios]
        pairs = zip(self.scenarios, (None if result.plan == base.plan else result for result in before), strict=True)
        return replace(
            self, base=base, scenarios=tuple(replace(scenario, control=control) for scenario, control in pairs)
        )

    def named(self, units: Units) -> dict[str, Scenario]:
        names = numbered([short_name(scenario.changes, units) for scenario in self.scenarios])
        return dict(zip(names, self.scenarios, strict=True))

    @cached_property
    def same_routes(self) -> tuple[Result | None, ...]:
        """Return the base's routes under each scenario that changes speeds, temperature or powertrain, else None."""
        kinds = (is_about_speed, is_about_cold, is_a_swap)
        return tuple(
            rescored(self.base, scenario.changes) if any(is_so(scenario.changes) for is_so in kinds) else None
            for scenario in self.scenarios
        )


def rescored(base: Result, changes: Changes, locked: Collection[str] = ()) -> Result:
    """Score the same routes under the changes. Those that lose their vehicles go on the best free ones."""
    problem, plan = changed_with_plan(base.problem, changes, base.plan, locked)
    nameless = Counter(route.vehicle_type for route in plan.routes if not route.vehicle)
    short = {vehicle_type.type for vehicle_type in problem.fleet if nameless[vehicle_type.type] > vehicle_type.nameless}
    routes = list(plan.routes)
    for index, route in enumerate(routes):
        if is_off_duty(problem, route) or (not route.vehicle and route.vehicle_type in short):
            routes[index] = replace(route, vehicle_type=None, vehicle=None)
    return score(problem, Plan(tuple(routes)), base.streets)


def is_off_duty(problem: Problem, route: Route) -> bool:
    return route.vehicle in problem.vehicles and not problem.vehicles[route.vehicle].on_duty


def as_control(base: Result, found: Result) -> Result | None:
    """Return `found` as the control, or None where the base is practically as good."""
    is_alike = not any(map(Comparison(base, found).direction, MEASURED))
    if not beats(found, base) or (is_alike and found.rank.service == base.rank.service and not base.is_over_cap):
        return None
    return replace(found, baseline=base.baseline)
