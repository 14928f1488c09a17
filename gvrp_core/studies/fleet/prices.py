"""What an electric vehicle costs beyond a diesel, and when that is paid back."""

import math
from collections.abc import Sequence
from datetime import date
from statistics import fmean
from typing import NamedTuple

from pydantic import Field

from gvrp_core.fuel.presets import PRESETS, lease, nearest_preset, with_owned_cost
from gvrp_core.model.base import Model
from gvrp_core.model.fleet import VehicleType, Year, by_class
from gvrp_core.model.terms import COLDEST_C, MILD_C, Money
from gvrp_core.studies.questions import COLD_C
from gvrp_core.studies.swaps import DIESEL_OF, electric_twin
from gvrp_core.support.text import to_digits


class Offer(Model):
    """For a class."""

    price: Money  # of a new one like today's, for those that have no `purchase_price`
    electric_price: Money
    charger: Money
    grant: Money = 0
    battery_kwh: float = Field(gt=0, le=1e6)
    hire: Money | None = None  # for a day. None: none can be hired

    def extra(self, purchase_price: float | None = None) -> float:
        return self.outlay - (purchase_price or self.price)

    @property
    def outlay(self) -> float:
        return self.electric_price + self.charger - self.grant


class Prices(Model):
    edits: dict[str, dict[str, float | None]] = Field(default_factory=dict)  # by class: what is set of its `Offer`
    years: int = Field(8, ge=1, le=30)  # that a new vehicle is kept
    discount_percent: float = Field(5, ge=0, le=50)
    first_year: Year = Field(default_factory=lambda: date.today().year + 1)
    winter_c: float = Field(COLD_C, ge=COLDEST_C, le=MILD_C)
    average_c: float = Field(10, ge=COLDEST_C, le=40)  # of the year

    def offers(self, fleet: Sequence[VehicleType]) -> dict[str, Offer]:
        """For each class that burns fuel."""
        classes = by_class([its for its in fleet if its.fuel != "electric"])
        return {name: usual_offer(types).but(**self.edits.get(name, {})) for name, types in classes.items()}

    def discounted(self, amount: float, years: float) -> float:
        return amount / (1 + self.discount_percent / 100) ** years

    def yearly(self, outlay: float) -> float:
        """The payment at the end of each year that is worth as much."""
        return outlay / sum(self.discounted(1, year + 1) for year in range(self.years))

    def payback_years(self, outlay: float, yearly_saving: float) -> float | None:
        """Discounted. None: never."""
        rate = self.discount_percent / 100
        if outlay <= 0 and yearly_saving >= self.yearly(outlay):
            return 0.0
        if outlay <= 0 or yearly_saving <= rate * outlay:
            return None
        return -math.log(1 - rate * outlay / yearly_saving) / math.log(1 + rate) if rate else outlay / yearly_saving


class Member(NamedTuple):
    """One vehicle that is owned."""

    name: str
    purchase_price: float | None
    replace_year: int | None


def members_of(part: VehicleType, count: int, name: str) -> list[Member]:
    """Those on duty. Nameless ones are numbered after `name`."""
    named = [Member(its.id, its.purchase_price, its.replace_year) for its in part.on_duty]
    nameless = (batch for batch in part.batched(max(0, count - len(named))) for _ in range(batch.count or 0))
    numbered = enumerate(nameless, len(named) + 1)
    return named + [Member(f"{name} #{number}", its.purchase_price, its.replace_year) for number, its in numbered]


def usual_offer(types: Sequence[VehicleType]) -> Offer:
    """The electric price stands to the class's own as the presets' prices do."""
    twin, preset = electric_twin(types[0]), PRESETS[nearest_preset(types[0].capacity_kg, "diesel")]
    given = [one.purchase_price for its in types for one in (*its.batches, *its.vehicles) if one.purchase_price]
    price, electric = fmean(given) if given else preset.price, PRESETS[twin.preset]
    scale = price / PRESETS[DIESEL_OF[twin.preset]].price
    prices = {"price": price, "electric_price": scale * electric.price, "charger": scale * electric.charger}
    rounded = {name: to_digits(its, 3) for name, its in prices.items()}
    size = (twin.battery_kwh or 0) / electric.row["battery_kwh"]
    return Offer(battery_kwh=round(size * electric.largest_battery_kwh), **rounded)


def daily_extra(part: VehicleType, offer: Offer, prices: Prices, working_days: int) -> float:
    """What a twin of these vehicles costs more to have, for each working day."""
    members = members_of(part, part.count or len(part.on_duty) + 1, "")
    return prices.yearly(fmean(offer.extra(its.purchase_price) for its in members)) / working_days


def priced_twin(own: VehicleType, offer: Offer, extra: float) -> VehicleType:
    """It costs `extra` more for each day that it is kept."""
    paid = with_owned_cost(own, lease(own))
    return electric_twin(paid).but(battery_kwh=offer.battery_kwh, owned_cost=max(0, lease(own) + extra))
