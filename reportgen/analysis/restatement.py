"""History that differs between two extracts of the same data."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

import numpy as np

from reportgen.periods import Period, end_date
from reportgen.triangle import Book, Triangle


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


def _cells(triangle: Triangle) -> dict[tuple[Period, int], float]:
    known = np.argwhere(~np.isnan(triangle.values))
    return {
        (triangle.origins[row], int(triangle.cell_dates[row, column])): float(triangle.values[row, column])
        for row, column in known
    }


def restated_history(before: Book, now: Book) -> Iterator[Restated]:
    """An origin that has left the data altogether, as the oldest does in Schedule P, is not a restatement."""
    for name, bases in before.items():
        for basis, old in bases.items():
            new = now.get(name, {}).get(basis)
            for measure, triangle in old.triangles.items():
                if new and measure in new.triangles:
                    current = _cells(new.triangles[measure])
                    for (origin, month), value in _cells(triangle).items():
                        if origin in new.origins and not np.isclose(
                            current.get((origin, month), np.nan), value, rtol=1e-9
                        ):
                            yield Restated(
                                name,
                                basis,
                                measure,
                                origin.label,
                                end_date(month),
                                value,
                                current.get((origin, month)),
                            )
