import pytest
from pytest import approx

import gvrp_core as gvrp
from gvrp_core.exports import documents
from gvrp_core.readers.saved.problems import to_json
from gvrp_core.studies.scenarios.saved_answers import saved_answer
from gvrp_core.views import studies
from gvrp_core.views.scenarios import verdicts
from gvrp_core.workspace import offers
from gvrp_core.workspace.actions import exploring, opening
from gvrp_core.workspace.storage import scenarios
from tests.support.desks import DAY, finish, planned, planned_poorly, restarted, told, uploaded

DEARER_AND_GREENER = "type,preset,count,capacity_kg,fixed_cost\nvan,van,3,1000,30\ngreen,e-van,3,1000,60\n"


def answer(workspace, changes):
    found = exploring.scenarios(workspace, workspace.result)
    return verdicts.verdict(found.answer_to(changes).against(found.base), workspace.display)


def with_front(workspace, method="ruin-recreate"):
    exploring.find_front(workspace, "cost", method)
    return exploring.trade_off(finish(workspace), "cost", method)


@pytest.fixture
def workspace():
    return planned(uploaded(fleet=DEARER_AND_GREENER))


def test_an_answer_outlasts_other_questions_a_sweep_a_restart_and_a_better_plan():
    workspace, swap = planned_poorly(), {"electric:van": 2}
    mine = workspace.result.plan
    exploring.ask(workspace, swap)
    first = answer(finish(workspace), swap)
    exploring.ask(workspace, {"speed": 40})
    exploring.sweep(finish(workspace), "Mean speed", [{"speed": 40}, {"speed": 60}])
    workspace = restarted(finish(workspace))
    exploring.ask(workspace, swap)
    assert (workspace.job, answer(workspace, swap), workspace.result.plan) == (None, first, mine)
    assert exploring.swept(workspace, workspace.result)["Mean speed"].base.plan == mine
    offers.accept(workspace, offers.current(workspace))
    assert answer(workspace, swap) == first
    assert exploring.swept(workspace, workspace.result)["Mean speed"].base.plan == workspace.result.plan != mine


def test_a_stopped_question_says_that_it_has_no_answer(workspace):
    exploring.ask(workspace, {"speed": 40})
    workspace.job.monitor.stop()
    assert "no new answer" in told(finish(workspace))
    assert not exploring.scenarios(workspace, workspace.result).scenarios


@pytest.mark.parametrize("index", [1, -1])
def test_an_adopted_plan_is_the_base_and_its_balance_is_kept(workspace, index):
    chosen = with_front(workspace).plans[index]
    exploring.adopt(workspace, "cost", "ruin-recreate", chosen)
    exploring.ask(workspace, {"fuel-price:hvo": 9})
    (scenario,) = exploring.scenarios(finish(workspace), workspace.result).scenarios
    assert (scenario.control, offers.current(workspace)) == (None, None)
    assert scenario.result.totals.co2e_kg == approx(chosen.totals.co2e_kg)


def test_nothing_is_called_cheapest_that_the_plan_beats():
    rows = "".join(f"N{n},,{n * 7 % 23 - 11},{n * 11 % 19 - 9},90,5\n" for n in range(20))
    workspace = uploaded(DAY + rows, fleet=DEARER_AND_GREENER)
    workspace.set_settings(iterations=1000)
    planned(workspace).set_settings(iterations=1)
    found = with_front(workspace, "nsga3")
    assert found.plans[0] is workspace.result is found.marks["Your plan"]
    assert "known already beat" in studies.front_verdict(found, workspace.display)


def test_todays_plan_is_on_the_chart():
    lines = DAY.splitlines()
    rows = [f"{lines[0]},current_route", f"{lines[1]},", *(f"{row},T{n % 3}" for n, row in enumerate(lines[2:]))]
    workspace = planned(uploaded("\n".join(rows), fleet=DEARER_AND_GREENER))
    chart = studies.front_chart(with_front(workspace), 0, workspace.display)
    (today,) = [trace for trace in chart.data if trace.name == "Today's plan"]
    assert today.x[0] == approx(workspace.result.baseline.totals.cost)


def test_the_cheapest_plan_under_a_cap_is_planned_from_the_trade_off(workspace):
    middle = with_front(workspace).plans[1].totals
    exploring.plan_under_cap(workspace, "cost", middle.co2e_kg + 0.01)
    assert finish(workspace).result.totals.cost == approx(middle.cost)
    assert exploring.trade_off(workspace, "cost", "ruin-recreate").cap == approx(middle.co2e_kg + 0.01)


def test_the_report_has_the_sweeps_and_the_trade_off_that_were_made(workspace):
    def report():
        sweeps, shown = exploring.swept(workspace, workspace.result), workspace.result
        explored = documents.Explored(exploring.scenarios(workspace, shown), sweeps, exploring.trade_offs(workspace))
        text = documents.report(shown, workspace.display, explored).decode()
        return ["<h2>Sweep: mean speed" in text, "<h2>Trade-off: cost against CO2e" in text]

    assert report() == [False, False]
    with_front(workspace)
    exploring.sweep(workspace, "Mean speed", [{"speed": 40}, {"speed": 60}])
    finish(workspace)
    assert report() == [True, True]


def test_a_saved_scenario_opens_with_its_base_and_answer_and_the_command_repeats_it(workspace, tmp_path):
    workspace.set_terms(objective="co2e")
    exploring.ask(planned(workspace), swap := {"electric:van": 1})
    scenario = exploring.scenarios(finish(workspace), workspace.result).answer_to(swap)
    scenarios.save(saved_answer("Mine", workspace.result, scenario, workspace.settings))
    assert scenarios.entries()[0].has_base
    opened = opening.open_answer(workspace, scenarios.load("Mine"))
    assert (opened.result.totals, opened.questions.changes) == (workspace.result.totals, swap)
    assert answer(opened, swap) == answer(workspace, swap)
    (path := tmp_path / "mine.json").write_text(to_json(scenarios.load("Mine")), encoding="utf-8")
    assert gvrp.read(path).terms.tolerance == 0.5
