"""A plan's figures do not depend on where midnight falls, or on a rule that it never comes near."""

from dataclasses import asdict, replace
from functools import cache

import numpy as np
import pytest
from pytest import approx

import gvrp_core as gvrp
from gvrp_core.evaluation.constraints import broken_rules
from gvrp_core.evaluation.evaluator import RouteEvaluator
from gvrp_core.fuel.presets import from_preset
from gvrp_core.model.places import Depot
from gvrp_core.model.plan import Plan, Route
from tests.support.clocks import shifted
from tests.support.problems import RULES, random_problem

SEEDS = range(90)
LEFT_OUT = {"shortcuts", "night"}  # a random route would have legs without a road, and the clock is turned here


def random_day(seed, size=7):
    """Each rule is in about a fifth of them, and every third day runs through midnight."""
    random = np.random.default_rng([seed, 1])
    rules = [name for name in RULES if name not in LEFT_OUT and random.random() < 0.2]
    problem = random_problem(seed, size, rules)
    problem = shifted(problem, 0)
    return shifted(problem, int(random.integers(13, 17))) if seed % 3 == 0 else problem


def random_plan(problem, seed):
    """Two routes, each the least broken of a few tries, so that many keep every rule and some are late."""
    random, evaluator = np.random.default_rng([seed, 2]), RouteEvaluator(problem)
    groups = [group for group in evaluator.groups if group.count]
    routes, chargers = [], np.flatnonzero(problem.is_charger).tolist()
    for number, nodes in enumerate(np.array_split(random.permutation(problem.order_nodes), 2), start=1):
        group, stops = groups[random.integers(len(groups))], nodes.tolist()
        stops += [chargers[0]] if group.battery and chargers else []
        tries = [random.permutation(stops).tolist() for _ in range(4)]
        tries = (
            [[*stops[:2], group.depot, *stops[2:]] for stops in tries] if group.vehicle_type.max_trips > 1 else tries
        )
        best = min(tries, key=lambda stops: len(broken_rules(evaluator, evaluator.evaluate(group, stops))))
        visits = tuple(problem.visits[node] for node in best)
        routes.append(Route(f"R{number}", group.vehicle_type.type, visits, group.vehicle_type.first_free(())))
    return Plan(tuple(routes))


@cache
def scored_day(seed):
    problem = random_day(seed)
    plan = random_plan(problem, seed)
    return problem, plan, gvrp.check(problem, plan)


def figures(result):
    return asdict(result.totals), sorted(violation.rule for violation in result.violations)


def same(expected):
    return approx(expected[0], rel=1e-5, abs=1e-4), expected[1]


def on_every_type(problem, **changes):
    """Where it has no such rule yet."""
    free = (
        vehicle_type for vehicle_type in problem.fleet if all(getattr(vehicle_type, name) is None for name in changes)
    )
    return problem.with_types(vehicle_type.but(**changes) for vehicle_type in free)


def never_binding(problem, result):
    """By name, the problem with one more option. The small hours are those before its depot opens."""
    terms = problem.terms
    small_hours = (problem.depots[0].window_start + 1440 - 600) % 1440
    dead = small_hours, (small_hours + 30) % 1440
    yield "a limiter", problem if terms.top_speed else problem.on_terms(top_speed=200)
    yield "a speed limit", problem.on_terms(speed_limits=[*terms.speed_limits, (420, 540, 200)])
    yield "free-flowing traffic", problem.on_terms(traffic=[*terms.traffic, (600, 900, 1.0)])
    yield "a driving break", on_every_type(problem, break_after_h=100, break_min=45, break_start=None)
    if not any(
        violation.rule == "drivers_hours" for violation in result.violations
    ):  # they replace a van's assumed limits
        yield "a longest day", on_every_type(problem, max_duration_h=48)
        yield "most driving", on_every_type(problem, max_driving_h=48)
    yield "overtime", on_every_type(problem, overtime_after_h=48, overtime_per_h=1000)
    idle = [from_preset("van", type=f"at {at}", shift_start=60 * at, shift_end=60 * at + 480) for at in (6, 14, 22)]
    yield "idle vehicles", problem.with_types(idle)
    if problem.matrix is None:
        yield (
            "an unused depot",
            replace(
                problem,
                depots=(*problem.depots, Depot(id="far", x=90, y=90, elevation_m=problem.depots[0].elevation_m)),
            ),
        )
    has_two_shifts = any(
        vehicle_type.shift_end and vehicle_type.shift_end - vehicle_type.shift_start > 1000
        for vehicle_type in problem.fleet
    )
    if not has_two_shifts and not any(violation.is_of_time for violation in result.violations):
        yield "a jam at night", problem.on_terms(traffic=[*terms.traffic, (*dead, 0.3)])
    if result.longest_day_h < 4.5 and not terms.drivers_hours:
        yield "drivers' hours", problem.on_terms(drivers_hours="eu")


@pytest.mark.parametrize("seed", SEEDS)
def test_the_figures_are_the_same_at_any_hour(seed):
    problem, plan, result = scored_day(seed)
    expected = same(figures(result))
    for hours in np.random.default_rng(seed).choice(np.arange(1, 24), 4, replace=False).tolist():
        assert figures(gvrp.check(shifted(problem, hours), plan)) == expected, f"{hours} hours later"


@pytest.mark.parametrize("seed", SEEDS)
def test_an_option_that_never_binds_changes_no_figure(seed):
    problem, plan, result = scored_day(seed)
    expected = same(figures(result))
    for name, other in never_binding(problem, result):
        assert figures(gvrp.check(other, plan)) == expected, name


def test_those_days_hold_every_rule_and_plans_that_are_on_time_and_late(monkeypatch):
    used = set()
    for name, rule in list(RULES.items()):
        monkeypatch.setitem(RULES, name, lambda *given, name=name, rule=rule: used.add(name) or rule(*given))
    days = [random_day(seed) for seed in SEEDS]
    routes = [route for seed in SEEDS for route in scored_day(seed)[2].evaluated]
    late = [route for route in routes if any(call.start > call.closes + 1e-6 for call in route.calls)]
    assert set(RULES) - used == LEFT_OUT
    assert len(routes) / 10 < len(late) < len(routes) / 2
    assert sum(day.depots[0].window_end > 1440 for day in days) == len(days) / 3
