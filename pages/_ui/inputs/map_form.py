"""The offer of a map and of postcodes, and the list of those that are kept."""

from functools import partial
from pathlib import Path

import numpy as np
import streamlit as st

from gvrp_core.model.countries import COUNTRIES, country_name
from gvrp_core.readers import coverage
from gvrp_core.readers.inputs import ParsedInput
from gvrp_core.roads.extracts import library
from gvrp_core.roads.extracts.files import extract_of, maps_folder, title_of
from gvrp_core.roads.extracts.graphs import NEEDS, has_engine
from gvrp_core.roads.extracts.regions import Region, region_of, smallest_holding
from gvrp_core.roads.geocoding import postcodes
from gvrp_core.roads.towns import country_at
from gvrp_core.support import site
from gvrp_core.support.text import counted, file_size, listed
from gvrp_core.workspace.actions import mapping
from gvrp_core.workspace.workspace import Workspace
from pages._ui.inputs.input_tables import uploader
from pages._ui.widgets import bound, delete_button, guarded, literal, pick, say, when

PRIVATE = "Only the map is downloaded. No address or position leaves this machine."
ICON = ":material/map:"


def offer(workspace: Workspace, parsed: ParsedInput) -> bool:
    """Offer a map where distances are estimated, or a larger one for stops beyond it. Tell whether one is on offer."""
    inputs, roads = parsed.inputs, mapping.roads_of(workspace)
    if not parsed.is_geographic or inputs.matrices or inputs.matrix or workspace.plan_inputs.road_server:
        return False
    region = smallest_holding(*coverage.positions_of(parsed))
    places = (*parsed.depots, *parsed.orders) if workspace.state.pending else workspace.problem.places
    if roads.map and not extract_of(roads).exists():
        text, tone = f"The map {title_of(extract_of(roads))} is no longer on this machine.", "warning"
    elif beyond := coverage.beyond_the_map(roads, places):
        text, tone = f"Beyond the map, and so not served: {listed([place.label for place in beyond], 5)}.", "warning"
        region = smallest_holding(np.array([place.point for place in places if place.lat is not None]))
        region = None if region and region.file_name == roads.map else region
    elif roads.map or not (region or parsed.unplaced_addresses()):
        return False
    else:
        text, tone = (
            "A map gives real roads" + (", and places the addresses." if parsed.unsure_addresses() else "."),
            "info",
        )
    with st.container(horizontal=True, vertical_alignment="center"):
        say(text if has_engine() else f"{text} {NEEDS}", tone)
        if has_engine():
            _ways_to_a_map(workspace, parsed, region)
    return bool(region and has_engine() and not roads.map and not site.is_shared())


def _ways_to_a_map(workspace: Workspace, parsed: ParsedInput, region: Region | None) -> None:
    kept, is_busy = coverage.best_kept_map(parsed), bool(workspace.job)
    if region and (maps_folder() / region.file_name).exists():
        kept, region = maps_folder() / region.file_name, None
    if kept and kept.name != mapping.roads_of(workspace).map:
        use = guarded(mapping.use, workspace, kept.name)
        st.button(literal(f"Use the map {title_of(kept)}"), icon=ICON, on_click=use, disabled=is_busy)
    elif site.is_shared():
        say("This server's maps are under Maps and zones.", "quiet")
    elif region:
        label, get = (
            f"Get the map of {region.name} ({file_size(region.size)})",
            guarded(mapping.download, workspace, region),
        )
        st.button(literal(label), help=PRIVATE, icon=ICON, on_click=get, disabled=is_busy)
    if not site.is_shared():
        with st.popover("Use my own map"):
            uploader(workspace, "An OpenStreetMap extract (.osm.pbf)", partial(mapping.upload, workspace))


def postcode_offer(workspace: Workspace, parsed: ParsedInput) -> None:
    points = coverage.points_of(parsed)
    country = country_at(points[0]) if len(points) else ""
    if site.is_shared() or country in postcodes.kept_countries() or not (count := parsed.count_unused_postcodes()):
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        say(
            f"{counted(count, 'row')} could be placed by postcode. That takes one download, which sends no address.",
            "info",
        )
        if not country:
            names = dict(sorted(((code, about.name) for code, about in COUNTRIES.items()), key=lambda pair: pair[1]))
            options = {"placeholder": "Country", "label_visibility": "collapsed", "width": 220}
            country = pick("Country of the postcodes", names, "postcodes.country", None, (), **options)
        label = f"Get the postcodes of {country_name(country)}" if country else "Get the postcodes"
        get = guarded(mapping.get_postcodes, workspace, country)
        st.button(literal(label), on_click=get, disabled=not country or bool(workspace.job))


def kept_maps(workspace: Workspace) -> None:
    st.subheader("Maps")
    roads, extracts = mapping.roads_of(workspace), library.kept_maps()
    if not has_engine():
        say(NEEDS, "info")
    elif Path(roads.map).is_absolute():
        say(f"In use: the sample's own map, {title_of(Path(roads.map))}.", "quiet")
    elif not extracts:
        say(
            "The operator of this server has put no maps on it." if site.is_shared() else "No map is kept yet.", "quiet"
        )
    for extract in extracts:
        _kept_map(workspace, extract, is_in_use=extract.name == roads.map)
    for country in postcodes.kept_countries():
        with st.container(horizontal=True, vertical_alignment="center"):
            say(name := f"Postcodes of {country_name(country)}")
            if not site.is_shared():
                delete = partial(mapping.delete_postcodes, workspace, country)
                delete_button(name, name, "Rows that they placed go back to their towns.", delete)
    if has_engine() and not site.is_shared():
        about = f"A file above 100 MB can be copied into {maps_folder()}."
        uploader(workspace, "Add your own map (.osm.pbf)", partial(mapping.upload, workspace), help=literal(about))
    if roads.map:
        _avoiding(workspace)


def _kept_map(workspace: Workspace, extract: Path, is_in_use: bool) -> None:
    title, about, is_busy = title_of(extract), extract.stat(), bool(workspace.job)
    with st.container(horizontal=True, vertical_alignment="center", border=True):
        say(f"{title}{' (in use)' if is_in_use else ''}\n{file_size(about.st_size)}, from {when(about.st_mtime)[:10]}")
        if not is_in_use and has_engine():
            st.button("Use", f"use {title}", on_click=guarded(mapping.use, workspace, extract.name), disabled=is_busy)
        if site.is_shared():
            return
        if region := region_of(extract):
            st.button(
                "Update", f"update {title}", PRIVATE, guarded(mapping.update, workspace, region), disabled=is_busy
            )
        warning = (
            "Plans keep their figures, but addresses that it placed go back to their towns. Undo cannot restore it."
        )
        delete_button(title, f"map {title}", warning, partial(mapping.delete, workspace, extract))


def _avoiding(workspace: Workspace) -> None:
    avoid = set(mapping.roads_of(workspace).avoid)

    def toggle(name: str, is_avoided: bool) -> None:
        mapping.change(workspace, "Changed what is avoided", avoid=avoid | {name} if is_avoided else avoid - {name})

    with st.container(horizontal=True, vertical_alignment="center"):
        for name in ("tolls", "ferries"):
            st.checkbox(f"Avoid {name}", **bound(f"avoid {name}", name in avoid, partial(toggle, name)))
        st.button("Plan without the map", on_click=guarded(mapping.leave, workspace))
