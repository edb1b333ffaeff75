"""What a triangle's diagonals show."""

from __future__ import annotations

import numpy as np

from reportgen.arrays import Floats, Ints, divide, floats
from reportgen.triangle import Triangle

EARLY_MONTHS = 36


def diagonal_departures(triangle: Triangle, dates: Ints) -> Floats:
    """Losses at each date over what the volume-weighted link ratios expected, less one, for the early ages."""
    links = max(EARLY_MONTHS // triangle.step, 1)
    before, after = triangle.values[:, :-1][:, :links], triangle.values[:, 1:][:, :links]
    known = (before > 0) & (after > 0)
    known &= known.sum(axis=0) > 1
    before, after = np.where(known, before, 0), np.where(known, after, 0)
    expected = before * np.nan_to_num(divide(after.sum(axis=0), before.sum(axis=0)))
    on = [triangle.cell_dates[:, 1:][:, :links] == date for date in dates]
    return floats(divide([after[cells].sum() for cells in on], [expected[cells].sum() for cells in on]) - 1)
