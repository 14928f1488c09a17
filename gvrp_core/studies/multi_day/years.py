"""From some days to a year, and no more exactly than they allow."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from statistics import fmean, stdev
from typing import NamedTuple, Self

from scipy.special import stdtrit

from gvrp_core.evaluation.accounting.totals import Totals
from gvrp_core.studies.comparison import why_unfair
from gvrp_core.studies.multi_day.ledger import Ledger, sum_of_days
from gvrp_core.support.text import rounding_step, to_digits, to_step

CONFIDENCE = 0.95
MOST_DIGITS, DIGITS_FROM_ONE_DAY = 3, 2


class Estimate(NamedTuple):
    """A year's figure is rounded to the first digit of its margin, or to its own if that is finer."""

    value: float
    margin: float | None  # None: from one day
    is_clear: bool  # of a change: that it is more than the days' ups and downs

    @classmethod
    def of(cls, daily: Sequence[float], working_days: int) -> Self:
        """The days are taken as a sample of the year's."""
        count, value = len(daily), fmean(daily) * working_days
        if count == 1:
            return cls(to_digits(value, DIGITS_FROM_ONE_DAY), None, abs(value) >= 1)
        error = stdev(daily) * math.sqrt(max(0, 1 / count - 1 / working_days))
        margin = float(stdtrit(count - 1, (1 + CONFIDENCE) / 2)) * error * working_days
        step = max(rounding_step(margin, 1), rounding_step(value, MOST_DIGITS))
        is_clear, margin = abs(value) >= max(margin, 1), step * math.ceil(round(margin / step, 6))
        return cls(to_step(value, min(step, rounding_step(value, 1))), margin, is_clear)


@dataclass(frozen=True)
class Saving:
    """A saving compares two ways to do the same days."""

    sides: Mapping[str, tuple[Ledger, Ledger]]  # by date: before and after

    @cached_property
    def fair(self) -> dict[str, tuple[Ledger, Ledger]]:
        return {date: sides for date, sides in self.sides.items() if not why_unfair(*sides)}

    @property
    def unfair(self) -> list[str]:
        return [date for date in self.sides if date not in self.fair]

    @cached_property
    def before(self) -> Totals:
        return sum_of_days(before for before, _ in self.fair.values())

    @cached_property
    def after(self) -> Totals:
        return sum_of_days(after for _, after in self.fair.values())

    @cached_property
    def each_day(self) -> dict[str, tuple[Totals, Totals]]:
        return {date: (before.totals, after.totals) for date, (before, after) in self.fair.items()}

    def daily(self, total: str) -> dict[str, float]:
        """Return the change by date."""
        return {date: getattr(after, total) - getattr(before, total) for date, (before, after) in self.each_day.items()}

    def percent(self, total: str) -> float | None:
        before, after = getattr(self.before, total), getattr(self.after, total)
        return 100 * (after / before - 1) if before else None

    def yearly(self, total: str, working_days: int) -> Estimate:
        return Estimate.of(list(self.daily(total).values()), working_days)
