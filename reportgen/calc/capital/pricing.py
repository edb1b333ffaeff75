"""The premium at which a one-year policy earns a target return, and the ratios that present it.

The presentation is Feldblum and Thandi's. Their paper leaves the accounts to another, so those are reportgen's own.
"""

from __future__ import annotations

from dataclasses import astuple, dataclass

import numpy as np

from reportgen.arrays import Floats, share
from reportgen.calc.capital.terms import Terms
from reportgen.calc.cashflows import CashFlows
from reportgen.calc.margins import equity_flows as engine

BASE_LOSS = 1000.0


@dataclass(frozen=True, eq=False)
class Policy:
    """Arrays are by date from inception. `losses` and `ulae` are amounts; the next three are per unit of premium."""

    periods_per_year: int
    times: Floats
    losses: Floats
    ulae: Floats
    collected: Floats
    expenses: Floats
    dividends: Floats
    tax_factors: Floats
    adequacy: float
    revenue_offset: float
    admitted_years: int

    @property
    def earned(self) -> Floats:
        return np.minimum(self.times, 1.0)

    @property
    def held(self) -> Floats:
        paid = np.cumsum(self.losses + self.ulae)
        return self.adequacy * (self.earned * float(paid[-1]) - paid)


def flows_at(premium: float, policy: Policy, terms: Terms) -> engine.EquityFlows:
    held, unearned = policy.held, premium * (1 - policy.earned)
    claims, costs = policy.losses + policy.ulae, premium * (policy.expenses + policy.dividends)
    gap = held * (1 - policy.tax_factors)
    revenue = premium * (policy.times == 0) - (1 - policy.revenue_offset) * np.diff(unearned, prepend=0.0)
    # Only the accidents that have happened give rise to the balance still unreversed later.
    reversing = gap - policy.earned * engine.later(gap, policy.admitted_years * policy.periods_per_year)
    deferred = terms.tax_rate * (policy.revenue_offset * unearned + reversing)
    accounts = engine.Accounts(
        times=policy.times,
        underwriting_cash=premium * policy.collected - costs - claims,
        liabilities=unearned + held,
        surplus=terms.reserve_surplus * held + terms.premium_surplus * premium * (policy.times < 1),
        taxable_underwriting=revenue - costs - engine.taxable_losses(claims, held - gap),
        yields=(1 + terms.investment_yield) ** (1 / policy.periods_per_year) - 1,
        deferred_tax=deferred if policy.admitted_years else np.zeros_like(deferred),
        receivables=premium * (1 - np.cumsum(policy.collected)),
    )
    return engine.equity_flows(accounts, terms.tax_rate)


def premium_for(policy: Policy, terms: Terms) -> float:
    return engine.break_even_price(
        lambda premium: flows_at(premium, policy, terms), terms.target_return, BASE_LOSS
    )


@dataclass(frozen=True)
class Amounts:
    """A policy's premium and costs, all nominal or all discounted."""

    premium: float
    loss: float
    ulae: float
    expense: float
    dividends: float
    tax: float


def amounts(premium: float, policy: Policy, tax: Floats, rate: float) -> Amounts:
    flows = (
        premium * policy.collected,
        policy.losses,
        policy.ulae,
        premium * policy.expenses,
        premium * policy.dividends,
        tax,
    )
    return Amounts(*(CashFlows(policy.times, paid).present_value(rate) for paid in flows))


@dataclass(frozen=True)
class Presentation:
    """Discounted ratios and the shares are to discounted premium. The equity charge is the net margin."""

    nominal: Amounts
    discounted: Amounts
    loss_ratio: float
    combined_ratio: float
    underwriting_margin: float
    discounted_combined_ratio: float
    gross_margin: float
    equity_charge: float
    nominal_equity_charge: float
    tax_share: float
    net_margin_share: float
    tax_share_of_gross_margin: float | None


def present(nominal: Amounts, discounted: Amounts) -> Presentation:
    costs, present_costs = (sum(astuple(basis)[1:5]) for basis in (nominal, discounted))
    gross = discounted.premium - present_costs
    return Presentation(
        nominal=nominal,
        discounted=discounted,
        loss_ratio=nominal.loss / nominal.premium,
        combined_ratio=costs / nominal.premium,
        underwriting_margin=1 - costs / nominal.premium,
        discounted_combined_ratio=present_costs / discounted.premium,
        gross_margin=gross,
        equity_charge=gross - discounted.tax,
        nominal_equity_charge=nominal.premium - present_costs - discounted.tax,
        tax_share=discounted.tax / discounted.premium,
        net_margin_share=(gross - discounted.tax) / discounted.premium,
        tax_share_of_gross_margin=share(discounted.tax, gross if gross > 1e-9 * nominal.premium else None),
    )


@dataclass(frozen=True)
class SpreadLoading:
    """The share of premium that pays for holding surplus for one year."""

    investment_yield: float
    target_return: float
    after_tax_yield: float
    holding_cost: float
    after_tax_loading: float
    pre_tax_loading: float
    loading_at_inception: float


def spread_loading(terms: Terms) -> SpreadLoading:
    earned, tax = terms.investment_yield, terms.tax_rate
    cost = engine.holding_cost(terms.target_return, earned, tax)
    loading = cost * terms.premium_surplus
    pre_tax = loading / (1 - tax)
    return SpreadLoading(
        earned, terms.target_return, earned * (1 - tax), cost, loading, pre_tax, pre_tax / (1 + earned)
    )
