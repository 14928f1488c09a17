"""A saved problem: its inputs, and optionally its settings, plan and what-if question, as versioned JSON."""

import json
from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated, Any, Literal, NamedTuple, Self

import numpy as np
from pydantic import Field, ValidationError

from gvrp_core.evaluation.assignment import usable_route
from gvrp_core.evaluation.evaluator import RouteEvaluator
from gvrp_core.evaluation.result import Baseline, Result
from gvrp_core.model.base import Model
from gvrp_core.model.fleet import VehicleType
from gvrp_core.model.places import Depot, Order
from gvrp_core.model.plan import Plan, Route
from gvrp_core.model.problem import Matrix, Problem
from gvrp_core.model.roads import RoadClass, Roads
from gvrp_core.model.settings import Settings
from gvrp_core.model.terms import Terms
from gvrp_core.readers.saved.former_defaults import BLANK_TERMS
from gvrp_core.roads.streets import with_ferries_of
from gvrp_core.roads.trace import NO_STREETS, Leg, Streets, Trace
from gvrp_core.scoring import UnscoredPlanError, evenly_sloped, score
from gvrp_core.support.errors import refusal, remedy_for
from gvrp_core.support.notes import Note, plain_notes
from gvrp_core.support.text import listed, strange_stops

_Change = Annotated[float, Field(ge=-1e18, le=1e18)]
PROBLEM_FORMAT = 3  # 1 had no vehicles, streets or question, and 2 had other defaults
_SAVED_SETTINGS = {"method", "time_limit", "iterations", "seed", "parameters"}
_TABLES = ("km", "minutes", "ferry_minutes")
_REMEDY = "Give a file that was exported as a scenario."


class _SavedRoute(Model):
    id: str
    vehicle_type: str | None
    vehicle: str | None = None
    stops: tuple[str, ...]


class SavedPlan(Model):
    routes: tuple[_SavedRoute, ...] = ()

    @classmethod
    def of(cls, plan: Plan) -> Self:
        return cls(**plan.to_dict())

    def on(self, problem: Problem) -> Plan:
        return Plan(tuple(Route(r.id, r.vehicle_type, problem.visits_to(r.stops), r.vehicle) for r in self.routes))


class SavedQuestion(Model):
    """This holds what was changed, and the parts of the base problem that a change can alter."""

    changes: dict[str, int | float | str | None]
    orders: tuple[Order, ...] | None = None  # None: the same
    fleet: tuple[VehicleType, ...]
    terms: Terms
    notes: tuple[str, ...] = ()
    plan: SavedPlan
    baseline: tuple[Literal["current", "shortest"], SavedPlan] | None = None
    is_afresh: bool = True  # or else the base's own routes were scored again
    control: SavedPlan | None = None
    trials: tuple[tuple[_Change, _Change], ...] = ()  # the change in CO2e and in cost

    def base_of(self, problem: Problem) -> Problem:
        orders = problem.orders if self.orders is None else self.orders
        return replace(problem, orders=orders, fleet=self.fleet, terms=self.terms, notes=self.notes)


class SavedProblem(NamedTuple):
    name: str
    problem: Problem
    settings: Settings = Settings()
    plan: Plan | None = None
    baseline: tuple[Literal["current", "shortest"], Plan] | None = None
    streets: Streets = NO_STREETS  # where its figures rest on them
    question: SavedQuestion | None = None

    @classmethod
    def of(cls, name: str, result: Result, settings: Settings) -> "SavedProblem":
        """The baseline is saved too, but only if it was scored on the same problem."""
        base = result.baseline
        own = base if base and _are_one(base.result.problem, result.problem) else None
        traces = result.streets.traces | (own.result.streets.traces if own else {})
        streets = Streets(traces) if result.problem.rests_on_streets else NO_STREETS
        problem = with_ferries_of(result.problem, Streets(traces))
        return cls(name, problem, settings, result.plan, (own.kind, own.result.plan) if own else None, streets)

    def result(self) -> Result | None:
        """Score the plan. Format 1 kept no streets: if they cannot be had, their hills are left out, with a note."""
        try:
            return self._result_on(self.problem)
        except UnscoredPlanError as error:
            return self._result_on(evenly_sloped(self.problem, error), draws=False)

    def misfits(self) -> Iterator[str]:
        """Yield a warning for what the plan names and the tables lack, as in a file that was edited."""
        routes, problem = (self.plan or Plan()).routes, self.problem
        if stops := [stop for route in routes for stop in route.stops if stop not in problem.node_of]:
            yield f"The plan visits {strange_stops(stops)}"
        if untyped := [route.id for route in routes if route.vehicle_type and not problem.class_of(route.vehicle_type)]:
            yield f"The fleet lacks the vehicle type of {listed(untyped)}, so the best free vehicle is used."

    def _result_on(self, problem: Problem, draws: bool = True) -> Result | None:
        if self.plan is None:
            return None
        evaluator = RouteEvaluator(problem)

        def scored(plan: Plan) -> Result:
            return score(
                problem, Plan(tuple(usable_route(evaluator, route) for route in plan.routes)), self.streets, draws
            )

        result, baseline = scored(self.plan), self.baseline and Baseline(self.baseline[0], scored(self.baseline[1]))
        return replace(result, baseline=baseline, notes=(*map(Note.warning, self.misfits()), *result.notes))


def _are_one(problem: Problem, other: Problem) -> bool:
    """A road server's matrices are not compared, since each may have learnt of other ferries from its streets."""
    parts = Problem.__dataclass_fields__.keys() - ({"matrix"} if problem.has_router else set())
    return all(getattr(problem, part) == getattr(other, part) for part in parts)


class _SavedTrace(Model):
    leg: Leg
    points: list[tuple[float, float]]
    km: float
    heights_m: list[float] | None = Field(None, min_length=2)
    has_ferry: bool = False
    ferry_min: float = Field(0.0, ge=0)
    fast_km: float | None = Field(None, ge=0)

    def trace(self) -> Trace:
        heights = None if self.heights_m is None else np.array(self.heights_m)
        return Trace(np.array(self.points), self.km, heights, self.has_ferry, self.ferry_min, self.fast_km)


class _SavedMatrix(Model):
    ids: tuple[str, ...]
    km: list[list[float | None]] | None = None  # null: no road
    minutes: list[list[float | None]] | None = None
    off_road_m: dict[str, float] = {}  # noqa: RUF012
    from_road_server: bool = False
    ferry_minutes: list[list[float | None]] | None = None
    road_class: RoadClass | None = None
    by_class: tuple["_SavedMatrix", ...] = ()
    barred: dict[str, tuple[str, ...]] = {}  # noqa: RUF012
    walks_m: dict[str, float] = {}  # noqa: RUF012


class _Document(Model):
    format: int
    name: str = ""
    depots: tuple[Depot, ...]
    orders: tuple[Order, ...]
    fleet: tuple[VehicleType, ...]
    terms: Terms = Terms()
    matrix: _SavedMatrix | None = None
    notes: tuple[str, ...] = ()
    numbered_vehicles: bool = False
    road_server: str | None = None
    elevation_tiles: str | None = None
    retired_routes: tuple[str, ...] = ()
    date: str = ""
    roads: Roads | None = None
    settings: Settings = Settings()
    plan: SavedPlan | None = None
    baseline: tuple[Literal["current", "shortest"], SavedPlan] | None = None
    streets: tuple[_SavedTrace, ...] = ()
    question: SavedQuestion | None = None


def to_json(saved: SavedProblem) -> str:
    problem, matrix = saved.problem, saved.problem.matrix
    document = {
        "format": PROBLEM_FORMAT,
        "name": saved.name,
        "depots": [depot.model_dump(exclude_defaults=True) for depot in problem.depots],
        "orders": [order.model_dump(exclude_defaults=True) for order in problem.orders],
        "fleet": [vehicle_type.model_dump() for vehicle_type in problem.fleet],
        "terms": problem.terms.model_dump(),
        "matrix": matrix and _matrix_dict(matrix),
        "roads": problem.roads and problem.roads.model_dump(),
        "settings": saved.settings.model_dump(include=_SAVED_SETTINGS),
        "plan": saved.plan and saved.plan.to_dict(),
        "baseline": saved.baseline and (saved.baseline[0], saved.baseline[1].to_dict()),
        "streets": [_trace_dict(leg, trace) for leg, trace in saved.streets.traces.items()],
        "question": saved.question and saved.question.model_dump(),
        "notes": plain_notes(problem.notes),
    } | {
        name: getattr(problem, name)
        for name in ("numbered_vehicles", "road_server", "elevation_tiles", "retired_routes", "date")
    }
    return json.dumps(document, ensure_ascii=False, allow_nan=False)


def from_json(text: str) -> SavedProblem:
    values = json_object(text)
    if "orders" not in values:
        raise refusal("It is JSON, but no saved problem.", _REMEDY)
    check_format(values.get("format"), PROBLEM_FORMAT)
    if values["format"] < 3 and isinstance(terms := values.get("terms", {}), dict):
        values["terms"] = BLANK_TERMS | terms
    try:
        document = _Document(**values)
    except ValidationError as invalid:
        error = invalid.errors()[0]
        raise refusal(f"It is damaged at {'.'.join(map(str, error['loc']))}.", remedy_for(error)) from None
    settings = document.settings.model_dump(include=_SAVED_SETTINGS)
    fields: dict[str, Any] = {name: value for name, value in document if name in Problem.__dataclass_fields__}
    fields.update(matrix=document.matrix and _matrix(document.matrix), saved_settings=settings)
    problem = Problem(**fields)
    plan, baseline = document.plan, document.baseline
    traces = {street.leg: street.trace() for street in document.streets}
    return SavedProblem(
        document.name,
        problem,
        Settings(**settings),
        plan.on(problem) if plan else None,
        baseline and (baseline[0], baseline[1].on(problem)),
        Streets(traces),
        document.question,
    )


def from_elsewhere(text: str) -> SavedProblem:
    """A file may come from anyone, so the server, map and folder that it names are not used. Its distances are."""
    return on_own_distances(from_json(text))


def on_own_distances(saved: SavedProblem) -> SavedProblem:
    problem = saved.problem
    if not (problem.road_server or problem.elevation_tiles or (problem.roads and problem.roads.map)):
        return saved
    note = "The scenario brings its road distances and heights. Choose a map or a road server for the streets."
    matrix = problem.matrix and replace(problem.matrix, from_road_server=problem.is_on_served_roads)
    own = replace(problem, matrix=matrix, road_server=None, elevation_tiles=None, notes=(*problem.notes, note))
    streets = NO_STREETS if problem.elevation_tiles else saved.streets
    return saved._replace(problem=replace(own, roads=problem.roads and problem.roads.but(map="")), streets=streets)


def json_object(text: str) -> dict[str, Any]:
    try:
        return dict(json.loads(text))
    except (ValueError, TypeError, RecursionError) as error:
        raise refusal(
            "Its JSON is damaged or cut off.", "Export it again.", row=getattr(error, "lineno", None)
        ) from None


def check_format(found: Any, newest: int) -> None:
    if not isinstance(found, int) or found < 1:
        raise refusal("It has no format version.", _REMEDY)
    if found > newest:
        raise refusal(f"It has format {found}, from a newer version; this one reads {newest}.", "Upgrade to open it.")


def _trace_dict(leg: Leg, trace: Trace) -> dict[str, Any]:
    heights = None if trace.heights_m is None else trace.heights_m.tolist()
    return {"leg": leg} | vars(trace) | {"points": trace.points.tolist(), "heights_m": heights}


def _matrix_dict(matrix: Matrix) -> dict[str, Any]:
    tables = {name: _rows(getattr(matrix, name)) for name in _TABLES}
    return vars(matrix) | tables | {"by_class": list(map(_matrix_dict, matrix.by_class))}


def _rows(table: np.ndarray | None) -> Any:
    return None if table is None else np.ma.masked_invalid(table).tolist()


def _matrix(document: _SavedMatrix) -> Matrix:
    values: dict[str, Any] = dict(document) | {"by_class": tuple(map(_matrix, document.by_class))}
    for name in (name for name in _TABLES if values[name] is not None):
        if {len(values[name]), *map(len, values[name])} != {len(document.ids)}:
            raise refusal("Its matrix is not whole.", "Export it again.")
        values[name] = np.nan_to_num(np.array(values[name], dtype=float), nan=np.inf).clip(0)
    return Matrix(**values)
