"""Choose the goal, fuel model and method; solve; see the routes, and change them by hand."""

from typing import Any

import pandas as pd
import streamlit as st

from gvrp_core.evaluation.battery_notes import NOT_FULL_AGAIN
from gvrp_core.evaluation.ferries import FERRY
from gvrp_core.evaluation.hours import UNLAWFUL
from gvrp_core.evaluation.result import Result
from gvrp_core.evaluation.speed_notes import BLIND_TO_TRAFFIC
from gvrp_core.methods import method_title, obstacle
from gvrp_core.roads.network import Network
from gvrp_core.support.notes import plain_notes, plain_warning
from gvrp_core.support.text import counted, first_few, listed
from gvrp_core.views import batteries, charts, comparisons, tables
from gvrp_core.views.colours import route_colours
from gvrp_core.views.scenes import colourings, places_scene, plan_scene
from gvrp_core.workspace import locks, planning
from gvrp_core.workspace.issuing import changes
from pages._ui import downloads, hand_edits, issuing, maps, offers, search_form, widgets
from pages._ui.registry import current
from pages._ui.widgets import guarded, kept, say

workspace = current()
MOST_RULES_SHOWN = 6


def settings() -> None:
    reason = obstacle(workspace.settings.method, workspace.problem)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.title("Plan", width=90)
        search_form.goal_and_model(workspace)
        search_form.method(workspace)
        search_form.traffic(workspace)
        search_form.more(workspace)
        solve = guarded(planning.plan, workspace)
        st.button(
            "Solve",
            type="primary",
            icon=":material/play_arrow:",
            on_click=solve,
            disabled=bool(reason or workspace.job),
        )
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
        say("Out of date: the inputs have changed since this plan was made. Press Solve.", "warning")
    elif result.search and result.search.method != workspace.settings.method:
        say(
            f"This plan was made by {method_title(result.search.method)}. Press Solve to use the chosen method.",
            "warning",
        )
    if workspace.locked:
        locked_routes(result)
    if result.unserved:
        say(f"{counted(len(result.unserved), 'order')} not served. The reasons are below the map.", "warning")
    broken = [f"Broken rule: {violation.message}" for violation in result.violations]
    say("\n".join(first_few(broken, MOST_RULES_SHOWN)), "error")
    for code in (BLIND_TO_TRAFFIC, FERRY, NOT_FULL_AGAIN):
        say(plain_warning(result.notes, code), "warning")
    if (unlawful := plain_warning(result.notes, UNLAWFUL)) and not workspace.terms.drivers_hours:
        words, means = st.columns([6, 1], vertical_alignment="center")
        with words:
            say(unlawful, "warning")
        plan_them = guarded(planning.plan_with_breaks, workspace)
        means.button("Plan the breaks", on_click=plan_them, disabled=bool(workspace.job), width="stretch")


def pick_order(name: str | None) -> None:
    if name is not None:
        workspace.kept.update({"plan.order": name, "plan.change": "Order"})
        workspace.stop_improving()


def pick_stop(feature: dict[str, Any]) -> None:
    if workspace.kept.get("plan.change") != "New order":
        pick_order(feature.get("properties", {}).get("id"))


def pick_spot(spot: dict[str, Any]) -> None:
    if workspace.kept.get("plan.change") == "New order":
        point = (spot["lat"], spot["lng"]) if workspace.problem.is_geographic else (spot["lng"], spot["lat"])
        workspace.kept["new.position"] = "{:.5f}, {:.5f}".format(*point)


def map_and_panel(result: Result) -> str:
    """Returns the route that is picked out, if any."""
    left, right = st.columns([7, 3])
    with right.container(border=True, height="stretch"):
        routes = tables.route_titles(result)
        with st.container(horizontal=True):
            shown = kept("plan.only", None, list(routes))
            only = st.selectbox("Show", routes, None, routes.__getitem__, placeholder="All routes", **shown) or ""
            ways = colourings(result)
            colouring = st.selectbox("Colour by", ways, **kept("plan.colouring", ways[0], ways))
        hand_edits.panel(workspace, result)
    frame = (result.problem if workspace.is_out_of_date else workspace.tabled).points  # edits by hand keep the view
    scene = plan_scene(result, workspace.display, colouring, only, workspace.kept.get("plan.order") or "")
    clicks: maps.Handlers = {maps.CLICKED_STOP: pick_stop, maps.CLICKED_SPOT: pick_spot}
    with left:
        maps.draw("map", frame, result.problem.is_geographic, scene, 490, clicks)
    return only


def stops(result: Result, only: str) -> None:
    table = tables.stop_table(result, workspace.display)
    table = table[table.Route == only] if only else table
    key = f"stops {id(result)} {only}"

    def picked() -> None:
        for row in st.session_state[key].selection.rows:
            pick_order(table.Id.iloc[row])

    widgets.table(table, route_colours(result), key=key, on_select=picked, selection_mode="single-row")


def details(result: Result, only: str, changed: issuing.Changes) -> None:
    moved = workspace.effect.moved if workspace.effect else ()
    broken_today, charges = tables.todays_broken_rules(result), batteries.charge_table(result)
    rare = {
        "Charges": len(charges),
        "Changed vehicle": moved,
        "Since issued": changed,
        "Today's broken rules": len(broken_today),
    }
    with st.container(horizontal=True, horizontal_alignment="distribute"):
        part = widgets.switch(
            "plan.part", ["Routes", "Stops", *(name for name, its in rare.items() if its), "Assumptions"]
        )
        with st.container(horizontal=True, width="content"):
            downloads.driver_sheets(workspace, result)
            downloads.data(workspace, result, "Stops as CSV", "stops.csv")
    if part == "Routes":
        widgets.table(tables.route_table(result, workspace.display), route_colours(result))
    elif part == "Stops":
        stops(result, only)
    elif part == "Charges":
        widgets.table(charges, route_colours(result))
    elif part == "Changed vehicle":
        widgets.table(pd.DataFrame(moved, columns=["Order", "Was on", "Is now on"]).replace("", "No route"))
    elif part == "Since issued":
        issuing.change_table(changed)
    elif part == "Today's broken rules":
        widgets.text_table(broken_today)
    else:
        say("\n".join(f"• {note}" for note in plain_notes(result.notes)))


if workspace.basis.inputs is None:
    widgets.heading("Plan", "The routes on a map, with their fuel, cost and CO2e.")
    widgets.need_orders()
settings()
offers.banner(workspace)
if (result := workspace.result) is None:
    say("" if workspace.job else "Choose a goal, and press Solve.", "info")
    problem = workspace.problem
    maps.draw("unplanned", problem.points, problem.is_geographic, places_scene(problem.depots, problem.orders), 490)
    st.stop()
changed = changes(workspace)
with st.container(gap="xsmall"):
    widgets.metrics(result, result.base)
    say(f"{comparisons.standing(result)} {Network(result.problem).note()} {tables.proof(result)}", "quiet")
    about = comparisons.leases_apart(result, workspace.display), comparisons.conditions(result, workspace.display)
    say(" ".join(filter(None, about)), "quiet")
    if workspace.basis.inputs and workspace.basis.inputs.cards and not result.problem.terms.fuel_scales:
        say("Fuel is not scaled to your fuel cards here, as it is on History. Keep the scaling there.", "quiet")
    say(comparisons.steering(result, workspace.display), "info" if result.problem.terms.is_steered else "quiet")
    say(batteries.energy_summary(result), "info")
    say(hand_edits.last_change(workspace), "info")
    warnings(result)
    say(issuing.standing(workspace, changed), "warning")
shown = map_and_panel(result)
if result.unserved:
    st.subheader("Orders not served")
    widgets.text_table(tables.unserved_table(result).head(200))
if result.evaluated:
    is_cut = len(result.evaluated) > charts.MOST_TIMELINES and not shown
    widgets.chart(
        charts.timeline(result, shown),
        f"The day of the first {charts.MOST_TIMELINES} vehicles" if is_cut else "Each vehicle's day",
    )
details(result, shown, changed)
