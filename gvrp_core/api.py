"""The functions of the Python API. The command line calls them too."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from gvrp_core.evaluation.result import Result
from gvrp_core.exports import write
from gvrp_core.methods import parameters_of
from gvrp_core.model.plan import Plan
from gvrp_core.model.problem import Problem
from gvrp_core.model.roads import Roads
from gvrp_core.model.settings import Settings
from gvrp_core.model.terms import Terms
from gvrp_core.readers import sources
from gvrp_core.readers.canonical import inputs_of
from gvrp_core.readers.fleet.cards import read_cards
from gvrp_core.readers.inputs import Inputs
from gvrp_core.readers.options import Reading
from gvrp_core.readers.saved.problems import SavedProblem
from gvrp_core.readers.sources import Source
from gvrp_core.readers.zones import read_zones
from gvrp_core.roads.extracts import library
from gvrp_core.roads.extracts.files import maps_folder
from gvrp_core.roads.extracts.survey import Survey
from gvrp_core.roads.terrain import on_terrain
from gvrp_core.scoring import score
from gvrp_core.solver import stages
from gvrp_core.solver.search import check_request
from gvrp_core.studies import front as fronts
from gvrp_core.studies.baseline import baseline_of, solve_with_baseline
from gvrp_core.studies.effort import Effort
from gvrp_core.studies.fleet_mix.choosing import chosen_fleet
from gvrp_core.studies.fleet_mix.fleets import FleetChoice
from gvrp_core.studies.multi_day import month as months
from gvrp_core.studies.multi_day.history import History, dates_between
from gvrp_core.studies.multi_day.month import Month
from gvrp_core.studies.multi_day.replanning import SCORED, replanned
from gvrp_core.studies.race import race, usual_methods
from gvrp_core.studies.scenarios.changes import changed, combinations
from gvrp_core.studies.scenarios.study import Scenario
from gvrp_core.studies.scenarios.sweeps import planned
from gvrp_core.support.errors import choose_from, refusal
from gvrp_core.support.input_files import check_is_no_input, input_files
from gvrp_core.support.monitor import Monitor
from gvrp_core.views.display import Display

_FILES = {"fleet": "fleet", "depots": "depots", "customers": "customers", "fuel_cards": "cards"}
_FILES |= {"matrix": "km", "time_matrix": "minutes"}


def read(
    orders: Source,
    *,
    fleet: Source | None = None,
    depots: Source | None = None,
    customers: Source | None = None,
    fuel_cards: Source | None = None,
    matrix: Source | None = None,
    time_matrix: Source | None = None,
    map: str | os.PathLike[str] | None = None,
    zones: Source | None = None,
    avoid: str | Sequence[str] = (),
    osrm: str | None = None,
    elevation: str | os.PathLike[str] | None = None,
    geocoder: str | None = None,
    monitor: Monitor | None = None,
    **options: Any,
) -> Problem:
    """Read paths or DataFrames. `options` are the command's options for reading and for scoring, such as `depot`,
    `weight_unit` or `carbon_price`. Raises `InputError` with every fault that was found."""
    reading_options, terms = _divided(options, Reading, Terms)
    reading, monitor = Reading.checked(**reading_options), monitor or Monitor()
    given = {"fleet": fleet, "depots": depots, "customers": customers, "fuel_cards": fuel_cards}
    given |= {"matrix": matrix, "time_matrix": time_matrix}
    on_roads = {"map": map, "zones": zones, "avoid": avoid}
    files, paths = _files(given, osrm), input_files(orders, given | on_roads | {"elevation": elevation})
    opened, tiles = _on_roads(_opened(orders, files, reading), on_roads, osrm, monitor), str(elevation or "")
    problem = sources.parsed_input(opened, geocoder, monitor).problem(Terms()) if isinstance(opened, Inputs) else opened
    problem = replace(on_terrain(_on_terms(problem, terms), osrm, tiles, monitor), input_files=paths)
    if fuel_cards is None:
        return problem
    driven = _as_driven(_month(opened, files, terms, osrm, tiles), reading, geocoder, monitor)
    notes = (*problem.notes, *(driven.audit.notes if driven.audit else ()))
    return replace(problem.on_terms(fuel_scales=driven.scales), notes=notes)


def solve(problem: Problem, *, baseline: bool = False, monitor: Monitor | None = None, **options: Any) -> Result:
    """Plan routes. `options` are the command's own for scoring and searching, such as `objective` or `time_limit`."""
    problem, settings = _request(problem, options)
    return (solve_with_baseline if baseline else stages.solve)(problem, settings, monitor or Monitor())


def check(
    problem: Problem, plan: Source | Result, *, baseline: bool = False, monitor: Monitor | None = None, **options: Any
) -> Result:
    """Score a given plan, unchanged: a result, a plan's file, or a DataFrame of `route`, `id` and `vehicle_type`."""
    problem, settings = _request(_guarding(problem, {"plan": plan}), options)
    result = score(problem, _plan(plan, problem, strict=True)).with_locks(settings.lock)
    return (
        replace(result, baseline=baseline_of(problem, settings, monitor or Monitor(), result)) if baseline else result
    )


def compare(
    problem: Problem, methods: Sequence[str] | None = None, *, monitor: Monitor | None = None, **options: Any
) -> list[Result]:
    """One result for each method. By default, every method that can plan the problem."""
    problem, settings = _request(problem, options)
    names = [name.strip() for name in methods.split(",")] if isinstance(methods, str) else methods
    return race(problem, names or usual_methods(problem), settings, monitor or Monitor())


def front(
    problem: Problem, between: str | Sequence[str] = "distance,co2e", *, monitor: Monitor | None = None, **options: Any
) -> list[Result]:
    """The plans that no other beats on both goals, from the most CO2e to the least."""
    problem, settings = _request(problem, options)
    return fronts.whole_front(problem, fronts.first_goal(between), settings, monitor or Monitor())


def sweep(
    problem: Problem,
    vary: Mapping[str, Sequence[Any]],
    *,
    scheduler: str | None = None,
    monitor: Monitor | None = None,
    **options: Any,
) -> list[Scenario]:
    """Solve every combination, such as `{"speed": [50, 70], "count:van": [0, 2]}`. Each has `changes` and `result`."""
    problem, settings = _request(problem, options)
    asked, monitor = combinations(vary), monitor or Monitor()
    for changes in asked:
        check_request(changed(problem, changes), settings)
    base = stages.solve(problem, settings, monitor.part(0, len(asked) + 1, "Planning the base"))
    return planned(base, asked, settings, monitor, scheduler)


def history(
    orders: Source,
    *,
    as_driven: bool = False,
    first_date: object = None,
    last_date: object = None,
    scheduler: str | None = None,
    osrm: str | None = None,
    elevation: str | os.PathLike[str] | None = None,
    geocoder: str | None = None,
    monitor: Monitor | None = None,
    **options: Any,
) -> History:
    """Every date as it was driven and, unless `as_driven`, as it could be planned. `options` are those of `read` and
    `solve`, and the time limit is each day's."""
    monitor, scored = monitor or Monitor(), 1.0 if as_driven else SCORED
    roads, period = (osrm, str(elevation or ""), geocoder), (first_date, last_date)
    month, driven, settings = _days(orders, options, roads, period, monitor.stretch(0, scored))
    if as_driven:
        return driven
    return replanned(month, driven, Effort(settings, scheduler), {}, monitor.stretch(scored, 1))


def fleet(
    orders: Source,
    *,
    first_date: object = None,
    last_date: object = None,
    scheduler: str | None = None,
    osrm: str | None = None,
    elevation: str | os.PathLike[str] | None = None,
    geocoder: str | None = None,
    monitor: Monitor | None = None,
    **options: Any,
) -> FleetChoice:
    """How many of each of the table's types to keep, with every date planned afresh. `options` are those of `read`
    and `solve`. The time limit is for each search, and `max_co2e` for all the dates together."""
    monitor, cap = monitor or Monitor(), Terms.checked(max_co2e=options.pop("max_co2e", None)).max_co2e
    roads, period = (osrm, str(elevation or ""), geocoder), (first_date, last_date)
    month, driven, settings = _days(orders, options, roads, period, monitor.stretch(0, 0.03))
    choice = chosen_fleet(month, driven, cap, Effort(settings, scheduler), monitor)
    return replace(choice, input_files=driven.input_files)


def export(
    result: Result | History | FleetChoice,
    path: str | os.PathLike[str],
    *,
    driver_sheets: bool = False,
    customer: str | None = None,
    carrier: str = "",
    **options: Any,
) -> None:
    """Write by extension: `.json`, `.xlsx`, `.csv`, `.html`, `.geojson`, `.gpx` or `.sol`.

    HTML is the report, or the driver sheets, and takes the options `currency`, `miles` and `working_days`. Driver
    sheets as `.zip` are a file for each driver's phone, and one for paper. GeoJSON of x and y has no geometry.

    A history is written as `.xlsx`, `.json` or `.html`: the report, or the `customer`'s statement from the `carrier`.
    So is a choice of fleet, which has no statement.
    """
    display = Display.checked(**_divided(options, Display)[0])
    check_is_no_input(Path(path), (result.problem if isinstance(result, Result) else result).input_files)
    if isinstance(result, History):
        from gvrp_core.exports import month

        return month.write(result, Path(path), display, customer, carrier)
    if customer:
        raise refusal("A customer's statement is made from a history.", "Export what gvrp.history gives.")
    if isinstance(result, FleetChoice):
        from gvrp_core.exports import fleets

        return fleets.write(result, Path(path), display)
    return write(result, Path(path), display, driver_sheets)


def _days(
    orders: Source,
    options: dict[str, Any],
    roads: tuple[str | None, str, str | None],
    period: tuple[object, object],
    monitor: Monitor,
) -> tuple[Month, History, Settings]:
    """A file's dates, and each as it was driven. `roads` are the road server, the tiles and the geocoder."""
    (osrm, tiles, geocoder), (first_date, last_date) = roads, period
    paths = input_files(orders, options)
    files = _files({name: options.pop(name, None) for name in _FILES}, osrm)
    on_roads = {name: options.pop(name, None) for name in ("map", "zones", "avoid")}
    reading_options, terms, search = _divided(options, Reading, Terms, Settings)
    reading, settings = Reading.checked(**reading_options), Settings.checked(**search)
    if settings.start_from or settings.lock:
        raise refusal("A starting plan is for one day.", "Leave it out: each day starts from how it was driven.")
    parameters_of(settings.method, settings.parameters)
    month = _month(_on_roads(_opened(orders, files, reading), on_roads, osrm, monitor), files, terms, osrm, tiles)
    dates = dates_between(month.book.dates, first_date or reading.date, last_date or reading.date)
    return (
        month,
        replace(_as_driven(month, reading, geocoder, monitor), period=tuple(dates), input_files=paths),
        settings,
    )


def _files(given: dict[str, Source | None], osrm: str | None) -> dict[str, Source]:
    """By the names that the readers have for them."""
    files = {_FILES[name]: source for name, source in given.items() if source is not None}
    if osrm and files.keys() & {"km", "minutes"}:
        raise refusal("Both a matrix and a road server are given.", "Keep one of them.")
    return files


def _opened(orders: Source, files: dict[str, Source], reading: Reading) -> Inputs | Problem:
    opened = (
        SavedProblem("The problem", orders) if isinstance(orders, Problem) else sources.open_orders(orders, reading)
    )
    if isinstance(opened, Inputs):
        return sources.with_files(opened, files)
    return sources.revised(opened, {name: file for name, file in files.items() if name != "cards"}, reading)


def _on_roads(opened: Inputs | Problem, given: dict[str, Any], osrm: str | None, monitor: Monitor) -> Inputs | Problem:
    """`given` holds the options `map`, `zones` and `avoid`. A map replaces a saved problem's road distances."""
    if not any(given.values()):
        return opened
    roads = opened.roads or Roads()
    if given["zones"]:
        roads = roads.but(zones=read_zones(sources.opened(given["zones"])))
    if given["map"]:
        is_kept = not Path(given["map"]).exists() and (maps_folder() / given["map"]).exists()
        extract = maps_folder() / given["map"] if is_kept else Path(given["map"]).absolute()
        Survey(extract, monitor.stretch(0, 0))
        roads = library.on_extract(roads, str(extract))
    has_own_matrix = opened.matrix and not (opened.matrix.road_class or opened.matrix.from_road_server)
    if given["map"] and (osrm or has_own_matrix or (isinstance(opened, Inputs) and opened.matrices)):
        raise refusal(f"Both a map and a {'road server' if osrm else 'matrix'} are given.", "Keep one of them.")
    if given["avoid"] and not roads.map:
        raise refusal("Tolls and ferries can be avoided only on a map.", "Give one with --map.")
    roads = roads.but(avoid=given["avoid"] or roads.avoid)
    return replace(opened, roads=roads, matrix=None if given["map"] else opened.matrix)


def _month(
    opened: Inputs | Problem, files: dict[str, Source], terms: dict[str, Any], osrm: str | None, tiles: str
) -> Month:
    """A whole problem is a month of one day."""
    if isinstance(opened, Inputs):
        return Month(opened, Terms.checked(**terms), osrm or "", tiles)
    inputs = replace(inputs_of(opened, "The problem"), matrix=opened.matrix)
    cards = {name: file for name, file in files.items() if name == "cards"}
    return Month(sources.with_files(inputs, cards), _on_terms(opened, terms).terms, osrm or "", tiles)


def _as_driven(month: Month, reading: Reading, geocoder: str | None, monitor: Monitor) -> History:
    """With its cards, whose faults are refused before any day is scored."""
    cards = read_cards(replace(month.inputs, reading=reading), month.book.records) if month.inputs.cards else None
    for date in month.book.dates if geocoder else ():
        sources.parsed_input(month.book.parsed(date).inputs, geocoder, monitor)
    return replace(months.as_driven(month, monitor), cards=cards)


def _request(problem: Problem, options: dict[str, Any]) -> tuple[Problem, Settings]:
    terms, settings = _divided(options, Terms, Settings)
    problem = _guarding(_on_terms(problem, terms), settings)
    if "start_from" in settings:
        settings["start_from"] = _plan(settings["start_from"], problem, strict=False)
    saved = problem.saved_settings if settings.get("method") in (None, problem.saved_settings.get("method")) else {}
    return problem, Settings.checked(**saved | settings)


def _guarding(problem: Problem, options: dict[str, Any]) -> Problem:
    """The files that the options name count among its inputs."""
    paths = input_files(problem, options)
    return problem if paths == problem.input_files else replace(problem, input_files=paths)


def _on_terms(problem: Problem, terms: dict[str, Any]) -> Problem:
    """Prices and factors add to those that the problem has."""
    added = {
        key: getattr(problem.terms, key) | terms[key]
        for key in ("fuel_prices", "factors", "fuel_scales")
        if isinstance(terms.get(key), dict)
    }
    return problem.on_terms(**terms | added | ({"blend": {}} if "objective" in terms and "blend" not in terms else {}))


def _plan(given: Source | Result | Plan, problem: Problem, strict: bool) -> Plan:
    if isinstance(given, Result | Plan):
        return given.plan if isinstance(given, Result) else given
    return sources.open_plan(given, problem, strict)


def _divided(options: dict[str, Any], *models: Any) -> list[dict[str, Any]]:
    known = [name for model in models for name in model.model_fields]
    if unknown := [name for name in options if name not in known]:
        raise refusal(f"There is no option {unknown[0]}.", choose_from(unknown[0], known))
    return [{k: v for k, v in options.items() if k in model.model_fields and v is not None} for model in models]
