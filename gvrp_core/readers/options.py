"""What a user can say about how their tables are to be read."""

from typing import Annotated, Any, Literal

from pydantic import Field, field_validator

from gvrp_core.model import Model
from gvrp_core.problem import Planar

Point = tuple[Planar, Planar]


class Reading(Model):
    depot: Point | None = Field(None, description="LAT,LON (or X,Y) of a depot that the files do not have.")
    weight_unit: Literal["kg", "t", "lb"] | None = Field(None, description="kg, t or lb, where a header does not say.")
    columns: dict[str, str] = Field(
        {}, description="FIELD=HEADER names a column; fleet.FIELD or depots.FIELD for those tables. FIELD= uses none."
    )
    units: dict[str, str] = Field({}, description="FIELD=UNIT gives a column's unit, such as service_min=s.")
    decimal: Literal["point", "comma"] | None = Field(None, description="point or comma: settles 1,250 and 1.250.")
    sheet: str | None = Field(None, description="The workbook's sheet of orders, where several could be.")
    date: str | None = Field(None, description="The day to plan, such as 2027-03-22, where the orders have several.")
    set_aside: tuple[Annotated[int, Field(ge=1)], ...] = Field((), description="Rows of orders to leave out: 4,17.")
    split_heavy: bool = Field(False, description="Split each order that is too large for every vehicle.")
    placed: dict[int, Point] = Field({}, description="Positions for rows of the orders, in place of their own.")

    @field_validator("depot", "set_aside", mode="before")
    @classmethod
    def _from_text(cls, typed: Any) -> Any:
        return typed.split(",") if isinstance(typed, str) else typed

    @field_validator("date", mode="before")
    @classmethod
    def _date_as_text(cls, given: Any) -> Any:
        return given if given is None else str(given)

    def answered(self, asks: str, choice: str) -> "Reading":
        """With the answer to a fault's question. `units.service_min` asks for one entry of `units`."""
        option, _, key = asks.partition(".")
        return self.but(**{option: getattr(self, option) | {key: choice} if key else choice})

    def forgetting(self, role: str) -> "Reading":
        """Without what it says of one table's columns."""
        kept = {
            name: {
                key: value for key, value in getattr(self, name).items() if (key.rpartition(".")[0] or "orders") != role
            }
            for name in ("columns", "units")
        }
        return self.but(**kept)
