"""Two tests of the chain ladder's assumptions (Mack 1994, appendices G and H)."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from reportgen.arrays import Floats, Ints

# Mack's bands: about 50% for correlation, which he wants to catch early, and about 95% for calendar effects.
CORRELATION_BAND = 0.67
CALENDAR_BAND = 2.0


@dataclass(frozen=True)
class AssumptionTest:
    statistic: float
    expected: float
    variance: float
    low: float
    high: float
    holds: bool


def _judged(statistic: float, expected: float, variance: float, band: float) -> AssumptionTest:
    low, high = (expected + sign * band * math.sqrt(variance) for sign in (-1, 1))
    return AssumptionTest(statistic, expected, variance, low, high, low <= statistic <= high)


def _ranks(values: Floats) -> Floats:
    """Ties share their average rank."""
    ordered = np.sort(values)
    return (np.searchsorted(ordered, values, "left") + np.searchsorted(ordered, values, "right")) / 2


def correlation_test(ratios: Floats) -> AssumptionTest | None:
    """Spearman's correlation between each age's ratios and the next's, weighted by pairs less one."""
    weighted = weights = 0.0
    for first, second in zip(ratios.T[:-1], ratios.T[1:], strict=True):
        both = ~np.isnan(first + second)
        if both.sum() > 1 and np.ptp(first[both]) > 1e-12 and np.ptp(second[both]) > 1e-12:
            weight = int(both.sum()) - 1
            weighted += weight * float(np.corrcoef(_ranks(first[both]), _ranks(second[both]))[0, 1])
            weights += weight
    return _judged(weighted / weights, 0.0, 1 / weights, CORRELATION_BAND) if weights else None


def calendar_test(ratios: Floats, diagonals: Ints) -> AssumptionTest | None:
    """Counts, on each diagonal, the fewer of the ratios above and below their age's median."""
    sides = np.zeros(ratios.shape)
    for age, column in enumerate(ratios.T):
        known = ~np.isnan(column)
        if known.any():
            sides[known, age] = np.sign(np.round(column[known] - np.median(column[known]), 12))
    statistic = expected = variance = 0.0
    for diagonal in np.unique(diagonals):
        above, below = (int((sides[diagonals == diagonal] == side).sum()) for side in (1, -1))
        if (count := above + below) > 1:
            central = math.comb(count - 1, (count - 1) // 2) * count / 2**count
            mean = count / 2 - central
            statistic += min(above, below)
            expected += mean
            variance += count * (count - 1) / 4 - central * (count - 1) + mean - mean**2
    return _judged(statistic, expected, variance, CALENDAR_BAND) if variance > 0 else None
