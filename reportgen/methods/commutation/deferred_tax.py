"""Two checks on deferred tax that stand beside the price and do not change it."""

from __future__ import annotations

from dataclasses import dataclass

from reportgen.arrays import floats
from reportgen.calc.margins.equity_flows import deferred_tax_asset
from reportgen.errors import refusal
from reportgen.methods.commutation.settings import DeferredTaxBalance, DeferredTaxLimit
from reportgen.methods.context import Context
from reportgen.methods.shared.tax_law import TaxLaw


@dataclass(frozen=True)
class Balance:
    """Each pair is the amount now and a year on."""

    reserves: tuple[float, float]
    tax_reserves: tuple[float, float]
    discount: tuple[float, float]
    reversal: float
    gross: float
    admitted: float


@dataclass(frozen=True)
class LimitCheck:
    revenue_offset: float
    gross_on_reserves: float
    reversing_on_reserves: float
    before_limit: float
    admitted: float
    lost: float


def balance(given: DeferredTaxBalance, law: TaxLaw) -> Balance:
    """With paid factors to ultimate F, the reserve a year on is the reserve x (1 - 1/F2) / (1 - 1/F1)."""
    later = given.next_reserves
    if later is None:
        now, then = (1 - 1 / factor for factor in given.paid_factors)
        later = given.reserves * then / now
    held = floats([given.reserves, later])
    taxed = held * given.tax_factors
    discount = held - taxed
    gross, admitted = (float(deferred_tax_asset(held, taxed, law.rate, years)[0]) for years in (None, 1))
    pairs = [(float(pair[0]), float(pair[1])) for pair in (held, taxed, discount)]
    return Balance(pairs[0], pairs[1], pairs[2], float(discount[0] - discount[1]), gross, admitted)


def limit_check(given: DeferredTaxLimit, law: TaxLaw, context: Context) -> LimitCheck:
    surplus = context.surplus if given.surplus is None else given.surplus
    if surplus is None:
        raise refusal(
            "no-surplus", "The limit is a share of surplus.", "deferred_tax_limit", "Give its `surplus`."
        )
    offset = law.rate * law.revenue_offset * given.unearned_premium
    gross = law.rate * given.reserves * (1 - given.average_factor)
    before = offset + gross * given.reversing_share
    admitted = min(before, law.admission_limit * max(surplus, 0))
    return LimitCheck(offset, gross, gross * given.reversing_share, before, admitted, before - admitted)
