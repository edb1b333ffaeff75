"""When unpaid claims will be paid, from the selected paid pattern."""

from __future__ import annotations

import numpy as np

from reportgen.arrays import Floats, divide, floats
from reportgen.calc.reserving.development import factors_at
from reportgen.calc.reserving.projections import share_developed
from reportgen.triangle import Triangle

TAIL_YEARS = 10
TAIL_DECAY_LIMITS = (0.5, 0.85)


def tail_decay(triangle: Triangle, cumulative: Floats) -> float:
    """The share of unpaid claims that survives a year at the oldest ages, kept within TAIL_DECAY_LIMITS."""
    oldest = triangle.ages[-1]
    unpaid = 1 - share_developed(factors_at(triangle, cumulative, floats([max(oldest - 12, 1), oldest])))
    return float(np.clip(np.nan_to_num(divide(unpaid[1], unpaid[0])), *TAIL_DECAY_LIMITS))


def payout_shares(triangle: Triangle, cumulative: Floats, ages: Floats) -> Floats:
    """For origins now at `ages`, the share of unpaid claims paid in each following year. Rows add to 1.

    The unpaid share never rises. Past the triangle it decays geometrically and ends after TAIL_YEARS.
    An origin that the pattern calls fully paid settles in the first year.
    """
    oldest = triangle.ages[-1]
    years = int(np.ceil(max(oldest - ages.min(), 0) / 12)) + TAIL_YEARS
    future = ages[:, None] + 12 * np.arange(years + 1)
    inside = factors_at(triangle, cumulative, np.minimum(future, oldest).ravel()).reshape(future.shape)
    beyond = np.maximum(future - np.maximum(ages, oldest)[:, None], 0) / 12
    unpaid = np.clip(np.nan_to_num(1 - share_developed(inside), nan=1.0), 0, 1)
    unpaid = np.where(beyond < TAIL_YEARS, unpaid * tail_decay(triangle, cumulative) ** beyond, 0.0)
    unpaid = np.minimum.accumulate(unpaid, axis=1)
    shares = np.nan_to_num(divide(unpaid[:, :-1] - unpaid[:, 1:], unpaid[:, :1]))
    shares[unpaid[:, 0] == 0, 0] = 1.0
    return shares[:, : np.flatnonzero(shares.any(axis=0))[-1] + 1]
