"""Five made-up days, each with a mixed fleet. They are the same on every machine.

python -m benchmarks.order_books FOLDER
"""

import sys
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

VEHICLES = {  # payload in kg; litres per 100 km, empty and full
    "van": (1200, 9.5, 12.5),
    "rigid-7.5t": (2800, 17.9, 21.0),
    "rigid-17t": (9000, 21.4, 27.5),
    "rigid-26t": (15_000, 30.1, 43.1),
    "artic": (26_000, 25.2, 41.6),
}
OPENS_H, CLOSES_H, WINDOW_H, SERVICE_MIN = 6, 18, 3, 6
IN_TOWNS, TOWN_SPREAD = 0.5, 0.06  # of the orders; of the radius
WEIGHT_SPREAD = 0.9  # of its logarithm


class Book(NamedTuple):
    orders: int
    radius_km: float
    median_kg: float
    with_windows: float  # the share of the orders
    speed_kmh: float
    fleet: dict[str, int]


BOOKS = {
    "city": Book(200, 20, 50, 0.5, 30, {"van": 12, "rigid-7.5t": 6}),
    "county": Book(150, 60, 150, 0, 55, {"van": 14, "rigid-7.5t": 8, "rigid-17t": 4}),
    "region": Book(300, 90, 220, 0.4, 60, {"van": 20, "rigid-7.5t": 16, "rigid-17t": 10}),
    "bulk": Book(100, 150, 2000, 0, 65, {"rigid-17t": 12, "rigid-26t": 8, "artic": 6}),
    "wholesale": Book(600, 55, 120, 0.3, 50, {"van": 30, "rigid-7.5t": 24, "rigid-17t": 10}),
}


def write_books(folder: Path) -> list[Path]:
    """`NAME.csv` and `NAME-fleet.csv` for each. Returns the former."""
    folder.mkdir(parents=True, exist_ok=True)
    for seed, (name, book) in enumerate(BOOKS.items()):
        _orders(book, np.random.RandomState(seed)).to_csv(folder / f"{name}.csv", index=False)  # its stream is frozen
        _fleet(book).to_csv(folder / f"{name}-fleet.csv", index=False)
    return [folder / f"{name}.csv" for name in BOOKS]


def _orders(book: Book, rng: np.random.RandomState) -> pd.DataFrame:
    """The first row is the depot."""
    rows = book.orders + 1
    towns = _in_a_disc(book.orders // 25, rng)[rng.randint(book.orders // 25, size=rows)]
    is_in_town = rng.random_sample((rows, 1)) < IN_TOWNS
    points = book.radius_km * np.where(is_in_town, rng.normal(towns, TOWN_SPREAD), _in_a_disc(rows, rng))
    most_kg = max(VEHICLES[name][0] for name in book.fleet)
    kg = np.ceil(rng.lognormal(np.log(book.median_kg), WEIGHT_SPREAD, rows)).clip(max=most_kg)
    has_window = rng.random_sample(rows) < book.with_windows
    opens = np.where(has_window, rng.randint(OPENS_H + 2, CLOSES_H - WINDOW_H - 1, rows), OPENS_H)
    closes = np.where(has_window, opens + WINDOW_H, CLOSES_H)
    table = pd.DataFrame(points.round(3), columns=["x", "y"]).assign(
        weight_kg=kg,
        service_min=SERVICE_MIN,
        window_start=[f"{hour:02}:00" for hour in opens],
        window_end=[f"{hour:02}:00" for hour in closes],
        type="",
    )
    table.loc[0] = 0, 0, 0, 0, f"{OPENS_H:02}:00", f"{CLOSES_H:02}:00", "depot"
    return table.reset_index(names="id")


def _in_a_disc(count: int, rng: np.random.RandomState) -> np.ndarray:
    points = np.sqrt(rng.random_sample(count)) * np.exp(2j * np.pi * rng.random_sample(count))
    return np.column_stack([points.real, points.imag])


def _fleet(book: Book) -> pd.DataFrame:
    rows = [(name, count, *VEHICLES[name], book.speed_kmh) for name, count in book.fleet.items()]
    return pd.DataFrame(
        rows, columns=["type", "count", "capacity_kg", "empty_per_100km", "full_per_100km", "speed_kmh"]
    )


if __name__ == "__main__":
    print(*write_books(Path(sys.argv[1])), sep="\n")
