"""The Plan page's map: the new routes, the baseline's, both, or the day played.

The panel beside the new routes changes one order or one route, or adds an order.
"""

from functools import partial
from typing import Any

import streamlit as st

from gvrp_core.evaluation.result import Result
from gvrp_core.model.plan import Route
from gvrp_core.model.problem import Problem
from gvrp_core.readers.cells.features import features_of
from gvrp_core.studies.editing import edits
from gvrp_core.studies.editing.moves import Move
from gvrp_core.support.errors import InputError
from gvrp_core.support.text import counted, listed
from gvrp_core.views.maps.scenes import colourings, plan_scene
from gvrp_core.views.plan import tables
from gvrp_core.views.plan.savings import NEW_ROUTES, named_plans
from gvrp_core.views.scenarios.verdicts import effect
from gvrp_core.workspace.actions import editing, planning
from gvrp_core.workspace.state import Effect
from gvrp_core.workspace.workspace import Workspace
from pages._ui import maps, widgets
from pages._ui.widgets import bound, entered, guarded, kept, literal, pick, say, switch

BOTH, PLAY = "Both", "Play the day"
HEIGHT = 435
SUGGESTIONS = 3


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
            key = "plan.only" if shown is result else "plan.baseline.only"
            only = pick("Show", routes, key, None, placeholder="All routes") or ""
            colouring = st.selectbox("Colour by", ways, **kept("plan.colouring", ways[0], ways))
        if shown is result:
            edit_panel(workspace, result)
        else:
            _about_baseline(workspace, shown, view)
    frame = (result.problem if workspace.is_out_of_date else workspace.tabled).points  # edits by hand keep the view
    picked = workspace.kept.get("plan.order") if shown is result else ""
    drawn = result.with_locks(workspace.locked) if shown is result else shown
    scene = plan_scene(drawn, workspace.display, colouring, only, picked or "")
    clicks: maps.Handlers = {
        maps.CLICKED_STOP: partial(_pick_stop, workspace),
        maps.CLICKED_SPOT: partial(_pick_spot, workspace),
    }
    with left.container(key="tall"):
        maps.draw("map", frame, result.problem.is_geographic, scene, HEIGHT, clicks, result.problem.roads)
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


def edit_panel(workspace: Workspace, result: Result) -> None:
    st.subheader("By hand")
    if workspace.is_out_of_date:
        say("Press Plan routes before changing anything by hand.", "quiet")
        _locks(workspace, result)
        return
    parts = {"Order": _order, "Route": _route, "New order": _new_order}
    part = switch("plan.change", list(parts), holding=parts, label="What to change")
    with st.container(height="stretch", gap="xsmall"):
        parts[part](workspace, result)
    if waiting := edits.waiting_orders(result):
        label, fit_in = f"Fit in {counted(len(waiting), 'waiting order')}", guarded(planning.fit_in, workspace)
        st.button(label, type="primary", on_click=fit_in, width="stretch", help="No other order changes vehicle.")
    again = guarded(planning.improve, workspace)
    label = "Plan the rest again" if workspace.locked else "Improve this plan"
    about = "Any order may move, but for those on locked routes. If no better plan is found, yours stays."
    st.button(label, on_click=again, width="stretch", help=about)


def last_change(workspace: Workspace) -> str:
    if (last := workspace.effect) is None:
        return ""
    figures = effect(last.cost, last.co2e_kg, workspace.display)
    return f"{last.change}: {figures}. {counted(len(last.moved), 'order')} changed vehicle."


def _once(name: str, workspace: Workspace, result: Result) -> str:
    """Return a button's key for this plan alone, so that a late second click finds no button."""
    return f"{name} {workspace.digest_of(result)}"


def _order(workspace: Workspace, result: Result) -> None:
    labels = {order.id: order.label for order in result.problem.orders}
    hint = "Click a stop, or search"
    order = pick("Order", labels, "plan.order", None, holding=labels, placeholder=hint, label_visibility="collapsed")
    if order is None:
        say("Pick a stop on the map or under Stops, to see the best other places for it.", "quiet")
        return
    titles = tables.route_titles(result)
    own = next((route for route in result.plan.routes if order in route.stops), None)
    say(f"Stop {own.stops.index(order) + 1} of {titles[own.id]}." if own else "On no route.", "quiet")
    if own and own.id in workspace.locked:
        say("Its route is locked. Unlock it under Route.", "quiet")
        return
    try:
        for index, suggestion in enumerate(edits.suggestions(result, order, workspace.locked, SUGGESTIONS)):
            _suggestion(workspace, result, order, suggestion, _once(f"place {index}", workspace, result))
    except InputError as error:
        say(error.plain, "warning")
    _any_place(workspace, result, order)
    cancel = guarded(editing.cancel, workspace, result, order)
    st.button("Cancel this order", icon=":material/delete:", type="tertiary", on_click=cancel)


def _suggestion(workspace: Workspace, result: Result, order: str, suggestion: edits.Suggestion, key: str) -> None:
    move, after, broken = suggestion
    planned, route = next(
        pair for pair in zip(after.plan.routes, after.evaluated, strict=True) if order in pair[0].stops
    )
    if move.route.visits:
        where = f"{route.title}, stop {planned.stops.index(order) + 1}"
    else:
        where = f"a new route on {route.vehicle_label}" if route.vehicle else f"a new {route.vehicle_label}"
    change = Effect.of("", result, after)
    st.button(
        literal(f"To {where}: {effect(change.cost, change.co2e_kg, workspace.display)}"),
        key,
        literal(workspace.display.worded("Breaks a rule. ", broken)) if broken else None,
        guarded(editing.move, workspace, result, order, move),
        icon=":material/warning:" if broken else None,
        width="stretch",
    )


def _any_place(workspace: Workspace, result: Result, order: str) -> None:
    routes = {route.id: route for route in result.plan.routes if route.id not in workspace.locked}
    if routes:
        with st.popover("Somewhere else", width="stretch"):
            titles = {name: title for name, title in tables.route_titles(result).items() if name in routes}
            route = routes[pick("To route", titles, "plan.to route", next(iter(routes)))]
            numbers = range(1, len(route.stops) + 1 + (order not in route.stops))
            number = st.selectbox("As stop", numbers, **kept("plan.as stop", 1, numbers))
            st.button("Move", on_click=guarded(editing.move, workspace, result, order, Move(route, number - 1)))


def _vehicle(workspace: Workspace, result: Result, route: Route) -> None:
    is_locked = route.id in workspace.locked
    kept_by_others = {
        other.vehicle for other in result.plan.routes if other.id in workspace.locked and other is not route
    }
    choices = _vehicle_choices(result.problem, route, kept_by_others)

    def change(choice: tuple[str, str | None]) -> None:
        editing.change_vehicle(workspace, result, route.id, *choice)

    chosen = bound("vehicle", (route.vehicle_type, route.vehicle), change)
    st.selectbox("Vehicle", choices, format_func=choices.__getitem__, disabled=is_locked, **chosen)
    st.button(
        "Take this vehicle out",
        icon=":material/no_transfer:",
        on_click=guarded(editing.take_out, workspace, result, route.id),
        disabled=is_locked,
        help="It leaves the fleet for today, and its orders wait to be planned again.",
    )


def _vehicle_choices(problem: Problem, route: Route, barred: set[str | None]) -> dict[tuple[str, str | None], str]:
    """Return labels, by type and id, for each vehicle on duty and each type that has nameless ones."""
    choices: dict[tuple[str, str | None], str] = {}
    for vehicle_type in problem.fleet:
        usable = [v for v in vehicle_type.vehicles if v.id == route.vehicle or (v.on_duty and v.id not in barred)]
        choices |= {
            (vehicle_type.type, vehicle.id): f"{vehicle.label} ({vehicle_type.vehicle_class})" for vehicle in usable
        }
        if (
            vehicle_type.nameless
            or not vehicle_type.vehicles
            or (vehicle_type.type, None) == (route.vehicle_type, route.vehicle)
        ):
            choices[vehicle_type.type, None] = vehicle_type.type
    return choices


def _route(workspace: Workspace, result: Result) -> None:
    routes, titles = {route.id: route for route in result.plan.routes}, tables.route_titles(result)
    name = pick("Route", titles, "plan.route", None, placeholder="Choose a route", label_visibility="collapsed")
    if name is not None:
        _vehicle(workspace, result, routes[name])
    _locks(workspace, result)


def _locks(workspace: Workspace, result: Result) -> None:
    titles = tables.route_titles(result)
    locks = bound("locks", list(workspace.state.locked), partial(planning.set_locks, workspace))
    help_text = "A locked route keeps its vehicle, its stops and their order, and takes no others."
    st.multiselect("Locked routes", titles, format_func=titles.__getitem__, placeholder="None", help=help_text, **locks)


def _new_order(workspace: Workspace, result: Result) -> None:
    where = "Latitude, longitude" if result.problem.is_geographic else "x, y"
    rows = [
        {"id": "Id", "name": "Name"},
        {"address": "Address"},
        {"position": f"{where} (or click the map)"},
        {"weight_kg": "Weight (kg)", "service_min": "Service (min)"},
        {"window": "Window (09:00-12:00)", "phone": "Phone"},
        {"notes": "Notes"},
    ]
    if features := features_of(result.problem.fleet):
        rows.append({"needs": literal(f"Needs ({listed(features, 3)})")})
    values = {}
    for row in rows:
        for column, (field, label) in zip(st.columns(len(row)), row.items(), strict=True):
            values[field] = column.text_input(label, **kept(f"new.{field}", ""))

    def add() -> None:
        try:
            added = editing.add_order(workspace, result, {field: entered(f"new.{field}") for field in values})
        except InputError as error:
            workspace.kept["new.refusal"] = error.plain
        else:
            workspace.kept.update({f"new.{field}": "" for field in values})
            workspace.kept.update({"plan.change": "Order", "plan.order": added})

    say(workspace.kept.pop("new.refusal", ""), "error")
    key, icon = _once("add", workspace, result), ":material/add_location_alt:"
    st.button("Add at its best place", key, icon=icon, on_click=guarded(add), width="stretch")
