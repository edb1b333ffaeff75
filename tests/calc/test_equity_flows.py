"""The equity-flow engine's identities, on a reserve taken over at a year-end."""

import numpy as np
import pytest

from reportgen.calc.cashflows import CashFlows
from reportgen.calc.margins import equity_flows as engine
from reportgen.calc.margins.cost_of_capital import Terms, capital_runoff
from reportgen.errors import NotApplicable


def transfer(payments, price, rate, tax, surplus, deferred=True, on_price=0.0):
    paid = np.append(0.0, payments)
    times = np.arange(len(paid), dtype=float)
    held, for_tax = engine.unpaid_after(paid, times), engine.unpaid_after(paid, times, rate)
    received = price * (times == 0)
    taxable = received - engine.taxable_losses(paid, for_tax)
    asset = engine.deferred_tax_asset(held, for_tax, tax) if deferred else 0.0
    capital = surplus * held + on_price * received
    return engine.equity_flows(
        engine.Accounts(times, received - paid, held, capital, taxable, rate, asset), tax
    )


@pytest.mark.parametrize("seed", range(10))
def test_identities_hold_at_the_solved_price(seed):
    draw = np.random.default_rng(seed).uniform
    payments, rate, tax, surplus = draw(1, 100, 1 + seed), draw(0.01, 0.08), draw(0, 0.4), draw(0.1, 0.5)
    price = engine.break_even_price(lambda price: transfer(payments, price, rate, tax, surplus), 0.12, 100)
    run = transfer(payments, price, rate, tax, surplus)
    cash, times = run.accounts.underwriting_cash, run.accounts.times
    assert run.return_nearest(0.12) == pytest.approx(0.12)
    assert run.flows.sum() == pytest.approx((1 - tax) * (cash.sum() + run.investment_income.sum()))
    assert run.accounts.taxable_underwriting.sum() == pytest.approx(cash.sum())
    assert run.net_present_value(rate) == pytest.approx(CashFlows(times, cash - run.tax).present_value(rate))


def test_price_over_present_value_is_the_cost_of_capital():
    payments = np.array([50.0, 30, 20])
    flows = CashFlows.yearly(payments, 1.0)
    price = engine.break_even_price(
        lambda price: transfer(payments, price, 0.08, 0.35, 0.11, False), 0.12, 100
    )
    capital = capital_runoff(flows, Terms(0.08, 0.35, 0), 0.11).capital
    cost = engine.holding_cost(0.12, 0.08, 0.35) * CashFlows.yearly(capital, 1.0).present_value(0.12)
    assert price - flows.present_value(0.08) == pytest.approx(cost / 0.65)


@pytest.mark.parametrize(
    ("cash", "rates"), [([-100, 230, -132], [0.1, 0.2]), ([1, 1, 1], []), ([0, 0, 0], [])]
)
def test_every_return_is_found(cash, rates):
    zero = np.zeros(3)
    accounts = engine.Accounts(np.arange(3.0), np.array(cash, dtype=float), zero, zero, zero, 0.0)
    assert engine.equity_flows(accounts, 0).returns() == pytest.approx(rates)


def test_no_price_when_value_falls_with_price():
    with pytest.raises(NotApplicable, match="no price"):
        engine.break_even_price(lambda price: transfer([100.0], price, 0.02, 0.2, 0, on_price=50), 0.2, 100)
