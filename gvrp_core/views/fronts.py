"""The trade-off as a chart, a table and a verdict."""

import pandas as pd
import plotly.graph_objects as go

from gvrp_core.evaluation.result import Result
from gvrp_core.studies.comparison import Comparison
from gvrp_core.studies.front import TOTALS, TradeOff, is_narrow, named_plans
from gvrp_core.support.text import counted
from gvrp_core.views.display import Display
from gvrp_core.views.drawing import BLUE, GREEN, GREY, ORANGE, figure
from gvrp_core.views.scenarios.verdicts import per_tonne
from gvrp_core.views.studies import plan_rows, title_of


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
        xs, ys = (
            [display.value(total, getattr(result.totals_with_leases, total)) for result in some],
            [result.totals.co2e_kg for result in some],
        )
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
