"""Seeded problems with any mix of rules, and their best plans by brute force."""

from dataclasses import replace
from functools import cache
from itertools import combinations, combinations_with_replacement, pairwise, permutations, product
from pathlib import Path

import numpy as np

import gvrp_core as gvrp
from gvrp_core.evaluation.constraints import broken_rules, evaluated_price
from gvrp_core.evaluation.evaluator import RouteEvaluator
from gvrp_core.fuel.presets import from_preset, on_fuel
from gvrp_core.model.fleet import Vehicle
from gvrp_core.model.places import Depot, Order
from gvrp_core.model.plan import Plan, Route, Visit, VisitType
from gvrp_core.model.problem import Matrix, Problem
from gvrp_core.readers.fleet.vehicles import VehicleNames
from tests.support.clocks import shifted

SAMPLES = Path(__file__).parents[2] / "sample_data"
CLEAN = """id,name,type,lat,lon,weight_kg,service_min,window_start,window_end
D,Dépôt Nord,depot,48.8912,2.3551,0,0,06:00,18:00
007,Boulangerie Müller,,48.8413,2.3183,1250,15,08:00,12:00
012,"Café, Thé & Co",,48.8675,2.392,310.5,10,09:30,11:00
113,Marché,,48.902,2.305,780,12,13:00,15:30
"""
ODD_NAMES = [
    "=2+3",
    "{{6*6}}",
    "<i>Slant & Co</i>",
    "**Bold** [x](y) $1 or $2",
    "d'Or `t` ${u} \\",
    "东京",
    "<r>x</r>",
    "</script>:smile:",
]


def sample(name, **options):
    return gvrp.read(SAMPLES / f"{name}.csv", fleet=SAMPLES / f"{name}-fleet.csv", **options)


def small(orders, fleet=None, depot=None, **terms):
    """Orders are dicts; the depot is at 0, 0."""
    places = tuple(Order(**{"id": chr(65 + index), "y": 0} | order) for index, order in enumerate(orders))
    vehicles = tuple(from_preset(row.get("preset", "van"), **row) for row in fleet or [{}])
    return Problem((Depot(id="depot", x=0, y=0, **depot or {}),), places, vehicles).on_terms(**terms)


def route_of(name, vehicle_type, stops, vehicle=None):
    """The stop `depot` is a reload."""
    visits = tuple(Visit(VisitType.RELOAD if stop == "depot" else VisitType.ORDER, stop) for stop in stops)
    return Route(name, vehicle_type, visits, vehicle)


def _orders(change):
    return lambda p, r: replace(p, orders=tuple(order.but(**change(order, r)) for order in p.orders))


def _fleet(change):
    return lambda p, r: replace(p, fleet=tuple(kind.but(**change(kind, r)) for kind in p.fleet))


def _both(*changes):
    return lambda p, r: changes[1](changes[0](p, r), r)


def _window(_, random):
    start = float(random.uniform(420, 700))
    if random.random() >= 0.7:
        return {}
    return {"window_start": start, "window_end": start + float(random.uniform(20, 200)), "later_windows": ()}


def _depots(problem, random):
    fleet = tuple(kind.but(depot=("D", "E")[index % 2]) for index, kind in enumerate(problem.fleet))
    return replace(problem, depots=(*problem.depots, problem.depots[0].but(id="E", x=20, y=-15)), fleet=fleet)


def _matrix(problem, random, timed=False):
    km = np.hypot(*(problem.points[:, None] - problem.points).T) * random.uniform(1, 1.8, (len(problem.places),) * 2)
    minutes = km * 60 / random.uniform(30, 80, km.shape) if timed else None
    return replace(problem, matrix=Matrix(tuple(problem.node_of), km, minutes))


def _shortcuts(problem, random):
    """Some legs have no road, and some are so long that a detour is shorter."""
    km = np.hypot(*(problem.points[:, None] - problem.points).T)
    km *= random.choice([1, 8, np.inf], km.shape, p=[0.6, 0.2, 0.2]) ** (km > 0)
    return replace(problem, matrix=Matrix(tuple(problem.node_of), km))


def _hills(problem, random):
    """Gentle enough that no leg's fuel is held at zero."""
    depots, orders = ([p.but(elevation_m=200 + 6 * p.x) for p in places] for places in (problem.depots, problem.orders))
    return replace(problem, depots=tuple(depots), orders=tuple(orders))


def steep_hills(problem, random):
    """So that on the way down, a leg's fuel is held at zero from some load on."""
    depots, orders = (
        [p.but(elevation_m=float(random.uniform(0, 900))) for p in places]
        for places in (problem.depots, problem.orders)
    )
    return replace(problem, depots=tuple(depots), orders=tuple(orders))


def _named_vehicles(problem, random):
    """Each type has three, of which one may be off duty. Some orders are tied to one or two."""
    fleet = []
    for vehicle_type in problem.fleet:
        vehicles = [Vehicle(id=f"{vehicle_type.type} {n}", on_duty=bool(n or random.random() < 0.5)) for n in range(3)]
        fleet.append(
            vehicle_type.but(vehicles=vehicles, count=sum(v.on_duty for v in vehicles) + int(random.integers(2)))
        )
    ids, names = [vehicle.id for each in fleet for vehicle in each.vehicles], VehicleNames(fleet, {})
    ties = [tuple(random.choice(ids, random.choice([0, 0, 1, 2]), replace=False).tolist()) for _ in problem.orders]
    orders = [o.but(allowed_vehicles=o.allowed_vehicles + tie) for o, tie in zip(problem.orders, ties, strict=True)]
    return replace(problem, fleet=tuple(fleet), orders=tuple(map(names.resolved, orders)))


def _split_day(_, random):
    opens, closes, reopens, ends = np.cumsum(random.uniform([420, 20, 20, 20], [600, 90, 120, 200])).tolist()
    later = ((round(reopens), round(ends)), (round(ends) + 60, None))[: random.integers(1, 3)]
    return {"window_start": opens, "window_end": closes, "later_windows": later} if random.random() < 0.7 else {}


def _shared_locations(problem, random):
    orders = [order.but(setup_min=float(random.choice([0, 6, 15, 15]))) for order in problem.orders]
    for index in range(1, len(orders), 2):
        orders[index] = orders[index].but(x=orders[index - 1].x, y=orders[index - 1].y)
    return replace(problem, orders=tuple(orders))


def _homes(problem, random):
    depots = (*problem.depots, Depot(id="H", x=-12, y=9, is_home=True))
    places = [None, "H", *(depot.id for depot in depots)]
    fleet = [
        vehicle_type.but(
            start_at=places[random.integers(1, len(places))],
            end_at=places[random.integers(len(places))] if vehicle_type.returns else None,
            reload_min=10,
        )
        for vehicle_type in problem.fleet
    ]
    return replace(problem, depots=depots, fleet=tuple(fleet))


def _needs(problem, random):
    def some(share):
        return tuple(name for name in ("refrigerated", "north") if random.random() < share)

    fleet = [
        vehicle_type.but(
            features=some(0.6), vehicles=[vehicle.but(features=some(0.4)) for vehicle in vehicle_type.vehicles]
        )
        for vehicle_type in problem.fleet
    ]
    return replace(problem, fleet=tuple(fleet), orders=tuple(order.but(needs=some(0.3)) for order in problem.orders))


def _usual_drivers(problem, random):
    if not problem.vehicles:
        fleet = [
            vehicle_type.but(vehicles=[Vehicle(id=f"{vehicle_type.type} 0", driver=f"Driver {vehicle_type.type}")])
            for vehicle_type in problem.fleet
        ]
        problem = replace(problem, fleet=tuple(fleet))
    names = ["", *(vehicle.driver or vehicle.id for vehicle in problem.vehicles.values())]
    orders = tuple(order.but(usual_driver=str(random.choice(names))) for order in problem.orders)
    return replace(problem, orders=orders).on_terms(driver_change_cost=float(random.uniform(2, 30)))


def _lunch(kind, random):
    lasts = kind.break_min or float(random.choice([20, 30, 45]))
    return {"break_start": 520, "break_end": 520 + lasts + float(random.uniform(10, 90)), "break_min": lasts}


def _batteries(kind, random):
    """One that lasts 50 to 110 km."""
    if kind.type == "truck" and random.random() < 0.4:
        return {}
    electric = on_fuel(kind, "electric")
    return electric.model_dump() | {
        "battery_kwh": electric.empty_per_100km * float(random.uniform(0.5, 1.1)),
        "reserve_percent": float(random.choice([0, 10, 20])),
        "charge_kw": float(random.choice([22, 50, 150])),
    }


def _chargers(problem, random):
    chargers = [
        Depot(
            id=f"S{number}",
            x=float(random.uniform(-20, 20)),
            y=float(random.uniform(-20, 20)),
            is_charger=True,
            charge_kw=float(random.choice([11, 50, 150])),
            price_per_kwh=[None, 0.1, 0.7][random.integers(3)],
            **[{}, {"plug_in_min": 5}, {"window_start": 500, "window_end": 720}][random.integers(3)],
        )
        for number in range(2 if len(problem.orders) < 6 else 10)
    ]
    return replace(problem, depots=(*problem.depots, *chargers))


RULES = {
    "windows": _orders(_window),
    "counts": _fleet(lambda kind, r: {"count": int(r.integers(1, 3))}),
    "several windows": _orders(_split_day),
    "parking": _shared_locations,
    "depots": _depots,
    "open routes": _fleet(lambda kind, r: {"returns": bool(r.random() < 0.3)}),
    "shifts": _fleet(
        lambda kind, r: {"shift_start": float(r.uniform(400, 520)), "shift_end": float(r.uniform(680, 900))}
    ),
    "longest day": _fleet(lambda kind, r: {"max_duration_h": float(r.uniform(2, 4))}),
    "most stops": _fleet(lambda kind, r: {"max_stops": int(r.integers(2, 5))}),
    "range": _fleet(lambda kind, r: {"range_km": float(r.uniform(70, 140))}),
    "finish in window": _both(_orders(_window), lambda p, r: p.on_terms(finish_in_window=True)),
    "leave at opening": lambda p, r: p.on_terms(leave_at_opening=True),
    "bulk": _both(
        _orders(lambda order, r: {"volume_m3": float(r.uniform(0, 4)), "pallets": float(r.integers(3))}),
        _fleet(lambda kind, r: {"capacity_m3": float(r.uniform(5, 10)), "capacity_pallets": 4}),
    ),
    "pickups": _orders(lambda order, r: {"pickup_kg": float(r.uniform(0, 700) * (r.random() < 0.6))}),
    "allowed vehicles": _orders(lambda order, r: {"allowed_vehicles": [(), (), ("van",), ("truck",)][r.integers(4)]}),
    "priorities": _both(
        _orders(lambda order, r: {"priority": float(r.integers(3))}),
        _fleet(lambda kind, r: {"count": 1, "capacity_kg": 900}),
    ),
    "reloads": _fleet(
        lambda kind, r: {"max_trips": 3, "reload_min": 15, "capacity_kg": kind.capacity_kg * 0.7, "count": 1}
    ),
    "driving breaks": _fleet(lambda kind, r: {"break_after_h": float(r.uniform(0.7, 2)), "break_min": 30}),
    "set breaks": _fleet(lambda kind, r: {"break_start": 560, "break_end": 600}),
    "floating lunch": _fleet(_lunch),
    "drivers' hours": _both(
        _fleet(lambda kind, r: {"speed_kmh": float(r.uniform(12, 25)), "rated_speed_kmh": 50}),
        lambda p, r: p.on_terms(drivers_hours="eu"),
    ),
    "most driving": _fleet(lambda kind, r: {"max_driving_h": float(r.uniform(1.3, 3))}),
    "overtime": _fleet(lambda kind, r: {"overtime_after_h": float(r.uniform(1, 3)), "overtime_per_h": 90}),
    "homes": _homes,
    "speed limits": lambda p, r: p.on_terms(speed_limits="07:00-09:30=25,11:00-12:00=35"),
    "speed levels": lambda p, r: p.on_terms(speed="40,55,70"),
    "optimal speed": lambda p, r: p.on_terms(speed="optimal"),
    "chargers": _both(_fleet(_batteries), _chargers),
    "hills": _hills,
    "one-way distances": _matrix,
    "road times": lambda p, r: _matrix(p, r, timed=True),
    "shortcuts": _shortcuts,
    "named vehicles": _named_vehicles,
    "needs": _needs,
    "usual drivers": _usual_drivers,
    "rush hour": lambda p, r: p.on_terms(traffic=f"07:00-09:30={r.integers(30, 90)}%,11:00-12:00=70%"),
    "limiter": _both(
        _fleet(lambda kind, r: {"speed_kmh": kind.speed_kmh * float(r.uniform(1, 2))}),
        lambda p, r: p.on_terms(top_speed=float(r.uniform(50, 95))),
    ),
    "fridges": _fleet(lambda kind, r: {"auxiliary_per_h": float(r.uniform(0, 4))}),
    "batteries": _fleet(_batteries),
    "cold": lambda p, r: p.on_terms(temperature=float(r.uniform(-10, 15))),
    "two shifts": _fleet(lambda kind, r: {"shift_start": 1020, "shift_end": 2100} if kind.type == "truck" else {}),
    "night": lambda p, r: shifted(p, int(r.integers(13, 17))),
}


def random_problem(seed, size, rules=(), **terms):
    random = np.random.default_rng(seed)
    rows = random.uniform([-25, -25, 50, 0], [25, 25, 700, 20], (size, 4)).tolist()
    orders = tuple(Order(id=f"o{i}", x=x, y=y, weight_kg=kg, service_min=m) for i, (x, y, kg, m) in enumerate(rows))
    fleet = from_preset("van"), from_preset("rigid-7.5t", type="truck", capacity_kg=2000)
    problem = Problem((Depot(id="D", x=0, y=0, window_start=420, window_end=1100),), orders, fleet).on_terms(**terms)
    for name in (name for name in RULES if name in rules):
        problem = RULES[name](problem, random)
    if problem.has_batteries and problem.terms.objective == "fuel":
        return problem.on_terms(objective="co2e")  # litres and kWh cannot be added up
    return problem


def brute_force(problem):
    """The orders missing by priority, and the score, of the best plan: from the judge alone."""
    evaluator, nodes = RouteEvaluator(problem), tuple(problem.order_nodes)
    priorities = sorted({order.priority for order in problem.orders}, reverse=True)

    @cache
    def best_route(kind, group):
        prices = (
            best_charged(evaluator, evaluator.groups[kind], sequence) for sequence in _sequences(evaluator, kind, group)
        )
        return min(prices, default=np.inf)

    @cache
    def best(waiting, free):
        if not waiting:
            return (0,) * len(priorities), 0.0
        missing, score = best(waiting[1:], free)
        options = [
            (
                tuple(
                    m + (p == problem.order_at[waiting[0]].priority) for m, p in zip(missing, priorities, strict=True)
                ),
                score,
            )
        ]
        for kind, others in product(np.flatnonzero(free).tolist(), _subsets(waiting[1:])):
            if (cost := best_route(kind, (waiting[0], *others))) < np.inf:
                left = tuple(count - (index == kind) for index, count in enumerate(free))
                missing, score = best(tuple(node for node in waiting[1:] if node not in others), left)
                options.append((missing, score + cost))
        return min(options)

    return best(nodes, tuple(int(min(len(nodes), group.count)) for group in evaluator.groups))


def every_outcome(problem):
    """The price, cost and CO2e of each fullest plan that no other beats in all three: from the judge alone."""
    evaluator, nodes = RouteEvaluator(problem), tuple(problem.order_nodes)
    priorities = sorted({order.priority for order in problem.orders}, reverse=True)

    @cache
    def routes(kind, group):
        tried = (
            evaluator.evaluate(evaluator.groups[kind], sequence) for sequence in _sequences(evaluator, kind, group)
        )
        fit = [route for route in tried if not broken_rules(evaluator, route)]
        return _unbeaten((route.price, route.cost, route.co2e_kg) for route in fit)

    @cache
    def plans(waiting, free):
        if not waiting:
            return (0,) * len(priorities), [(0.0, 0.0, 0.0)]
        missing, rest = plans(waiting[1:], free)
        own = problem.order_at[waiting[0]].priority
        options = {tuple(m + (p == own) for m, p in zip(missing, priorities, strict=True)): list(rest)}
        for kind, others in product(np.flatnonzero(free).tolist(), _subsets(waiting[1:])):
            if ways := routes(kind, (waiting[0], *others)):
                left = tuple(count - (index == kind) for index, count in enumerate(free))
                missing, rest = plans(tuple(node for node in waiting[1:] if node not in others), left)
                options.setdefault(missing, []).extend(tuple(np.add(*pair)) for pair in product(ways, rest))
        return min(options), _unbeaten(options[min(options)])

    return plans(nodes, tuple(int(min(len(nodes), group.count)) for group in evaluator.groups))[1]


def _unbeaten(points):
    kept = []
    for point in sorted(points):
        if not any(other[1] <= point[1] and other[2] <= point[2] for other in kept):
            kept.append(point)
    return kept


def best_charged(evaluator, group, stops, most=3):
    """With up to so many calls at chargers. One that needs no charge on the way makes no call."""
    route, chargers = evaluator.evaluate(group, stops), np.flatnonzero(evaluator.problem.is_charger).tolist()
    broken = {violation.rule for violation in broken_rules(evaluator, route)}
    prices = [np.inf if broken else route.price]
    if broken == {"battery"} or any(call.free for call in route.calls):
        for count in range(1, most + 1):
            gaps = combinations_with_replacement(range(len(stops), -1, -1), count)
            for places, sites in product(gaps, product(chargers, repeat=count)):
                charged = list(stops)
                for place, site in zip(places, sites, strict=True):
                    charged.insert(place, site)
                if all(one != other for one, other in pairwise(charged)):
                    prices.append(evaluated_price(evaluator, group, charged))
    return min(prices)


def routes_with_room(result, order_id):
    """Every place in every route, and every new trip, by the judge alone."""
    evaluator, node = RouteEvaluator(result.problem), result.problem.node_of[order_id]
    for route in result.evaluated:
        stops, depot = route.stops, route.group.depot
        ways = [[*stops[:place], node, *stops[place:]] for place in range(len(stops) + 1)]
        if route.group.vehicle_type.max_trips > 1:
            starts = [place for place, before in enumerate([depot, *stops]) if before == depot]
            ways += [[*stops[:place], node, depot, *stops[place:]] for place in starts] + [[*stops, depot, node]]
        if any(not broken_rules(evaluator, evaluator.evaluate(route.group, way)) for way in ways):
            yield route.id


def has_a_place(result, order_id):
    """Alone on a free vehicle, or on a route."""
    evaluator = RouteEvaluator(result.problem)
    used = [evaluator.groups_for(route)[0] for route in result.plan.routes]
    free = [group for index, group in enumerate(evaluator.groups) if used.count(index) < group.count]
    alone = (evaluator.evaluate(vehicle, [result.problem.node_of[order_id]]) for vehicle in free)
    return any(not broken_rules(evaluator, route) for route in alone) or any(routes_with_room(result, order_id))


def _subsets(items):
    return [group for size in range(len(items) + 1) for group in combinations(items, size)]


def _sequences(evaluator, kind, group):
    vehicle = evaluator.groups[kind]
    if (
        evaluator.delivery[list(group), 0].sum()
        > vehicle.vehicle_type.capacity_kg * vehicle.vehicle_type.max_trips + 1e-6
    ):
        return
    reloads = [cuts for cuts in _subsets(range(1, len(group))) if len(cuts) < vehicle.vehicle_type.max_trips]
    for order, cuts in product(permutations(group), reloads):
        yield [stop for place, node in enumerate(order) for stop in [vehicle.depot] * (place in cuts) + [node]]


EV = {  # 40 kWh above its reserve, which is 200 km or as many minutes. At 60 kW it gains 0.9 kWh a minute
    "type": "ev",
    "preset": "e-van",
    "battery_kwh": 50,
    "reserve_percent": 20,
    "charge_kw": 60,
    "empty_per_100km": 20,
    "full_per_100km": 20,
    "speed_kmh": 60,
}


def electric(orders, chargers=(), vehicle=None, depot=None, **terms):
    """Like `small`, with an EV. The chargers are S1, S2 and so on, of 60 kW."""
    problem = small(orders, [EV | (vehicle or {})], depot, **{"fuel_model": "cmem"} | terms)
    plugs = [
        {"id": f"S{n}", "y": 0, "is_charger": True, "charge_kw": 60} | charger for n, charger in enumerate(chargers, 1)
    ]
    return replace(problem, depots=(*problem.depots, *(Depot(**plug) for plug in plugs)))


def driven(problem, stops):
    """The result of one route, whose stops are given with spaces between them."""
    return gvrp.check(problem, Plan((Route("R1", problem.fleet[0].type, problem.visits_to(stops.split())),)))
