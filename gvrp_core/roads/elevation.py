"""Heights from SRTM tiles: `.hgt` or `.hgt.zip` files, named for their south-west corner."""

import math
import re
import zipfile
from functools import lru_cache
from pathlib import Path

import numpy as np

from gvrp_core.support import site
from gvrp_core.support.errors import refusal

VOID = -32768
LARGEST_TILE_BYTES = 2 * 3601**2
_REMEDY = "Give an SRTM tile named like N42E001.hgt or N42E001.hgt.zip, or a folder of them."


def heights_m(tiles: str, points: np.ndarray) -> np.ndarray:
    """At (lat, lon) points. NaN where no tile has a height."""
    if not site.allows(site.ELEVATION, tiles):
        raise refusal("This server reads only the elevation tiles that its operator names.", "Plan without these.")
    heights = np.full(len(points), np.nan)
    corners, files = np.floor(points).astype(int), _tile_files(Path(tiles))
    for corner in np.unique(corners, axis=0):
        if path := files.get(tuple(corner.tolist())):
            inside = (corners == corner).all(axis=1)
            heights[inside] = _interpolated(_grid(path, path.stat().st_mtime), points[inside] - corner)
    return heights


def _tile_files(path: Path) -> dict[tuple[int, ...], Path]:
    files: dict[tuple[int, ...], Path] = {}
    for file in sorted(path.iterdir()) if path.is_dir() else [path]:
        found = re.fullmatch(r"([NS])(\d\d)([EW])(\d{3}).*\.(hgt|zip)", file.name, re.IGNORECASE)
        if found and file.is_file():
            north, east = (1 if letter.upper() in "NE" else -1 for letter in (found[1], found[3]))
            files[north * int(found[2]), east * int(found[4])] = file
    if not files:
        raise refusal("No elevation tile was found.", _REMEDY, file=str(path))
    return files


@lru_cache(maxsize=8)
def _grid(path: Path, _modified: float) -> np.ndarray:
    try:
        content = _tile_bytes(path)
    except (OSError, zipfile.BadZipFile, StopIteration, RuntimeError, EOFError):
        content = b""
    side = math.isqrt(len(content) // 2)
    if side < 2 or 2 * side**2 != len(content):
        raise refusal("This is no whole SRTM tile.", _REMEDY, file=path.name)
    return np.frombuffer(content, ">i2").reshape(side, side)


def _tile_bytes(path: Path) -> bytes:
    if path.suffix.lower() == ".hgt":
        with path.open("rb") as tile:
            return tile.read(LARGEST_TILE_BYTES + 1)
    with zipfile.ZipFile(path) as archive:
        name = next(name for name in archive.namelist() if name.lower().endswith(".hgt"))
        return archive.open(name).read(LARGEST_TILE_BYTES + 1)


def _interpolated(grid: np.ndarray, offsets: np.ndarray) -> np.ndarray:
    """Between the four nearest samples, leaving out voids."""
    last = len(grid) - 1
    row, column = (1 - offsets[:, 0]) * last, offsets[:, 1] * last
    top, left = np.minimum(row.astype(int), last - 1), np.minimum(column.astype(int), last - 1)
    total, weights = np.zeros(len(offsets)), np.zeros(len(offsets))
    for down, right in ((0, 0), (0, 1), (1, 0), (1, 1)):
        sample = grid[top + down, left + right]
        weight = ((1 - abs(row - top - down)) * (1 - abs(column - left - right)) + 1e-9) * (sample != VOID)
        total += weight * sample
        weights += weight
    return np.divide(total, weights, out=np.full(len(offsets), np.nan), where=weights > 0)
