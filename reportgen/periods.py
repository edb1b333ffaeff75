"""Origin periods and valuation dates, counted in whole months.

A month number marks the start of a month, so 31 December 2019 and 1 January 2020 are the same number and an
age is a plain difference.
"""

from __future__ import annotations

from calendar import monthrange
from dataclasses import dataclass
from datetime import date

MONTH_NAMES = (
    "January", "February", "March", "April", "May", "June",
    "July", "August", "September", "October", "November", "December",
)  # fmt: skip
PRIOR = "Prior"


def month_end(year: int, month: int = 12) -> int:
    """The month number reached at the end of this month."""
    return year * 12 + month


def end_date(month_number: int) -> date:
    year, month = divmod(month_number - 1, 12)
    return date(year, month + 1, monthrange(year, month + 1)[1])


@dataclass(frozen=True, order=True)
class Period:
    start: int
    months: int = 12

    @classmethod
    def year(cls, year: int, year_end: int = 12) -> Period:
        """The twelve months that end in `year`."""
        return cls(month_end(year, year_end) - 12)

    @property
    def end(self) -> int:
        return self.start + self.months

    @property
    def name(self) -> str:
        """What settings call this period. A year is named for the calendar year in which it ends."""
        last = end_date(self.end)
        if self.months == 12:
            return str(last.year)
        if self.months in (3, 6) and self.start % self.months == 0:
            return f"{last.year}{'Q' if self.months == 3 else 'H'}{last.month // self.months}"
        return f"{last.year}-{last.month:02}"

    @property
    def label(self) -> str:
        """What pages call it: the months covered, where the name would not say."""
        if self.start % self.months == 0:
            return self.name
        first, last = end_date(self.start + 1), end_date(self.end)
        return "–".join(f"{MONTH_NAMES[day.month - 1][:3]} {day.year}" for day in (first, last))

    @property
    def noun(self) -> str:
        return {12: "year", 6: "half-year", 3: "quarter", 1: "month"}.get(self.months, "period")
