"""Where a plan's fuel, distance, money and CO2e go, as charts whose titles say what they show."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import plotly.graph_objects as go

from gvrp_core.evaluation.accounting.leases import LEASES
from gvrp_core.evaluation.result import Result
from gvrp_core.evaluation.route import COST_TERMS
from gvrp_core.studies.causes import co2e_by_cause
from gvrp_core.studies.comparison import Comparison
from gvrp_core.views.colours import BLUE, GREEN, route_colours, type_colours
from gvrp_core.views.display import EXHAUST_LABELS, Display, whole_percent
from gvrp_core.views.figure import bars, shortened, waterfall
from gvrp_core.views.plan import findings
from gvrp_core.views.plan.tables import route_titles

MEASURES = {"co2e_kg": "CO2e", "cost": "Cost", "fuel": "Fuel", "distance_km": "Distance"} | EXHAUST_LABELS
LEAST_STEP = 0.005
MOST_BARS = 30
MOST_ORDERS_SHOWN = 10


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
    unit, fuel = findings.fuel_by_cause(result)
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
