"""Each driver's run as it is handed out, and how a later plan differs from it. A run is plain data, and so keeps."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from math import ceil
from typing import Literal

from gvrp_core.evaluation.result import Result
from gvrp_core.evaluation.route import EvaluatedRoute
from gvrp_core.evaluation.schedule import hours_check
from gvrp_core.model.places import Depot, Order, Place
from gvrp_core.roads.network import Network
from gvrp_core.support.notes import StoredMessage
from gvrp_core.support.text import clock, counted, listed, windows
from gvrp_core.views.drawing import route_colours
from gvrp_core.views.plan.tables import unserved_labels

Kind = Literal["Leave", "Load", "Order", "Reload", "Charge", "Break", "Return", "End"]
MOST_NAMED = 30
_DETAILS = {
    "goods": {"weight_kg", "volume_m3", "pallets", "pickup_kg", "needs", "lines"},
    "place": {"name", "address", "postcode", "lat", "lon", "x", "y"},
    "window": {"window_start", "window_end", "later_windows"},
    "phone or notes": {"phone", "notes"},
}


@dataclass(frozen=True)
class RunEntry:
    kind: Kind
    at: float
    until: float
    order: Order | None = None
    depot: Depot | None = None
    number: int = 0  # of an order, a reload or a charge
    arrive: float = 0.0
    km: float | None = None  # of the leg that arrives
    speed_kmh: float = 0.0
    charged_kwh: float = 0.0
    ferry_min: float = 0.0  # of the leg that arrives

    @property
    def place(self) -> Place | None:
        return self.order or self.depot

    @property
    def whole_kwh(self) -> int:
        return ceil(round(self.charged_kwh, 6))


@dataclass(frozen=True)
class Run:
    route: str
    vehicle_class: str
    registration: str
    driver: str
    colour: str
    distance_km: float
    heaviest_kg: float
    entries: tuple[RunEntry, ...]
    broken_rules: tuple[StoredMessage, ...]

    @property
    def heading(self) -> str:
        return f"{self.route}: {' · '.join(filter(None, (self.registration, self.driver))) or self.vehicle_class}"

    @property
    def vehicle(self) -> str:
        return f"{self.registration} ({self.vehicle_class})" if self.registration else self.vehicle_class

    @property
    def span(self) -> tuple[float, float]:
        last = self.entries[-1]
        return self.entries[0].at, last.until if last.order else last.at

    @property
    def drops(self) -> dict[str, RunEntry]:
        return {entry.order.id: entry for entry in self.entries if entry.order}

    @property
    def has_notes(self) -> bool:
        return any(entry.place.phone or entry.place.notes for entry in self.entries if entry.place)

    @property
    def rows(self) -> int:
        """Return how many rows of text the run takes on paper."""
        return sum(1 + (len(entry.order.lines) if entry.order else 0) for entry in self.entries)

    @property
    def one_speed(self) -> float | None:
        speeds = {round(entry.speed_kmh) for entry in self.entries if entry.km}
        return speeds.pop() if len(speeds) == 1 else None

    @property
    def loading(self) -> list[list[RunEntry]]:
        """Return each trip's loading order, last delivered first."""
        trips: list[list[RunEntry]] = [[]]
        for entry in self.entries:
            if entry.kind == "Reload":
                trips.append([])
            elif entry.order and (entry.order.weight_kg or not entry.order.pickup_kg):
                trips[-1].insert(0, entry)
        return trips


@dataclass(frozen=True)
class Handout:
    date: str  # of the deliveries, if the orders have one
    runs: dict[str, Run]  # by who drives it
    unserved: str
    distances: str
    version: int = 0  # 0: it has not been issued
    issued_at: str = ""


def handout_of(result: Result) -> Handout:
    colours = route_colours(result)
    runs = [_run(result, route, colours[route.id]) for route in result.evaluated]
    drivers = Counter(run.driver for run in runs)
    names = [
        run.driver
        if run.driver and drivers[run.driver] == 1
        else run.heading
        if not route.vehicle
        else route.vehicle.id
        for run, route in zip(runs, result.evaluated, strict=True)
    ]
    times = Counter(names)
    by_name = {name if times[name] == 1 else run.heading: run for name, run in zip(names, runs, strict=True)}
    return Handout(result.problem.date, by_name, unserved_labels(result), Network(result.problem).note())


def _run(result: Result, route: EvaluatedRoute, colour: str) -> Run:
    entries = [_call(result, route, position) for position in range(len(route.nodes))]
    entries += [RunEntry("Break", start, end) for start, end in route.breaks]
    return Run(
        route=route.id,
        vehicle_class=route.group.vehicle_type.vehicle_class,
        registration=route.vehicle.registration if route.vehicle else "",
        driver=route.vehicle.driver if route.vehicle else "",
        colour=colour,
        distance_km=route.distance_km,
        heaviest_kg=float(route.load_kg.max()),
        entries=tuple(sorted(entries, key=lambda entry: (entry.at, entry.kind == "Break"))),
        broken_rules=tuple(_broken_rules(result, route)),
    )


def _broken_rules(result: Result, route: EvaluatedRoute) -> Iterator[str]:
    """Hours that the plan was not asked to keep are no violation of it, but they still bind the driver."""
    yield from (broken.message for broken in result.violations if route.id in (broken.route, *broken.concerns))
    yield from (f"{route.id}: it {breach}." for breach in hours_check.unplanned_breaches(route))


def _call(result: Result, route: EvaluatedRoute, position: int) -> RunEntry:
    place, call = result.problem.places[route.nodes[position]], route.calls[position]
    return RunEntry(
        kind=_kind(place, route, position),
        at=float(call.start),
        until=float(call.start + call.service),
        order=result.problem.order_at.get(route.nodes[position]),
        depot=place if isinstance(place, Depot) else None,
        number=route.stop_number(position) if position in route.stop_positions else 0,
        arrive=float(call.arrive),
        km=float(route.km[position - 1]) if position else None,
        speed_kmh=float(route.speed_kmh[position - 1]) if position else 0.0,
        charged_kwh=float(call.charge),
        ferry_min=float(route.ferry_min[position - 1]) if position else 0.0,
    )


def _kind(place: Place, route: EvaluatedRoute, position: int) -> Kind:
    if not isinstance(place, Depot):
        return "Order"
    if position in route.stop_positions:
        return "Charge" if place.is_charger else "Reload"
    if position < route.stop_positions.start:
        return "Load" if position else "Leave"
    return "Return" if route.group.end == route.group.start else "End"


def changes(before: Handout, after: Handout) -> dict[str, list[str]]:
    """Describe the changes for each driver whose run differs, in words that are about that run alone."""
    found = {name: list(_changes(before.runs.get(name), after.runs.get(name))) for name in before.runs | after.runs}
    return {name: values for name, values in found.items() if values}


def _changes(old: Run | None, new: Run | None) -> Iterator[str]:
    if old is None or new is None:
        yield f"A new run, with {counted(len(new.drops), 'drop')}." if new else "No longer drives."
        return
    if (old.vehicle, old.driver) != (new.vehicle, new.driver):
        driver = f" with {new.driver}" if new.driver != old.driver else ""
        yield f"Vehicle: {new.vehicle}{driver}, in place of {old.vehicle}."
    for words, one, other in (("Added", new, old), ("Taken off", old, new)):
        if labels := [drop.order.label for name, drop in one.drops.items() if drop.order and name not in other.drops]:
            yield f"{words}: {listed(labels, MOST_NAMED)}."
    if _way(old, new) != _way(new, old):
        yield "The stops are in a new order, or start or end elsewhere."
    kept = [(old.drops[name], entry) for name, entry in new.drops.items() if name in old.drops]
    for detail, fields in _DETAILS.items():
        if labels := [b.order.label for a, b in kept if a.order and b.order and _differ(a.order, b.order, fields)]:
            yield f"Changed {detail}: {listed(labels, MOST_NAMED)}."
    if not _rules(new) <= _rules(old):
        yield "It breaks a rule in a new way."
    yield from _new_times(old, new, max((abs(round(a.at) - round(b.at)) for a, b in kept), default=0))


def _rules(run: Run) -> set[str]:
    return {message.removeprefix(f"{run.route}: ") for message in run.broken_rules}


def _way(run: Run, other: Run) -> list[str]:
    """Return the ids of the run's depots and of the orders that both runs have, in sequence."""
    shared = other.drops.keys()
    return [entry.place.id for entry in run.entries if entry.place and (entry.depot or entry.place.id in shared)]


def _differ(one: Order, other: Order, fields: set[str]) -> bool:
    return any(getattr(one, field) != getattr(other, field) for field in fields)


def _new_times(old: Run, new: Run, most_moved: int) -> Iterator[str]:
    for verb, before, after in zip(("Leaves", "Ends"), map(clock, old.span), map(clock, new.span), strict=True):
        if before != after:
            yield f"{verb} at {after}, not {before}."
    if most_moved:
        yield f"Drops move by up to {counted(most_moved, 'minute')}."
    was, now = (
        windows([(entry.at, entry.until) for entry in run.entries if entry.kind == "Break"]) for run in (old, new)
    )
    if was != now:
        yield f"Breaks: {now or 'none'}."
    if _charges(old) != _charges(new):
        yield f"Charges: {listed(_charges(new)) or 'none'}."


def _charges(run: Run) -> list[str]:
    charges = [entry for entry in run.entries if entry.charged_kwh]
    return [f"{entry.whole_kwh} kWh at {entry.depot.label} at {clock(entry.at)}" for entry in charges if entry.depot]
