"""The accounts of taking on a block of reserves for a lump sum (Feldblum, The Pricing of Commutations)."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

import numpy as np

from reportgen.arrays import Floats, divide
from reportgen.calc.capital.terms import Terms
from reportgen.calc.margins import equity_flows as engine

Admission = Literal["none", "admitted", "gross"]


@dataclass(frozen=True, eq=False)
class Block:
    """Arrays run from the transaction date, when nothing is paid, to the last payment.

    Within a year, the price is taxed at the first payment date and no deferred tax arises before it.
    """

    times: Floats
    payments: Floats
    held: Floats
    tax_reserves: Floats
    deferred_tax: Floats
    within_year: bool


def block(
    times: Floats,
    payments: Floats,
    full_tax_reserves: Floats,
    held: Floats | None,
    implicit: bool,
    capped: bool,
    tax_rate: float,
    admitted_years: int | None,
    within_year: bool,
) -> Block:
    """`held` is None at full value. An implicit discount scales both tax reserves and deferred tax.

    Under a tabular discount, `capped` keeps tax reserves from exceeding those held.
    """
    unpaid = engine.unpaid_after(payments, times)
    if held is None or implicit:
        scale = 1.0 if held is None else np.nan_to_num(divide(held, unpaid))
        tax_reserves = scale * full_tax_reserves
        deferred = scale * engine.deferred_tax_asset(unpaid, full_tax_reserves, tax_rate, admitted_years)
    else:
        tax_reserves = np.minimum(full_tax_reserves, held if capped else np.inf)
        deferred = engine.deferred_tax_asset(held, tax_reserves, tax_rate, admitted_years)
    if within_year:
        tax_reserves[0] = deferred[0] = 0.0
    return Block(times, payments, unpaid if held is None else held, tax_reserves, deferred, within_year)


def flows_at(price: float, reserves: Block, terms: Terms) -> engine.EquityFlows:
    dates = np.arange(len(reserves.times))
    received = price * (dates == 0)
    taxed = price * (dates == int(reserves.within_year))
    accounts = engine.Accounts(
        times=reserves.times,
        underwriting_cash=received - reserves.payments,
        liabilities=reserves.held,
        surplus=terms.reserve_surplus * reserves.held + terms.premium_surplus * received,
        taxable_underwriting=taxed - engine.taxable_losses(reserves.payments, reserves.tax_reserves),
        # A short first period earns simple interest.
        yields=terms.investment_yield * np.diff(reserves.times, prepend=0.0),
        deferred_tax=reserves.deferred_tax,
    )
    return engine.equity_flows(accounts, terms.tax_rate)


def price_for(reserves: Block, terms: Terms) -> float:
    return engine.break_even_price(
        lambda price: flows_at(price, reserves, terms), terms.target_return, float(reserves.payments.sum())
    )


def released_charge(recoverable_charge: float, credit_marginal: float) -> float:
    """Half of the credit charge moves with reserves; the rest counts at its own marginal effect."""
    return recoverable_charge * (0.5 + 0.5 * credit_marginal)
