from concurrent.futures import wait
from dataclasses import replace

import pytest

import gvrp_core as gvrp
from gvrp_core.evaluation.result import Baseline
from gvrp_core.model.plan import Plan
from gvrp_core.workspace import undo
from gvrp_core.workspace.actions import exporting, planning
from gvrp_core.workspace.jobs import improving, requests
from gvrp_core.workspace.jobs.queue import Job, Jobs
from gvrp_core.workspace.jobs.worker import answer
from tests.support.desks import VANS, restarted, told, uploaded
from tests.support.problems import route_of


@pytest.fixture(autouse=True)
def switched_on(monkeypatch):
    monkeypatch.delenv("GVRP_IMPROVING_S")


def with_a_poor_first_plan(**settings):
    """Each van crosses the town, and so does each in the baseline."""
    workspace = uploaded(fleet=VANS)
    workspace.set_settings(iterations=None, **settings)
    planning.plan(workspace)
    routes = tuple(route_of(f"R{n}", "van", stops) for n, stops in enumerate(["AC", "EF", "GB"], 1))
    poor = gvrp.check(workspace.problem, Plan(routes))
    workspace.job.future.set_result(replace(poor, baseline=Baseline("shortest", poor)))
    workspace.collect()
    return workspace


def end_round(workspace):
    """By the count, and not in the seconds that it asks for. Returns those."""
    job = workspace.improving
    problem, settings, before = job.request.args
    briefly = settings.but(time_limit=None, iterations=200)
    job.future.set_result(answer(lambda monitor: requests.bettered(problem, briefly, before, monitor), job.monitor))
    return settings.time_limit


def test_the_first_plan_is_bettered_in_its_place_until_it_settles():
    workspace = with_a_poor_first_plan()
    first, steps, seconds = workspace.result, len(workspace.journal.record.steps), []
    assert workspace.job is None
    while workspace.improving:
        seconds.append(end_round(workspace))
        improving.collect(workspace)
    assert seconds == [1, 2, 4]
    assert workspace.result.totals.distance_km < 0.7 * first.totals.distance_km
    assert workspace.result.base.totals.distance_km < 0.7 * first.base.totals.distance_km
    assert f"settled. It is {1 - workspace.result.score / first.score:.1%} better" in told(workspace)
    assert len(workspace.journal.record.steps) == steps
    assert restarted(workspace).result.plan == workspace.result.plan
    undo.undo(workspace)
    assert workspace.result is None


ACTS = {
    "a download": lambda workspace: exporting.handed_out(workspace, workspace.result),
    "issuing": lambda workspace: exporting.issue(workspace, workspace.result),
    "a lock": lambda workspace: planning.set_locks(workspace, ["R1"]),
    "a setting": lambda workspace: workspace.set_terms(drivers_hours="eu"),
    "a question": lambda workspace: workspace.ask(target_percent=30),
    "another search": planning.improve,
}


@pytest.mark.parametrize("act", ACTS)
def test_the_plan_that_a_user_acts_on_stays_though_a_better_one_is_ready(act):
    workspace = with_a_poor_first_plan()
    seen, job = workspace.result, workspace.improving
    end_round(workspace)
    ACTS[act](workspace)
    improving.collect(workspace)
    assert (workspace.result, workspace.improving, job.monitor.is_stopped) == (seen, None, True)


@pytest.mark.parametrize("settings", [{"time_limit": 3}, {"method": "gcw"}])
def test_it_does_not_go_on_where_the_user_has_set_the_time_or_a_papers_method(settings):
    assert with_a_poor_first_plan(**settings).improving is None


def test_the_operator_bounds_its_time(monkeypatch):
    monkeypatch.setenv("GVRP_IMPROVING_S", "2.5")
    workspace, seconds = with_a_poor_first_plan(), []
    while workspace.improving:
        seconds.append(end_round(workspace))
        improving.collect(workspace)
    assert seconds == [1, 1.5]
    assert "has had its time" in told(workspace)


def test_a_bound_that_is_no_number_is_refused_by_name(monkeypatch):
    monkeypatch.setenv("GVRP_IMPROVING_S", "2 min")
    with pytest.raises(gvrp.InputError, match="GVRP_IMPROVING_S is 2 min"):
        with_a_poor_first_plan()


def test_a_round_gives_way_to_a_search_that_would_wait_and_starts_again(monkeypatch):
    monkeypatch.setattr(Jobs, "_search", lambda _, job: job.monitor._stop.wait(60))
    jobs, workspace = Jobs(), with_a_poor_first_plan()
    round_, others = workspace.improving, [Job("Planning", print, print) for _ in range(jobs.worker_count)]
    for job in (round_, *others):
        assert not round_.monitor.is_stopped
        jobs.submit(job)
    assert round_.monitor.is_stopped
    wait([round_.future])
    improving.collect(workspace)
    assert workspace.improving.request.args[1] == round_.request.args[1]
    for job in others:
        job.stop()
