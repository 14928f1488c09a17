"""The Orders page's map, on which a depot or a row can be placed by a click."""

from typing import Any

import numpy as np
import streamlit as st

from gvrp_core.readers.inputs import Draft
from gvrp_core.readers.places import address_of
from gvrp_core.roads.addresses import Found, remember
from gvrp_core.views.scenes import places_scene
from pages._ui import loading, maps
from pages._ui.widgets import kept
from pages._ui.workspace import Workspace

DEPOT = 0
EUROPE = np.array([[38.0, -8.0], [58.0, 22.0]])


def preview(workspace: Workspace, draft: Draft) -> None:
    depots = [depot for depot in draft.depots if None not in depot.point]
    orders = [order for order in draft.sound_orders if None not in order.point]
    points = np.array([place.point for place in (*depots, *orders)]) if depots or orders else EUROPE
    is_geographic = all(place.lat is not None for place in (*depots, *orders))
    targets = {DEPOT: "The depot"} if len(draft.depots) < 2 else {}
    targets |= {row: f"Row {row}: {what}" for row, what in draft.rows_to_place().items()}
    urgent = DEPOT if not draft.depots else None
    name = f"place {urgent}"
    options = kept(name, urgent, [None, *targets])
    target = st.selectbox(
        "Place by a click on the map", targets, None, targets.__getitem__, placeholder="Nothing", **options
    )

    def place(spot: dict[str, Any]) -> None:
        if target is None:
            return
        point = (spot["lat"], spot["lng"]) if is_geographic else (spot["lng"], spot["lat"])
        reading, rounded = draft.inputs.reading, (round(point[0], 6), round(point[1], 6))
        changes = {"depot": rounded} if target == DEPOT else {"placed": reading.placed | {target: rounded}}
        workspace.kept.pop(name, None)
        loading.revise(workspace, reading=reading.but(**changes))
        if target != DEPOT and is_geographic and (address := address_of(draft.main.by_row[target])):
            remember(address, Found(*rounded))

    maps.draw("preview", points, is_geographic, places_scene(depots, orders), 400, {maps.CLICKED_SPOT: place})
