"""A file's dates on given terms and roads: the problem of each, and each as it was driven."""

from dataclasses import dataclass, replace
from functools import cached_property

from gvrp_core.model.problem import Problem
from gvrp_core.model.terms import Terms
from gvrp_core.readers.inputs import Inputs
from gvrp_core.readers.order_book import OrderBook
from gvrp_core.readers.saved.plans import current_plan
from gvrp_core.roads.services.service import ServiceError
from gvrp_core.roads.terrain import on_terrain
from gvrp_core.scoring import score
from gvrp_core.studies.multi_day.assumptions import Assumptions
from gvrp_core.studies.multi_day.history import DayRecord, History
from gvrp_core.studies.multi_day.ledger import Ledger
from gvrp_core.support.crash_log import logged
from gvrp_core.support.errors import InputError
from gvrp_core.support.monitor import Monitor


@dataclass(frozen=True, eq=False)
class Month:
    """A month may be any span of days. They are modelled without `fuel_scales`, which their figures get later."""

    inputs: Inputs
    terms: Terms
    road_server: str = ""
    elevation_tiles: str = ""

    @cached_property
    def book(self) -> OrderBook:
        return OrderBook(self.inputs)

    def problem(self, date: str, monitor: Monitor) -> Problem:
        """No map is drawn, so the road server is let go unless its streets have hills."""
        problem = self.book.problem(date, self.terms.but(fuel_scales={}))
        problem = on_terrain(problem, self.road_server, self.elevation_tiles, monitor.part(0, 1, is_silent=True))
        if problem.road_server and problem.matrix and not problem.has_height_profiles:
            return replace(problem, road_server=None, matrix=replace(problem.matrix, from_road_server=True))
        return problem


def as_driven(month: Month, monitor: Monitor) -> History:
    """Score each day as driven. A day that fails is named, and the file is refused only if they all do."""
    dates, days, errors, about = month.book.dates, [], [], Assumptions()
    for index, date in enumerate(dates):
        monitor.report(index / len(dates), f"Day {index + 1:,} of {len(dates):,} as driven")
        try:
            days.append(DayRecord(date) if monitor.is_stopped else _driven(month.problem(date, monitor), date, about))
        except ServiceError:
            raise
        except Exception as error:
            errors.append(error)
            days.append(DayRecord(date, failure="" if monitor.is_stopped else failure_of(error)))
    if len(errors) == len(dates):
        raise errors[0]
    notes = (*month.book.notes, *about.notes("On"))
    fleet, method = tuple(about.fleet.values()), tuple(about.method)
    return History(tuple(days), fleet, notes, method, monitor.is_stopped, own_scales=month.terms.fuel_scales)


def failure_of(error: BaseException) -> str:
    return error.plain if isinstance(error, InputError) else logged(error)


def _driven(problem: Problem, date: str, assumptions: Assumptions) -> DayRecord:
    plan = current_plan(problem)
    result = score(problem, plan, draws=False) if plan else None
    assumptions.add(date, problem, result)
    weight_kg = sum(order.handled_kg for order in problem.orders)
    return DayRecord(date, len(problem.orders), weight_kg, Ledger.as_driven(result, plan) if result and plan else None)
