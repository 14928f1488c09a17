"""What a limiter, a rush hour, a swap or the cold does to a day, in words; and a sweep as a curve or a heat map.

Only a point of a sweep that is clearly the lowest gets a star.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from gvrp_core.evaluation.result import Result
from gvrp_core.studies.comparison import Comparison
from gvrp_core.studies.scenarios.changes import Changes, described, is_a_swap, is_about_cold, is_about_speed
from gvrp_core.studies.scenarios.study import Scenario, Study
from gvrp_core.studies.scenarios.sweeps import fair_points, lowest_points
from gvrp_core.support.text import at_least, counted, degrees, listed
from gvrp_core.views.comparisons import FUEL_TOTALS
from gvrp_core.views.display import Display
from gvrp_core.views.drawing import BLUE, GREEN, GREY, ORANGE, as_text, figure
from gvrp_core.views.plan.tables import lowest_percent
from gvrp_core.views.scenarios.verdicts import control_name, day_effect, fleet_used, in_a_year, verdict
from gvrp_core.views.studies import sweep_rows

LEAST_SHIFT_MIN = 5
_WORDS = {"fuel_l": " fuel", "gas_kg": " gas", "co2e_kg": " CO2e"}
_LEAST = 0.05  # of any figure, that shows
TITLES = {"co2e_kg": "CO2e", "cost": "Cost"}


def answer(base: Result, changes: Changes, same: Result | None, afresh: Scenario | None, display: Display) -> list[str]:
    """Give a sentence or two for the same routes, where those tell something, and for the plan made afresh."""
    in_words = _on_such_a_day if is_about_cold(changes) else verdict
    lines = [in_words(afresh.against(base), display)] if afresh else []
    if same and is_about_speed(changes):
        lines.insert(0, _on_the_same_routes(Comparison(base, same), display))
    elif same and is_a_swap(changes) and not is_about_cold(changes):
        lines.insert(0, _in_their_place(Comparison(base, same), display))
    if same and is_about_cold(changes):
        lines.insert(0, _in_the_cold(base, same))
    return lines


def _in_their_place(comparison: Comparison, display: Display) -> str:
    if short := list(
        dict.fromkeys(violation.route for violation in comparison.other.violations if violation.rule == "battery")
    ):
        return f"On the same routes, the battery would not last on {listed(short)}."
    if not comparison.is_fair:
        return f"On the same routes: {comparison.caveat}."
    return f"On the same routes, {in_a_year(comparison, display)}"


def _on_the_same_routes(comparison: Comparison, display: Display) -> str:
    base, same = comparison.base, comparison.other
    changes = {total: comparison.changes[total] for total in (*FUEL_TOTALS, "co2e_kg", "duration_h", "cost")}
    parts = [
        f"{display.figure(total, abs(change))} {'less' if change < 0 else 'more'}{_WORDS.get(total, '')}"
        for total, change in changes.items()
        if abs(change) >= _LEAST
    ]
    outcome = f"a day takes {listed(parts, len(parts))}." if parts else f"nothing changes.{_why_not(comparison)}"
    return " ".join(filter(None, (f"On the same routes, {outcome}", _lateness(same), _departures(base, same))))


def _in_the_cold(base: Result, same: Result) -> str:
    day = f"at {degrees(same.problem.temperature)}"
    electric = [route for route in same.evaluated if route.group.vehicle_type.fuel == "electric"]
    if not electric:
        return f"The same routes are no different {day}: none is electric."
    short = {broken.route: broken.excess for broken in same.violations if broken.rule == "battery"}
    if short:
        missing = f"{listed(list(short))} would fall below the reserve, by up to {at_least(max(short.values()))} kWh"
        return f"No, the same routes do not work {day}: {missing}."
    known = {(broken.route, broken.rule) for broken in base.violations}
    if any((broken.route, broken.rule) not in known for broken in same.violations):
        return f"No, the same routes do not work {day}: the batteries last, but other rules are broken."
    if unknown := [route.id for route in electric if not route.group.battery]:
        return f"Whether the same routes work {day} is not known, for want of a battery_kwh for {listed(unknown)}."
    return f"Yes, the same routes work {day}. The lowest battery is at {min(map(lowest_percent, electric)):.0f}%."


def _on_such_a_day(comparison: Comparison, display: Display) -> str:
    """Give the verdict for one day only, since no year has one temperature."""
    uses = f"It uses {fleet_used(comparison.other)}."
    if not comparison.is_fair:
        return f"Planned afresh: {comparison.caveat}. {uses}"
    return f"Planned afresh, such a day works, with {day_effect(comparison, display)}. {uses}"


def _why_not(comparison: Comparison) -> str:
    is_limited = comparison.other.problem.terms.top_speed != comparison.base.problem.terms.top_speed
    return " A limiter acts only on long, fast legs, and this plan has next to none." if is_limited else ""


def _lateness(same: Result) -> str:
    late = [f"{counted(same.late_orders, 'order')} would be late"] if same.late_orders else []
    over = {broken.route for broken in same.violations if broken.is_of_time and broken.rule != "time_window"}
    late += [f"{counted(len(over), 'route')} would run past the limit of the day"] if over else []
    return f"{' and '.join(late)}." if late else "No order is late."


def _departures(base: Result, same: Result) -> str:
    before = {route.id: route.depart_min for route in base.evaluated}
    shifts = [route.depart_min - before.get(route.id, route.depart_min) for route in same.evaluated]
    parts = [
        f"{counted(len(overruns), 'route')} up to {max(overruns):,.0f} minutes {word}"
        for word, sign in (("earlier", -1), ("later", 1))
        if (overruns := [sign * shift for shift in shifts if sign * shift >= LEAST_SHIFT_MIN])
    ]
    return f"That is with departures moved: {' and '.join(parts)}." if parts else ""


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
    warning = f"This sweep is partial: it was stopped with {done} begun, and some hardly searched."
    return warning if study.was_stopped else ""


def _axis(study: Study, display: Display) -> _Axis:
    (key,) = study.scenarios[0].changes
    values = np.array([next(iter(scenario.changes.values())) for scenario in study.scenarios])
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
    """Draw a total against two vehicle counts, with a star on the lowest cell. In a tie, the smallest fleet gets it."""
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
