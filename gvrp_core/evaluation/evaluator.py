"""The evaluation of one route: its loads, its timetable, its fuel and its battery."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from gvrp_core.evaluation.access import Access
from gvrp_core.evaluation.accounting.consumption import Stretches, fuel_by_leg
from gvrp_core.evaluation.battery.charging import must_time_again
from gvrp_core.evaluation.battery.energy import Plugs, with_battery, with_energy
from gvrp_core.evaluation.group import Group, daily_limits, speed_levels
from gvrp_core.evaluation.route import EvaluatedRoute
from gvrp_core.evaluation.schedule import pace
from gvrp_core.evaluation.schedule.departure import schedule, spare_waiting
from gvrp_core.evaluation.schedule.forward_pass import run
from gvrp_core.evaluation.schedule.shifts import Calendar
from gvrp_core.evaluation.schedule.speeds import choose_speeds
from gvrp_core.evaluation.schedule.timetable import Call, Tally, Timetable
from gvrp_core.fuel.cruising import motorway_share
from gvrp_core.fuel.physics import Legs
from gvrp_core.model.groups import allows, interchangeable, scaled_alike
from gvrp_core.model.plan import Route, VisitType
from gvrp_core.model.problem import Problem
from gvrp_core.model.quantities import QUANTITIES, WEIGHT
from gvrp_core.roads.network import NO_ROAD_KM, Network
from gvrp_core.roads.towns import countries_of
from gvrp_core.roads.trace import Trace
from gvrp_core.roads.zones import permits


class RouteEvaluator:
    """The evaluator holds a problem as arrays by node, and its fleet as groups."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.network = problem, Network(problem)
        favoured = problem.usual_vehicles.values() if problem.terms.driver_change_cost else ()
        apart = [*favoured, *scaled_alike(problem.terms.fuel_scales)]
        calendar = Calendar(problem)
        networks, self.groups = {self.network.key: self.network}, []
        for part in interchangeable(problem.fleet, problem.orders, apart, permits(problem.roads, problem.fleet)):
            network = Network(problem, part)
            self.groups.append(Group(part, calendar, networks.setdefault(network.key, network)))
        self.limits, self.levels = daily_limits(problem.terms, self.groups), speed_levels(problem.terms)
        self.delivery = np.column_stack([problem.column(quantity.delivered) for quantity in QUANTITIES])
        self.pickup = np.column_stack([problem.column(quantity.collected) for quantity in QUANTITIES])
        self.locations = calendar.locations
        self.service, self.opens, self.closes = self.locations.service, self.locations.opens, self.locations.closes
        self.is_reload = problem.visit_types == VisitType.RELOAD

    @cached_property
    def plugs(self) -> Plugs:
        return Plugs(self.problem)

    @cached_property
    def countries(self) -> np.ndarray:
        """Each node has a number for its country. All are 0 unless a border would change some vehicle's hours."""
        if not self.problem.is_geographic or all(group.law == group.law_abroad for group in self.groups):
            return np.zeros(len(self.problem.places), dtype=int)
        return np.unique(countries_of(self.problem.points), return_inverse=True)[1]

    def crosses_border(self, nodes: np.ndarray) -> bool:
        return bool((self.countries[nodes] != self.countries[nodes[0]]).any())

    @cached_property
    def allowed(self) -> np.ndarray:
        """Return whether each node allows each group, as node × group."""
        allowed, rows = np.ones((len(self.problem.places), len(self.groups)), dtype=bool), {}
        for node, order in self.problem.order_at.items():
            if any(asked := (order.allowed_names, order.needs)):
                if asked not in rows:
                    rows[asked] = [allows(order, group.vehicle_type) for group in self.groups]
                allowed[node] = rows[asked]
        for index, group in enumerate(self.groups):
            allowed[:, index] &= ~self.access.shut_to(group)
        return allowed

    @cached_property
    def access(self) -> Access:
        return Access(self.problem)

    @cached_property
    def change_prices(self) -> np.ndarray:
        """Return the price of each order leaving its usual driver, as node × group. It is empty if that is free."""
        problem, price = self.problem, self.problem.terms.driver_change_cost
        prices = np.zeros((len(problem.places) if price else 0, len(self.groups)))
        for order, ids in problem.usual_vehicles.items() if price else ():
            prices[problem.node_of[order]] = price
            prices[problem.node_of[order], [self._of_vehicle[name] for name in ids]] = 0.0
        return prices

    @cached_property
    def index_of(self) -> dict[Group, int]:
        return {group: index for index, group in enumerate(self.groups)}

    def groups_for(self, route: Route) -> list[int]:
        """Return the group of the route's vehicle; else those of its type or class, which may be none; else all."""
        if route.vehicle in self._of_vehicle:
            return [self._of_vehicle[route.vehicle]]
        return self._of_name.get(route.vehicle_type, []) if route.vehicle_type else list(range(len(self.groups)))

    def group_of(self, route: Route) -> Group:
        """Return the group of a route that has been given its vehicle."""
        return self.groups[self.groups_for(route)[0]]

    @cached_property
    def _of_vehicle(self) -> dict[str | None, int]:
        return {vehicle.id: index for group, index in self.index_of.items() for vehicle in group.vehicle_type.vehicles}

    @cached_property
    def _of_name(self) -> dict[str, list[int]]:
        types: dict[str, list[int]] = {}
        classes: dict[str, list[int]] = {}
        for group, index in self.index_of.items():
            types.setdefault(group.vehicle_type.type, []).append(index)
            classes.setdefault(group.vehicle_type.vehicle_class, []).append(index)
        return classes | types

    def most_moving(self, group: Group) -> float:
        """Return the minutes that a route's legs may take in all. There is no such bound where some are ferries."""
        return np.inf if group.network.has_ferries else group.day.max_driving

    def service_at(self, group: Group, nodes: np.ndarray) -> np.ndarray:
        return np.where(self.is_reload[nodes], group.reload_min, self.service[nodes])

    def path(self, group: Group, stops: Sequence[int]) -> np.ndarray:
        end = [group.end] if group.vehicle_type.returns else []
        return np.array([group.start, *([group.depot] if group.approach else []), *stops, *end])

    def evaluate(
        self, group: Group, stops: Sequence[int], traces: list[Trace] | None = None, is_shown: bool = False
    ) -> EvaluatedRoute:
        """Time and price a route. A late one has its needless waiting removed only if it `is_shown`."""
        nodes, terms = self.path(group, stops), self.problem.terms
        km = group.network.km(nodes[:-1], nodes[1:])
        calls, closures = (
            self._calls(group, nodes, np.where(km < NO_ROAD_KM, km, 0.0), traces),
            group.locations.closures,
        )
        day = group.day_abroad if self.crosses_border(nodes) else group.day
        table = Timetable(calls, replace(day), Tally(), closures, self.limits, self.levels, np.empty((0, 4)))
        time = choose_speeds if terms.speed_is_chosen else schedule
        driven = partial(self._driven, group, nodes, km, table, traces)
        time(table)
        if group.battery and km.max() < NO_ROAD_KM:
            self.plugs.fit(table, nodes)
            while must_time_again(with_energy(table, driven())):
                time(table)
        if is_shown:
            spare_waiting(table)
        return with_battery(table, driven(), self.plugs) if group.battery else driven()

    def _driven(
        self, group: Group, nodes: np.ndarray, km: np.ndarray, table: Timetable, traces: list[Trace] | None
    ) -> EvaluatedRoute:
        """The timetable is run once more, to log its stretches."""
        table, loads = table._replace(log=np.empty((int(table.tally.logged), 4))), self.loads(group, nodes)
        run(table, table.calls[0].start)
        moving = table.log[table.log[:, 3] > 0]
        legs, minutes, speeds = moving[:, 0].astype(int) - 1, moving[:, 2] - moving[:, 1], moving[:, 3]
        whole_legs = Legs(km, None, loads[:, WEIGHT], group.network.grade(nodes[:-1], nodes[1:], km))
        ferry_min = group.network.ferry_minutes(nodes[:-1], nodes[1:])
        stretches = Stretches.of(whole_legs, legs, speeds, minutes * speeds, traces, ferry_min)
        return EvaluatedRoute(
            group=group,
            nodes=nodes,
            calls=list(table.calls),
            km=km,
            loads=loads,
            driving_min=np.bincount(legs, minutes, len(km)),
            stretches=stretches,
            times_run=table.tally.runs,
            use=fuel_by_leg(group, stretches, table.calls),
            drives=[(start, end) for start, end in moving[:, 1:3].tolist()],
            breaks=[(start, end) for _, start, end, speed in table.log.tolist() if speed == 0],
            change_price=self._change_price(group, nodes),
            crosses_border=self.crosses_border(nodes),
            traces=traces,
        )

    def loads(self, group: Group, nodes: np.ndarray) -> np.ndarray:
        """Return the loads as leg × quantity: the trip's deliveries still to be made, and its pickups so far."""
        trip = np.cumsum(self.is_reload[nodes[:-1]])
        first, end = np.searchsorted(trip, trip), np.searchsorted(trip, trip, side="right")
        dropped, gathered = np.cumsum(self.delivery[nodes], axis=0), np.cumsum(self.pickup[nodes[:-1]], axis=0)
        return (dropped[end] - dropped[:-1]) + (gathered - gathered[first]) + np.outer(first == 0, group.state.load)

    def _change_price(self, group: Group, nodes: np.ndarray) -> float:
        problem = self.problem
        if not problem.terms.driver_change_cost:
            return 0.0
        own = {vehicle.id for vehicle in group.vehicle_type.vehicles}
        usual = (problem.usual_vehicles.get(problem.places[node].id) for node in nodes)
        return problem.terms.driver_change_cost * sum(own.isdisjoint(ids) for ids in usual if ids)

    def _calls(self, group: Group, nodes: np.ndarray, km: np.ndarray, traces: list[Trace] | None) -> list[Call]:
        """A route that does not return ends with a call at no distance, when its last service is over."""
        ends, locations = nodes[1:], group.locations
        road_speed = group.network.road_speed(nodes[:-1], ends, km)
        usual, top = pace.usual_speed(group.day, road_speed), pace.top_speed(group.day, road_speed)
        service, setup = self.service_at(group, ends), self.locations.setup_after(nodes[:-1], ends)
        times = np.column_stack(
            [km, usual, top, top, locations.opens[ends], locations.closes[ends], service, setup]
        ).tolist()
        rows = [row + closures for row, closures in zip(times, locations.closure_rows[ends].tolist(), strict=True)]
        last = rows.pop()[:4] if group.vehicle_type.returns else [0.0, *[group.top_speed] * 3]
        first, final = Call(opens=group.opens, closes=group.leaves_by), replace(Call(*last), closes=group.closes)
        if group.hours.sees_closing and not group.state.is_under_way:
            first.first_closure, first.end_closure = locations.closure_rows[group.start].tolist()
        if group.hours.sees_closing and group.vehicle_type.returns:
            final.first_closure, final.end_closure = locations.closure_rows[group.end].tolist()
        calls = [first, *(Call(*row) for row in rows), final]
        fast = motorway_share(km, usual)
        if traces and traces[0].fast_km is not None:
            fast = np.array([min(1.0, (trace.fast_km or 0.0) / (trace.km or 1.0)) for trace in traces])
        for call, *leg in zip(
            calls[1:], group.network.ferry_minutes(nodes[:-1], ends).tolist(), fast.tolist(), strict=False
        ):
            call.afloat, call.fast_share = leg
        return calls
