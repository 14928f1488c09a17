"""What the fuel cards bought, product by product, and how much of it is the vehicles' own fuel."""

from collections.abc import Iterator, Mapping, Sequence
from math import inf
from statistics import median
from typing import NamedTuple

from gvrp_core.fuel.fuels import FUELS
from gvrp_core.model.fleet import VehicleType
from gvrp_core.readers.cells.wording import ANY_FUEL, NO_FUEL
from gvrp_core.readers.fleet.cards import Cards, Fill, Product
from gvrp_core.support.notes import Note, Option
from gvrp_core.support.text import figure, listed

SAME_TANK = {"diesel", "hvo"}
MOST_NAMED = 30


class Purchase(NamedTuple):
    product: Product
    quantity: float
    left_out: float  # So much of it is not the fuel of the vehicle that bought it.

    @property
    def label(self) -> str:
        return self.product.name or f"Fuel in {self.product.unit or 'the vehicle’s own unit'}"

    def amount(self, quantity: float) -> str:
        return f"{figure(quantity, 1)} {self.product.unit}".strip()


def is_own_fuel(fill: Fill, vehicle_type: VehicleType) -> bool:
    if fill.product.kind == ANY_FUEL:
        return fill.product.unit in ("", FUELS[vehicle_type.fuel].unit)
    return fill.product.kind == vehicle_type.fuel


def substitutes(fills: Sequence[Fill], vehicle_type: VehicleType) -> list[Fill]:
    """Return those of one vehicle's fills that it may have driven on in place of its own fuel.

    An unknown product is one if it is as large as half a usual fill, on a day without any fill of that fuel.
    """
    own = [fill for fill in fills if is_own_fuel(fill, vehicle_type)]
    days, least = {fill.date for fill in own}, median(fill.quantity for fill in own) / 2 if own else inf
    return [
        fill
        for fill in fills
        if {fill.product.kind, vehicle_type.fuel} == SAME_TANK
        or (fill.product.kind is None and fill.quantity >= least and fill.date not in days)
    ]


def purchases(cards: Cards, types: Mapping[int, VehicleType]) -> list[Purchase]:
    """`types` has the vehicle of each row, where it is in the fleet."""
    rows = [(product, quantity, quantity) for product, quantity in cards.others]
    for fill in cards.fills:
        is_other = not is_own_fuel(fill, types[fill.row]) if fill.row in types else not fill.product.is_fuel
        rows.append((fill.product, fill.quantity, fill.quantity if is_other else 0))
    found: dict[str, Purchase] = {}
    for product, quantity, left_out in rows:
        known = found.get(key := product.name or product.unit, Purchase(product, 0, 0))
        found[key] = Purchase(known.product, known.quantity + quantity, known.left_out + left_out)
    return sorted(found.values(), key=lambda purchase: (not purchase.product.is_fuel, -purchase.quantity))


def left_out_notes(file: str, bought: Sequence[Purchase]) -> Iterator[Note]:
    def named(some: list[Purchase]) -> str:
        return listed([f"{purchase.label} ({purchase.amount(purchase.left_out)})" for purchase in some], MOST_NAMED)

    if others := [purchase for purchase in bought if purchase.product.kind == NO_FUEL]:
        yield Note(f"{file}: These products are not fuel, and are left out: {named(others)}.")
    if wrong := [purchase for purchase in bought if purchase.product.is_fuel and purchase.left_out]:
        text = f"{file}: These are left out, as the vehicle that bought them runs on another fuel: {named(wrong)}."
        unsaid = [purchase.product.name for purchase in wrong if not purchase.product.is_said]
        yield Note(text, *(Option("product", ANY_FUEL, name) for name in unsaid[:1] if name), is_warning=bool(unsaid))
    if unknown := [purchase for purchase in bought if purchase.product.kind is None]:
        text = f"{file}: These products are not known to be fuel, and are left out: {named(unknown)}."
        yield Note.warning(f"{text} If one is fuel, say which.", Option("product", "FUEL", unknown[0].product.name))
