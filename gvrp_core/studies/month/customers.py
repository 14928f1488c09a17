"""Each customer's part of the CO2e as driven. A route's is shared by tonne-km, so the parts add up to the whole."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from gvrp_core.evaluation.activity import g_per_tkm
from gvrp_core.studies.month.ledger import Drop, Ledger, Run


@dataclass
class Footprint:
    customer: str
    name: str = ""
    orders: int = 0
    weight_kg: float = 0.0
    tonne_km: float = 0.0
    scopes_kg: tuple[float, ...] = (0.0, 0.0, 0.0)
    measured_kg: float = 0.0  # on days that the vehicle's own fuel cards cover
    dates: set[str] = field(default_factory=set)

    @property
    def co2e_kg(self) -> float:
        return sum(self.scopes_kg)

    @property
    def g_per_tkm(self) -> float | None:
        return g_per_tkm(self.co2e_kg, self.tonne_km)

    @property
    def measured_share(self) -> float:
        return self.measured_kg / self.co2e_kg if self.co2e_kg else 0.0

    @property
    def label(self) -> str:
        return f"{self.name} ({self.customer})" if self.name not in ("", self.customer) else self.customer

    def add(self, date: str, run: Run, drop: Drop, is_measured: bool) -> None:
        self.name = self.name or drop.name
        self.orders += 1
        self.weight_kg += drop.weight_kg
        self.tonne_km += drop.tonne_km
        self.scopes_kg = tuple(own + drop.share * kg for own, kg in zip(self.scopes_kg, run.scopes_kg, strict=True))
        self.measured_kg += is_measured * drop.share * run.co2e_kg
        self.dates.add(date)

    def to_dict(self) -> dict[str, Any]:
        own = {key: getattr(self, key) for key in ("customer", "name", "orders", "weight_kg", "tonne_km", "co2e_kg")}
        scopes = {f"co2e_scope_{number}_kg": kg for number, kg in enumerate(self.scopes_kg, start=1)}
        return own | scopes | {"co2e_g_per_tkm": self.g_per_tkm, "measured_share": self.measured_share}


def footprints(driven: Mapping[str, Ledger], is_measured: Callable[[str, str], bool]) -> list[Footprint]:
    """The largest first. `is_measured` takes a vehicle and a date."""
    found: dict[str, Footprint] = {}
    for date, ledger in driven.items():
        for run in ledger.runs:
            for drop in run.drops:
                if drop.customer not in found:
                    found[drop.customer] = Footprint(drop.customer)
                found[drop.customer].add(date, run, drop, is_measured(run.vehicle, date))
    return sorted(found.values(), key=lambda its: -its.co2e_kg)
