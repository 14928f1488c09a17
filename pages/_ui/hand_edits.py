"""The panel beside the plan's map: change one order or one route, add an order, undo."""

import streamlit as st

from gvrp_core.errors import InputError
from gvrp_core.evaluation.result import Result
from gvrp_core.studies import edits
from gvrp_core.studies.best_places import Place, best_places
from gvrp_core.studies.comparison import Comparison
from gvrp_core.text import counted
from gvrp_core.views.display import Display
from gvrp_core.views.inputs import without_flags
from pages._ui import planning
from pages._ui.widgets import bound, entered, guarded, kept, literal, say, switch
from pages._ui.workspace import Workspace

SUGGESTIONS = 3


def panel(workspace: Workspace, result: Result) -> None:
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        st.subheader("By hand")
        for label, is_back, is_possible in (("Undo", True, workspace.versions[1:]), ("Redo", False, workspace.undone)):
            step, icon = guarded(workspace.step, is_back), f":material/{label.lower()}:"
            st.button(label, icon=icon, type="tertiary", on_click=step, disabled=not is_possible)
    if workspace.is_out_of_date:
        say("Plan again before changing anything by hand.", "quiet")
        return
    part = switch("plan.change", ("Order", "Route", "New order"))
    with st.container(height="stretch", gap="xsmall"):
        {"Order": _order, "Route": _route, "New order": _new_order}[part](workspace, result)
    if waiting := edits.waiting_orders(result):
        label, fit_in = f"Fit in {counted(len(waiting), 'waiting order')}", guarded(planning.fit_in, workspace)
        st.button(label, type="primary", on_click=fit_in, width="stretch", help="No other order changes vehicle.")
    again = guarded(planning.plan, workspace, from_current=True)
    label = "Plan the rest again" if workspace.locked else "Improve this plan"
    st.button(label, on_click=again, width="stretch", help="Any order may move, but for those on locked routes.")


def last_change(workspace: Workspace) -> str:
    if len(workspace.versions) < 2 or not workspace.versions[-1].change:
        return ""
    before, after = workspace.versions[-2:]
    comparison = Comparison(before.result, after.result)
    effect = _effect(comparison.changes["cost"], comparison.changes["co2e_kg"], workspace.display)
    return f"{after.change}: {effect}. {counted(len(comparison.moved_orders), 'order')} changed vehicle."


def _effect(cost: float, co2e_kg: float, display: Display) -> str:
    return f"{display.money(cost, signed=True)}, {display.figure('co2e_kg', co2e_kg, signed=True)} CO2e"


def _order(workspace: Workspace, result: Result) -> None:
    labels = {order.id: order.label for order in result.problem.orders}
    picked = kept("plan.order", None, list(labels))
    order = st.selectbox(
        "Order",
        labels,
        None,
        labels.__getitem__,
        placeholder="Click a stop, or search",
        label_visibility="collapsed",
        **picked,
    )
    if order is None:
        say("Pick a stop on the map or under Stops, to see the best other places for it.", "quiet")
        return
    own = next((route for route in result.plan.routes if order in route.stops), None)
    say(f"Stop {own.stops.index(order) + 1} of {own.id}." if own else "On no route.", "quiet")
    if own and own.id in workspace.locked:
        say("Its route is locked. Unlock it under Route.", "quiet")
        return
    for index, place in enumerate(best_places(result, order, frozenset(workspace.locked), SUGGESTIONS)):
        is_new = all(route.id != place.route for route in result.plan.routes)
        where = f"a new {place.vehicle_type}" if is_new else f"{place.route}, stop {place.position + 1}"
        label = f"To {where}: {_effect(place.cost, place.co2e_kg, workspace.display)}"
        icon, warning = (
            (":material/warning:", literal(f"Breaks a rule: {place.broken}.")) if place.broken else (None, None)
        )
        st.button(
            literal(label),
            f"place {index}",
            warning,
            guarded(_move, workspace, result, order, place),
            icon=icon,
            width="stretch",
        )
    _any_place(workspace, result, order)
    cancel = guarded(lambda: planning.edit(workspace, edits.cancel(result, order), f"Cancelled {labels[order]}"))
    st.button("Cancel this order", icon=":material/delete:", type="tertiary", on_click=cancel)


def _any_place(workspace: Workspace, result: Result, order: str) -> None:
    routes = {route.id: route for route in result.plan.routes if route.id not in workspace.locked}
    if routes:
        with st.popover("Somewhere else", width="stretch"):
            route = routes[st.selectbox("To route", routes, **kept("plan.to route", next(iter(routes)), list(routes)))]
            numbers = range(1, len(route.stops) + 1 + (order not in route.stops))
            number = st.selectbox("As stop", numbers, **kept("plan.as stop", 1, numbers))
            place = Place(route.id, route.vehicle_type or "", number - 1)
            st.button("Move", on_click=guarded(_move, workspace, result, order, place))


def _move(workspace: Workspace, result: Result, order: str, place: Place) -> None:
    planning.edit(workspace, edits.move(result, order, place), f"Moved {order} to {place.route}")


def _route(workspace: Workspace, result: Result) -> None:
    routes = {route.id: route for route in result.plan.routes}
    name = st.selectbox(
        "Route",
        routes,
        None,
        placeholder="Choose a route",
        label_visibility="collapsed",
        **kept("plan.route", None, list(routes)),
    )
    if name is not None:
        is_locked, types = name in workspace.locked, [kind.type for kind in result.problem.fleet]

        def change_vehicle(kind: str) -> None:
            planning.edit(workspace, edits.change_vehicle(result, name, kind), f"Put {name} on {kind}")

        st.selectbox(
            "Vehicle", types, disabled=is_locked, **bound("vehicle", routes[name].vehicle_type, change_vehicle)
        )
        take_out = guarded(
            lambda: planning.edit(workspace, edits.take_out(result, name), f"Took out the vehicle of {name}")
        )
        help_text = "It leaves the fleet for today, and its orders wait to be planned again."
        st.button(
            "Take this vehicle out",
            icon=":material/no_transfer:",
            on_click=take_out,
            disabled=is_locked,
            help=help_text,
        )
    locks = bound(
        "locks",
        [name for name in routes if name in workspace.locked],
        lambda names: setattr(workspace, "locked", set(names)),
    )
    help_text = "A locked route keeps its vehicle, its stops and their order, and takes no others."
    st.multiselect("Locked routes", routes, placeholder="None", help=help_text, **locks)


def _new_order(workspace: Workspace, result: Result) -> None:
    where = "Latitude, longitude" if result.problem.is_geographic else "x, y"
    rows = (
        {"id": "Id", "name": "Name"},
        {"position": f"{where} (or click the map)"},
        {"weight_kg": "Weight (kg)", "service_min": "Service (min)"},
        {"window": "Window (09:00-12:00)", "phone": "Phone"},
        {"address": "Address", "notes": "Notes"},
    )
    values = {}
    for row in rows:
        for column, (field, label) in zip(st.columns(len(row)), row.items(), strict=True):
            values[field] = column.text_input(label, **kept(f"new.{field}", ""))

    def add() -> None:
        try:
            planning.add_order(workspace, {field: entered(f"new.{field}") for field in values})
        except InputError as error:
            workspace.kept["new.refusal"] = without_flags(str(error))
        else:
            workspace.kept.update({f"new.{field}": "" for field in values} | {"plan.change": "Order"})

    say(workspace.kept.pop("new.refusal", ""), "error")
    st.button("Add at its best place", icon=":material/add_location_alt:", on_click=add, width="stretch")
