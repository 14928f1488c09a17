"""Where the fuel, kilometres, money and CO2e go."""

import streamlit as st

from gvrp_core.views import batteries, charts, comparisons, tables
from pages._ui import widgets
from pages._ui.registry import current
from pages._ui.widgets import chart, kept

display = current().display
widgets.heading("Breakdown", "Where the fuel, distance, money and CO2e go.")
result = widgets.need_plan()
if not result.evaluated:
    widgets.first("This plan has no routes.", "plan", "See why")
widgets.metrics(result, result.base)
widgets.say(comparisons.standing(result), "quiet")

label = widgets.switch("breakdown.measure", list(charts.MEASURES.values()))
measure = next(name for name, its in charts.MEASURES.items() if its == label)
pairs = (
    (
        f"{label} by route",
        charts.by_route(result, measure, display),
        f"{label} by vehicle type",
        charts.by_type(result, measure, display),
    ),
    ("Fuel by cause", charts.fuel_by_cause(result), "Cost by kind", charts.cost_by_kind(result, display)),
    (
        "How full each vehicle is",
        charts.fullness(result),
        "Orders with the most CO2e",
        charts.top_orders(result, display),
    ),
)
for left_title, left_chart, right_title, right_chart in pairs:
    left, right = st.columns(2)
    with left:
        chart(left_chart, left_title)
    with right:
        chart(right_chart, right_title)

with st.container(border=True):
    st.subheader("NOx and particles from the exhaust")
    widgets.text_table(tables.exhaust_table(result, display))
    widgets.say("By the European guidebook's curves. Give each vehicle its Euro class on Fleet.", "quiet")

with st.container(border=True):
    routes = {route.id: route for route in result.evaluated}
    with st.container(horizontal=True, vertical_alignment="center"):
        st.subheader("Along one route", width="content")
        name = st.selectbox(
            "Route",
            routes,
            format_func=lambda name: routes[name].title,
            label_visibility="collapsed",
            width=280,
            **kept("breakdown.route", next(iter(routes)), list(routes)),
        )
    chart(charts.along_route(result, routes[name], display), key="along")
    if routes[name].group.battery:
        chart(batteries.battery_along(result, routes[name], display), key="battery")
    with st.expander("Its legs"):
        widgets.table(tables.leg_table(result, name, display))
