"""A position that was found for an address, and how."""

from typing import NamedTuple

BOOK, HOUSE, BETWEEN, STREET = "address book", "house number", "neighbouring numbers", "street"
SIMILAR, POSTCODE, TOWN = "similar address", "postcode", "town"
AMBIGUOUS = "several places match"
DOUBTS = {
    BETWEEN: "placed between its neighbours",
    STREET: "only the street was found",
    SIMILAR: "only a similar address was found",
    POSTCODE: "only the postcode was found",
    TOWN: "only the town was found",
}
Point = tuple[float, float]  # lat, lon


class Found(NamedTuple):
    lat: float
    lon: float
    doubt: str = ""  # why it may be wrong
    level: str = BOOK

    @classmethod
    def at(cls, point: Point, level: str, doubt: str = "") -> "Found":
        return cls(round(point[0], 6), round(point[1], 6), doubt or DOUBTS.get(level, ""), level)
