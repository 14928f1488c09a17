from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import gvrp_core as gvrp
from gvrp_core.evaluation.diagnosis import room
from gvrp_core.evaluation.evaluator import RouteEvaluator
from gvrp_core.model.plan import Plan
from tests.support.problems import RULES, random_problem, route_of, routes_with_room, small


def reasons(problem, *routes):
    plan = Plan(tuple(route_of(f"R{number}", "van", tuple(stops)) for number, stops in enumerate(routes, start=1)))
    return [order.reason for order in gvrp.check(problem, plan).unserved]


def many(count, **fields):
    return [{"id": f"o{index}", "x": 1 + index % 7} | fields for index in range(count)]


@settings(max_examples=60)
@given(st.integers(0, 10**6), st.sets(st.sampled_from(list(RULES)), max_size=7))
def test_room_is_found_exactly_where_trying_every_place_finds_it(seed, rules):
    problem = random_problem(seed, 16, rules)
    plan = gvrp.solve(replace(problem, orders=problem.orders[:7]), iterations=30, threads=1).plan
    result = gvrp.check(problem, plan)
    nodes = [problem.node_of[order.id] for order in result.unserved]
    evaluator = RouteEvaluator(problem)
    pairs = zip(plan.routes, result.evaluated, strict=True)
    routes = [replace(other, group=evaluator.group_of(route)) for route, other in pairs]
    found = room.Room(evaluator, nodes, routes)
    for node in nodes:
        expected = set(routes_with_room(result, problem.order_at[node].id)) or {None}
        assert (found.found[node].id if node in found.found else None) in expected
    assert not found.untried


def test_the_farthest_of_many_routes_is_tried():
    orders = [
        *many(12, weight_kg=1000),
        {"id": "far", "x": -90, "weight_kg": 10},
        {"id": "x", "x": 5, "weight_kg": 500},
    ]
    problem = small(orders, [{"count": 13, "capacity_kg": 1000}])
    assert reasons(problem, *[[order["id"]] for order in orders[:-1]]) == ["It is on no route, though R13 has room."]


def test_a_place_that_adds_more_km_is_tried():
    orders = [{"x": 10, "window_end": 495}, {"x": 20}, {"x": 5, "window_start": 600}]
    problem = small(orders, [{"count": 1, "speed_kmh": 60, "shift_start": 480, "returns": False}])
    assert reasons(problem, "AB") == ["It is on no route, though R1 has room."]


def test_another_trip_is_tried():
    problem = small([{"x": 1, "weight_kg": 900}] * 2, [{"count": 1, "max_trips": 2, "capacity_kg": 1000}])
    assert reasons(problem, "A") == ["It is on no route, though R1 has room."]


def test_among_thousands_unserved_the_one_that_fits_is_told_from_the_rest():
    orders = [*many(2000, weight_kg=600), {"id": "light", "x": 3, "weight_kg": 5}]
    *heavy, light = reasons(small(orders, [{"count": 2, "capacity_kg": 1000}]), ["o0"], ["o1"])
    assert set(heavy) == {"The fleet is full: every vehicle that could serve it is in use (2 × van)."}
    assert light == "It is on no route, though R1 has room."


@pytest.mark.parametrize("effort", ["room.MOST_PAIRS", "effort.MOST_STOPS_TIMED"])
def test_what_was_not_tried_is_not_claimed(effort, monkeypatch):
    monkeypatch.setattr(f"gvrp_core.evaluation.diagnosis.{effort}", 0)
    (reason,) = reasons(small([{"x": 1}, {"x": 2}], [{"count": 1}]), "A")
    assert reason == "Every vehicle that could serve it is in use (1 × van). Not every route was tried for room."
