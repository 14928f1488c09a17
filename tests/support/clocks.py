"""Random days with every rule, on a clock that can be turned."""

from dataclasses import replace

import numpy as np

from gvrp_core.evaluation.evaluator import RouteEvaluator
from gvrp_core.evaluation.rules import broken_rules
from gvrp_core.model.plan import Plan, Route
from tests.support.problems import RULES, random_problem

DAY = 1440


def _turned(start, end, minutes):
    """As a file has it: the start is a time of day, and the end follows it."""
    if start is None:
        return start, end
    return (start + minutes) % DAY, None if end is None else (start + minutes) % DAY + end - start


def _place(place, minutes):
    first, *later = (
        sorted(_turned(*window, minutes) for window in place.windows) if place.windows[1:] else place.windows
    )
    first = first if later else _turned(*first, minutes)
    return place.but(window_start=first[0], window_end=first[1], **{"later_windows": later} if later else {})


def _vehicle(its, minutes):
    times = (*_turned(its.shift_start, its.shift_end, minutes), *_turned(its.break_start, its.break_end, minutes))
    return its.but(**dict(zip(("shift_start", "shift_end", "break_start", "break_end"), times, strict=True)))


def shifted(problem, hours):
    """Every clock time is so many hours later."""
    minutes = 60 * hours
    periods = {
        name: [
            ((start + minutes) % DAY, (end + minutes) % DAY, its) for start, end, its in getattr(problem.terms, name)
        ]
        for name in ("traffic", "speed_limits")
    }
    return replace(
        problem,
        depots=tuple(_place(its, minutes) for its in problem.depots),
        orders=tuple(_place(its, minutes) for its in problem.orders),
        fleet=tuple(_vehicle(its, minutes) for its in problem.fleet),
    ).on_terms(**periods)


def random_day(seed, size=7):
    """Each rule is in about a fifth of them, and every third day runs through midnight."""
    random = np.random.default_rng([seed, 1])
    rules = [name for name in RULES if name != "shortcuts" and random.random() < 0.2]
    problem = random_problem(seed, size, rules)
    closed = [[(start, end or 1100) for start, end in order.later_windows] for order in problem.orders]
    orders = [
        its.but(later_windows=[(a, max(a, b)) for a, b in later])
        for its, later in zip(problem.orders, closed, strict=True)
    ]
    problem = replace(problem, orders=tuple(orders))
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
        tries = [[*its[:2], group.depot, *its[2:]] for its in tries] if group.vehicle_type.max_trips > 1 else tries
        best = min(tries, key=lambda its: len(broken_rules(evaluator, evaluator.evaluate(group, its))))
        visits = tuple(problem.visits[node] for node in best)
        routes.append(Route(f"R{number}", group.vehicle_type.type, visits, group.vehicle_type.first_free(())))
    return Plan(tuple(routes))
