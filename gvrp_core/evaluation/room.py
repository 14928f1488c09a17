"""Which routes could take the orders that are on none. The effort is bounded, and what was not tried is told."""

import numpy as np

from gvrp_core.evaluation.evaluator import RouteEvaluator
from gvrp_core.evaluation.gaps import Gaps, gaps_of
from gvrp_core.evaluation.route import EvaluatedRoute
from gvrp_core.evaluation.rules import broken_rules

MOST_PAIRS = 30_000_000  # of an order and a gap, put to the quick tests
PAIRS_AT_ONCE = 200_000
MOST_STOPS_DRIVEN = 400_000
STOPS_PER_DRIVE = 50  # what driving a route costs, beyond its stops


class Room:
    """An order that is neither in `found` nor in `untried` fits no route, with the other stops left as they are."""

    def __init__(self, evaluator: RouteEvaluator, nodes: list[int], routes: list[EvaluatedRoute]) -> None:
        self.evaluator = evaluator
        self.found: dict[int, EvaluatedRoute] = {}
        self.untried: set[int] = set()
        self._pairs_left, self._stops_left = MOST_PAIRS, MOST_STOPS_DRIVEN
        waiting = np.array(nodes, dtype=int)
        for route in routes:
            is_allowed = evaluator.allowed[waiting, evaluator.index_of[route.group]].any()
            for gaps in gaps_of(evaluator, route) if is_allowed else ():
                self._try(route, gaps, gaps.may_hold(waiting))
            waiting = waiting[~np.isin(waiting, list(self.found))]

    def _try(self, route: EvaluatedRoute, gaps: Gaps, nodes: np.ndarray) -> None:
        step = max(1, PAIRS_AT_ONCE // len(gaps.path))
        for first in range(0, len(nodes), step):
            if self._pairs_left <= 0:
                self.untried.update(nodes[first:].tolist())
                return
            self._pairs_left -= len(nodes[first : first + step]) * len(gaps.path)
            self._drive(route, gaps, *gaps.open_to(nodes[first : first + step]))

    def _drive(self, route: EvaluatedRoute, gaps: Gaps, nodes: np.ndarray, places: np.ndarray) -> None:
        """The judge has the last word."""
        for index, (node, place) in enumerate(zip(nodes.tolist(), places.tolist(), strict=True)):
            if self._stops_left <= 0:
                self.untried.update(nodes[index:].tolist())
                return
            if node not in self.found:
                self._stops_left -= STOPS_PER_DRIVE + len(gaps.path)
                if not broken_rules(self.evaluator, self.evaluator.evaluate(route.group, gaps.with_order(node, place))):
                    self.found[node] = route
