"""What a map shows, as plain data for `map.js`."""

from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from gvrp_core.evaluation.result import Result
from gvrp_core.evaluation.route import EvaluatedRoute
from gvrp_core.model.places import Depot, Order, Place
from gvrp_core.model.roads import Roads
from gvrp_core.support.text import clock, figure, first_few, window, windows
from gvrp_core.views.display import Display
from gvrp_core.views.drawing import BATTERY_RAMP, BLUE, CHARGING, GREY, PALETTE, RAMP, route_colours

Scene = dict[str, Any]
_PER_LENGTH: dict[str, tuple[str, int, Callable[[EvaluatedRoute], np.ndarray]]] = {  # unit, decimals, by leg
    "CO2e": ("kg CO2e", 2, lambda route: route.use.total * route.group.meter.fuel.wtw),
    "NOx": ("g NOx", 2, lambda route: route.exhaust.nox_g),
    "Particles": ("mg of particles", 1, lambda route: 1000 * route.exhaust.pm_g),
}
BATTERY = "Battery"
DEPOT_COLOUR, UNSERVED_COLOUR, ROUGH_COLOUR = "#22302A", "#D1242F", "#D97706"
MOST_IN_TIP = 8
MOST_IN_LEGEND = 14
_TOPMOST_FIRST = ("picked", "depot", "unserved", "stop", "order", "charger", "faint")


class Mark(NamedTuple):
    place: Place
    kind: str
    colour: str
    label: str = ""
    more: str = ""


def colourings(result: Result) -> list[str]:
    has_batteries = any(route.group.battery for route in result.evaluated)
    return ["Route", "Load", *[BATTERY] * has_batteries, *_PER_LENGTH]


def about_charger(charger: Depot, display: Display) -> str:
    price = "" if charger.price_per_kwh is None else f", {display.price(charger.price_per_kwh)} per kWh"
    return f"{charger.charge_kw:g} kW{price}"


def places_scene(
    depots: Sequence[Depot], orders: Sequence[Order], display: Display, roads: Roads | None = None
) -> Scene:
    marks = [
        *_depot_marks(depots),
        *(Mark(order, "order", ROUGH_COLOUR if order.doubtful_address else BLUE) for order in orders),
    ]
    legend = [(BLUE, "Order"), *[(ROUGH_COLOUR, "Placed roughly")] * any(order.doubtful_address for order in orders)]
    return {"stops": _grouped(marks, display), "lines": [], "legend": legend, "streets": False, "zones": _zones(roads)}


def _zones(roads: Roads | None) -> list[dict[str, Any]]:
    zones = roads.zones if roads else ()
    return [{"name": zone.name, "rings": [[corner[::-1] for corner in ring] for ring in zone.rings]} for zone in zones]


def plan_scene(result: Result, display: Display, colouring: str = "Route", only: str = "", picked: str = "") -> Scene:
    """`only` picks out one route, and `picked` one order."""
    problem, colours = result.problem, route_colours(result)
    marks = [*_depot_marks(problem.depots, _charges(result))]
    marks += [
        Mark(
            problem.places[problem.node_of[o.id]],
            "unserved",
            UNSERVED_COLOUR,
            "!",
            display.worded("Not served. ", o.reason),
        )
        for o in result.unserved
    ]
    for route in result.evaluated:
        marks += _stop_marks(result, route, colours[route.id], is_faint=only not in ("", route.id), picked=picked)
    legend: list[tuple[str, str]]
    if colouring == "Route":
        lines = [_route_line(result, route, colours[route.id], display, only) for route in result.evaluated]
        legend = _route_legend(result, only)
    elif colouring == BATTERY:
        lines, legend = _battery_legs(result, only)
    else:
        lines, legend = _shaded_legs(result, colouring, display, only)
    legend += [(UNSERVED_COLOUR, "Not served")] * bool(result.unserved)
    if any(place.doubtful_address for place in problem.places):
        legend.append((f"repeating-linear-gradient(90deg, {ROUGH_COLOUR} 0 3px, #0000 0 5px)", "Placed roughly"))
    return {
        "stops": _grouped(marks, display),
        "lines": lines,
        "legend": legend,
        "streets": any(r.traces for r in result.evaluated),
        "zones": _zones(problem.roads),
    }


def _route_legend(result: Result, only: str) -> list[tuple[str, str]]:
    colours, shown = route_colours(result), result.picked_out(only)
    if len(shown) > MOST_IN_LEGEND:
        return [(f"linear-gradient(90deg, {', '.join(PALETTE[:4])})", f"{len(shown):,} routes: point at one")]
    return [(colours[route.id], route.heading) for route in shown]


def _depot_marks(depots: Sequence[Depot], charges: dict[str, list[str]] | None = None) -> Iterator[Mark]:
    """Yield the marks of depots and chargers. Given a plan's `charges`, an unused charger is grey."""
    for depot in depots:
        told = "\n".join(first_few((charges or {}).get(depot.id, []), MOST_IN_TIP))
        if depot.is_charger:
            yield Mark(depot, "charger", CHARGING if told or charges is None else GREY, "⚡\ufe0e", told)
        else:
            yield Mark(depot, "depot", DEPOT_COLOUR, depot.kind.title(), told)


def _charges(result: Result) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    for route in result.evaluated:
        for charge in (charge for charge in route.charges if charge.kwh > 0):
            text = f"{route.title}: {figure(charge.kwh, 1)} kWh, {window(charge.start_min, charge.end_min)}"
            found.setdefault(result.problem.places[route.nodes[charge.position]].id, []).append(text)
    return found


def _stop_marks(result: Result, route: EvaluatedRoute, colour: str, is_faint: bool, picked: str) -> Iterator[Mark]:
    for position in route.stop_positions:
        place = result.problem.places[route.nodes[position]]
        if isinstance(place, Order):
            kind = "picked" if place.id == picked else "faint" if is_faint else "stop"
            number = route.stop_number(position)
            more = f"{route.title}, stop {number}, at {clock(route.calls[position].start)}"
            yield Mark(place, kind, colour, "" if kind == "faint" else str(number), more)


def _grouped(marks: list[Mark], display: Display) -> list[dict[str, Any]]:
    """Merge the marks at one position into a marker that names them all."""
    spots: dict[tuple[Any, ...], list[Mark]] = {}
    for mark in sorted(marks, key=lambda mark: _TOPMOST_FIRST.index(mark.kind)):
        spots.setdefault(mark.place.point, []).append(mark)
    return [
        {
            "at": point,
            "id": here[0].place.id,
            "kind": here[0].kind,
            "colour": here[0].colour,
            "label": _label(here),
            "tip": _tip(here, display),
            "rough": any(mark.place.doubtful_address for mark in here),
        }
        for point, here in spots.items()
    ]


def _label(marks: list[Mark]) -> str:
    labels = [mark.label for mark in marks if mark.label]
    if len(marks) > 1 and (len(labels) > 3 or marks[0].kind == "order"):
        return f"{marks[0].label} ×{len(marks)}".strip()
    return ", ".join(labels)


def _tip(marks: list[Mark], display: Display) -> str:
    tips = []
    for place, *_, more in marks:
        facts = " · ".join(filter(None, (*_about(place, display), windows(place.windows))))
        tips.append("\n".join(filter(None, (place.label, facts, place.how_placed, more))))
    return "\n\n".join(first_few(tips, MOST_IN_TIP))


def _about(place: Place, display: Display) -> tuple[str, ...]:
    if isinstance(place, Order):
        return f"{figure(place.weight_kg, 1)} kg", *place.needs
    assert isinstance(place, Depot)
    return place.kind.title(), about_charger(place, display) if place.is_charger else ""


def _route_line(result: Result, route: EvaluatedRoute, colour: str, display: Display, only: str) -> dict[str, Any]:
    figures = display.figure("distance_km", route.distance_km), f"{display.figure('co2e_kg', route.co2e_kg)} CO2e"
    tip = f"{route.heading}\n{' · '.join(figures)}"
    return _line(route.way(result.problem.points), colour, tip, only not in ("", route.id))


def _line(points: np.ndarray, colour: str, tip: str, is_faint: bool) -> dict[str, Any]:
    return {"points": points.round(6).tolist(), "colour": colour, "tip": tip, "faint": is_faint}


def _shaded_legs(result: Result, by: str, display: Display, only: str) -> tuple[list[Any], list[tuple[str, str]]]:
    unit, decimals, values = _leg_values(result.evaluated, by, display)
    moving = np.concatenate([[], *(value[route.km > 0] for route, value in zip(result.evaluated, values, strict=True))])
    edges = np.linspace(moving.min() if moving.size else 0, moving.max(initial=0), len(RAMP) + 1)
    lines = [
        _line(
            leg_points(result, route, leg),
            RAMP[np.searchsorted(edges[1:-1], value)],
            f"{route.title}\n{value:,.{decimals}f} {unit}",
            only not in ("", route.id),
        )
        for route, route_values in zip(result.evaluated, values, strict=True)
        for leg, value in enumerate(route_values.tolist())
    ]
    ranges = [f"{low:,.{decimals}f}–{high:,.{decimals}f} {unit}" for low, high in pairwise(edges)]
    return lines, list(zip(RAMP, ranges, strict=True))


def leg_points(result: Result, route: EvaluatedRoute, leg: int) -> np.ndarray:
    return route.traces[leg].points if route.traces else result.problem.points[route.nodes[leg : leg + 2]]


def _battery_legs(result: Result, only: str) -> tuple[list[Any], list[tuple[str, str]]]:
    lines, others = [], [route for route in result.evaluated if not route.group.battery]
    for route in result.evaluated:
        for leg, kwh in enumerate(route.battery_kwh[1 : len(route.nodes)]):
            left = route.percent_of_battery(kwh)
            colour, tip = BATTERY_RAMP[int(np.clip(left // 20, 0, 4))], f"{route.title}\narrives with {left:.0f}%"
            lines.append(_line(leg_points(result, route, leg), colour, tip, only not in ("", route.id)))
    lines += [_line(route.way(result.problem.points), GREY, f"{route.title}\nno battery", True) for route in others]
    legend = [(colour, f"{20 * fifth}–{20 * fifth + 20}% left") for fifth, colour in enumerate(BATTERY_RAMP)]
    return lines, legend[::-1] + [(GREY, "No battery")] * bool(others)


def _leg_values(routes: Sequence[EvaluatedRoute], by: str, display: Display) -> tuple[str, int, list[np.ndarray]]:
    if by == "Load":
        return "kg on board", 0, [route.load_kg for route in routes]
    unit, decimals, amounts = _PER_LENGTH[by]
    values = [amounts(route) / display.length(route.km).clip(1e-9) for route in routes]
    return f"{unit} per {display.length_unit}", decimals, values
