"""Race the methods on this problem."""

import pandas as pd
import streamlit as st

from gvrp_core.evaluation.result import Result
from gvrp_core.methods import METHODS, method_title, obstacle, obstacles
from gvrp_core.studies.race import usual_methods
from gvrp_core.views import studies
from gvrp_core.views.plan import tables
from gvrp_core.workspace.actions.exploring import Race
from pages._ui import maps, widgets
from pages._ui.plan import search_form
from pages._ui.registry import current
from pages._ui.widgets import guarded, kept, say

workspace = current()
race = Race(workspace)


def show(results: list[Result]) -> None:
    widgets.table(studies.race_table(results, workspace.display))
    say(studies.race_caption(results), "quiet")
    by_method = {result.search.method: result for result in results if result.search}
    if exact := by_method.get("exact"):
        say(tables.proof(exact, workspace.display).replace("This plan", "The exact plan"), "quiet")
    widgets.chart(studies.convergence(results), "How each method closes in")
    names = list(by_method)
    for side, column, default in zip(("Left", "Right"), st.columns(2), (names[0], names[-1]), strict=True):
        with column:
            name = st.selectbox(f"{side} map", names, format_func=method_title, **kept(f"race.{side}", default, names))
            maps.plan_map(side, by_method[name])


widgets.heading("Methods", "Race the papers' methods and our own search on these orders. Your plan stays as it is.")
widgets.need_orders()
problem = race.problem
able = [name for name in METHODS if not obstacle(name, problem)]
chosen = st.pills(
    "Methods",
    able,
    selection_mode="multi",
    format_func=method_title,
    **kept("race.methods", usual_methods(problem), able),
)
with st.container(horizontal=True, vertical_alignment="bottom"):
    search_form.goal_and_model(race)
    search_form.traffic(race)
    search_form.more(race)
    widgets.run_button("Race", guarded(race.start, chosen), disabled=not chosen or bool(workspace.job))
say(obstacles(METHODS, problem), "quiet")
if workspace.terms.has_limits:
    say("Each method runs for the goal alone, without the plan's tolerance or cap.", "quiet")
if results := race.results:
    show(results)
st.subheader("How they work")
rows = [(method_title(name), method.how, method.source) for name, method in METHODS.items()]
widgets.text_table(pd.DataFrame(rows, columns=["Method", "How it works", "Source"]))
