"""A sweep as a curve or a heat map, and in words. Only a point that is clearly the lowest gets a star."""

from typing import NamedTuple

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from gvrp_core.studies.comparison import Comparison
from gvrp_core.studies.scenarios.changes import described
from gvrp_core.studies.scenarios.study import Scenario, Study
from gvrp_core.studies.scenarios.sweeps import fair_points, lowest_points
from gvrp_core.support.text import counted, listed
from gvrp_core.views.display import Display
from gvrp_core.views.drawing import BLUE, GREEN, GREY, ORANGE, as_text, figure
from gvrp_core.views.scenarios.verdicts import control_name
from gvrp_core.views.studies import sweep_rows

TITLES = {"co2e_kg": "CO2e", "cost": "Cost"}


class _Axis(NamedTuple):
    title: str
    unit: str
    values: np.ndarray
    is_a_choice: bool = False


def sweep_chart(study: Study, total: str, display: Display) -> go.Figure:
    is_grid = len(study.scenarios[0].changes) > 1
    return (_heat_map if is_grid else _curve)(study, total, display)


def sweep_tables(study: Study, display: Display) -> dict[str, pd.DataFrame]:
    names, control = [described(scenario.changes, display) for scenario in study.scenarios], study.scenarios[0].control
    afresh = dict(zip(names, (scenario.result for scenario in study.scenarios), strict=True))
    same = {name: result for name, result in zip(names, study.same_routes, strict=True) if result}
    controls = {control_name(study.base, control): control} if control else {}
    tables = {"Planned afresh": controls | afresh, "On the same routes": same}
    return {title: sweep_rows({"Base": study.base} | plans, display) for title, plans in tables.items() if plans}


def partial_warning(study: Study) -> str:
    done = f"{len(study.scenarios)} of its {counted(len(study.asked), 'point')}"
    return (
        f"This sweep is partial: it was stopped with {done} begun, and some hardly searched."
        if study.was_stopped
        else ""
    )


def _axis(study: Study, display: Display) -> _Axis:
    (key,), values = (
        study.scenarios[0].changes,
        np.array([next(iter(scenario.changes.values())) for scenario in study.scenarios]),
    )
    if key == "carbon-price":
        return _Axis("Carbon price", f"{display.currency} per tonne", values)
    if key == "traffic":
        return _Axis("Speed left in the rush hour", "%", values)
    title = "Limiter" if key == "top-speed" else f"Mean speed of {key.partition(':')[2] or 'all'}"
    return _Axis(title, display.speed_unit, display.length(values).round(1), is_a_choice=True)


def _among(study: Study, points: list[Scenario]) -> np.ndarray:
    return np.array([scenario in points for scenario in study.scenarios])


def _curve(study: Study, total: str, display: Display) -> go.Figure:
    axis, fair = _axis(study, display), _among(study, fair_points(study))
    xs, ys = axis.values, np.array([getattr(scenario.result.totals_with_leases, total) for scenario in study.scenarios])
    line = go.Scatter(x=xs[fair], y=ys[fair], mode="lines+markers", line_color=BLUE, name="")
    chart, keys = figure(line, x=f"{axis.title} ({axis.unit})", y=display.title(total), showlegend=False), []
    if same := [getattr(result.totals_with_leases, total) for result in study.same_routes if result]:
        chart.add_scatter(x=xs, y=same, mode="lines", line={"color": GREY, "dash": "dot"}, name="")
        keys.append("┄ Same routes")
    if not fair.all():
        cross = {"symbol": "x", "color": ORANGE, "size": 9}
        chart.add_scatter(x=xs[~fair], y=ys[~fair], mode="markers", marker=cross, name="")
        keys.append("× Serves other orders")
    lowest = _among(study, lowest_points(study, total, by_any_plan=True)) & axis.is_a_choice
    if lowest.sum() == 1:
        star = {"symbol": "star", "color": GREEN, "size": 16}
        chart.add_scatter(x=xs[lowest], y=ys[lowest], mode="markers", marker=star, name="")
        edge = ", at the edge" if lowest[0] or lowest[-1] else ""
        keys.append(f"★ Least{edge}: {display.figure(total, ys[lowest][0])} at {xs[lowest][0]:g} {axis.unit}")
    elif lowest.any():
        keys.append(f"No clear least: {listed([f'{x:g}' for x in xs[lowest]], 4)} {axis.unit} are as good")
    corner = {"x": 1, "y": 1, "xref": "paper", "yref": "paper", "yanchor": "bottom"}
    return chart.add_annotation(text="    ".join(as_text(keys)), showarrow=False, **corner)


def _heat_map(study: Study, total: str, display: Display) -> go.Figure:
    """Of the cells that are as low as any, the star goes to the smallest fleet."""
    keys, fair = list(study.scenarios[0].changes), fair_points(study)
    rows, columns = (sorted({changes[key] for changes in study.asked}) for key in keys)
    values = np.full((len(rows), len(columns)), np.nan)
    lowest = lowest_points(study, total, by_any_plan=False)
    best = min(
        lowest,
        key=lambda scenario: (sum(scenario.changes.values()), getattr(scenario.result.totals_with_leases, total)),
        default=None,
    )
    chart = figure(x=f"Count of {keys[1].partition(':')[2]}", y=f"Count of {keys[0].partition(':')[2]}", height=340)
    for scenario in study.scenarios:
        row, column = rows.index(scenario.changes[keys[0]]), columns.index(scenario.changes[keys[1]])
        values[row, column] = getattr(scenario.result.totals_with_leases, total) if scenario in fair else np.nan
        (text,) = as_text([_cell(scenario.against(study.base), total, display)])
        text, colour = f"<b>★ {text}</b>" if scenario is best else text, "#15201B" if scenario in fair else GREY
        chart.add_annotation(x=column, y=row, text=text, showarrow=False, font_color=colour)
    scale = [[0, "#9BDDC3"], [1, "#F6C9A0"]]
    chart.add_heatmap(z=values, x=columns, y=rows, colorscale=scale, showscale=False, xgap=3, ygap=3, hoverinfo="skip")
    return chart.update_xaxes(type="category", showgrid=False).update_yaxes(type="category", showgrid=False)


def _cell(comparison: Comparison, total: str, display: Display) -> str:
    result, amount = comparison.other, display.figure(total, getattr(comparison.other.totals_with_leases, total))
    if comparison.is_fair:
        return amount
    missing = len(result.left_out.nodes)
    return "Breaks a rule" if result.rank.is_broken else f"{missing} unserved" if missing else f"{amount}, all served"
