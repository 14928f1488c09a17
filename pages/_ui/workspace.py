"""One user's inputs, settings, running job and results."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from gvrp_core.evaluation.result import Result
from gvrp_core.model.fleet import VehicleType
from gvrp_core.model.problem import Problem
from gvrp_core.model.settings import Settings
from gvrp_core.model.terms import Terms
from gvrp_core.readers.inputs import Draft, Inputs
from gvrp_core.roads.terrain import on_terrain
from gvrp_core.studies.amendments import Amendment, TakenOut
from gvrp_core.support.errors import refusal
from gvrp_core.support.monitor import Monitor
from gvrp_core.support.text import listed
from gvrp_core.views.display import Display
from pages._ui.jobs import Job

MOST_UNDOS = 30


class Basis(NamedTuple):
    """Everything that a plan's score depends on. Inputs never change in place, so they compare by identity."""

    inputs: Inputs | None = None
    terms: Terms = Terms()
    road_server: str = ""
    elevation_tiles: str = ""
    amendments: tuple[tuple[str | None, Amendment], ...] = ()  # each with the date that it is for


class Version(NamedTuple):
    basis: Basis
    result: Result
    change: str = ""  # what made it from the version before


@dataclass(eq=False)
class Workspace:
    title: str = ""
    basis: Basis = field(default_factory=Basis)
    pending: Draft | None = None  # an upload or edit with faults or doubts, beside the inputs that stay in use
    is_new_upload: bool = False  # the next inputs that come into use have their orders from another file
    settings: Settings = field(default_factory=Settings)
    display: Display = field(default_factory=Display)
    versions: list[Version] = field(default_factory=list)  # of the plan; the last is shown
    undone: list[Version] = field(default_factory=list)
    locked: set[str] = field(default_factory=set)
    frame: np.ndarray | None = None  # what the plan's map frames; edits leave it, so that the view stays
    kept: dict[str, Any] = field(default_factory=dict)  # the pages' own inputs
    findings: dict[str, tuple[object, Any]] = field(default_factory=dict)  # studies, with what each was made from
    job: Job | None = None
    notices: list[tuple[str, str]] = field(default_factory=list)  # tone and text, shown once
    _read: tuple[Draft, Problem] | None = None

    @property
    def holds_work(self) -> bool:
        return bool(self.basis.inputs or self.pending)

    @property
    def draft(self) -> Draft | None:
        return self.pending or (self._reading()[0] if self.basis.inputs else None)

    @property
    def problem(self) -> Problem:
        """It names its road server and tiles. `on_terrain` fetches their distances and heights."""
        problem, basis = self._reading()[1], self.basis
        for amendment in self.amendments:
            problem = amendment.applied_to(problem)
        server, tiles = basis.road_server or None, basis.elevation_tiles or None
        return replace(problem, terms=basis.terms, road_server=server, elevation_tiles=tiles)

    @property
    def own_fleet(self) -> tuple[VehicleType, ...]:
        """As the user's table has it. Empty for the default one."""
        return self._reading()[1].fleet if self.basis.inputs and self.basis.inputs.has_fleet else ()

    @property
    def amendments(self) -> list[Amendment]:
        """Those for the date that is planned."""
        return [amendment for date, amendment in self.basis.amendments if date == self._date]

    @property
    def _date(self) -> str | None:
        return self.basis.inputs.reading.date if self.basis.inputs else None

    @property
    def result(self) -> Result | None:
        return self.versions[-1].result if self.versions else None

    @property
    def is_out_of_date(self) -> bool:
        return bool(self.versions) and self.versions[-1].basis != self.basis

    def change(self, **parts: Any) -> None:
        self.basis = self.basis._replace(**parts)

    def amend(self, amendment: Amendment) -> None:
        self.change(amendments=(*self.basis.amendments, (self._date, amendment)))

    def withdraw(self, amendment: Amendment) -> None:
        self.change(amendments=tuple(entry for entry in self.basis.amendments if entry[1] is not amendment))

    def set_terms(self, **changes: Any) -> None:
        self.change(terms=self.basis.terms.but(**changes))

    def set_settings(self, **changes: Any) -> None:
        self.settings = self.settings.but(**changes)

    def set_display(self, **changes: Any) -> None:
        self.display = self.display.but(**changes)

    def propose(self, draft: Draft) -> bool:
        """Inputs wait until their faults are mended and their columns confirmed. True if these are now in use."""
        if draft.faults or draft.unconfirmed:
            self.pending = draft
            return False
        self._read, self.pending = (draft, draft.problem(self.basis.terms)), None
        is_same_table = self.basis.inputs is not None and draft.inputs.orders is self.basis.inputs.orders
        self.change(inputs=draft.inputs)
        if draft.inputs.orders.name != self.title or not self._plan_still_fits(draft):
            self._start_afresh(draft.inputs.orders.name)
            self.change(amendments=self.basis.amendments if is_same_table else ())
        if self.is_new_upload:
            self._keep_only_vehicles_out()
        return True

    def discard(self) -> None:
        self.pending, self.is_new_upload = None, False

    def on_terrain(self, problem: Problem) -> Callable[[Monitor], Problem]:
        server, tiles = self.basis.road_server, self.basis.elevation_tiles
        return lambda monitor: on_terrain(problem, server, tiles, monitor)

    def start(self, title: str, work: Callable[[Monitor], None], needs_cores: bool = True) -> None:
        self.check_idle()
        self.job = Job(title, work, needs_cores)

    def check_idle(self) -> None:
        if self.job and not self.job.is_done():
            raise refusal(f"{self.job.title} is still under way.", "Wait for it, or press Stop.")

    def record(self, version: Version) -> None:
        self.versions, self.undone = [*self.versions[-MOST_UNDOS:], version], []
        self.locked &= {route.id for route in version.result.plan.routes}

    def step(self, back: bool) -> None:
        """Undo or redo."""
        self.check_idle()
        source, target = (self.versions, self.undone) if back else (self.undone, self.versions)
        if len(source) > back:
            target.append(source.pop())
            self.basis = self.versions[-1].basis
            self.locked &= {route.id for route in self.versions[-1].result.plan.routes}

    def finding(self, name: str, made_from: object) -> Any:
        """None once what it was made from has changed."""
        source, found = self.findings.get(name, (None, None))
        return found if source == made_from else None

    def _keep_only_vehicles_out(self) -> None:
        """A new file has the last word on the orders."""
        out = [its for its in self.amendments if isinstance(its, TakenOut)]
        if dropped := [its for its in self.amendments if its not in out]:
            self.notices.append(("warning", f"The new file replaces what you did on Plan: {listed(dropped)}."))
        if out:
            self.notices.append(("warning", f"Still in force, until you reverse it on Fleet: {listed(out)}."))
        self.change(amendments=tuple((self._date, its) for its in out))
        self.is_new_upload = False

    def _reading(self) -> tuple[Draft, Problem]:
        assert self.basis.inputs
        if self._read is None or self._read[0].inputs is not self.basis.inputs:
            draft = Draft(self.basis.inputs)
            self._read = draft, draft.problem(self.basis.terms)
        return self._read

    def _plan_still_fits(self, draft: Draft) -> bool:
        """A file that is uploaded again with a few changes keeps its plan, to be planned again from."""
        planned = {(order.id, order.point) for order in self.result.problem.orders} if self.result else set()
        return 2 * len(planned.intersection((order.id, order.point) for order in draft.orders)) >= len(planned)

    def _start_afresh(self, title: str) -> None:
        self.title, self.frame = title, None
        self.versions, self.undone, self.locked, self.findings = [], [], set(), {}
        self.kept = {key: value for key, value in self.kept.items() if key.startswith(("calculator", "own"))}
