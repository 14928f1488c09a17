"""A workspace as it is stored: one history of all its edits, and what has been found from them.

Its parts are kept by digest, so its states share what they have in common, and memory holds only those in use.
"""

import hashlib
import threading
import time
import zlib
from collections.abc import Container
from typing import Any, NamedTuple
from weakref import WeakValueDictionary

from pydantic import BaseModel, Field, ValidationError

from gvrp_core.model.base import Model
from gvrp_core.studies.scenarios.changes import Changes
from gvrp_core.studies.twins import Prices
from gvrp_core.support.errors import InputError
from gvrp_core.workspace.state import State
from gvrp_core.workspace.storage import workspaces
from gvrp_core.workspace.storage.codec import Encoded, decoded, encoded

MOST_UNDOS = 200
ALWAYS = ""  # the source of a finding that outlasts every state


class Parts:
    def __init__(self, key: str) -> None:
        self.key = key
        self.unsaved: dict[str, Encoded] = {}
        self._alive: WeakValueDictionary[tuple[str, int], Any] = WeakValueDictionary()  # by digest and identity
        self._lock = threading.RLock()

    def digest_of(self, thing: Any) -> str:
        """Return a part's digest. The part is stored at the next save, if anything then needs it."""
        with self._lock:
            if known := next((digest for digest, identity in self._alive if identity == id(thing)), None):
                return known
            part = encoded(thing, self.digest_of)
            digest = hashlib.sha256(part.body).hexdigest()[:32]
            self.unsaved[digest], self._alive[digest, id(thing)] = part, thing
            return digest

    def get(self, digest: str) -> Any:
        with self._lock:
            thing = next((thing for (known_digest, _), thing in self._alive.items() if known_digest == digest), None)
            if thing is None:
                thing = self._read(digest)
                self._alive[digest, id(thing)] = thing
            return thing

    def saved(self, stored: Container[str]) -> None:
        with self._lock:
            self.unsaved = {}
            self._alive = WeakValueDictionary({key: alive for key, alive in self._alive.items() if key[0] in stored})

    def _read(self, digest: str) -> Any:
        try:
            return decoded(self.unsaved.get(digest) or workspaces.read_part(self.key, digest), self.get)
        except InputError:
            raise
        except (KeyError, TypeError, ValueError, zlib.error):
            raise workspaces.damaged("A part of this work") from None


class UndoStep(NamedTuple):
    change: str
    state: str  # its digest


class Questions(Model):
    """These are the questions on the What-if, Fleet plan, Trade-off and Methods pages. They are not edits."""

    changes: Changes = {}  # noqa: RUF012
    sweep: dict[str, Any] = {}  # its controls  # noqa: RUF012
    race_terms: dict[str, Any] = {}  # noqa: RUF012
    race_settings: dict[str, Any] = {}  # noqa: RUF012
    race_parameters: dict[str, dict[str, float]] = {}  # noqa: RUF012
    prices: Prices = Field(default_factory=Prices)
    fleet_seconds: float | None = None  # for a day's last search
    fleet_step: int = 0  # the `cut_percent` of the fleet that is chosen
    target_percent: float = 20


class Record(BaseModel):
    steps: list[UndoStep] = []
    position: int = 0  # of the step that is shown. Those after it can be redone
    findings: dict[str, dict[str, str]] = {}  # digests, by that of their source and by name
    questions: Questions = Questions()
    title: str = ""  # the last that it had: Undo may leave it empty
    summary: str = ""
    is_touched: bool = False
    came_from: str = ""  # the workspace that Undo leads to from the first step
    went_to: str = ""  # and Redo from the last
    running: str = ""  # the title of a job
    visitor: str = ""  # It is blank unless the server is shared.


class Journal:
    def __init__(self, key: str, state: State, visitor: str) -> None:
        self.key, self.trouble, self.is_unsaved = key, "", False
        self.record = Record(visitor=visitor)
        self.restart(state)

    def restart(self, state: State) -> None:
        self.parts, self.state, self._saved_at, self.is_unsaved = Parts(self.key), state, 0.0, False
        self.record = Record(steps=[UndoStep("", self.parts.digest_of(state))], visitor=self.record.visitor)
        self._in_use: dict[str, Any] = {}  # the latest finding of each name, so that it is read once

    def refresh(self) -> bool:
        """Load what an earlier run or another server has stored, and return whether there was anything."""
        try:
            saved_at, document = workspaces.read(self.key) or (0.0, "")
        except InputError as error:
            self.trouble = error.plain
            return False
        if not self.is_unsaved:
            self.trouble = ""
        if saved_at == self._saved_at:
            return False
        if document:
            self._load(saved_at, document)
        else:
            was_unsaved, record = self.is_unsaved, self.record
            self.restart(self.state)  # the file was moved away. The next change stores this again
            self.is_unsaved, self.record.is_touched = was_unsaved, was_unsaved and record.is_touched
        return True

    @property
    def undone(self) -> list[UndoStep]:
        return self.record.steps[self.record.position + 1 :]

    def append(self, state: State, change: str) -> None:
        record = self.record
        record.steps = [
            *record.steps[: record.position + 1][-MOST_UNDOS:],
            UndoStep(change, self.parts.digest_of(state)),
        ]
        record.position, record.went_to, self.state = len(record.steps) - 1, "", state

    def amend(self, state: State) -> None:
        """Replace the state of the step that is shown."""
        steps, position = self.record.steps, self.record.position
        steps[position], self.state = steps[position]._replace(state=self.parts.digest_of(state)), state

    def move(self, by: int) -> None:
        self.state = self.parts.get(self.record.steps[self.record.position + by].state)
        self.record.position += by

    def finding(self, name: str, source: str) -> Any:
        if digest := self.record.findings.get(source, {}).get(name):
            self._in_use[name] = self.parts.get(digest)
            return self._in_use[name]
        return None

    def keep(self, name: str, source: str, found: Any) -> None:
        """Keep a finding for as long as its source is in the history. None removes it."""
        others = {other: digest for other, digest in self.record.findings.get(source, {}).items() if other != name}
        self.record.findings[source] = others if found is None else others | {name: self.parts.digest_of(found)}
        self._in_use[name] = found

    def save(self) -> None:
        """Store the workspace. After a failure everything stays in memory, and the registry tries again."""
        record = self.record
        if not record.title:
            return
        is_touched = record.is_touched or self.state.pending is not None
        entry = workspaces.SavedWork(self.key, record.title, record.summary, time.time(), is_touched)
        roots = [step.state for step in record.steps] + [d for kept in record.findings.values() for d in kept.values()]
        try:
            stored = workspaces.write(entry, record.model_dump_json(), self.parts.unsaved, roots)
        except InputError as error:
            self.trouble, self.is_unsaved = error.plain, True
            return
        self.parts.saved(stored)
        self._saved_at, self.trouble, self.is_unsaved = entry.changed_at, "", False
        sources = {*stored, ALWAYS}
        record.findings = {source: kept for source, kept in record.findings.items() if source in sources}

    def _load(self, saved_at: float, document: str) -> None:
        try:
            record, parts = Record.model_validate_json(document), Parts(self.key)
        except ValidationError:
            raise workspaces.damaged("This work") from None
        self.state = parts.get(record.steps[record.position].state)
        self.record, self.parts, self._saved_at, self._in_use = record, parts, saved_at, {}
        self.trouble, self.is_unsaved = "", False
