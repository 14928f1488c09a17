"""The fields that a header's words could name, and in which unit."""

from dataclasses import dataclass, replace
from functools import cache, lru_cache
from typing import NamedTuple

from gvrp_core.readers.columns import COLUMNS, NEUTRAL, Column, Role, Unit, plain
from gvrp_core.readers.matching.words import LINK, MEASURE, Word, words_of

UNIT = "UNIT"
LONGEST_UNIT = 4  # words, as in "litres per 100 km"
EXACT_SCORE, LAST_PATTERN_SCORE = 1.5, 0.5
PENALTIES = {"spare": 0.02, "guess": 0.1, "unknown": 0.2}
_UNITS_ONLY_AT_THE_END = set("t to mt g gr l m mi s seg ga lt h count anzahl pcs".split())
_UNITS_THAT_NAME_NOTHING = {"count", "anzahl", "pcs", "perkm"}  # beside Pallets or Consumption, they are still units


class Pattern(NamedTuple):
    senses: tuple[str, ...]
    barred: frozenset[str]
    is_weak: bool
    score: float
    is_later: bool


@dataclass(frozen=True)
class Naming:
    """A naming is one header, read as the name of one column."""

    column: Column
    pattern: Pattern
    unit: str = ""  # it may be an unknown one
    spare: int = 0  # words beside the pattern's that change nothing
    guessed: tuple[str, ...] = ()
    unknown: tuple[str, ...] = ()
    foreign: tuple[str, ...] = ()  # words that make it about something else
    is_exact: bool = False

    @property
    def is_clear(self) -> bool:
        return not (self.guessed or self.unknown or self.foreign)

    @property
    def score(self) -> float:
        counts = {"spare": self.spare, "guess": len(self.guessed), "unknown": len(self.unknown)}
        penalty = sum(PENALTIES[cause] * count for cause, count in counts.items())
        return EXACT_SCORE if self.is_exact else max(0.1, self.pattern.score - penalty)


@lru_cache(maxsize=4096)
def namings(header: str, role: Role, shared: frozenset[str] = frozenset()) -> tuple[Naming, ...]:
    """`shared` are unknown words that many of the table's headers start with, and so tell none apart."""
    words = tuple(w._replace(senses=frozenset([LINK])) if w.text in shared else w for w in words_of(header))
    found = (_naming(header, words, column, role) for column in COLUMNS[role].values())
    return tuple(filter(None, found))


def fields_named(headers: list[str], role: Role, surely: bool = False) -> set[str]:
    """Go by the words alone, which is enough to tell a header row from others, and one kind of sheet from another."""
    fields = set()
    for header in headers:
        usable = [n for n in namings(header, role) if not n.foreign]
        usable = [n for n in usable if not n.pattern.is_weak or (n.is_clear and not surely)]
        usable = [n for n in usable if not n.pattern.is_later] or usable
        if usable:
            fields.add(max(usable, key=lambda naming: naming.score).column.name)
    return fields


def stated_unit(header: str, column: Column) -> str:
    return _without_unit(words_of(header), column)[0]


def _naming(header: str, words: tuple[Word, ...], column: Column, role: Role) -> Naming | None:
    unit, rest = _without_unit(words, column)
    found = [_by_best_pattern(words, column, role)]
    if unit:
        with_unit = _by_best_pattern(rest, column, role)
        found.insert(0, with_unit and replace(with_unit, unit=unit))
    best = min(filter(None, found), key=lambda naming: len(naming.foreign), default=None)
    if plain(header) != plain(column.name):
        return best
    pattern = best.pattern if best and best.is_clear else _own_pattern(column)
    return Naming(column, pattern, "" if column.name in ("x", "y", "priority") else column.unit, is_exact=True)


def _own_pattern(column: Column) -> Pattern:
    """Return the pattern of a header that is the column's own name. A column may have no other."""
    first = next(iter(_patterns(column)), Pattern((), frozenset(), False, 1, False))
    return first._replace(is_weak=False)


def _without_unit(words: tuple[Word, ...], column: Column) -> tuple[str, tuple[Word, ...]]:
    """Return the unit, and the words with UNIT in its place. The longest spelling wins, and then the last."""
    for size in range(min(LONGEST_UNIT, len(words)), 0, -1) if column.units else ():
        for start in range(len(words) - size, -1, -1):
            run = words[start : start + size]
            text, is_closing = "".join(word.text for word in run), 0 < start == len(words) - size
            unit = column.unit_called(text)
            if unit and (text not in _UNITS_ONLY_AT_THE_END or is_closing or run[0].is_bracketed):
                own = run[0].senses - {MEASURE, "minimum"} if size == 1 else frozenset()
                senses = own | {LINK if LINK in own or text in _UNITS_THAT_NAME_NOTHING else UNIT}
                before = [word for word in words[:start] if not _repeats(word, unit)]
                return unit.name, (*before, Word(text, senses), *words[start + size :])
    return "", words


def _repeats(word: Word, unit: Unit) -> bool:
    return word.text in unit.spellings and LINK not in word.senses


def _by_best_pattern(words: tuple[Word, ...], column: Column, role: Role) -> Naming | None:
    """Use the pattern that leaves the fewest words over, and of those the first."""
    fitting = [(pattern, rest) for pattern in _patterns(column) if (rest := _left_over(pattern, words)) is not None]
    if not fitting:
        return None
    pattern, rest = min(fitting, key=lambda pair: (pair[0].is_later, sum(UNIT not in w.senses for w in pair[1])))
    strange = [w for w in rest if not w.senses & _compatible(column, role) or (w.is_guess and w.is_bracketed)]
    remark = [word for word in strange if word.is_bracketed and _is_remark(word, column)]
    strange = [word for word in strange if word not in remark]
    foreign = [word for word in strange if word.senses and not word.is_guess]
    asks_unit = column.units and column.kind != "priority" and all(UNIT not in word.senses for word in words)
    return Naming(
        column,
        pattern,
        unit=" ".join(word.text for word in remark) if asks_unit else "",
        spare=sum(not word.senses & {UNIT, LINK} for word in rest),
        guessed=tuple(word.text for word in words if word.is_guess and word not in strange + remark),
        unknown=tuple(word.text for word in strange + (remark if asks_unit else []) if word not in foreign),
        foreign=tuple(word.text for word in foreign),
    )


def _is_remark(word: Word, column: Column) -> bool:
    """Return whether a word in brackets is a remark. Beside an amount it may be a unit that we do not know."""
    if column.kind in ("number", "money") and not column.units:
        return word.is_guess or not word.senses
    return not column.units or column.kind == "priority" or word.is_guess or word.senses <= {MEASURE}


def _left_over(pattern: Pattern, words: tuple[Word, ...]) -> list[Word] | None:
    if any(word.senses & pattern.barred for word in words):
        return None
    rest = sorted(words, key=lambda word: (word.is_guess, len(word.senses)))
    for sense in pattern.senses:
        if (word := next((word for word in rest if sense in word.senses), None)) is None:
            return None
        rest.remove(word)
    return [word for word in words if word in rest]


@cache
def _patterns(column: Column) -> list[Pattern]:
    return _listed(column.named, is_later=False) + _listed(column.later, is_later=True)


def _listed(text: str, is_later: bool) -> list[Pattern]:
    entries, patterns = list(filter(None, text.split(","))), []
    for rank, entry in enumerate(entries):
        senses = entry.rstrip("?").split()
        barred = frozenset(sense[1:] for sense in senses if sense.startswith("-"))
        score = 1 - (1 - LAST_PATTERN_SCORE) * rank / len(entries)
        patterns.append(Pattern(tuple(s for s in senses if s[0] != "-"), barred, entry.endswith("?"), score, is_later))
    return patterns


@cache
def _compatible(column: Column, role: Role) -> frozenset[str]:
    amounts = NEUTRAL["amounts"] if column.kind in ("number", "money") else ""
    own = {sense for pattern in _patterns(column) for sense in pattern.senses}
    return frozenset({UNIT, *own, *f"{NEUTRAL[role]} {amounts} {column.beside}".split()})
