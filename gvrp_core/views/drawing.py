"""What every chart and map shares.

Each route and vehicle type has one colour, from Okabe and Ito's and Paul Tol's palettes for colour-blind readers.
"""

import html
import re
import textwrap
from collections.abc import Iterable
from itertools import accumulate

import plotly.graph_objects as go

from gvrp_core.evaluation.result import Result

PALETTE = (
    "#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00",
    "#7B6FD0", "#999933", "#AA4499", "#44AA99", "#B0566F", "#A6761D",
)  # fmt: skip
# These are muted, so that they are not taken for routes.
TYPE_PALETTE = ("#4F7F9F", "#7FB7A4", "#C2A15A", "#9A86B5", "#8A949B", "#C98A7A")
RAMP = ("#FDC827", "#F89540", "#E16462", "#B12A90", "#7E2FC0")  # low to high
BATTERY_RAMP = ("#D55E00", "#E69F00", "#A6A633", "#44AA99", "#0072B2")  # empty to full
CHARGING = "#5B21B6"
GREEN, ORANGE, GREY, BLUE = "#009E73", "#D55E00", "#8A949B", "#0072B2"
LETTER_PX = 7
LONGEST_LABEL = 26


def nth(index: int) -> str:
    return PALETTE[index % len(PALETTE)]


def route_colours(result: Result) -> dict[str, str]:
    """Colour routes by their numbers, so that R7 keeps its colour when other routes come and go."""
    numbers = [re.fullmatch(r"R(\d{1,6})", route.id) for route in result.evaluated]
    return {
        route.id: nth(int(n[1]) - 1 if n and all(numbers) else i)
        for i, (route, n) in enumerate(zip(result.evaluated, numbers, strict=True))
    }


def type_colours(result: Result) -> dict[str, str]:
    return {name: TYPE_PALETTE[index % len(TYPE_PALETTE)] for index, name in enumerate(result.problem.classes)}


def shortened(label: str) -> str:
    """Cut a long label in the middle, since an id comes last."""
    label = " ".join(label.split())
    return label if len(label) <= LONGEST_LABEL else f"{label[: LONGEST_LABEL - 10].rstrip()}…{label[-9:].lstrip()}"


def name_axis(labels: Iterable[object]) -> dict[str, object]:
    """Label an axis by position, so that two labels which are shortened alike stay apart."""
    names = as_text(shortened(str(label)) for label in labels)
    return {"tickvals": list(range(len(names))), "ticktext": names, "showgrid": False, "zeroline": False}


def as_text(texts: Iterable[object]) -> list[str]:
    """Escape the texts, since Plotly reads its labels as HTML."""
    return [html.escape(str(text), quote=False) for text in texts]


def figure(*traces: object, x: str = "", y: str = "", height: int = 300, **layout: object) -> go.Figure:
    chart = go.Figure(list(traces))
    x, y = as_text((x, y))
    chart.update_layout(
        height=height,
        margin={"l": 8, "r": 16, "t": 28, "b": 8},
        legend={"orientation": "h", "yanchor": "bottom", "y": 1.0, "x": 0, "traceorder": "normal"},
        xaxis={"title": x, "automargin": True},
        yaxis={"title": y, "automargin": True},
    )
    return chart.update_layout(**layout)


def bars(labels: Iterable[object], values: Iterable[float], colours: object, texts: Iterable[str], x: str) -> go.Figure:
    """Draw horizontal bars, the first on top, with room in the margin for the longest bar's figure."""
    names, written, lengths = list(labels), list(texts), list(values)
    trace = go.Bar(
        y=list(range(len(names))),
        x=lengths,
        orientation="h",
        marker_color=colours,
        text=as_text(written),
        textposition="outside",
        hovertext=as_text(f"{name}: {text}" for name, text in zip(names, written, strict=True)),
        hoverinfo="text",
        cliponaxis=False,
        width=min(0.8, 0.22 * len(names)),
        textangle=0,
        constraintext="none",
    )
    chart = figure(trace, x=x, height=max(200, 80 + 24 * len(names)))
    chart.update_layout(margin={"t": 8, "r": 8 + LETTER_PX * max(map(len, written), default=0)})
    chart.update_xaxes(range=[2 * min([0, *lengths]), max([0, *lengths]) or 1])
    return chart.update_yaxes(name_axis(names), range=[len(names) - 0.5, -0.5])


def waterfall(steps: dict[str, float], texts: Iterable[str], y: str) -> go.Figure:
    """`texts` has an entry for each step, and one more for the sum."""
    names, written = [*steps, "In all"], as_text(texts)
    trace = go.Waterfall(
        x=list(range(len(names))),
        y=[*steps.values(), 0],
        measure=["relative"] * len(steps) + ["total"],
        hovertext=as_text(names),
        hoverinfo="text",
        text=written,
        textposition="outside",
        cliponaxis=False,
        increasing_marker_color=ORANGE,
        decreasing_marker_color=GREEN,
        totals_marker_color=BLUE,
        connector_line_color=GREY,
    )
    levels = [0, *accumulate(steps.values())]
    room = 0.15 * (max(levels) - min(levels)) or 1
    ticks = ["<br>".join(as_text(textwrap.wrap(shortened(name), 11))) for name in names]
    chart = figure(trace, y=y, height=270).update_yaxes(range=[min(levels) - room, max(levels) + room])
    return chart.update_layout(margin_t=8).update_xaxes(name_axis(names), ticktext=ticks, tickangle=0)
