"""A road server's answers, cached on disk."""

import hashlib
import time
from contextlib import suppress
from pathlib import Path

import numpy as np

from gvrp_core.support.folders import cache_folder, write_whole

CACHE_DAYS = 30


def cache_path(url: str, points: np.ndarray, kind: str) -> Path:
    return cache_folder("roads") / f"{hashlib.sha256(url.encode() + points.tobytes()).hexdigest()}.{kind}"


def is_fresh(path: Path) -> bool:
    return path.exists() and time.time() - path.stat().st_mtime < CACHE_DAYS * 86_400


class PartialTable:
    """Until the table is whole, each block is a file beside it, named for its side and its first row and column."""

    def __init__(self, path: Path, count: int) -> None:
        self._path = path
        self._rows = np.full((2 * count + 1, count), np.nan)
        self._km, self._minutes, self._snap_m = self._rows[:count], self._rows[count:-1], self._rows[-1]
        self.least_side = count  # the server has refused any larger block
        for file in filter(is_fresh, self._block_files()):
            with suppress(OSError, ValueError):  # it is asked for again
                side, row, column = map(int, file.suffix[1:].split("-"))
                self._place(side, row, column, np.fromfile(file))
                self.least_side = min(self.least_side, side)

    def lacks(self, side: int, row: int, column: int) -> bool:
        return bool(np.isnan(self._km[row : row + side, column : column + side]).any())

    def keep(self, side: int, row: int, column: int, block: np.ndarray) -> None:
        self._place(side, row, column, block)
        write_whole(self._path.with_name(f"{self._path.name}.{side}-{row}-{column}"), block.tobytes())

    def finish(self) -> np.ndarray:
        """The km, then the minutes, then one row of metres to the nearest road."""
        write_whole(self._path, self._rows.tobytes())
        for file in self._block_files():
            file.unlink(missing_ok=True)
        return self._rows

    def _place(self, side: int, row: int, column: int, block: np.ndarray) -> None:
        cells = np.s_[row : row + side, column : column + side]
        height, width = self._km[cells].shape
        block = block.reshape(height, 2 * width + 1)
        self._km[cells], self._minutes[cells] = block[:, :width], block[:, width:-1]
        self._snap_m[row : row + side] = block[:, -1]

    def _block_files(self) -> list[Path]:
        return list(self._path.parent.glob(f"{self._path.name}.*"))
