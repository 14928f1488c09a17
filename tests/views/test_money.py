"""Every comparison has one bottom line, and its parts add up to it as they are printed."""

import json
import random
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import gvrp_core as gvrp
from gvrp_core.model.settings import Settings
from gvrp_core.readers import canonical
from gvrp_core.studies.abatement import Measure, Step
from gvrp_core.studies.comparison import Comparison
from gvrp_core.studies.fleet_mix.renewal import Action, RenewalPlanner
from gvrp_core.studies.multi_day.ledger import Ledger
from gvrp_core.studies.scenarios.changes import changed
from gvrp_core.studies.scenarios.study import Study, rescored
from gvrp_core.studies.scenarios.sweeps import sweep
from gvrp_core.studies.scenarios.what_if import with_scenario
from gvrp_core.studies.twins import Market
from gvrp_core.support.monitor import Monitor
from gvrp_core.support.text import adding_up
from gvrp_core.views import comparisons
from gvrp_core.views.display import Display
from gvrp_core.views.fleet_mix import fleets, renewals
from gvrp_core.views.plan import breakdown
from gvrp_core.views.scenarios import answers, verdicts
from gvrp_core.workspace.actions import exploring, owning, revising
from tests.support.desks import planned, uploaded
from tests.support.fleets import CHEAP, OWNED_VANS, studied
from tests.support.months import small, upload
from tests.support.reading import read

DISPLAY = Display()
FLEETS = {
    "a preset's lease": "type,preset,count\nvan,van,4\nlorry,rigid-7.5t,1\n",
    "as many as needed": "type,preset\nvan,van\n",
    "its own lease": "type,preset,count,Lease per month\nvan,van,4,700\n",
    "a cost for use": "type,capacity_kg,count,fixed_cost,wage_per_h\nvan,1200,4,41,19\n",
}
CHANGES = [{"count:van": 6}, {"count:e-truck": 2}, {"electric:van": 1}, {"fuel": "hvo"}, {"carbon-price": 90}]


def day(seed):
    chance = random.Random(seed)
    rows = (
        f"{n},,{chance.randint(-30, 30)},{chance.randint(-30, 30)},{chance.randint(50, 400)},R{n % 4},van"
        for n in range(8)
    )
    return "id,type,x,y,weight_kg,current_route,current_vehicle\nD,depot,0,0,,,\n" + "\n".join(rows) + "\n"


def amount(text):
    return float(re.search(r"[−+]?€[\d,.]+", text)[0].replace("−", "-").replace("€", "").replace(",", ""))


@given(st.lists(st.floats(-1e5, 1e5), min_size=1, max_size=6), st.sampled_from([0.01, 1, 100]))
def test_rounded_parts_add_up_and_stay_within_a_step(parts, step):
    rounded = adding_up(parts, step)
    assert sum(rounded) == approx(step * round(sum(parts) / step), abs=step / 1000)
    assert all(abs(own - part) <= step * 1.001 for own, part in zip(rounded, parts, strict=True))


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("fleet", FLEETS)
def test_plan_what_if_the_target_and_history_agree_and_add_up(fleet, seed):
    base = gvrp.solve(read(day(seed), FLEETS[fleet]), baseline=True, iterations=60, threads=1)
    totals = base.to_dict()["totals"]
    assert sum(totals["costs"].values()) == approx(totals["cost"])
    for comparison in [Comparison(base.base, base), *(Comparison(base, rescored(base, asked)) for asked in CHANGES)]:
        sides, change = (comparison.base, comparison.other), comparison.changes["cost"]
        assert sum(comparison.cost_changes.values()) == approx(change, abs=1e-9)
        by_target = Step.between(*(Measure("", side) for side in sides)).cost
        assert by_target == approx(change - comparison.cost_changes["carbon"], abs=1e-9)
        before, after = (Ledger.of(side).totals.cost + side.holdings.leases for side in sides)
        assert after - before == approx(change, abs=1e-9)
        for chart in (chart for chart in breakdown.of_a_scenario(comparison, DISPLAY) if "cost" in chart.title):
            *parts, whole = map(amount, chart.figure.data[0].text)
            assert (sum(parts), abs(whole)) == approx((whole, amount(chart.title)), abs=1e-6)
        table = comparisons.side_by_side(comparison.base, {"Other": comparison}, DISPLAY).set_index("A day")
        if comparison.other.holdings.leases:
            running, leases, whole = map(
                amount, table.Other[["Running costs", "Leases, used or not", "Cost with leases"]]
            )
            assert running + leases == approx(whole)


def test_history_and_plan_find_the_same_saving():
    history = small(day(1), FLEETS["a preset's lease"], fuel_model="traffic")
    problem = read(day(1), FLEETS["a preset's lease"])
    checked = gvrp.check(problem, upload("plan.json", json.dumps(history.days[0].plan.to_dict())), baseline=True)
    assert [Comparison(checked.base, checked).changes["cost"]] == approx(list(history.saving.daily("cost").values()))


def test_vehicles_that_are_added_cost_their_leases_even_if_they_stay_in_the_yard():
    base = gvrp.solve(read(day(0), FLEETS["a preset's lease"]), iterations=60, threads=1)
    assert Comparison(base, rescored(base, {"count:van": 6})).changes["cost"] == approx(2 * 35)
    study = sweep(base, [{"count:van": 4}, {"count:van": 6}], Settings(iterations=30, threads=1), [], Monitor())
    _, four, six = answers.sweep_tables(study, DISPLAY)["Planned afresh"]["Cost with leases (€)"].tail(3)
    assert six - four == approx(2 * 35, abs=0.11)


def test_what_if_has_the_twin_of_fleet_plan_with_its_prices():
    workspace = planned(uploaded(day(0), FLEETS["its own lease"]))
    van = workspace.problem.fleet[0]
    for edits in ({}, {"van": {"electric_price": 50_000, "battery_kwh": 75}}):
        owning.set_prices(workspace, edits=edits)
        exploring.set_question(workspace, {"electric:van": 1})
        asked, offered = (
            changed(workspace.problem, workspace.questions.changes).fleet[-1],
            owning.market(workspace).twin(van),
        )
        assert (asked.owned_cost, asked.battery_kwh) == approx((offered.owned_cost, offered.battery_kwh), abs=0.005)
    assert asked.battery_kwh != Market.usual([van]).twin(van).battery_kwh


def test_a_monthly_lease_is_paid_twelve_times_a_year():
    for days in (250, 300):
        history = small(day(0), FLEETS["its own lease"], as_driven=True, working_days=days)
        assert days * history.to_dict()["leases"]["as_driven"]["cost"] == approx(4 * 12 * 700)
    workspace = uploaded(day(0), FLEETS["its own lease"])
    revising.revise(
        workspace,
        fleet=canonical.fleet_table(workspace.parsed.fleet),
        reading=workspace.parsed.inputs.reading.forgetting("fleet"),
    )
    revising.set_working_days(workspace, 300)
    assert 300 * workspace.problem.fleet[0].owned_cost == approx(12 * 700)


UNLIKE = OWNED_VANS.replace("A1,van,1000,10,10,30,40000", "A1,van,1000,10,10,30,31000").replace(
    ",40000,2033", ",52000,2033"
)
THIRSTY = OWNED_VANS.replace("<b>B2,van,1000,10,10", "<b>B2,van,1000,19,19") + "E4,van,1000,10,10,30,40000,2031\n"


@pytest.mark.parametrize("fleet", [UNLIKE, THIRSTY.replace("A1,van,1000,10,10", "A1,van,900,19,19")])
def test_the_boards_headline_is_the_sum_of_its_parts(fleet):
    study = owning.study(studied(fleet=fleet, edits=CHEAP))
    for chosen in study.fleets:
        renewal = RenewalPlanner(study, chosen)
        headline, parts = (
            fleets.difference(study.today, chosen, "cost", DISPLAY),
            renewals.yearly_parts(renewal, DISPLAY),
        )
        exact = sum(
            study.prices.yearly(move.extra) - move.electric_saving - move.other_saving for move in renewal.moves
        )
        assert exact == approx(fleets.a_year(chosen, "cost", DISPLAY) - fleets.a_year(study.today, "cost", DISPLAY))
        table = renewals.move_table(renewal, DISPLAY)
        columns = [table.get(title, []) for title in ("Saved by electric, a year", "Other costs, a year")]
        saved, other = (sum(amount(cell) for cell in cells if "€" in cell) for cells in columns)
        assert (sum(parts), -saved, other) == approx((headline.value, parts.running, parts.other))
        assert {move.extra for move in renewal.moves if move.is_bought} <= {study.offers["van"].extra}
        assert not {Action.ADD, Action.GIVE_UP} <= {move.action for move in renewal.moves}


def test_a_twin_whose_lease_is_due_anyway_is_driven_where_it_is_cheaper_to_run():
    base = gvrp.solve(read(day(1), "type,preset,count\nvan,van,6\n"), iterations=500, threads=1)
    study = with_scenario(Study(base), {"electric:van": 1}, Settings(iterations=500, threads=1), Monitor())
    (scenario,), (same,) = study.scenarios, study.same_routes
    assert same.running_cost < base.running_cost
    assert scenario.result.vehicles_used["electric van"] == 1
    assert scenario.result.totals_with_leases.cost <= same.totals_with_leases.cost + 1e-6
    assert scenario.result.problem.fleet == same.problem.fleet


@pytest.mark.parametrize("seed", range(8))
def test_a_years_figures_add_up_as_they_are_printed(seed):
    base = gvrp.solve(read(day(seed), FLEETS["a preset's lease"]), iterations=200, threads=1)
    comparison = Comparison(base, rescored(base, {"electric:van": 1}))
    table = comparisons.side_by_side(base, {"Changed": comparison}, DISPLAY).set_index("A day")
    before, after = table.loc["Cost a year, from 1 day"]
    assert amount(before) + amount(after.partition("(")[2]) == amount(after)
    assert amount(after) == approx(250 * comparison.after("cost"), abs=100)
    said = re.findall(r"€([\d,]+) (more|less)", verdicts.in_a_year(comparison, DISPLAY))
    whole, *parts = (float(figure.replace(",", "")) * (1 if way == "more" else -1) for figure, way in said)
    assert sum(parts) == whole > 0
