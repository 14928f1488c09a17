"""Charts of one plan."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import plotly.graph_objects as go

from gvrp_core.evaluation.result import Result
from gvrp_core.evaluation.route import COST_KINDS, EvaluatedRoute
from gvrp_core.fuel.meter import Causes
from gvrp_core.support.text import clock
from gvrp_core.views.colours import BLUE, CHARGING, GREEN, GREY, ORANGE, route_colours, type_colours
from gvrp_core.views.display import EXHAUST_LABELS, Display
from gvrp_core.views.figure import as_text, bars, figure
from gvrp_core.views.tables import route_titles

MEASURES = {"co2e_kg": "CO2e", "cost": "Cost", "fuel": "Fuel", "distance_km": "Distance"} | EXHAUST_LABELS
CAUSES = {"engine": "Running the engine", "vehicle": "Vehicle's own weight", "cargo": "Cargo", "air": "Air"}
FURTHER_CAUSES = {"stop_and_go": "Stop-and-go", "auxiliary": "Fridge", "heating": "Heating"}  # shown if there are any
MOST_BARS = 30
MOST_TIMELINES = 40
MOST_ORDERS_SHOWN = 10
_THICKNESS = {"Driving": 0.3, "Service": 0.75, "Waiting": 0.12, "Reload": 0.75, "Break": 0.75, "Charging": 0.4}
_ACTIVITY_COLOURS = {"Waiting": GREY, "Reload": "#55625C", "Break": "#F0E442", "Charging": CHARGING}


def by_route(result: Result, measure: str, display: Display) -> go.Figure:
    routes, colours = result.routes(), route_colours(result)
    routes = routes.loc[routes[measure].astype(float).nlargest(MOST_BARS).index] if len(routes) > MOST_BARS else routes
    titles = routes.id.map(route_titles(result))
    chart = _measured(routes, titles, measure, [colours[name] for name in routes.id], display)
    return chart.update_layout(title=_the_largest(len(result.evaluated)))


def by_type(result: Result, measure: str, display: Display) -> go.Figure:
    types = (
        result.routes().groupby(["vehicle_class", "fuel_unit"], sort=False)[measure].agg(["sum", "size"]).reset_index()
    )
    labels = [f"{count} × {name}" for count, name in zip(types["size"], types.vehicle_class, strict=True)]
    colours = [type_colours(result)[name] for name in types.vehicle_class]
    return _measured(types.rename(columns={"sum": measure}), labels, measure, colours, display)


def _the_largest(count: int) -> dict[str, object]:
    return {"text": f"The first {MOST_BARS} of {count:,} routes" * (count > MOST_BARS), "font": {"size": 12}}


def _measured(rows: Any, labels: Any, measure: str, colours: list[str], display: Display) -> go.Figure:
    if measure == "fuel":
        texts = [f"{amount:,.1f} {unit}" for amount, unit in zip(rows.fuel, rows.fuel_unit, strict=True)]
        return bars(labels, rows.fuel, colours, texts, f"Fuel ({', '.join(dict.fromkeys(rows.fuel_unit))})")
    texts = [display.figure(measure, amount) for amount in rows[measure]]
    return bars(labels, display.value(measure, rows[measure]), colours, texts, display.title(measure))


def fuel_by_cause(result: Result) -> go.Figure:
    """As CO2e where the fleet's fuels cannot be added up."""
    units = {route.group.meter.fuel.unit for route in result.evaluated}
    unit = units.pop() if len(units) == 1 else "kg CO2e"
    amounts = np.zeros(len(Causes._fields))
    for route in result.evaluated:
        amounts += np.sum(route.use, axis=1) * (route.group.meter.fuel.wtw if unit == "kg CO2e" else 1)
    each = dict(zip(Causes._fields, amounts.tolist(), strict=True))
    shown = {label: each[cause] for cause, label in (CAUSES | FURTHER_CAUSES).items() if cause in CAUSES or each[cause]}
    texts = [f"{amount:,.1f} ({amount / (amounts.sum() or 1):.0%})" for amount in shown.values()]
    return bars(shown, shown.values(), GREEN, texts, f"Fuel ({unit})")


def cost_by_kind(result: Result, display: Display) -> go.Figure:
    costs = {COST_KINDS[kind]: cost for kind, cost in result.costs.items() if cost}
    labels = [label.replace("km", display.length_unit) for label in costs]
    return bars(labels, costs.values(), BLUE, map(display.money, costs.values()), display.title("cost"))


def fullness(result: Result) -> go.Figure:
    routes, colours = result.routes().head(MOST_BARS), route_colours(result)
    texts = [f"{fill:.0%}: {load:,.0f} kg" for fill, load in zip(routes.fill, routes.load_kg, strict=True)]
    chart = bars(
        routes.id.map(route_titles(result)),
        100 * routes.fill,
        [colours[name] for name in routes.id],
        texts,
        "Heaviest load (% of payload)",
    )
    return chart.update_xaxes(tickvals=[0, 25, 50, 75, 100]).update_layout(title=_the_largest(len(result.evaluated)))


def top_orders(result: Result, display: Display) -> go.Figure:
    stops, colours, problem = result.stops(), route_colours(result), result.problem
    top = stops[stops.type == "order"].sort_values("co2e_kg", ascending=False).head(MOST_ORDERS_SHOWN)
    labels = [problem.places[problem.node_of[name]].label for name in top.id]
    texts = [display.figure("co2e_kg", amount) for amount in top.co2e_kg]
    return bars(labels, top.co2e_kg, [colours[name] for name in top.route], texts, "Share of its route's CO2e (kg)")


def along_route(result: Result, route: EvaluatedRoute, display: Display) -> go.Figure:
    """Load, fuel used so far and, where it is known, the height."""
    along, unit = display.length(np.concatenate([[0], np.cumsum(route.km)])), route.group.meter.fuel.unit
    names = as_text(result.problem.places[node].label for node in route.nodes)
    load = go.Scatter(
        x=along,
        y=[*route.load_kg, route.load_kg[-1]],
        name="Load",
        line={"shape": "hv", "color": route_colours(result)[route.id]},
        fill="tozeroy",
        mode="lines",
        text=names,
        hovertemplate="Leaving %{text}: %{y:,.0f} kg<extra></extra>",
    )
    fuel = go.Scatter(
        x=along,
        y=np.concatenate([[0], np.cumsum(route.use.total)]),
        name="Fuel so far",
        yaxis="y2",
        mode="lines",
        line={"color": GREY, "dash": "dot"},
        hovertemplate=f"%{{y:,.1f}} {unit}<extra></extra>",
    )
    right = {
        "title": f"Fuel so far ({unit})",
        "overlaying": "y",
        "side": "right",
        "showgrid": False,
        "rangemode": "tozero",
        "tickmode": "auto",
    }
    chart = figure(load, fuel, x=display.title("distance_km"), y="Load (kg)", yaxis2=right)
    km, heights = _profile(result, route)
    if np.unique(heights[np.isfinite(heights)]).size > 1:
        chart.add_scatter(x=display.length(km), y=heights, name="Height", yaxis="y3", mode="lines", line_color=ORANGE)
        below = {"title": "Height (m)", "domain": [0, 0.38]}
        chart.update_layout(height=440, yaxis={"domain": [0.45, 1]}, yaxis3=below, xaxis={"anchor": "y3"})
    return chart


def _profile(result: Result, route: EvaluatedRoute) -> tuple[np.ndarray, np.ndarray]:
    starts = np.concatenate([[0], np.cumsum(route.km)])
    heights = [trace.heights_m for trace in route.traces or () if trace.heights_m is not None]
    if not heights:
        return starts, result.problem.column("elevation_m", np.nan)[route.nodes]
    steps = [np.linspace(starts[leg], starts[leg + 1], len(its)) for leg, its in enumerate(heights)]
    return np.concatenate(steps), np.concatenate(heights)


def timeline(result: Result, only: str = "") -> go.Figure:
    routes = [route for route in result.evaluated if only in ("", route.id)][:MOST_TIMELINES]
    colours, chart = route_colours(result), figure(height=max(170, 80 + 30 * len(routes)), barmode="overlay")
    spans = [(route, *span) for route in routes for span in _activities(result, route) if span[2] - span[1] > 1e-6]
    for activity, thickness in _THICKNESS.items():
        if its := [span for span in spans if span[1] == activity]:
            chart.add_bar(
                y=as_text(route.heading for route, *_ in its),
                base=[start for _, _, start, _, _ in its],
                x=[end - start for _, _, start, end, _ in its],
                hovertext=as_text(f"{activity} {clock(start)}–{clock(end)} {where}" for _, _, start, end, where in its),
                marker={
                    "color": _ACTIVITY_COLOURS.get(activity) or [colours[route.id] for route, *_ in its],
                    "line_width": 0,
                },
                name=activity,
                width=thickness,
                orientation="h",
                hoverinfo="text",
                showlegend=activity in _ACTIVITY_COLOURS,
            )
    first, last = min((r.depart_min for r in routes), default=0), max((r.return_min for r in routes), default=60)
    ticks = np.arange(first // 60 * 60, last + 60, 60 * np.ceil((last - first + 1) / 60 / 14))
    chart.update_xaxes(tickvals=ticks, ticktext=list(map(clock, ticks)), range=[first - 10, last + 10], showgrid=True)
    return chart.update_yaxes(type="category", autorange="reversed")


def _activities(result: Result, route: EvaluatedRoute) -> Iterator[tuple[str, float, float, str]]:
    for position, node in enumerate(route.nodes[1:].tolist(), start=1):
        before, call, label = route.calls[position - 1], route.calls[position], result.problem.places[node].label
        yield "Driving", before.start + before.service, call.arrive, f"to {label}"
        yield "Service", call.arrive, call.arrive + call.setup, f"(parking) at {label}"
        yield "Waiting", call.arrive + call.setup, call.start, f"at {label}"
        yield (
            "Service" if result.problem.is_order[node] else "Reload",
            call.start,
            call.start + call.service - call.free,
            f"at {label}",
        )
        if call.charge > 0:
            yield "Charging", call.start, call.start + call.service, f"at {label}: {call.charge:,.1f} kWh"
    yield from (("Break", start, end, "") for start, end in route.breaks)
