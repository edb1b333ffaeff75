"""Figures that Schedule P defines."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from reportgen.triangle import LossData

PART_1_RESERVE_COLUMNS = range(13, 23)


@dataclass(frozen=True)
class Part1Reserves:
    net_losses: float
    net_lae: float
    gross_losses: float
    gross_lae: float


def part_1_reserves(columns: Mapping[int, float]) -> Part1Reserves:
    """Undiscounted reserves in dollars from the Part 1 Summary total line, which is in thousands.

    Columns come in pairs, gross then ceded. Column 23 is a memo item and is not subtracted.
    """
    gross_losses, gross_lae = columns[13] + columns[15], columns[17] + columns[19] + columns[21]
    ceded_losses, ceded_lae = columns[14] + columns[16], columns[18] + columns[20] + columns[22]
    amounts = (gross_losses - ceded_losses, gross_lae - ceded_lae, gross_losses, gross_lae)
    return Part1Reserves(*(amount * 1000 for amount in amounts))


def reserve_development(data: LossData, valuation: int, years: int = 1) -> float | None:
    """The change over `years` in Part 2 incurred, on rows valued at both dates, Prior included."""
    incurred = data.triangles.get("incurred")
    if incurred is None:
        return None
    earlier = valuation - 12 * years

    def diagonal(month: int) -> dict[int, float]:
        rows, columns = np.nonzero((incurred.cell_dates == month) & ~np.isnan(incurred.values))
        found = dict(zip(rows.tolist(), incurred.values[rows, columns].tolist(), strict=True))
        prior = data.prior.get("incurred", {})
        return {**found, -1: prior[month]} if month in prior else found

    now, then = diagonal(valuation), diagonal(earlier)
    rows = sorted(now.keys() & then.keys())
    return sum(now[row] - then[row] for row in rows) if rows else None
