"""Origin periods and valuation dates, counted in whole months.

A month number marks the start of a month, so 31 December 2019 and 1 January 2020 are the same number and an
age is a plain difference.
"""

from __future__ import annotations

import re
from calendar import monthrange
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, timedelta

MONTH_NAMES = (
    "January", "February", "March", "April", "May", "June",
    "July", "August", "September", "October", "November", "December",
)  # fmt: skip
PRIOR = "Prior"
_NAME = r"\d{4}(?:[QH]\d|-\d\d(?!\d))?"
_SELECTOR = re.compile(rf"ALL|(?P<first>{_NAME})(?:\s*(?:-|–|TO)\s*(?P<last>{_NAME}))?")
_ISO_DATE = re.compile(r"(19|20)\d\d-\d\d-\d\d")


def is_selector(text: str) -> bool:
    span = _SELECTOR.fullmatch(text.strip().upper())
    return bool(span and (not span["last"] or span["first"] <= span["last"]))


def month_end(year: int, month: int = 12) -> int:
    """The month number reached at the end of this month."""
    return year * 12 + month


def month_of(day: date) -> int:
    """The month number at the end of its month."""
    return month_end(day.year, day.month)


def end_date(month_number: int) -> date:
    year, month = divmod(month_number - 1, 12)
    return date(year, month + 1, monthrange(year, month + 1)[1])


def full_year(year: int) -> int:
    """Two-digit years run from 1960 to 2059."""
    return year if year >= 100 else year + (2000 if year < 60 else 1900)


def month_named(word: str) -> int:
    """1 for Jan or January, and 0 for a word that is no month."""
    names = (name.lower() for name in MONTH_NAMES)
    return next(
        (index for index, name in enumerate(names, 1) if len(word) > 2 and name.startswith(word.lower())), 0
    )


def read_date(text: str, day_first: bool = False) -> date | None:
    """A date in any usual form, or a spreadsheet's serial number. Any time of day is dropped."""
    if _ISO_DATE.fullmatch(text):
        with suppress(ValueError):
            return date.fromisoformat(text)
    text = re.sub(r"(?i)(?<=\d)[T ]+\d\d?:\d\d.*|(?<=\d)(st|nd|rd|th)\b", "", text.strip())
    if re.fullmatch(r"[1-7]\d{4}(\.\d+)?", text):
        return date(1899, 12, 30) + timedelta(days=int(text[:5]))
    parts = (
        [text[:4], text[4:6], text[6:]] if re.fullmatch(r"\d{8}", text) else re.findall(r"\d+|[^\W\d]+", text)
    )
    if len(parts) != 3 or len(text) > 30:
        return None
    if len(parts[0]) == 4 and parts[0].isdecimal():
        year, month, day = parts
    elif parts[1].isalpha() or (day_first and parts[0].isdecimal()):
        day, month, year = parts
    else:
        month, day, year = parts
    try:
        found = date(full_year(int(year)), int(month) if month.isdecimal() else month_named(month), int(day))
    except (ValueError, OverflowError):
        return None
    return found if len(year) in (2, 4) and 1900 <= found.year < 2200 else None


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

    def is_among(self, selector: str) -> bool:
        """Whether "all", "2019" or "2019-2021" takes it in. A year takes in the shorter periods that end in it."""
        if not (span := _SELECTOR.fullmatch(selector.strip().upper())) or not span["first"]:
            return bool(span)
        first, last = span["first"], span["last"] or span["first"]
        return first <= self.name[: len(first)] and self.name[: len(last)] <= last

    @property
    def noun(self) -> str:
        return {12: "year", 6: "half-year", 3: "quarter", 1: "month"}.get(self.months, "period")
