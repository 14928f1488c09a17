"""A file's dates on given terms and roads: the problem of each, and each as it was driven."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from gvrp_core.evaluation.result import Result
from gvrp_core.fuel import model_named
from gvrp_core.fuel.fuels import factor_source
from gvrp_core.model.fleet import VehicleType
from gvrp_core.model.plan import Plan
from gvrp_core.model.problem import Problem
from gvrp_core.model.terms import Terms
from gvrp_core.readers.inputs import Inputs
from gvrp_core.readers.order_book import OrderBook
from gvrp_core.readers.plans import current_plan
from gvrp_core.roads.network import Network
from gvrp_core.roads.service import ServiceError
from gvrp_core.roads.terrain import on_terrain
from gvrp_core.scoring import score
from gvrp_core.studies.month.history import Day, History
from gvrp_core.studies.month.ledger import Ledger
from gvrp_core.support.crash_log import logged
from gvrp_core.support.errors import InputError
from gvrp_core.support.monitor import Monitor
from gvrp_core.support.notes import Note
from gvrp_core.support.text import counted


@dataclass(frozen=True, eq=False)
class Month:
    """Or any other span. Its days are modelled without the terms' `fuel_scales`, which their figures get later."""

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
    """A day that fails is named. Only if they all do is the file refused."""
    dates, days, errors, about = month.book.dates, [], [], _About()
    for index, date in enumerate(dates):
        monitor.report(index / len(dates), f"Day {index + 1:,} of {len(dates):,} as driven")
        try:
            days.append(Day(date) if monitor.is_stopped else _driven(month.problem(date, monitor), date, about))
        except ServiceError:
            raise
        except Exception as error:
            errors.append(error)
            days.append(Day(date, failure="" if monitor.is_stopped else failure_of(error)))
    if len(errors) == len(dates):
        raise errors[0]
    notes = (*month.book.notes, *about.notes())
    fleet, method = tuple(about.fleet.values()), tuple(about.method)
    return History(tuple(days), fleet, notes, method, monitor.is_stopped, month.terms.fuel_scales)


def failure_of(error: BaseException) -> str:
    return error.plain if isinstance(error, InputError) else logged(error)


def _driven(problem: Problem, date: str, about: "_About") -> Day:
    plan = current_plan(problem)
    result = score(problem, plan, draws=False) if plan else None
    about.add(date, problem, result)
    weight_kg = sum(order.weight_kg + order.pickup_kg for order in problem.orders)
    return Day(date, len(problem.orders), weight_kg, Ledger.of(result) if result else None)


class _About:
    """What the days have to say of their fleet and their assumptions."""

    def __init__(self) -> None:
        self.fleet: dict[str, VehicleType] = {}
        self.method: dict[str, None] = {}
        self._notes: dict[str, Iterable[str]] = {}

    def add(self, date: str, problem: Problem, result: Result | None) -> None:
        self.fleet |= problem.types
        self._notes[date] = dict.fromkeys((result or score(problem, Plan(), draws=False)).notes)
        self.method |= dict.fromkeys(_method(result) if result else ())

    def notes(self) -> Iterator[str]:
        """Those of most days as they are. Of others that differ only in their figures, the first stands for all."""
        times = Counter(note for notes in self._notes.values() for note in notes)
        usual = {note: None for note, count in times.items() if 2 * count > len(self._notes)}
        rare: dict[str, list[tuple[str, str]]] = {}
        for date, note in ((date, note) for date, notes in self._notes.items() for note in notes if note not in usual):
            rare.setdefault(re.sub(r"\d[\d,. ]*(and [\d,]+ more)?", "", note), []).append((date, note))
        yield from usual
        for (date, note), *others in rare.values():
            likewise = f" Likewise on {counted(len(dates), 'other day')}." if (dates := dict(others)) else ""
            text = Note.of(note).plain.removeprefix("Warning: ")
            yield Note(f"On {date}: {text}{likewise}", is_warning=Note.of(note).is_warning)


def _method(result: Result) -> Iterator[str]:
    model = model_named(result.problem.terms.fuel_model)
    yield f"The fuel of each route is modelled from its vehicle, distance and load. The model is: {model.title}."
    yield Network(result.problem).note()
    for group in dict.fromkeys(route.group for route in result.evaluated):
        fuel, source = group.meter.fuel, factor_source(group.vehicle_type.fuel, group.terms).replace("your", "our")
        yield f"{fuel.label}: {fuel.wtw:.4g} kg CO2e per {fuel.unit}, well-to-wheel ({source})."
