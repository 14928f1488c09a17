"""The units in which a user reads lengths, speeds and prices. All else is in km."""

import re
from typing import Any

from pydantic import Field

from gvrp_core.model.base import Model
from gvrp_core.support.text import figure

KM_PER_MILE = 1.609344
_NUMBER = r"\d[\d,]*(?:\.\d+)?"
_SPAN = rf"(?<![\w.:]){_NUMBER}(?:–{_NUMBER})?"
_IN_KM = re.compile(
    rf"(?P<speed>{_SPAN}) km/h|(?:(?<= is )|(?<= of ))(?P<length>{_SPAN}) km\b|(?P<rate>{_SPAN} \w+) per 100 km"
)
_MILE_UNITS = {"speed": "mph", "length": "mi", "rate": "per 100 mi"}


class Units(Model):
    currency: str = Field("€", max_length=4, description="The symbol shown with money. Default €.")
    miles: bool = Field(False, description="Show miles and mph in the report and the driver sheets.")

    @property
    def length_unit(self) -> str:
        return "mi" if self.miles else "km"

    @property
    def speed_unit(self) -> str:
        return "mph" if self.miles else "km/h"

    @property
    def symbol(self) -> str:
        """As it stands before an amount."""
        return self.currency + " " * (len(self.currency) > 1)

    def length(self, km: Any) -> Any:
        """Speeds too."""
        return km / KM_PER_MILE if self.miles else km

    def km(self, length: float) -> float:
        return length * KM_PER_MILE if self.miles else length

    def price(self, amount: float) -> str:
        """With all the digits that it was given."""
        return f"{self.symbol}{amount:g}"

    def worded(self, sentence: str) -> str:
        """A note or a broken rule, which are written in km. Never pass it a user's own text."""
        return _IN_KM.sub(_in_miles, sentence) if self.miles else sentence


AS_GIVEN = Units(currency="")


def _in_miles(found: re.Match[str]) -> str:
    kind = found.lastgroup or ""
    factor = KM_PER_MILE if kind == "rate" else 1 / KM_PER_MILE
    amounts = re.sub(_NUMBER, lambda number: figure(factor * float(number[0].replace(",", "")), 1), found[kind])
    return f"{amounts} {_MILE_UNITS[kind]}"
