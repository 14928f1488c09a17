"""The Orders page's map, on which a depot or any row can be placed by a click."""

from collections import Counter
from typing import Any

import numpy as np
import streamlit as st

from gvrp_core.readers.inputs import NO_DEPOT, ParsedInput
from gvrp_core.readers.orders import placing
from gvrp_core.readers.orders.places import NO_POSITION, NOT_FOUND
from gvrp_core.readers.orders.placing import NEW_DEPOT, Point, Target
from gvrp_core.readers.typed import typed_point
from gvrp_core.support.text import counted
from gvrp_core.views.maps.scenes import places_scene
from gvrp_core.workspace.actions import revising
from gvrp_core.workspace.workspace import Workspace
from pages._ui import maps
from pages._ui.widgets import bound, guarded, kept, say

REMEDIES = {
    NO_DEPOT: "Click its place on the map below, choose its row, or type its position.",
    NO_POSITION: "Type its coordinates, get a map, click the map below, look it up under Distances, or set it aside.",
    NOT_FOUND: "Correct the address, place it on the map below, or try another server.",
}
SKIPPED = "rough.skipped"  # It is kept only while the user steps through the rough positions.
EUROPE = np.array([[38.0, -8.0], [58.0, 22.0]])


def preview(workspace: Workspace, parsed: ParsedInput) -> None:
    depots = [depot for depot in parsed.depots if None not in depot.point]
    orders = [order for order in parsed.sound_orders if None not in order.point]
    points = np.array([place.point for place in (*depots, *orders)]) if depots or orders else EUROPE
    is_geographic, roads = parsed.is_geographic or points is EUROPE, parsed.inputs.roads
    scene, urgent = places_scene(depots, orders, workspace.display, roads), placing.most_urgent(parsed)
    name = f"place {urgent}"
    if step := _next_rough(workspace, parsed):
        target, points = step[0], np.array([step[1]])
        for stop in (stop for stop in scene["stops"] if stop["at"] == step[1]):
            stop.update(kind="picked", label="?")
    else:
        targets, label = placing.targets(parsed), "Place or move by a click on the map"
        options = kept(name, urgent, [None, *targets])
        target = st.selectbox(label, targets, None, targets.__getitem__, placeholder="Nothing", **options)

    def clicked(spot: dict[str, Any]) -> None:
        if target is not None:
            workspace.kept.pop(name, None)
            _place(workspace, parsed, target, (round(spot["lat"], 6), round(spot["lng"], 6)))

    maps.draw("preview", points, is_geographic, scene, 470 if step else 400, {maps.CLICKED_SPOT: clicked}, roads)
    levels = Counter(place.found_by for place in (*depots, *orders) if place.found_by)
    say(
        f"Placed by {', '.join(f'{level}: {count:,}' for level, count in levels.most_common())}." if levels else "",
        "quiet",
    )


def is_stepping(workspace: Workspace, parsed: ParsedInput) -> bool:
    skipped = workspace.kept.get(SKIPPED)
    return skipped is not None and not skipped.issuperset(placing.rough_positions(parsed))


def _next_rough(workspace: Workspace, parsed: ParsedInput) -> tuple[Target, Point] | None:
    """Offer to step through the rough positions, and return the one that is being looked at."""
    rough, skipped = placing.rough_positions(parsed), workspace.kept.get(SKIPPED)
    left = [target for target in rough if target not in (skipped or ())]
    if skipped is None or not left:
        workspace.kept.pop(SKIPPED, None)
        if rough:
            begin = guarded(workspace.kept.update, {SKIPPED: set()})
            st.button(f"Check {counted(len(rough), 'rough position')}", icon=":material/pin_drop:", on_click=begin)
        return None
    target = left[0]
    say(f"{placing.targets(parsed)[target]}\nClick where it really is. {len(left):,} to go.", "strong")
    with st.container(horizontal=True):
        st.button("It is right", f"right {target}", on_click=guarded(_place, workspace, parsed, target, rough[target]))
        st.button("Skip", f"skip {target}", on_click=guarded(skipped.add, target))
        st.button("Finish", on_click=guarded(workspace.kept.pop, SKIPPED, None))
    return target, rough[target]


def typed_depot(workspace: Workspace, parsed: ParsedInput) -> None:
    label = "The depot's latitude, longitude" if parsed.is_geographic else "The depot's x, y in km"
    typed = bound(label, "", lambda text: _place(workspace, parsed, NEW_DEPOT, typed_point(text, parsed.is_geographic)))
    st.text_input(label, placeholder=label, label_visibility="collapsed", **typed)


def _place(workspace: Workspace, parsed: ParsedInput, target: Target, point: Point) -> None:
    revising.revise(workspace, placing.placed(parsed, target, point))
