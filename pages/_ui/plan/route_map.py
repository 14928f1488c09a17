"""The Plan page's map: the new routes with the panel that edits them, the baseline's, both, or the day played."""

from typing import Any

import streamlit as st

from gvrp_core.evaluation.result import Result
from gvrp_core.views.maps.scenes import colourings, plan_scene
from gvrp_core.views.plan import tables
from gvrp_core.views.plan.savings import NEW_ROUTES, named_plans
from gvrp_core.workspace.workspace import Workspace
from pages._ui import maps, widgets
from pages._ui.plan import hand_edits
from pages._ui.widgets import kept

BOTH, PLAY = "Both", "Play the day"
HEIGHT = 435


def draw(workspace: Workspace, result: Result) -> tuple[Result, str]:
    """Return the plan that is in view, and the route that is picked out of it, if any."""
    plans = named_plans(result)
    views = [*reversed(plans), *[BOTH] * (len(plans) > 1), *[PLAY] * bool(result.evaluated)]
    view = widgets.switch("plan.view", views, holding=[PLAY], label="Routes shown")
    if view in (BOTH, PLAY):
        with st.container(key="tall"):
            maps.side_by_side(result, "playing" if view == PLAY else "none", HEIGHT)
        return result, ""
    return plans[view], _map_and_panel(workspace, result, plans[view], view)


def _map_and_panel(workspace: Workspace, result: Result, shown: Result, view: str) -> str:
    left, right = st.columns([7, 3])
    with right.container(border=True, height="stretch"):
        routes, ways = tables.route_titles(shown), colourings(shown)
        with st.container(horizontal=True):
            choice = kept("plan.only" if shown is result else "plan.baseline.only", None, list(routes))
            only = st.selectbox("Show", routes, None, routes.__getitem__, placeholder="All routes", **choice) or ""
            colouring = st.selectbox("Colour by", ways, **kept("plan.colouring", ways[0], ways))
        if shown is result:
            hand_edits.edit_panel(workspace, result)
        else:
            _about_baseline(workspace, shown, view)
    frame = (result.problem if workspace.is_out_of_date else workspace.tabled).points  # edits by hand keep the view
    picked = workspace.kept.get("plan.order") if shown is result else ""
    drawn = result.with_locks(workspace.locked) if shown is result else shown
    scene = plan_scene(drawn, workspace.display, colouring, only, picked or "")
    clicks: maps.Handlers = {
        maps.CLICKED_STOP: lambda feature: _pick_stop(workspace, feature),
        maps.CLICKED_SPOT: lambda spot: _pick_spot(workspace, spot),
    }
    with left.container(key="tall"):
        maps.draw("map", frame, result.problem.is_geographic, scene, HEIGHT, clicks)
    return only


def _about_baseline(workspace: Workspace, baseline: Result, name: str) -> None:
    st.subheader(name)
    widgets.text_table(tables.totals_table(baseline, workspace.display))
    widgets.say("Click a stop to find it on the new routes.", "quiet")


def pick_order(workspace: Workspace, name: str | None) -> None:
    if name is not None:
        workspace.kept.update({"plan.order": name, "plan.change": "Order", "plan.view": NEW_ROUTES})
        workspace.stop_improving()


def _is_adding(workspace: Workspace) -> bool:
    return (
        workspace.kept.get("plan.change") == "New order" and workspace.kept.get("plan.view", NEW_ROUTES) == NEW_ROUTES
    )


def _pick_stop(workspace: Workspace, feature: dict[str, Any]) -> None:
    if not _is_adding(workspace):
        pick_order(workspace, feature.get("properties", {}).get("id"))


def _pick_spot(workspace: Workspace, spot: dict[str, Any]) -> None:
    if _is_adding(workspace):
        point = (spot["lat"], spot["lng"]) if workspace.problem.is_geographic else (spot["lng"], spot["lat"])
        workspace.kept["new.position"] = "{:.5f}, {:.5f}".format(*point)
