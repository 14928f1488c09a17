"""The two studies: the cheapest fleet of the table's own types, and the whole fleet plan."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

from gvrp_core.evaluation.result import Result
from gvrp_core.evaluation.route import EvaluatedRoute
from gvrp_core.readers.plans import current_plan
from gvrp_core.scoring import score
from gvrp_core.solver import check_request, compile_search
from gvrp_core.studies.fleet.choice import Choice, Range, cheapest, greenest, on_counts
from gvrp_core.studies.fleet.exploring import Explorer
from gvrp_core.studies.fleet.fleets import Fleet, FleetChoice, FleetStudy
from gvrp_core.studies.fleet.groundwork import Groundwork
from gvrp_core.studies.fleet.kinds import Kind, kept_of_table, on_table
from gvrp_core.studies.fleet.market import with_market
from gvrp_core.studies.fleet.prices import Prices, members_of
from gvrp_core.studies.fleet.searches import Searches, Setting
from gvrp_core.studies.fleet.trials import Seasons, Trial, TrialDay, by_member
from gvrp_core.studies.lanes import executor
from gvrp_core.studies.month.history import History
from gvrp_core.studies.month.ledger import Ledger
from gvrp_core.studies.month.month import Month
from gvrp_core.studies.month.searches import Effort
from gvrp_core.support.errors import refusal
from gvrp_core.support.monitor import Monitor

SEARCHES, SEARCHES_FOR_A_STEP = 100, 24  # that compare fleets
MOST_STEPS, STEPS_PERCENT = 5, (5, 10, 20)


def chosen_fleet(month: Month, driven: History, cap: float | None, effort: Effort, monitor: Monitor) -> FleetChoice:
    """`cap` is on the CO2e of all the days together."""
    ground = Groundwork.of(month, driven)
    fleets = Range.of(ground.kinds, ground.most_orders)
    with _exploring(ground, Setting(ground.month, ground.kinds, month.terms.temperature, effort), monitor) as explorer:
        explorer.vary(fleets, cap is not None, monitor.stretch(0.08, 0.15, "Planning with other mixes"))
        knows_today = all(kind.today is not None for kind in ground.kinds)
        today = (
            explorer.best(_todays(fleets), None, 0, monitor.stretch(0.15, 0.3, "Planning the table's whole fleet"))
            if knows_today
            else None
        )
        best = explorer.best(fleets, cap, SEARCHES, monitor.stretch(0.3 if today else 0.15, 1, "Comparing fleets"))
    found = _fleet(explorer, best)
    results = {date: _on_table(ground, explorer, best, found, date) for date in ground.dates}
    before = today and _fleet(explorer, cheapest(explorer.days, _todays(fleets)))
    return FleetChoice(tuple(ground.kinds), before, (found,), ground.notes, monitor.is_stopped, cap, results=results)


def fleet_plan(
    month: Month, driven: History, prices: Prices, working_days: int, effort: Effort, monitor: Monitor
) -> FleetStudy:
    """Routes must hold in winter, and are priced at the year's average temperature."""
    ground = Groundwork.of(replace(month, terms=month.terms.but(temperature=prices.average_c)), driven)
    offers = prices.offers(driven.fleet)
    kinds = with_market(ground.kinds, offers, prices, working_days)
    fleets = Range.of(kinds, ground.most_orders)
    with _exploring(ground, Setting(ground.month, kinds, prices.winter_c, effort), monitor) as explorer:
        cuts, known = _explored(explorer, fleets, monitor)
    today, *choices = _settled(explorer, fleets, cuts, known)
    found = [_with_twins_undone(explorer, fleets, choice, cut) for cut, choice in zip((0, *cuts), choices, strict=True)]
    is_driven = any(day.as_driven for day in driven.shown)
    return FleetStudy(
        kinds=tuple(kinds),
        today=_fleet(explorer, today),
        fleets=tuple(_distinct(found)),
        notes=ground.notes,
        was_stopped=monitor.is_stopped,
        prices=prices,
        offers=offers,
        working_days=working_days,
        trials=tuple(_trials(explorer, today, prices, is_driven)),
        is_driven=is_driven,
    )


@contextmanager
def _exploring(ground: Groundwork, setting: Setting, monitor: Monitor) -> Iterator[Explorer]:
    effort = setting.effort
    with executor(effort.scheduler, effort.settings.workers) as lanes:
        searches = Searches(setting, ground.dates, lanes, monitor)
        check_request(searches.problem(ground.dates[0]), effort.settings)
        compile_search(monitor)
        first = monitor.stretch(0.03, 0.08, "Planning each day")
        explorer = Explorer(searches, Range.of(setting.kinds, ground.most_orders), first)
        if monitor.is_stopped:
            raise refusal("It was stopped before every day had a plan.", "Let it run for longer.")
        yield explorer


def _todays(fleets: Range) -> Range:
    """What the table does not have cannot be hired either."""
    fixed = fleets.fixing({kind.name: kind.today for kind in fleets.kinds})
    is_own = (kind.vehicle_type.vehicle_class == kind.part.vehicle_class for kind in fleets.kinds)
    return replace(fixed, most=tuple(most * own for most, own in zip(fixed.most, is_own, strict=True)))


def _explored(explorer: Explorer, fleets: Range, monitor: Monitor) -> tuple[list[int], list[Choice]]:
    """The steps, and the choices: today's, the cheapest, and each step's."""
    explorer.vary(fleets, True, monitor.stretch(0.08, 0.18, "Planning with other mixes"))
    today = explorer.best(
        _todays(fleets), None, SEARCHES_FOR_A_STEP, monitor.stretch(0.18, 0.25, "Planning today's fleet")
    )
    known = [today, explorer.best(fleets, None, SEARCHES, monitor.stretch(0.25, 0.6, "Comparing fleets"))]
    reached, furthest = (
        100 * (1 - its.co2e_kg / max(today.co2e_kg, 1e-9)) for its in (known[1], greenest(explorer.days, fleets))
    )
    cuts, steps = _cuts(reached, furthest), monitor.stretch(0.6, 0.97)
    for index, cut in enumerate(cuts):
        part = steps.part(index, len(cuts), f"Looking for {cut}% less CO2e")
        known.append(explorer.best(fleets, today.co2e_kg * (1 - cut / 100), SEARCHES_FOR_A_STEP, part))
    return cuts, known


def _cuts(reached: float, furthest: float) -> list[int]:
    """Round percentages between the two."""
    options = (
        [*range(step * (math.floor(max(reached, 0) / step) + 1), math.ceil(furthest), step)] for step in STEPS_PERCENT
    )
    return next(cuts for cuts in options if len(cuts) <= MOST_STEPS)


def _settled(explorer: Explorer, fleets: Range, cuts: Sequence[int], known: Sequence[Choice]) -> list[Choice]:
    """Each is chosen again from all that was found, so that none has had less effort than another."""
    days, today = explorer.days, cheapest(explorer.days, _todays(fleets))
    caps = [None, *(today.co2e_kg * (1 - cut / 100) for cut in cuts)]
    return [
        today,
        *(cheapest(days, fleets, cap, fleets.filled(its.counts)) for cap, its in zip(caps, known[1:], strict=True)),
    ]


def _with_twins_undone(explorer: Explorer, fleets: Range, choice: Choice, cut: int) -> Fleet:
    counts = dict(zip(explorer.searches.names, choice.counts, strict=True))
    for kind in (kind for kind in fleets.kinds if kind.twin_of):
        counts[kind.twin_of], counts[kind.name] = counts[kind.twin_of] + counts[kind.name], 0
    undone = tuple(counts.values())
    plain = on_counts(explorer.days, replace(fleets, least=undone), undone) if undone != choice.counts else None
    return replace(_fleet(explorer, choice), cut_percent=cut, without_twins=plain and _fleet(explorer, plain))


def _distinct(fleets: Sequence[Fleet]) -> Iterator[Fleet]:
    """The same vehicles on greener routes are no other fleet."""
    return (its for index, its in enumerate(fleets) if all(its.counts != other.counts for other in fleets[:index]))


def _results(explorer: Explorer, choice: Choice) -> Iterator[tuple[str, Result]]:
    searches = explorer.searches
    for day in searches.pools:
        problem = searches.problem(day.date)
        unlimited = problem.with_types(its.but(count=None) for its in problem.fleet)
        yield day.date, score(unlimited, choice.fits[day].plan(searches.names), draws=False)


def _fleet(explorer: Explorer, choice: Choice) -> Fleet:
    ledgers = {date: Ledger.of(result) for date, result in _results(explorer, choice)}
    return Fleet.of(explorer.searches.setting.kinds, choice.counts, ledgers)


def _on_table(ground: Groundwork, explorer: Explorer, choice: Choice, fleet: Fleet, date: str) -> Result:
    problem, searches = ground.month.problem(date, explorer.searches.monitor), explorer.searches
    kept = replace(problem, fleet=tuple(kept_of_table(ground.table, ground.kinds, fleet.counts)))
    plan = next(fit for day, fit in choice.fits.items() if day.date == date).plan(searches.names)
    return score(kept.on_terms(fuel_scales=ground.scales), on_table(plan, ground.kinds), draws=False)


def _trials(explorer: Explorer, today: Choice, prices: Prices, is_driven: bool) -> Iterator[Trial]:
    searches = explorer.searches
    kinds = searches.setting.kinds
    twins = {
        searches.names.index(its.twin_of): index for index, its in enumerate(kinds) if its.twin_of and not its.is_hired
    }
    members = {own: members_of(kinds[own].part, today.counts[own], kinds[own].name) for own in twins}
    days: dict[tuple[int, str], list[TrialDay]] = {(own, its.name): [] for own in twins for its in members[own]}
    for date, routes in _as_driven(searches) if is_driven else _as_planned(explorer, today):
        seasons = Seasons(searches.problem(date), date, prices.winter_c)
        for own, twin in twins.items():
            for member, stops in by_member([its for its in routes if _is_of(its, kinds[own], is_driven)], members[own]):
                days[own, member.name].append(seasons.tried(stops, own, twin))
    return (Trial(its, kinds[own].name, tuple(days[own, its.name])) for own in twins for its in members[own])


def _as_planned(explorer: Explorer, today: Choice) -> Iterator[tuple[str, Sequence[EvaluatedRoute]]]:
    return ((date, result.evaluated) for date, result in _results(explorer, today))


def _as_driven(searches: Searches) -> Iterator[tuple[str, Sequence[EvaluatedRoute]]]:
    for day in searches.pools:
        problem = searches.setting.month.problem(day.date, searches.monitor)
        if plan := current_plan(problem):
            yield day.date, score(problem, plan, draws=False).evaluated


def _is_of(route: EvaluatedRoute, kind: Kind, is_driven: bool) -> bool:
    if route.vehicle:
        return route.vehicle in kind.part.vehicles
    name = route.group.vehicle_type.type
    return name == kind.part.type and bool(kind.part.nameless) if is_driven else name == kind.name
