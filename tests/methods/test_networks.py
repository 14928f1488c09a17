"""The search where vehicles do not share their legs: size classes on a map, and own speeds beside estimated ones."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import gvrp_core as gvrp
from gvrp_core.evaluation.constraints import evaluated_price
from gvrp_core.evaluation.evaluator import RouteEvaluator
from gvrp_core.kernels.build import Tabulator
from gvrp_core.methods.quick_ranks import route_prices
from gvrp_core.model.problem import Matrix
from gvrp_core.roads.sizes import VAN, classes_of
from tests.support.inspector import breaches
from tests.support.problems import RULES, brute_force, random_problem

OWN_LEGS = {"one-way distances", "road times", "shortcuts"}
rule_sets = st.sets(st.sampled_from([rule for rule in RULES if rule not in OWN_LEGS]), max_size=6)


def by_class(problem, seed):
    random, ids = np.random.default_rng(seed), tuple(problem.node_of)

    def matrix(road_class):
        km = np.hypot(*(problem.points[:, None] - problem.points).T) * random.uniform(1, 1.8, (len(ids),) * 2)
        out_of_reach = tuple(order.id for order in problem.orders if road_class != VAN and random.random() < 0.2)
        barred = dict.fromkeys((depot.id for depot in problem.depots), out_of_reach)
        return Matrix(ids, km, km * 60 / random.uniform(30, 80, km.shape), road_class=road_class, barred=barred)

    others = tuple(matrix(road_class) for road_class in classes_of(problem) if road_class != VAN)
    return replace(problem, matrix=replace(matrix(VAN), by_class=others))


def estimated(problem, seed):
    """The van's speed is left to the estimate, and the truck has its own."""
    depots, orders = (
        tuple(place.but(lat=52.5 + place.y / 160, lon=9.5 + place.x / 100, x=None, y=None) for place in places)
        for places in (problem.depots, problem.orders)
    )
    fleet = tuple(own.but(has_usual_speed=own.vehicle_class == "van") for own in problem.fleet)
    return replace(problem, depots=depots, orders=orders, fleet=fleet)


@pytest.mark.bounds
@given(st.integers(0, 10**6), rule_sets)
def test_on_size_classes_no_rule_is_broken_by_the_independent_check(seed, rules):
    result = gvrp.solve(by_class(random_problem(seed, 10, rules), seed), iterations=150, threads=1)
    assert (result.violations, breaches(result)) == ((), [])


@pytest.mark.parametrize("on_networks", [by_class, estimated])
@settings(max_examples=40)
@given(st.integers(0, 10**6), rule_sets.map(lambda rules: rules - {"chargers", "optimal speed", "speed levels"}))
def test_the_kernels_price_a_route_on_each_network_as_the_evaluator_does(on_networks, seed, rules):
    evaluator = RouteEvaluator(on_networks(random_problem(seed, 6, rules), seed))
    routes = [
        np.random.default_rng(seed + size).permutation(evaluator.problem.order_nodes)[:size].tolist()
        for size in (1, 2, 3)
    ]
    for route, prices in zip(routes, route_prices(Tabulator(evaluator), routes), strict=True):
        assert prices == approx([evaluated_price(evaluator, group, route) for group in evaluator.groups], rel=1e-3)


@pytest.mark.parametrize("on_networks", [by_class, estimated])
@pytest.mark.parametrize("method", ["ruin-recreate", "exact"])
@pytest.mark.parametrize(("seed", "rules"), [(0, ()), (1, ("windows",)), (2, ("range", "counts")), (3, ("shifts",))])
def test_small_days_on_several_networks_match_brute_force(on_networks, method, seed, rules):
    problem = on_networks(random_problem(seed, 5, rules), seed)
    result = gvrp.solve(problem, method=method, **{"iterations": 1500} if method != "exact" else {})
    assert result.score == approx(brute_force(problem)[-1])
