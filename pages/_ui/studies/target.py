"""The cheapest way to a cut in CO2e."""

import streamlit as st

from gvrp_core.readers.saved.plans import current_plan
from gvrp_core.views import targets
from gvrp_core.workspace.actions import month, owning
from gvrp_core.workspace.workspace import Workspace
from pages._ui import widgets
from pages._ui.inputs import cards
from pages._ui.widgets import guarded, say


def target_panel(workspace: Workspace) -> None:
    display, percent = workspace.display, workspace.questions.target_percent
    with st.container(horizontal=True, vertical_alignment="bottom"):
        with st.container(width=160):
            widgets.number("Target (%)", "target", percent, lambda new: workspace.ask(target_percent=new), (1, 100))
        find = guarded(owning.find_target, workspace)
        label, icon = f"Cut CO2e by {percent:g}%", ":material/play_arrow:"
        st.button(label, "find the target", type="primary", icon=icon, on_click=find, disabled=bool(workspace.job))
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
