"""A bond insurer's IBNR and the measures of its book (McNichols, Monoline Insurance & Financial Guaranty Reserving)."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

import numpy as np

from reportgen.arrays import Floats, divide, floats, share
from reportgen.calc.cashflows import CashFlows

Approach = Literal["bornhuetter_ferguson", "cape_cod", "development", "expected_loss_ratio"]


def unemerged(premium: Floats, loss_ratio: float, emerged: Floats) -> Floats:
    """Earned premium x loss ratio x (1 - share emerged). The paper calls this Stanard-Buhlmann."""
    return premium * loss_ratio * (1 - emerged)


def cape_cod_ratio(premium: Floats, incurred: Floats, emerged: Floats) -> float | None:
    """The book's own loss ratio: incurred losses over the premium whose losses should have emerged."""
    return share(float(incurred.sum()), float(premium @ emerged))


def indications(
    premium: Floats, incurred: Floats, emerged: Floats, loss_ratio: float | None
) -> dict[Approach, Floats]:
    """IBNR by origination year. Development is NaN where nothing should have emerged yet."""
    found: dict[Approach, Floats] = {}
    if loss_ratio is not None:
        found["bornhuetter_ferguson"] = unemerged(premium, loss_ratio, emerged)
    if (own := cape_cod_ratio(premium, incurred, emerged)) is not None:
        found["cape_cod"] = unemerged(premium, own, emerged)
    found["development"] = divide(incurred, emerged) - incurred
    if loss_ratio is not None:
        found["expected_loss_ratio"] = premium * loss_ratio - incurred
    return found


def share_at(pattern: Floats, ages: Floats) -> Floats:
    """A cumulative pattern at ages in years: linear between year-ends, and NaN past an unfinished one."""
    beyond = 1.0 if pattern[-1] == 1 else np.nan
    return floats(np.interp(ages, np.arange(len(pattern) + 1), np.append(0.0, pattern), right=beyond))


def repaid_share(repayments: Floats) -> Floats:
    repaid = np.cumsum(repayments)
    return floats(repaid / repaid[-1])


def average_life(repayments: Floats, elapsed: int = 0) -> float | None:
    """Years to the average year-end repayment that remains after `elapsed` years, counted from then."""
    return CashFlows.yearly(repayments[elapsed:], 1.0).mean_term


@dataclass(frozen=True, eq=False)
class Projection:
    """Triangles by origination year and age. Losses never make premium earn early."""

    premium: Floats
    expected: Floats
    ibnr: Floats

    @classmethod
    def of(cls, ultimate_premium: Floats, earning: Floats, emerged: Floats, loss_ratio: float) -> Projection:
        years = np.arange(len(ultimate_premium))
        premium = np.where(
            np.add.outer(years, years) < len(years), np.outer(ultimate_premium, earning), np.nan
        )
        return cls(premium, premium * loss_ratio * emerged, unemerged(premium, loss_ratio, emerged))


def by_year_end(triangle: Floats) -> Floats:
    """The sum over origination years at each year-end."""
    size = len(triangle)
    return floats([np.fliplr(triangle).trace(size - 1 - year) for year in range(size)])


def margin_of_safety(ending_capital: float, stress_losses: float) -> float:
    """How many times the resources cover the losses of a stress test."""
    return 1 + ending_capital / stress_losses
