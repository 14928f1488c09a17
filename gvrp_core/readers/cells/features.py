"""What a vehicle has and an order needs: from a list, a temperature, or a column of yes and no."""

import re
from collections.abc import Iterable, Sequence

from gvrp_core.model.fleet import VehicleType
from gvrp_core.model.places import REFRIGERATED, Order
from gvrp_core.readers.cells import wording
from gvrp_core.readers.matching.words import LINK, senses_of, words_of
from gvrp_core.readers.names import Names
from gvrp_core.readers.table import Cell, CellError, Table, as_text

WARMEST_CHILLED_C = 12
_KNOWN = {"chilled": REFRIGERATED, "taillift": "tail-lift"}  # by sense
Wanted = dict[frozenset[str], str]  # The orders' needs, by the words that may head a column of the fleet.
_SAYING = {"needs", "features"}  # as in "Needs crane" and "Has crane"
_FILLERS = {LINK, "is", "vehicle", *_SAYING}
_DEGREES = re.compile(r"(?i)[-+−]?\d[-+−–\d.,/ ]*(?:to[-+−\d., ]+)?[°º]? ?c")
_BELOW_ZERO = re.compile(r"^[-−]|\d[-−]\D*$")  # some systems write 18-
_IN_CELSIUS = re.compile(r"(?i)[°º(\[_ ]c\b|celsius")


def feature_called(text: str) -> str:
    """Return the standard name of a usual feature. Any other keeps its spelling."""
    words = [word for word in words_of(text) if not word.senses & _FILLERS]
    for sense, name in _KNOWN.items():
        if words and all(sense in word.senses and not word.is_guess for word in words):
            return name
    return text


def is_usual_feature(text: str) -> bool:
    return any(feature_called(part.strip()) in _KNOWN.values() for part in re.split("[|,;]", text))


def words_in(text: str) -> frozenset[str]:
    return frozenset(word.text for word in words_of(text) if "is" not in word.senses) or frozenset(text.split())


def listed_features(cell: Cell, header: str) -> tuple[str, ...]:
    """Return the features that a cell lists. A yes means the feature that heads the column."""
    text = as_text(cell)
    if text.casefold() in wording.FLAGS and feature_of_header(header):
        return (feature_of_header(header),) * wording.flag(cell)
    names = [] if text.casefold() in wording.NOTHING else filter(None, map(str.strip, re.split("[|,;]", text)))
    return united(map(feature_called, names))


def united(*features: Iterable[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(name for names in features for name in names))


def is_cold(cell: Cell, header: str = "") -> bool:
    """Read a word, a yes or no, or degrees Celsius, whose unit may be in the header."""
    text = as_text(cell)
    senses = senses_of(text)
    if _IN_CELSIUS.search(header) and _DEGREES.fullmatch(f"{text} C"):
        text += " C"
    if senses & {"chilled", "frozen", "ambient"}:
        return bool(senses & {"chilled", "frozen"}) and "not" not in senses
    if _DEGREES.fullmatch(text):
        return bool(_BELOW_ZERO.search(text)) or all(
            int(n) <= WARMEST_CHILLED_C for n in re.findall(r"(?<![.,\d])\d+", text)
        )
    is_yes_or_no = not text.isdigit() or not (senses_of(header) & {"temperature"} or _IN_CELSIUS.search(header))
    if text.casefold() in wording.FLAGS.keys() | wording.NOTHING and is_yes_or_no:
        return wording.FLAGS.get(text.casefold(), False)
    raise CellError(f"'{text[:60]}' is no temperature.", "Write chilled, frozen, ambient, or degrees as 4 °C.")


def flag_columns(table: Table, indices: Iterable[int], wanted: Wanted, is_fleet: bool) -> dict[int, str]:
    """Return the columns of yes and no that are features: a usual one, one that says so, or one that is wanted.

    A vehicle that needs something and an order that has something say nothing about each other.
    """
    needs, saying, found = Names([*wanted.values(), *_KNOWN.values()]), "features" if is_fleet else "needs", {}
    for index in indices:
        name, senses = feature_of_header(table.header[index]), senses_of(table.header[index])
        need = wanted.get(words_in(name)) if name not in needs else None
        if name and (saying in senses or ((need or name in needs) and (is_fleet or "features" not in senses))):
            texts = [text for row in table.rows if (text := as_text(row[index]).casefold()) not in wording.BLANKS]
            if 2 * sum(text in wording.FLAGS for text in texts) >= len(texts):
                found[index] = need or name
    return found


def feature_of_header(header: str) -> str:
    parts = re.sub(r"(?i)\(?\by(es)?/no?\b\)?|\?", "", header).replace("_", " ").split()
    parts = parts[1:] if len(parts) > 1 and parts[0].casefold() == "is" else parts
    return feature_called(" ".join(part for part in parts if not all(w.senses & _SAYING for w in words_of(part))))


def features_of(fleet: Iterable[VehicleType]) -> tuple[str, ...]:
    features: list[str] = []
    for vehicle_type in fleet:
        features += united(vehicle_type.features, *(vehicle.features for vehicle in vehicle_type.vehicles))
    return united(features)


def spelt_alike(orders: Sequence[Order], fleet: Sequence[VehicleType]) -> tuple[Order, ...]:
    """Return the orders with their needs spelt as the fleet spells them."""
    spelling = Names(features_of(fleet))
    needs = (united(spelling.find(need) or need for need in order.needs) for order in orders)
    return tuple(o if needed == o.needs else o.but(needs=needed) for o, needed in zip(orders, needs, strict=True))
