"""What every chart shares."""

import html
from collections.abc import Iterable

import plotly.graph_objects as go

ROOM_PER_LETTER = 0.03  # of the longest bar, for the figure after it


def as_text(texts: Iterable[object]) -> list[str]:
    """Plotly reads its labels as HTML."""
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
    """Lying bars, the first on top, each with its figure."""
    names, written, lengths = as_text(labels), as_text(texts), list(values)
    trace = go.Bar(
        y=names,
        x=lengths,
        orientation="h",
        marker_color=colours,
        text=written,
        textposition="outside",
        hoverinfo="y+text",
        cliponaxis=False,
        width=min(0.8, 0.22 * len(names)),
        textangle=0,
        constraintext="none",
    )
    chart = figure(trace, x=x, height=max(220, 90 + 24 * len(names)))
    room = ROOM_PER_LETTER * max(map(len, written), default=0)
    chart.update_xaxes(range=[(1 + 2 * room) * min([0, *lengths]), (1 + room) * max([0, *lengths]) or 1])
    return chart.update_yaxes(type="category", autorange="reversed")
