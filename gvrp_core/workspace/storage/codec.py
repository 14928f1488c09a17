"""The stored form of a workspace's parts. Each is JSON by the names of its fields, and names the parts that it holds.

A new field needs only a default. To rename or drop one is a change of format, and needs a migration.
"""

import datetime
import io
import json
import zlib
from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from functools import cache
from typing import Any, NamedTuple, get_type_hints

import numpy as np
from pydantic import ConfigDict, TypeAdapter

from gvrp_core.evaluation.plan import evaluate_plan
from gvrp_core.evaluation.result import Baseline, Result
from gvrp_core.model.problem import Matrix, Problem
from gvrp_core.model.terms import Terms
from gvrp_core.readers.inputs import Inputs
from gvrp_core.readers.options import Reading
from gvrp_core.readers.saved.former_defaults import BLANK_READING, BLANK_TERMS
from gvrp_core.readers.table import Table
from gvrp_core.roads.trace import Streets, Trace
from gvrp_core.studies.abatement import Measure, Stack
from gvrp_core.studies.editing.amendments import Added, Cancelled, TakenOut
from gvrp_core.studies.fleet_mix.fleets import FleetStudy
from gvrp_core.studies.multi_day.confirming import Confirmation
from gvrp_core.studies.multi_day.history import History
from gvrp_core.studies.scenarios.study import Scenario, Study
from gvrp_core.support.notes import Note, restored, stored
from gvrp_core.views.plan.runs import Handout
from gvrp_core.workspace.state import PlanInputs, Planned, State


@dataclass(frozen=True)
class Results:
    """These are the plans of a front or a race."""

    each: tuple[Result, ...]
    today: Result | None = None
    was_stopped: bool = False


@dataclass(frozen=True)
class Issued:
    """This is what the drivers were given for one day."""

    versions: tuple[Handout, ...]


@dataclass(frozen=True)
class OfAllDays:
    made_from: str  # the digest of the plan inputs without their date
    history: History | None = None
    confirmations: tuple[Confirmation, ...] = ()


@dataclass(frozen=True)
class FleetAnswer:
    """This holds either a study or a stack. It also depends on prices, which are not among the plan inputs."""

    made_from: str
    study: FleetStudy | None = None
    stack: Stack | None = None


KINDS: dict[str, type] = {
    "state": State, "basis": PlanInputs, "planned": Planned, "inputs": Inputs, "table": Table, "problem": Problem,
    "matrix": Matrix, "array": np.ndarray, "result": Result, "results": Results, "baseline": Baseline,
    "streets": Streets, "study": Study, "scenario": Scenario, "issued": Issued, "handout": Handout,
    "of all days": OfAllDays, "history": History, "confirmation": Confirmation,
    "answer": FleetAnswer, "fleet study": FleetStudy, "stack": Stack, "measure": Measure,
}  # fmt: skip
_NAMES = {kind: name for name, kind in KINDS.items()}
_OF_A_RESULT = ("problem", "plan", "streets", "notes", "search", "baseline")  # the evaluator gives the rest
_ONLY_IF_SET: dict[type, tuple[str, ...]] = {  # What was stored without these fields must keep its digest.
    Inputs: ("visitor", "clicks", "moved", "unseen", "retyped", "roads"),
    Problem: ("roads",),
    Matrix: ("road_class", "by_class", "barred", "walks_m"),
    Table: ("hidden_rows", "merged_cells"),
}
_STORED_AS = {"plan_inputs": "basis"}
_AMENDMENTS: dict[str, type] = {"added": Added, "cancelled": Cancelled, "taken out": TakenOut}
_TIMES: dict[str, Any] = {"datetime": datetime.datetime, "date": datetime.date, "time": datetime.time}
_CONFIG = ConfigDict(ser_json_bytes="base64", val_json_bytes="base64", ser_json_inf_nan="constants")


class Encoded(NamedTuple):
    kind: str
    needs: list[str]  # the digests of the parts that it holds
    body: bytes


def encoded(thing: Any, digest_of: Callable[[Any], str]) -> Encoded:
    if isinstance(thing, np.ndarray):
        np.save(file := io.BytesIO(), thing, allow_pickle=False)
        return Encoded("array", [], file.getvalue())
    kind: type = type(thing)
    needs = []
    document: dict[str, dict[str, Any]] = {"parts": {}, "values": {}}
    for name in _OF_A_RESULT if kind is Result else [field.name for field in fields(thing)]:
        value = getattr(thing, name)
        if name in _ONLY_IF_SET.get(kind, ()) and not value:
            continue
        if type(value) in _NAMES:
            document["parts"][_STORED_AS.get(name, name)] = digest = digest_of(value)
            needs.append(digest)
        elif isinstance(value, tuple) and all(type(part) in _NAMES for part in value):
            document["parts"][name] = digests = [digest_of(part) for part in value]
            needs += digests
        else:
            document["values"][name] = None if value is None else _form(kind, name).dump(value)
    return Encoded(_NAMES[kind], needs, zlib.compress(json.dumps(document, default=_tagged_time).encode(), level=1))


def decoded(part: Encoded, part_of: Callable[[str], Any]) -> Any:
    if part.kind == "array":
        return np.load(io.BytesIO(part.body), allow_pickle=False)
    kind, document = KINDS[part.kind], json.loads(zlib.decompress(part.body))
    values: dict[str, Any] = {
        name: None if value is None else _form(kind, name).load(value) for name, value in document["values"].items()
    }
    field_of = {key: name for name, key in _STORED_AS.items()}
    for name, digests in document["parts"].items():
        values[field_of.get(name, name)] = (
            part_of(digests) if isinstance(digests, str) else tuple(map(part_of, digests))
        )
    if kind is Result:
        return replace(evaluate_plan(values["problem"], values["plan"], values["streets"]), **values)
    return kind(**values)


class _Form(NamedTuple):
    dump: Callable[[Any], Any]
    load: Callable[[Any], Any]


@cache
def _form(kind: type, name: str) -> _Form:
    return _OWN_FORMS.get(name) or _by_type(get_type_hints(kind, include_extras=True)[name])


@cache
def _by_type(hint: Any) -> _Form:
    adapter: TypeAdapter[Any] = TypeAdapter(tuple[hint], config=_CONFIG)  # wrapped, since a model takes no config
    return _Form(
        lambda value: json.loads(adapter.dump_json((value,)))[0],
        lambda value: adapter.validate_json(json.dumps([value]))[0],
    )


def _tagged_time(cell: Any) -> dict[str, Any]:
    if isinstance(cell, datetime.timedelta):
        return {"seconds": cell.total_seconds()}
    return {type(cell).__name__: cell.isoformat()}


def _cell(value: Any) -> Any:
    if not isinstance(value, dict):
        return value
    ((tag, written),) = value.items()
    return datetime.timedelta(seconds=written) if tag == "seconds" else _TIMES[tag].fromisoformat(written)


def _note_values(note: str) -> Any:
    if not isinstance(note, Note):
        return stored(note)
    values = {"text": note, "plain": str(note.plain), "is_warning": note.is_warning, "code": note.code}
    return values if isinstance(words := stored(note.words), str) else values | {"words": words}


def _note(value: Any) -> str:
    if not isinstance(value, dict):
        return restored(value)
    note = Note(value["text"])
    note.is_warning, note.code = value["is_warning"], value["code"]
    note.words = restored(value.get("words") or value["plain"].removeprefix("Warning: " if note.is_warning else ""))
    return note


def _trace_values(leg: Any, trace: Trace) -> list[Any]:
    heights = None if trace.heights_m is None else trace.heights_m.tolist()
    on_map = [] if trace.fast_km is None else [trace.fast_km]
    return [leg, trace.points.tolist(), trace.km, heights, trace.has_ferry, trace.ferry_min, *on_map]


def _traces(values: list[Any]) -> dict[Any, Trace]:
    return {
        tuple(leg): Trace(np.array(points), km, None if heights is None else np.array(heights), *newer)
        for leg, points, km, heights, *newer in values
    }


def _amendment_values(date: str | None, amendment: Any) -> list[Any]:
    tag = next(tag for tag, kind in _AMENDMENTS.items() if isinstance(amendment, kind))
    return [date, tag, _by_type(_AMENDMENTS[tag]).dump(amendment)]


def _reading_values(reading: Reading) -> dict[str, Any]:
    """Leave out blank fields, so that a reading which release 1.1 stored keeps its digest."""
    values = _by_type(Reading).dump(reading)
    return {name: value for name, value in values.items() if name not in BLANK_READING or value != BLANK_READING[name]}


_NOTES = _Form(lambda notes: list(map(_note_values, notes)), lambda notes: tuple(map(_note, notes)))
_OWN_FORMS = {
    "rows": _Form(lambda rows: rows, lambda rows: tuple(tuple(map(_cell, row)) for row in rows)),
    "terms": _Form(_by_type(Terms).dump, lambda values: _by_type(Terms).load(BLANK_TERMS | values)),
    "reading": _Form(_reading_values, lambda values: _by_type(Reading).load(BLANK_READING | values)),
    "notes": _NOTES,
    "plan_notes": _NOTES,
    "traces": _Form(lambda traces: [_trace_values(*item) for item in traces.items()], _traces),
    "amendments": _Form(
        lambda entries: [_amendment_values(*entry) for entry in entries],
        lambda entries: tuple((date, _by_type(_AMENDMENTS[tag]).load(values)) for date, tag, values in entries),
    ),
}
