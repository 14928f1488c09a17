"""A country's postcodes, downloaded once from GeoNames (CC BY 4.0) and kept beside the maps."""

import csv
import io
import sqlite3
import zipfile
from contextlib import closing
from pathlib import Path

from gvrp_core.model.countries import country_name
from gvrp_core.roads.extracts.downloads import address_at, download, unfinished
from gvrp_core.roads.extracts.files import maps_folder
from gvrp_core.roads.geocoding.found import Point
from gvrp_core.roads.geocoding.spelling import code_key
from gvrp_core.roads.geocoding.written import district_of
from gvrp_core.support.errors import refusal
from gvrp_core.support.monitor import Monitor

GEONAMES = "https://download.geonames.org"
IN_FULL = ("CA", "GB", "NL")  # The usual file of these countries has only the first half of each code.
_CODE, _LAT, _LON = 1, 9, 10  # columns


def file_of(country: str) -> Path:
    return maps_folder() / f"postcodes-{country}.sqlite"


def kept_countries() -> list[str]:
    return sorted(file.stem[-2:] for file in maps_folder().glob(file_of("??").name))


def positions_of(postcode: str, countries: list[str]) -> list[Point]:
    """Return the postcode's middle in each country that has it. One that is too new goes by its district."""
    found = []
    for country in countries:
        with closing(sqlite3.connect(f"{file_of(country).as_uri()}?immutable=1", uri=True)) as table:
            query = "SELECT lat, lon FROM postcodes WHERE code IN (?, ?) ORDER BY length(code) DESC LIMIT 1"
            found += table.execute(query, (postcode, district_of(postcode))).fetchall()
    return found


def fetch_postcodes(country: str, monitor: Monitor) -> None:
    name, title = (
        f"{country}_full.csv" if country in IN_FULL else country,
        f"the postcodes of {country_name(country)}",
    )
    with unfinished(file_of(country)) as made:
        download(f"{address_at(GEONAMES)}/export/zip/{name}.zip", packed := made.with_name("packed"), title, monitor)
        try:
            with zipfile.ZipFile(packed) as archive, archive.open(f"{name.removesuffix('.csv')}.txt") as text:
                _store(io.TextIOWrapper(text, encoding="utf-8"), made)
        except (zipfile.BadZipFile, KeyError, ValueError, IndexError):
            raise refusal(f"What arrived was not {title}.", "Nothing is lost. Try again later.") from None


def _store(text: io.TextIOWrapper, file: Path) -> None:
    rows = (row for row in csv.reader(text, delimiter="\t", quoting=csv.QUOTE_NONE) if row[_LAT] and row[_LON])
    codes = ((code_key(row[_CODE]), float(row[_LAT]), float(row[_LON])) for row in rows)
    with closing(sqlite3.connect(file)) as table, table:
        table.execute("CREATE TEMPORARY TABLE given (code, lat, lon)")
        both = ((key, lat, lon) for code, lat, lon in codes for key in {code, district_of(code)})
        table.executemany("INSERT INTO given VALUES (?, ?, ?)", both)
        table.execute("CREATE TABLE postcodes (code TEXT PRIMARY KEY, lat REAL, lon REAL) WITHOUT ROWID")
        table.execute("INSERT INTO postcodes SELECT code, avg(lat), avg(lon) FROM given GROUP BY code")
