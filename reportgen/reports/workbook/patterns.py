"""Formulas that read a pattern between its ages. They mirror calc/reserving/pattern.py."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from reportgen.calc.reserving.pattern import Pattern

# Gives the cell that holds the factor to ultimate at each of a pattern's ages.
Cells = Callable[[int], str]


def _elapsed_only(pattern: Pattern, index: int, cells: Cells) -> str:
    age, length = pattern.ages[index], pattern.origin_months
    return cells(index) if age >= length else f"({cells(index)}*{age}/{length})"


def factor_at(pattern: Pattern, age: float, cells: Cells) -> str:
    """As `Pattern.at`."""
    ages = pattern.ages
    index = min(int(np.searchsorted(ages, age)), len(ages) - 1)
    later = _elapsed_only(pattern, index, cells)
    if age >= ages[index]:
        return later
    before, now, after = pattern.average_age([ages[index - 1] if index else 0, age, ages[index]]).tolist()
    earlier = f"{after - now:g}/{_elapsed_only(pattern, index - 1, cells)}+" if index else ""
    straight = f"{after - before:g}/({earlier}{now - before:g}/{later})"
    if pattern.interpolation == "linear" or len(ages) == 1:
        return straight
    index = max(index, 1)
    first, second = (_elapsed_only(pattern, at, cells) for at in (index - 1, index))
    before, after = pattern.average_age(ages[index - 1 : index + 1]).tolist()
    part = math.log(now / before) / math.log(after / before)
    curved = f"1/(1-EXP(LN(1-1/{first})*(LN(1-1/{second})/LN(1-1/{first}))^({part!r})))"
    return f"IF(AND({first}>{second},{second}>1),{curved},{straight})"


def guided_factor_at(pattern: Pattern, age: int, cells: Cells, guide: Pattern) -> str:
    """As `Pattern.shaped_by`. The guide's progress through the interval is a constant."""
    above, part = int(np.searchsorted(pattern.ages, age)), float(pattern.progress([age], guide)[0])
    earlier = f"{1 - part!r}/{_elapsed_only(pattern, above - 1, cells)}+" if above else ""
    later = _elapsed_only(pattern, above, cells) if above < len(pattern.ages) else "1"
    return f"1/({earlier}{part!r}/{later})"
