"""Distributions known only from a printed table. Outside the table they answer NaN, never a guess."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from reportgen.arrays import Floats, floats
from reportgen.calc.distribution import GivenMoments, Meaning


@dataclass(frozen=True, eq=False)
class Percentiles(GivenMoments):
    """Stated percentiles joined by straight lines. The moments are stated too; `spread` may be NaN."""

    amounts: Floats
    levels: Floats
    centre: float
    spread: float
    meaning: Meaning

    def cdfs(self, amounts: ArrayLike) -> Floats:
        below, above = 0 if self.levels[0] == 0 else np.nan, 1 if self.levels[-1] == 1 else np.nan
        return floats(np.interp(floats(amounts), self.amounts, self.levels, below, above))

    def quantiles(self, levels: ArrayLike) -> Floats:
        return floats(np.interp(floats(levels), self.levels, self.amounts, np.nan, np.nan))


class Binned(Percentiles):
    """Cells (lower, upper], where `amounts` are the edges and each amount takes its cell's cumulative share."""

    def cdfs(self, amounts: ArrayLike) -> Floats:
        shares = np.concatenate([[np.nan], self.levels, [1 if self.levels[-1] == 1 else np.nan]])
        return floats(shares[np.searchsorted(self.amounts, floats(amounts))])

    def quantiles(self, levels: ArrayLike) -> Floats:
        """The midpoint of the cell with the nearest share, as Bass and Khury read their tables."""
        wanted = floats(levels)
        nearest = np.round(np.abs(np.subtract.outer(wanted, self.levels)), 12).argmin(axis=-1)
        inside = (wanted >= self.levels[0]) & (wanted <= self.levels[-1])
        return np.where(inside, (self.amounts[nearest] + self.amounts[nearest + 1]) / 2, np.nan)
