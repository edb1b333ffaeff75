"""What a pattern expected to emerge between two valuations."""

from __future__ import annotations

import numpy as np

from reportgen.arrays import Floats, divide
from reportgen.calc.reserving.projections import share_developed


def expected_emergence(remaining: Floats, factor_then: Floats, factor_now: Floats) -> Floats:
    """Remaining development x (share developed now - then) / share undeveloped then (Friedland 2010, chapter 15)."""
    then, now = share_developed(factor_then), share_developed(factor_now)
    released: Floats = np.nan_to_num(np.where(np.abs(1 - then) > 1e-12, divide(now - then, 1 - then), 0.0))
    return remaining * released
