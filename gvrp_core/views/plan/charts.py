"""Charts of a plan's routes, over distance and over time."""

from collections.abc import Iterator

import numpy as np
import plotly.graph_objects as go

from gvrp_core.evaluation.result import Result
from gvrp_core.evaluation.route import EvaluatedRoute
from gvrp_core.support.text import clock
from gvrp_core.views.display import Display
from gvrp_core.views.drawing import CHARGING, GREEN, GREY, ORANGE, as_text, figure, name_axis, route_colours

MOST_TIMELINES = 40
_THICKNESS = {"Driving": 0.3, "Service": 0.75, "Waiting": 0.12, "Reload": 0.75, "Break": 0.75, "Charging": 0.4}
_ACTIVITY_COLOURS = {"Waiting": GREY, "Reload": "#55625C", "Break": "#F0E442", "Charging": CHARGING}


def along_route(result: Result, route: EvaluatedRoute, display: Display) -> go.Figure:
    along, unit = display.length(route.km_so_far), route.group.meter.fuel.unit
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
    starts = route.km_so_far
    heights = [trace.heights_m for trace in route.traces or () if trace.heights_m is not None]
    if not heights:
        return starts, result.problem.column("elevation_m", np.nan)[route.nodes]
    steps = [np.linspace(starts[leg], starts[leg + 1], len(height)) for leg, height in enumerate(heights)]
    return np.concatenate(steps), np.concatenate(heights)


def battery_along(result: Result, route: EvaluatedRoute, display: Display) -> go.Figure:
    battery, size = route.group.battery, len(route.nodes)
    assert battery
    along = display.length(route.km_so_far)
    names = as_text(result.problem.places[node].label for node in route.nodes)
    level = go.Scatter(
        x=np.repeat(along, 2),
        y=np.column_stack([route.battery_kwh[:size], route.leaving_kwh[:size]]).ravel(),
        name="In the battery",
        mode="lines",
        line={"color": GREEN},
        fill="tozeroy",
        text=[f"{verb} {name}" for name in names for verb in ("Reaching", "Leaving")],
        hovertemplate="%{text}: %{y:,.1f} kWh<extra></extra>",
    )
    reserve = go.Scatter(
        x=along[[0, -1]],
        y=[battery.reserve_kwh] * 2,
        name="Reserve",
        mode="lines",
        line={"color": ORANGE, "dash": "dash"},
        hovertemplate="Reserve: %{y:,.1f} kWh<extra></extra>",
    )
    return figure(level, reserve, x=display.title("distance_km"), y="Battery (kWh)")


def timeline(result: Result, only: str = "") -> go.Figure:
    routes = result.picked_out(only)[:MOST_TIMELINES]
    colours, chart = route_colours(result), figure(height=max(170, 80 + 30 * len(routes)), barmode="overlay")
    spans = [(route, *span) for route in routes for span in _activities(result, route) if span[2] - span[1] > 1e-6]
    for activity, thickness in _THICKNESS.items():
        if of_activity := [span for span in spans if span[1] == activity]:
            chart.add_bar(
                y=[routes.index(route) for route, *_ in of_activity],
                base=[start for _, _, start, _, _ in of_activity],
                x=[end - start for _, _, start, end, _ in of_activity],
                hovertext=as_text(
                    f"{activity} {clock(start)}–{clock(end)} {where}" for *_, start, end, where in of_activity
                ),
                marker={
                    "color": _ACTIVITY_COLOURS.get(activity) or [colours[route.id] for route, *_ in of_activity],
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
    return chart.update_yaxes(name_axis(route.heading for route in routes), range=[len(routes) - 0.5, -0.5])


def _activities(result: Result, route: EvaluatedRoute) -> Iterator[tuple[str, float, float, str]]:
    for position, node in enumerate(route.nodes[1:].tolist(), start=1):
        before, call, label = route.calls[position - 1], route.calls[position], result.problem.places[node].label
        ferry = f", with {minutes:,.0f} min on a ferry" if (minutes := route.ferry_min[position - 1]) else ""
        yield "Driving", before.start + before.service, call.arrive, f"to {label}{ferry}"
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


def timeline_title(result: Result, only: str = "") -> str:
    routes = result.picked_out(only)
    first, last = min(route.depart_min for route in routes), max(route.return_min for route in routes)
    cut = f" (the first {MOST_TIMELINES} of {len(routes):,} routes)" if len(routes) > MOST_TIMELINES else ""
    return f"The day runs from {clock(first)} to {clock(last)}{cut}"
