"""Cells that hold a word from a small set: yes or no, a priority, a kind of place, a fuel or a card's product."""

import re
import unicodedata
from functools import lru_cache

from gvrp_core.model.fleet import EUROS, Euro
from gvrp_core.readers.cells import numbers
from gvrp_core.readers.columns import COLUMNS, Unit, plain
from gvrp_core.readers.matching.words import words_of
from gvrp_core.readers.table import Cell, CellError, as_text

BLANKS = {"", "-", "–", "—"}
NOTHING = {"none", "n/a", "na", "keine", "aucun", "ninguno", "geen", "nenhum", "nessuno"}
UNLIMITED = {"unlimited", "any", "∞", "unbegrenzt", "illimité", "ilimitado", "onbeperkt", "illimitato"}
FLAGS = dict.fromkeys("yes y true t 1 x ja j oui si sí sì sim wahr vrai waar vero verdadero verdadeiro".split(), True)
FLAGS |= dict.fromkeys("no n false f 0 nein non nee ne não nao falsch faux falso onwaar".split(), False)
WEEKDAYS = set(
    """monday tuesday wednesday thursday friday saturday sunday mon tue tues wed thu thur thurs fri sat sun
    montag dienstag mittwoch donnerstag freitag samstag sonntag mo di mi do fr sa so
    lundi mardi mercredi jeudi vendredi samedi dimanche lunes martes miércoles jueves viernes sábado domingo
    maandag dinsdag woensdag donderdag vrijdag zaterdag zondag segunda terça quarta quinta sexta
    lunedì martedì mercoledì giovedì venerdì sabato domenica""".split()
)
OUT_OF_USE = re.compile(
    r"(?i)cancell?ed|void(ed)?|deleted|rejected|(on )?hold|blocked|inactive|sold|scrapped|(in )?(workshop|repair)|vor|"
    r"(under |in )?maintenance|off.road|out of service|storniert|gesperrt|verkauft|werkstatt|annulée?|vendu|"
    r"(cancel|anul)ad[oa]|inac?tivo|vendido|geannuleerd|verkocht|annullat[oa]|venduto"
)
_PRIORITY_WORDS = {
    3: "critical, emergency, highest, very high, kritisch, sehr hoch, critique, crítica, crítico, kritiek, muy alta",
    2: "urgent, rush, asap, dringend, eilig, urgente, spoed",
    1: "high, priority, express, important, hoch, haute, haut, élevée, alta, alto, hoog, yes, true, ja, oui, sí, sim",
    0: "normal, medium, med, standard, regular, routine, none, mittel, moyenne, normale, media, medio, normaal, "
    "gemiddeld, no, false, nein, non, nee, não",
    -1: "low, economy, niedrig, gering, basse, bas, faible, baja, bajo, laag, baixa, baixo, bassa, basso",
    -2: "lowest, very low",
}
_PRIORITIES = {plain(word): level for level, words in _PRIORITY_WORDS.items() for word in words.split(",")}
_EURO_NUMBERS = {"i": 1, "ii": 2, "iii": 3, "iv": 4, "v": 5, "eev": 5, "vi": 6, "vii": 7}
_SURE_DEPOTS = {plain(word) for word in ("depot", "depósito")}
ANY_FUEL, NO_FUEL = "any", "none"
_WORDS = {  # The first that fits counts, so HVO diesel is HVO and super diesel is diesel.
    "hvo": r"hvo|xtl|renewable diesel|r ?99|neste my|hydrotreated",
    "diesel": r"\w*diesel\w*|derv|gazole|gasoil|gasoleo|gasolio|ulsd|dsl|b ?7|s ?10|s ?500|motorin|"
    r"olej napedowy|acpm",
    "cng": r"cng|erdgas|gnv|gnc|aardgas|metano|biomethane|natural gas",
    "petrol": r"petrol|gasoline|\w*benzin[ae]?|essence|gasolina|unleaded|unl|super|sp ?9[58]|e ?(5|10)|euro ?9[58]",
    "electric": r"electric|electricity|b?ev|battery|elektro|elektrisch|\w*strom|electrique|elec?t?trico|kwh",
}
_FUEL_AS_SUCH = re.compile(r"fuel|kraftstoff|carburant|combustible|combustivel|brandstof|carburante")
_NOT_BURNT_ON_THE_ROAD = re.compile(
    r"ad ?blue|urea|harnstoff|arla|lubri|schmier|wash|wasch|lavage|lavado|toll|maut|peage|peaje|parking|gebuhr|screen|"
    r"coolant|(engine|motor) ?(oil|ol)\b|^oils?\b|filt(er|ro|re)|hybrid|antifreeze|non ?fuel|"
    r"\b(def|fees?|surcharge|shop|goods|sundries|huile|"
    r"additiv|additive|aditivo|fluid|treatment|cleaner|reefer|red|dyed|off road)\b"
)


def flag(cell: Cell) -> bool:
    if (found := FLAGS.get(as_text(cell).casefold(), FLAGS.get(plain(as_text(cell))))) is None:
        raise CellError(f"'{as_text(cell)[:60]}' is neither yes nor no.", "Write yes or no.")
    return found


def priority(cell: Cell, mark: str) -> float:
    """A blank is 0, and so is normal. A and P1 come before B and P2, and those before a blank."""
    text = plain(re.sub(r"(?i)\b(priority|prio)\b", "", as_text(cell))) or plain(as_text(cell))
    if (word := text.strip("0123456789")) in _PRIORITIES:
        return _PRIORITIES[word]
    if re.fullmatch("[a-e]", text):
        return ord("f") - ord(text)
    if re.fullmatch(r"p\d", text):
        return 10 - int(text[1])
    if (digits := numbers.digits_and_rest(as_text(cell)))[0] and not digits[1]:
        return numbers.number(cell, mark)[0]
    raise CellError(f"'{as_text(cell)[:60]}' is no priority.", "Write a number, or urgent, high, normal or low.")


def year_in(text: str) -> int | None:
    """Find a year that is written in full, alone or in a date."""
    found = re.search(r"(?<![\d.,])(199\d|20\d\d)(?!\d)|(?<=\d\.)(20\d\d)$", text)
    return int(found[0]) if found else None


def euro_class(text: str) -> Euro | None:
    """Read 6, VI, EU5, Euro VI-D or Euro 6d-TEMP. EEV counts as V, and VII as VI since it has no curves yet."""
    found = re.fullmatch(
        r"(?:euro?|eu|e(?=\d))?([0-7]|iv|vi{0,2}|i{1,3}|eev)([a-e](temp|isc|fcm|evap|ev)*)?", plain(text)
    )
    if found is None:
        return None
    number = int(found[1]) if found[1].isdigit() else _EURO_NUMBERS[found[1]]
    return EUROS[min(number, len(EUROS) - 1)]


def unit_of_weight(cell: Cell) -> Unit:
    column = COLUMNS["orders"]["weight_kg"]
    if (unit := column.unit_called(as_text(cell))) is None:
        raise CellError(f"'{as_text(cell)[:60]}' is no unit of weight.", f"Write one of {', '.join(column.units)}.")
    return unit


@lru_cache(maxsize=1024)
def is_depot_type(text: str) -> bool:
    """Match a type such as Depot, Main warehouse or Centro de distribución. A customer may be a warehouse too."""
    return _says(text, "depot") or _says(text, "origin")


def is_home_type(text: str) -> bool:
    """A customer's type may be Home too, so it must name the driver."""
    return _says(text, "home") and _says(text, "driver")


def is_charger_type(text: str) -> bool:
    return _says(text, "charger")


def is_surely_depot(text: str) -> bool:
    return plain(text) in _SURE_DEPOTS


@lru_cache(maxsize=1024)
def is_pickup_type(text: str) -> bool:
    return _says(text, "pickup")


def _says(text: str, sense: str) -> bool:
    """Return whether one of at most three words has that sense, and none means a customer, a delivery or a stop."""
    senses = [word.senses for word in words_of(text) if not word.is_guess]
    is_other = any(word_senses & {"customer", "delivery", "stop"} for word_senses in senses)
    return len(senses) <= 3 and any(sense in word_senses for word_senses in senses) and not is_other


@lru_cache(maxsize=4096)
def fuel_named(text: str) -> str | None:
    """Return the one fuel that the words name, if they name nothing else that a fuel station sells."""
    words = _plain_words(text)
    if _NOT_BURNT_ON_THE_ROAD.search(words):
        return None
    return next((fuel for fuel, names in _WORDS.items() if re.search(rf"\b({names})\d*\b", words)), None)


def fuel_of_vehicle(name: str) -> str | None:
    """Return the fuel that a vehicle's name leaves no doubt about. A petrol tanker may well burn diesel."""
    words = _plain_words(name)
    sure = re.search(r"\b(b?ev|electric|elektro|elektrisch|electrique|elec?t?trico|cng|hvo)\b", words)
    is_registration = re.fullmatch(r"(?i)[a-z]{1,3}[- ]?[a-z]{0,2}[- ]?\d+[- ]?[a-z]{1,3}|[a-z]+[- ]ev[- ]\d+", name)
    return fuel_named(sure[0]) if sure and "hybrid" not in words and not is_registration else None


def kind_of_product(text: str) -> str | None:
    """Return a fuel, `ANY_FUEL` or `NO_FUEL`, or nothing for a product that is not known."""
    words = _plain_words(text)
    if _NOT_BURNT_ON_THE_ROAD.search(words):
        return NO_FUEL
    return ANY_FUEL if _FUEL_AS_SUCH.fullmatch(words) else fuel_named(text)


def _plain_words(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text[:100].casefold()).encode("ascii", "ignore").decode()
    return " ".join(re.findall(r"[a-z0-9]+", letters))
