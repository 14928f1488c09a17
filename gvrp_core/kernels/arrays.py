"""The arrays that kernels work on.

A *site* is a row of the tables: a visit that a route can make, with its type.
A leg costs `per_empty × empty + per_haul × haul × load`, where `empty` and `haul` are lengths from a group's layers of
`Data.table`. On a level road at one speed every layer is the plain km.
"""

from dataclasses import fields
from typing import Any, NamedTuple

import numpy as np

from gvrp_core.evaluation.schedule.duration_segment import DurationSegment
from gvrp_core.evaluation.schedule.timetable import Call, Day, Tally
from gvrp_core.kernels.params import Tuning
from gvrp_core.model.plan import VisitType
from gvrp_core.model.quantities import OTHER_QUANTITIES

Record = Any  # one element of a record array
UNPLACED = -1
NEW_ROUTE = -1
ORDER_ALONE, ORDER_THEN_RELOAD, RELOAD_THEN_ORDER = range(3)  # the forms of an insertion
MOST_BREAKS, MOST_CHARGES = 1000, 24  # on one route
WAYS = 8  # chargers that are tried on one leg
LABELS = 32  # in a bucket
MOST_KNOWN = 2**17  # routes whose charging is remembered
MOST_WALKS = 2**14  # routes whose timetable is remembered
ORDER, RELOAD, CHARGE = int(VisitType.ORDER), int(VisitType.RELOAD), int(VisitType.CHARGE)
FINISH = len(VisitType)  # the visit that ends a route where it is: it has no place, and every leg to it is 0
OTHER_DIMENSIONS = len(OTHER_QUANTITIES)  # the quantities beside weight. They are hard limits, and burn no fuel
OtherLoad = np.dtype((float, (OTHER_DIMENSIONS,)))


def _record(**columns: Any) -> np.dtype:
    return np.dtype(list(columns.items()), align=True)


def records(shape: int | tuple[int, ...], dtype: np.dtype) -> Any:
    return np.zeros(shape, dtype).view(np.recarray)


CALL, DAY, TALLY, TUNED = (_record(**{f.name: f.type for f in fields(cls)}) for cls in (Call, Day, Tally, Tuning))
SEGMENT = _record(**dict.fromkeys(DurationSegment._fields, float))
SITE = _record(
    type=int,  # ORDER, RELOAD, CHARGE or FINISH
    kg=float,  # delivered
    pickup=float,  # kg collected
    service=float,
    opens=float,
    closes=float,
    other_load=OtherLoad,
    remoteness=float,  # km from the nearest depot
    priority=int,  # 0 is the highest
    setup=float,  # minutes of parking
    location=int,  # the same for orders at one position
    first_closure=int,  # these two are its range of `Data.closures`
    end_closure=int,
    stay=float,  # always 0. See `Call.stay`
    country=int,
    kw=float,  # of its plug
    premium=float,  # in the objective, for each kWh from there
)
GROUP = _record(
    kg=float,  # its payload
    fixed=float,  # the objective's price of using one, with its way to the depot
    per_empty=float,
    per_haul=float,
    per_min=float,  # of service and waiting. The wage for driving is in `per_empty`
    count=int,
    start=int,  # a site, where it also reloads
    end=int,
    max_stops=int,
    max_trips=int,
    km_layer=int,  # of `Data.table`
    road_layer=int,  # the minutes that its roads themselves take; 0 if they are not known
    ferry_layer=int,  # of `Data.ferry_minutes`
    empty_layer=int,
    haul_layer=int,
    time_layer=int,
    minutes_per_unit=float,  # of its time layer
    other_load=OtherLoad,
    range=float,
    opens=float,  # its earliest departure
    leaves_by=float,  # its latest
    closes=float,  # its latest end
    last_opening=float,  # it waits for no window that opens from then on
    sees_closing=bool,  # the closures of its first and last site hold for it
    reload=float,  # minutes
    max_duration=float,
    most_moving=float,  # minutes
    per_fuel=float,
    fuel_per_min=float,  # these four give the fuel for a change of speed
    fuel_per_square=float,
    fuel_per_delay=float,
    fuel_per_delay_kg=float,
    ramp_layer=int,  # of `Data.ramps`
    per_ramp=float,
    drain_layer=int,  # of `Data.drains`
    per_drain=float,
    per_cargo_drain=float,
    recovery=float,  # the share of negative work that it gets back
    least_kwh_price=float,  # at any charger, with the time that it takes
    origin=int,  # the site from which it drives to `start`, to load
    approach_km=float,
    even_after=float,  # minutes of a day, beyond which balancing puts a price on it
    per_excess=float,
)
RULES = _record(  # each flag lets a problem skip what it does not have
    mean_kg=float,
    flip=int,  # layer + flip is that layer transposed
    timed=bool,  # there is a deadline
    walked=bool,  # breaks or changing speeds need the whole timetable
    estimated=bool,  # and most steps can do with an estimate of it
    free_speed=bool,
    intricate=bool,  # there are closures, parking, breaks or congestion, or a long day has a price of its own
    has_borders=bool,  # a route that crosses one has other hours
    keeps_drivers=bool,  # leaving the usual driver has a price
    has_other_loads=bool,
    trips_or_pickups=bool,  # the load does not only fall
    restricted=bool,  # some order bars some group
    ranged=bool,
    electric=bool,  # some group has a battery
    descends=bool,  # and there are hills
    places_charges=bool,  # a route gets the calls at chargers that it needs
    plain_charging=bool,  # the chargers are alike, and their time counts only against windows
    mixed=bool,  # there are several groups
    load_matters=bool,  # to the objective
    costs_only_grow=bool,  # with each insertion, so that a hopeless step can be given up
)
LEG = _record(
    empty=float,
    haul=float,
    load=float,  # kg on board
    before=float,  # the haul length of its trip before it
    after=float,
    minutes=float,  # at top speed, where there is a deadline
)
ROOM = _record(
    peak_before=float,  # the most kg on board in its trip, up to this leg
    peak_after=float,  # and from it on
    other_load=OtherLoad,  # of its trip
)
RAMP = _record(highest=float, per_peak=float, per_peak_kg=float, per_peak_squared=float)  # see `routes/ramps.py`
DRAIN = _record(empty=float, cargo=float, knee=float, sag=float)  # see `charging/drains.py`


class Label(NamedTuple):
    cost: float
    time: float
    level: float  # kWh above the reserve
    more: float  # kWh that its last plug could still give
    rate: float  # these two are that plug's
    price: float
    trail: int  # its last call at a charger


LABEL = _record(**Label.__annotations__, beaten=int)
GAP = _record(  # the leg to a call, and what follows it
    here=int,
    there=int,
    load=float,
    price=float,
    extra=float,  # kWh beyond the tables': for service, waiting, breaks and changes of speed
    latest=float,  # start of the call
    need=float,  # kWh on leaving it, to end the day
)
KNOWN = _record(key=np.uint64, charging=float, spare=float)
WALK = _record(  # what a route's timetable has shown
    key=np.uint64,
    price=float,  # see `time_price`
    minutes=float,
    departure=float,
    rest=float,  # minutes by which breaks hold it up
    rest_at=float,  # when the first begins
)
ROUTE = _record(
    cost=float,  # without the price of its overload
    charging=float,  # what its battery adds to that
    spare=float,  # the least kWh above the reserve
    overload=float,  # kg
    km=float,
    empty=float,  # the sum of its legs'
    haul=float,  # the sum of its legs', each times its load
    rate=float,  # the price of a unit of length, half loaded
    kg=float,  # the most on board
    other_load=OtherLoad,
    service=float,  # minutes, with reloads and parking; and in approximate mode, with congestion and breaks
    waiting=float,
    busy=float,  # these four are known where the rules are intricate. Minutes of driving and service
    minutes=float,  # of its day
    hindered=float,  # how many of them the segments do not know of
    overrun=float,  # minutes by which the segments miss a window or the longest day
    departure=float,  # these five are from its last walk, for the estimates of `routes/approximate.py`
    rest=float,
    rest_at=float,
    correction=float,  # of its cost
    grace=float,  # of its overrun
    group=int,
    layer=int,  # its group's `empty_layer`
    length=int,  # its stops
    trips=int,
    charges=int,
    rest_leg=int,  # where the segments put its breaks
    barred=int,  # a site that it has just refused
    touched=bool,  # in this step
    unsaved=bool,  # it differs from the best plan's
)
RUN = _record(
    rng=np.uint64,
    temperature=float,
    leg=float,  # the cost of a typical one
    penalty=float,  # for each kg of overload
    blink_rate=float,
    cost=float,
    best_cost=float,
    saved_absence=float,  # the weight left out before this step
    floor=float,  # insertions up to this price have been tried already
    verified=int,  # so many of them have had their charging verified
    retries=int,  # further positions that are tried for an order that every route has refused
    slots=int,  # routes that have ever been used
    failed_moves=int,  # in this step
    queued=int,  # these five count the entries in rows of `State.lists`
    touched=int,
    pending=int,
    missing=int,
    saved_missing=int,
    stamp=int,
    overloaded=int,  # routes
    feasible_steps=int,  # steps after which no route was overloaded
    is_approximate=bool,  # timetables are estimated
    is_stale=bool,  # the routes must be priced afresh
    is_forced=bool,  # the next step only inserts
    is_minimising_fleet=bool,  # all that counts is to serve the missing orders
)
INSERTION = _record(price=float, route=int, group=int, position=int, form=int)


class Data(NamedTuple):
    rules: Any
    tuning: Any
    sites: Any
    orders: np.ndarray  # the sites that are orders
    chargers: np.ndarray
    groups: Any
    days: Any  # by group, and then again for routes that cross a border
    table: np.ndarray  # layer × site × site; layer 0 is km
    neighbours: np.ndarray  # for each order the nearest orders, itself first
    allowed: np.ndarray  # site × group
    change_prices: np.ndarray  # site × group; empty unless drivers are kept
    ferry_minutes: np.ndarray  # network × site × site; empty without ferries
    closures: np.ndarray
    limits: np.ndarray
    levels: np.ndarray
    ramps: Any  # layer × site × site; empty unless speeds change under a model that pulls away and brakes
    drains: Any  # layer × site × site; empty without batteries


class Routes(NamedTuple):
    summaries: Any
    stops: np.ndarray  # route × position, with both ends


class State(NamedTuple):
    run: Any
    now: Routes
    saved: Routes  # the touched routes as they were
    unmoved: Routes  # and before the move that is being tried
    best: Routes
    legs: Any  # route × position: the leg that leaves there
    rooms: Any
    prefixes: Any  # route × position: the segment from the start to there
    suffixes: Any  # and from there to the end
    route_of: np.ndarray
    position_of: np.ndarray  # in its route. Between insertions it is out of date
    is_queued: np.ndarray  # by site
    seen: np.ndarray  # by route + 1: the `stamp` of the last search for an insertion that listed it
    in_use: np.ndarray  # vehicles of each group
    lists: np.ndarray  # a row each for TOUCHED, PENDING, MISSING, SAVED_MISSING, NEAR and QUEUE
    keys: np.ndarray  # by site, for sorting the pending orders
    absent: np.ndarray  # missing orders by priority: a row each for NOW, SAVED and BEST
    alone: np.ndarray  # site × group: whether the order's solo route is feasible
    choices: np.ndarray  # how many vehicles could serve each order alone
    absences: np.ndarray  # by site: for how many steps of fleet minimisation it has been missing
    insertion: Any  # the best that has been FOUND for one order, and the best KEPT after verifying charging
    calls: Any
    tally: Any
    log: np.ndarray  # the timetable's stretches, where ramps or descents need them
    assumed_means: np.ndarray  # by call, where speeds change: its leg's in the tables
    extra_fuel: np.ndarray  # and what the change from that burns
    known: Any
    walks: Any
    ways: np.ndarray  # site × site: WAYS chargers, and then their count + 1
    gaps: Any  # by call
    labels: Any  # bucket × slot
    bucket_sizes: np.ndarray
    trails: np.ndarray  # for each call at a charger that a label has made, the one before it


TOUCHED, PENDING, MISSING, SAVED_MISSING, NEAR, QUEUE = range(6)
NOW, SAVED, BEST = range(3)
FOUND, KEPT = range(2)


def new_state(data: Data, slots: int, longest: int, seed: int) -> State:
    """Allocate `slots` routes of `longest` stops, and two more rows to try routes out in."""
    sites, has_chargers = len(data.sites), len(data.chargers) > 0
    slots, longest = slots + 2, longest + MOST_CHARGES * has_chargers
    is_logged = len(data.ramps) > 0 or data.rules[0].descends
    shape, calls = (slots, longest + 2), longest + 3
    run = records(1, RUN)
    run.rng = np.random.SeedSequence(seed).generate_state(1, np.uint64) | np.uint64(1)
    run.penalty = np.inf
    now, saved, unmoved, best = (Routes(records(slots, ROUTE), np.zeros(shape, np.int32)) for _ in range(4))
    return State(
        run=run,
        now=now,
        saved=saved,
        unmoved=unmoved,
        best=best,
        legs=records(shape, LEG),
        rooms=records(shape, ROOM),
        prefixes=records(shape, SEGMENT),
        suffixes=records(shape, SEGMENT),
        route_of=np.full(sites, UNPLACED, np.int32),
        position_of=np.zeros(sites, np.int64),
        is_queued=np.zeros(sites, bool),
        seen=np.zeros(slots + 1, np.int64),
        in_use=np.zeros(len(data.groups), np.int64),
        lists=np.zeros((6, max(sites + data.tuning[0].most_ejections, slots + 1)), np.int32),
        keys=np.zeros(sites),
        absent=np.zeros((3, data.sites.priority.max() + 1), np.int64),
        alone=np.zeros((sites, len(data.groups)), bool),
        choices=np.zeros(sites, np.int64),
        absences=np.zeros(sites),
        insertion=records(2, INSERTION),
        calls=records(calls, CALL),
        tally=records(1, TALLY),
        log=np.zeros((calls + 2 * (len(data.limits) + MOST_BREAKS) if is_logged else 0, 4)),
        assumed_means=np.zeros(calls),
        extra_fuel=np.zeros(calls),
        known=records(min(MOST_KNOWN, 64 * sites**2) if data.rules[0].electric else 0, KNOWN),
        walks=records(min(MOST_WALKS, 64 * sites**2) if data.rules[0].estimated else 0, WALK),
        ways=np.zeros((sites * has_chargers, sites, WAYS + 1), np.int16),
        gaps=records(calls, GAP),
        labels=records((WAYS + 2, LABELS), LABEL),
        bucket_sizes=np.zeros(WAYS + 2, np.int64),
        trails=np.zeros(calls * WAYS * LABELS * has_chargers, np.int32),
    )
