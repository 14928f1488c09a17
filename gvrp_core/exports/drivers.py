"""The drivers' runs, for paper and for phones: HTML files that need no network, with links to a maps app and a call."""

import io
import re
import zipfile
from collections.abc import Sequence
from dataclasses import dataclass, field
from urllib.parse import urlencode

from gvrp_core.exports.rendering import rendered
from gvrp_core.model.places import REFRIGERATED, Place
from gvrp_core.views.display import Display
from gvrp_core.views.plan.runs import Handout

SHORTEST_NUMBER, WHOLE_NUMBER, LONGEST_NUMBER = 5, 9, 15  # digits
LONGEST_PREFIX = 4  # digits before an area code in brackets
_HOUR = r"(?:[01]?\d|2[0-4])"
_CLOCK = rf"{_HOUR}(?:[:.h][0-5]\d)?"
_TO = r"\s*(?:[-–]|to|bis|tot|à)\s*"
_UNIT = r"\s*(?:uhr|uur|hrs?|h|[ap]\.?m)\b"
_TIMES = re.compile(
    rf"(?<![^\s(,;])(?:(?:{_CLOCK}{_TO})?(?:{_HOUR}[:h][0-5]\d|{_CLOCK}{_UNIT}))(?:{_TO}{_CLOCK})?", re.IGNORECASE
)
_RUN = re.compile(r"\(?\+?\(?\d[\d \t\xa0()./–-]*")
_GROUP = re.compile(r"(\D*)(\d+)")
_REMARK = re.compile(rf"{_CLOCK}[-–]{_CLOCK}(?![\d–-])|\d\.?\s*[^\W\d]|24/7")


@dataclass(frozen=True)
class Runs:
    handout: Handout
    display: Display
    changes: dict[str, list[str]] = field(default_factory=dict)  # since the version before
    alerts: Sequence[str] = ()

    def paper(self, name: str | None = None) -> bytes:
        """Return one driver's sheet or, without a name, a page for each."""
        return self._rendered("drivers.html", name)

    def phone(self, name: str) -> bytes:
        return self._rendered("phone.html", name)

    def archive(self) -> bytes:
        content = io.BytesIO()
        with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
            for name in self.handout.runs:
                archive.writestr(f"phone/{self.file_name(name)}", self.phone(name))
                archive.writestr(f"paper/{self.file_name(name)}", self.paper(name))
        return content.getvalue()

    def file_name(self, name: str | None = None, suffix: str = ".html") -> str:
        handout = self.handout
        number = f"{list(handout.runs).index(name) + 1:02d} {name[:60]}" if name else "runs"
        words = re.findall(r"\w+", f"{handout.date} {number} {f'v{handout.version}' if handout.version else ''}")
        return "-".join(words) + suffix

    def _rendered(self, template: str, only: str | None) -> bytes:
        runs = {name: run for name, run in self.handout.runs.items() if only in (None, name)}
        helpers = {"navigation": navigation_link, "call_link": call_link, "REFRIGERATED": REFRIGERATED}
        return rendered(template, **vars(self), runs=runs, is_whole=only is None, **helpers)


def navigation_link(place: Place) -> str:
    """Return a link that opens the maps app, or else the browser. The app looks up a doubtful address itself."""
    position = "" if place.lat is None else f"{place.lat:.6f},{place.lon:.6f}"
    where = place.doubtful_address or position or place.full_address
    return f"https://www.google.com/maps/dir/?{urlencode({'api': 1, 'destination': where})}" if where else ""


def call_link(phone: str) -> str:
    """Return a link that calls the cell's first number, without the hours, remarks or numbers beside it."""
    text = _TIMES.sub(";", re.sub(r"((?:\+|\b00)\d{1,3}\)?[\s-]*)\(0\)", r"\1", phone))
    for run in _RUN.finditer(text):
        if SHORTEST_NUMBER <= len(digits := _first_number(text, run)) <= LONGEST_NUMBER:
            return f"tel:{'+' if '+' in run[0] else ''}{digits}"
    return ""


def _first_number(text: str, run: re.Match[str]) -> str:
    """A slash or a dash may part two numbers, or an area code from the rest. So it ends only a whole number."""
    digits = ""
    for group in _GROUP.finditer(text, *run.span()):
        gap, rest = group[1], re.sub(r"\D", "", text[group.start() : run.end()])
        is_apart = bool(re.search(r"\s", gap))
        is_another = "/" in gap or (is_apart and len(rest) >= (SHORTEST_NUMBER if gap.strip() else WHOLE_NUMBER))
        is_remark = is_apart and _REMARK.match(text, group.start(2))
        is_whole = len(digits) >= WHOLE_NUMBER + _country_code_digits(run[0])
        if ("(" in gap and len(digits) > LONGEST_PREFIX) or (is_whole and (is_another or is_remark)):
            break
        digits += group[2]
    return digits


def _country_code_digits(number: str) -> int:
    """Return about how many more digits a number has for being international."""
    return 1 if "+" in number else 3 if number.startswith("00") else 0
