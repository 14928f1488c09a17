from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import gvrp_core as gvrp
from gvrp_core.evaluation.plan import evaluate_plan
from gvrp_core.fuel import MODELS
from gvrp_core.methods import METHODS
from gvrp_core.roads.trace import Streets, Trace, legs_through
from gvrp_core.solver import search, stages
from tests.methods.test_search import assert_kernel_and_evaluator_agree, assert_sound
from tests.support.problems import RULES, brute_force, driven, electric, random_problem, small, steep_hills

OF_SPEED = ["rush hour", "speed limits", "optimal speed", "speed levels", "limiter"]
with_chargers = st.sets(st.sampled_from(list(RULES)), max_size=7).map(lambda rules: rules | {"chargers"})


def stops(problem, **options):
    return [" ".join(route.stops) for route in gvrp.solve(problem, iterations=200, threads=1, **options).plan.routes]


def test_chargers_are_called_at_in_a_row_and_again():
    assert stops(electric([{"x": 450}], [{"x": 190}, {"x": 380}, {"x": 190, "y": 90}])) == ["S1 S2 A S2 S1"]


def test_a_route_that_needs_no_charge_makes_no_call():
    assert stops(electric([{"x": 90}], [{"x": 50, "price_per_kwh": 0}])) == ["A"]


def test_a_detour_is_worth_a_quicker_or_a_cheaper_charger():
    near, off = {"x": 100, "charge_kw": 11}, {"x": 100, "y": 10}
    assert "S2" in stops(electric([{"x": 145}], [near, off]))[0]
    assert "S1" in stops(electric([{"x": 145}], [near, off], objective="distance"))[0]
    assert "S2" in stops(electric([{"x": 145}], [{"x": 100, "price_per_kwh": 0.9}, off]))[0]


def test_a_vehicle_comes_back_to_its_depot_to_charge():
    assert stops(electric([{"x": 90}, {"x": -90}], [], {"max_trips": 2, "count": 1})) in (["A depot B"], ["B depot A"])


@pytest.mark.parametrize("celsius", [20, 10])
def test_a_quick_charger_is_taken_where_the_depot_is_slow(celsius):
    orders = [{"x": x, "weight_kg": 900, "window_start": opens} for x, opens in ((70, None), (-70, 700))]
    hours = {"charge_kw": 7, "window_start": 480}
    problem = electric(orders, [{"x": 20}], {"max_trips": 2, "count": 1}, hours, temperature=celsius)
    assert "S1" in stops(problem)[0]


@pytest.mark.bounds
@settings(max_examples=50)
@given(
    st.integers(0, 10**6), with_chargers, st.sampled_from(["cost", "co2e", "distance"]), st.sampled_from(list(MODELS))
)
def test_with_any_other_rules_no_battery_runs_flat_and_the_kernel_agrees(seed, rules, objective, model):
    problem = random_problem(seed, 9, rules, objective=objective, fuel_model=model)
    assert_sound(gvrp.solve(problem, iterations=150, threads=1, seed=seed))
    assert_kernel_and_evaluator_agree(problem)


def steep_and_electric(seed, rules, model):
    problem = random_problem(seed, 8, {"chargers", "cold", *rules}, objective="co2e", fuel_model=model)
    problem = steep_hills(problem, np.random.default_rng(seed))
    return replace(problem, fleet=tuple(vehicle_type for vehicle_type in problem.fleet if vehicle_type.battery_kwh))


@pytest.mark.parametrize("model", ["cmem", "energy", "traffic"])
@pytest.mark.parametrize("speeds", ["windows", *OF_SPEED])
def test_downhill_too(model, speeds):
    assert_kernel_and_evaluator_agree(steep_and_electric(len(speeds), {speeds, "windows"}, model))


@pytest.mark.parametrize("speeds", ["windows", "rush hour", "optimal speed"])
def test_under_the_drive_cycle_downhill_no_battery_runs_flat(speeds):
    assert_sound(gvrp.solve(steep_and_electric(3, {speeds}, "drive-cycle"), iterations=200, threads=1))


def test_hills_that_only_the_evaluator_sees_are_allowed_for(monkeypatch):
    problem = electric([{"x": 99, "elevation_m": 0}], [{"x": 60, "y": 1, "elevation_m": 0}], depot={"elevation_m": 0})
    legs = legs_through(problem.points[[0, 2, 0, 1, 2, 1, 0]])
    streets = Streets({leg: Trace(np.reshape(leg, (2, 2)), 5, np.array([0.0, 70, 0])) for leg in legs})
    for module in (search, stages):
        monkeypatch.setattr(module, "score", lambda problem, plan, *_, **__: evaluate_plan(problem, plan, streets))
    assert (
        driven(problem, "A").violations,
        bool(evaluate_plan(problem, driven(problem, "A").plan, streets).violations),
    ) == (
        (),
        True,
    )
    result = gvrp.solve(problem, iterations=20)
    assert (result.is_complete, "S1" in result.plan.routes[0].stops) == (True, True)
    assert any("in hand" in note for note in result.notes)


TINY = {"windows": 0, "cold": 1, "reloads": 2, "hills": 5, "homes": 6, "counts": 7, "floating lunch": 2, "pickups": 2}


@pytest.mark.parametrize(("rule", "seed"), TINY.items())
def test_tiny_days_match_brute_force(seed, rule):
    problem = random_problem(seed, 3, {"chargers", rule}, objective=("cost", "co2e")[seed % 2])
    problem = replace(problem, fleet=(problem.fleet[0].but(battery_kwh=0.8 * problem.fleet[0].battery_kwh, count=1),))
    result = gvrp.solve(problem, iterations=500, threads=1)
    missing, score = brute_force(problem)
    assert (result.rank, any(route.charges for route in result.evaluated)) == (
        (False, missing, (), approx(score)),
        True,
    )


@pytest.mark.parametrize("method", sorted(METHODS.keys() - {"exact"}))
def test_every_heuristic_plans_charges(method):
    result = gvrp.solve(electric([{"x": 145}, {"x": 140, "y": 5}], [{"x": 100}]), method=method, iterations=3)
    assert (result.is_complete, bool(result.evaluated[0].charges)) == (True, True)


@pytest.mark.parametrize("routes", [0, 1])
def test_exact_keeps_to_a_battery_and_refuses_chargers(routes):
    orders = [{"x": 70, "weight_kg": 300}, {"x": 0, "y": 70, "weight_kg": 300}, {"x": 60, "y": 5}]
    result = gvrp.solve(electric(orders, [], {"full_per_100km": 30}), method="exact", parameters={"routes": routes})
    assert (result.totals.vehicles, result.is_complete, result.search.proven_optimal) == (2, True, True)
    with pytest.raises(gvrp.InputError, match="chargers"):
        gvrp.solve(electric(orders, [{"x": 5}]), method="exact")


def test_a_plan_with_charges_is_started_from_and_a_locked_route_keeps_its_own():
    problem = electric([{"x": 145}, {"x": -20}], [{"x": 100}, {"x": 100, "y": 20}], {"max_stops": 1})
    start = driven(problem, "A S2")
    assert stops(problem, start_from=start, lock=["R1"])[0] == "A S2"
    assert "S1" in stops(problem, start_from=start)[0]


def test_a_large_day_is_charged_in_regions():
    result = gvrp.solve(random_problem(1, 500, {"chargers"}), iterations=300, threads=2)
    assert_sound(result)
    assert any(route.charges for route in result.evaluated)


def test_where_vehicles_come_first_they_are_shed():
    loads = [
        kg for triple in np.random.default_rng(2).integers(250, 450, (8, 2)) for kg in (*triple, 1185 - sum(triple))
    ]
    spots = np.random.default_rng(3).uniform(-50, 50, (len(loads), 2))
    orders = [{"x": x, "y": y, "weight_kg": int(kg)} for (x, y), kg in zip(spots, loads, strict=True)]
    assert gvrp.solve(small(orders, [{"fixed_cost": 1e5}]), iterations=10_000, threads=1).totals.vehicles == 8


@pytest.mark.parametrize(("name", "vehicles", "km"), [("c101C5", 2, 257.75), ("rc201C10", 1, 412.86)])
def test_small_published_instances(data, name, vehicles, km):
    totals = gvrp.solve(
        gvrp.read(data / "benchmarks" / "electric" / f"{name}.txt"), iterations=10_000, threads=1
    ).totals
    assert (totals.vehicles, totals.distance_km) == (vehicles, approx(km, abs=0.005))
