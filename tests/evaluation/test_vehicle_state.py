"""A route may begin in any state: the rest of a day, evaluated on its own, is as it was in the whole day."""

import numpy as np
import pytest
from pytest import approx

from gvrp_core.evaluation.constraints import broken_rules
from gvrp_core.evaluation.evaluator import RouteEvaluator
from gvrp_core.evaluation.progress import state_after
from gvrp_core.fuel.presets import from_preset
from gvrp_core.model.places import Depot, Order, Stop
from gvrp_core.model.problem import Problem
from gvrp_core.model.vehicle_state import Clocks, VehicleState
from tests.support.problems import RULES, random_problem

CHOSEN_AFRESH = {"speed levels", "optimal speed", "chargers", "batteries"}


def lorry_day(**vehicle):
    """The one order is an hour from the depot."""
    lorry = from_preset("rigid-7.5t", speed_kmh=60, **vehicle)
    problem = Problem((Depot(id="D", x=0, y=0),), (Order(id="A", x=60, y=0, weight_kg=1000),), (lorry,))
    return RouteEvaluator(problem.on_terms(drivers_hours="eu"))


def rest_of_day(evaluator, **state):
    return evaluator.evaluate(evaluator.groups[0].resumed(VehicleState(0, 660, **state)), [1])


def test_a_driver_who_has_driven_four_hours_rests_after_half_an_hour_more():
    route = rest_of_day(lorry_day(), clocks=Clocks(out=240, driving=240, driving_since_lawful_break=240))
    assert route.depart_min == 660
    assert route.breaks == [approx((690, 735))]
    assert route.return_min == approx(825)


@pytest.mark.parametrize(
    ("vehicle", "state", "rule"),
    [
        ({}, {"clocks": Clocks(out=500, driving=450, rested=45)}, "drivers_hours"),
        ({"max_duration_h": 6}, {"clocks": Clocks(out=250)}, "max_duration"),
        ({"capacity_kg": 1500}, {"load": (600, 0, 0)}, "capacity"),
        ({"range_km": 200}, {"km": 81}, "range"),
        ({"max_stops": 3}, {"stops": 3}, "max_stops"),
    ],
)
def test_what_went_before_counts_towards_each_limit(vehicle, state, rule):
    evaluator = lorry_day(**vehicle)
    assert not broken_rules(evaluator, rest_of_day(evaluator))
    assert [broken.rule for broken in broken_rules(evaluator, rest_of_day(evaluator, **state))] == [rule]


def feasible_routes(rules, seed):
    random = np.random.default_rng(seed)
    evaluator = RouteEvaluator(random_problem(seed, 8, rules))
    for group in evaluator.groups:
        stops = []
        for node in random.permutation([*evaluator.problem.order_nodes, group.depot]).tolist():
            if (stops or node != group.depot) and not broken_rules(
                evaluator, evaluator.evaluate(group, [*stops, node])
            ):
                stops.append(node)
        if len(stops) > 1:
            yield evaluator, evaluator.evaluate(group, stops)


def test_the_rest_of_a_day_keeps_every_rule_and_the_figures_that_it_had():
    compared = 0
    for seed in range(150):
        rules = set(np.random.default_rng(seed).choice(list(RULES), 5).tolist())
        for evaluator, whole in feasible_routes(rules, seed):
            for position in whole.stop_positions[:-1]:
                state = state_after(evaluator, whole, position)
                rest = evaluator.evaluate(whole.group.resumed(state), whole.stops[whole.stop_number(position) :])
                assert not broken_rules(evaluator, rest), (seed, rules)
                assert rest.loads == approx(whole.loads[position:])
                assert state.km + rest.distance_km == approx(whole.distance_km)
                if rules.isdisjoint(CHOSEN_AFRESH):
                    assert rest.return_min == approx(whole.return_min), (seed, rules)
                elif rules.isdisjoint({"speed levels", "optimal speed"}) and not whole.charges:
                    assert rest.battery_kwh[1:] == approx(whole.battery_kwh[position + 1 :]), (seed, rules)
                compared += 1
    assert compared > 300


def test_each_stop_of_an_order_has_its_own_window_and_load_under_the_order_s_rules():
    class WithEmpties(Order):
        @property
        def stops(self):
            return Stop(id="yard", x=30, y=0, pickup_kg=200, window_start=600), self

    order = WithEmpties(id="A", x=60, y=0, weight_kg=500, needs=("crane",))
    evaluator = RouteEvaluator(Problem((Depot(id="D", x=0, y=0),), (order,), (from_preset("van", speed_kmh=60),)))
    route = evaluator.evaluate(evaluator.groups[0], [1, 2])
    assert evaluator.problem.order_at == {1: order, 2: order}
    assert route.load_kg.tolist() == [500, 700, 200]
    assert route.calls[1].start == approx(600)
    assert evaluator.allowed[:, 0].tolist() == [True, False, False]
