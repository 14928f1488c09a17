"""Change the vehicle mix, speed or prices, and compare scenarios side by side."""

from collections.abc import Callable

import streamlit as st

from gvrp_core.evaluation.result import Result
from gvrp_core.fuel import MODELS
from gvrp_core.monitor import Monitor
from gvrp_core.studies import questions
from gvrp_core.studies.changes import Changes, described
from gvrp_core.studies.comparison import Comparison
from gvrp_core.studies.scenarios import Study, rescored, study
from gvrp_core.text import first_few
from gvrp_core.views import comparisons, study_charts
from pages._ui import maps, saved, scenario_form, sweeps, widgets
from pages._ui.registry import current
from pages._ui.widgets import guarded, say
from pages._ui.workspace import Version

QUESTIONS: dict[str, tuple[str, Callable[[Result], Changes]]] = {
    "Two vans electric?": ("bolt", questions.two_electric),
    "Trucks 10 km/h slower?": ("speed", questions.slower_trucks),
    "A carbon price of 100?": ("payments", questions.carbon_priced),
    "Recommend a fleet": ("local_shipping", questions.any_fleet),
}
MOST_KEPT = 6

workspace = current()
display = workspace.display


def plan_afresh(base: Result) -> None:
    """A better base plan that turns up on the way takes the place of one that was not made by hand."""
    changes, earlier = dict(scenario_form.changes_of(workspace)), workspace.finding("scenarios", base)
    others = [variant for variant in (earlier.variants if earlier else ()) if variant.changes != changes][
        1 - MOST_KEPT :
    ]
    settings = workspace.settings.for_scenarios(workspace.locked)

    def work(monitor: Monitor) -> None:
        found, shown = study(earlier.base if earlier else base, [changes], settings, monitor, earlier=others), base
        if found.base.plan != base.plan and base.search and workspace.result is base:
            workspace.record(
                Version(workspace.versions[-1].basis, shown := found.base, "Improved while planning a scenario")
            )
        workspace.findings["scenarios"] = shown, found

    workspace.start("Planning the scenario", work)


def ask(question: Callable[[Result], Changes], base: Result) -> None:
    workspace.check_idle()
    workspace.kept["changes"] = question(base)
    plan_afresh(base)


def answers(base: Result, changes: Changes, afresh: Result | None) -> None:
    same = rescored(base, changes)
    say(f"What if: {described(changes)}")
    say("" if afresh is None else comparisons.verdict(Comparison(base, afresh), display), "info")
    widgets.text_table(
        comparisons.side_by_side(
            base, {"Same routes, scored again": same} | ({"Planned afresh": afresh} if afresh else {}), display
        )
    )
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
        say("\n".join(f"• {note}" for note in afresh.notes))


def scenario(shown: Result) -> None:
    found: Study | None = workspace.finding("scenarios", shown)
    base, changes = found.base if found else shown, scenario_form.changes_of(workspace)
    afresh = next((variant.result for variant in found.variants if variant.changes == changes), None) if found else None
    for column, (label, (icon, question)) in zip(st.columns(len(QUESTIONS)), QUESTIONS.items(), strict=True):
        column.button(label, icon=f":material/{icon}:", width="stretch", on_click=guarded(ask, question, shown))
    left, right = st.columns([1, 2], gap="medium")
    with left.container(border=True):
        scenario_form.controls(workspace, shown)
    with right:
        if base.plan != shown.plan:
            say("The base here is a better plan than your own, found on the way.", "quiet")
        if changes:
            answers(base, changes, afresh)
            if afresh is None:
                start = guarded(plan_afresh, shown)
                st.button("Plan afresh", type="primary", icon=":material/play_arrow:", on_click=start)
        else:
            fleet = comparisons.fleet_used(base)
            say(f"The base uses {fleet}. Click a question above, or change anything on the left.", "info")
            widgets.text_table(comparisons.side_by_side(base, {}, display))
    if afresh:
        closer_look(base, afresh, described(changes))
    if found and len(found.variants) > (afresh is not None):
        st.subheader("Every scenario so far, planned afresh")
        widgets.text_table(
            comparisons.side_by_side(base, {variant.name: variant.result for variant in found.variants}, display)
        )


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
    scenario(widgets.need_plan())
