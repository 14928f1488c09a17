"""Every place of 500 people or more, by name. From GeoNames (CC BY 4.0), through `scripts/build_towns.py`."""

import lzma
from bisect import bisect_left
from functools import cache
from itertools import takewhile
from pathlib import Path
from typing import NamedTuple


class Village(NamedTuple):
    lat: float
    lon: float
    size: int  # the number of binary digits in its population


@cache
def _lines() -> list[str]:
    return lzma.decompress(Path(__file__).with_suffix(".tsv.xz").read_bytes()).decode().split("\n")


def towns_called(key: str) -> list[Village]:
    lines, start = _lines(), f"{key}\t"
    following = map(lines.__getitem__, range(bisect_left(lines, start), len(lines)))
    rows = (line.split("\t") for line in takewhile(lambda line: line.startswith(start), following))
    return [Village(int(lat) / 1000, int(lon) / 1000, int(size)) for _, lat, lon, size in rows]
