"""Where the fuel, kilometres, money and CO2e go."""

import streamlit as st

from gvrp_core.evaluation.result import Result
from gvrp_core.views.plan import breakdown, charts, savings, tables
from pages._ui import widgets
from pages._ui.registry import current
from pages._ui.widgets import chart, say

display = current().display


def lead(result: Result) -> None:
    found = breakdown.leading_findings(result, display)
    for column, finding in zip(st.columns(len(found) or 1), found, strict=False):
        with column.container(border=True, height="stretch", gap="xsmall"):
            say(finding.headline, "headline")
            say(finding.detail)


def along_one_route(result: Result) -> None:
    routes = {route.id: route for route in result.evaluated}
    with st.container(horizontal=True, vertical_alignment="center"):
        st.subheader("Along one route", width="content")
        titles, first = tables.route_titles(result), next(iter(routes))
        name = widgets.pick("Route", titles, "breakdown.route", first, label_visibility="collapsed", width=280)
    chart(charts.along_route(result, routes[name], display), key="along")
    if routes[name].group.battery:
        chart(charts.battery_along(result, routes[name], display), key="battery")
    with st.expander("Its legs"):
        widgets.table(tables.leg_table(result, name, display))


widgets.heading("Breakdown", "Where the fuel, distance, money and CO2e go.")
result = widgets.need_plan()
if not result.evaluated:
    widgets.first("This plan has no routes.", "plan", "See why")
widgets.unfinished(result)
lead(result)
if result.baseline:
    st.header("Where the saving comes from" if savings.saves(result) else f"Against {result.baseline.name}")
    say(savings.sentence(result, display))
    widgets.charts_in_pairs(breakdown.of_the_saving(result, display), "saving")

st.header("Where it all goes")
widgets.metrics(result)
widgets.charts_in_pairs(breakdown.of_the_day(result, display), "day")
if len(result.evaluated) > 1:
    measures = {label: name for name, label in breakdown.MEASURES.items()}
    label = widgets.switch("breakdown.measure", list(measures))
    by_vehicle = list(breakdown.of_a_measure(result, measures[label], display))
    widgets.charts_in_pairs(by_vehicle, "measure")
    say("" if by_vehicle else f"{label}: this plan has none.", "quiet")
with st.container(border=True):
    along_one_route(result)
with st.expander("NOx and particles from the exhaust"):
    widgets.text_table(tables.exhaust_table(result, display))
    say("By the European guidebook's curves. Give each vehicle its Euro class on Fleet.", "quiet")
