"""Choose the goal, fuel model and method; plan; see the routes, and change them by hand."""

import pandas as pd
import streamlit as st

from gvrp_core.evaluation.assumptions import BLIND_TO_TRAFFIC, FERRY, NOT_FULL_AGAIN
from gvrp_core.evaluation.result import Result
from gvrp_core.evaluation.road_notes import DOUBTS
from gvrp_core.evaluation.schedule.hours_check import UNLAWFUL
from gvrp_core.methods import method_title, obstacle
from gvrp_core.roads.network import Network
from gvrp_core.support.notes import Note, plain_warning
from gvrp_core.support.text import counted, first_few, listed
from gvrp_core.views import comparisons
from gvrp_core.views.drawing import route_colours
from gvrp_core.views.maps.scenes import places_scene
from gvrp_core.views.plan import charts, savings, tables
from gvrp_core.workspace import locks
from gvrp_core.workspace.actions import planning
from gvrp_core.workspace.actions.exporting import changes
from pages._ui import maps, widgets
from pages._ui.inputs import cards
from pages._ui.plan import downloads, offers, route_map, search_form
from pages._ui.registry import current
from pages._ui.widgets import guarded, say

workspace = current()
display = workspace.display
MOST_RULES_SHOWN = 6


def settings() -> None:
    reason = obstacle(workspace.settings.method, workspace.problem)
    with st.container(horizontal=True, vertical_alignment="bottom", key="toolbar"):
        with st.container(width="content", gap=None):
            st.title("Plan", width="content")
            say(comparisons.served(workspace.result) if workspace.result else "", "served")
        search_form.goal_and_model(workspace)
        search_form.method(workspace)
        search_form.traffic(workspace)
        search_form.more(workspace)
        plan, is_off = guarded(planning.plan, workspace), bool(reason or workspace.job)
        st.button("Plan routes", type="primary", icon=":material/route:", on_click=plan, disabled=is_off)
    say(reason and f"{reason} Choose another method.", "warning")


def locked_routes(result: Result) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        say(f"Locked, and kept by every search: {listed(workspace.state.locked)}.", "quiet")
        unlock = guarded(planning.set_locks, workspace, ())
        st.button("Unlock all", icon=":material/lock_open:", type="tertiary", on_click=unlock)
    if workspace.is_out_of_date:
        say("\n".join(locks.troubles(result, workspace.locked, workspace.problem)), "warning")


def warnings(result: Result) -> None:
    if workspace.is_out_of_date:
        afresh = "Plan routes starts afresh, and keeps only locked routes."
        say(f"Out of date: the inputs have changed since this plan was made. {afresh}", "warning")
    elif result.search and result.search.method != workspace.settings.method:
        say(
            f"This plan was made by {method_title(result.search.method)}. Press Plan routes to use the chosen method.",
            "warning",
        )
    if workspace.locked:
        locked_routes(result)
    say("\n".join(note.words for note in map(Note.of, result.notes) if note.code == DOUBTS), "warning")
    if result.left_out.nodes:
        say(f"{counted(len(result.left_out.nodes), 'order')} not served. The reasons are below the map.", "warning")
    broken = [f"Broken rule: {message}" for message in tables.broken_rules(result, display)]
    say("\n".join(first_few(broken, MOST_RULES_SHOWN)), "error")
    for code in (BLIND_TO_TRAFFIC, FERRY, NOT_FULL_AGAIN):
        say(plain_warning(result.notes, code), "warning")
    unlawful = plain_warning(result.notes, UNLAWFUL)
    if unlawful and workspace.terms.drivers_hours == result.problem.terms.drivers_hours:
        words, means = st.columns([6, 1], vertical_alignment="center")
        with words:
            say(unlawful, "warning")
        plan_them = guarded(planning.plan_with_breaks, workspace)
        means.button("Plan the breaks", on_click=plan_them, disabled=bool(workspace.job), width="stretch")


def summary(result: Result, changed: downloads.Changes) -> None:
    say(savings.sentence(result, display) or savings.why_no_baseline(result), "headline")
    say(comparisons.leases_apart(result, display), "quiet")
    widgets.metrics(result)
    say(comparisons.steering(result, display) * result.problem.terms.is_steered, "info")
    say(tables.energy_summary(result), "info")
    say(route_map.last_change(workspace), "info")
    warnings(result)
    say(downloads.issue_standing(workspace, changed), "warning")


def footing(result: Result) -> None:
    lines = [comparisons.about_baseline(result), Network(result.problem).note(), tables.proof(result, display)]
    lines += [comparisons.conditions(result, display), cards.unscaled_day(workspace)]
    lines += [] if result.problem.terms.is_steered else [comparisons.steering(result, display)]
    say(" ".join(filter(None, lines)), "quiet")
    if result.problem.is_geographic and not result.problem.matrix:
        st.page_link(widgets.page("orders"), label="Get a map, and plan on real roads", icon=":material/map:")


def stops(result: Result, only: str) -> None:
    table = tables.stop_table(result, display)
    table = table[table.Route == only] if only else table
    key = f"stops {id(result)} {only}"

    def picked() -> None:
        for row in st.session_state[key].selection.rows:
            route_map.pick_order(workspace, table.Id.iloc[row])

    widgets.table(table, route_colours(result), key=key, on_select=guarded(picked), selection_mode="single-row")


def details(result: Result, only: str, changed: downloads.Changes) -> None:
    moved = workspace.effect.moved if workspace.effect else ()
    broken_today, charges = tables.todays_broken_rules(result, display), tables.charge_table(result)
    rare = {
        "Charges": len(charges),
        "Changed vehicle": moved,
        "Since issued": changed,
        "Today's broken rules": len(broken_today),
    }
    with st.container(horizontal=True, horizontal_alignment="distribute"):
        part = widgets.switch(
            "plan.part", ["Routes", "Stops", *(name for name, is_shown in rare.items() if is_shown), "Assumptions"]
        )
        with st.container(horizontal=True, width="content"):
            downloads.driver_sheets(workspace, result)
            downloads.data(workspace, result, "Stops as CSV", "stops.csv")
    if part == "Routes":
        widgets.table(tables.route_table(result, display), route_colours(result))
    elif part == "Stops":
        stops(result, only)
    elif part == "Charges":
        widgets.table(charges, route_colours(result))
    elif part == "Changed vehicle":
        widgets.table(pd.DataFrame(moved, columns=["Order", "Was on", "Is now on"]).replace("", "No route"))
    elif part == "Since issued":
        downloads.change_table(changed)
    elif part == "Today's broken rules":
        widgets.text_table(broken_today)
    else:
        widgets.notes(result.notes)


if workspace.plan_inputs.inputs is None:
    widgets.heading("Plan", "The routes on a map, with their fuel, cost and CO2e.")
    widgets.need_orders()
settings()
offers.banner(workspace)
if (result := workspace.result) is None:
    say("" if workspace.job else "Choose a goal, and press Plan routes.", "info")
    problem = workspace.problem
    scene = places_scene(problem.depots, problem.orders, display, problem.roads)
    maps.draw("unplanned", problem.points, problem.is_geographic, scene, route_map.HEIGHT, roads=problem.roads)
    st.stop()
changed = changes(workspace)
with st.container(gap="xsmall"):
    summary(result, changed)
with st.container(gap="xsmall"):
    shown, only = route_map.draw(workspace, result)
    footing(result)
if result.left_out.nodes:
    st.subheader("Orders not served")
    widgets.text_table(tables.unserved_table(result.with_locks(workspace.locked), display).head(200))
if shown.evaluated:
    whose = "" if shown is result else f"{next(iter(savings.named_plans(result)))}. "
    widgets.chart(charts.timeline(shown, only), whose + charts.timeline_title(shown, only), "timeline")
details(result, only if shown is result else "", changed)
