"""What-if, sweeps, the trade-off and races. Their answers are kept beside the plan, and never change it."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from gvrp_core.evaluation.result import Result
from gvrp_core.model.problem import Problem
from gvrp_core.model.settings import Settings
from gvrp_core.model.terms import Objective, Terms
from gvrp_core.studies.changes import Changes, described
from gvrp_core.studies.front import adopted
from gvrp_core.studies.scenarios import Study, rescored, study
from gvrp_core.studies.what_if import with_scenario
from gvrp_core.support.errors import refusal
from gvrp_core.views.display import Display
from gvrp_core.workspace import locks, offers, requests
from gvrp_core.workspace.jobs import Job
from gvrp_core.workspace.planning import bounded
from gvrp_core.workspace.state import Planned
from gvrp_core.workspace.workspace import Workspace


def scenarios(workspace: Workspace, shown: Result) -> Study:
    return workspace.finding(offers.SCENARIOS, shown) or Study(shown)


def ask(workspace: Workspace, changes: Changes) -> None:
    """A question that has been answered keeps its answer."""
    workspace.check_idle()
    workspace.ask(changes=changes)
    if scenarios(workspace, _planned(workspace).result).answer_to(changes) is None:
        plan_afresh(workspace)


def plan_afresh(workspace: Workspace) -> None:
    workspace.check_idle()
    planned = _planned(workspace)

    def deliver(found: Study) -> None:
        workspace.keep(offers.SCENARIOS, planned.result, found)
        if found.base.plan != known.base.plan:
            offers.offer_better(workspace, planned, found.base)

    known = scenarios(workspace, planned.result)
    request = partial(with_scenario, known, workspace.questions.changes, _scenario_settings(workspace))
    workspace.start(Job("Planning the scenario", request, deliver))


def savable(workspace: Workspace, shown: Result) -> dict[str, Result]:
    """By name, with the scenario just asked first, and the plan itself last."""
    found, changes, title = scenarios(workspace, shown), workspace.questions.changes, workspace.state.title
    answers = {f"{title}: {scenario.name}": scenario.result for scenario in reversed(found.scenarios)}
    if changes and (afresh := found.answer_to(changes)):
        answers = {f"{title}: {described(changes)}": afresh} | answers
    elif changes:
        same_routes = rescored(found.base, changes, workspace.locked)
        answers = {f"{title}: {described(changes)} (same routes)": same_routes} | answers
    return answers | {title: shown}


def sweep(workspace: Workspace, name: str, asked: list[Changes]) -> None:
    workspace.check_idle()
    base = _planned(workspace).result
    request = partial(study, base, asked, _scenario_settings(workspace))
    workspace.start(Job("The sweep", request, partial(workspace.keep, f"sweep {name}", base)))


def swept(workspace: Workspace, name: str) -> Study | None:
    return workspace.finding(f"sweep {name}", _planned(workspace).result)


def find_front(workspace: Workspace, goal: Objective, method: str) -> None:
    workspace.check_idle()
    known = shown.plan if (shown := workspace.up_to_date_result) else None
    settings = bounded(workspace.settings.with_method(method))
    request = partial(requests.trade_off, workspace.problem, goal, settings, known)
    deliver = partial(workspace.keep, f"front {goal} {method}", workspace.basis)
    workspace.start(Job("Finding the trade-off", request, deliver))


def front(workspace: Workspace, goal: Objective, method: str) -> list[Result]:
    found = workspace.finding(f"front {goal} {method}", workspace.basis)
    return list(found.each) if found else []


def adopt(workspace: Workspace, goal: Objective, method: str, plan: Result) -> None:
    if plan not in front(workspace, goal, method):
        raise refusal("The inputs have changed since that plan was found.", "Find the trade-off again.")
    baseline = shown.baseline if (shown := workspace.up_to_date_result) else None
    result = replace(adopted(plan, workspace.terms), baseline=baseline)
    locks.check_kept(workspace.result, workspace.locked, result)
    offers.set_plan(workspace, result, "Adopted from the trade-off", workspace.basis)


@dataclass(frozen=True)
class Race:
    """It has the plan's terms and settings, but for those that are changed here."""

    workspace: Workspace

    @property
    def terms(self) -> Terms:
        return self.workspace.terms.but(**self.workspace.questions.race_terms)

    @property
    def settings(self) -> Settings:
        return self.workspace.settings.but(**self.workspace.questions.race_settings)

    @property
    def display(self) -> Display:
        return self.workspace.display

    @property
    def problem(self) -> Problem:
        return replace(self.workspace.problem, terms=self.terms)

    @property
    def results(self) -> list[Result]:
        found = self.workspace.finding("race", self.workspace.basis)
        return list(found.each) if found and found.each[0].problem.terms == self.terms else []

    def set_terms(self, **changes: Any) -> None:
        checked = self.terms.but(**changes).model_dump(mode="json", include=set(changes))
        self.workspace.ask(race_terms=self.workspace.questions.race_terms | checked)

    def set_settings(self, **changes: Any) -> None:
        checked = self.settings.but(**changes).model_dump(mode="json", include=set(changes))
        self.workspace.ask(race_settings=self.workspace.questions.race_settings | checked)

    def set_parameters(self, method: str, given: dict[str, float]) -> None:
        self.workspace.ask(race_parameters=self.workspace.questions.race_parameters | {method: given})

    def start(self, methods: list[str]) -> None:
        workspace, tuned = self.workspace, self.workspace.questions.race_parameters
        given = {f"{method}.{name}": value for method in methods for name, value in tuned.get(method, {}).items()}
        request = partial(requests.raced, self.problem, methods, bounded(self.settings.but(parameters=given)))
        workspace.start(Job("The race", request, partial(workspace.keep, "race", workspace.basis)))


def _planned(workspace: Workspace) -> Planned:
    if workspace.state.planned is None:
        raise refusal("There is no plan yet.", "Plan the routes first.")
    return workspace.state.planned


def _scenario_settings(workspace: Workspace) -> Settings:
    return bounded(workspace.settings.for_scenarios(workspace.locked))
