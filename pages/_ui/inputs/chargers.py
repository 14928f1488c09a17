"""The Fleet page's map, on which chargers are added by a click."""

from functools import partial
from typing import Any

import streamlit as st

from gvrp_core.model.places import Depot
from gvrp_core.readers.inputs import ParsedInput
from gvrp_core.readers.orders import chargers
from gvrp_core.views.maps.scenes import about_charger, places_scene
from gvrp_core.workspace.actions import revising
from gvrp_core.workspace.workspace import Workspace
from pages._ui import maps
from pages._ui.widgets import adder, kept, number, priced, say

USUAL_KW = 50.0


def charger_panel(workspace: Workspace, parsed: ParsedInput) -> None:
    st.subheader("Chargers")
    is_adding = st.toggle("Add a charger by a click on the map", **kept("chargers.adding", False))
    if is_adding:
        kw, price = _typed_charger(workspace)
        left, right = st.columns(2)
        with left:
            number("Its power (kW)", "charger kw", kw, partial(workspace.kept.__setitem__, "chargers.kw"), (1, 2000))
        with right:
            store = partial(workspace.kept.__setitem__, "chargers.price")
            label = priced("Its price per kWh")
            number(label, "charger price", price, store, (0, 1e6), placeholder="As at the depot")

    def clicked(spot: dict[str, Any]) -> None:
        if workspace.kept.get("chargers.adding"):
            point = round(spot["lat"], 6), round(spot["lng"], 6)
            kw, price = _typed_charger(workspace)
            revising.revise(
                workspace, chargers.with_charger(workspace.parsed or parsed, point, kw, price), "Added a charger"
            )

    problem = workspace.problem
    frame, scene = problem.points[~problem.is_charger], places_scene(problem.depots, problem.orders, workspace.display)
    maps.draw("served area", frame, problem.is_geographic, scene, 330, {maps.CLICKED_SPOT: clicked})
    _charger_list(workspace, parsed, problem.chargers)


def _typed_charger(workspace: Workspace) -> tuple[float, float | None]:
    return workspace.kept.get("chargers.kw", USUAL_KW), workspace.kept.get("chargers.price")


def _charger_list(workspace: Workspace, parsed: ParsedInput, every: tuple[Depot, ...]) -> None:
    def remove(name: str) -> None:
        revising.revise(workspace, chargers.without_charger(parsed, name), f"Removed {name}")

    listed = (depot for depot in chargers.listed_depots(parsed) if depot.is_charger)
    if own := {depot.id: f"{depot.label}: {about_charger(depot, workspace.display)}" for depot in listed}:
        adder("Remove a charger", own, remove)
    text = "Their hours, and the time to plug in, are in the tables on the Orders page."
    say(
        f"{len(every):,} in all. {text}" if every else "There are none, so batteries charge only at the depot.", "quiet"
    )
