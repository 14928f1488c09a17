"""Tables and charts that set several plans, methods or models side by side, and the verdict on a trade-off."""

from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from gvrp_core.evaluation.result import Result, Search
from gvrp_core.fuel import MODELS
from gvrp_core.fuel.drive_cycle import speed_profile
from gvrp_core.methods import METHODS, method_title
from gvrp_core.model.terms import GOALS
from gvrp_core.studies.comparison import Comparison
from gvrp_core.studies.correlation import RouteSample
from gvrp_core.studies.front import TOTALS, TradeOff, is_narrow, named_plans
from gvrp_core.studies.one_leg import Calculator
from gvrp_core.studies.race import gaps
from gvrp_core.support.text import counted
from gvrp_core.views.comparisons import totals_in_use
from gvrp_core.views.display import Display
from gvrp_core.views.drawing import BLUE, GREEN, GREY, ORANGE, figure, nth
from gvrp_core.views.leases import WITH_LEASES, has_leases_besides
from gvrp_core.views.scenarios.verdicts import per_tonne


def plan_rows(plans: dict[str, Result], display: Display, with_leases: bool = False) -> pd.DataFrame:
    """Return a row for each plan, with its totals."""
    each = {name: plan.totals_with_leases if with_leases else plan.totals for name, plan in plans.items()}
    totals = totals_in_use(*each.values())
    rows = [[name, *(display.value(total, getattr(own, total)) for total in totals)] for name, own in each.items()]
    titles = [title_of(total, plans.values() if with_leases else (), display) for total in totals]
    return pd.DataFrame(rows, columns=["Plan", *titles]).round(1)


def title_of(total: str, plans: Iterable[Result], display: Display) -> str:
    is_with_leases = total == "cost" and any(map(has_leases_besides, plans))
    return f"{WITH_LEASES} ({display.currency})" if is_with_leases else display.title(total)


def sweep_rows(plans: dict[str, Result], display: Display) -> pd.DataFrame:
    table, results = plan_rows(plans, display, with_leases=True), plans.values()
    table["Late orders"] = [result.late_orders for result in results]
    table[display.title("nox_g")] = [result.totals.nox_g for result in results]
    table["Particles (mg)"] = [round(1000 * result.totals.pm_g) for result in results]
    return table.round(1)


def race_table(results: Sequence[Result], display: Display) -> pd.DataFrame:
    results = sorted(results, key=lambda result: result.rank)
    searches = [result.search for result in results if result.search]
    table = plan_rows({_entrant(s): r for s, r in zip(searches, results, strict=True)}, display)
    table.insert(1, "Above the best", ["Serves fewer" if gap is None else f"{gap:.2f}%" for gap in gaps(results)])
    table.insert(2, "Time (s)", [round(search.seconds, 2) for search in searches])
    return table.rename(columns={"Plan": "Method"}).drop(columns=display.title("duration_h"))


def _entrant(search: Search) -> str:
    return ", ".join([method_title(search.method), *(f"{name} {value:g}" for name, value in search.parameters.items())])


def race_caption(results: Sequence[Result]) -> str:
    goal = GOALS[results[0].problem.terms.objective]
    return f"Ranked by the goal: {goal}. Plans that tie on it may differ in the rest, by which way round a route runs."


def model_table(calculator: Calculator) -> pd.DataFrame:
    rows = [
        (
            MODELS[name].title,
            f"{leg['fuel']:,.2f}\xa0{leg['unit']}",
            f"{leg['co2e_kg']:,.2f}\xa0kg",
            " ".join(leg["notes"]) or MODELS[name].adds,
        )
        for name, leg in calculator.under_each_model().items()
    ]
    return pd.DataFrame(rows, columns=["Model", "Fuel", "CO2e", "What to know"])


def correlation_chart(samples: Sequence[RouteSample], display: Display) -> go.Figure:
    chart = figure(x=display.title("distance_km"), y=display.title("co2e_kg"), height=340)
    for index, sample in enumerate(samples):
        name = f"× {sample.multiple}: r = {sample.correlation:.3f}"
        chart.add_scatter(
            x=display.length(sample.km),
            y=sample.co2e_kg,
            mode="markers",
            name=name,
            marker={"size": 4, "color": nth(index)},
        )
    return chart


def convergence(results: Sequence[Result]) -> go.Figure:
    """Chart each search's best score so far, as a percentage above the best plan's."""
    best = min(results, key=lambda result: result.rank).score
    chart = figure(x="Seconds", y="Above the best plan (%)", height=340)
    for result, gap in zip(results, gaps(results), strict=True):
        if search := result.search:
            points = [point for point in search.history if point[1] >= result.score] + [(search.seconds, result.score)]
            seconds, scores = np.array(points).T
            chart.add_scatter(
                x=seconds.clip(1e-3),
                y=100 * (scores - best) / (abs(best) or 1),
                name=search.method + (" (serves fewer)" if gap is None else ""),
                mode="lines+markers",
                line={"shape": "hv", "color": nth(list(METHODS).index(search.method))},
                marker_size=[0] * (len(points) - 1) + [10],
            )
    finals = [100 * (result.score - best) / (abs(best) or 1) for result in results]
    return chart.update_xaxes(
        type="log", tickvals=[step * 10.0**power for power in range(-3, 4) for step in (1, 3)]
    ).update_yaxes(range=[min(finals) - 1, 1.5 * max(finals) + 5])


def leg_curves(calculator: Calculator, varied: str, display: Display) -> go.Figure:
    values, fuels = calculator.curves(varied)
    axis = {"speed": f"Speed ({display.speed_unit})", "load": "Load (kg)", "grade": "Gradient (%)"}[varied]
    chart = figure(x=axis, y=f"Fuel on the leg ({calculator.priced()['unit']})", height=380)
    for index, (name, fuel) in enumerate(fuels.items()):
        shown = "legendonly" if fuel.min() > fuels["cmem"].max() else True  # it would flatten the others
        line = {"color": nth(index), "dash": ("solid", "dash", "dot")[index % 3]}
        chart.add_scatter(
            x=display.length(values) if varied == "speed" else values,
            y=fuel,
            name=MODELS[name].title,
            line=line,
            visible=shown,
        )
    for row, (label, speed) in enumerate(calculator.best_speeds().items() if varied == "speed" else ()):
        if values[0] <= speed <= values[-1]:
            text = f"{label} (CMEM): {display.length(speed):.0f} {display.speed_unit}"
            chart.add_vline(
                display.length(speed),
                line={"color": GREY, "dash": "dot"},
                annotation={"text": text, "yshift": -18 * row},
            )
    return chart


def cycle_chart(calculator: Calculator, display: Display) -> go.Figure:
    seconds, speeds = speed_profile(max(calculator.leg.km, 1e-6), calculator.leg.speed)
    trace = go.Scatter(x=seconds / 60, y=display.length(speeds), fill="tozeroy", line_color=GREEN, name="")
    return figure(trace, x="Minutes", y=f"Speed ({display.speed_unit})", height=380)


def front_names(found: TradeOff) -> list[str]:
    named = named_plans(found.plans, found.goal)
    names = (" and ".join(name for name, at in named.items() if at == index) for index in range(len(found.plans)))
    return [name.capitalize() or f"Plan {number}" for number, name in enumerate(names, 1)]


def front_table(found: TradeOff, display: Display) -> pd.DataFrame:
    plans = dict(zip(front_names(found), found.plans, strict=True)) | found.marks
    table, first = plan_rows(plans, display, with_leases=True), found.plans[0]
    each = [Comparison(first, plan) for plan in list(plans.values())[1:]]
    title = f"Cost of each tonne saved, against the {_first(found)}"
    table[title] = ["–", *(comparison.caveat or per_tonne(comparison, display) for comparison in each)]
    return table.drop(columns=[display.title("duration_h"), "Orders served"])


def _first(found: TradeOff) -> str:
    return next(iter(named_plans(found.plans, found.goal))).lower()


def front_verdict(found: TradeOff, display: Display) -> str:
    across, total = Comparison(found.plans[0], found.plans[-1]), TOTALS[found.goal]
    saved, more = f"{abs(across.percent('co2e_kg') or 0):.1f}%", display.figure(total, across.changes[total])
    lines = [f"The greenest plan emits {saved} less than the {_first(found)}, for {more} more a day."]
    if is_narrow(found.plans):
        lines = [f"There is almost no trade-off: the {_first(found)} plan is within {saved} of the least CO2e."]
    if found.is_all_beaten:
        lines = ["Plans that were known already beat all that this search found, so it tells little of the trade-off."]
    elif found.beaten:
        lines.append(f"Plans that were known already beat {counted(len(found.beaten), 'plan')} of this search.")
    return " ".join(lines + ["This trade-off is partial: the search was stopped."] * found.was_stopped)


def front_chart(found: TradeOff, chosen: int | None, display: Display) -> go.Figure:
    """The front is the first trace."""
    plans, total = found.plans, TOTALS[found.goal]
    names = {index: name for name, index in sorted(named_plans(plans, found.goal).items())}
    chart = figure(x=title_of(total, plans, display), y=display.title("co2e_kg"), height=400)

    def draw(some: list[Result], name: str, **style: object) -> None:
        xs = [display.value(total, getattr(result.totals_with_leases, total)) for result in some]
        ys = [result.totals.co2e_kg for result in some]
        hover = "%{x:,.1f}, %{y:,.1f} kg CO2e<extra></extra>"
        chart.add_scatter(x=xs, y=ys, name=name, hovertemplate=hover, unselected_marker_opacity=1, **style)

    dots = {
        "size": [18 if index == chosen else 12 for index in range(len(plans))],
        "color": [ORANGE if index == chosen else GREEN for index in range(len(plans))],
        "opacity": 1,
    }
    labels = {"text": [names.get(index, "") for index in range(len(plans))], "textposition": "top center"}
    line = {"line": {"color": GREY, "dash": "dot"}, "cliponaxis": False, "showlegend": False}
    draw(plans, "", mode="lines+markers+text", marker=dots, **labels, **line)
    if found.beaten:
        draw(found.beaten, "Found, but beaten", mode="markers", marker={"color": GREY, "size": 7})
    for (name, plan), symbol in zip(found.marks.items(), ("diamond-open", "square-open"), strict=False):
        draw([plan], name, mode="markers", marker={"symbol": symbol, "size": 20, "color": BLUE, "line_width": 2})
    if found.cap is not None:
        chart.add_hline(found.cap, line={"color": ORANGE, "dash": "dash"}, annotation_text="Cap")
    return chart.update_layout(showlegend=True, legend_y=1.06)
