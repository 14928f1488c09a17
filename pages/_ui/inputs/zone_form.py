"""Zones, which are drawn by clicks on the map or uploaded."""

from functools import partial
from typing import Any

import numpy as np
import streamlit as st

from gvrp_core.readers import coverage
from gvrp_core.readers.inputs import ParsedInput
from gvrp_core.roads.zones import opens
from gvrp_core.support.text import listed
from gvrp_core.views.maps.scenes import places_scene
from gvrp_core.workspace.actions import mapping
from gvrp_core.workspace.workspace import Workspace
from pages._ui import maps
from pages._ui.inputs.input_tables import uploader
from pages._ui.widgets import entered, guarded, kept, say

CORNERS, NAME = "zone.corners", "zone.name"


def zones(workspace: Workspace, parsed: ParsedInput) -> None:
    st.subheader("Zones")
    roads, points = mapping.roads_of(workspace), coverage.points_of(parsed)
    say("A vehicle may drive or stop in a zone only if it has the zone's name, under Has on Fleet.", "quiet")
    for name in dict.fromkeys(zone.name for zone in roads.zones):
        with st.container(horizontal=True, vertical_alignment="center"):
            say(f"{name}: open to {listed(_holders(parsed, name), 4) or 'no vehicle'}")
            st.button("Remove", f"remove zone {name}", on_click=guarded(mapping.remove_zone, workspace, name))
    if len(points):
        _drawing(workspace, parsed, points)
    uploader(workspace, "Zones as GeoJSON, each with a name", partial(mapping.upload_zones, workspace))


def _holders(parsed: ParsedInput, zone: str) -> list[str]:
    names = []
    for vehicle_type in parsed.fleet:
        own = [vehicle.id for vehicle in vehicle_type.vehicles if opens(vehicle.features, zone)]
        names += [vehicle_type.type] if opens(vehicle_type.features, zone) else own
    return names


def _drawing(workspace: Workspace, parsed: ParsedInput, points: np.ndarray) -> None:
    corners, roads = workspace.kept.get(CORNERS, []), mapping.roads_of(workspace)

    def clicked(spot: dict[str, Any]) -> None:
        workspace.kept[CORNERS] = [*workspace.kept.get(CORNERS, []), (round(spot["lat"], 6), round(spot["lng"], 6))]

    def add() -> None:
        mapping.draw_zone(workspace, entered(NAME), workspace.kept.get(CORNERS, []))
        workspace.kept.update({CORNERS: [], NAME: ""})

    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.text_input("New zone: click its corners on the map", placeholder="Its name", **kept(NAME, ""))
        st.button("Add the zone", on_click=guarded(add), disabled=len(corners) < 3)
        st.button("Clear", on_click=guarded(workspace.kept.pop, CORNERS, None), disabled=not corners)
    depots = [depot for depot in parsed.depots if depot.lat is not None]
    orders = [order for order in parsed.sound_orders if order.lat is not None]
    scene = places_scene(depots, orders, workspace.display, roads) | {"draft": corners}
    maps.draw("zones", points, True, scene, 380, {maps.CLICKED_SPOT: clicked}, roads)
