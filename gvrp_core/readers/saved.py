"""A saved problem: its inputs, and optionally its settings and plan, as versioned JSON."""

import json
from dataclasses import asdict, replace
from typing import Any, Literal, NamedTuple

import numpy as np
from pydantic import ValidationError

from gvrp_core.errors import refusal, remedy_for
from gvrp_core.evaluation.judge import judge
from gvrp_core.evaluation.result import Baseline, Result
from gvrp_core.model import Model
from gvrp_core.plan import Plan
from gvrp_core.problem import Depot, Matrix, Order, Problem, VehicleType
from gvrp_core.settings import Settings
from gvrp_core.terms import Terms

PROBLEM_FORMAT = 1
_SAVED_SETTINGS = {"method", "time_limit", "iterations", "seed", "parameters"}
_REMEDY = "Give a file that was exported as a scenario."


class Scenario(NamedTuple):
    name: str
    problem: Problem
    settings: Settings = Settings()
    plan: Plan | None = None
    baseline: tuple[Literal["current", "shortest"], Plan] | None = None

    @classmethod
    def of(cls, name: str, result: Result, settings: Settings) -> "Scenario":
        """A baseline goes with it only if it was scored on the same problem."""
        base = result.baseline
        is_own = base is not None and base.result.problem is result.problem
        return cls(
            name, result.problem, settings, result.plan, (base.kind, base.result.plan) if base and is_own else None
        )

    def result(self) -> Result | None:
        baseline = self.baseline and Baseline(self.baseline[0], judge(self.problem, self.baseline[1]))
        return replace(judge(self.problem, self.plan), baseline=baseline) if self.plan else None


class _SavedMatrix(Model):
    ids: tuple[str, ...]
    km: list[list[float | None]] | None = None  # null: no road
    minutes: list[list[float | None]] | None = None
    off_road_m: dict[str, float] = {}  # noqa: RUF012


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
    settings: Settings = Settings()
    plan: Plan | None = None
    baseline: tuple[Literal["current", "shortest"], Plan] | None = None


def to_json(scenario: Scenario) -> str:
    problem, matrix = scenario.problem, scenario.problem.matrix
    document = {
        "format": PROBLEM_FORMAT,
        "name": scenario.name,
        "depots": [depot.model_dump(exclude_defaults=True) for depot in problem.depots],
        "orders": [order.model_dump(exclude_defaults=True) for order in problem.orders],
        "fleet": [kind.model_dump() for kind in problem.fleet],
        "terms": problem.terms.model_dump(),
        "matrix": matrix and vars(matrix) | {"km": _rows(matrix.km), "minutes": _rows(matrix.minutes)},
        "settings": scenario.settings.model_dump(include=_SAVED_SETTINGS),
        "plan": scenario.plan and asdict(scenario.plan),
        "baseline": scenario.baseline and (scenario.baseline[0], asdict(scenario.baseline[1])),
    } | {name: getattr(problem, name) for name in ("notes", "numbered_vehicles", "road_server", "elevation_tiles")}
    return json.dumps(document, ensure_ascii=False, allow_nan=False)


def from_json(text: str) -> Scenario:
    values = json_object(text)
    if "orders" not in values:
        raise refusal("It is JSON, but no saved problem.", _REMEDY)
    check_format(values.get("format"), PROBLEM_FORMAT)
    try:
        saved = _Document(**values)
    except ValidationError as invalid:
        error = invalid.errors()[0]
        raise refusal(f"It is damaged at {'.'.join(map(str, error['loc']))}.", remedy_for(error)) from None
    settings = saved.settings.model_dump(include=_SAVED_SETTINGS)
    fields: dict[str, Any] = {name: value for name, value in saved if name in Problem.__dataclass_fields__}
    fields.update(matrix=_matrix(saved.matrix), saved_settings=settings)
    problem = Problem(**fields)
    return Scenario(saved.name, problem, Settings(**settings), saved.plan, saved.baseline)


def from_elsewhere(text: str) -> Scenario:
    """A file may come from anyone, so the server and the folder that it names are not used. Its distances are."""
    scenario = from_json(text)
    problem = scenario.problem
    if not (problem.road_server or problem.elevation_tiles):
        return scenario
    note = (
        "The scenario brings its road distances and heights. Choose a road server for the streets and their profiles."
    )
    return scenario._replace(
        problem=replace(problem, road_server=None, elevation_tiles=None, notes=(*problem.notes, note))
    )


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


def _rows(table: np.ndarray | None) -> Any:
    return None if table is None else np.ma.masked_invalid(table).tolist()


def _matrix(saved: _SavedMatrix | None) -> Matrix | None:
    if saved is None:
        return None
    tables = []
    for rows in (saved.km, saved.minutes):
        if rows is not None and {len(rows), *map(len, rows)} != {len(saved.ids)}:
            raise refusal("Its matrix is not whole.", "Export it again.")
        tables.append(None if rows is None else np.nan_to_num(np.array(rows, dtype=float), nan=np.inf).clip(0))
    return Matrix(saved.ids, tables[0], tables[1], saved.off_road_m)
