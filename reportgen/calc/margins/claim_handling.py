"""The unpaid cost of handling claims.

Source: Conger and Nolibos, Estimating ULAE Liabilities: Rediscovering and Expanding Kittel's Approach.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from reportgen.arrays import Floats, divide, floats
from reportgen.errors import NotApplicable
from reportgen.triangle import Triangle


def expense_ratios(expense: Floats, basis: Floats) -> tuple[Floats, float]:
    """By year and in total. A year whose basis is not positive has no ratio."""
    if basis.sum() <= 0:
        raise NotApplicable("the losses or counts that the expense is measured against add to zero or less")
    return divide(expense, np.maximum(basis, 0)), float(expense.sum() / basis.sum())


def expected_by_calendar_year(ultimates: Floats, pattern: Sequence[float]) -> Floats:
    """Each accident year's ultimate spread by an incremental pattern (Mango and Allen)."""
    return floats(np.convolve(ultimates, pattern)[: len(ultimates)])


def calendar_movement(triangle: Triangle, end: int) -> float:
    """The change over the 12 months to month `end`, on the origins that the triangle still follows. NaN if unknown."""
    first_end = triangle.origins[0].start
    if not first_end < end <= triangle.valuation:
        return np.nan

    def value(row: int, month: int) -> float:
        age = month - triangle.origins[row].start
        if age == triangle.latest_ages[row]:
            return float(triangle.latest[row])
        return (
            0.0
            if age <= 0
            else triangle.values[row, triangle.ages.index(age)]
            if age in triangle.ages
            else np.nan
        )

    followed = [
        row
        for row, origin in enumerate(triangle.origins)
        if end - origin.start <= max(triangle.ages[-1], triangle.latest_ages[row])
    ]
    return float(sum(value(row, end) - value(row, end - 12) for row in followed))


def spread_expense(expense: Floats, drivers: Sequence[tuple[float, Floats]]) -> Floats:
    """Cumulative expense by origin and age, each year's spread by weighted shares of incremental triangles."""
    size = len(expense)
    calendar = np.add.outer(np.arange(size), np.arange(size))
    spread = np.where(calendar < size, 0.0, np.nan)
    for weight, increments in (driver for driver in drivers if driver[0]):
        for year, amount in enumerate(expense):
            cells = increments[calendar == year]
            if not cells.sum() > 0:
                raise NotApplicable("a calendar year has no claims or payments to spread its expense over")
            spread[calendar == year] += weight * amount * cells / cells.sum()
    return floats(np.cumsum(spread, axis=1))


def developed_expense(cumulative: Floats, tail: float) -> tuple[Floats, Floats]:
    """Each origin's paid expense and its volume-weighted factor to ultimate."""
    linked = ~np.isnan(cumulative[:, 1:] + cumulative[:, :-1])
    earlier, later = (
        np.where(linked, part, 0).sum(axis=0) for part in (cumulative[:, :-1], cumulative[:, 1:])
    )
    if (earlier <= 0).any():
        raise NotApplicable("the expense triangle has an age with nothing paid")
    to_ultimate = np.cumprod(np.append(later / earlier, tail)[::-1])[::-1]
    last = [int(np.flatnonzero(~np.isnan(row))[-1]) for row in cumulative]
    return floats(cumulative[np.arange(len(last)), last]), floats(to_ultimate[last])
