"""History that differs between two extracts of the same data."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from statistics import median

import numpy as np

from reportgen.periods import Period, end_date
from reportgen.readers.cells import NOT_MONEY
from reportgen.triangle import Book, LossData


@dataclass(frozen=True)
class Restated:
    """`now` is None for a cell that the new data no longer has."""

    segment: str
    basis: str
    measure: str
    origin: str
    valuation: date
    before: float
    now: float | None


def _cells(data: LossData, valuation: int) -> dict[str, dict[tuple[Period, int], float]]:
    """By measure. Premium and exposure are history once their origin has ended, and are dated at `valuation`."""
    cells = {}
    for measure, triangle in data.triangles.items():
        dates = triangle.cell_dates
        cells[measure] = {
            (triangle.origins[row], int(dates[row, column])): float(triangle.values[row, column])
            for row, column in np.argwhere(~np.isnan(triangle.values))
        }
    for measure in ("premium", "exposure"):
        if (amounts := getattr(data, measure)) is not None:
            cells[measure] = {
                (origin, valuation): float(amount)
                for origin, amount in zip(data.origins, amounts, strict=True)
                if origin.start + origin.months <= valuation and not np.isnan(amount)
            }
    return cells


def _valuations(data: LossData) -> set[int]:
    """The dates at which any triangle has an amount."""
    return {
        int(month) for item in data.triangles.values() for month in item.cell_dates[~np.isnan(item.values)]
    }


def _compared(before: Book, now: Book, scale: float) -> Iterator[Restated]:
    for name, bases in before.items():
        for basis, old in bases.items():
            if new := now.get(name, {}).get(basis):
                valuation, origins = old.shape.valuation, set(new.origins)
                current = _cells(new, valuation)
                # A valuation that the new data lacks altogether is absent, not restated.
                dates = _valuations(new)
                for measure, cells in _cells(old, valuation).items():
                    factor = 1 if measure in NOT_MONEY else scale
                    for (origin, month), value in cells.items() if measure in current else ():
                        if origin in origins and (month in dates or measure not in old.triangles):
                            found = current[measure].get((origin, month))
                            yield Restated(
                                name, basis, measure, origin.label, end_date(month), value * factor, found
                            )


def restated_history(before: Book, now: Book, scale: float = 1.0) -> Iterator[Restated]:
    """An origin that has left the data altogether, as the oldest does in Schedule P, is not a restatement.

    `scale` brings `before` to the units of `now`. Where they differ, rounding to the coarser one is passed over.
    """
    for cell in _compared(before, now, scale):
        rounding = 0.0 if scale == 1 or cell.measure in NOT_MONEY else max(scale, 1) / 2
        if cell.now is None or not math.isclose(cell.now, cell.before, abs_tol=rounding + 1e-8):
            yield cell


def absent_valuations(before: Book, now: Book) -> dict[str, list[date]]:
    """By segment, the old diagonals that the new data lacks, as when one loss run replaces another."""
    found: dict[str, set[int]] = {}
    for name, bases in before.items():
        for basis, old in bases.items():
            if new := now.get(name, {}).get(basis):
                first = new.origins[0].start
                lacking = {month for month in _valuations(old) - _valuations(new) if month > first}
                found.setdefault(name, set()).update(lacking)
    return {name: [end_date(month) for month in sorted(months)] for name, months in found.items() if months}


def typical_ratio(before: Book, now: Book) -> float:
    """The median of new to old over the amounts that both give; 1 where they share none."""
    cells = (cell for cell in _compared(before, now, 1) if cell.measure not in NOT_MONEY)
    return median([abs(cell.now / cell.before) for cell in cells if cell.now and cell.before] or [1.0])
