"""A development pattern: the share developed by age, with no triangle behind it."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from reportgen.arrays import Floats, divide, floats
from reportgen.calc.reserving.projections import share_developed
from reportgen.triangle import Triangle

TAIL_YEARS = 10
TAIL_DECAY_LIMITS = (0.5, 0.85)


@dataclass(frozen=True, eq=False)
class Pattern:
    """Factors to ultimate at `ages`, in months from the start of an origin that lasts `origin_months`."""

    ages: tuple[int, ...]
    cumulative: Floats
    origin_months: int = 12

    @classmethod
    def on(cls, triangle: Triangle, cumulative: Floats) -> Pattern:
        return cls(triangle.ages, cumulative, triangle.origins[0].months)

    def average_age(self, months: ArrayLike) -> Floats:
        """Of the exposure elapsed by then."""
        return np.maximum(floats(months) - self.origin_months / 2, floats(months) / 2)

    def at(self, ages: ArrayLike) -> Floats:
        """Factors to ultimate at any ages, for the exposure elapsed by each.

        Between two known ages, the share developed is linear in the average age. Beyond the oldest the tail applies.
        """
        ages, grid = floats(ages), floats(self.ages)
        elapsed_only = self.cumulative * np.minimum(grid / self.origin_months, 1)
        developed = np.interp(
            self.average_age(ages),
            np.append(0, self.average_age(grid)),
            np.append(0, divide(1, elapsed_only)),
        )
        nearest = np.minimum(np.searchsorted(grid, ages), len(grid) - 1)
        return np.where(ages >= grid[nearest], elapsed_only[nearest], divide(1, developed))

    @property
    def tail_decay(self) -> float:
        """The share of unpaid claims that survives a year at the oldest ages, kept within TAIL_DECAY_LIMITS."""
        unpaid = 1 - share_developed(self.at([max(self.ages[-1] - 12, 1), self.ages[-1]]))
        return float(np.clip(np.nan_to_num(divide(unpaid[1], unpaid[0])), *TAIL_DECAY_LIMITS))

    def into_tail(self, ages: Floats) -> Floats:
        """As `at`, with the tail running off past the oldest age as it does in the payout."""
        years_beyond = np.maximum(ages - self.ages[-1], 0) / 12
        return divide(1, 1 - (1 - share_developed(self.at(ages))) * self.tail_decay**years_beyond)

    def payout_shares(self, ages: Floats) -> Floats:
        """For origins now at `ages`, the share of unpaid claims paid in each following year. Rows add to 1.

        The unpaid share never rises. Past the oldest age it decays geometrically and ends after TAIL_YEARS.
        An origin that the pattern calls fully paid settles in the first year.
        """
        oldest = self.ages[-1]
        years = int(np.ceil(max(oldest - ages.min(), 0) / 12)) + TAIL_YEARS
        future = ages[:, None] + 12 * np.arange(years + 1)
        inside = self.at(np.minimum(future, oldest).ravel()).reshape(future.shape)
        beyond = np.maximum(future - np.maximum(ages, oldest)[:, None], 0) / 12
        unpaid = np.clip(np.nan_to_num(1 - share_developed(inside), nan=1.0), 0, 1)
        unpaid = np.where(beyond < TAIL_YEARS, unpaid * self.tail_decay**beyond, 0.0)
        unpaid = np.minimum.accumulate(unpaid, axis=1)
        shares = np.nan_to_num(divide(unpaid[:, :-1] - unpaid[:, 1:], unpaid[:, :1]))
        shares[unpaid[:, 0] == 0, 0] = 1.0
        return shares[:, : np.flatnonzero(shares.any(axis=0))[-1] + 1]


def expected_emergence(remaining: Floats, factor_then: Floats, factor_now: Floats) -> Floats:
    """Remaining development x (share developed now - then) / share undeveloped then (Friedland 2010, chapter 15)."""
    then, now = share_developed(factor_then), share_developed(factor_now)
    released: Floats = np.nan_to_num(np.where(np.abs(1 - then) > 1e-12, divide(now - then, 1 - then), 0.0))
    return remaining * released
