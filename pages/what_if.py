"""Change the vehicle mix, speed or prices, and compare scenarios side by side."""

import streamlit as st

from gvrp_core.evaluation.result import Result
from gvrp_core.fuel import MODELS
from gvrp_core.studies.changes import Changes, described
from gvrp_core.studies.comparison import Comparison
from gvrp_core.studies.questions import usual_questions
from gvrp_core.studies.scenarios import Study, rescored
from gvrp_core.studies.what_if import all_together, with_scenario
from gvrp_core.support.monitor import Monitor
from gvrp_core.support.notes import plain_notes
from gvrp_core.support.text import first_few
from gvrp_core.views import comparisons, study_charts
from pages._ui import maps, saved, scenario_form, sweeps, widgets
from pages._ui.registry import current
from pages._ui.widgets import guarded, say
from pages._ui.workspace import Version

QUESTION_ICONS = ("bolt", "speed", "payments", "local_shipping")

workspace = current()
display = workspace.display


def known_study(shown: Result) -> Study:
    return workspace.finding("scenarios", shown) or Study(shown)


def plan_afresh(shown: Result) -> None:
    """A better base plan that turns up on the way takes the place of one that was not made by hand."""
    changes, known = dict(scenario_form.changes_of(workspace)), known_study(shown)
    settings = workspace.settings.for_scenarios(workspace.locked)

    def work(monitor: Monitor) -> None:
        found = with_scenario(known, changes, settings, monitor)
        is_replaced = found.base.plan != shown.plan and shown.search and workspace.result is shown
        workspace.findings["scenarios"] = found.base if is_replaced else shown, found
        if is_replaced:
            workspace.record(Version(workspace.versions[-1].basis, found.base, "Improved while planning a scenario"))
            workspace.notices.append(("info", "A better base plan turned up. Every page and scenario now uses it."))

    workspace.start("Planning the scenario", work)


def ask(changes: Changes, shown: Result) -> None:
    """A question that has been answered keeps its answer."""
    workspace.check_idle()
    workspace.kept["changes"] = dict(changes)
    if known_study(shown).answer_to(changes) is None:
        plan_afresh(shown)


def answers(base: Result, changes: Changes, afresh: Result | None) -> None:
    same = rescored(base, changes, workspace.locked)
    say(f"What if: {described(changes)}")
    say("" if afresh is None else comparisons.verdict(Comparison(base, afresh), display), "info")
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
    if any(key.startswith("speed") for key in changes) and not MODELS[base.problem.terms.fuel_model].sees_speed:
        say(
            "This fuel model ignores speed, so only times and wages change. Choose the physics model on the Plan page.",
            "warning",
        )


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
    saved.save_form(workspace, afresh, f"{workspace.title}: {name}")
    with st.expander("Assumptions"):
        say("\n".join(f"• {note}" for note in plain_notes(afresh.notes)))


def every_scenario(found: Study, shown: Result) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.subheader("Every scenario so far, planned afresh")
        if found.answer_to(together := all_together(found)) is None:
            st.button("Try them all together", on_click=guarded(ask, together, shown))
    widgets.text_table(comparisons.side_by_side(found.base, {v.name: v.result for v in found.scenarios}, display))


def one_scenario(shown: Result) -> None:
    found, changes = known_study(shown), scenario_form.changes_of(workspace)
    base, afresh, questions = found.base, found.answer_to(changes), usual_questions(shown)
    for column, icon, (label, its) in zip(st.columns(len(questions)), QUESTION_ICONS, questions.items(), strict=True):
        column.button(label, icon=f":material/{icon}:", width="stretch", on_click=guarded(ask, its, shown))
    left, right = st.columns([1, 2], gap="medium")
    with left.container(border=True):
        scenario_form.controls(workspace, shown)
    with right:
        if base.plan != shown.plan:
            say("The base here is a better plan than your own, found on the way.", "quiet")
        if changes:
            answers(base, changes, afresh)
            start = guarded(plan_afresh, shown)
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
        every_scenario(found, shown)


with st.container(horizontal=True, vertical_alignment="bottom"):
    widgets.heading("What-if", "Try another vehicle mix, speed or price against the current plan.")
    part = widgets.switch("what-if.part", ("Scenario", "Sweeps", "Saved"))
if part == "Saved":
    if workspace.result:
        saved.save_form(workspace, workspace.result, workspace.title)
    saved.listing(workspace)
elif part == "Sweeps":
    sweeps.sweeps(workspace, widgets.need_plan())
else:
    one_scenario(widgets.need_plan())
