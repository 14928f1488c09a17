"""What a vehicle has and an order needs: from a list, a temperature, or a column of yes and no."""

import re
from collections.abc import Collection, Iterable, Sequence

from gvrp_core.model.fleet import VehicleType
from gvrp_core.model.places import REFRIGERATED, Order
from gvrp_core.readers import wording
from gvrp_core.readers.columns import plain
from gvrp_core.readers.matching.words import LINK, senses_of, words_of
from gvrp_core.readers.table import Cell, CellError, Table, as_text

WARMEST_CHILLED_C = 12
_KNOWN = {"chilled": REFRIGERATED, "taillift": "tail-lift"}  # by sense
_SAYING = {"needs", "features"}  # as in "Needs crane" and "Has crane"
_FILLERS = {LINK, "is", "vehicle", *_SAYING}
_DEGREES = re.compile(r"(?i)[-+−]?\d[-+−–\d.,/ ]*(?:to[-+−\d., ]+)?[°º]? ?c")
_BELOW_ZERO = re.compile(r"^[-−]|\d[-−]\D*$")  # some systems write 18-
_IN_CELSIUS = re.compile(r"(?i)[°º(\[_ ]c\b|celsius")


def feature_called(text: str) -> str:
    """One name for the usual features. Any other keeps its spelling."""
    words = [word for word in words_of(text) if not word.senses & _FILLERS]
    for sense, name in _KNOWN.items():
        if words and all(sense in word.senses and not word.is_guess for word in words):
            return name
    return text


def listed_features(cell: Cell, header: str) -> tuple[str, ...]:
    """A yes means the feature that heads the column."""
    text = as_text(cell)
    if text.casefold() in wording.FLAGS and _feature_of_header(header):
        return (_feature_of_header(header),) * wording.flag(cell)
    names = [] if text.casefold() in wording.NOTHING else filter(None, map(str.strip, re.split("[|,;]", text)))
    return united(map(feature_called, names))


def united(*features: Iterable[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(name for names in features for name in names))


def is_cold(cell: Cell, header: str = "") -> bool:
    """Of a word, a yes or no, or degrees Celsius, whose unit may be in the header."""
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
    if text.casefold() in wording.FLAGS.keys() | wording.NOTHING and not text.isdigit():
        return wording.FLAGS.get(text.casefold(), False)
    raise CellError(f"'{text[:60]}' is no temperature.", "Write chilled, frozen, ambient, or degrees as 4 °C.")


def flag_columns(table: Table, indices: Iterable[int], wanted: Collection[str]) -> dict[int, str]:
    """Those columns of yes and no that are features: a usual one, one that says so, or one that is wanted."""
    names, found = {plain(name) for name in (*wanted, *_KNOWN.values())}, {}
    for index in indices:
        header = table.header[index]
        name = _feature_of_header(header)
        if name and (plain(name) in names or any(word.senses & _SAYING for word in words_of(header))):
            texts = [text for row in table.rows if (text := as_text(row[index]).casefold()) not in wording.BLANKS]
            if 2 * sum(text in wording.FLAGS for text in texts) >= len(texts):
                found[index] = name
    return found


def _feature_of_header(header: str) -> str:
    parts = re.sub(r"(?i)\(?\by(es)?/no?\b\)?|\?", "", header).replace("_", " ").split()
    return feature_called(" ".join(part for part in parts if not all(w.senses & _SAYING for w in words_of(part))))


def features_of(fleet: Iterable[VehicleType]) -> tuple[str, ...]:
    return united(*(features for its in fleet for features in (its.features, *(v.features for v in its.vehicles))))


def spelt_alike(orders: Sequence[Order], fleet: Sequence[VehicleType]) -> tuple[Order, ...]:
    """Their needs as the fleet spells them."""
    spelling = {plain(name): name for name in features_of(fleet)}
    needs = (united(spelling.get(plain(need), need) for need in order.needs) for order in orders)
    return tuple(o if its == o.needs else o.but(needs=its) for o, its in zip(orders, needs, strict=True))
