from dataclasses import replace

import pytest
from pytest import approx

import gvrp_core as gvrp
from gvrp_core.methods import exact
from gvrp_core.support.monitor import Monitor
from tests.support.problems import brute_force, random_problem, sample

RULE_SETS = [
    ("windows", "counts"),
    ("windows", "speed levels"),
    ("windows", "one-way distances"),
    ("windows", "longest day", "shifts"),
    ("range", "open routes", "hills"),
    ("bulk", "most stops", "allowed vehicles", "counts"),
    ("finish in window", "leave at opening", "road times"),
    ("shortcuts", "windows", "range"),
    ("needs", "named vehicles"),
]


@pytest.fixture(autouse=True)
def poor_start(monkeypatch):
    """So that the programme, and not the heuristic, has to find the optimum."""
    monkeypatch.setattr(exact, "START_ITERATIONS", 1)


@pytest.mark.parametrize("listing", [0, 1])
@pytest.mark.parametrize("seed", [1, 2])
@pytest.mark.parametrize("rules", RULE_SETS)
def test_both_formulations_match_brute_force(rules, seed, listing):
    problem = random_problem(seed, 5, rules, objective=("co2e", "cost")[seed - 1])
    result, (missing, score) = gvrp.solve(problem, method="exact", parameters={"routes": listing}), brute_force(problem)
    assert result.rank == (False, missing, (), approx(score))
    assert result.search.proven_optimal


@pytest.mark.parametrize("model", ["cmem", "energy", "regression", "drive-cycle"])
@pytest.mark.parametrize("fuel", ["diesel", "electric"])
def test_the_floor_on_fuel_is_modelled(model, fuel):
    problem = random_problem(3, 5, objective="co2e", fuel_model=model)
    orders = tuple(order.but(x=order.x / 10, y=order.y / 10, elevation_m=abs(3 * order.x)) for order in problem.orders)
    fleet = tuple(kind.but(fuel=fuel, kerb_kg=1000) for kind in problem.fleet)
    problem = replace(problem, orders=orders, depots=(problem.depots[0].but(elevation_m=50),), fleet=fleet)
    result, (_, score) = gvrp.solve(problem, method="exact"), brute_force(problem)
    assert result.search.bound <= score + 1e-6
    assert result.score == approx(score, rel=1e-3 if model == "drive-cycle" else 1e-6)


def test_no_method_beats_the_bound():
    city = sample("city")
    results = gvrp.compare(replace(city, orders=city.orders[:7]), iterations=5)
    assert results[-1].search.proven_optimal
    assert min(result.score for result in results) >= results[-1].search.bound - 1e-6


def test_an_unfinished_proof_claims_nothing():
    monitor = Monitor(lambda fraction, stage: monitor.stop() if stage == "Proving" else None)
    result = gvrp.solve(random_problem(1, 30), method="exact", monitor=monitor)
    assert not result.search.proven_optimal
    assert result.to_dict()["search"]["bound"] < result.score


def test_a_size_that_it_cannot_handle_is_refused():
    with pytest.raises(gvrp.InputError, match="the limit is 40"):
        gvrp.solve(sample("city"), method="exact")


@pytest.mark.parametrize(
    ("rule", "name"),
    {
        "several windows": "several windows",
        "parking": "setup times",
        "floating lunch": "breaks",
        "most driving": "a limit on driving",
        "overtime": "overtime",
        "homes": "a start or end away from the depot",
        "usual drivers": "a driver change cost",
    }.items(),
)
def test_a_drivers_rules_are_refused_by_name(rule, name):
    with pytest.raises(gvrp.InputError, match=name):
        gvrp.solve(random_problem(1, 5, {rule}), method="exact")


def test_cruising_speeds_are_chosen_as_well_as_the_flow_model_chooses_them():
    rules = {"fridges", "road times", "speed levels"}
    problem = random_problem(721199, 4, rules, objective="co2e", fuel_model="traffic")
    assert gvrp.solve(problem, method="exact", parameters={"routes": 0}).search.proven_optimal
