"""The tax rules that a memo uses: a dated set from assets/tax, with any changes that its author makes."""

from __future__ import annotations

import tomllib
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from reportgen.exhibit import Cell, Value
from reportgen.fields import Rate, Settings, setting
from reportgen.resources import ASSETS

CAPTIONS = {
    "rate": "Income tax rate",
    "proration": "Share of exempt income added back",
    "dividend_deduction": "Dividends-received deduction",
    "revenue_offset": "Revenue offset on unearned premium",
    "admission_years": "Years of reversal admitted as deferred tax",
    "admission_limit": "Limit on deferred tax, as a share of surplus",
}


class TaxSettings(Settings):
    year: int | None = setting(
        None, "Whose rules to use; the year after the valuation date by default.", ge=1900
    )
    confirmed: bool = setting(False, "The rules on file have been checked against the law.")
    rate: Rate | None = setting(None, "The income tax rate.", ge=0, le=0.99)
    proration: Rate | None = setting(
        None, "The share of exempt income added back; 0 for a non-insurer.", ge=0, le=1
    )
    dividend_deduction: Rate | None = setting(None, "The dividends-received deduction.", ge=0, le=1)
    revenue_offset: Rate | None = setting(None, "The taxed share of unearned premium.", ge=0, le=1)
    admission_years: int | None = setting(None, "Deferred tax reversing this soon is admitted.", ge=0, le=100)
    admission_limit: Rate | None = setting(None, "Its limit as a share of surplus.", ge=0, le=1)

    def changed_by(self, other: TaxSettings | None) -> TaxSettings:
        """With each rule that `other` gives in its place. Another year's rules need their own confirmation."""
        changes = other.model_dump(exclude_unset=True) if other else {}
        same_law = changes.get("year", self.year) == self.year
        return self.model_copy(update={"confirmed": self.confirmed and same_law} | changes)


@dataclass(frozen=True)
class TaxLaw:
    """`year` is None for the latest rules. `given` names those that the author supplied instead."""

    year: int | None
    # The first year of the rate on file.
    rate_since: int
    confirmed: bool
    given: Sequence[str]
    rate: float
    proration: float
    dividend_deduction: float
    revenue_offset: float
    admission_years: int
    admission_limit: float

    def on_file(self, used: Sequence[str]) -> bool:
        return any(name not in self.given for name in used)

    def open_items(self, used: Sequence[str], place: str = "tax") -> dict[str, str]:
        unconfirmed = self.on_file(used) and not self.confirmed
        return {f"{place}.confirmed": "Confirmation that these tax rules apply"} if unconfirmed else {}

    def rows(self, used: Sequence[str]) -> list[tuple[str, Value]]:
        return [
            (CAPTIONS[name], Cell(getattr(self, name), "count" if "years" in name else "percent"))
            for name in used
        ]


def tax_law(settings: TaxSettings, day: date | None) -> TaxLaw:
    """With neither a year nor a date, the latest rules."""
    rules = tomllib.loads((ASSETS / "tax" / "us-federal.toml").read_text(encoding="utf-8"))
    year = settings.year or (day.year + 1 if day else None)
    since = {}
    for name, values in rules.items():
        years = sorted(map(int, values))
        since[name] = max((first for first in years if year is None or first <= year), default=years[0])
    on_file = {name: rules[name][str(first)] for name, first in since.items()}
    given = settings.model_dump(exclude={"year", "confirmed"}, exclude_none=True)
    return TaxLaw(year, since["rate"], settings.confirmed, list(given), **(on_file | given))


@dataclass(frozen=True)
class BenchmarkYield:
    """A portfolio's pre-tax equivalent yield, and the tax settings that it was worked under."""

    rate: float
    tax: TaxSettings
