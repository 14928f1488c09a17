"""The cheapest fleet of the table's own types."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace

from gvrp_core.evaluation.result import Result
from gvrp_core.model.plan import Plan
from gvrp_core.scoring import score
from gvrp_core.solver.search import check_request, compile_search
from gvrp_core.studies.batch import open_workers
from gvrp_core.studies.effort import Effort
from gvrp_core.studies.fleet_mix.choice import cheapest
from gvrp_core.studies.fleet_mix.exploring import Explorer
from gvrp_core.studies.fleet_mix.fleets import Fleet, FleetChoice
from gvrp_core.studies.fleet_mix.groundwork import TOO_SOON, Groundwork
from gvrp_core.studies.fleet_mix.kinds import kept_of_table, on_table
from gvrp_core.studies.fleet_mix.pool import Choice
from gvrp_core.studies.fleet_mix.ranges import Range
from gvrp_core.studies.fleet_mix.searches import Searches, Setting
from gvrp_core.studies.multi_day.assumptions import Assumptions
from gvrp_core.studies.multi_day.history import History
from gvrp_core.studies.multi_day.ledger import Ledger
from gvrp_core.studies.multi_day.month import Month
from gvrp_core.support.errors import refusal
from gvrp_core.support.monitor import Monitor


def chosen_fleet(month: Month, driven: History, cap: float | None, effort: Effort, monitor: Monitor) -> FleetChoice:
    """`cap` is on the CO2e of all the days together."""
    ground = Groundwork.of(month, driven)
    kinds, knows_today = ground.kinds, all(kind.today is not None for kind in ground.kinds)
    with exploring(ground, Setting(ground.month, kinds, month.terms.temperature, effort), monitor) as explorer:
        fleets, searches = explorer.fleets, explorer.searches
        explorer.vary(cap is not None, monitor.stretch(0.08, 0.15, "Planning with other mixes"))
        if knows_today:
            explorer.best(fleets.todays, None, 0, monitor.stretch(0.15, 0.3, "Planning today's fleet"))
        knows_today &= not monitor.is_stopped
        best = explorer.best(fleets, cap, explorer.budget, monitor.stretch(0.3, 0.75, "Comparing fleets"))
        best = explorer.confirmed(best, cap, monitor.stretch(0.75, 1, "Searching the days again"))
    today = planned_fleet(searches, cheapest(explorer.days, fleets.todays)) if knows_today else None
    found = planned_fleet(searches, best)
    results = {date: _on_table(ground, found, date, plan, monitor) for date, plan in plans_of(searches, best)}
    notes = with_plans_notes(ground.notes + searches.notes(ground.most_orders), results.items())
    return FleetChoice(tuple(kinds), today, (found,), notes, monitor.is_stopped, cap, results=results)


@contextmanager
def exploring(ground: Groundwork, setting: Setting, monitor: Monitor) -> Iterator[Explorer]:
    effort = setting.effort
    with open_workers(effort.scheduler, effort.settings.workers) as workers:
        searches = Searches(setting, ground.dates, workers, monitor)
        check_request(searches.problem(ground.dates[0]), effort.settings)
        if not effort.scheduler:
            compile_search(monitor)
        fleets = Range.of(setting.kinds, ground.most_orders)
        explorer = Explorer(searches, fleets, monitor.stretch(0.03, 0.08, "Planning each day"))
        if monitor.is_stopped:
            raise refusal(TOO_SOON, "Let it run for longer.")
        yield explorer


def plans_of(searches: Searches, choice: Choice) -> Iterator[tuple[str, Plan]]:
    """Yield each date with its plan, whose vehicle types are the kinds."""
    return ((day.date, choice.fits[day].plan(searches.names)) for day in searches.pools)


def results_of(searches: Searches, choice: Choice) -> Iterator[tuple[str, Result]]:
    for date, plan in plans_of(searches, choice):
        problem = searches.problem(date)
        yield (
            date,
            score(
                problem.with_types(vehicle_type.but(count=None) for vehicle_type in problem.fleet), plan, draws=False
            ),
        )


def planned_fleet(searches: Searches, choice: Choice) -> Fleet:
    ledgers = {date: Ledger.of(result) for date, result in results_of(searches, choice)}
    return Fleet.of(searches.setting.kinds, choice.counts, ledgers)


def with_plans_notes(notes: tuple[str, ...], results: Iterable[tuple[str, Result]]) -> tuple[str, ...]:
    """Add the plans' own notes, such as the prices and factors of fuels that no day as driven has used."""
    assumptions = Assumptions()
    for date, result in results:
        assumptions.add_plan(date, result)
    return tuple(dict.fromkeys((*notes, *assumptions.notes("As planned on"))))


def _on_table(ground: Groundwork, fleet: Fleet, date: str, plan: Plan, monitor: Monitor) -> Result:
    kept = tuple(kept_of_table(ground.table, ground.kinds, fleet.counts))
    problem = replace(ground.month.problem(date, monitor), fleet=kept).on_terms(fuel_scales=ground.scales)
    return score(problem, on_table(plan, ground.kinds), draws=False)
