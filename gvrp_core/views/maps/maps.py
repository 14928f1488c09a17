"""Folium maps that work without a network. Tiles are a bonus."""

import base64
import json
import os
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import folium
import numpy as np
from folium.template import Template

from gvrp_core.model.roads import Roads
from gvrp_core.roads import towns
from gvrp_core.roads.credit import AUTHOR
from gvrp_core.views.display import Display
from gvrp_core.views.maps.scenes import Scene
from gvrp_core.views.maps.streets import backdrop

View = dict[str, Any]
OPENSTREETMAP = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"
_OUR_FILES = {"js": ("map_frame.js", "map.js"), "css": ("map.css",)}


def tile_address() -> str:
    """Return the tiles' URL. `GVRP_TILES` names another server, or is empty for none."""
    return os.environ.get("GVRP_TILES", OPENSTREETMAP)


def encoded(data: Any) -> str:
    """Encode JSON in Base64, so that no user's text can pass for a template or script."""
    return base64.b64encode(json.dumps(data, separators=(",", ":")).encode()).decode()


class _Call(folium.MacroElement):
    """This element calls a function of our scripts on its parent."""

    _template = Template("""
        {% macro script(this, kwargs) %}
            gvrp.{{ this.function }}({{ this._parent.get_name() }}, gvrp.decode("{{ this.data }}"));
        {% endmacro %}
    """)

    def __init__(self, function: str, data: Any) -> None:
        super().__init__()
        self.function, self.data = function, encoded(data)


def view_of(
    points: np.ndarray, is_geographic: bool, display: Display, roads: Roads | None, tiles: str = "", dark: bool = False
) -> View:
    streets = backdrop(roads, points) if is_geographic else None
    margin = (
        0 if np.ptp(points, axis=0).any() else 0.004 if streets else 0.1 if is_geographic else 10
    )  # round a single point
    tile_layer = {"url": tiles, "attribution": f"© {AUTHOR}", "maxZoom": 19}
    return {
        "bounds": [(points.min(axis=0) - margin).tolist(), (points.max(axis=0) + margin).tolist()],
        "crs": "EPSG3857" if is_geographic else "Simple",
        "options": {"minZoom": 1 if is_geographic else -20, "zoomSnap": 0.25, "scrollWheelZoom": False},
        "tiles": tile_layer if tiles and is_geographic else None,
        "streets": streets and {"step": streets["step"], "layers": streets["layers"]},
        "towns": streets["places"] if streets else towns.towns_around(points) if is_geographic else [],
        "credit": f"© {AUTHOR}" if streets else towns.CREDIT if is_geographic else "",
        "unit": display.length_unit,
        "unitsPerDistance": display.length(0.001 if is_geographic else 1),  # Leaflet measures the globe in metres
        "dark": dark,
    }


def base_map(view: View) -> folium.Map:
    frame = folium.Map(location=view["bounds"][0], zoom_start=3, tiles=None, crs=view["crs"], **view["options"])
    frame.default_js, frame.default_css = _asset("js", "text/javascript"), _asset("css", "text/css")
    if tiles := view["tiles"]:
        folium.TileLayer(tiles["url"], attr=tiles["attribution"], max_zoom=tiles["maxZoom"]).add_to(frame)
    _Call("frame", view).add_to(frame)
    return frame


def layer(scene: Scene) -> folium.FeatureGroup:
    group = folium.FeatureGroup()
    _Call("draw", scene).add_to(group)
    return group


@cache
def source(suffix: str, *further: str) -> str:
    package = find_spec("js_lib_leaflet")
    assert package
    assert package.submodule_search_locations
    leaflet = Path(package.submodule_search_locations[0], "static", "js_lib_leaflet", f"leaflet.{suffix}")
    ours = (Path(__file__).with_name(name) for name in (*_OUR_FILES[suffix], *further))
    return "\n".join(path.read_text(encoding="utf-8") for path in (leaflet, *ours))


def _asset(suffix: str, media_type: str) -> list[tuple[str, str]]:
    return [(f"leaflet_{suffix}", f"data:{media_type};base64,{base64.b64encode(source(suffix).encode()).decode()}")]
