"""What jobs do. Each gets data and a monitor, returns data, and knows of no workspace."""

from collections.abc import Sequence
from dataclasses import replace

from gvrp_core.evaluation.preference import beats
from gvrp_core.evaluation.result import Result, Search
from gvrp_core.model.plan import Plan
from gvrp_core.model.problem import Problem
from gvrp_core.model.settings import Settings
from gvrp_core.model.terms import Objective, Scales, Terms
from gvrp_core.readers.coverage import points_of
from gvrp_core.readers.fleet.cards import Cards
from gvrp_core.readers.inputs import Inputs, ParsedInput
from gvrp_core.roads.extracts.files import extract_of, title_of
from gvrp_core.roads.extracts.library import covers
from gvrp_core.roads.extracts.survey import Survey
from gvrp_core.roads.terrain import on_terrain
from gvrp_core.scoring import UnscoredPlanError, evenly_sloped, score
from gvrp_core.studies.abatement import Stack, stacked
from gvrp_core.studies.baseline import baseline_of, is_shorter, or_its_baseline, solve_with_baseline
from gvrp_core.studies.editing import edits
from gvrp_core.studies.effort import Effort
from gvrp_core.studies.fleet_mix import stepping
from gvrp_core.studies.fleet_mix.fleets import FleetStudy
from gvrp_core.studies.front import front_with_leases, todays
from gvrp_core.studies.multi_day.history import History
from gvrp_core.studies.multi_day.month import Month, as_driven
from gvrp_core.studies.multi_day.replanning import SCORED, replanned
from gvrp_core.studies.race import race
from gvrp_core.studies.scenarios.steadiness import steadied
from gvrp_core.studies.twins import Market, Prices
from gvrp_core.support.errors import refusal
from gvrp_core.support.monitor import Monitor
from gvrp_core.workspace.storage.codec import Results


def fetched(problem: Problem, monitor: Monitor) -> Problem:
    return on_terrain(problem, problem.road_server, problem.elevation_tiles, monitor)


def prepared_map(inputs: Inputs, monitor: Monitor) -> None:
    """Read the map and, unless the tables still have faults, build its roads for them."""
    assert inputs.roads
    Survey(extract := extract_of(inputs.roads), monitor.stretch(0, 0.2))
    parsed = ParsedInput(inputs)
    if not covers(extract, points_of(parsed)).any():
        raise refusal(f"The map {title_of(extract)} holds none of your stops.", "Choose a map of their area.")
    if not parsed.faults:
        fetched(parsed.problem(Terms()), monitor.stretch(0.2, 1))


def plan(problem: Problem, settings: Settings, before: Result | None, monitor: Monitor) -> Result:
    """Solve the problem and its baseline. Routes stay on the vehicles that they had `before`."""
    problem = fetched(problem, monitor)
    try:
        result = solve_with_baseline(problem, settings, monitor, before.base.plan if before and before.base else None)
        return _explained(steadied(result, before, frozenset(settings.lock)) if before else result)
    except UnscoredPlanError as error:
        return _explained(score(evenly_sloped(problem, error), error.plan, draws=False))


def improvement(problem: Problem, settings: Settings, before: Result, monitor: Monitor) -> Result | None:
    result = plan(problem, settings, before, monitor)
    known = replace(score(result.problem, before.plan, before.streets, draws=False), search=before.search)
    return result if beats(result, known) else None


def bettered(problem: Problem, settings: Settings, before: Result, monitor: Monitor) -> Result | None:
    """Search again for the plan and, for as long, its baseline. Either may improve; return None if neither does."""
    found = plan(problem, settings, before, monitor)
    if found.baseline and found.baseline.kind == "shortest":
        found = or_its_baseline(found, settings)
    if beats(found, before):
        return _explained(replace(found, search=_added(before.search, found.search)))
    if found.base and before.base and is_shorter(found.base, before.base, by_km=1e-6):
        return _explained(replace(before, baseline=found.baseline))
    return None


def _added(earlier: Search | None, later: Search | None) -> Search | None:
    """Add up the effort of both searches, under the seed that the user chose."""
    if not (earlier and later):
        return later
    iterations, seconds = earlier.iterations + later.iterations, earlier.seconds + later.seconds
    return replace(later, seed=earlier.seed, iterations=iterations, seconds=seconds, history=())


def fitted_in(before: Result, locked: frozenset[str], monitor: Monitor) -> Result:
    return _explained(edits.fit_in(before, locked, monitor))


def with_new_order(before: Result, larger: Problem, locked: frozenset[str], monitor: Monitor) -> Result:
    return _explained(edits.add(before, fetched(larger, monitor), locked))


def trade_off(problem: Problem, goal: Objective, settings: Settings, known: Plan | None, monitor: Monitor) -> Results:
    problem = fetched(problem, monitor)
    return Results(
        tuple(front_with_leases(problem, goal, settings, monitor, known)), todays(problem), monitor.is_stopped
    )


def raced(problem: Problem, methods: Sequence[str], settings: Settings, monitor: Monitor) -> Results:
    return Results(tuple(race(fetched(problem, monitor), methods, settings, monitor)))


def scored(problem: Problem, settings: Settings, plan: Plan, monitor: Monitor) -> Result:
    result = score(fetched(problem, monitor), plan)
    return _explained(replace(result, baseline=baseline_of(result.problem, settings, monitor, result)))


def every_day(month: Month, known: History | None, effort: Effort, own: dict[str, Plan], monitor: Monitor) -> History:
    """Plan every day. The days as driven are scored again only if some of them are not `known`."""
    if known and all(day.orders or day.failure for day in known.days):
        return replanned(month, known, effort, own, monitor)
    return replanned(month, as_driven(month, monitor.stretch(0, SCORED)), effort, own, monitor.stretch(SCORED, 1))


def _explained(result: Result) -> Result:
    """Work out the reasons for unserved orders here, since that is too slow for a page."""
    _ = result.unserved
    return result


def fleet_plan(
    month: Month, cards: Cards | None, scales: Scales, prices: Prices, days: int, effort: Effort, monitor: Monitor
) -> FleetStudy:
    """`days` are the working days of a year."""
    driven = replace(as_driven(month, monitor.stretch(0, 0.03)), cards=cards, own_scales=scales)
    return stepping.fleet_plan(month, driven, prices, days, effort, monitor)


def target(
    problem: Problem, known: Plan | None, percent: float, market: Market, settings: Settings, monitor: Monitor
) -> Stack:
    return stacked(fetched(problem, monitor), known, percent, market, settings, monitor)
