"""Management's choices that a price rests on, and the price as two of them vary."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from reportgen.arrays import Floats, floats
from reportgen.errors import NotApplicable


@dataclass(frozen=True)
class Terms:
    """The yield is before tax and the return after it. Surplus is held on the price and on reserves."""

    target_return: float
    investment_yield: float
    tax_rate: float
    premium_surplus: float
    reserve_surplus: float


@dataclass(frozen=True, eq=False)
class Grid:
    """`values` is NaN where no price earns the target."""

    row_input: str
    rows: Sequence[float]
    column_input: str
    columns: Sequence[float]
    values: Floats


def grid(
    solve: Callable[[Terms], float],
    base: Terms,
    down: tuple[str, Sequence[float]],
    across: tuple[str, Sequence[float]],
) -> Grid:
    def cell(row: float, column: float) -> float:
        try:
            return solve(replace(base, **{down[0]: row, across[0]: column}))
        except NotApplicable:
            return math.nan

    return Grid(*down, *across, floats([[cell(row, column) for column in across[1]] for row in down[1]]))
