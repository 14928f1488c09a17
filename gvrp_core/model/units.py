"""The units in which a user reads lengths, speeds and prices. All else is in km."""

from typing import Any

from pydantic import Field

from gvrp_core.model.base import Model
from gvrp_core.support.notes import KM_PER_MILE, Measurement, Message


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
        return self.currency + (" " if len(self.currency) > 1 else "")

    def length(self, km: Any) -> Any:
        """Convert km, or km/h, to the user's units."""
        return km / KM_PER_MILE if self.miles else km

    def km(self, length: float) -> float:
        return length * KM_PER_MILE if self.miles else length

    def price(self, amount: float) -> str:
        return f"{self.symbol}{amount:g}"

    def worded(self, *parts: str | Measurement) -> str:
        message = Message(*parts)
        return message.in_miles if self.miles else str(message)


AS_GIVEN = Units(currency="")
