"""Combining ranges of estimates: by root sum of squares (McClenahan 2003, Table 4), or under a correlation."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from reportgen.arrays import Floats, floats
from reportgen.calc.correlation import combined_sd


@dataclass(frozen=True)
class EstimateRange:
    """Amounts an actuary could defend as a reserve. It is not a span of outcomes."""

    low: float
    best: float
    high: float

    @property
    def width(self) -> float:
        return self.high - self.low

    @property
    def below(self) -> float:
        return self.best - self.low

    @property
    def above(self) -> float:
        return self.high - self.best

    @property
    def position(self) -> float:
        """How far up the range the best estimate lies; the middle when there is no width."""
        return (self.best - self.low) / self.width if self.width > 0 else 0.5

    def beyond(self, amount: float) -> float:
        """How far `amount` lies above the range, or below it if negative."""
        return amount - min(max(amount, self.low), self.high)


@dataclass(frozen=True)
class CombinedRange(EstimateRange):
    summed_low: float
    summed_high: float

    @property
    def lopsided(self) -> bool:
        """An end lies outside the summed ends, as weighting positions by size allows."""
        allowance = 1e-9 * max(abs(self.summed_low), abs(self.summed_high), 1)
        return self.low < self.summed_low - allowance or self.high > self.summed_high + allowance


def combine(parts: Iterable[EstimateRange]) -> CombinedRange:
    """W = sqrt(sum w^2); P = sum(best x position) / sum(best); low = sum(best) - P W; high = low + W.

    A negative best estimate adds its amount and width but has no say in P. With no positive one, P is 0.
    """
    cells = list(parts)
    best = floats([cell.best for cell in cells])
    weights = np.maximum(best, 0)
    width = float(np.sqrt(sum(cell.width**2 for cell in cells)))
    position = float(weights @ [cell.position for cell in cells] / weights.sum()) if weights.any() else 0.0
    centre = float(best.sum())
    return CombinedRange(
        low=centre - position * width,
        best=centre,
        high=centre + max(1 - position, 0) * width,
        summed_low=float(sum(cell.low for cell in cells)),
        summed_high=float(sum(cell.high for cell in cells)),
    )


def added(parts: Iterable[EstimateRange], correlation: Floats | None = None) -> CombinedRange:
    """The distances to each end add as standard deviations do: in full, unless a `correlation` matrix is given."""
    lows, bests, highs = floats([(part.low, part.best, part.high) for part in parts]).T
    below, above = (
        float(distances.sum()) if correlation is None else combined_sd(distances, correlation)
        for distances in (bests - lows, highs - bests)
    )
    best = float(bests.sum())
    return CombinedRange(best - below, best, best + above, float(lows.sum()), float(highs.sum()))
