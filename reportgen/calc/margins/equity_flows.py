"""The shareholders' cash in a block of business, after tax and after funding reserves and surplus.

Sources: Feldblum, The Pricing of Commutations; Feldblum and Thandi, Financial Pricing Models for
Property-Casualty Insurance Products. Every array has one value for each date, and is zero before the first.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from reportgen.arrays import Floats, floats
from reportgen.calc.cashflows import CashFlows
from reportgen.calc.roots import root
from reportgen.errors import NotApplicable

# Returns are looked for from -99% to 10,000% a year.
RETURN_LIMITS = (-0.99, 100.0)
_SCAN_POINTS = 4001


@dataclass(frozen=True, eq=False)
class Accounts:
    """`yields` are pre-tax, each for the whole period that ends at its date; the first is not used."""

    times: Floats
    underwriting_cash: Floats
    liabilities: Floats
    surplus: Floats
    taxable_underwriting: Floats
    yields: Floats | float
    # Admitted assets that earn nothing.
    deferred_tax: Floats | float = 0.0
    receivables: Floats | float = 0.0


@dataclass(frozen=True, eq=False)
class EquityFlows:
    """A negative flow is capital that the shareholders pay in."""

    accounts: Accounts
    required_assets: Floats
    investable_assets: Floats
    investment_income: Floats
    tax: Floats
    asset_change: Floats
    flows: Floats

    def net_present_value(self, rate: float) -> float:
        return CashFlows(self.accounts.times, self.flows).present_value(rate)

    def returns(self) -> list[float]:
        """Every internal rate of return, ascending. There may be none, or several if late flows turn negative."""
        # Flows that are only rounding error would otherwise give roots of their own.
        size = max(np.abs(self.flows).max(), np.abs(self.accounts.underwriting_cash).max())
        real = np.abs(self.flows) > 1e-11 * size
        if not real.any():
            return []
        times, flows = self.accounts.times[real], self.flows[real]

        def scaled_values(forces: Floats) -> Floats:
            exponents = -np.outer(forces, times)
            return floats((np.exp(exponents - exponents.max(axis=1, keepdims=True)) * flows).sum(axis=1))

        grid = floats(np.linspace(np.log1p(RETURN_LIMITS[0]), np.log1p(RETURN_LIMITS[1]), _SCAN_POINTS))
        return [
            math.expm1(root(lambda force: scaled_values(floats([force]))[0], grid[at], grid[at + 1]))
            for at in np.flatnonzero(np.diff(scaled_values(grid) > 0))
        ]

    def return_on_capital(self, target: float) -> float | None:
        """With no capital paid in at the start, a root is a borrowing rate and not a return."""
        return self.return_nearest(target) if self.flows[0] < 0 else None

    def return_nearest(self, target: float) -> float | None:
        return min(self.returns(), key=lambda rate: abs(rate - target), default=None)


def equity_flows(accounts: Accounts, tax_rate: float) -> EquityFlows:
    """Flow = underwriting cash + investment income - tax - growth in investable assets. Tax losses refund at once."""
    required = accounts.liabilities + accounts.surplus
    investable = required - accounts.deferred_tax - accounts.receivables
    opening = np.append(0.0, investable[:-1])
    income = accounts.yields * opening
    tax = tax_rate * (accounts.taxable_underwriting + income)
    change = investable - opening
    flows = accounts.underwriting_cash + income - tax - change
    return EquityFlows(accounts, required, investable, income, tax, change, flows)


def break_even_price(flows_at: Callable[[float], EquityFlows], target_return: float, scale: float) -> float:
    """The price that earns the target. Value is linear in price, so two trials settle it; `scale` is a typical price."""
    trial = abs(scale) or 1.0
    at_zero, at_trial = (flows_at(price).net_present_value(target_return) for price in (0.0, trial))
    slope = (at_trial - at_zero) / trial
    if slope <= 1e-12:
        raise NotApplicable("a higher price ties up so much surplus that no price earns the target return")
    return -at_zero / slope


def later(balances: Floats, dates: int) -> Floats:
    """The balance that many dates on; zero past the end."""
    return floats(np.append(balances, np.zeros(dates))[dates:])


def unpaid_after(payments: Floats, times: Floats, rate: float = 0.0) -> Floats:
    """At each date, the value of the payments that fall after it."""
    waits = times[None, :] - times[:, None]
    return floats(((waits > 0) * (1 + rate) ** -np.maximum(waits, 0)) @ payments)


def taxable_losses(payments: Floats, tax_reserves: Floats) -> Floats:
    """Losses incurred on the tax basis: paid plus the change in tax reserves."""
    return floats(payments + np.diff(tax_reserves, prepend=0.0))


def deferred_tax_asset(held: Floats, tax_reserves: Floats, tax_rate: float, dates: int | None = 1) -> Floats:
    """The part of tax x (held - tax reserves) that reverses within `dates`, or all of it for None. It may be negative."""
    gap = held - tax_reserves
    return floats(tax_rate * (gap if dates is None else gap - later(gap, dates)))


def holding_cost(target_return: float, investment_yield: float, tax_rate: float) -> float:
    """What a unit of capital must earn from underwriting in a year, after tax."""
    return target_return - investment_yield * (1 - tax_rate)
