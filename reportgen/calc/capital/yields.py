"""Yields taxed in different ways, as the fully taxable yield that leaves the same income (Feldblum and Thandi)."""

from __future__ import annotations

import math
from collections.abc import Iterable


def income_tax_rate(tax_rate: float, exempt_share: float, proration: float) -> float:
    """An insurer adds the prorated part of its exempt income back."""
    return tax_rate * (1 - exempt_share * (1 - proration))


def gain_after_tax(growth: float, years: float, gains_rate: float) -> float:
    """The annual yield when growth compounds untaxed and is taxed on sale."""
    return math.expm1(math.log1p(((1 + growth) ** years - 1) * (1 - gains_rate)) / years)


def gain_tax_rate(growth: float, years: float, gains_rate: float) -> float:
    """The annual rate of tax that deferral amounts to."""
    return 1 - gain_after_tax(growth, years, gains_rate) / growth if growth else gains_rate


def layered_tax(rates: Iterable[float]) -> float:
    """The tax on income that passes through several taxpayers."""
    return 1 - math.prod(1 - rate for rate in rates)


def effective_yield(nominal: float, periods: int) -> float:
    """The annual rate equal to one that compounds `periods` times a year."""
    return nominal if periods == 1 else (1 + nominal / periods) ** periods - 1


def real_yield(earned: float, inflation: float) -> float:
    return (1 + earned) / (1 + inflation) - 1
