"""Checks a plan's JSON against its problem's plain fields. It imports nothing from the product, on purpose."""

from itertools import pairwise
from math import dist, inf

EPS = 1e-4


def breaches(result):
    """Every rule that the plan breaks, and every figure that does not add up."""
    problem, routes, legs = result.problem, result.to_dict()["routes"], result.legs()
    runs = [Run(problem, route, legs[legs.route == route["id"]]) for route in routes]
    found = [f"{run.route['id']}: {text}" for run in runs for text in run.breaches()]
    named = [route["vehicle"] for route in routes if route["vehicle"]]
    found += ["a vehicle drives twice"] * (len(set(named)) < len(named))
    used = [route["vehicle_type"] for route in routes]
    return found + [
        f"too many {vehicle_type.type}"
        for vehicle_type in problem.fleet
        if used.count(vehicle_type.type) > _limit(vehicle_type.count)
    ]


def _limit(value, factor=1):
    return inf if value is None else value * factor


def _daily(start, end):
    """A span on each of the days around the first."""
    return (
        [(start + day, end + day) for day in (-1440, 0, 1440)]
        if None not in (start, end)
        else [(start or 0, _limit(end))]
    )


def _is_open(place, start, until):
    spans = [(place.window_start, place.window_end), *getattr(place, "later_windows", ())]
    return any(a - EPS <= start and until <= b + EPS for span in spans for a, b in _daily(*span))


def _overlap(spans, first, last):
    return sum(max(0, min(end, last) - max(start, first)) for start, end in spans)


class Run:
    def __init__(self, problem, route, legs):
        self.burnt = (legs.fuel - legs.fuel_auxiliary - legs.fuel_heating).tolist()
        self.problem, self.route, self.terms = problem, route, problem.terms
        self.type = next(vehicle_type for vehicle_type in problem.fleet if vehicle_type.type == route["vehicle_type"])
        self.vehicle = next((vehicle for vehicle in self.type.vehicles if vehicle.id == route["vehicle"]), None)
        self.places = {place.id: place for place in (*problem.depots, *problem.orders)}
        self.depot = self.places[self.type.depot or problem.depots[0].id]
        self.first = self.places[self.type.start_at or self.depot.id]
        self.last = self.places[self.type.end_at or self.depot.id] if self.type.returns else None
        self.stops = [(self.places[stop["id"]], stop) for stop in route["stops"]]
        if self.stops[0][0] is self.depot:  # a charge while it loads, after a start from elsewhere
            del self.stops[0]
        self.orders = [place for place, stop in self.stops if stop["type"] == "order"]
        self.breaks = [(rest["start_min"], rest["end_min"]) for rest in route["breaks"]]
        self.matrix = problem.matrix
        if self.matrix and self.type.preset != "van":
            self.matrix = next(
                (own for own in self.matrix.by_class if own.road_class.size.gross_kg > 3500), self.matrix
            )
        self.leaves, self.ends = route["depart_min"], route["return_min"]

    def breaches(self):
        checks = (self.who, self.loads, self.distance, self.locations, self.day, self.lunch, self.law, self.wages)
        return [text for check in (*checks, self.battery) for is_kept, text in check() if not is_kept]

    def who(self):
        has = {*self.type.features, *(self.vehicle.features if self.vehicle else ())}
        yield not self.vehicle or self.vehicle.on_duty, "off duty"
        yield len(self.orders) <= _limit(self.type.max_stops), "too many stops"
        for order in self.orders:
            yield set(order.needs) <= has, f"{order.id} lacks a feature"
            yield self.type.type in (order.allowed_vehicles or [self.type.type]), f"{order.id} bars the type"
            yield not self.matrix or order.id not in self.matrix.barred.get(self.depot.id, ()), f"{order.id} is barred"
            tied = order.tied_to.get(self.type.type)
            yield not tied or self.route["vehicle"] in tied, f"{order.id} bars the vehicle"

    def loads(self):
        trips = [[]]
        for place, stop in (pair for pair in self.stops if pair[1]["type"] != "charge"):
            yield stop["type"] == "order" or place is self.depot, "reloads elsewhere"
            trips[-1].append(place) if stop["type"] == "order" else trips.append([])
        yield len(trips) <= self.type.max_trips, "too many trips"
        for trip in trips:
            yield sum(order.pallets for order in trip) <= _limit(self.type.capacity_pallets) + EPS, "too many pallets"
            yield sum(order.volume_m3 for order in trip) <= _limit(self.type.capacity_m3) + EPS, "too much volume"
            for done in range(len(trip) + 1):
                kg = sum(order.pickup_kg for order in trip[:done]) + sum(order.weight_kg for order in trip[done:])
                yield kg <= self.type.capacity_kg + EPS, "too heavy"

    def km(self, one, other):
        if matrix := self.matrix:
            return matrix.km[matrix.ids.index(one.id), matrix.ids.index(other.id)]
        return dist((one.x, one.y), (other.x, other.y))

    def least_minutes(self, one, other, limiter=None):
        speed, matrix = self.terms.speed, self.matrix
        has_times = matrix and matrix.minutes is not None
        if speed is None:
            speed = inf if has_times else self.type.speed_kmh
        top = max(90, self.type.speed_kmh) if speed == "optimal" else max(speed) if isinstance(speed, tuple) else speed
        by_road = matrix.minutes[matrix.ids.index(one.id), matrix.ids.index(other.id)] if has_times else 0
        if self.terms.fuel_model == "traffic" and not isinstance(speed, float) and not has_times:
            top = min(top, self.type.speed_kmh)
        return max(60 * self.km(one, other) / min(top, limiter or _limit(self.terms.top_speed)), by_road)

    def legs(self):
        approach = [self.first] * (self.first is not self.depot)
        return list(pairwise([*approach, self.depot, *(place for place, _ in self.stops), *filter(None, [self.last])]))

    def distance(self):
        km = sum(self.km(*leg) for leg in self.legs())
        yield abs(km - self.route["distance_km"]) < EPS, "the km do not add up"
        yield km <= _limit(self.type.range_km) + EPS, "out of range"

    def service(self, place):
        return 0 if place in self.problem.chargers else getattr(place, "service_min", self.type.reload_min or 0)

    def locations(self):
        """Between two stops there is time for the way, the parking and the breaks."""
        before, free, loading = self.depot, self.leaves, 0
        if self.first is not self.depot:
            loading = self.least_minutes(self.first, self.depot) + self.type.reload_min
            latest = self.stops[0][1]["arrive_min"] - self.type.reload_min
            hours = _daily(self.depot.window_start, self.depot.window_end)
            yield any(a <= latest + EPS and self.leaves <= b for a, b in hours), "loads while the depot is shut"
        for place, stop in self.stops:
            arrive, start, service = stop["arrive_min"], stop["start_min"], self.service(place)
            moving = arrive - free - _overlap(self.breaks, free, arrive) - loading
            yield moving >= self.least_minutes(before, place) - EPS, f"too fast to {place.id}"
            yield self.keeps_to_traffic(before, place, free, arrive), f"outruns the rush hour to {place.id}"
            paid = getattr(before, "setup_min", 0) if (before.x, before.y) == (place.x, place.y) else 0
            parking = start - arrive - _overlap(self.breaks, arrive, start)
            yield parking >= max(0, getattr(place, "setup_min", 0) - paid) - EPS, f"no time to park at {place.id}"
            yield _overlap(self.breaks, start, start + service) < EPS, f"a break while serving {place.id}"
            until = start + service * self.terms.finish_in_window * (stop["type"] == "order")
            until = stop["leave_min"] if stop["type"] == "charge" else until
            yield stop["leave_min"] >= start + service - EPS, f"leaves {place.id} too soon"
            yield _is_open(place, start, until), f"{place.id} is shut"
            before, free, loading = place, stop["leave_min"], 0
        way_back = self.least_minutes(before, self.last) if self.last else 0
        yield self.ends - free - _overlap(self.breaks, free, self.ends) >= way_back - EPS, "too fast home"

    def keeps_to_traffic(self, one, other, leaves, arrives):
        """A minute of rush hour counts for its share of a minute."""
        if self.terms.speed is not None:
            return True
        periods = [(_daily(start, end + 1440 * (end <= start)), share) for start, end, share in self.terms.traffic]
        lost = sum((1 - share) * _overlap(spans, leaves, arrives) for spans, share in periods)
        return arrives - leaves - lost >= self.least_minutes(one, other, limiter=inf) - EPS

    def day(self):
        vehicle_type = self.type
        shifts = (
            _daily(vehicle_type.shift_start, vehicle_type.shift_end)
            if vehicle_type.shift_start is not None
            else [(-inf, _limit(vehicle_type.shift_end))]
        )
        yield any(a - EPS <= self.leaves and self.ends <= b + EPS for a, b in shifts), "works outside its shift"
        yield self.first.window_start is None or _is_open(self.first, self.leaves, self.leaves), "leaves a shut depot"
        yield not self.last or _is_open(self.last, self.ends, self.ends), "ends at a shut depot"
        yield self.ends - self.leaves <= _limit(vehicle_type.max_duration_h, 60) + EPS, "too long a day"
        yield self.driven(self.leaves, self.ends) <= _limit(vehicle_type.max_driving_h, 60) + EPS, "too much driving"
        edges = [self.leaves, *(time for span in self.breaks for time in span), self.ends]
        yield all(one <= later + EPS for one, later in pairwise(edges)), "breaks overlap, or lie outside the day"
        if vehicle_type.break_after_h:
            longest = max(self.driven(*spell) for spell in self.spells(vehicle_type.break_min))
            yield longest <= 60 * vehicle_type.break_after_h + EPS, "drives too long without its own break"

    def driven(self, first, last):
        """At least. From home, the way to the first stop also holds the loading, and a wait for the depot."""
        starts = [self.leaves, *(stop["leave_min"] for _, stop in self.stops)]
        arrivals = [*(stop["arrive_min"] for _, stop in self.stops), self.ends]
        legs = [(max(start, first), min(end, last)) for start, end in zip(starts, arrivals, strict=True)]
        moving = [max(0, end - start - _overlap(self.breaks, start, end)) for start, end in legs]
        if self.first is not self.depot:
            whole = arrivals[0] - starts[0] - _overlap(self.breaks, starts[0], arrivals[0])
            moving[0] = max(0, moving[0] - (whole - sum(self.least_minutes(*leg) for leg in self.legs()[:2])))
        return sum(moving)

    def spells(self, length):
        long = [time for span in self.breaks if span[1] - span[0] >= length - EPS for time in span]
        edges = [self.leaves, *long, self.ends]
        return list(zip(edges[::2], edges[1::2], strict=True))

    def lunch(self):
        """Time off after the route will do, and so will time before a half day."""
        vehicle_type = self.type
        if vehicle_type.break_start is not None:
            length = (
                vehicle_type.break_min
                if vehicle_type.break_min and not vehicle_type.break_after_h
                else vehicle_type.break_end - vehicle_type.break_start
            )
            for first, last in _daily(vehicle_type.break_start, vehicle_type.break_end):
                is_off_before = self.ends - self.leaves <= 240 + EPS or self.leaves >= last - EPS
                free = [(-inf, self.leaves if is_off_before else -inf), *self.breaks, (self.ends, inf)]
                yield max(_overlap([span], first, last) for span in free) >= length - EPS, "no lunch"

    def law(self):
        if self.terms.drivers_hours != "eu":
            return
        has_own_day = self.type.max_duration_h and self.type.preset in ("van", "e-van")
        yield has_own_day or self.ends - self.leaves <= 780 + EPS, "is out for over 13 h"
        yield self.type.max_driving_h or self.driven(self.leaves, self.ends) <= 600 + EPS, "drives over 10 h"
        rests = [span for span in self.breaks if span[1] - span[0] >= 15 - EPS]
        yield max(b - a - _overlap(rests, a, b) for a, b in self.spells(30)) <= 360 + EPS, "works over 6 h"
        rested = _overlap(rests, self.leaves, self.ends)
        yield self.ends - self.leaves - rested <= 540 + EPS or rested >= 45 - EPS, "a long day without 45 minutes"
        if self.type.preset not in ("van", "e-van"):
            yield max(self.driven(*spell) for spell in self.spells(45)) <= 270 + EPS, "drives over 4.5 h"
            yield self.driven(self.leaves, self.ends) <= 540 + EPS, "drives over 9 h"

    def battery(self):
        """From each stop to the next. From home, the first leg and the loading are taken on trust."""
        vehicle_type = self.type
        if not vehicle_type.battery_kwh:
            yield all(stop["type"] != "charge" for _, stop in self.stops), "calls at a charger without a battery"
            return
        cold, kept = max(0, 1 - self.problem.temperature / 20), 1 - (vehicle_type.charging_loss_percent or 0) / 100
        kept = 0.9 if vehicle_type.charging_loss_percent is None else kept
        full = vehicle_type.battery_kwh * (1 - 0.18 * cold)
        reserve = (
            vehicle_type.battery_kwh
            * (10 if vehicle_type.reserve_percent is None else vehicle_type.reserve_percent)
            / 100
        )
        per_min = (self.route["fuel"] - sum(self.burnt)) * kept / (self.ends - self.leaves)
        burnt, level, left = self.burnt[self.first is not self.depot :], full, self.leaves
        for index, (place, stop) in enumerate(self.stops):
            level -= burnt[index] * kept + per_min * (stop["arrive_min"] - left)
            level = stop["battery_kwh"] if index == 0 and self.first is not self.depot else level
            yield abs(level - stop["battery_kwh"]) < EPS, f"the battery does not add up at {place.id}"
            yield level <= full + EPS, f"over full at {place.id}"
            kw = 0 if stop["type"] == "order" else min(_limit(vehicle_type.charge_kw), _limit(place.charge_kw))
            plugged, left = (stop["leave_min"] - stop["start_min"]) * (kw * kept / 60 > per_min), stop["leave_min"]
            level -= per_min * (left - stop["arrive_min"] - plugged)
            yield level >= reserve - EPS, f"flat at {place.id}"
            yield stop["charged_kwh"] <= plugged * (kw * kept / 60 - per_min) + EPS, f"charges too fast at {place.id}"
            level += stop["charged_kwh"]
            yield level <= full + EPS, f"charged over full at {place.id}"
        level -= burnt[-1] * kept * bool(self.last) + per_min * (self.ends - left)
        yield level >= reserve - EPS, "flat on the way back"
        yield abs(full - level - self.route["refill_kwh"] * kept) < EPS, "the night's kWh do not add up"

    def wages(self):
        hours = (self.ends - self.leaves) / 60
        plain = min(hours, _limit(self.type.overtime_after_h))
        due = plain * self.type.wage_per_h + (hours - plain) * (self.type.overtime_per_h or 0)
        yield abs(due - self.route["cost_wages"]) < EPS, "the wages do not add up"
