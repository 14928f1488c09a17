"""The one way in which a name in one table is matched with a name in another, and the columns that link two tables."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from itertools import zip_longest

from gvrp_core.readers.columns import plain
from gvrp_core.readers.table import Cell, as_text
from gvrp_core.support.text import folded

Rows = Sequence[Sequence[Cell]]  # the header first
MOST_SAMPLED = 300
LEAST_KNOWN = 0.7  # of the rows


@lru_cache(maxsize=16_384)
def name_key(name: str) -> str:
    """Return the name without its case, spaces, punctuation and leading zeros, in one Unicode form."""
    text = unicodedata.normalize("NFKC", name).casefold()
    joined = "".join(letter for letter in text if unicodedata.category(letter)[0] not in "ZPC")
    return re.sub(r"(?<!\d)0+(?=\d)", "", joined) or text


_EVER_LOOSER: tuple[Callable[[str], str], ...] = (str, folded, name_key, lambda name: name_key(plain(name)))


class Names:
    """A name is looked for exactly, then ever more loosely. One that could be either of two is not found."""

    def __init__(self, known: Iterable[str]) -> None:
        self._by_form: list[dict[str, list[str]]] = [{} for _ in _EVER_LOOSER]
        for name in filter(None, dict.fromkeys(known)):
            for form, names in zip(_EVER_LOOSER, self._by_form, strict=True):
                names.setdefault(form(name), []).append(name)

    def alike(self, name: str) -> list[str]:
        """Return the known names that come closest to this one."""
        found = (names.get(key) for form, names in zip(_EVER_LOOSER, self._by_form, strict=True) if (key := form(name)))
        return next(filter(None, found), [])

    def find(self, name: str) -> str | None:
        alike = self.alike(name)
        return alike[0] if len(alike) == 1 else None

    def __contains__(self, name: str) -> bool:
        return bool(self.alike(name))


def link(lines: Rows, places: Rows) -> tuple[int, int] | None:
    """Return the index of a column of `lines`, and that of the column of `places` whose distinct codes it holds."""
    keys = [(index, title, set(codes)) for index, (title, codes) in enumerate(_columns(places)) if _are_keys(codes)]
    found = [
        (len(known.intersection(codes)), -index, -key)
        for index, (header, codes) in enumerate(_columns(lines[:MOST_SAMPLED]))
        for key, title, known in keys
        if sum(code in known for code in codes) >= LEAST_KNOWN * len(codes) > 0
        and (header == title or not any(map(_could_be_an_amount, codes)))
    ]
    return (-max(found)[1], -max(found)[2]) if found else None


def _columns(rows: Rows) -> list[tuple[str, list[str]]]:
    texts = ([as_text(cell) for cell in column] for column in zip_longest(*rows, fillvalue=""))
    return [(plain(title), [name_key(cell) for cell in cells if cell]) for title, *cells in texts]


def _are_keys(codes: list[str]) -> bool:
    return len(set(codes)) > 0.9 * len(codes)


def _could_be_an_amount(code: str) -> bool:
    return code.isdigit() and len(code) < 4
