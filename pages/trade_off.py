"""What less CO2e costs."""

import streamlit as st

from gvrp_core.evaluation.result import Result
from gvrp_core.methods import DEFAULT_METHOD, method_title, obstacle
from gvrp_core.model.terms import Objective
from gvrp_core.studies.correlation import correlation_study
from gvrp_core.studies.front import FRONT_METHODS, is_narrow, named_plans
from gvrp_core.views import study_charts, study_tables
from gvrp_core.workspace import exploring
from pages._ui import maps, widgets
from pages._ui.registry import current
from pages._ui.widgets import guarded, kept, say

PAIRS: dict[Objective, str] = {"cost": "Cost against CO2e", "distance": "Distance against CO2e"}

workspace = current()
display = workspace.display


def find(goal: Objective, method: str) -> None:
    exploring.find_front(workspace, goal, method)
    workspace.kept.pop("front.chosen", None)


def adopt(goal: Objective, method: str, plan: Result) -> None:
    exploring.adopt(workspace, goal, method, plan)
    widgets.go_to("plan")


def choose_point() -> None:
    for point in st.session_state["front"].selection.points:
        workspace.kept["front.chosen"] = point["point_index"]


def show(plans: list[Result], goal: Objective, method: str) -> None:
    say(study_tables.front_verdict(plans, goal, display), "info" if is_narrow(plans) else "good")
    table = study_tables.front_table(plans, goal, display)
    left, right = st.columns(2, gap="medium")
    with right:
        with st.container(horizontal=True):
            options = kept("front.chosen", named_plans(plans, goal)["Balanced"], range(len(plans)))
            chosen = st.selectbox(
                "Plan", range(len(plans)), format_func=table.Plan.__getitem__, label_visibility="collapsed", **options
            )
            st.button("Adopt this plan", type="primary", on_click=guarded(adopt, goal, method, plans[chosen]))
        maps.plan_map("front map", plans[chosen], height=345)
    with left:
        widgets.chart(
            study_charts.front_chart(plans, goal, chosen, display),
            key="front",
            on_select=choose_point,
            selection_mode="points",
        )
    widgets.table(table)


widgets.heading("Trade-off", "What less CO2e costs, in money or in distance.")
widgets.need_orders()
with st.container(horizontal=True, vertical_alignment="bottom"):
    goal = st.selectbox("Weigh", PAIRS, format_func=PAIRS.__getitem__, width=260, **kept("front.goal", "cost"))
    method = st.selectbox(
        "Method", FRONT_METHODS, format_func=method_title, width=340, **kept("front.method", DEFAULT_METHOD)
    )
    reason = obstacle(method, workspace.problem)
    st.button(
        "Find the trade-off",
        type="primary",
        icon=":material/play_arrow:",
        on_click=guarded(find, goal, method),
        disabled=bool(reason or workspace.job),
    )
say(reason, "warning")
if plans := exploring.front(workspace, goal, method):
    show(plans, goal, method)
elif not workspace.job:
    say("This finds the plans that no other beats on both counts. Click one to see its map, and adopt it.", "info")
if st.toggle("Why there is often little to trade", **kept("front.correlation", False)):
    say(
        "Over random plans, distance and CO2e rise together (r near 1). They part only as a full vehicle burns several "
        "times more than it really does. This repeats the study of Wu, Visutarrom and Chiang (2018) on your "
        "orders, with the largest vehicle's full-load rate multiplied.",
        "quiet",
    )
    widgets.chart(study_charts.correlation_chart(correlation_study(workspace.problem), display), key="correlation")
