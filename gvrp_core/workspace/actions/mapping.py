"""Getting, choosing and deleting maps and postcodes, and changing the zones."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from gvrp_core.model.countries import country_name
from gvrp_core.model.roads import Roads, Zone
from gvrp_core.readers.table import Upload
from gvrp_core.readers.zones import read_zones
from gvrp_core.roads.extracts import library
from gvrp_core.roads.extracts.files import maps_folder, title_of
from gvrp_core.roads.extracts.regions import Region
from gvrp_core.roads.geocoding import postcodes
from gvrp_core.roads.geocoding.found import Point
from gvrp_core.support import site
from gvrp_core.support.errors import refusal
from gvrp_core.support.monitor import Monitor
from gvrp_core.support.text import counted
from gvrp_core.workspace.actions import revising
from gvrp_core.workspace.jobs import requests
from gvrp_core.workspace.jobs.queue import Job
from gvrp_core.workspace.workspace import Workspace


def roads_of(workspace: Workspace) -> Roads:
    inputs = workspace.state.latest_inputs
    return (inputs and inputs.roads) or Roads()


def download(workspace: Workspace, region: Region) -> None:
    _get(workspace, f"Getting the map of {region.name}", partial(library.fetch_region, region))


def upload(workspace: Workspace, file: Upload) -> None:
    _get(workspace, "Reading your map", partial(library.add_own, file.name, file.content))


def update(workspace: Workspace, region: Region) -> None:
    def deliver(name: str) -> None:
        if roads_of(workspace).map == name:
            use(workspace, name, f"The map of {region.name} is up to date. Plan again to use its new roads.")
        else:
            workspace.tell(f"The map of {region.name} is up to date.", "good")

    _check_may_change()
    workspace.start(Job(f"Updating the map of {region.name}", partial(library.fetch_region, region), deliver, False))


def _get(workspace: Workspace, title: str, request: Callable[[Monitor], str]) -> None:
    _check_may_change()
    workspace.start(Job(title, request, partial(use, workspace), needs_cores=False))


def use(workspace: Workspace, name: str, news: str = "") -> None:
    """Build the map's roads for today's stops, and plan on it only once that has worked."""
    if (extract := maps_folder() / name) not in library.kept_maps():
        raise refusal(f"The map {title_of(extract)} is no longer kept.", "Choose another.")
    if not (inputs := workspace.state.latest_inputs):
        return

    def deliver(_: None) -> None:
        roads = library.on_extract(roads_of(workspace), name)
        revising.revise_roads(workspace, roads, f"Chose the map {title_of(extract)}", drops_server=True)
        workspace.tell(news, "good")

    on_it = replace(inputs, roads=library.on_extract(inputs.roads, name))
    workspace.start(Job(f"Preparing the map {title_of(extract)}", partial(requests.prepared_map, on_it), deliver))


def leave(workspace: Workspace) -> None:
    revising.revise_roads(workspace, library.on_extract(roads_of(workspace), ""), "Went back to the estimate")


def delete(workspace: Workspace, extract: Path) -> None:
    _check_may_change()
    workspace.check_idle()
    if roads_of(workspace).map == extract.name:
        leave(workspace)
    library.delete(extract)


def get_postcodes(workspace: Workspace, country: str) -> None:
    def deliver(_: None) -> None:
        roads = roads_of(workspace)
        revising.revise_roads(workspace, library.on_extract(roads, roads.map), "Placed the addresses by postcode")

    _check_may_change()
    request = partial(postcodes.fetch_postcodes, country)
    workspace.start(Job(f"Getting the postcodes of {country_name(country)}", request, deliver, needs_cores=False))


def delete_postcodes(workspace: Workspace, country: str) -> None:
    _check_may_change()
    postcodes.file_of(country).unlink(missing_ok=True)
    roads = roads_of(workspace)
    revising.revise_roads(workspace, library.on_extract(roads, roads.map), "Deleted the postcodes")


def change(workspace: Workspace, about: str, **changes: Any) -> None:
    revising.revise_roads(workspace, roads_of(workspace).but(**changes), about)


def upload_zones(workspace: Workspace, file: Upload) -> None:
    """A zone in the file takes the place of an earlier one of the same name."""
    zones = read_zones(file)
    others = [zone for zone in roads_of(workspace).zones if zone.name not in {new.name for new in zones}]
    change(workspace, f"Uploaded {file.name}", zones=(*others, *zones))


def draw_zone(workspace: Workspace, name: str, corners: list[Point]) -> None:
    if not name.strip():
        raise refusal("The zone has no name.", "Type one. Only the vehicles that have it may enter.")
    if len(set(corners)) < 3:
        raise refusal(f"The zone has {counted(len(set(corners)), 'corner')}.", "Click at least three on the map.")
    zone = Zone.checked(name=name.strip(), rings=[[(lon, lat) for lat, lon in corners]])
    change(workspace, f"Drew the zone {zone.name}", zones=(*roads_of(workspace).zones, zone))


def remove_zone(workspace: Workspace, name: str) -> None:
    change(
        workspace, f"Removed the zone {name}", zones=[zone for zone in roads_of(workspace).zones if zone.name != name]
    )


def _check_may_change() -> None:
    if site.is_shared():
        raise refusal("On a shared server, only its operator can change the maps.", "Ask them for yours.")
