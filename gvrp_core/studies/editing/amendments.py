"""Changes to a day's orders or fleet that are made beside its plan. They apply to the problem, and leave its tables."""

from dataclasses import dataclass, replace

import numpy as np

from gvrp_core.model.fleet import VehicleType
from gvrp_core.model.places import Order
from gvrp_core.model.plan import Route
from gvrp_core.model.problem import Matrix, Problem
from gvrp_core.support.errors import refusal
from gvrp_core.support.notes import Note


@dataclass(frozen=True)
class Cancelled:
    order: Order

    def applied_to(self, problem: Problem) -> Problem:
        return replace(problem, orders=tuple(order for order in problem.orders if order.id != self.order.id))

    def __str__(self) -> str:
        return f"Cancelled {self.order.label}"


@dataclass(frozen=True)
class Added:
    order: Order

    def check(self, problem: Problem) -> None:
        if self.order.id in problem.node_of:
            raise refusal(f"The id {self.order.id} is in use.", "Give the new order another.")
        if problem.matrix and not problem.has_router:
            raise refusal("The given matrix has no distances for a new order.", "Add it to the orders and the matrix.")

    def applied_to(self, problem: Problem) -> Problem:
        """Add the order, unless the tables already have its id. No road leads to it until one is fetched."""
        if self.order.id in problem.node_of:
            return problem
        matrix = problem.matrix and _with_place(problem.matrix, self.order.id)
        notes = problem.notes
        if matrix is not problem.matrix and not problem.has_router:
            notes += (Note.warning(f"The matrix is read for the table's orders alone, so add {self.order.id} there."),)
        return replace(problem, orders=(*problem.orders, self.order), matrix=matrix, notes=notes)

    def __str__(self) -> str:
        return f"Added {self.order.label}"


@dataclass(frozen=True)
class TakenOut:
    """The vehicle of a route is taken off duty."""

    route: Route
    vehicle_type: VehicleType  # as it was then

    @classmethod
    def of(cls, route: Route, problem: Problem) -> "TakenOut":
        return cls(route, problem.types[route.vehicle_type or ""])

    def applied_to(self, problem: Problem) -> Problem:
        return replace(
            problem.with_types(self._reduced(problem)), retired_routes=(*problem.retired_routes, self.route.id)
        )

    def _reduced(self, problem: Problem) -> list[VehicleType]:
        """Return the type less that vehicle. After a fleet edit, match its driver, or the most alike nameless one."""
        if self.route.vehicle:
            driver = next(vehicle.driver for vehicle in self.vehicle_type.vehicles if vehicle.id == self.route.vehicle)
            driven = [vehicle.id for vehicle in problem.vehicles.values() if driver and vehicle.driver == driver]
            ids = [self.route.vehicle] if self.route.vehicle in problem.vehicles else driven[:1]
            return [problem.type_of[name].without([name]) for name in ids]
        then = dict(self.vehicle_type)
        pool = problem.classes.get(self.vehicle_type.vehicle_class) or [
            vehicle_type for vehicle_type in problem.fleet if vehicle_type.preset == then["preset"]
        ]
        alike = sorted(pool, key=lambda vehicle_type: sum(then[field] != value for field, value in vehicle_type))
        return [vehicle_type.without([], nameless=1) for vehicle_type in alike if vehicle_type.nameless][:1]

    def __str__(self) -> str:
        return f"Took out {self.route.vehicle or f'the {self.route.vehicle_type} of {self.route.id}'}"


Amendment = Cancelled | Added | TakenOut


def _with_place(matrix: Matrix, name: str) -> Matrix:
    if name in matrix.ids:
        return matrix
    km, minutes = (
        table if table is None else np.pad(table, (0, 1), constant_values=np.inf)
        for table in (matrix.km, matrix.minutes)
    )
    afloat = None if matrix.ferry_minutes is None else np.pad(matrix.ferry_minutes, (0, 1))
    by_class = tuple(_with_place(own, name) for own in matrix.by_class)
    return replace(matrix, ids=(*matrix.ids, name), km=km, minutes=minutes, ferry_minutes=afloat, by_class=by_class)
