"""What-if, sweeps, races and the trade-off. Their answers are kept beside the plan, and do not change it unasked.

The trade-off is shown beside every plan that is known by now, so that none of those beats what it names.
"""

from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from gvrp_core.evaluation.result import Result
from gvrp_core.model.problem import Problem
from gvrp_core.model.settings import Settings
from gvrp_core.model.terms import Objective, Terms
from gvrp_core.studies.front import TOTALS, TradeOff, adopted, unbeaten
from gvrp_core.studies.scenarios import sweeps
from gvrp_core.studies.scenarios.changes import Changes, short_name, with_twins_priced, without_orphans
from gvrp_core.studies.scenarios.study import Scenario, Study, rescored
from gvrp_core.studies.scenarios.what_if import with_scenario
from gvrp_core.studies.twins import Market
from gvrp_core.support.errors import refusal
from gvrp_core.views.display import Display
from gvrp_core.workspace import locks, offers
from gvrp_core.workspace.actions import planning
from gvrp_core.workspace.actions.planning import bounded
from gvrp_core.workspace.jobs import requests
from gvrp_core.workspace.jobs.queue import Job
from gvrp_core.workspace.state import Planned
from gvrp_core.workspace.workspace import Workspace

FRONT = "front"


def scenarios(workspace: Workspace, shown: Result) -> Study:
    return workspace.finding(offers.SCENARIOS, shown) or Study(shown)


def set_question(workspace: Workspace, changes: Changes) -> None:
    """Store the what-if question. An electric twin's price and battery default to those on the Fleet plan page."""
    if result := workspace.result:
        problem, prices = result.problem, workspace.questions.prices
        market = Market(prices, prices.offers(problem.fleet), workspace.display.working_days)
        changes = with_twins_priced(problem, without_orphans(problem, changes), market)
    workspace.ask(changes=changes)


def ask(workspace: Workspace, changes: Changes) -> None:
    workspace.check_idle()
    set_question(workspace, changes)
    if scenarios(workspace, _planned(workspace).result).answer_to(workspace.questions.changes) is None:
        plan_afresh(workspace)


def plan_afresh(workspace: Workspace) -> None:
    workspace.check_idle()
    planned, changes = _planned(workspace), workspace.questions.changes

    def deliver(found: Study | None) -> None:
        if found is None:
            workspace.tell("It was stopped before both sides had been searched alike, so there is no new answer.")
        else:
            _keep(workspace, offers.SCENARIOS, planned, found, found.answer_to(changes))

    request = partial(with_scenario, scenarios(workspace, planned.result), changes, _scenario_settings(workspace))
    workspace.start(Job("Planning the scenario", request, deliver))


def forget(workspace: Workspace, changes: Changes) -> None:
    workspace.check_idle()
    shown = _planned(workspace).result
    found = scenarios(workspace, shown)
    others = tuple(scenario for scenario in found.scenarios if scenario.changes != changes)
    workspace.keep(offers.SCENARIOS, shown, replace(found, scenarios=others))
    workspace.ask(changes={})


def savable(workspace: Workspace, shown: Result) -> dict[str, Scenario]:
    """Return the scenarios that can be saved, by name: the one just asked first, and the plan itself last."""
    found, changes, title = scenarios(workspace, shown), workspace.questions.changes, workspace.state.title
    named = sorted(found.named(workspace.display).items(), key=lambda item: item[1].changes != changes)
    if changes and found.answer_to(changes) is None:
        same_routes = Scenario(changes, rescored(shown, changes, workspace.locked))
        named.insert(0, (f"{short_name(changes, workspace.display)} (same routes)", same_routes))
    return {f"{title}: {name}": scenario for name, scenario in named} | {title: Scenario({}, shown)}


def sweep(workspace: Workspace, name: str, asked: list[Changes]) -> None:
    workspace.check_idle()
    planned = _planned(workspace)

    def deliver(found: Study) -> None:
        if found.scenarios:
            _keep(workspace, f"{offers.SWEEP} {name}", planned, found, found.scenarios[0])
        else:
            workspace.tell("The sweep was stopped before its first point.")

    known = [scenario.control.plan for scenario in scenarios(workspace, planned.result).scenarios if scenario.control]
    request = partial(sweeps.sweep, planned.result, asked, _scenario_settings(workspace), known)
    workspace.start(Job("The sweep", request, deliver))


def swept(workspace: Workspace, shown: Result) -> dict[str, Study]:
    """Return the latest sweep of each name."""
    return {name.partition(" ")[2]: study for name, study in workspace.findings(offers.SWEEP, shown).items()}


def _keep(workspace: Workspace, name: str, planned: Planned, found: Study, latest: Scenario | None) -> None:
    """Keep a study with the plan as its base, in place of the copy that came back from the worker."""
    workspace.keep(name, planned.result, replace(found, base=planned.result))
    if latest and latest.control:
        offers.offer_better(workspace, planned, latest.control)


@dataclass(frozen=True)
class Race:
    """A race has the plan's terms and settings, except those changed for it, and no tolerance or cap."""

    workspace: Workspace

    @property
    def terms(self) -> Terms:
        return self.workspace.terms.but(**self.workspace.questions.race_terms, tolerance=0, max_co2e=None)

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
        found = self.workspace.finding("race", self.workspace.plan_inputs)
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
        workspace.start(Job("The race", request, partial(workspace.keep, "race", workspace.plan_inputs)))


def _planned(workspace: Workspace) -> Planned:
    if workspace.state.planned is None:
        raise refusal("There is no plan yet.", "Plan the routes first.")
    return workspace.state.planned


def _scenario_settings(workspace: Workspace) -> Settings:
    return bounded(workspace.settings.for_scenarios(workspace.locked))


def find_front(workspace: Workspace, goal: Objective, method: str) -> None:
    workspace.check_idle()
    known = shown.plan if (shown := workspace.up_to_date_result) else None
    settings = planning.bounded(workspace.settings.with_method(method))
    request = partial(requests.trade_off, workspace.problem, goal, settings, known)
    deliver = partial(workspace.keep, f"{FRONT} {goal} {method}", workspace.plan_inputs)
    workspace.start(Job("Finding the trade-off", request, deliver))


def trade_off(workspace: Workspace, goal: Objective, method: str) -> TradeOff | None:
    if not (found := workspace.finding(f"{FRONT} {goal} {method}", workspace.plan_inputs)):
        return None
    marks = {"Your plan": workspace.up_to_date_result, "Today's plan": found.today}
    marked = {name: plan for name, plan in marks.items() if plan}
    plans = unbeaten([*found.each, *marked.values(), *_known(workspace)], goal, with_leases=True)
    beaten = [plan for plan in found.each if plan not in plans]
    return TradeOff(
        goal, plans, beaten, marked, workspace.terms.max_co2e, found.was_stopped, len(beaten) == len(found.each)
    )


def trade_offs(workspace: Workspace) -> list[TradeOff]:
    """Return the latest trade-off for each pair of goals."""
    methods = dict(name.split()[1:] for name in workspace.findings(FRONT, workspace.plan_inputs))
    return [found for goal in TOTALS if goal in methods and (found := trade_off(workspace, goal, methods[goal]))]


def adopt(workspace: Workspace, goal: Objective, method: str, plan: Result) -> None:
    found = trade_off(workspace, goal, method)
    if found is None or plan not in found.plans:
        raise refusal("The inputs have changed since that plan was found.", "Find the trade-off again.")
    baseline = shown.baseline if (shown := workspace.up_to_date_result) else None
    result = replace(adopted(plan, found, workspace.terms), baseline=baseline)
    locks.check_kept(workspace.result, workspace.locked, result)
    offers.set_plan(workspace, result, "Adopted from the trade-off", workspace.plan_inputs)


def plan_under_cap(workspace: Workspace, goal: Objective, kg: float) -> None:
    """Plan under a cap on CO2e. The fronts are kept, since they are the same under any goal and cap."""
    workspace.check_idle()
    fronts = workspace.findings(FRONT, workspace.plan_inputs)
    workspace.set_terms(objective=goal, blend={}, max_co2e=kg)
    for name, found in fronts.items():
        workspace.keep(name, workspace.plan_inputs, found)
    planning.plan(workspace)


def _known(workspace: Workspace) -> list[Result]:
    plans = [plan for found in workspace.findings(FRONT, workspace.plan_inputs).values() for plan in found.each]
    if shown := workspace.up_to_date_result:
        studies = offers.studies(workspace, shown)
        plans += [shown.base, *(scenario.control for study in studies.values() for scenario in study.scenarios)]
    return [plan for plan in plans if plan]
