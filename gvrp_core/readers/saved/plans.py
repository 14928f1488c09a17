"""A given plan: from its JSON, a VRPLIB `.sol`, a table, or the orders' own `current_route`."""

import re
from collections import Counter
from collections.abc import Collection, Iterator
from functools import partial
from itertools import groupby
from math import inf
from statistics import mode
from typing import Any

from gvrp_core.evaluation.result import PLAN_FORMAT
from gvrp_core.model.fleet import has_type
from gvrp_core.model.places import Order
from gvrp_core.model.plan import Plan, Route, Visit, VisitType
from gvrp_core.model.problem import Problem
from gvrp_core.readers.files.grids import decoded, is_workbook
from gvrp_core.readers.files.layout import tables_in
from gvrp_core.readers.matching.choice import match_columns
from gvrp_core.readers.names import Names
from gvrp_core.readers.options import Reading
from gvrp_core.readers.saved.former_defaults import former_type_names
from gvrp_core.readers.saved.problems import PROBLEM_FORMAT, check_format, json_object
from gvrp_core.readers.table import Table, Upload, as_text
from gvrp_core.support.errors import Fault, InputError, choose_from, refusal

SOLUTION_LINE = re.compile(r"(?m)^Route\s*#?\d+\s*:(.*)$")


def read_plan(upload: Upload, problem: Problem, strict: bool = True) -> Plan:
    """`strict` refuses ids that the problem does not have. A plan to start from may hold cancelled orders."""
    text = "" if is_workbook(upload) else decoded(upload)[0]
    try:
        if text.lstrip().startswith("{"):
            return plan_of_json(json_object(text), problem)
        if SOLUTION_LINE.search(text):
            return _plan_of_solution(text, problem)
        return plan_of_table(tables_in(upload, "plan", Reading())["plan"], problem, strict)
    except InputError as error:
        raise error.in_file(upload.name) from None


def plan_of_json(document: dict[str, Any], problem: Problem) -> Plan:
    """Read the plan of a result, or of a saved scenario."""
    check_format(document.get("format", PLAN_FORMAT), PROBLEM_FORMAT if "orders" in document else PLAN_FORMAT)
    try:
        given = (document.get("plan") or document)["routes"]
        routes = [_route_of_json(route, number, problem) for number, route in enumerate(given, start=1)]
    except (KeyError, TypeError, AttributeError):
        raise refusal("It is no plan.", "Give JSON with routes, each with its stops, as solve writes it.") from None
    if twice := [name for name, times in Counter(route.id for route in routes).items() if times > 1]:
        raise refusal(f"Two routes are called {twice[0]}.", "Give each its own id.")
    return Plan(tuple(routes))


def _route_of_json(route: dict[str, Any], number: int, problem: Problem) -> Route:
    names = [route.get(key) or None for key in ("vehicle_type", "vehicle", "driver")]
    if not all(isinstance(name, str | None) for name in names):
        raise TypeError
    visits = problem.visits_to(map(_id, stops := route["stops"]))
    starts_with_reload = visits and visits[0].type == VisitType.RELOAD
    if starts_with_reload and isinstance(stops[0], dict) and stops[0].get("type") == "charge":
        visits = visits[1:]  # A route from home charges while it loads, and that is no reload.
    return _route(problem, str(route.get("id") or f"R{number}"), visits, *names)


def _route(
    problem: Problem,
    name: str,
    visits: tuple[Visit, ...],
    vehicle_type: str | None,
    vehicle: str | None,
    driver: str | None = None,
) -> Route:
    """Either name may stand where the other belongs. A vehicle without a registration goes by its driver."""
    vehicle = vehicle or (driver if driver in problem.vehicles else None)
    if has_type(problem.fleet, vehicle) and vehicle not in problem.vehicles:
        vehicle_type, vehicle = vehicle_type or vehicle, None
    ids = _vehicle_ids(problem)
    if vehicle_type and not has_type(problem.fleet, vehicle_type):
        vehicle_type = former_type_names(problem).get(vehicle_type, vehicle_type)
    if vehicle:
        vehicle = ids.get(vehicle, vehicle)
    elif not has_type(problem.fleet, vehicle_type) and (meant := ids.get(vehicle_type or "")):
        vehicle_type, vehicle = None, meant
    return Route(name, vehicle_type, visits, vehicle)


def _vehicle_ids(problem: Problem) -> dict[str, str]:
    """Return each vehicle's id by the names that a plan may use: the id, alone or after its class."""
    return {name: own for own, kind in problem.type_of.items() for name in (f"{kind.vehicle_class} {own}", own)}


def _id(stop: Any) -> str:
    return str(stop["id"] if isinstance(stop, dict) else stop)


def plan_of_table(table: Table, problem: Problem, strict: bool = True) -> Plan:
    matches = match_columns(table, "plan", Reading())
    if not {"route", "id"} <= matches.keys():
        raise refusal("It is no plan.", "Give the columns route and id, in visiting order.", file=table.name)
    names = dict.fromkeys([*problem.types, *problem.classes, *_vehicle_ids(problem)])
    known: dict[str, Collection[str]] = {"id": problem.node_of, "vehicle_type": names, "vehicle": names}
    rows: dict[str, list[dict[str, str]]] = {}
    faults, vehicles = [], Names(names)
    for number, row in zip(table.row_numbers, table.rows, strict=True):
        cells = {field: _unquoted(as_text(row[match.index]), known.get(field, ())) for field, match in matches.items()}
        cells |= {field: vehicles.find(cells[field]) or cells[field] for field in cells.keys() & known.keys() - {"id"}}
        if cells["route"]:
            wrong = [*(_unknown(cells, known) if strict else ()), *_at_odds(cells, rows.get(cells["route"], []))]
            faults += [
                Fault(message, advice, table.name, number, matches[field].header) for field, message, advice in wrong
            ]
            rows.setdefault(cells["route"], []).append(cells)
    if faults:
        raise InputError(*faults)
    return Plan(tuple(_route_of_rows(problem, name, route_rows) for name, route_rows in rows.items()))


def _unknown(cells: dict[str, str], known: dict[str, Collection[str]]) -> Iterator[tuple[str, str, str]]:
    """Yield each unknown name's field, message and remedy. Beside a vehicle, an edit may have renamed the type."""
    vehicle_field = next((field for field in ("vehicle_type", "vehicle") if cells.get(field)), None)
    if cells.get("vehicle_type") and cells.get("vehicle"):
        vehicle_field = None
    for field in filter(None, ("id", vehicle_field)):
        if cells[field] not in known[field]:
            message = f"The problem has no {field.replace('_', ' ')} '{cells[field]}'."
            yield field, message, choose_from(cells[field], known[field])


def _at_odds(cells: dict[str, str], earlier: list[dict[str, str]]) -> Iterator[tuple[str, str, str]]:
    """A moved row may still carry its old vehicle, so vehicles must agree only where there is no column of types."""
    field = "vehicle_type" if "vehicle_type" in cells else "vehicle"
    if cells.get(field) and next((row[field] for row in earlier if row[field]), cells[field]) != cells[field]:
        yield field, f"The route has two {field.replace('_', ' ')}s.", "Give it one."


def _route_of_rows(problem: Problem, name: str, rows: list[dict[str, str]]) -> Route:
    """The route's vehicle is the one that most of its rows name."""
    named = [[row[field] for row in rows if row.get(field)] for field in ("vehicle_type", "vehicle", "driver")]
    vehicle_type, vehicle, driver = (mode(names) if names else None for names in named)
    return _route(problem, name, _inner([row["id"] for row in rows], problem), vehicle_type, vehicle, driver)


def _unquoted(text: str, known: Collection[str]) -> str:
    """A CSV export puts an apostrophe before text that a spreadsheet would run."""
    return text[1:] if text.startswith("'") and text not in known else text


def _inner(ids: list[str], problem: Problem) -> tuple[Visit, ...]:
    """Return the visits without the depot at either end."""
    visits = problem.visits_to(ids)
    inner = [index for index, visit in enumerate(visits) if visit.type != VisitType.RELOAD]
    return visits[inner[0] : inner[-1] + 1] if any(visit.is_order for visit in visits) else ()


def _plan_of_solution(text: str, problem: Problem) -> Plan:
    """Stops are numbered by `solution_numbers`. Our own exports add a line that names each route's vehicle type."""
    ids = {str(number): name for name, number in solution_numbers(problem).items()}
    lines = SOLUTION_LINE.findall(text)
    vehicle_types: list[str | None] = [None] * len(lines)
    if stated := re.search(r"(?m)^Types\s*:?((?:[ \t]+\d{1,6})+)\s*$", text):
        vehicle_types = [
            problem.fleet[n].type if n < len(problem.fleet) else str(n) for n in map(int, stated[1].split())
        ]
    elif problem.numbered_vehicles:
        vehicle_types = [vehicle_type.type for vehicle_type in problem.fleet for _ in range(vehicle_type.count or 0)]
    visits = (_inner([ids.get(word, word) for word in line.split()], problem) for line in lines)
    routes = enumerate(zip(vehicle_types + [None] * len(lines), visits, strict=False), start=1)
    return Plan(tuple(Route(f"R{number}", vehicle_type, stops) for number, (vehicle_type, stops) in routes))


def solution_numbers(problem: Problem) -> dict[str, int]:
    """A benchmark's ids are its numbers. Other places are counted from 0, the depots first."""
    is_numbered = problem.node_of.keys() == set(map(str, range(len(problem.places))))
    return {name: int(name) for name in problem.node_of} if is_numbered else problem.node_of


def current_plan(problem: Problem) -> Plan | None:
    """Return the plan that the orders' current routes or vehicles describe, if any."""
    route_of = partial(_todays_route, problem, any(order.current_route for order in problem.orders))
    planned = [order for order in problem.orders if route_of(order)]
    planned.sort(key=lambda o: (route_of(o), inf if o.current_sequence is None else o.current_sequence))
    types, routes = problem.types, []
    for name, group in groupby(planned, key=route_of):
        orders = list(group)
        vehicle_type = next((order.current_vehicle for order in orders if order.current_vehicle in types), None)
        own = [order.current_vehicle_id for order in orders if order.current_vehicle == vehicle_type]
        own += [name] if name in problem.vehicles and not vehicle_type else []
        routes.append(Route(name, vehicle_type, problem.visits_to(o.id for o in orders), next(filter(None, own), None)))
    return Plan(tuple(routes)) if routes else None


def _todays_route(problem: Problem, has_routes: bool, order: Order) -> str:
    """If no order names a route, each vehicle's orders make one. Those of a type of several vehicles do not."""
    if has_routes or order.current_vehicle_id:
        return order.current_route if has_routes else order.current_vehicle_id
    vehicle_type = problem.types.get(order.current_vehicle)
    return order.current_vehicle if vehicle_type is None or vehicle_type.count == 1 else ""
