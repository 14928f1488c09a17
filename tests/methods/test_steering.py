from functools import cache
from itertools import compress, permutations, product
from math import ceil, inf

import numpy as np
import pytest
from pytest import approx

import gvrp_core as gvrp
from gvrp_core.evaluation.constraints import broken_rules
from gvrp_core.evaluation.evaluator import RouteEvaluator
from gvrp_core.evaluation.preference import beats, preferred
from gvrp_core.methods import METHODS
from gvrp_core.model.plan import Plan
from gvrp_core.studies.editing.edits import suggestions
from gvrp_core.views.comparisons import steering
from gvrp_core.views.display import Display
from tests.support.problems import random_problem, route_of, small
from tests.support.reading import read

CROSSED = (
    "id,type,x,y,weight_kg,usual_driver\nD,depot,0,0,,\nA,,10,0,1,Driver 1\nB,,10,0,1,driver\u00a02\nC,,10,0,1,AB12\n"
)
VANS = "vehicle,type,driver,capacity_kg,fixed_cost\nAB12,van,Driver 1,900,30\nCD34,van,Driver 2,900,30\n"


def two_van_plans(problem):
    ids = [order.id for order in problem.orders]
    for order, cut in product(permutations(ids), range(1, len(ids) // 2 + 1)):
        yield gvrp.check(problem, Plan((route_of("R1", "van", order[:cut]), route_of("R2", "van", order[cut:]))))


@pytest.mark.parametrize("seed", [0, 2, 3])
def test_balance_finds_the_shortest_longest_day_and_pads_no_other(seed):
    problem = random_problem(seed, 5)
    problem = problem.with_types(
        [problem.fleet[0].but(capacity_kg=1e4, max_stops=4), problem.fleet[1].but(count=0)]
    ).on_terms(balance=True)
    best = min(two_van_plans(problem), key=lambda result: (round(result.longest_day_h, 6), result.score))
    found = gvrp.solve(problem, iterations=4000, threads=1)
    assert (found.totals.vehicles, found.longest_day_h, found.score) == approx((2, best.longest_day_h, best.score))
    assert found.search.without["balance"]["longest_day_h"] >= found.longest_day_h


def evenest_days(problem, vans):
    """It tries every order of visits on every division into so many routes."""
    evaluator, nodes, van = RouteEvaluator(problem), list(problem.order_nodes), problem.fleet[0]

    @cache
    def shortest(stops):
        if len(stops) > van.max_stops or sum(problem.order_at[node].weight_kg for node in stops) > van.capacity_kg:
            return inf
        routes = (evaluator.evaluate(evaluator.groups[0], order) for order in permutations(stops))
        return min(
            (ceil(60 * route.duration_h - 1e-6) for route in routes if not broken_rules(evaluator, route)), default=inf
        )

    divisions = product(range(vans), repeat=len(nodes))
    parts = ([tuple(compress(nodes, np.equal(division, route))) for route in set(division)] for division in divisions)
    return min(tuple(sorted(map(shortest, part), reverse=True)) for part in parts)


def round_far_orders(far, near, vans, seed=0):
    """A far order fills a van, so its day cannot be shortened."""
    points = np.random.default_rng(seed).uniform(-25, 25, (near, 2)).tolist()
    orders = [{"x": -200 - 15 * index, "service_min": 10, "weight_kg": 1000} for index in range(far)]
    orders += [
        {"x": x, "y": y, "service_min": 20 + index % 4 * 10, "weight_kg": 1} for index, (x, y) in enumerate(points)
    ]
    orders = [order | {"id": f"o{index}"} for index, order in enumerate(orders)]
    van = {"count": far + vans, "capacity_kg": 1000, "speed_kmh": 60, "max_stops": near // vans + 2, "fixed_cost": 50}
    return small(orders, [van]).on_terms(balance=True, fuel_model="linear")


@pytest.mark.parametrize(("far", "seed"), [(1, 0), (1, 1), (1, 2), (2, 3), (2, 4), (0, 5)])
def test_balance_evens_out_the_days_beside_a_long_one_as_brute_force_does(far, seed):
    problem = round_far_orders(far, 6, 2, seed)
    found = gvrp.solve(problem, iterations=4000, threads=1)
    assert found.rank.days == evenest_days(problem, far + 2)
    assert steering(found, Display()).startswith(f"The days take from {found.shortest_day_h:.1f} to ")


def test_balance_evens_out_many_days_beside_several_long_ones():
    found = gvrp.solve(round_far_orders(6, 48, 8), iterations=10_000, threads=1)
    assert found.rank.days[:6] == (560, 530, 500, 470, 440, 410)
    assert (found.is_complete, found.totals.vehicles) == (True, found.search.without["balance"]["vehicles"])
    assert found.rank.days[6] - found.rank.days[-1] < 30


def test_balance_evens_out_a_day_that_is_searched_in_regions(monkeypatch):
    monkeypatch.setattr("gvrp_core.methods.sisr.MOST_ORDERS_WHOLE", 10)
    found = gvrp.solve(round_far_orders(1, 48, 8), iterations=10_000, threads=1)
    assert (found.is_complete, found.rank.days[0]) == (True, 410)
    assert found.rank.days[1] - found.rank.days[-1] < 30


def test_the_more_even_plan_is_preferred_and_suggested_though_it_costs_more():
    orders = [{"x": x, "service_min": 30} for x in (-200, 10, 11, 12, 13)]
    problem = small(orders, [{"count": 3, "speed_kmh": 60}]).on_terms(balance=True, fuel_model="linear")
    even, uneven = (
        gvrp.check(
            problem, Plan(tuple(route_of(f"R{n}", "van", tuple(route)) for n, route in enumerate(routes, start=1)))
        )
        for routes in (("A", "BC", "DE"), ("A", "B", "CDE"))
    )
    assert (even.longest_day_h, even.score > uneven.score) == (uneven.longest_day_h, True)
    assert (preferred([uneven, even]), beats(even, uneven), beats(uneven, even)) == (even, True, False)
    assert suggestions(uneven, "C")[0].result.rank.days == even.rank.days


def test_balance_serves_the_same_orders_where_not_all_fit():
    problem = small([{"x": 1, "service_min": 300}, {"x": 2}], [{"count": 1, "max_stops": 1, "wage_per_h": 0}])
    assert [order.id for order in gvrp.solve(problem, balance=True, iterations=200).unserved] == ["B"]


def test_a_change_cost_keeps_drivers_where_it_pays_and_is_in_no_cost():
    problem = read(CROSSED, VANS)
    free, cheap, dear = (gvrp.solve(problem, driver_change_cost=price, iterations=200) for price in (0, 5, 100))
    assert (cheap.totals.cost, cheap.usual_driver_share) == (approx(free.totals.cost), approx(2 / 3))
    assert {route.vehicle: set(route.stops) for route in dear.plan.routes} == {"AB12": {"A", "C"}, "CD34": {"B"}}
    assert dear.totals.cost == approx(gvrp.check(problem, dear).totals.cost)
    assert f"100% keep their driver, for €{dear.totals.cost - free.totals.cost:.2f}" in steering(dear, Display())


def test_a_change_cost_that_is_not_needed_is_given_no_price():
    problem = read("id,type,x,y,weight_kg,usual_driver\nD,depot,0,0,,\nA,,10,0,1,Driver 1\n", VANS)
    result = gvrp.solve(problem, driver_change_cost=25, iterations=10)
    assert steering(result, Display()) == "100% keep their driver, as they would anyway."


def test_drivers_that_even_days_take_away_are_not_shown_as_paid_for():
    rows = (f"{id},,10,0,1,60,Driver {driver}\n" for id, driver in zip("ABCD", "1112", strict=True))
    problem = read("id,type,x,y,weight_kg,service_min,usual_driver\nO,depot,0,0,,,\n" + "".join(rows), VANS)
    result = gvrp.solve(problem, driver_change_cost=100, balance=True, iterations=500, threads=1)
    said = steering(result, Display())
    assert said.startswith("75% keep their driver. Without even days 100% would, in place of 75%, for €")


def test_a_change_cost_without_usual_drivers_is_said_to_do_nothing():
    result = gvrp.solve(random_problem(1, 3), driver_change_cost=25, iterations=10)
    assert any("No order has a usual driver" in note for note in result.notes)


@pytest.mark.parametrize("method", [name for name in METHODS if name != "ruin-recreate"])
def test_other_methods_refuse_balance_by_name(method):
    with pytest.raises(gvrp.InputError, match="balance"):
        gvrp.solve(random_problem(1, 5), method=method, balance=True)


def test_a_real_day(data):
    problem = gvrp.read(data / "month" / "wholesaler.xlsx", merge_lines=True, date="2026-11-30")
    even = gvrp.solve(problem, balance=True, iterations=10_000, threads=1)
    assert even.is_complete
    assert even.totals.vehicles <= even.search.without["balance"]["vehicles"]
    assert even.longest_day_h <= even.totals.duration_h / even.totals.vehicles + 1
    assert gvrp.solve(problem, driver_change_cost=25, iterations=5000, threads=1).usual_driver_share >= 0.8
