"""How a table writes its figures: the decimal mark, the units, and the order within dates and positions.

Where the values do not tell how dates and gallons are written, the depot's country does.
"""

import re
from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property
from statistics import median

from gvrp_core.readers.cells import numbers, positions, times
from gvrp_core.readers.columns import Unit
from gvrp_core.readers.matching.choice import Match
from gvrp_core.readers.matching.words import senses_of, words_of
from gvrp_core.readers.parsing.sheet import Sheet
from gvrp_core.readers.table import Cell, CellError, as_text
from gvrp_core.support.notes import Option
from gvrp_core.support.text import listed

MONTH_FIRST = {"US", "PR", "GU", "AS", "VI", "MP", "PH", "FM", "MH", "PW"}
SOLD_BY_THE_GALLON = {"US", "BZ", "CO", "DO", "EC", "GT", "HT", "LR", "PE", "SV"}
US_GALLON = MONTH_FIRST | SOLD_BY_THE_GALLON | {"MX", "HN", "NI", "PA"}
CLEARLY_CLOSER = 5  # Under one order of day and month, the dates must lie so many times closer together.
THOUSANDS = "none"  # It stands for the decimal mark where any mark in doubt divides thousands.
MOST_HOURS = 200
DEAREST_DAILY_LEASE = 250
_TIME_UNIT_NAMES = {"h": "hours", "min": "minutes", "s": "seconds", "day": "days", "hhmm": "hours and minutes"}


class LocalUsage:
    def __init__(self, country: str) -> None:
        self.country, self.was_needed = country, False
        self.date_order = ""  # It is the one that was taken, where the dates allow both.

    def _is_usual(self, countries: set[str]) -> tuple[bool, str]:
        """Return whether the depot is in one of them, and the reason to give for what follows."""
        self.was_needed = True
        is_usual = self.country in countries
        return is_usual, "as is usual at the depot" if is_usual else "as is usual outside the United States"

    def is_month_first(self, sheet: Sheet, cells: Sequence[Cell]) -> bool:
        (spans, example), chosen = times.date_spans(cells), sheet.reading.date_order
        closest = min(spans, key=spans.__getitem__, default=False)
        if not example:
            return closest
        if chosen:
            month_first, why = closest if chosen == "closest" else chosen == "month-first", ""
        elif spans[not closest] > CLEARLY_CLOSER * spans[closest]:
            month_first, why = closest, "which puts the dates closest together"
        else:
            month_first, why = self._is_usual(MONTH_FIRST)
        self.date_order, other = ("month-first", "day-first") if month_first else ("day-first", "month-first")
        if why and (day := times.split_date(example, month_first)[0]):
            sheet.note(f"{example} is read as {day.day} {day:%B %Y}, {why}.", Option("date-order", other))
        return month_first

    def unit_meant(self, sheet: Sheet, match: Match, unit: str, written: str) -> str:
        """Return the `unit`, unless it is a gallon and what is `written` does not say which."""
        known, key = match.column.unit_called(unit), sheet.key(match.column.name)
        if known is None or known.name not in ("gal", "mpg") or re.search(r"(?i)(?<![a-z])uk|imp", written):
            return unit
        if key in sheet.reading.units:
            return sheet.reading.units[key]
        is_us, why = self._is_usual(US_GALLON)
        meant, other = (f"US {known.name}", known.name) if is_us else (known.name, f"US {known.name}")
        text = f"In {match.header}, the gallon is taken as the {'US' if is_us else 'imperial'} one, {why}."
        sheet.note(text, Option("unit", other, key))
        return meant

    def with_gallons_settled(self, sheet: Sheet, match: Match, cells: list[Cell]) -> list[Cell]:
        """Return the cells, of which each may name its own unit."""
        parts = list(map(numbers.digits_and_rest, cells))
        meant = {unit: self.unit_meant(sheet, match, unit, unit) for unit in sorted({unit for _, unit in parts})}
        return [f"{digits} {meant[unit]}" if unit else cell for cell, (digits, unit) in zip(cells, parts, strict=True)]


class Notation(Sheet):
    usage: LocalUsage
    clock: str  # Bare numbers among the times were last taken to count this unit.

    def _cells(self, *kinds: str) -> list[Cell]:
        indices = [match.index for match in self.matches.values() if match.column.kind in kinds]
        return [row[index] for row in self.table.rows for index in indices]

    def _with_own_units(self, match: Match, cells: list[Cell]) -> list[Cell]:
        """Return the cells with the units that a column of units gives them, and with each gallon settled."""
        for field in self.matches.keys() & {"weight_unit", "unit"}:
            if self.matches[field].column.partner == match.column.name:
                units = [as_text(row[self.matches[field].index]) for row in self.table.rows]
                pairs = zip(cells, units, strict=True)
                cells = [numbers.with_unit(c, unit) if match.column.unit_called(unit) else c for c, unit in pairs]
        return self.usage.with_gallons_settled(self, match, cells) if "gal" in match.column.units else cells

    @cached_property
    def _month_first(self) -> bool:
        return self.usage.is_month_first(self, self._cells("time", "window", "date"))

    def _decimal_mark(self, match: Match, cells: list[Cell]) -> str:
        """Take the mark from the column's own cells, else from the user, else from the rest of the table."""
        if _is_large_sum(match) and not self.reading.decimal:
            return THOUSANDS
        if self.table.is_canonical:
            self._refuse_doubtful_typing(match, cells)
            return "."
        doubtful = next((as_text(cell) for cell in cells if numbers.is_ambiguous(cell)), None)
        marks = numbers.evident_marks(cells) if doubtful else {"."}
        if len(marks) == 1:
            return marks.pop()
        if self.reading.decimal:
            return "." if self.reading.decimal == "point" else ","
        if not marks and len(marks := self._table_marks(doubtful or "")) == 1:
            mark = marks.pop()
            self.note(f"{doubtful} in {match.header} is taken as {numbers.number(doubtful, mark)[0]:g}.")
            return mark
        remedy = "Say whether the decimal mark is a point or a comma."
        row = next(n for n, cell in zip(self.table.row_numbers, cells, strict=True) if as_text(cell) == doubtful)
        question = {"asks": "decimal", "choices": ("point", "comma"), "options": (Option("decimal"),)}
        self.refuse(numbers.both_readings(doubtful or ""), remedy, row, match.column.name, **question)
        return "."

    def _refuse_doubtful_typing(self, match: Match, cells: list[Cell]) -> None:
        """Refuse a number typed into one of our tables if it has two readings, as 1.250 kg may mean 1,250."""
        for row, cell in zip(self.table.row_numbers, cells, strict=True):
            if numbers.is_ambiguous(cell) and ("," in cell or match.column.unit in ("kg", "km", "per day")):
                remedy = "Write it without a thousands mark, or with another number of decimals."
                self.refuse(numbers.both_readings(cell), remedy, row, match.column.name)

    def _table_marks(self, doubtful: str) -> set[str]:
        """Coordinates are often pasted in with points, so in a file with semicolons their points prove nothing."""
        pasted = {"."} if self.table.separator == ";" else set()
        of_angles = {mark for cell in self._cells("latitude") if isinstance(cell, str) for mark in ".," if mark in cell}
        by_default = {"."} if "." in doubtful and self.table.separator == "," else set()
        return numbers.evident_marks(self._cells("number", "money")) or (of_angles - pasted) or by_default

    def _unit(self, match: Match, cells: list[Cell]) -> Unit | None:
        """Return the column's unit. x and y without one stay as they are: in km, or in a grid's own unit."""
        column, stated = match.column, match.column.unit_called(match.unit)
        if not column.units or (column.name in ("x", "y") and self.reading.crs and not stated):
            return None
        bare = [cell for cell in cells if re.fullmatch(r"[\d.,' ]+", as_text(cell))]
        unit = (
            self.usage.unit_meant(self, match, stated.name, match.header) if stated else self._assumed_unit(match, bare)
        )
        if unit is None:
            return None
        self.units[column.name] = unit
        if bare and not stated and column.unit not in ("pallets", "km/h") and column.name not in ("x", "y"):
            text = f"{match.header} has no unit, and is taken as {unit}."
            self.note(text) if column.unit == "kg" and self.reading.weight_unit else self.doubt_unit(match, text)
        return column.units[unit]

    def _assumed_unit(self, match: Match, bare: list[Cell]) -> str | None:
        """Return None where the unit has to be asked for."""
        own, values = match.column.unit, [0.0]
        with suppress(CellError):
            values = [numbers.number(cell)[0] for cell in bare] or values
        if own == "kg" and self.reading.weight_unit:
            return self.reading.weight_unit
        if own == "h" and median(values) > 24:
            return "min" if median(values) <= 1440 else "s"
        if match.column.name == "odometer_km" and ("mileage" in senses_of(match.header) or self._has_gallons):
            return "mi"
        if own == "per day" and median(values) > DEAREST_DAILY_LEASE:
            return "per month"
        if match.column.name in ("service_min", "setup_min") and median(values) >= 180:
            self._ask_unit(match, f"{median(values):g} could be minutes or seconds.", ("min", "s"))
            return None
        return own

    @property
    def _has_gallons(self) -> bool:
        units = [as_text(row[self.matches["unit"].index]) for row in self.table.rows] if "unit" in self.matches else []
        quantity = self.matches.get("quantity")
        found = (quantity.column.unit_called(unit) for unit in {*units, quantity.unit}) if quantity else ()
        return any("gal" in unit.name for unit in found if unit)

    def _time_unit(self, match: Match, cells: list[Cell]) -> str:
        stated = match.column.unit_called(match.unit) if match.unit else None
        example = next((as_text(cell) for cell in cells if times.bare_number(cell) is not None), None)
        if example is None:
            return "hhmm"
        if stated and stated.name == "h" and max(times.bare_number(cell) or 0 for cell in cells) > MOST_HOURS:
            stated = None  # as in "Working hours start", over 900
        units = [stated.name] if stated else times.plausible_units(self._cells("time"))
        if settled := [unit for unit in (*self._stated_time_units(), self.clock) if unit in units]:
            units = settled[:1]
        if len(units) > 1:
            self._ask_unit(match, f"{example} could be a clock time (hhmm) or minutes after midnight.", tuple(units))
        elif not stated:
            self.note(f"The numbers in {match.header} are taken as {_TIME_UNIT_NAMES[units[0]]}.")
        self.units[match.column.name] = self.clock = units[0]
        return units[0]

    def _stated_time_units(self) -> list[str]:
        timed = [match for match in self.matches.values() if match.column.kind == "time"]
        return [unit.name for match in timed if (unit := match.column.unit_called(match.unit))]

    def _ask_unit(self, match: Match, message: str, choices: tuple[str, ...]) -> None:
        key = self.key(match.column.name)
        remedy = f"Give its unit in the header, or choose it: {listed(choices)}."
        options = (Option("unit", "UNIT", key),)
        self.refuse(message, remedy, field=match.column.name, asks=f"units.{key}", choices=choices, options=options)

    def _is_lon_first(self, match: Match, cells: list[Cell]) -> bool:
        if axes := [word.senses for word in words_of(match.header) if word.senses & {"lat", "lon"}]:
            return "lon" in axes[0]
        firsts = [0.0]
        for cell in cells:
            with suppress(CellError):
                firsts.append(abs(positions.position(cell, lon_first=False)[0]))
        lon_first = median(firsts) > 90
        self.note(f"In {match.header}, {'longitude' if lon_first else 'latitude'} is taken to come first.")
        return lon_first


def _is_large_sum(match: Match) -> bool:
    """No vehicle costs less than 1,000 with three decimals, to buy or for a year, so 58.000 is 58,000."""
    name = match.column.name
    return name in ("purchase_price", "yearly_lease") or (
        name == "owned_cost" and match.unit in ("per month", "per year")
    )
