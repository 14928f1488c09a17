"""What every method takes and gives."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from gvrp_core.evaluation.assignment import on_free_vehicle
from gvrp_core.evaluation.diagnosis.indirect_reach import detours_may_help, may_carry
from gvrp_core.evaluation.evaluator import RouteEvaluator
from gvrp_core.model.plan import Route
from gvrp_core.model.problem import MOST_ORDERS, Problem
from gvrp_core.model.ranking import Rank, rank_of
from gvrp_core.model.settings import Settings, cores

if TYPE_CHECKING:
    from gvrp_core.kernels.build import BalanceTarget, Tabulator
    from gvrp_core.kernels.search_state import SearchState, Tour


@dataclass(frozen=True)
class Task:
    """This is a problem as the methods see it. `start` is feasible, but may leave orders out."""

    problem: Problem
    settings: Settings
    parameters: dict[str, float]
    start: Sequence["Tour"] = ()
    balance_target: "BalanceTarget | None" = None
    part: Sequence[int] | None = None  # SISR can be held to these orders.

    @cached_property
    def tabulator(self) -> "Tabulator":
        from gvrp_core.kernels.build import Tabulator

        return Tabulator(RouteEvaluator(self.problem), self.balance_target)

    @property
    def workers(self) -> int:
        """Return how many threads to use. A timed search uses no more than the cores, as they would only compete."""
        return self.settings.workers if self.settings.iterations else min(self.settings.workers, cores())

    @cached_property
    def orders(self) -> np.ndarray:
        return np.array(self.problem.order_nodes if self.part is None else self.part, dtype=int)

    @cached_property
    def alone(self) -> np.ndarray:
        """Return, by node and group, whether a vehicle of the fleet could serve the order alone."""
        from gvrp_core.methods.quick_ranks import served_alone

        return served_alone(self.tabulator)

    @cached_property
    def able(self) -> np.ndarray:
        """Return a node × group mask that is False where no route of the group could serve the order."""
        if not detours_may_help(self.problem):
            return self.alone
        evaluator = self.tabulator.evaluator
        return np.column_stack([may_carry(evaluator, group) & (group.count > 0) for group in evaluator.groups])

    @property
    def detoured(self) -> np.ndarray:
        """Return the orders that no vehicle can serve alone."""
        return self.orders[~self.alone[self.orders].any(axis=1)]

    def with_orders(self, nodes: np.ndarray) -> "Task":
        if len(nodes) == len(self.orders):
            return self
        return replace(self, problem=replace(self.problem, orders=tuple(map(self.problem.order_at.__getitem__, nodes))))

    def search_state(self) -> "SearchState":
        from gvrp_core.kernels.search_state import SearchState

        return SearchState(self.tabulator, self.orders, seed=self.settings.seed)

    def rank(self, tours: Sequence["Tour"]) -> Rank:
        served = [node for tour in tours for node in tour.nodes]
        return rank_of(self.problem, served, sum(tour.cost for tour in tours))

    def stops(self, tour: "Tour") -> Sequence[int]:
        """Return the tour's nodes with its calls at chargers."""
        from gvrp_core.methods.charges import with_charges

        return with_charges(self.tabulator, tour.group, tour.nodes)

    def route(self, tour: "Tour") -> Route:
        """Return the tour as a route without an id. Any one of its group's vehicles stands for the group."""
        route = Route("", None, tuple(self.problem.visits[node] for node in self.stops(tour)))
        return on_free_vehicle(route, self.tabulator.evaluator.groups[tour.group], busy=set())


class Outcome(NamedTuple):
    plans: list[list["Tour"]]  # one, or a front
    iterations: int
    bound: float | None = None
    routes: Sequence[tuple[int, ...]] = ()  # good ones that it met


class Parameter(NamedTuple):
    default: float
    least: float
    most: float
    help: str


@dataclass(frozen=True)
class Method:
    """`run` names a function as `module:function`, imported when first needed: (task, monitor) → Outcome."""

    title: str
    how: str
    run: str
    source: str = ""
    parameters: dict[str, Parameter] = field(default_factory=dict)
    refuses: tuple[str, ...] = ()  # keys of `methods.features.FEATURES`
    most_orders: int = MOST_ORDERS
    usual_seconds: Callable[[Problem], float | None] = lambda problem: None  # None: it runs to its own stopping rule
    resumes: bool = False  # it improves on a starting plan
    takes_detours: bool = False  # it plans orders that no vehicle can serve alone; else they are inserted afterwards
