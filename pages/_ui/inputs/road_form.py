"""Where distances, heights and positions come from."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from gvrp_core.model.terms import AUTO
from gvrp_core.readers.inputs import ParsedInput
from gvrp_core.readers.options import MATRIX_KEYS
from gvrp_core.roads.network import FORMER_DETOUR
from gvrp_core.support import site
from gvrp_core.support.text import counted, listed
from gvrp_core.workspace.actions import fetching, revising
from gvrp_core.workspace.workspace import Workspace
from pages._ui.inputs.input_tables import uploader
from pages._ui.widgets import entered, field_of, guarded, kept, number, say

PUBLIC_POLICY = (
    "The policy of the public server, nominatim.openstreetmap.org, forbids sending personal data, such as a "
    "customer's home address. It allows one request a second."
)


def distances(workspace: Workspace, parsed: ParsedInput) -> None:
    server, matrices, estimate = st.columns(3, gap="medium")
    with server:
        _server(workspace)
    with matrices:
        st.subheader("Your own matrices")
        for name, label in (("km", "Distances (km)"), ("minutes", "Driving times (min)")):
            if table := getattr(parsed.inputs, name):
                unit = parsed.inputs.reading.units.get(MATRIX_KEYS[name])
                say(f"{label}: {table.name}" + (f", converted from {unit}" if unit else ""))
                say("Not in use while there is a road server." if workspace.plan_inputs.road_server else "", "warning")
                st.button("Remove", f"remove {name}", on_click=guarded(revising.revise, workspace, **{name: None}))
            else:
                uploader(
                    workspace,
                    label,
                    partial(revising.upload_table, workspace, name),
                    help="Ids along both edges, row to column.",
                )
    with estimate:
        st.subheader("The estimate")
        detour = workspace.terms.detour
        number(
            "Road km per straight-line km",
            "detour",
            None if isinstance(detour, str) else detour or (FORMER_DETOUR if parsed.is_geographic else None),
            lambda detour: workspace.set_terms(detour=detour or AUTO),
            (1, 10),
            placeholder="More for short legs; 1 for x and y",
        )
        conventions = {"none": "Not rounded", "nint": "To whole numbers", "trunc1": "Down to one decimal"}
        rounding = field_of(workspace.terms, "round", workspace.set_terms)
        st.selectbox("Rounding, for benchmarks", conventions, format_func=conventions.__getitem__, **rounding)


def _server(workspace: Workspace) -> None:
    st.subheader("A road server, and hills")
    plan_inputs = workspace.plan_inputs
    if site.is_shared() and not (site.named(site.ROAD_SERVER) or site.named(site.ELEVATION)):
        say("The operator of this server has named no road server and no elevation tiles.", "quiet")
    about = "An OSRM server, such as the one that gvrp roads starts. It is sent every stop's position."
    server = _source("Road server", site.ROAD_SERVER, plan_inputs.road_server, "http://127.0.0.1:5000", about)
    about = "An SRTM tile, or a folder of them, on the machine that runs this dashboard."
    tiles = _source(
        "Elevation tiles", site.ELEVATION, plan_inputs.elevation_tiles, "Path to a .hgt file or folder", about
    )
    with st.container(horizontal=True):
        use = guarded(lambda: fetching.use_terrain(workspace, server(), tiles()))
        st.button("Use these", type="primary", on_click=use, disabled=plan_inputs.inputs is None)
        if plan_inputs.road_server or plan_inputs.elevation_tiles:
            st.button("Back to the estimate", on_click=guarded(workspace.change, road_server="", elevation_tiles=""))


def _source(label: str, role: str, in_use: str, example: str, about: str) -> Callable[[], str]:
    """Draw the choice of a source, and return a function that reads it. A shared server offers only its operator's."""
    key, named = f"{role} {in_use}", site.named(role)
    if not site.is_shared():
        st.text_input(label, placeholder=example, help=about, **kept(key, in_use or named))
        return lambda: entered(key).strip()
    if named:
        st.checkbox(f"The {role} of this server", help=about, **kept(key, True))
    return lambda: named if named and entered(key) else ""


def addresses(workspace: Workspace, parsed: ParsedInput) -> None:
    if not (wanted := parsed.unsure_addresses()):
        return
    if site.is_shared() and not site.named(site.ADDRESS_SERVER):
        say("The operator of this server has named no address server. Give positions, or use the map.", "info")
        return
    untried = fetching.untried_addresses(parsed)
    with st.container(border=True):
        if untried:
            say(
                f"{counted(len(wanted), 'row')} with an address and no sure position. A Nominatim server can look them "
                "up. It will see those addresses, and the depot's area."
            )
        else:
            say(f"Not found: {listed(wanted, 4)}. Correct them, place them on the map, or try another server.")
        with st.container(horizontal=True, vertical_alignment="bottom"):
            example = "https://nominatim.openstreetmap.org"
            url = _source("Address server", site.ADDRESS_SERVER, workspace.state.geocoder, example, "")
            look_up = guarded(lambda: fetching.look_up(workspace, url()))
            st.button("Look up" if untried else "Look up again", on_click=look_up)
        say(PUBLIC_POLICY, "quiet")
