"""What less CO2e costs, and the cheapest way to a cut in it."""

from functools import partial

import streamlit as st

from gvrp_core.evaluation.result import Result
from gvrp_core.methods import DEFAULT_METHOD, method_title, obstacle
from gvrp_core.model.terms import Objective
from gvrp_core.readers.saved.plans import current_plan
from gvrp_core.studies.correlation import correlation_study
from gvrp_core.studies.front import FRONT_METHODS, TradeOff, is_narrow, named_plans
from gvrp_core.support.errors import refusal
from gvrp_core.views import studies, targets
from gvrp_core.workspace.actions import exploring, month, owning
from pages._ui import maps, widgets
from pages._ui.inputs import cards
from pages._ui.plan import search_form
from pages._ui.registry import current
from pages._ui.widgets import guarded, kept, say

PAIRS: dict[Objective, str] = {"cost": "Cost against CO2e", "distance": "Distance against CO2e"}

workspace = current()
display = workspace.display


def target_panel() -> None:
    percent = workspace.questions.target_percent
    with st.container(horizontal=True, vertical_alignment="bottom"):
        with st.container(width=160):
            widgets.number("Target (%)", "target", percent, lambda new: workspace.ask(target_percent=new), (1, 100))
        find = guarded(owning.find_target, workspace)
        widgets.run_button(f"Cut CO2e by {percent:g}%", find, key="find the target", disabled=bool(workspace.job))
    if month.dates(workspace) and current_plan(workspace.problem) is None:
        say(
            "The open day has not been driven. To count what planning saves too, open a driven day on History.",
            "warning",
        )
    if stack := owning.target(workspace):
        say(targets.verdict(stack, display), "good" if stack.is_reached else "warning")
        if targets.has_bars(stack):
            widgets.chart(targets.step_chart(stack, display), "The cheapest tonnes first")
        if stack.steps:
            widgets.text_table(targets.step_table(stack, display))
        say("\n".join([*targets.footing(stack, display), cards.unscaled_day(workspace)]), "quiet")
    elif not workspace.job:
        say(
            "This ranks planning afresh, a limiter, HVO and electric vehicles by the cost of a tonne, and takes them "
            "one on top of another until today's plan is cut by that much.",
            "info",
        )


def find(goal: Objective, method: str) -> None:
    exploring.find_front(workspace, goal, method)
    workspace.kept.pop("front.chosen", None)


def adopt(goal: Objective, method: str, plan: Result) -> None:
    exploring.adopt(workspace, goal, method, plan)
    widgets.go_to("plan")


def choose_point() -> None:
    for point in st.session_state["front"].selection.points:
        if point["curve_number"] == 0:
            workspace.kept["front.chosen"] = point["point_index"]


def show(found: TradeOff, method: str) -> None:
    plans, goal, names = found.plans, found.goal, studies.front_names(found)
    say(
        studies.front_verdict(found, display),
        "warning" if found.was_stopped else "info" if is_narrow(plans) else "good",
    )
    left, right = st.columns(2, gap="medium")
    with right:
        with st.container(horizontal=True):
            options = kept("front.chosen", named_plans(plans, goal)["Balanced"], range(len(plans)))
            chosen = st.selectbox(
                "Plan", range(len(plans)), format_func=names.__getitem__, label_visibility="collapsed", **options
            )
            st.button("Adopt this plan", type="primary", on_click=guarded(adopt, goal, method, plans[chosen]))
        maps.plan_map("front map", plans[chosen], height=345)
    with left:
        chart = studies.front_chart(found, chosen, display)
        widgets.chart(chart, key="front", on_select=guarded(choose_point), selection_mode="points")
    widgets.table(studies.front_table(found, display))


def under_a_cap(goal: Objective) -> None:
    def plan() -> None:
        if (kg := workspace.kept.get("front.cap", workspace.terms.max_co2e)) is None:
            raise refusal("There is no cap yet.", "Type the most CO2e that the day may emit.")
        exploring.plan_under_cap(workspace, goal, kg)
        widgets.go_to("plan")

    with st.container(horizontal=True, vertical_alignment="bottom"):
        with st.container(width=260):
            cap = workspace.kept.get("front.cap", workspace.terms.max_co2e)
            search_form.cap("front", cap, partial(workspace.kept.__setitem__, "front.cap"))
        label = f"Plan the {'cheapest' if goal == 'cost' else 'shortest'} under it"
        st.button(label, on_click=guarded(plan), help="It sets the goal and the cap on the Plan page, and plans again.")


with st.container(horizontal=True, vertical_alignment="bottom"):
    widgets.heading("Trade-off", "What less CO2e costs, in money or in distance.")
    part = widgets.switch("front.part", ("Other routes", "A CO2e target"))
widgets.need_orders()
if part == "A CO2e target":
    target_panel()
    st.stop()
with st.container(horizontal=True, vertical_alignment="bottom"):
    goal = st.selectbox("Weigh", PAIRS, format_func=PAIRS.__getitem__, width=260, **kept("front.goal", "cost"))
    method = st.selectbox(
        "Method", FRONT_METHODS, format_func=method_title, width=340, **kept("front.method", DEFAULT_METHOD)
    )
    reason = obstacle(method, workspace.problem)
    widgets.run_button("Find the trade-off", guarded(find, goal, method), disabled=bool(reason or workspace.job))
say(reason, "warning")
if found := exploring.trade_off(workspace, goal, method):
    show(found, method)
elif not workspace.job:
    say("This finds the plans that no other beats on both counts. Click one to see its map, and adopt it.", "info")
under_a_cap(goal)
if st.toggle("Why there is often little to trade", **kept("front.correlation", False)):
    say(
        "Over random plans, distance and CO2e rise together (r near 1). They part only as a full vehicle burns several "
        "times more than it really does. This repeats the study of Wu, Visutarrom and Chiang (2018) on your "
        "orders, with the largest vehicle's full-load rate multiplied.",
        "quiet",
    )
    widgets.chart(studies.correlation_chart(correlation_study(workspace.problem), display), key="correlation")
