"""The top US federal corporate income tax rate, by tax year."""

from __future__ import annotations

from datetime import date

# The first year of each rate.
TAX_RATES = {1979: 0.46, 1987: 0.40, 1988: 0.34, 1993: 0.35, 2018: 0.21}


def federal_tax_rate(day: date | None) -> tuple[float, int]:
    """The rate in the year after `day`, or the latest on file, with the year in which it began."""
    since = max((year for year in TAX_RATES if day is None or year <= day.year + 1), default=min(TAX_RATES))
    return TAX_RATES[since], since
