"""Interchangeable vehicles on a problem's terms: their meter, rates, hours, speeds and battery."""

from copy import copy
from dataclasses import replace
from math import inf

import numpy as np

from gvrp_core.evaluation.objective import Rates, rates_of
from gvrp_core.evaluation.schedule import breaks, pace
from gvrp_core.evaluation.schedule.drivers_hours import Law, country_of, law_of, regime_of
from gvrp_core.evaluation.schedule.locations import Locations
from gvrp_core.evaluation.schedule.shifts import Calendar
from gvrp_core.evaluation.schedule.timetable import Day
from gvrp_core.fuel import cruising
from gvrp_core.fuel.battery import battery_of, hourly_fuel
from gvrp_core.fuel.meter import meter_of
from gvrp_core.fuel.physics import NO_LIMITER, Limiter, Values
from gvrp_core.fuel.presets import gross_kg
from gvrp_core.model.fleet import LIGHT_VEHICLE_KG, VehicleType
from gvrp_core.model.problem import Problem
from gvrp_core.model.terms import Terms
from gvrp_core.model.vehicle_state import VehicleState
from gvrp_core.roads.network import Network
from gvrp_core.roads.towns import at_depot
from gvrp_core.support.text import DAY_MIN

USUAL_START_MIN = 480.0
USUAL_SPEED_BOUNDS = (40.0, 90.0)
FASTEST_ROAD_KMH = 200.0
LORRY_KMH = 90.0  # the limiter that the law asks for
DAYS_OF_LIMITS = 3
SPEEDS_TRIED = 1001
Limit = tuple[float, float]  # of a time of day: in km/h, and as a share of the usual speed


def or_no_limit(limit: float | None) -> float:
    return inf if limit is None else limit


def speed_bounds(vehicle_type: VehicleType) -> tuple[float, float]:
    """Blank bounds are the usual ones, widened to take in the vehicle's own speed."""
    lowest = vehicle_type.min_speed_kmh or min(
        USUAL_SPEED_BOUNDS[0], vehicle_type.speed_kmh, or_no_limit(vehicle_type.max_speed_kmh)
    )
    return lowest, vehicle_type.max_speed_kmh or max(USUAL_SPEED_BOUNDS[1], vehicle_type.speed_kmh, lowest)


def cheapest_speed(per_hour: float, per_square: float) -> float:
    """Return the speed v, in km/h, that minimises per_hour/v + per_square·v²."""
    return (per_hour / (2 * per_square)) ** (1 / 3) if per_square else inf


def daily_limits(terms: Terms, groups: list["Group"]) -> np.ndarray:
    """Return rows of start, end, km/h and share of the usual speed for the first days. A row may span midnight."""
    fastest, first_day = max(group.top_speed for group in groups), -any(group.opens < 0 for group in groups)
    limits = [(start, end, speed, inf) for start, end, speed in terms.speed_limits if speed < fastest]
    limits += [(start, end, inf, share) for start, end, share in terms.traffic if share < 1]
    rows = [
        (start + day * DAY_MIN, end + (day + (end <= start)) * DAY_MIN, speed, share)
        for start, end, speed, share in limits
        for day in range(first_day - (end <= start), DAYS_OF_LIMITS)
    ]
    return np.array(sorted(rows), dtype=float).reshape(-1, 4)


def speed_levels(terms: Terms) -> np.ndarray:
    return np.unique(np.array(terms.speed if isinstance(terms.speed, tuple) else (), dtype=float))


def _under(day: Day, law: Law) -> Day:
    return replace(
        day,
        max_duration=min(day.max_duration, law.max_day),
        max_driving=min(day.max_driving, law.max_driving),
        max_duty=law.max_duty,
        lawful_work=breaks.MOST_WORK_MIN if law.has_work_breaks else inf,
        lawful_driving=breaks.MOST_DRIVING_MIN if law.has_lorry_rules else inf,
        has_breaks=day.has_breaks or law.has_work_breaks,
    )


def _rest_of(day: Day, state: VehicleState, now: float) -> Day:
    clocks = state.clocks
    return replace(
        day,
        usual_start=now,
        max_duration=day.max_duration - clocks.out,
        max_driving=day.max_driving - clocks.driving,
        max_duty=day.max_duty - clocks.out,
        overtime_after=max(0.0, day.overtime_after - clocks.out),
        lunch_by=inf if clocks.has_lunched else day.lunch_by,
        lunch_over=inf if clocks.has_lunched else max(day.lunch_over, now + day.lunch_min),
        driving_since_own_break=clocks.driving_since_own_break,
        driving_since_lawful_break=clocks.driving_since_lawful_break,
        work_since_lawful_break=clocks.work_since_lawful_break,
        worked=clocks.out - clocks.rested,
        rested=clocks.rested,
        spent_kwh=state.spent_kwh,
    )


class Group:
    """A group is a set of interchangeable vehicles. Its `vehicle_type` holds only these, and their count."""

    def __init__(self, vehicle_type: VehicleType, calendar: Calendar, network: Network) -> None:
        problem, self.calendar, self.network = calendar.problem, calendar, network
        self.vehicle_type, self.depot = vehicle_type, problem.depot_node(vehicle_type)
        self.terms = terms = at_depot(problem, self.depot) if vehicle_type.fuel == "electric" else problem.terms
        self.meter = meter_of(vehicle_type, terms)
        self.rates = rates_of(vehicle_type, terms, terms.weights)
        self.state = VehicleState(problem.node_of[vehicle_type.start_at] if vehicle_type.start_at else self.depot)
        self.end = problem.node_of[vehicle_type.end_at] if vehicle_type.end_at else self.depot  # if it returns
        self.hours, self.reload_min = calendar.hours_of(vehicle_type), vehicle_type.reload_min or 0.0
        self.opens, self.leaves_by, self.closes = self.hours.opens, self.hours.leaves_by, self.hours.closes
        self.day = self._own_day(terms)
        self._set_speeds(problem)
        self.battery = battery_of(vehicle_type, terms)
        self._set_battery()
        self.regime = regime_of(problem, self.depot, terms.drivers_hours)
        country = country_of(problem, self.depot) if self.regime else ""
        self.law, self.law_abroad = (
            law_of(self.regime, country, vehicle_type, is_abroad) for is_abroad in (False, True)
        )
        self.day, self.day_abroad = _under(self.day, self.law), _under(self.day, self.law_abroad)

    def resumed(self, state: VehicleState) -> "Group":
        """Return the group for the rest of the day, of a vehicle that is under way."""
        assert state.time is not None
        group = copy(self)
        group.state, group.opens, group.leaves_by = state, state.time, state.time
        group.day, group.day_abroad = (_rest_of(day, state, state.time) for day in (self.day, self.day_abroad))
        return group

    @property
    def start(self) -> int:
        return self.state.node

    @property
    def locations(self) -> Locations:
        """These locations hold only the time windows that this group's shift meets."""
        return self.calendar.locations_in(self.hours.shift)

    @property
    def top_speed(self) -> float:
        """No leg's mean speed is higher than this."""
        return min(self.day.top_speed, self.day.usual_speed) if self.day.cruises else self.day.top_speed

    def driven(
        self, km: Values, road_speed: Values, speed: float, limit: Limit | None = None
    ) -> tuple[Values, Limiter]:
        """Return the mean speed and the limiter with at most `speed` set, in usual traffic or under a `limit`."""
        usual, speed = pace.usual_speed(self.day, road_speed), np.minimum(pace.top_speed(self.day, road_speed), speed)
        fast = cruising.motorway_share(km, usual) if self.day.cruises else 0.0
        mean = pace.mean_at(self.day, fast, usual, speed)
        if limit:
            mean = np.minimum(mean, np.minimum(limit[0], limit[1] * usual))
        return mean, self.limiter(fast, usual, speed, mean)

    def limiter(self, fast: Values, usual: Values, speed: Values, mean: Values) -> Limiter:
        return Limiter(speed, cruising.limited_share(fast, usual, speed, mean)) if self.day.cruises else NO_LIMITER

    @property
    def count(self) -> float:
        return or_no_limit(self.vehicle_type.count)

    @property
    def name(self) -> str:
        """Return the vehicle's id if the group has only one, and otherwise the type's name."""
        vehicles = self.vehicle_type.vehicles
        return vehicles[0].id if len(vehicles) == 1 and not self.vehicle_type.nameless else self.vehicle_type.type

    @property
    def approach(self) -> list[int]:
        """Return the start node if the vehicle must first drive to its depot to load, and otherwise nothing."""
        return [] if self.start == self.depot or self.state.is_under_way else [self.start]

    @property
    def is_lorry(self) -> bool:
        return gross_kg(self.vehicle_type) > LIGHT_VEHICLE_KG

    def _own_day(self, terms: Terms) -> Day:
        given = self.vehicle_type
        day = Day(
            usual_start=self.opens if self.hours.has_start else USUAL_START_MIN,
            max_duration=or_no_limit(given.max_duration_h) * 60,
            max_driving=or_no_limit(given.max_driving_h) * 60,
            break_after=or_no_limit(given.break_after_h) * 60,
            break_min=given.break_min or 0.0,
            overtime_after=or_no_limit(given.overtime_after_h) * 60,
            per_overtime_min=terms.weights.get("cost", 0.0) * given.overtime_premium / 60,
        )
        if given.break_start is not None and given.break_end is not None:
            midnight, day.lunch_min = DAY_MIN * self.calendar.lunch_day(given, self.hours.shift), given.lunch_min
            day.lunch_by = midnight + given.break_end - given.lunch_min
            day.lunch_over = midnight + given.break_start + given.lunch_min
        day.has_breaks = min(day.break_after, day.lunch_by) < inf
        return day

    def _set_battery(self) -> None:
        if self.battery:
            day = self.day
            day.usable, day.charge_kw = self.battery.usable_kwh, self.battery.charge_kw
            day.efficiency, day.per_paid_min = self.vehicle_type.efficiency, self.rates.per_h / 60
            day.kwh_per_min = sum(hourly_fuel(self.vehicle_type, self.terms)) * day.efficiency / 60

    def _set_speeds(self, problem: Problem) -> None:
        """A vehicle's own top speed caps its road's mean speed; or, where the model knows of cruising, is a limiter."""
        terms, given, day = problem.terms, self.vehicle_type, self.day
        knows_cruising, own_top = self.meter.model.knows_cruising, or_no_limit(given.max_speed_kmh)
        lawful = LORRY_KMH if problem.is_on_served_roads and self.is_lorry and own_top == inf else FASTEST_ROAD_KMH
        own = (inf if knows_cruising else own_top) if self.network.has_times else given.speed_kmh
        limiter = min(or_no_limit(terms.top_speed), own_top if knows_cruising else inf)
        day.usual_speed = min(terms.speed if isinstance(terms.speed, float) else own, lawful)
        day.top_speed = min(limiter, lawful)
        day.cruises = knows_cruising and (terms.speed_is_chosen or terms.varies_by_time or limiter < inf)
        if terms.speed_is_chosen:
            self._free_speed(terms)
        else:
            day.top_speed = day.cheap_speed = day.top_speed if day.cruises else min(day.top_speed, day.usual_speed)

    def _free_speed(self, terms: Terms) -> None:
        """Set the speeds that are best for the objective, or for cost if the objective does not depend on speed."""
        rates = (
            self.rates if self.rates.per_fuel or self.rates.per_h else rates_of(self.vehicle_type, terms, {"cost": 1.0})
        )
        per_hour, per_square = (rates.per_fuel * part for part in self.meter.speed_curve)
        self.day.per_min, self.day.per_driving_min, self.day.per_square = rates.per_h / 60, per_hour / 60, per_square
        levels = speed_levels(terms)
        lowest, highest = (levels[0], levels[-1]) if levels.size else speed_bounds(self.vehicle_type)
        top = self.day.top_speed = float(min(self.day.top_speed, highest))
        lowest, levels = min(lowest, top), levels.clip(max=top)
        easy = cheapest_speed(per_hour, per_square) if per_square else self.vehicle_type.speed_kmh
        cheap = cheapest_speed(per_hour + rates.per_h, per_square) if rates.per_h else easy
        self.day.easy_speed, self.day.cheap_speed = np.clip([easy, cheap], lowest, top).tolist()
        if not self.meter.follows_speed_curve:
            self._try_speeds(levels if levels.size else np.linspace(lowest, top, SPEEDS_TRIED), rates)
        elif levels.size:
            prices = (per_hour + rates.per_h) / levels + per_square * levels**2
            self.day.cheap_speed = float(levels[np.lexsort((abs(levels - cheap), prices))[0]])

    def _try_speeds(self, speeds: np.ndarray, rates: Rates) -> None:
        """Find the best speeds by enumeration, for a fuel model that gives them in no closed form."""
        fuel = rates.per_fuel * self.meter.per_km(speeds)
        self.day.easy_speed = float(speeds[fuel.argmin()])
        self.day.cheap_speed = float(speeds[(fuel + rates.per_h / speeds).argmin()])
