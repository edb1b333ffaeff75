"""What a pattern expected to emerge between two valuations."""

from __future__ import annotations

import numpy as np

from reportgen.arrays import Floats, divide
from reportgen.calc.reserving.development import factors_at
from reportgen.calc.reserving.payout import tail_decay
from reportgen.calc.reserving.projections import share_developed
from reportgen.triangle import Triangle


def factors_into_tail(triangle: Triangle, cumulative: Floats, ages: Floats) -> Floats:
    """Factors to ultimate, with the tail running off past the oldest age as it does in the payout pattern."""
    years_beyond = np.maximum(ages - triangle.ages[-1], 0) / 12
    undeveloped = 1 - share_developed(factors_at(triangle, cumulative, ages))
    return divide(1, 1 - undeveloped * tail_decay(triangle, cumulative) ** years_beyond)


def expected_emergence(remaining: Floats, factor_then: Floats, factor_now: Floats) -> Floats:
    """Remaining development x (share developed now - then) / share undeveloped then (Friedland 2010, chapter 15)."""
    then, now = share_developed(factor_then), share_developed(factor_now)
    released: Floats = np.nan_to_num(np.where(np.abs(1 - then) > 1e-12, divide(now - then, 1 - then), 0.0))
    return remaining * released
