"""Maps on a page. The routes are a layer of their own, so that changing them keeps the view."""

from collections.abc import Callable
from typing import Any

import numpy as np
import streamlit as st
from streamlit_folium import st_folium

from gvrp_core.evaluation.result import Result
from gvrp_core.exports import playback
from gvrp_core.model.roads import Roads
from gvrp_core.views.maps import maps
from gvrp_core.views.maps.scenes import Scene, plan_scene
from pages._ui.registry import current
from pages._ui.widgets import guarded, say

Handlers = dict[str, Callable[[Any], None]]
CLICKED_STOP, CLICKED_SPOT = "last_active_drawing", "last_clicked"


def draw(
    key: str,
    points: np.ndarray,
    is_geographic: bool,
    scene: Scene,
    height: int,
    on: Handlers | None = None,
    roads: Roads | None = None,
) -> None:
    """`on` has a handler for each kind of click that matters. Nothing else reruns the page."""

    def clicked() -> None:
        for event, handle in (on or {}).items():
            value = st.session_state[key].get(event)
            if value and value != st.session_state.get(f"{key} {event}"):  # the map reports its old clicks too
                st.session_state[f"{key} {event}"] = value
                handle(value)

    frame = maps.base_map(
        maps.view_of(points, is_geographic, current().display, roads, maps.tile_address(), _is_dark())
    )
    st_folium(
        frame, key=key, height=height, use_container_width=True, feature_group_to_add=maps.layer(scene),
        returned_objects=list(on or ()), on_change=guarded(clicked), wrap_longitude=is_geographic,
    )  # fmt: skip


def plan_map(key: str, result: Result, title: str = "", height: int = 380) -> None:
    say(title)
    problem = result.problem
    draw(key, problem.points, problem.is_geographic, plan_scene(result, current().display), height, roads=problem.roads)


def side_by_side(result: Result, player: playback.Player, height: int) -> None:
    page = playback.page(result, current().display, player, maps.tile_address(), _is_dark())
    st.iframe(page, height=height, alt="The routes, before and after")


def _is_dark() -> bool:
    return st.context.theme.type == "dark"
