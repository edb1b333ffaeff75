"""How figures are written. Prose, tables, chart titles and slides all use these, so they agree."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from typing import Literal, TypeGuard

from reportgen.arrays import round_half_up
from reportgen.periods import MONTH_NAMES

# `amount` is in the data's units; `dollars` is whole dollars whatever the data's units.
Kind = Literal["text", "amount", "dollars", "count", "factor", "percent", "number"]
UnitName = Literal["dollars", "thousands", "millions"]
SCALES: dict[str, float] = {"dollars": 1.0, "thousands": 1e3, "millions": 1e6}
MISSING = "n/a"
_DIGITS = {"dollars": 0, "count": 0, "factor": 3, "percent": 1, "number": 2}
_NUMBER_WORDS = ("no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten")


def exists(value: float | None) -> TypeGuard[float]:
    return value is not None and math.isfinite(value)


def number(value: float | None, digits: int = 0) -> str:
    """Grouped digits, halves rounded up, with a true minus sign and never a negative zero. `digits` of -3 gives thousands."""
    if not exists(value):
        return MISSING
    rounded = math.floor(round(abs(value) * 10**digits, 7) + 0.5) / 10**digits
    return f"{'−' if value < 0 and rounded else ''}{rounded:,.{max(digits, 0)}f}"


def factor(value: float | None, digits: int = 3) -> str:
    return number(value, digits)


def percent(value: float | None, digits: int = 1) -> str:
    return number(value * 100, digits) + "%" if exists(value) else MISSING


def chance(value: float) -> str:
    """No model makes an outcome certain, so the ends are never printed as 0% or 100%."""
    return "less than 1%" if value < 0.01 else "more than 99%" if value > 0.99 else percent(value, 0)


def tested_chance(value: float) -> str:
    """The distribution was tested on its 90% interval, so nothing is said of how far beyond it an amount lies."""
    return "under 5%" if value < 0.05 else "over 95%" if value > 0.95 else percent(value, 0)


def rate(value: float | None) -> str:
    """A chosen percentage with no idle zeros: 6%, 2.25%."""
    return number(value * 100, 4).rstrip("0").rstrip(".") + "%" if exists(value) else MISSING


def dollars(value: float | None, digits: int = 0) -> str:
    if not exists(value):
        return MISSING
    text = number(value, digits)
    return "−$" + text[1:] if text.startswith("−") else "$" + text


def rounded_dollars(value: float | None) -> str:
    """Dollars as prose gives them: $1.24 billion, $45.3 million, $812,000."""
    if not exists(value):
        return MISSING
    size = abs(value)
    if size >= 999.95e6:
        return dollars(value / 1e9, 2) + "\u00a0billion"
    if size >= 999_500:
        return dollars(value / 1e6, 2 if size < 9.995e6 else 1) + "\u00a0million"
    return dollars(float(round_half_up(value, -3)) if size >= 10_000 else value)


def long_date(day: date) -> str:
    return f"{MONTH_NAMES[day.month - 1]}\u00a0{day.day}, {day.year}"


def ordinal(value: float) -> str:
    text = number(value, 1).removesuffix(".0")
    suffix = {"1": "st", "2": "nd", "3": "rd"}.get(text[-1], "th")
    return text + ("th" if text[-2:-1] == "1" else suffix)


def capitalized(text: str) -> str:
    """Unlike `str.capitalize`, it leaves IBNR as it is."""
    return text[:1].upper() + text[1:]


def listing(items: Iterable[object], conjunction: str = "and") -> str:
    words = [str(item) for item in items]
    return "".join(words) if len(words) < 2 else f"{', '.join(words[:-1])} {conjunction} {words[-1]}"


def counted(count: int, noun: str, plural: str = "") -> str:
    """'one year', 'three years', '12 years'."""
    word = _NUMBER_WORDS[count] if 0 <= count <= 10 else f"{count:,}"
    return f"{word} {noun if count == 1 else plural or noun + 's'}"


@dataclass(frozen=True)
class Units:
    """What one unit of the data is worth, and the unit in which tables show it. None is "not stated"."""

    name: UnitName | None = None
    display: UnitName | None = None

    @property
    def scale(self) -> float:
        """Dollars in one unit of the data."""
        return SCALES[self.name or "dollars"]

    @property
    def shown(self) -> UnitName | None:
        return (self.display or self.name) if self.name else None

    @property
    def display_factor(self) -> float:
        return self.scale / SCALES[self.shown or "dollars"]

    @property
    def caption(self) -> str:
        captions = {"dollars": "US dollars", "thousands": "$ thousands", "millions": "$ millions"}
        return captions.get(self.shown or "", "units as supplied")

    def to_dollars(self, amount: float | None) -> int | None:
        return int(round_half_up(amount * self.scale)) if exists(amount) else None

    def from_dollars(self, value: float | None) -> float | None:
        return None if value is None else value / self.scale

    def money(self, amount: float | None) -> str:
        """An amount in the data's units, as prose gives it."""
        if self.name is None or not exists(amount):
            return number(amount, 2 if exists(amount) and 0 < abs(amount) < 100 else 0)
        return rounded_dollars(amount * self.scale)

    def visible_in_prose(self, amount: float | None) -> bool:
        """Whether `money` would write this amount as anything but zero."""
        return any(digit in self.money(amount) for digit in "123456789")

    def visible(self, amount: float | None) -> bool:
        """Whether a table would print this amount as anything but zero."""
        return exists(amount) and abs(self.displayed(amount, "amount")) * 10 ** self.digits("amount") >= 0.5

    def digits(self, kind: Kind) -> int:
        return _DIGITS.get(kind, 1 if self.shown == "millions" else 0)

    def displayed(self, value: float, kind: Kind) -> float:
        """The number that a table prints for this value, before rounding."""
        return value * {"amount": self.display_factor, "percent": 100.0}.get(kind, 1.0)

    def cell(self, value: float | None, kind: Kind = "amount", digits: int | None = None) -> str:
        """A figure as tables give it: negatives in brackets."""
        if not exists(value):
            return MISSING
        text = number(self.displayed(value, kind), self.digits(kind) if digits is None else digits)
        text += "%" if kind == "percent" else ""
        return f"({text[1:]})" if text.startswith("−") else text
