"""One spelling for a name, however it was typed. A map's names and a user's are both brought to it."""

import re
import unicodedata
from collections.abc import Iterable

from rapidfuzz.distance import OSA

_SHORT = {
    "st": "street saint sankt sint sant",
    "rd": "road",
    "ave": "avenue av avenida avda avinguda",
    "ln": "lane",
    "dr": "drive doctor doktor",
    "cl": "close",
    "ct": "court",
    "cres": "crescent",
    "gdns": "gardens",
    "terr": "terrace",
    "sq": "square",
    "pl": "place plaza placa piazza",
    "blvd": "boulevard bd",
    "hwy": "highway",
    "c": "calle carrer",
    "ctra": "carretera",
    "ul": "ulica",
    "prof": "professor",
    "n": "north",
    "s": "south",
    "e": "east",
    "w": "west",
}
_SHORT_OF = {word: short for short, words in _SHORT.items() for word in words.split()}
_ENDINGS = re.compile(r"(?<=str)(?:asse|aat)$|(?<=pl)atz$")
_PLAIN_LETTERS = str.maketrans({"ø": "o", "æ": "a", "œ": "o", "ł": "l", "đ": "d", "ı": "i", "'": "", "’": ""})
_LONG_TYPES = ("strasse", "straat", "platz", "street", "avenue", "crescent", "road")
STREET_TYPES = frozenset("st rd ave ln dr cl ct cres gdns terr sq pl blvd hwy way".split())


def plain(text: str) -> str:
    """Return the text in lower case, without accents."""
    letters = unicodedata.normalize("NFKD", text.casefold().translate(_PLAIN_LETTERS))
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def word_key(word: str) -> str:
    """Shorten a plain word. An umlaut may have been typed as two letters, so ae, oe and ue lose their e."""
    return re.sub(r"(?<=[aou])e", "", _SHORT_OF.get(word) or _ENDINGS.sub("", word))


def mend_street_type(word: str) -> str:
    """Mend one slip in a word such as Straße, which `word_key` would then not shorten."""
    for right in _LONG_TYPES:
        for size in (len(right), len(right) - 1, len(right) + 1):
            if len(word) >= size and OSA.distance(word[-size:], right) <= 1:
                return word[:-size] + right
    return word


def joined(words: Iterable[str]) -> str:
    return "".join(map(word_key, words))


def name_key(name: str) -> str:
    return joined(re.findall(r"[^\W_]+", plain(name)))


def code_key(code: str) -> str:
    """Return a postcode or a house number without its spaces and marks."""
    return re.sub(r"[\W_]", "", plain(code))
