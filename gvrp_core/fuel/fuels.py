"""Fuels, with their prices and emission factors."""

import tomllib
from dataclasses import dataclass, replace
from pathlib import Path

from gvrp_core.model.countries import COUNTRIES, UK, Country
from gvrp_core.model.terms import FuelName, Terms


@dataclass(frozen=True)
class Fuel:
    label: str
    unit: str
    ttw: float
    wtt: float
    price: float
    kwh_per_unit: float
    efficiency: float
    scope_2: float = 0.0  # the part of `wtt` that is the generation of electricity

    @property
    def wtw(self) -> float:
        return self.ttw + self.wtt

    def units_like(self, other: "Fuel") -> float:
        """How much of this fuel does the work of one unit of the other."""
        return (other.kwh_per_unit * other.efficiency) / (self.kwh_per_unit * self.efficiency)


_DATA = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
FACTOR_SOURCE: str = _DATA["source"]
FUELS: dict[FuelName, Fuel] = {name: Fuel(**values) for name, values in _DATA["fuels"].items()}


def fuel_on_terms(name: FuelName, terms: Terms) -> Fuel:
    """With the user's own price and factors, where given. Their electricity, or a country's, is all Scope 2."""
    fuel = replace(FUELS[name], price=terms.fuel_prices[name]) if name in terms.fuel_prices else FUELS[name]
    if name in terms.factors:
        ttw, wtt = terms.factors[name]
    elif grid := _foreign_grid(name, terms):
        ttw, wtt = 0.0, grid.grid_g_per_kwh / 1000
    else:
        return fuel
    return replace(fuel, ttw=ttw, wtt=wtt, scope_2=wtt if name == "electric" else 0.0)


def factor_source(name: FuelName, terms: Terms) -> str:
    """Whose figure it is, for which year, and what it takes in."""
    if name in terms.factors:
        return "your own factor, reported as Scope 2" if name == "electric" else "your own factors"
    if grid := _foreign_grid(name, terms):
        return f"{grid.name}'s grid in {grid.year}, by Ember: for each kWh generated, without grid losses"
    boundary = "the UK's grid, for each kWh used, with grid losses and upstream: " * (name == "electric")
    return boundary + FACTOR_SOURCE


def _foreign_grid(name: FuelName, terms: Terms) -> Country | None:
    return COUNTRIES.get(terms.country or "") if name == "electric" and terms.country != UK else None
