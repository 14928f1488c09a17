"""Scenarios that are asked one at a time, and kept side by side."""

from gvrp_core.evaluation.result import Search
from gvrp_core.methods import method_named
from gvrp_core.model.problem import Problem
from gvrp_core.model.settings import Settings
from gvrp_core.studies.changes import Changes
from gvrp_core.studies.scenarios import Scenario, Study, study
from gvrp_core.support.monitor import Monitor

MOST_KEPT = 6
LEAST_SECONDS, MOST_SECONDS = 3.0, 600.0
LONGER = 4
CLEARLY_BETTER = 0.002


def with_scenario(known: Study, changes: Changes, settings: Settings, monitor: Monitor) -> Study:
    """A scenario that is asked again is searched for longer, and keeps its best plan.

    The base is searched on beside the first scenario, and beside each that is asked again. If it turns out clearly
    better, all start again from it.
    """
    own = [scenario for scenario in known.scenarios if scenario.changes == changes]
    others = [scenario for scenario in known.scenarios if scenario.changes != changes][1 - MOST_KEPT :]
    settings = _unhurried(settings, known.base.problem)
    settings = _longer(settings, own[0].result.search) if own else settings
    asked = [changes] if settings.lock or (others and not own) else [changes, {}]
    found = _distinct(study(known.base, asked, settings, monitor, earlier=[*others, *own]))
    if monitor.is_stopped or known.base.score - found.base.score <= CLEARLY_BETTER * abs(known.base.score):
        return found
    again = [scenario.changes for scenario in found.scenarios]
    return _distinct(study(found.base, again, settings, monitor, earlier=found.scenarios))


def all_together(known: Study) -> Changes:
    """Where scenarios change the same thing, the later one holds."""
    return {key: value for scenario in known.scenarios for key, value in scenario.changes.items()}


def _unhurried(settings: Settings, problem: Problem) -> Settings:
    """An answer rests on a small difference between two plans, so both must be near their best."""
    if settings.time_limit or settings.iterations:
        return settings
    return settings.but(time_limit=max(LEAST_SECONDS, method_named(settings.method).usual_seconds(problem) or 0))


def _longer(settings: Settings, last: Search | None) -> Settings:
    seed, seconds = (last.seed + 1, last.seconds) if last else (settings.seed, 0.0)
    return settings.but(
        seed=seed, time_limit=max(settings.time_limit or 0, min(LONGER * seconds, MOST_SECONDS)) or None
    )


def _distinct(found: Study) -> Study:
    latest: dict[str, Scenario] = {scenario.name: scenario for scenario in found.scenarios if scenario.changes}
    return Study(found.base, tuple(latest.values()))
