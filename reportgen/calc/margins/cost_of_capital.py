"""A risk margin as the cost of the capital that unpaid losses tie up.

Source: Fair Value Accounting for Property-Casualty Insurance Liabilities, Casualty Actuarial Society.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from reportgen.arrays import Floats, floats
from reportgen.calc.cashflows import CashFlows
from reportgen.calc.margins.equity_flows import holding_cost


@dataclass(frozen=True)
class CostRates:
    """From double taxation alone to the whole shortfall from the target return."""

    minimum: float
    midpoint: float
    maximum: float


def cost_rates(risk_free: float, tax_rate: float, target_return: float) -> CostRates:
    least, most = tax_rate * risk_free, holding_cost(target_return, risk_free, tax_rate)
    return CostRates(least, (least + most) / 2, most)


@dataclass(frozen=True)
class Terms:
    """`timing` is how far through each year its cost falls."""

    risk_free: float
    tax_rate: float
    cost_rate: float
    timing: float = 0.0

    @property
    def after_tax_rate(self) -> float:
        return self.risk_free * (1 - self.tax_rate)

    def cost_value(self, capital: Floats) -> Floats:
        """The present value of each year's cost of holding `capital`."""
        years = np.arange(len(capital)) + self.timing
        return floats(self.cost_rate * capital * (1 + self.after_tax_rate) ** -years)


@dataclass(frozen=True, eq=False)
class CapitalRunoff:
    """By year, measured at its start. `capital` is the implicit discount plus the reserve charge."""

    balance: Floats
    implicit_discount: Floats
    capital: Floats
    asset_capital: Floats
    reinsurance_capital: Floats
    cost: Floats
    cost_value: Floats
    reserve_margin: float
    asset_margin: float
    reinsurance_margin: float

    @property
    def margin(self) -> float:
        return self.reserve_margin + self.asset_margin + self.reinsurance_margin


def capital_runoff(
    payments: CashFlows, terms: Terms, reserve: float, asset: float = 0.0, reinsurance: float = 0.0
) -> CapitalRunoff:
    """The charges are shares of the nominal balance. A payment due within a year counts for its part of the year."""
    waits = payments.times[None, :] - np.arange(math.ceil(payments.times.max()))[:, None]
    held = np.clip(waits, 0, 1) * payments.amounts
    balance = held.sum(axis=1)
    discount = (held * (1 - (1 + terms.risk_free) ** -np.maximum(waits, 0))).sum(axis=1)
    parts = (discount + reserve * balance, asset * balance, reinsurance * balance)
    whole = parts[0] + parts[1] + parts[2]
    first, second, third = (float(terms.cost_value(part).sum()) for part in parts)
    return CapitalRunoff(
        balance, discount, *parts, terms.cost_rate * whole, terms.cost_value(whole), first, second, third
    )


def summed(parts: Sequence[CapitalRunoff]) -> CapitalRunoff:
    years = max(len(part.balance) for part in parts)

    def added(name: str) -> Any:
        values = [getattr(part, name) for part in parts]
        return sum(np.pad(value, (0, years - len(value))) if np.ndim(value) else value for value in values)

    return CapitalRunoff(*(added(item.name) for item in fields(CapitalRunoff)))


def unfunded_margin(cost: Floats, terms: Terms, discount_rate: float) -> float:
    """What a margin set at `discount_rate` lacks after a year of after-tax interest and one year-end cost."""
    now, next_year = (CashFlows.yearly(part, 1.0).present_value(discount_rate) for part in (cost, cost[1:]))
    return next_year - (now * (1 + terms.after_tax_rate) - float(cost[:1].sum()))


def rbc_reserve_charge(development: float, income_factor: float) -> float:
    return (1 + development) * income_factor - 1


def rbc_premium_charge(loss_ratio: float, income_factor: float, expense_ratio: float) -> float:
    return loss_ratio * income_factor + expense_ratio - 1


@dataclass(frozen=True)
class Covariance:
    """What one more unit of a charge adds to risk-based capital."""

    after_covariance: float
    covariance_ratio: float
    marginal_reserve: float
    marginal_premium: float
    concentration: float


def rbc_covariance(charges: Sequence[float], largest_line_share: float) -> Covariance:
    """`charges` are R1 to R5. Half of the credit charge, R3, moves with reserves."""
    fixed_income, equity, credit, reserves, premium = charges
    whole = math.hypot(fixed_income, equity, credit / 2, reserves + credit / 2, premium)
    marginal = (reserves + credit / 2) / whole
    return Covariance(whole, whole / sum(charges), marginal, premium / whole, 0.7 + 0.3 * largest_line_share)


def asset_charge(average: float, marginal_effect: float, multiple: float, reserve_charge: float) -> float:
    """The charge on the assets behind the reserve, its capital and the asset capital itself."""
    held = average * marginal_effect * multiple
    return held * (1 + reserve_charge + held)


def receivable_capital(non_admitted: float, credit_charge: float, marginal_effect: float) -> float:
    return non_admitted + (1 - non_admitted) * credit_charge * (0.5 + 0.5 * marginal_effect)
