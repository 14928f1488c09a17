"""What each sheet of a workbook is, by its name and its headers."""

import re
from typing import Literal, NamedTuple

from gvrp_core.model.quantities import GOODS_FIELDS
from gvrp_core.readers.columns import Role, plain
from gvrp_core.readers.matching.headers import fields_named
from gvrp_core.readers.matching.words import words_of

Kind = Role | Literal["fuel cards"] | None
_DEPOT_SHEET = re.compile("depot|lager|entrepot|deposit|almacen|warehous|magazijn|standort|armaz|magazzin|bodega")
_PLACING = {"lat", "lon", "x", "y", "position", "address"}


class Heading(NamedTuple):
    name: str
    titles: list[str]
    fields: set[str]  # that they name, as a table of orders
    fleet_fields: set[str]

    @property
    def has_goods(self) -> bool:
        return not self.fields.isdisjoint(GOODS_FIELDS)

    @property
    def names_customers(self) -> bool:
        return "customer" in _senses(*self.titles) or "customer_code" in fields_named(self.titles, "customers")


def roles_of(sheets: list[Heading]) -> list[Kind]:
    """Places without goods are customers where the sheet is called so, or where the orders have no places."""
    kinds = [_by_itself(sheet) for sheet in sheets]
    placed = [index for index, kind in enumerate(kinds) if kind == "orders"]
    places = [i for i in placed if not sheets[i].has_goods and sheets[i].names_customers]
    called = [i for i in places if _senses(sheets[i].name) & {"customer", "site", "address", "location"}]
    if called and len(called) < len(placed):
        return ["customers" if index in called else kind for index, kind in enumerate(kinds)]
    lines = [i for i, its in enumerate(sheets) if kinds[i] is None and its.names_customers and its.has_goods]
    lines = lines or [i for i, its in enumerate(sheets) if called and kinds[i] is None and _lists_orders(its)]
    if lines and placed and places == placed:
        return ["orders" if i in lines else "customers" if i in places else kind for i, kind in enumerate(kinds)]
    return [kind or ("orders" if index in lines and not placed else None) for index, kind in enumerate(kinds)]


def _by_itself(sheet: Heading) -> Kind:
    is_placed, fleet = bool(sheet.fields & _PLACING) and len(sheet.fields) > 1, sheet.fleet_fields
    if is_placed and _DEPOT_SHEET.match(plain(sheet.name)):
        return "depots"
    if fleet & {"capacity_kg", "preset"} and (not is_placed or len(fleet) > len(sheet.fields)):
        return "fleet"
    if _are_fuel_cards(sheet):
        return "fuel cards"
    return "orders" if is_placed else None


def _are_fuel_cards(sheet: Heading) -> bool:
    senses = _senses(*sheet.titles)
    is_fuel = "odometer" in senses or "fuel" in senses | _senses(sheet.name)
    return is_fuel and "date" in senses and bool(senses & {"vehicle", "registration"}) and "customer" not in senses


def _lists_orders(sheet: Heading) -> bool:
    return sheet.names_customers and "order" in _senses(sheet.name, *sheet.titles)


def _senses(*texts: str) -> set[str]:
    return {sense for text in texts for word in words_of(text) if not word.is_guess for sense in word.senses}
