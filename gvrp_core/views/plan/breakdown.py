"""Where a plan's fuel, distance, money and CO2e go, and the few things about it that a planner could act on.

Each chart's title says what it shows.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import plotly.graph_objects as go

from gvrp_core.evaluation.accounting.leases import LEASES
from gvrp_core.evaluation.result import Result
from gvrp_core.evaluation.route import COST_TERMS, EvaluatedRoute
from gvrp_core.fuel import MODELS
from gvrp_core.fuel.meter import Causes
from gvrp_core.studies.causes import co2e_by_cause
from gvrp_core.studies.comparison import Comparison
from gvrp_core.studies.scenarios.changes import described
from gvrp_core.studies.scenarios.questions import limited
from gvrp_core.studies.scenarios.study import rescored
from gvrp_core.views.display import EXHAUST_LABELS, Display, whole_percent
from gvrp_core.views.drawing import BLUE, GREEN, bars, route_colours, shortened, type_colours, waterfall
from gvrp_core.views.plan.tables import route_titles

MEASURES = {"co2e_kg": "CO2e", "cost": "Cost", "fuel": "Fuel", "distance_km": "Distance"} | EXHAUST_LABELS
LEAST_STEP = 0.005
MOST_BARS = 30
MOST_ORDERS_SHOWN = 10
CAUSES = {
    "engine": "Running the engine",
    "vehicle": "The vehicle's own weight",
    "cargo": "Cargo",
    "air": "Air",
    "stop_and_go": "Stop-and-go",
    "auxiliary": "The fridge",
    "heating": "Heating",
}
_LEVERS = {
    "engine": "Fewer hours at the wheel would cut that.",
    "vehicle": "Lighter vehicles would cut that: try another mix on What-if.",
    "cargo": "It pays to drop heavy orders early, as the goal Least CO2e does.",
    "air": "It grows with the square of the speed.",
    "stop_and_go": "That is standing, braking and pulling away again, and it grows as roads get slower.",
    "auxiliary": "It runs from departure to return, so shorter days would cut that.",
    "heating": "It runs all day in the cold, so shorter days would cut that.",
}
MOST_FINDINGS = 3
HALF_EMPTY = 0.5
NOTABLE_WAITING = 0.05  # of all hours
FEW_ORDERS = 0.1  # of all


class Chart(NamedTuple):
    title: str
    figure: go.Figure


def of_the_saving(result: Result, display: Display) -> list[Chart]:
    """Chart where the changes against the baseline come from. A change with a single cause needs no chart."""
    if result.base is None or not (comparison := Comparison(result.base, result)).is_fair:
        return []
    steps = {"co2e_kg": co2e_by_cause(comparison), "cost": _cost_kinds(comparison.cost_changes, display)}
    has_parts = (
        total for total, causes in steps.items() if sum(abs(step) >= LEAST_STEP for step in causes.values()) > 1
    )
    changed = [total for total in has_parts if comparison.direction(total)]
    return [_change(total, steps[total], display) for total in changed]


def of_a_scenario(comparison: Comparison, display: Display) -> list[Chart]:
    """Chart a scenario's changes. It changes vehicles and fuels, so its CO2e is split by class."""
    steps = {"co2e_kg": comparison.co2e_changes, "cost": _cost_kinds(comparison.cost_changes, display)}
    changed = [total for total in steps if comparison.is_fair and comparison.is_clear(total)]
    return [_change(total, steps[total], display) for total in changed]


def _change(total: str, steps: dict[str, float], display: Display) -> Chart:
    change, noun = sum(steps.values()), _noun(total)
    steps = {name: step for name, step in steps.items() if abs(step) >= (1e-6 if total == "cost" else LEAST_STEP)}
    largest = max(steps, key=lambda name: steps[name] * change, default="")
    title = f"{display.figure(total, abs(change))} {'less' if change < 0 else 'more'} {noun}"
    title += f". Largest part: {shortened(largest)}" if len(steps) > 1 else ""
    texts = [display.figure(total, step, signed=True) for step in (*steps.values(), change)]
    if total == "cost":
        texts = display.sum_of_money(list(steps.values()), signed=True)
    return Chart(title, waterfall(steps, texts, f"Change in {noun} ({display.unit(total)})"))


def _cost_kinds(costs: dict[str, float], display: Display) -> dict[str, float]:
    labels = COST_TERMS | {LEASES: "Leases"}
    return {labels[term].replace("km", display.length_unit): cost for term, cost in costs.items() if abs(cost) > 1e-6}


def of_a_measure(result: Result, measure: str, display: Display) -> Iterator[Chart]:
    """Chart a measure by route and by type. Skip a chart that is empty, is a single bar, or repeats the other."""
    routes = result.routes()
    types = routes.groupby(["vehicle_class", "fuel_unit"], sort=False)[measure].agg(["sum", "size"]).reset_index()
    if len(routes) > 1 and routes[measure].any():
        yield _by_route(result, routes, measure, display)
    if 1 < len(types) < len(routes) and routes[measure].any():
        yield _by_type(result, types.rename(columns={"sum": measure}), measure, display)


def of_the_day(result: Result, display: Display) -> Iterator[Chart]:
    unit, fuel = fuel_by_cause(result)
    if any(fuel.values()):
        yield _fuel_by_cause(unit, fuel)
    if len(costs := _cost_kinds(result.costs, display)) > 1:
        yield _cost_by_kind(costs, display)
    if len(result.evaluated) > 1 and any(route.load_kg.any() for route in result.evaluated):
        yield _fullness(result)
    if result.totals.orders_served > 1 and result.totals.co2e_kg > 0:
        yield _top_orders(result, display)


def _by_route(result: Result, routes: Any, measure: str, display: Display) -> Chart:
    shown, colours = routes.sort_values(measure, ascending=False).head(MOST_BARS), route_colours(result)
    titles = shown.id.map(route_titles(result))
    chart = _measured(shown, titles, measure, [colours[name] for name in shown.id], display)
    title = _largest(routes, shown.id.iloc[0], measure, "route")
    return Chart(title + (f" (the {MOST_BARS} largest of {len(routes):,})" if len(routes) > MOST_BARS else ""), chart)


def _by_type(result: Result, types: Any, measure: str, display: Display) -> Chart:
    types, colours = types.sort_values(measure, ascending=False), type_colours(result)
    labels = [f"{count} × {name}" for count, name in zip(types["size"], types.vehicle_class, strict=True)]
    chart = _measured(types, labels, measure, [colours[name] for name in types.vehicle_class], display)
    return Chart(_largest(types, labels[0], measure, "type"), chart)


def _largest(rows: Any, name: str, measure: str, kind: str) -> str:
    if measure == "fuel" and rows.fuel_unit.nunique() > 1:
        return f"Fuel by {kind}, each in its own unit"
    share = whole_percent(rows[measure].max() / rows[measure].sum())
    return f"{shortened(name)}: {share} of the {_noun(measure)}, the most of any {kind}"


def _noun(measure: str) -> str:
    return MEASURES[measure] if measure in ("co2e_kg", "nox_g") else MEASURES[measure].lower()


def _measured(rows: Any, labels: Any, measure: str, colours: list[str], display: Display) -> go.Figure:
    if measure == "fuel":
        texts = [f"{amount:,.1f} {unit}" for amount, unit in zip(rows.fuel, rows.fuel_unit, strict=True)]
        return bars(labels, rows.fuel, colours, texts, f"Fuel ({', '.join(dict.fromkeys(rows.fuel_unit))})")
    texts = [display.figure(measure, amount) for amount in rows[measure]]
    return bars(labels, display.value(measure, rows[measure]), colours, texts, display.title(measure))


def _largest_first(amounts: dict[str, float]) -> dict[str, float]:
    return dict(sorted(amounts.items(), key=lambda item: -item[1]))


def _fuel_by_cause(unit: str, fuel: dict[str, float]) -> Chart:
    fuel, whole = _largest_first(fuel), sum(fuel.values()) or 1
    texts = [f"{amount:,.1f} {unit}" for amount in fuel.values()]
    cause, most = next(iter(fuel.items()))
    title = f"{cause} takes {most / whole:.0%} of the fuel"
    return Chart(title, bars(fuel, fuel.values(), GREEN, texts, f"Fuel ({unit})"))


def _cost_by_kind(costs: dict[str, float], display: Display) -> Chart:
    costs = _largest_first(costs)
    kind, most = next(iter(costs.items()))
    title = f"{kind}: {whole_percent(most / sum(costs.values()))} of the cost"
    texts = display.sum_of_money(list(costs.values()))[:-1]
    return Chart(title, bars(costs, costs.values(), BLUE, texts, display.title("cost")))


def _fullness(result: Result) -> Chart:
    routes, colours = result.routes(), route_colours(result)
    shown = routes.sort_values("fill").head(MOST_BARS)
    texts = [f"{fill:.0%}: {load:,.0f} kg" for fill, load in zip(shown.fill, shown.load_kg, strict=True)]
    titles, axis = shown.id.map(route_titles(result)), "Heaviest load (% of payload)"
    chart = bars(titles, 100 * shown.fill, [colours[name] for name in shown.id], texts, axis)
    span = " to ".join(dict.fromkeys(f"{fill:.0%}" for fill in (routes.fill.min(), routes.fill.max())))
    title = f"Vehicles are {span} full by weight" + (f" (the {MOST_BARS} emptiest)" if len(routes) > MOST_BARS else "")
    return Chart(title, chart.update_xaxes(tickvals=[0, 25, 50, 75, 100]))


def _top_orders(result: Result, display: Display) -> Chart:
    stops, colours, problem = result.stops(), route_colours(result), result.problem
    top = stops[stops.type == "order"].sort_values("co2e_kg", ascending=False).head(MOST_ORDERS_SHOWN)
    labels = [problem.places[problem.node_of[name]].label for name in top.id]
    texts = [display.figure("co2e_kg", amount) for amount in top.co2e_kg]
    chart = bars(labels, top.co2e_kg, [colours[name] for name in top.route], texts, "Share of its route's CO2e (kg)")
    share = top.co2e_kg.iloc[0] / result.totals.co2e_kg
    return Chart(f"{shortened(labels[0])}: {share:.1%} of the CO2e, the most of any order", chart)


class Finding(NamedTuple):
    weight: float  # roughly, the share of the day's cost or CO2e that it concerns
    headline: str
    detail: str


def leading_findings(result: Result, display: Display) -> list[Finding]:
    kinds = (_half_empty, _waiting, _fuel, _cost, _heavy_orders)
    found = [finding for kind in kinds for finding in kind(result, display)] if result.evaluated else []
    return sorted(found, key=lambda finding: -finding.weight)[:MOST_FINDINGS]


def fuel_by_cause(result: Result) -> tuple[str, dict[str, float]]:
    """Return the unit and the amounts. The unit is kg CO2e where the fleet's fuels cannot be added up."""
    units = {route.group.meter.fuel.unit for route in result.evaluated}
    unit = units.pop() if len(units) == 1 else "kg CO2e"
    amounts = np.zeros(len(Causes._fields))
    for route in result.evaluated:
        amounts += np.sum(route.use, axis=1) * (route.group.meter.fuel.wtw if unit == "kg CO2e" else 1)
    return unit, {
        CAUSES[cause]: amount for cause, amount in zip(Causes._fields, amounts.tolist(), strict=True) if amount
    }


def _fuel(result: Result, display: Display) -> Iterator[Finding]:
    fuel = fuel_by_cause(result)[1]
    if (whole := sum(fuel.values())) > 0:
        cause = max(CAUSES, key=lambda cause: fuel.get(CAUSES[cause], 0))
        share = fuel[CAUSES[cause]] / whole
        weight, more = _limiter(result, display) if cause == "air" else (share, _electric_advice(result, cause))
        yield Finding(weight, f"{CAUSES[cause]} takes {share:.0%} of the fuel", f"{_LEVERS[cause]} {more}".strip())


def _electric_advice(result: Result, cause: str) -> str:
    has_engines = any(route.group.vehicle_type.fuel != "electric" for route in result.evaluated)
    is_of_use = has_engines and cause in ("engine", "stop_and_go")
    return "Electric vehicles lose less that way: try them on What-if." if is_of_use else ""


def _limiter(result: Result, display: Display) -> tuple[float, str]:
    """Return a weight and advice for air drag, from what a limiter would save on the same routes."""
    if not MODELS[result.problem.terms.fuel_model].knows_cruising:
        return 0.2, ""
    changes = limited(result, display)
    saved = 1 - rescored(result, changes).totals.co2e_kg / (result.totals.co2e_kg or 1)
    name = described(changes, display)
    if saved < 0.01:
        return 0.1, f"Yet on these routes {name} would save under 1%."
    return 0.2 + 5 * saved, f"On these routes {name} would save {saved:.1%} of the CO2e: try it on What-if."


def _cost(result: Result, display: Display) -> Iterator[Finding]:
    costs, whole = result.costs, result.totals.cost
    if not whole or (time := (costs["wages"] + costs["fixed"]) / whole) < 0.5:
        return
    each = display.money(whole / (result.totals.orders_served or 1))
    detail = f"An order costs {each}, and fuel is {costs['fuel'] / whole:.0%} of that. Hours and vehicles matter more."
    yield Finding(time / 2, f"Drivers and vehicles are {whole_percent(time)} of the cost", detail)


def _fill(route: EvaluatedRoute) -> float:
    """Return the peak share of capacity in use, in whichever load dimension is fullest."""
    pairs = zip(route.loads.max(axis=0).tolist(), route.group.vehicle_type.capacities, strict=True)
    return max(load / capacity for load, capacity in pairs if capacity)


def _half_empty(result: Result, display: Display) -> Iterator[Finding]:
    routes = sorted((route for route in result.evaluated if 0 < _fill(route) < HALF_EMPTY), key=_fill)
    if not routes:
        return
    cost = sum(route.cost for route in routes)
    headline, about = f"{shortened(routes[0].id)} is only {_fill(routes[0]):.0%} full", "It costs"
    if routes[1:]:
        headline, about = f"{len(routes):,} vehicles are less than half full", f"{headline}. Together they cost"
    detail = f"{about} {display.money(cost)} a day. If a smaller vehicle would do, What-if can try it."
    yield Finding(0.2 + cost / (result.totals.cost or 1), headline, detail)


def _waiting(result: Result, display: Display) -> Iterator[Finding]:
    hours = sum(map(_waits_min, result.evaluated)) / 60
    if (share := hours / (result.totals.duration_h or 1)) >= NOTABLE_WAITING:
        detail = f"That is {share:.0%} of their day. Wider time windows would give it back."
        yield Finding(0.2 + 2 * share, f"Drivers wait {display.figure('duration_h', hours)} for doors to open", detail)


def _waits_min(route: EvaluatedRoute) -> float:
    """Return the minutes of waiting, less the breaks that are taken meanwhile."""
    waits = [(call.arrive + call.setup, call.start) for call in route.calls[1:]]
    resting = sum(max(0, min(end, to) - max(start, since)) for start, end in waits for since, to in route.breaks)
    return sum(max(0, end - start) for start, end in waits) - resting


def _heavy_orders(result: Result, display: Display) -> Iterator[Finding]:
    stops = result.stops()
    shares = stops[stops.type == "order"].sort_values("co2e_kg", ascending=False)
    few = shares.head(int(FEW_ORDERS * len(shares)))
    if len(few) and (share := few.co2e_kg.sum() / (result.totals.co2e_kg or 1)) >= 2 * FEW_ORDERS:
        first = shortened(result.problem.places[result.problem.node_of[few.id.iloc[0]]].label)
        detail = f"Shares go by weight × distance from the depot. {first} has the largest."
        yield Finding(share, f"{len(few):,} of {len(shares):,} orders: {whole_percent(share)} of the CO2e", detail)
