"""Any file or DataFrame that a user may give, opened as what it turns out to be."""

import os
from dataclasses import replace
from typing import Any

from gvrp_core.model.plan import Plan
from gvrp_core.model.problem import Problem
from gvrp_core.readers import carrying
from gvrp_core.readers.benchmarks import read_benchmark
from gvrp_core.readers.canonical import fleet_table, inputs_of
from gvrp_core.readers.columns import Role
from gvrp_core.readers.files.grids import decoded, is_workbook, open_file
from gvrp_core.readers.files.layout import table_of_frame, tables_in
from gvrp_core.readers.inputs import Inputs, ParsedInput
from gvrp_core.readers.matrices import matrix_table
from gvrp_core.readers.options import Reading
from gvrp_core.readers.orders.places import address_of
from gvrp_core.readers.saved.plans import SOLUTION_LINE, plan_of_table, read_plan
from gvrp_core.readers.saved.problems import SavedProblem, from_elsewhere
from gvrp_core.readers.table import Table, Upload
from gvrp_core.roads.geocoding.found import AMBIGUOUS, TOWN
from gvrp_core.roads.services.nominatim import Points, look_up
from gvrp_core.support.errors import InputError, refusal
from gvrp_core.support.monitor import Monitor

Source = str | os.PathLike[str] | Upload | Any  # or a DataFrame
ROLES: tuple[Role, ...] = ("orders", "customers", "depots", "fleet", "cards")
SIDE_TABLES: dict[str, Role] = {"fleet": "fleet", "depots": "depots", "customers": "customers", "cards": "cards"}


def opened(source: Source) -> Upload | Any:
    if isinstance(source, str | os.PathLike):
        return open_file(source)
    if not isinstance(source, Upload) and not hasattr(source, "columns"):
        raise refusal(f"A {type(source).__name__} cannot be read.", "Give a file's path, or a DataFrame.")
    return source


def tables_of(source: Source, role: Role, reading: Reading) -> dict[Role, Table]:
    given = opened(source)
    return tables_in(given, role, reading) if isinstance(given, Upload) else {role: table_of_frame(given, role)}


def open_orders(source: Source, reading: Reading) -> Inputs | SavedProblem:
    """Return tables that are still to be parsed, or a whole problem."""
    given = opened(source)
    if isinstance(given, Upload) and not is_workbook(given):
        text = decoded(given, reading.encoding)[0]
        if text.lstrip().startswith("{"):
            try:
                return from_elsewhere(text)
            except InputError as error:
                raise error.in_file(given.name) from None
        if SOLUTION_LINE.match(text) and len(SOLUTION_LINE.findall(text)) > text.count(","):
            remedy = "Give its instance here. To score the plan, run: gvrp check INSTANCE PLAN."
            raise refusal("It is a plan, and has no orders.", remedy, file=given.name)
        if problem := read_benchmark(text.replace("\r\n", "\n"), given.name):
            return SavedProblem(given.name, problem)
    tables = tables_of(given, "orders", reading)
    others: dict[str, Any] = {role: tables.get(role) for role in SIDE_TABLES.values()}
    return Inputs(tables["orders"], reading=reading, **others)


def with_files(inputs: Inputs, files: dict[str, Source]) -> Inputs:
    """`files` may hold `fleet`, `depots`, `customers`, `cards`, `km` and `minutes`."""
    tables: dict[str, Any] = {}
    for name, source in files.items():
        if role := SIDE_TABLES.get(name):
            tables[name] = tables_of(source, role, inputs.reading)[role]
        else:
            tables[name] = matrix_table(opened(source), name, inputs.reading.encoding)
    return replace(inputs, **tables, numbered_vehicles=inputs.numbered_vehicles and "fleet" not in files)


def revised(saved: SavedProblem, files: dict[str, Source], reading: Reading) -> Problem:
    """Return the saved problem with other tables, or read with other options."""
    problem = saved.problem
    if not files and reading == Reading():
        return problem
    inputs = inputs_of(problem, saved.name)
    if "depots" in files or reading.depot:  # the vehicles must find their depots among the new ones
        inputs = replace(inputs, fleet=fleet_table(problem.fleet))
    columns = inputs.reading.columns | reading.columns
    reading = reading.but(columns=columns, merge_lines=reading.merge_lines or inputs.reading.merge_lines)
    inputs = with_files(replace(inputs, reading=reading, matrix=problem.matrix), files)
    terms = problem.terms
    if "fleet" in files and terms.fuel_prices == {"diesel": 0}:  # a benchmark's own objective goes with its vehicles
        terms = terms.but(objective="cost", fuel_prices={})
    parsed = ParsedInput(inputs)
    if reading.depot and problem.matrix and not problem.has_router and not inputs.matrices:
        parsed = carrying.with_moves_marked(parsed, problem.depots)
    return replace(parsed.problem(terms), saved_settings=problem.saved_settings)


def parsed_input(inputs: Inputs, geocoder: str | None, monitor: Monitor, again: bool = False) -> ParsedInput:
    """Parse the inputs, and ask the geocoder, if there is one, for each address that has no sure position.

    With `again`, addresses whose lookup has just failed are asked for too.
    """
    parsed = ParsedInput(inputs)
    if not geocoder or not (addresses := parsed.unsure_addresses()):
        return parsed
    of_depots = {address_of(spot.record) for spot in parsed.spots if spot.is_depot}
    if first := [address for address in addresses if address in of_depots]:
        look_up(first, geocoder, monitor, again, _sure_depots(parsed), inputs.visitor)
        parsed = ParsedInput(inputs)
    others = [address for address in addresses if address not in first]
    look_up(others, geocoder, monitor, again, _sure_depots(parsed), inputs.visitor)
    return ParsedInput(inputs)


def _sure_depots(parsed: ParsedInput) -> Points:
    """Leave out a depot that may be in the wrong town, since it would draw every address match there."""
    records = [spot.record for spot in parsed.spots if spot.is_depot and spot.row not in spot.records.bad_rows]
    sure = [record for record in records if record.get("doubt") != AMBIGUOUS and record.get("found_by") != TOWN]
    return [(record["lat"], record["lon"]) for record in sure if "lat" in record]


def open_plan(source: Source, problem: Problem, strict: bool) -> Plan:
    given = opened(source)
    if isinstance(given, Upload):
        return read_plan(given, problem, strict)
    return plan_of_table(table_of_frame(given, "plan"), problem, strict)
