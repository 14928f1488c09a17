from dataclasses import replace

import pytest
from pytest import approx

import gvrp_core as gvrp
from gvrp_core.evaluation.result import Baseline
from gvrp_core.model.plan import Plan
from gvrp_core.model.settings import Settings
from gvrp_core.studies.baseline import solve_with_baseline
from gvrp_core.studies.causes import co2e_by_cause
from gvrp_core.studies.comparison import Comparison
from gvrp_core.support.monitor import Monitor
from gvrp_core.views.display import Display
from gvrp_core.views.plan import savings
from gvrp_core.workspace.actions.opening import SAMPLES, sample_inputs
from gvrp_core.workspace.readings import Readings
from tests.support.problems import route_of, small

# With the linear model, a van burns 10 l per 100 km whatever its load, and a truck 30.
BARE = {"capacity_kg": 1000, "fixed_cost": 0, "cost_per_km": 0, "wage_per_h": 0, "count": 2}
FLEET = [
    BARE | {"type": "van", "empty_per_100km": 10, "full_per_100km": 10},
    BARE | {"type": "truck", "empty_per_100km": 30, "full_per_100km": 30},
]
DAY = small([{"x": 50, "weight_kg": 100}, {"x": 100, "weight_kg": 100}], FLEET, fuel_model="linear")
DAY = DAY.on_terms(factors={"diesel": (2, 1)}, fuel_prices={"diesel": 2})


def scored(*routes, problem=DAY):
    return gvrp.check(problem, Plan(tuple(route_of(f"R{n}", *route) for n, route in enumerate(routes, start=1))))


def against(today, new, kind="current", problem=DAY):
    return replace(scored(*new, problem=problem), baseline=Baseline(kind, scored(*today, problem=problem)))


APART, TOGETHER = [("van", "A"), ("van", "B")], [("van", "AB")]
BY_TRUCK = [("truck", "AB")]


@pytest.mark.parametrize(
    ("today", "new", "causes", "words"),
    [
        (APART, TOGETHER, (-30, 0, 0), "saves 30.0 kg of CO2e and €20.00 a day: it drives 100 km less."),
        (BY_TRUCK, TOGETHER, (0, -120, 0), "saves 120 kg of CO2e and €80.00 a day: it shifts driving to lower-CO2e"),
        (BY_TRUCK, APART, (90, -180, 0), ", though it drives 100 km more."),
        (TOGETHER, APART, (30, 0, 0), "emits 30.0 kg more CO2e a day and costs €20.00 more."),
        (TOGETHER, [("van", "BA")], (0, 0, 0), "has the same cost and CO2e."),
    ],
)
def test_the_sentence_has_the_saving_and_its_cause(today, new, causes, words):
    result = against(today, new)
    assert tuple(co2e_by_cause(Comparison(result.base, result)).values()) == approx(causes, abs=1e-9)
    assert words in savings.sentence(result, Display())


def test_a_plan_that_leaves_an_order_out_claims_no_saving():
    result = against(APART, [("van", "A")])
    assert savings.sentence(result, Display()).startswith("No saving is shown")
    assert (savings.saves(result), savings.in_a_year(result, Display())) == (False, "")
    assert savings.decision(result) == "Not ready to drive: 1 order would not be served."


@pytest.mark.parametrize(("count", "leases"), [(2, 0), (None, 35)])
def test_a_lease_is_saved_only_with_a_vehicle_that_is_given_up(count, leases):
    leased = small([{"x": 50}, {"x": 100}], [{"type": "van", "count": count}])
    result, display = against(APART, TOGETHER, problem=leased), Display()
    assert ("(€35.00 in leases)" in savings.sentence(result, display)) == bool(leases)
    saved = result.base.running_cost - result.running_cost + leases
    assert f"cost about {display.yearly('cost', saved)} less" in savings.in_a_year(result, display)


def test_the_decision():
    assert savings.decision(against(APART, TOGETHER)) == "Drive this route in place of today's 2."
    assert savings.decision(against(TOGETHER, APART)).startswith("Keep today's routes")
    assert savings.decision(against(TOGETHER, APART, "shortest")) == "Drive these 2 routes."


def test_a_baseline_with_the_same_routes_is_not_shown_twice():
    assert list(savings.named_plans(against(APART, APART[::-1], "shortest"))) == ["New routes"]
    assert list(savings.named_plans(against(APART, TOGETHER, "shortest"))) == ["Shortest plan", "New routes"]


def test_the_story_that_start_leads_with_is_true():
    name, readings = next(iter(SAMPLES)), Readings()
    result = solve_with_baseline(readings.problem(sample_inputs(name)), Settings(iterations=5000), Monitor())
    assert all(words in SAMPLES[name]["story"] for words in ("Ten trucks", "six do", "about a fifth less CO2e"))
    assert (result.base.totals.vehicles, result.totals.vehicles) == (10, 6)
    assert result.is_complete
    assert 0.77 < result.totals.co2e_kg / result.base.totals.co2e_kg < 0.82
