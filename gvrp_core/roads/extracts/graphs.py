"""Builds OSRM's road network for one class of vehicle, with the programs in `osrm-bindings`."""

import hashlib
import json
import subprocess
import sys
import tempfile
from contextlib import suppress
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path

import numpy as np

from gvrp_core.model.fleet import LIGHT_VEHICLE_KG
from gvrp_core.model.problem import Problem
from gvrp_core.model.roads import RoadClass
from gvrp_core.roads.extracts.files import built_once, derived_folder, extract_of, heed, map_failure, title_of
from gvrp_core.roads.extracts.speed_limits import top_speeds
from gvrp_core.roads.extracts.survey import FERRY, IN_BOX, Box, Survey
from gvrp_core.roads.towns import country_at
from gvrp_core.roads.zones import area_of
from gvrp_core.support.monitor import Monitor

SMALL_COMPONENT = 100  # OSRM's own 1,000 strands whole villages of a small extract.
LEAST_MARGIN_KM, MARGIN_SHARE, KM_PER_DEGREE = 10.0, 0.2, 111.2
POLL_S = 0.1
GRAPH, HAS_FERRIES = "map.osrm", "has-ferries"
BUILDING = "Building the road network"
NEEDS = (
    "Routing on a map needs Python 3.12 or later, on Linux, Windows or macOS 15. "
    "Install Green route planner with such a Python, or use an OSRM server."
)
_PROFILE = Path(__file__).with_name("vehicle.lua")


def has_engine() -> bool:
    return find_spec("osrm") is not None


def package() -> Path:
    found = find_spec("osrm")
    if not (found and found.origin):
        raise map_failure("The routing engine, osrm-bindings, is not installed.", NEEDS)
    return Path(found.origin).parent


def program(name: str) -> list[str]:
    binary = package() / "bin" / f"osrm-{name}"
    return [str(binary)] if binary.exists() else [sys.executable, "-m", "osrm", name]


def box_around(points: np.ndarray, margins: float = 1.0) -> Box:
    """Return the box that holds the points, with room for the roads that go round outside them."""
    km_per_degree = KM_PER_DEGREE * np.array([1, max(0.05, np.cos(np.radians(points[:, 0].mean())))])
    margin_km = max(LEAST_MARGIN_KM, MARGIN_SHARE * float(np.hypot(*np.ptp(points, axis=0) * km_per_degree)))
    margin = margins * margin_km / km_per_degree
    (south, west), (north, east) = (points.min(axis=0) - margin).tolist(), (points.max(axis=0) + margin).tolist()
    return south, west, north, east


def graph_for(problem: Problem, road_class: RoadClass, monitor: Monitor) -> Path:
    """Return the folder of a network that covers the problem. A new one has room for other days' stops too."""
    assert problem.roads
    roads, extract, size = problem.roads, extract_of(problem.roads), road_class.size
    survey = Survey(extract, monitor)
    motorway_kmh, other_kmh = top_speeds(country_at(problem.points[problem.first_depot]), size.gross_kg)
    vehicle = size._asdict() | {"motorway_kmh": motorway_kmh, "other_kmh": other_kmh}
    vehicle |= {"is_lorry": size.gross_kg > LIGHT_VEHICLE_KG} | {f"avoids_{name}": True for name in roads.avoid}
    closed = area_of(roads.zones, road_class.closed_zones)
    package()
    recipe = json.dumps([vehicle, closed.wkb_hex, _PROFILE.read_text(encoding="utf-8"), version("osrm-bindings")])
    kind, whole = hashlib.sha256(recipe.encode()).hexdigest()[:16], survey.box
    needed, box = (_within(box_around(problem.points, margins), whole) for margins in (1, 2))
    known = sorted(derived_folder(extract).glob(f"{kind}_*"))
    folder = next((folder for folder in known if _within(needed, _box_of(folder)) == needed), None)

    def build(scratch: Path) -> None:
        from gvrp_core.roads.extracts.clipping import clip

        heed(monitor, 0.0, BUILDING)
        clip(survey, box, closed, source := scratch / "map.osm.pbf")
        if "ferries" not in roads.avoid and survey.rows(f"SELECT 1 FROM lines WHERE {IN_BOX} AND kind = {FERRY}", *box):
            (scratch / HAS_FERRIES).touch()
        profile = _profile(scratch, vehicle | {"finds_ferries": (scratch / HAS_FERRIES).exists()})
        contract(source, profile, title_of(extract), monitor)
        source.unlink()

    return built_once(folder or derived_folder(extract) / "_".join([kind, *map(repr, box)]), build)


def _box_of(folder: Path) -> Box:
    south, west, north, east = map(float, folder.name.split("_")[1:])
    return south, west, north, east


def _within(box: Box, outer: Box) -> Box:
    south, north = (round(min(max(lat, outer[0]), outer[2]), 7) for lat in box[::2])
    west, east = (round(min(max(lon, outer[1]), outer[3]), 7) for lon in box[1::2])
    return south, west, north, east


def _profile(folder: Path, vehicle: dict[str, float]) -> Path:
    stock = next(package().rglob("car.lua")).parent.as_posix()
    fields = ", ".join(f"{name} = {json.dumps(value)}" for name, value in vehicle.items())
    head = f"package.path = [==[{stock}/?.lua;]==] .. package.path\nVEHICLE = {{ {fields} }}\n"
    (profile := folder / "profile.lua").write_text(head + _PROFILE.read_text(encoding="utf-8"), encoding="utf-8")
    return profile


def contract(source: Path, profile: Path, title: str, monitor: Monitor) -> None:
    """Build the network beside its source, which is called `map`."""
    extract = [*program("extract"), "-p", profile, "--small-component-size", SMALL_COMPONENT, source]
    for fraction, command in ((0.2, extract), (0.5, [*program("contract"), source.with_name(GRAPH)])):
        with tempfile.TemporaryFile() as log, subprocess.Popen([*map(str, command)], stdout=log, stderr=log) as process:
            try:
                while process.poll() is None:
                    heed(monitor, fraction, BUILDING)
                    with suppress(subprocess.TimeoutExpired):
                        process.wait(POLL_S)
            finally:
                process.kill()
            if process.returncode:
                log.seek(0)
                cause = (log.read().decode(errors="replace").strip() or "no message").splitlines()[-1][:200]
                raise map_failure(f"OSRM could not build the roads of {title}: {cause}.")
