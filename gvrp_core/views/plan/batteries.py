"""A plan's batteries: the energy of the night, the charges of the day, and the level along a route."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from gvrp_core.evaluation.result import Result
from gvrp_core.evaluation.route import EvaluatedRoute
from gvrp_core.support.text import at_least, clock, counted, degrees
from gvrp_core.views.display import Display
from gvrp_core.views.drawing import GREEN, ORANGE, as_text, figure


def energy_summary(result: Result) -> str:
    routes, problem = [route for route in result.evaluated if route.group.battery], result.problem
    if not routes:
        return ""
    tightest = min(routes, key=lowest_percent)
    cold = f"At {degrees(problem.temperature)}"
    sentences = [f"{cold}, the lowest battery level is {lowest_percent(tightest):.0f}%, on {tightest.id}."]
    if charges := [charge for route in routes for charge in route.charges if charge.kwh > 0]:
        kwh = sum(charge.metered_kwh for charge in charges)
        sentences.append(f"During the day, {kwh:,.0f} kWh are drawn in {counted(len(charges), 'charge')}.")
    for night in result.overnight:
        depot = problem.depots[problem.node_of[night.depot]].label if len(problem.loading_depots) > 1 else "the depot"
        sentences.append(
            f"Overnight, {depot} must give {night.kwh:,.0f} kWh to {counted(night.vehicles, 'vehicle')}, which takes "
            f"at least {at_least(night.least_kw)} kW."
        )
    return " ".join(sentences)


def lowest_percent(route: EvaluatedRoute) -> float:
    return route.percent_of_battery(route.lowest_kwh or 0.0)


def charge_table(result: Result) -> pd.DataFrame:
    rows = [
        {
            "Route": route.id,
            "Where": result.problem.places[route.nodes[charge.position]].label,
            "From": clock(charge.start_min),
            "To": clock(charge.end_min),
            "Arrives with (%)": round(route.percent_of_battery(route.battery_kwh[charge.position])),
            "Leaves with (%)": round(route.percent_of_battery(route.leaving_kwh[charge.position])),
            "Into the battery (kWh)": charge.kwh,
            "At the meter (kWh)": charge.metered_kwh,
        }
        for route in result.evaluated
        for charge in route.charges
        if charge.kwh > 0
    ]
    return pd.DataFrame(rows).round(1)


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
