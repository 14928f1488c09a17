"""Fuels, with their prices and emission factors."""

import tomllib
from dataclasses import dataclass, replace
from pathlib import Path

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
    """The fuel with the user's own price and factors, where given."""
    fuel = FUELS[name]
    if name not in terms.factors and name not in terms.fuel_prices:
        return fuel
    ttw, wtt = terms.factors.get(name, (fuel.ttw, fuel.wtt))
    return replace(fuel, ttw=ttw, wtt=wtt, price=terms.fuel_prices.get(name, fuel.price))
