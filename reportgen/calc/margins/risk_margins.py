"""The cushion above discounted reserves, split between policyholders and investors, and the accounts that release it.

Source: Philbrick, Accounting for Risk Margins, CAS Forum, Spring 1994, with its errata.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, fields
from statistics import NormalDist

import numpy as np

from reportgen.arrays import Floats, divide, floats
from reportgen.calc.roots import root


def deficit_factor(cv: float, deficit_ratio: float) -> float:
    """Assets over mean losses at which lognormal losses exceed them by `deficit_ratio` of the mean, on average."""
    sigma, cdf = math.sqrt(math.log1p(cv**2)), NormalDist().cdf

    def excess(log_factor: float) -> float:
        z = sigma / 2 - log_factor / sigma
        return cdf(z) - math.exp(log_factor) * cdf(z - sigma) - deficit_ratio

    return math.exp(root(excess, -30.0, 30.0))


def deficit_factor_of(outcomes: Floats, deficit_ratio: float) -> float:
    """The same for equally likely outcomes, given as multiples of the expected losses."""

    def excess(assets: float) -> float:
        return float(np.maximum(outcomes - assets, 0).mean()) - deficit_ratio

    return root(excess, float(outcomes.min()) - 1, float(outcomes.max()))


@dataclass(frozen=True, eq=False)
class Standard:
    """`factors` are required assets over discounted losses by age; the last serves for later ages."""

    rate: float
    target_return: float
    factors: Floats
    timing: float = 0.5


@dataclass(frozen=True, eq=False)
class Margins:
    """Now and at each year-end. The broad margin is the narrow one, a liability, plus the surplus one."""

    nominal: Floats
    discounted: Floats
    broad: Floats
    narrow: Floats
    surplus: Floats


def _remaining(amounts: Floats, rate: float, timing: float) -> Floats:
    years = np.arange(len(amounts))
    waits = years[None, :] - years[:, None]
    return floats(((waits >= 0) * (1 + rate) ** -(np.maximum(waits, 0) + timing)) @ amounts)


def margins(payments: Floats, standard: Standard, age: int = 0) -> Margins:
    """The narrow margin is (return - rate) x the later broad margins, discounted at the return."""
    flows = floats(np.append(payments, 0.0))
    discounted = _remaining(flows, standard.rate, standard.timing)
    broad = (
        standard.factors[np.minimum(age + np.arange(len(flows)), len(standard.factors) - 1)] - 1
    ) * discounted
    narrow = (standard.target_return - standard.rate) * _remaining(broad, standard.target_return, 1.0)
    return Margins(_remaining(flows, 0.0, 0.0), discounted, broad, narrow, broad - narrow)


@dataclass(frozen=True, eq=False)
class BalanceSheets:
    """The day before the premium arrives, that day, and each year-end. The discount is negative."""

    assets: Floats
    unearned_premium: Floats
    nominal_reserve: Floats
    discount: Floats
    risk_margin: Floats
    liabilities: Floats
    surplus: Floats


@dataclass(frozen=True, eq=False)
class Income:
    """By year, signed by the effect on surplus."""

    premium: Floats
    incurred: Floats
    interest_on_reserves: Floats
    interest_on_margins: Floats
    change_in_margin: Floats
    change_in_discount: Floats
    net_income: Floats
    opening_surplus: Floats
    dividend: Floats
    paid_in: Floats
    closing_surplus: Floats
    margin_released: Floats
    investor_return: Floats


def statements(
    payments: Floats, standard: Standard, revisions: Mapping[int, Floats], earmarked: bool = False
) -> tuple[BalanceSheets, Income]:
    """`revisions` restate all payments at the end of a year. `earmarked` holds the whole cushion in surplus."""
    years = max(map(len, [payments, *revisions.values()]))
    views = [np.pad(payments, (0, years - len(payments)))]
    for year in range(1, years + 1):
        views.append(
            np.pad(revisions[year], (0, years - len(revisions[year]))) if year in revisions else views[-1]
        )
    seen = [margins(view, standard) for view in views]
    nominal, discounted, broad, narrow, _ = (
        floats([getattr(item, field.name)[date] for date, item in enumerate(seen)])
        for field in fields(Margins)
    )
    opening = np.arange(years + 1) == 0
    held = narrow * opening if earmarked else narrow
    surplus, paid = broad - held, views[-1]
    # On the first day the premium is unearned: no reserve, discount or margin has yet passed through income.
    reserve, discount = nominal * ~opening, (discounted - nominal) * ~opening
    premium = (discounted[0] + narrow[0]) * opening[:-1]
    parts = (
        floats(premium),
        -(paid + np.diff(reserve)),
        standard.rate * discounted[:-1] - paid * ((1 + standard.rate) ** (1 - standard.timing) - 1),
        standard.rate * broad[:-1],
        -np.diff(held * ~opening),
        -np.diff(discount),
    )
    income = floats(np.sum(parts, axis=0))
    dividend = -np.maximum(income, 0)
    account = (surplus[:-1], dividend, np.diff(surplus) - income - dividend, surplus[1:])
    # A surplus that is only rounding error has no return.
    invested = np.where(np.abs(surplus[:-1]) > 1e-9 * np.abs(nominal).max(), surplus[:-1], 0)
    earned = Income(*parts, income, *account, -np.diff(held), divide(income, invested))
    owed = (
        np.append(0.0, line) for line in (discounted * opening, reserve, discount, held, discounted + held)
    )
    unearned, reserve, discount, held, liabilities = owed
    assets = np.append(surplus[0], discounted + broad)
    return BalanceSheets(
        assets, unearned, reserve, discount, held, liabilities, np.append(surplus[0], surplus)
    ), earned


def steady_state(payments: Floats, standard: Standard) -> dict[str, float]:
    """One policy of each age at a year-end. Margin and surplus include the policy written the next day."""
    run, income = margins(payments, standard), statements(payments, standard, {})[1]
    reserve, discounted = float(run.nominal[1:].sum()), float(run.discounted[1:].sum())
    yearly = (
        "premium",
        "incurred",
        "interest_on_reserves",
        "interest_on_margins",
        "net_income",
        "margin_released",
    )
    return {
        "assets": discounted + float(run.broad.sum()),
        "nominal_reserve": reserve,
        "discount": discounted - reserve,
        "risk_margin": float(run.narrow.sum()),
        "surplus": float(run.surplus.sum()),
        "unearned_premium": float(run.discounted[0]),
    } | {name: float(getattr(income, name).sum()) for name in yearly}


def release_schedules(run: Margins, life: int, decay: float) -> dict[str, Floats]:
    """Simple ways to write off the opening narrow margin, beside the exact one."""
    dates = np.arange(max(life + 1, len(run.narrow)))
    age = np.minimum(dates, life)
    shares = {
        "straight_line": 1 - age / life,
        "double_declining": max(1 - 2 / life, 0) ** age * (age < life),
        "exponential": (np.exp(-decay * age) - math.exp(-decay * life)) / -math.expm1(-decay * life),
        "payout": np.pad(divide(run.nominal, run.nominal[0]), (0, len(dates) - len(run.nominal))),
    }
    exact = floats(np.pad(run.narrow, (0, len(dates) - len(run.narrow))))
    return {"exact": exact} | {name: floats(run.narrow[0] * left) for name, left in shares.items()}


@dataclass(frozen=True, eq=False)
class Emergence:
    premium: float
    investment_income: Floats
    change_in_reserve: Floats
    incurred: Floats
    profit: Floats


def profit_emergence(loss: float, profit: float, years: int, rate: float, reserve_rate: float) -> Emergence:
    """Appendix A: one loss paid at the end of the last year, reserved at `reserve_rate`. Profit is paid out."""
    premium, left = (loss + profit) / (1 + rate) ** years, np.arange(years)[::-1]
    reserve = loss * (1 + reserve_rate) ** -floats(left) * (left > 0)
    interest, change = rate * np.append(premium, reserve[:-1]), np.diff(reserve, prepend=0.0)
    incurred = change + loss * (left == 0)
    return Emergence(premium, interest, change, incurred, premium * (left == years - 1) + interest - incurred)
