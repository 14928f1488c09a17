from dataclasses import replace
from itertools import pairwise

import pytest
from pytest import approx

import gvrp_core as gvrp
from gvrp_core.evaluation.plan import evaluate_plan
from gvrp_core.evaluation.result import Baseline
from gvrp_core.model.places import Order
from gvrp_core.model.plan import Plan
from gvrp_core.model.settings import Settings
from gvrp_core.studies.baseline import or_its_baseline
from gvrp_core.studies.comparison import Comparison
from gvrp_core.studies.correlation import correlation_study
from gvrp_core.studies.editing import edits
from gvrp_core.studies.editing.amendments import Added
from gvrp_core.studies.front import TradeOff, front, named_plans
from gvrp_core.studies.scenarios import questions
from gvrp_core.studies.scenarios.changes import changed
from gvrp_core.studies.scenarios.steadiness import steadied
from gvrp_core.studies.scenarios.study import rescored
from gvrp_core.studies.scenarios.sweeps import sweep
from gvrp_core.support.monitor import Monitor
from gvrp_core.views import comparisons, studies
from gvrp_core.views.display import Display
from tests.support.problems import random_problem, route_of, sample, small

QUICK = {"iterations": 2000, "threads": 1}


@pytest.fixture(scope="module")
def base():
    return gvrp.solve(sample("city"), objective="co2e", baseline=True, **QUICK)


def test_in_a_race_a_parameter_may_name_its_method():
    given = {"generations": 2, "population": 6, "de.population": 8}
    de, nsga3 = gvrp.compare(random_problem(1, 6), ["de", "nsga3"], parameters=given)
    assert (de.search.parameters["population"], nsga3.to_dict()["search"]["parameters"]["population"]) == (8, 6)


def test_the_shortest_plan_is_the_baseline_unless_there_is_one_for_today(base):
    assert base.baseline.kind == "shortest"
    assert base.baseline.totals.distance_km < base.totals.distance_km
    assert base.baseline.totals.co2e_kg > base.totals.co2e_kg
    today = gvrp.solve(sample("regional"), baseline=True, iterations=10).baseline
    assert (today.kind, today.totals.vehicles, today.result.is_complete) == ("current", 10, True)


def test_a_better_baseline_is_taken_only_if_it_was_planned_on_the_same_terms(base):
    poor = replace(base.base, baseline=Baseline("shortest", base))
    slowed = replace(evaluate_plan(base.problem.with_weight_on("cost", 0.01), poor.plan), baseline=poor.baseline)
    assert or_its_baseline(poor, Settings()).plan == base.plan
    assert or_its_baseline(base, Settings()) is base
    assert or_its_baseline(poor, Settings(lock=["R1"])) is poor
    assert or_its_baseline(slowed, Settings()) is slowed


def test_a_plan_that_serves_fewer_orders_shows_no_saving(base):
    fewer = edits.take_out(base, "R1")
    assert fewer.totals.co2e_kg < base.totals.co2e_kg
    assert [line.change for line in comparisons.headlines(fewer, base, Display())] == [""] * 5
    assert Comparison(base, fewer).cost_per_tonne_saved is None
    assert fewer.problem.fleet[0].count == base.problem.fleet[0].count - 1


def test_the_same_routes_slower_break_windows_and_keep_their_calibration(base):
    slower = rescored(base, {"speed:van": 15})
    assert slower.plan == base.plan
    assert "time_window" in {broken.rule for broken in slower.violations}
    assert slower.problem.fleet[0].rated_speed_kmh == base.problem.fleet[0].rated_speed_kmh


def test_a_carbon_price_changes_only_that_cost(base):
    comparison = Comparison(base, rescored(base, {"carbon-price": 100}))
    assert comparison.cost_changes == approx(
        {"fixed": 0, "distance": 0, "wages": 0, "fuel": 0, "carbon": base.totals.co2e_kg / 10, "leases": 0}, abs=1e-9
    )


def test_two_electric_vans_and_the_cost_of_a_tonne(base):
    comparison = Comparison(base, rescored(base, questions.two_electric(base)))
    assert comparison.other.vehicles_used["electric van"] == 2
    assert sum(comparison.co2e_changes.values()) == approx(comparison.changes["co2e_kg"])
    assert comparison.cost_per_tonne_saved == approx(-1000 * comparison.changes["cost"] / comparison.changes["co2e_kg"])


def test_more_vehicles_are_never_worse_however_noisy_the_search():
    variants = gvrp.sweep(
        random_problem(1, 40, {"counts"}), {"count:truck": [0, 1, 2, 3, 5, 8, "unlimited"]}, iterations=15, threads=2
    )
    assert all(more.result.rank <= fewer.result.rank for fewer, more in pairwise(variants))


def test_in_a_sweep_a_change_without_effect_shows_none():
    rough = gvrp.solve(random_problem(1, 40, objective="distance"), iterations=1)
    found = sweep(rough, [{"carbon-price": 100}], Settings(**QUICK), (), Monitor())
    assert found.base is rough
    assert found.scenarios[0].control.score == approx(found.scenarios[0].result.score)
    assert found.scenarios[0].control.score < rough.score


def test_demand_prices_and_unknown_changes():
    problem = changed(small([{"x": 1, "weight_kg": 100}]), {"demand": 20, "fuel-price:hvo": 2, "count:e-van": 2})
    assert (problem.orders[0].weight_kg, problem.terms.fuel_prices, problem.fleet[1].fuel) == (
        120,
        {"hvo": 2},
        "electric",
    )
    with pytest.raises(gvrp.InputError, match="Did you mean speed"):
        changed(problem, {"sped": 1})


@pytest.mark.parametrize(("method", "iterations"), [("ruin-recreate", 3000), ("nsga3", 15)])
@pytest.mark.parametrize(("goal", "total"), [("distance", "distance_km"), ("cost", "cost")])
def test_no_plan_on_a_front_beats_another(method, iterations, goal, total):
    plans = gvrp.front(sample("heavy"), f"{goal},co2e", method=method, iterations=iterations, threads=1)
    assert len(plans) > 1
    assert all(
        getattr(a.totals, total) < getattr(b.totals, total) and a.totals.co2e_kg > b.totals.co2e_kg
        for a, b in pairwise(plans)
    )
    assert named_plans(plans, goal)["Greenest"] == len(plans) - 1


def test_almost_no_trade_off_is_said():
    plans = gvrp.front(small([{"x": 5}, {"x": 9}]), iterations=20)
    assert "almost no trade-off" in studies.front_verdict(TradeOff("distance", plans), Display())


def test_correlation_falls_as_the_full_load_rate_grows():
    correlations = [sample.correlation for sample in correlation_study(random_problem(1, 30))]
    assert correlations[0] > 0.98
    assert correlations == sorted(correlations, reverse=True)


def test_waiting_orders_are_fitted_in_and_no_other_moves(base):
    short = edits.take_out(base, "R1")
    after = edits.fit_in(short, frozenset(), Monitor())
    assert after.is_complete
    assert {moved[0] for moved in Comparison(short, after).moved_orders} == set(base.plan.routes[0].stops)


def named_vans():
    orders = [{"x": x, "weight_kg": 500} for x in (-20, -21, 20, 21)]
    return small(orders, [{"type": name, "count": 1} for name in ("one", "other")])


def test_an_order_that_would_fit_is_not_blamed_on_a_full_fleet():
    result = evaluate_plan(named_vans(), Plan((route_of("R1", "one", ("A", "B")), route_of("R2", "other", ("C",)))))
    assert result.unserved[0].reason == "It is on no route, though R2 has room."


def test_routes_go_back_to_their_own_vehicles_unless_locked():
    before, traded = (
        evaluate_plan(named_vans(), Plan((route_of("R1", "one", tuple(first)), route_of("R2", "other", tuple(second)))))
        for first, second in (("AB", "CD"), ("CD", "AB"))
    )
    assert steadied(traded, before).plan == before.plan
    assert steadied(traded, before, frozenset({"R1"})).plan == traded.plan


def test_at_its_break_even_cost_an_added_type_changes_nothing(base):
    changes = questions.two_electric(base)
    comparison = Comparison(base, rescored(base, changes))
    (kind,) = comparison.added_types
    even = evaluate_plan(
        changed(base.problem, changes | {"fixed-cost:electric van": comparison.break_even(kind)}), comparison.other.plan
    )
    assert even.totals.cost == approx(base.totals.cost)


def test_a_front_builds_on_the_known_plan():
    known = gvrp.solve(random_problem(5, 30), iterations=5000)
    plans = front(known.problem, "cost", Settings(iterations=1), Monitor(), known.plan)
    assert plans[0].totals.cost <= known.totals.cost + 1e-6


def test_adding_cancelling_and_changing_vehicle(base):
    new = Order(id="new", lat=52.52, lon=13.4, weight_kg=5)
    added = edits.add(base, Added(new).applied_to(base.problem))
    assert (added.is_complete, added.totals.orders_served) == (True, 61)
    assert edits.cancel(added, new).totals == base.totals
    on_truck = edits.change_vehicle(base, "R1", "box truck")
    assert [moved[0] for moved in Comparison(base, on_truck).moved_orders] == sorted(base.plan.routes[0].stops)


def test_planning_again_leaves_out_a_cancelled_order(base):
    again = gvrp.solve(replace(base.problem, orders=base.problem.orders[1:]), start_from=base, **QUICK)
    assert again.is_complete
    assert "B001" in again.notes[-1]
