"""An address as it was written, taken apart into its postcode, its house number and its runs of words."""

import re
from typing import NamedTuple

from gvrp_core.roads.geocoding.spelling import code_key, plain

_POSTCODE = re.compile(
    r"\b(?:[a-z]{1,2}\d[a-z\d]? ?\d[a-z]{2}"  # the UK
    r"|[a-z]\d[a-z] ?\d[a-z]\d"  # Canada
    r"|[1-9]\d{3} ?(?!st\b|th\b|nd\b|rd\b)[a-z]{2}(?=$|,| \w{3})"  # the Netherlands
    r"|ad ?\d{3}|\d{2}-\d{3}|\d{4}-\d{3}|\d{3} \d{2}(?![\d/-])"  # Andorra, Poland, Portugal, Sweden and Czechia
    r"|\d{4,6})\b(?:-\d{4})?"
)
_COUNTRY_PREFIX = re.compile(r"\b[a-z]{1,2}-(?=\d{4,5}\b)")
_WITHIN_A_HOUSE = re.compile(
    r"\b(?:flat|unit|suite|apt|apartment|floor|room|top|stock|etage|postfach|po box|bus|piso)\b\.? ?\w?\d+\w?"
    r"|\b\d+(?:\.|st|nd|rd|th)? ?(?:floor|stock|og|etage)\b|\b(?:nr|no)\b\.? ?(?=\d)"
)
_TOKEN = re.compile(
    r"(?P<number>\d+(?!\d|(?:st|nd|rd|th)\b)(?: ?[a-z]\b(?!\.? ?\d*[a-z]{2}))?)(?: ?[-/–] ?\d+)*|[^\W\d_]+|\w+"
)


class Run(NamedTuple):
    """These words stand together, between commas or numbers."""

    words: tuple[str, ...]
    number: str = ""  # that stands beside them


class Written(NamedTuple):
    runs: tuple[Run, ...]
    postcode: str = ""

    @property
    def street_runs(self) -> tuple[Run, ...]:
        """Return the runs that may name the street: those beside a number, if there are any."""
        return tuple(run for run in self.runs if run.number) or self.runs


def readings(address: str) -> list[Written]:
    """Return the likeliest reading, and a second where the only long number could be a house's and no postcode."""
    text = _WITHIN_A_HOUSE.sub(",", _COUNTRY_PREFIX.sub("", plain(address)))
    if not (codes := list(_POSTCODE.finditer(text))):
        return [Written(_runs(text))]
    code = codes[-1]
    first = Written(
        _runs(f"{text[: code.start()]},{text[code.end() :]}"), code_key(re.sub(r"(?<=\d{5})-.*", "", code[0]))
    )
    return [first] if any(run.number for run in first.runs) else [first, Written(_runs(text))]


def _runs(text: str) -> tuple[Run, ...]:
    """A number goes with the words on each side of it. One that stands alone goes with the runs before and after it."""
    runs: list[Run] = []
    waiting = ""
    for part in re.split(r"[,;\n|()]| [-–] ", text):
        first, words = len(runs), list[str]()
        for token in _TOKEN.finditer(part):
            if not token["number"]:
                words.append(token[0])
                continue
            number = code_key(token["number"])
            if words:
                runs.append(Run(tuple(words), number))
            elif runs and first == len(runs) and not runs[-1].number and not re.search(r"[^\W\d_]{2}", part):
                runs[-1] = runs[-1]._replace(number=number)
            words, waiting = [], number
        if words:
            runs.append(Run(tuple(words), waiting))
        waiting = waiting if first == len(runs) else ""
    return tuple(runs)


def district_of(postcode: str) -> str:
    """Return the part of a postcode that a whole street usually shares."""
    if re.fullmatch(r"\d{4}([a-z]{2}|\d{3})", postcode):
        return postcode[:4]
    return postcode[:-3] if re.fullmatch(r"[a-z].+\d[a-z][a-z\d]", postcode) else postcode
