"""Where distances, heights and positions come from."""

from functools import partial

import streamlit as st

from gvrp_core.readers.inputs import Draft
from gvrp_core.readers.options import MATRIX_KEYS
from gvrp_core.readers.sources import drafted
from gvrp_core.roads.addresses import AddressBook
from gvrp_core.roads.network import USUAL_DETOUR
from gvrp_core.roads.terrain import on_terrain
from gvrp_core.support.monitor import Monitor
from gvrp_core.support.text import counted, listed
from pages._ui import loading
from pages._ui.input_tables import uploader
from pages._ui.widgets import entered, field_of, guarded, kept, number, say
from pages._ui.workspace import Workspace


def distances(workspace: Workspace, draft: Draft) -> None:
    server, matrices, estimate = st.columns(3, gap="medium")
    with server:
        _server(workspace)
    with matrices:
        st.subheader("Your own matrices")
        for name, label in (("km", "Distances (km)"), ("minutes", "Driving times (min)")):
            if table := getattr(draft.inputs, name):
                unit = draft.inputs.reading.units.get(MATRIX_KEYS[name])
                say(f"{label}: {table.name}" + (f", converted from {unit}" if unit else ""))
                say("Not in use while there is a road server." if workspace.basis.road_server else "", "warning")
                st.button("Remove", f"remove {name}", on_click=guarded(loading.revise, workspace, **{name: None}))
            else:
                uploader(
                    workspace,
                    label,
                    partial(_upload_matrix, workspace, name),
                    help="Ids along both edges, row to column.",
                )
    with estimate:
        st.subheader("The estimate")
        number(
            "Road km per straight-line km",
            "detour",
            workspace.basis.terms.detour,
            lambda detour: workspace.set_terms(detour=detour),
            (1, 10),
            placeholder=f"{USUAL_DETOUR}; 1 for x and y",
        )
        conventions = {"none": "Not rounded", "nint": "To whole numbers", "trunc1": "Down to one decimal"}
        rounding = field_of(workspace.basis.terms, "round", workspace.set_terms)
        st.selectbox("Rounding, for benchmarks", conventions, format_func=conventions.__getitem__, **rounding)


def _upload_matrix(workspace: Workspace, name: str, upload: loading.Upload) -> None:
    loading.upload_table(workspace, name, upload)
    workspace.change(road_server="")


def _server(workspace: Workspace) -> None:
    st.subheader("Real roads and hills")
    help_text = "An OSRM server, such as the one that gvrp roads starts. It is sent every stop's position."
    st.text_input(
        "Road server",
        placeholder="http://127.0.0.1:5000",
        help=help_text,
        **kept("own.server", workspace.basis.road_server),
    )
    help_text = "An SRTM tile, or a folder of them, on the machine that runs this dashboard."
    st.text_input(
        "Elevation tiles",
        placeholder="Path to a .hgt file or folder",
        help=help_text,
        **kept("own.tiles", workspace.basis.elevation_tiles),
    )
    with st.container(horizontal=True):
        st.button(
            "Use these", type="primary", on_click=guarded(_fetch, workspace), disabled=workspace.basis.inputs is None
        )
        if workspace.basis.road_server or workspace.basis.elevation_tiles:
            st.button(
                "Back to the estimate", on_click=workspace.change, kwargs={"road_server": "", "elevation_tiles": ""}
            )


def _fetch(workspace: Workspace) -> None:
    """They are taken into use only once they have answered."""
    server, tiles, problem = entered("own.server").strip(), entered("own.tiles").strip(), workspace.problem

    def work(monitor: Monitor) -> None:
        matrix = on_terrain(problem, server, tiles, monitor).matrix
        workspace.change(road_server=server, elevation_tiles=tiles)
        if server and matrix and matrix.off_road_m:
            workspace.notices.append(
                ("warning", f"Far from any road, and left unserved: {listed(list(matrix.off_road_m))}.")
            )

    workspace.start("Fetching roads", work, needs_cores=False)


def addresses(workspace: Workspace, draft: Draft) -> None:
    """Shown only while some address has no position."""
    if not (wanted := draft.unplaced_addresses()):
        return
    book = AddressBook()
    untried = [address for address in wanted if not book.has_failed(address)]

    def work(url: str, monitor: Monitor) -> None:
        found = drafted(draft.inputs, url, monitor, again=not untried)
        if workspace.draft is draft:
            workspace.propose(found)
            left = len(found.unplaced_addresses())
            workspace.notices.append(("warning" if left else "good", f"Found {len(wanted) - left} of {len(wanted)}."))

    def look_up() -> None:
        url = entered("own.geocoder").strip() or " "
        workspace.start("Finding addresses", partial(work, url), needs_cores=False)

    with st.container(border=True):
        if untried:
            say(
                f"{counted(len(wanted), 'row')} with an address and no position. A Nominatim server can look them "
                "up, one a second. It will see those addresses."
            )
        else:
            say(f"Not found: {listed(wanted, 4)}. Correct them, place them on the map, or try another server.")
        with st.container(horizontal=True, vertical_alignment="bottom"):
            st.text_input(
                "Address server", placeholder="https://nominatim.openstreetmap.org", **kept("own.geocoder", "")
            )
            st.button("Look up" if untried else "Look up again", on_click=guarded(look_up))
