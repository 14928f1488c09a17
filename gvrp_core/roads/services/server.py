"""Serves an extract's roads to other programs, with OSRM's stock profile for cars."""

import shutil
from collections.abc import Callable
from importlib.metadata import version
from pathlib import Path

from gvrp_core.roads.extracts.files import built_once, derived_folder, title_of
from gvrp_core.roads.extracts.graphs import GRAPH, contract, package, program
from gvrp_core.roads.services.osrm import BLOCKS
from gvrp_core.support.monitor import Monitor
from gvrp_core.support.serving import become, check_port


def serve(extract: Path, port: int, say: Callable[[str], None]) -> None:
    """Serve the roads to this machine only, until the process is stopped."""
    profile = next(package().rglob("car.lua"))
    check_port("127.0.0.1", port)

    def build(folder: Path) -> None:
        say("Building the road network. That happens once for each extract.")
        source = shutil.copyfile(extract, folder / ("map.osm" if extract.suffix == ".osm" else "map.osm.pbf"))
        contract(source, profile, title_of(extract), Monitor())
        source.unlink()

    graph = built_once(derived_folder(extract) / f"car-{version('osrm-bindings')}", build) / GRAPH
    say(f"Serving roads. Plan with --osrm http://127.0.0.1:{port}, or give that address on the Orders page.")
    options = f"--ip 127.0.0.1 --port {port} --max-table-size {2 * BLOCKS[0]} --verbosity WARNING".split()
    become([*program("routed"), *options, str(graph)])
