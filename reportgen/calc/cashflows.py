"""Dated payments and their present value."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from reportgen.arrays import Floats, floats
from reportgen.calc.roots import root


@dataclass(frozen=True, eq=False)
class CashFlows:
    """`amounts` paid at `times`, in years from the valuation date."""

    times: Floats
    amounts: Floats

    @classmethod
    def yearly(cls, amounts: Iterable[float], timing: float = 0.5) -> CashFlows:
        """One amount a year, paid `timing` of the way through it."""
        values = floats(list(amounts))
        return cls(floats(np.arange(len(values)) + timing), values)

    @classmethod
    def combined(cls, parts: Iterable[CashFlows]) -> CashFlows:
        flows = list(parts)
        times, slots = np.unique(np.concatenate([flow.times for flow in flows]), return_inverse=True)
        return cls(times, floats(np.bincount(slots, np.concatenate([flow.amounts for flow in flows]))))

    @property
    def total(self) -> float:
        return float(self.amounts.sum())

    @property
    def mean_term(self) -> float | None:
        """Average years to payment, undiscounted."""
        return float(self.times @ self.amounts) / self.total if self.total > 0 else None

    def present_value(self, rate: float | Floats) -> float:
        """At one annual effective rate, or a spot rate for each payment."""
        return float(np.sum(self.amounts * (1 + rate) ** -self.times))

    def scaled(self, factor: float) -> CashFlows:
        return CashFlows(self.times, self.amounts * factor)

    def by_year(self) -> Floats:
        """The amounts in each following year. One at a year's end belongs to that year."""
        years = np.maximum(np.ceil(self.times).astype(np.int64) - 1, 0)
        return floats(np.bincount(years, self.amounts))

    def duration(self, rate: float | Floats) -> float | None:
        """Macaulay duration: average years to payment, weighted by present value."""
        return CashFlows(self.times, self.amounts * (1 + rate) ** -self.times).mean_term

    def level_rate(self, value: float) -> float | None:
        """The one rate, from -50% to 1,000%, at which the payments are worth `value`."""
        low, high = -0.5, 10.0
        if not self.present_value(high) < value < self.present_value(low):
            return None
        return root(lambda rate: self.present_value(rate) - value, low, high)
