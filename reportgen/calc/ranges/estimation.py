"""The coefficient of estimation, CE(x) = 100 F(x) / F(mean) (Bass and Khury 2003)."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce

import numpy as np

from reportgen.calc.distribution import Discrete, Distribution
from reportgen.calc.ranges.convolution import added
from reportgen.calc.ranges.tabulated import Percentiles
from reportgen.errors import NotApplicable


@dataclass(frozen=True)
class Placed:
    """An amount, the share of the distribution at or below it, and its coefficient. NaN is off the table."""

    amount: float
    share: float
    coefficient: float


@dataclass(frozen=True, eq=False)
class Scale:
    """`mean` and `sd` are exact where the distribution is only a grid."""

    distribution: Distribution
    mean: float
    sd: float

    @property
    def share_at_mean(self) -> float:
        return self.distribution.cdf(self.mean)

    def place(self, amount: float) -> Placed:
        share = self.distribution.cdf(amount) if math.isfinite(amount) else math.nan
        return Placed(amount, share, 100 * share / self.share_at_mean)

    def amount_at(self, coefficient: float) -> float:
        """NaN for a coefficient that no amount reaches."""
        share = coefficient * self.share_at_mean / 100
        return self.distribution.quantile(share) if 0 < share < 1 else math.nan

    def threshold(self, amount: float) -> float:
        """The points gained by moving `amount` above the mean."""
        return self.place(self.mean + amount).coefficient - 100

    def half_width(self, centre: float, points: float) -> float:
        """The least distance either side of `centre` that spans twice `points`; NaN if none does."""

        def span(width: float) -> float:
            return self.place(centre + width).coefficient - self.place(centre - width).coefficient

        # The span rises in steps, so a root finder could stop on either side of the one that is wanted.
        low, high = 0.0, abs(centre - self.mean) + 40 * self.sd
        for _ in range(70):
            middle = (low + high) / 2
            low, high = (middle, high) if span(middle) < 2 * points else (low, middle)
        return high if span(high) >= 2 * points else math.nan


def independent_sum(parts: Sequence[Scale]) -> Scale:
    if len(parts) == 1:
        return parts[0]
    if any(isinstance(part.distribution, Percentiles) for part in parts):
        raise NotApplicable("a table that leaves out its tails cannot be added to another distribution")
    levels = (np.arange(2**14) + 0.5) / 2**14
    grids = [
        item if isinstance(item, Discrete) else Discrete.of(item.quantiles(levels), item.meaning)
        for item in (part.distribution for part in parts)
    ]
    whole = reduce(added, grids)
    outcomes = all(grid.meaning == "outcomes" for grid in grids)
    return Scale(
        Discrete(whole.values, whole.masses, "outcomes" if outcomes else "estimates", whole.error),
        sum(part.mean for part in parts),
        math.hypot(*(part.sd for part in parts)),
    )
