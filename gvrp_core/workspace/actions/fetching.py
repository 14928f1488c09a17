"""Jobs that ask a road server or an address server."""

from dataclasses import replace
from functools import partial

from gvrp_core.model.problem import Problem
from gvrp_core.readers.inputs import ParsedInput
from gvrp_core.readers.sources import parsed_input
from gvrp_core.support.text import listed
from gvrp_core.workspace.actions import revising
from gvrp_core.workspace.jobs import requests
from gvrp_core.workspace.jobs.queue import Job
from gvrp_core.workspace.workspace import Workspace


def use_terrain(workspace: Workspace, road_server: str, tiles: str) -> None:
    """Fetch from the road server and the tiles, and adopt them only once they have answered."""
    problem = replace(workspace.problem, road_server=road_server or None, elevation_tiles=tiles or None)

    def deliver(fetched: Problem) -> None:
        workspace.change(road_server=road_server, elevation_tiles=tiles)
        if road_server and fetched.matrix and (far := list(fetched.matrix.off_road_m)):
            workspace.tell(f"Far from any road, and left unserved: {listed(far)}.", "warning")

    workspace.start(Job("Fetching roads", partial(requests.fetched, problem), deliver, needs_cores=False))


def untried_addresses(parsed: ParsedInput) -> list[str]:
    book = parsed.inputs.address_book()
    return [address for address in parsed.unsure_addresses() if not book.has_failed(address)]


def look_up(workspace: Workspace, url: str) -> None:
    """Look up the addresses that have no position. If all of them have failed before, try them again."""
    parsed = workspace.parsed
    assert parsed
    if parsed.inputs.visitor != workspace.visitor:  # Work from before the server was shared must not fill its book.
        revising.revise(workspace, visitor=workspace.visitor)
        parsed = workspace.parsed or parsed
    wanted = len(parsed.unsure_addresses())

    def deliver(found: ParsedInput) -> None:
        left = len(found.unsure_addresses())
        workspace.tell(f"Found {wanted - left} of {wanted}.", "warning" if left else "good")
        if latest := workspace.state.latest_inputs:
            found = ParsedInput(replace(latest))
            revising.propose(workspace, found, replace(workspace.state, geocoder=url), "Looked up the addresses")

    request = partial(parsed_input, parsed.inputs, url or " ", again=not untried_addresses(parsed))
    workspace.start(Job("Finding addresses", request, deliver, needs_cores=False))
