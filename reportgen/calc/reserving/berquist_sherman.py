"""Restate history to today's case adequacy or settlement speed (Berquist and Sherman 1977)."""

from __future__ import annotations

from typing import Literal

import numpy as np

from reportgen.arrays import Floats, Ints, divide, floats
from reportgen.errors import NotApplicable
from reportgen.triangle import Triangle


def _newest_rows(triangle: Triangle) -> Ints:
    """The newest origin observed at each age."""
    if triangle.has_partial_diagonal or triangle.step != triangle.origins[0].months:
        raise NotApplicable("it needs origins and ages of equal length and a whole latest diagonal")
    rows = np.where(~np.isnan(triangle.values), np.arange(len(triangle.origins))[:, None], 0)
    return np.asarray(rows.max(axis=0), dtype=np.int64)


def restate_case_adequacy(paid: Triangle, reported: Triangle, open_counts: Floats, trend: float) -> Triangle:
    """Paid + open claims x the newest average case reserve at that age, deflated to each origin."""
    newest, ages = _newest_rows(reported), np.arange(len(reported.ages))
    average_case = divide(reported.values - paid.values, open_counts)[newest, ages]
    years = floats([origin.start / 12 for origin in reported.origins])
    deflated = average_case / (1 + trend) ** (years[newest] - years[:, None])
    # With no claim open on the diagonal there is no average to carry back.
    restated = np.where(np.isnan(deflated), reported.values, paid.values + deflated * open_counts)
    return reported.with_values(restated, reported.latest)


def restate_settlement(
    paid: Triangle, closed: Floats, ultimate_counts: Floats, interpolation: Literal["exponential", "linear"]
) -> Triangle:
    """Paid as if each origin had closed claims at the newest disposal rates.

    Paid, or its log, is linear in closed counts between neighbouring ages and extended at the ends.
    """
    newest, ages = _newest_rows(paid), np.arange(len(paid.ages))
    disposal = divide(closed[newest, ages], ultimate_counts[newest])
    restated = paid.values.copy()
    for row, amounts in enumerate(paid.values):
        known = np.flatnonzero(~np.isnan(amounts) & ~np.isnan(closed[row]))
        counts, first = np.unique(closed[row, known], return_index=True)
        if len(counts) < 2:
            continue
        levels = amounts[known][first]
        if interpolation == "exponential":
            if (levels <= 0).any():
                raise NotApplicable("exponential interpolation needs positive paid amounts")
            levels = np.log(levels)
        earlier = known[newest[known] != row]
        target = disposal[earlier] * ultimate_counts[row]
        left = np.clip(np.searchsorted(counts, target) - 1, 0, len(counts) - 2)
        fitted = levels[left] + (target - counts[left]) * (np.diff(levels) / np.diff(counts))[left]
        restated[row, earlier] = np.exp(fitted) if interpolation == "exponential" else fitted
    return paid.with_values(restated, paid.latest)
