"""The least unearned premium reserve for long-duration contracts: the largest of three tests.

Source: Lusk, Unearned Premium Reserve for Long-Term Policies, on SSAP No. 65.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace

from reportgen.calc.cashflows import CashFlows


@dataclass(frozen=True)
class Tests:
    """Refundable premium; premium in proportion to future costs; their present value less guaranteed premiums."""

    refund: float
    proportional: float
    present_value: float
    # The interest that the third test takes credit for.
    investment_income: float

    @property
    def results(self) -> tuple[float, float, float]:
        return self.refund, self.proportional, self.present_value

    @property
    def reserve(self) -> float:
        return max(self.results)

    @property
    def governing(self) -> int:
        """The lowest-numbered test that gives the reserve."""
        return self.results.index(self.reserve) + 1

    def funded(self, share: float) -> Tests:
        """With interest on only that share of the assets."""
        lost = (1 - share) * self.investment_income
        return replace(
            self, present_value=self.present_value + lost, investment_income=self.investment_income - lost
        )


def three_tests(
    premium: float, refund: float, incurred: float, future: CashFlows, premiums: CashFlows, rate: float
) -> Tests:
    """Future costs are dated when they are incurred, not when they are paid."""
    value = future.present_value(rate)
    proportional = premium * future.total / (incurred + future.total) if future.total else 0.0
    return Tests(refund, proportional, value - premiums.present_value(rate), future.total - value)


def pooled(years: Iterable[Tests]) -> Tests:
    rows = [(*item.results, item.investment_income) for item in years]
    return Tests(*(sum(row[index] for row in rows) for index in range(4)))


def rate_cap(portfolio_yield: float, treasury_yield: float, reduction: float) -> float:
    return max(min(portfolio_yield - reduction, treasury_yield), 0.0)


def funded_share(groups: Iterable[Tests], available: float) -> float:
    """How much of the third test the invested assets cover, after loss reserves."""
    needed = sum(max(item.present_value, 0) for item in groups)
    return min(1.0, max(available, 0) / needed) if needed else 1.0


def loaded_rate(rate: float, load: float, duration: float) -> float:
    """The discount rate that has the effect of a load on an amount paid after `duration` years."""
    return float((1 + rate) * (1 + load) ** (-1 / duration) - 1)


def implied_load(rate: float, lower_rate: float, duration: float) -> float:
    return float(((1 + rate) / (1 + lower_rate)) ** duration - 1)
