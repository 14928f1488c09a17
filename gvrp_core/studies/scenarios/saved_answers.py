"""The conversion of an answer and its base to a saved scenario, and back."""

from gvrp_core.evaluation.result import Result
from gvrp_core.model.settings import Settings
from gvrp_core.readers.saved.problems import SavedPlan, SavedProblem, SavedQuestion
from gvrp_core.roads.trace import Streets
from gvrp_core.studies.comparison import Replication
from gvrp_core.studies.scenarios.changes import changed
from gvrp_core.studies.scenarios.study import Scenario, Study
from gvrp_core.support.notes import plain_notes


def saved_answer(name: str, base: Result, scenario: Scenario, settings: Settings) -> SavedProblem:
    """A scenario without changes is the base itself. One without settings has the base's routes."""
    own, before = (SavedProblem.of(name, result, settings) for result in (scenario.result, base))
    if not scenario.changes:
        return own
    control = SavedProblem.of(name, scenario.control, settings) if scenario.control else before
    question = SavedQuestion(
        changes=scenario.changes,
        orders=None if base.problem.orders == own.problem.orders else base.problem.orders,
        fleet=base.problem.fleet,
        terms=base.problem.terms,
        notes=tuple(plain_notes(base.problem.notes)),
        plan=SavedPlan.of(base.plan),
        baseline=before.baseline and (before.baseline[0], SavedPlan.of(before.baseline[1])),
        is_afresh=scenario.settings is not None,
        control=SavedPlan.of(scenario.control.plan) if scenario.control else None,
        trials=scenario.trials,
    )
    traces = own.streets.traces | before.streets.traces | control.streets.traces
    return own._replace(question=question, streets=Streets(traces))


def answer_in(saved: SavedProblem) -> Study | None:
    """Return the study of one saved scenario. A plan that answers no question is its own base."""
    question, result = saved.question, saved.result()
    if result is None:
        return None
    if question is None:
        return Study(result, (Scenario({}, result),))
    problem = question.base_of(saved.problem)
    changed(problem, question.changes)  # it refuses what a damaged file may ask
    baseline = question.baseline and (question.baseline[0], question.baseline[1].on(problem))
    base, control = (
        saved._replace(problem=problem, plan=plan.on(problem), baseline=baseline).result() if plan else None
        for plan in (question.plan, question.control)
    )
    assert base
    trials, settings = (
        tuple(Replication(*trial) for trial in question.trials),
        saved.settings if question.is_afresh else None,
    )
    return Study(base, (Scenario(dict(question.changes), result, control, trials, settings),))
