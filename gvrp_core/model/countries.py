"""Countries, with their grids and their law on drivers' hours. `scripts/build_countries.py` builds the table."""

from pathlib import Path
from typing import NamedTuple

UK = "GB"
# The EU, the rest of the EEA, Switzerland and the UK
WITH_EU_HOURS = frozenset(
    "AT BE BG CY CZ DE DK EE ES FI FR GR HR HU IE IT LT LU LV MT NL PL PT RO SE SI SK IS LI NO CH GB".split()
)


class Country(NamedTuple):
    name: str
    grid_g_per_kwh: float
    year: int


_ROWS = (line.split("\t") for line in Path(__file__).with_suffix(".tsv").read_text(encoding="utf-8").splitlines()[1:])
COUNTRIES = {code: Country(name, float(grams), int(year)) for code, name, grams, year in _ROWS}
_CODES = (
    {country.name.upper(): code for code, country in COUNTRIES.items()}
    | {code: code for code in COUNTRIES}
    | {"UK": UK}
)


def country_name(code: str) -> str:
    """A small country that has no grid of its own goes by its code."""
    return COUNTRIES[code].name if code in COUNTRIES else code


def country_code(typed: str) -> str:
    if (code := _CODES.get(typed.strip().upper())) is None:
        raise ValueError("Give a country's two letters, such as DE, or auto. If it has no figure, give your own factor")
    return code
