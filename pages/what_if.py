"""Change the vehicle mix, speed or prices, and compare scenarios side by side."""

import streamlit as st

from gvrp_core.evaluation.result import Result
from gvrp_core.evaluation.speed_notes import BLIND
from gvrp_core.fuel import MODELS
from gvrp_core.studies.changes import Changes, described, is_about_speed
from gvrp_core.studies.comparison import Comparison
from gvrp_core.studies.questions import usual_questions
from gvrp_core.studies.scenarios import Study, rescored
from gvrp_core.studies.what_if import all_together
from gvrp_core.support.notes import plain_notes
from gvrp_core.support.text import first_few
from gvrp_core.views import comparisons, study_charts
from gvrp_core.views.answers import answer
from gvrp_core.workspace import exploring
from pages._ui import maps, offers, saved, scenario_form, sweeps, widgets
from pages._ui.registry import current
from pages._ui.widgets import guarded, say

QUESTION_ICONS = ("bolt", "speed", "traffic", "payments", "local_shipping", "ac_unit")

workspace = current()
display = workspace.display


def answers(base: Result, changes: Changes, afresh: Result | None) -> None:
    same = rescored(base, changes, workspace.locked)
    say(f"What if: {described(changes)}")
    if is_about_speed(changes) and not MODELS[base.problem.terms.fuel_model].knows_cruising:
        say(f"{BLIND} Choose it on the Plan page.", "warning")
    say("\n".join(answer(base, changes, same, afresh, display)), "info")
    widgets.text_table(
        comparisons.side_by_side(
            base, {"Same routes, scored again": same} | ({"Planned afresh": afresh} if afresh else {}), display
        )
    )
    say(comparisons.goal_caveat(base), "quiet")
    say("\n".join(same.problem.notes[len(base.problem.notes) :]), "quiet")
    if broken := [violation.message for violation in same.violations]:
        say("\n".join(["On the same routes:", *first_few(broken, 3)]), "warning")
    if any("price" in key for key in changes) and base.problem.terms.objective != "cost":
        say("Prices change the routes only when the goal is least cost. Choose that on the Plan page.", "warning")


def closer_look(base: Result, afresh: Result, name: str) -> None:
    comparison = Comparison(base, afresh)
    for column, (title, result) in zip(st.columns(2), {"Base": base, "Planned afresh": afresh}.items(), strict=True):
        with column:
            maps.plan_map(title, result, f"{title}: {comparisons.fleet_used(result)}")
    if comparison.is_fair:
        for column, (total, title) in zip(st.columns(2), {"co2e_kg": "CO2e", "cost": "cost"}.items(), strict=True):
            with column:
                widgets.chart(
                    study_charts.waterfall(comparison, total, display), f"Where the change in {title} comes from"
                )
    saved.save_form(workspace, afresh, f"{workspace.state.title}: {name}")
    with st.expander("Assumptions"):
        say("\n".join(f"• {note}" for note in plain_notes(afresh.notes)))


def every_scenario(found: Study) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.subheader("Every scenario so far, planned afresh")
        if found.answer_to(together := all_together(found)) is None:
            st.button("Try them all together", on_click=guarded(exploring.ask, workspace, together))
    widgets.text_table(comparisons.side_by_side(found.base, {v.name: v.result for v in found.scenarios}, display))


def one_scenario(shown: Result) -> None:
    found, changes = exploring.scenarios(workspace, shown), workspace.questions.changes
    base, afresh, questions = found.base, found.answer_to(changes), usual_questions(shown)
    with st.container(horizontal=True, gap="xsmall"):
        for icon, (label, its) in zip(QUESTION_ICONS, questions.items(), strict=False):
            st.button(label, icon=f":material/{icon}:", on_click=guarded(exploring.ask, workspace, its))
    left, right = st.columns([1, 2], gap="medium")
    with left.container(border=True):
        scenario_form.controls(workspace, shown)
    with right:
        if base.plan != shown.plan:
            offers.banner(workspace)
            say(
                "Your plan is unchanged. The base here is the better one, so that luck does not pose as an effect.",
                "quiet",
            )
        if changes:
            answers(base, changes, afresh)
            start = guarded(exploring.plan_afresh, workspace)
            if afresh is None:
                st.button("Plan afresh", type="primary", icon=":material/play_arrow:", on_click=start)
            else:
                st.button(
                    "Search longer", on_click=start, help="Before you quote a small difference. The best plan is kept."
                )
        else:
            fleet = comparisons.fleet_used(base)
            say(f"The base uses {fleet}. Click a question above, or change anything on the left.", "info")
            widgets.text_table(comparisons.side_by_side(base, {}, display))
    if afresh:
        closer_look(base, afresh, described(changes))
    if len(found.scenarios) > (afresh is not None):
        every_scenario(found)


with st.container(horizontal=True, vertical_alignment="bottom"):
    widgets.heading("What-if", "Try another vehicle mix, fuel, speed or price against the current plan.")
    part = widgets.switch("what-if.part", ("Scenario", "Sweeps", "Saved"))
if part == "Saved":
    if workspace.result:
        saved.save_any(workspace, workspace.result)
    saved.listing(workspace)
elif part == "Sweeps":
    sweeps.sweeps(workspace, widgets.need_plan())
else:
    one_scenario(widgets.need_plan())
