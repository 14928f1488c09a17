"""`days.sqlite`: each day's plan under the digest of its problem and effort, so that none is planned twice."""

import hashlib
import time
from contextlib import suppress
from typing import Any

from pydantic import TypeAdapter, ValidationError
from pydantic_core import to_json

from gvrp_core.model.base import Model
from gvrp_core.model.countries import UK
from gvrp_core.model.problem import Problem
from gvrp_core.model.settings import Settings
from gvrp_core.readers.saved.former_defaults import BLANK_TERMS, BLANK_VEHICLE
from gvrp_core.roads.network import FORMER_DETOUR, Network
from gvrp_core.studies.batch import Solved
from gvrp_core.support.database import Database
from gvrp_core.support.errors import InputError

KEPT_S = 60 * 86_400
_TABLE = "CREATE TABLE days (digest TEXT PRIMARY KEY, made_at REAL NOT NULL, json TEXT NOT NULL)"
DAYS = Database("days.sqlite", migrations=((_TABLE,),))
_SOLVED = TypeAdapter(Solved)


def digest_of(problem: Problem, settings: Settings) -> str:
    digest = hashlib.sha256(settings.model_dump_json(exclude_defaults=True, exclude={"threads", "start_from"}).encode())
    for place in problem.places:
        digest.update(place.model_dump_json(exclude_defaults=True, exclude={"extra", "lines", "found_by"}).encode())
    network, terms = Network(problem), problem.terms
    for own in problem.fleet:
        digest.update(_unless_blank(own if network.is_estimated else own.but(has_usual_speed=False), BLANK_VEHICLE))
    is_as_before = not network.is_estimated and network.detour == (FORMER_DETOUR if problem.is_geographic else 1)
    meant = {
        "country": None if terms.country == UK else terms.country,
        "detour": None if is_as_before else terms.detour,
    }
    digest.update(_unless_blank(terms.but(temperature=problem.temperature, **meant), BLANK_TERMS))
    for table in (problem.matrix.km, problem.matrix.minutes) if problem.matrix else ():
        digest.update(b"" if table is None else table.tobytes())
    for matrix in problem.matrix.by_class if problem.matrix else ():
        digest.update(repr((matrix.road_class, matrix.barred)).encode())
    digest.update(problem.roads.model_dump_json().encode() if problem.roads else b"")
    digest.update(repr((problem.is_on_served_roads, problem.has_height_profiles)).encode())
    return digest.hexdigest()


def _unless_blank(part: Model, blanks: dict[str, Any]) -> bytes:
    """Return the JSON of the fields that are not blank. Blanks mean the same in every release, unlike defaults."""
    values = part.model_dump(mode="json", exclude_defaults=True) | part.model_dump(mode="json", include=set(blanks))
    names = [name for name in type(part).model_fields if name in values]
    return to_json({name: values[name] for name in names if name not in blanks or values[name] != blanks[name]})


def recall(digest: str) -> Solved | None:
    """A plan can be made again, so a file that cannot be used stops nothing."""
    with suppress(InputError, ValidationError), DAYS.transaction() as days:
        row = days.execute("SELECT json FROM days WHERE digest = ?", (digest,)).fetchone()
        return row and _SOLVED.validate_json(row[0])
    return None


def remember(digest: str, solved: Solved) -> None:
    document, now = _SOLVED.dump_json(solved._replace(search=None)).decode(), time.time()
    with suppress(InputError), DAYS.transaction() as days:
        days.execute("DELETE FROM days WHERE made_at < ?", (now - KEPT_S,))
        days.execute("REPLACE INTO days VALUES (?, ?, ?)", (digest, now, document))
