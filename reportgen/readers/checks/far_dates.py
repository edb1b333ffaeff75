"""A mistyped date that would become the valuation date."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from reportgen.arrays import Integers
from reportgen.errors import refusal
from reportgen.formats import counted
from reportgen.periods import MONTH_NAMES, end_date
from reportgen.readers.found import Found

# A silence is suspect when it lasts this many months, or when this many records were due in it.
LONG_SILENCE, MANY_DUE = 36, 15
# Fewer months of records than this do not show what silence is usual.
LEAST_HISTORY = 12


def check_far_dates(found: Found, months: Integers, place: Callable[[int], str]) -> None:
    """Refuses a few last records that follow a silence unlike any before it. `place` locates a record."""
    if found.valuation or found.stated_month or len(months) < 4:
        return
    counts = np.bincount(months)
    used = np.flatnonzero(counts)
    gaps, later = np.diff(used), len(months) - np.cumsum(counts[used])[:-1]
    for index in np.flatnonzero(later <= min(max(3, len(months) / 1000), len(months) / 4)):
        last, usual = used[index], gaps[max(index - 12, 0) : index].max(initial=0)
        due = counts[last - 11 : last + 1].sum() / 12 * (gaps[index] - usual)
        if (
            last - used[0] >= LEAST_HISTORY
            and gaps[index] >= 2 * usual
            and (gaps[index] > LONG_SILENCE or due > MANY_DUE + 4 * later[index])
        ):
            row = int(np.argmax(months))
            far, end = end_date(int(months[row])), end_date(int(last))
            message = (
                f"This is dated {MONTH_NAMES[far.month - 1]} {far.year}, "
                f"but all except {counted(int(later[index]), 'record')} end by {end}."
            )
            remedy = "Correct it, or give the valuation date with --as-of or `valuation_date`; later records are then left out."
            raise refusal("far-date", message, place(row), remedy)
