"""What every chart shares."""

import html
from collections.abc import Iterable

import plotly.graph_objects as go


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
    names, written = as_text(labels), as_text(texts)
    trace = go.Bar(
        y=names,
        x=list(values),
        orientation="h",
        marker_color=colours,
        text=written,
        textposition="auto",
        hoverinfo="y+text",
        cliponaxis=False,
        width=min(0.8, 0.22 * len(names)),
        textangle=0,
        constraintext="none",
    )
    return figure(trace, x=x, height=max(220, 90 + 24 * len(names))).update_yaxes(type="category", autorange="reversed")
