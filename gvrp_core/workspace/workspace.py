"""One piece of work under one link. Every change to it is a step of its history, and is stored at once.

Whoever changes it holds its `lock`. The address book keeps in step with the history, so that a click that is undone or
discarded leaves no trace.
"""

import threading
import time
from collections.abc import Callable
from dataclasses import replace
from typing import Any, Literal, NamedTuple, Protocol
from weakref import WeakKeyDictionary

from gvrp_core.evaluation.result import Result
from gvrp_core.model.problem import Problem
from gvrp_core.model.settings import Settings
from gvrp_core.model.terms import Terms
from gvrp_core.readers.inputs import ParsedInput
from gvrp_core.roads import addresses
from gvrp_core.roads.addresses import Click, Found
from gvrp_core.roads.towns import at_depot
from gvrp_core.support.errors import InputError, refusal
from gvrp_core.support.text import counted
from gvrp_core.views.display import Display
from gvrp_core.workspace import defaults
from gvrp_core.workspace.jobs.queue import Job, Jobs
from gvrp_core.workspace.readings import Readings
from gvrp_core.workspace.state import Effect, Origin, PlanInputs, State, described
from gvrp_core.workspace.storage.journal import ALWAYS, Journal, Questions

Tone = Literal["info", "good", "warning", "error"]


class Notice(NamedTuple):
    text: str
    tone: Tone


class Host(Protocol):
    """This is what a workspace needs of the registry that holds it."""

    jobs: Jobs

    def open(self, key: str | None, visitor: str = "") -> "Workspace": ...


class Workspace:
    def __init__(self, key: str, registry: Host, visitor: str) -> None:
        self.key, self.registry, self.lock = key, registry, threading.RLock()
        self.journal, self.readings = Journal(key, defaults.blank_state(visitor), visitor), Readings()
        self.job: Job | None = None
        self.improving: Job | None = None  # see `jobs/improving.py`
        self.failure: InputError | None = None  # of the last job, until it is shown
        self.notices: list[Notice] = []  # shown once
        self.kept: dict[str, Any] = {}  # what the pages have chosen to show, which is not stored
        self.next: Workspace | None = None  # where the last action has led its user
        self.actions: WeakKeyDictionary[object, Callable[[], Any]] = WeakKeyDictionary()
        self.seen_at = time.monotonic()

    @property
    def visitor(self) -> str:
        """Return the owner, whose memory and address book the work uses. It is blank for this machine's own user."""
        return self.journal.record.visitor

    @property
    def state(self) -> State:
        return self.journal.state

    @property
    def plan_inputs(self) -> PlanInputs:
        return self.state.plan_inputs

    @property
    def terms(self) -> Terms:
        return self.plan_inputs.terms

    @property
    def local_terms(self) -> Terms:
        """Return the terms with the first depot's country in place of `auto`."""
        return at_depot(self.problem, self.problem.first_depot) if self.plan_inputs.inputs else self.terms

    @property
    def settings(self) -> Settings:
        return self.state.settings

    @property
    def display(self) -> Display:
        return self.state.display

    @property
    def locked(self) -> frozenset[str]:
        return frozenset(self.state.locked)

    @property
    def questions(self) -> Questions:
        return self.journal.record.questions

    @property
    def parsed(self) -> ParsedInput | None:
        inputs = self.state.latest_inputs
        return self.readings.parsed(inputs) if inputs else None

    @property
    def problem(self) -> Problem:
        return self.readings.problem(self.plan_inputs)

    @property
    def tabled(self) -> Problem:
        """Return the problem as the tables give it, without amendments."""
        assert self.plan_inputs.inputs
        return self.readings.tabled(self.plan_inputs.inputs)

    @property
    def result(self) -> Result | None:
        planned = self.state.planned
        return planned.result if planned else None

    @property
    def is_out_of_date(self) -> bool:
        state = self.state
        return state.planned is not None and state.planned.made_from != self.digest_of(state.plan_inputs)

    @property
    def up_to_date_result(self) -> Result | None:
        return None if self.is_out_of_date else self.result

    @property
    def effect(self) -> Effect | None:
        planned = self.state.planned
        return planned.effect if planned else None

    def digest_of(self, part: Any) -> str:
        with self.lock:
            return self.journal.parts.digest_of(part)

    def tell(self, text: str, tone: Tone = "info") -> None:
        if text and Notice(text, tone) not in self.notices:
            self.notices.append(Notice(text, tone))

    def commit(self, state: State, change: str = "") -> None:
        before = self.state
        if state != before:
            self.stop_improving()
            self.journal.append(state, change or described(before, state))
            self.journal.record.is_touched |= _is_more_than_a_look(before, state)
            self._changed_from(before)

    def change(self, change: str = "", /, **parts: Any) -> None:
        self.commit(replace(self.state, plan_inputs=replace(self.plan_inputs, **parts)), change)

    def set_terms(self, **changes: Any) -> None:
        self.change(terms=self.terms.but(**changes))
        if self.terms.fuel_scales and changes.keys() & {"fuel_model", "calibrated", "detour", "speed"}:
            self.tell("The scaling to fuel cards was found on other settings. Keep it afresh on History.", "warning")

    def set_settings(self, **changes: Any) -> None:
        self.commit(replace(self.state, settings=self.settings.but(**changes)))

    def set_display(self, **changes: Any) -> None:
        self.commit(replace(self.state, display=self.display.but(**changes)))

    def ask(self, **changes: Any) -> None:
        self.journal.record.questions = self.questions.but(**changes)
        self.touch()

    def move(self, by: int) -> None:
        before = self.state
        self.journal.move(by)
        self.overtake_job()
        self._changed_from(before, is_undo=by < 0)

    def finding(self, name: str, source: PlanInputs | Result | None = None) -> Any:
        with self.lock:
            return self.journal.finding(name, self.digest_of(source) if source else ALWAYS)

    def findings(self, kind: str, source: PlanInputs | Result) -> dict[str, Any]:
        with self.lock:
            names = self.journal.record.findings.get(self.digest_of(source), {})
            return {name: self.finding(name, source) for name in list(names) if name.split()[0] == kind}

    def keep(self, name: str, source: PlanInputs | Result | None, found: Any) -> None:
        self.journal.keep(name, self.digest_of(source) if source else ALWAYS, found)
        self.touch()

    def touch(self) -> None:
        self.stop_improving()
        self.journal.record.is_touched = True
        self.save()

    def start(self, job: Job) -> None:
        self.check_idle()
        self.job = job
        self.save()
        self.registry.jobs.submit(job)

    def check_idle(self) -> None:
        """Refuse an action while a job runs. A plan that this collects is the one acted on, so improving stops."""
        self.collect()
        self.stop_improving()
        if self.job:
            raise refusal(f"{self.job.title} is still under way.", "Wait for it, or press Stop.")

    def collect(self) -> None:
        """Take in the result of a job that has ended."""
        job = self.job
        if job is None or not job.future.done():
            return
        self.job = None
        try:
            if not job.future.cancelled():
                job.deliver(job.future.result())
        except InputError as error:
            self.failure = error
        self.save()

    def overtake_job(self) -> None:
        """Stop improving, and have a running job only offer its plan."""
        self.stop_improving()
        if self.job:
            self.job.is_overtaken = True

    def stop_improving(self) -> None:
        if self.improving:
            self.improving.stop()
        self.improving = None

    def abandon_job(self) -> None:
        self.stop_improving()
        if self.job:
            self.job.stop()
        self.job = None

    def refresh(self) -> None:
        if self.journal.refresh():
            self.overtake_job()
            self._check_inputs()
            if self.journal.record.running and not self.job:
                self.tell(f"{self.journal.record.running} was cut off when the server stopped. All else is as it was.")
                self.journal.record.running = ""

    def save(self) -> None:
        state, record = self.state, self.journal.record
        if inputs := state.latest_inputs:
            record.title, record.summary = state.title or inputs.orders.name, self._summary()
        record.running = self.job.title if self.job else ""
        self.journal.save()

    def follow_clicks(self, earlier: State, later: State, is_undo: bool) -> None:
        try:
            update_address_book(earlier, later, is_undo, self.visitor, self.digest_of)
        except InputError as error:
            self.tell(f"The address book was not brought up to date. {error.plain}", "warning")

    def _changed_from(self, before: State, is_undo: bool = False) -> None:
        state = self.state
        self.follow_clicks(*((state, before) if is_undo else (before, state)), is_undo)
        if state.planned is not before.planned or self.locked - set(before.locked) or _day(state) != _day(before):
            self.overtake_job()
        self._check_inputs()
        self.save()
        with defaults.memory_may_fail(self.tell):
            defaults.remember(before, self.state, self.readings, self.visitor)

    def _check_inputs(self) -> None:
        """Make stored tables wait to be mended if they have gained faults, as when the address book has gone."""
        inputs = self.plan_inputs.inputs
        if inputs and self.readings.parsed(inputs).faults:
            plan_inputs = replace(self.plan_inputs, inputs=None)
            self.journal.state = replace(self.state, plan_inputs=plan_inputs, pending=self.state.latest_inputs)

    def _summary(self) -> str:
        if self.plan_inputs.inputs is None:
            return "To be checked"
        routes = counted(len(self.result.plan.routes), "route") if self.result else "no plan yet"
        orders, waiting = counted(len(self.problem.orders), "order"), "more to be checked" if self.state.pending else ""
        return " · ".join(filter(None, (self.plan_inputs.date, orders, routes, waiting)))


def _day(state: State) -> tuple[str, str | None]:
    return state.title, state.plan_inputs.date


def _is_more_than_a_look(before: State, after: State) -> bool:
    """A sample's first plan, other units and an upload that waits beside it leave a sample untouched."""
    if after.origin is not Origin.SAMPLE:
        return after.holds_work
    first_plan = after.planned if before.planned is None else before.planned
    looked_at = replace(before, display=after.display, planned=first_plan)
    if before.is_new_upload or after.is_new_upload:
        looked_at = replace(looked_at, pending=after.pending, is_new_upload=after.is_new_upload)
    return after != looked_at


def update_address_book(
    earlier: State, later: State, is_undo: bool, visitor: str, digest_of: Callable[[PlanInputs], str]
) -> None:
    """Apply or undo the map clicks of the step between two states. Those of a file that another replaces stay."""
    made, dropped = _only_in(later, earlier), _only_in(earlier, later)
    if dropped and (later.pending or digest_of(later.plan_inputs) != digest_of(earlier.plan_inputs)):
        dropped = []
    gone, new = (made, dropped) if is_undo else (dropped, made)
    for click in reversed(gone):
        addresses.take_back(click, visitor)
    for click in new:
        addresses.remember(click.address, Found(*click.point), visitor=visitor)


def _only_in(state: State, other: State) -> list[Click]:
    known = _clicks_of(other)
    return [click for click in _clicks_of(state) if click.address and click not in known]


def _clicks_of(state: State) -> dict[Click, None]:
    return dict.fromkeys(
        click for inputs in (state.plan_inputs.inputs, state.pending) if inputs for click in inputs.clicks
    )
