"""Builds and serves a road network with OSRM's own package, `osrm-bindings`."""

import hashlib
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable
from importlib.util import find_spec
from pathlib import Path

from gvrp_core.roads.services.osrm import BLOCKS
from gvrp_core.support.errors import refusal
from gvrp_core.support.folders import cache_folder
from gvrp_core.support.serving import become, check_port

SMALL_COMPONENT = 100  # OSRM's own 1,000 strands whole villages of a small extract


def serve(extract: Path, port: int, say: Callable[[str], None]) -> None:
    """Serve the roads to this machine only, until the process is stopped."""
    package = _package()
    check_port("127.0.0.1", port)
    graph = _built(extract, package, say)
    say(f"Serving roads. Plan with --osrm http://127.0.0.1:{port}, or give that address on the Orders page.")
    options = [
        "--ip",
        "127.0.0.1",
        "--port",
        str(port),
        "--max-table-size",
        str(2 * BLOCKS[0]),
        "--verbosity",
        "WARNING",
    ]
    become([*_program(package, "routed"), *options, str(graph)])


def _package() -> Path:
    found = find_spec("osrm")
    if found and found.origin:
        return Path(found.origin).parent
    install = 'pip install ".[roads]"'
    if sys.version_info < (3, 12):
        remedy = f"Run {install} in an environment with such a Python, or use any OSRM server with --osrm."
        raise refusal("The road server, osrm-bindings, needs Python 3.12 or later.", remedy)
    raise refusal("The road server, osrm-bindings, is not installed.", f"Install the extra: {install}.")


def _program(package: Path, name: str) -> list[str]:
    binary = package / "bin" / f"osrm-{name}"
    return [str(binary)] if binary.exists() else [sys.executable, "-m", "osrm", name]


def _built(extract: Path, package: Path, say: Callable[[str], None]) -> Path:
    """Build the graph, cached under a digest of the extract and of OSRM's own build. A failure leaves nothing."""
    try:
        with extract.open("rb") as file:
            digest = hashlib.file_digest(file, "sha256")
    except OSError as error:
        raise refusal(
            f"It cannot be opened: {error.strerror}.", "Give an .osm.pbf extract.", file=str(extract)
        ) from None
    digest.update(str((package / "__init__.py").stat().st_mtime).encode())
    folder = cache_folder("graphs") / digest.hexdigest()[:16]
    if not folder.exists():
        say("Building the road network. That happens once for each extract.")
        with tempfile.TemporaryDirectory(dir=folder.parent) as scratch:
            source = Path(scratch, "graph", "map.osm" if extract.suffix == ".osm" else "map.osm.pbf")
            source.parent.mkdir()
            shutil.copyfile(extract, source)
            profile = next(package.rglob("car.lua"))
            _run(
                extract, *_program(package, "extract"), "-p", profile, "--small-component-size", SMALL_COMPONENT, source
            )
            _run(extract, *_program(package, "contract"), source.with_name("map.osrm"))
            source.unlink()
            source.parent.rename(folder)
    return folder / "map.osrm"


def _run(extract: Path, *command: object) -> None:
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, errors="replace", check=False)
    if done.returncode:
        cause = (done.stderr or done.stdout or "no message").strip().splitlines()[-1][:200]
        raise refusal(f"OSRM could not build it: {cause}.", "Give a whole .osm.pbf extract.", file=extract.name)
