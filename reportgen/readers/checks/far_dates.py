"""A mistyped date that would become the valuation date."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from reportgen.arrays import Integers
from reportgen.errors import refusal
from reportgen.formats import counted, long_date
from reportgen.periods import MONTH_NAMES, end_date
from reportgen.readers.found import Found
from reportgen.triangle import DataNote

# A silence is suspect when it lasts this many months, or when this many records were due in it.
LONG_SILENCE, MANY_DUE = 36, 15
# Fewer months of records than this do not show what silence is usual.
LEAST_HISTORY = 12
# Last records are strays when this many times as many were due, and so few would come with less than this chance.
SHORTFALL, UNLIKELY = 5, 0.005
# Version 1 did not ask, so its engagements are held up only where chance is no explanation.
UNLIKELY_IN_VERSION_1 = 1e-6


def check_far_dates(
    found: Found, months: Integers, place: Callable[[int], str], transactions: bool = False
) -> None:
    """`place` locates a record."""
    counts, declared = np.bincount(months), found.valuation or found.stated_month
    if not declared and len(months) >= 4:
        _refuse_after_silence(months, counts, place)
    # `init` writes down the valuation that a stray gave, so a declared one settles nothing.
    if transactions:
        _note_strays(found, months, counts[: declared + 1] if declared else counts, place)


def _due(history: Integers, months: int) -> float:
    """The records to expect in the months after these. Postings may be seasonal, and a book may be running off."""
    if not (years := min(len(history) // 12, 3)):
        return float(history.mean()) * months
    by_year = [np.resize(year, months).sum() for year in history[-12 * years :].reshape(years, 12)]
    return float(min(by_year[-1], np.mean(by_year)))


def _note_strays(found: Found, months: Integers, counts: Integers, place: Callable[[int], str]) -> None:
    used, total, suspects = np.flatnonzero(counts).tolist(), int(counts.sum()), []
    for last in reversed(used[:-1]):
        if (later := int(counts[last + 1 :].sum())) > min(max(5, total / 100), total / 4):
            break
        if (due := _due(counts[used[0] : last + 1], used[-1] - last)) >= SHORTFALL * later:
            log_chance = later * math.log(due) - due - math.lgamma(later + 1)
            suspects.append((log_chance, last, later, due))
    if not suspects or (log_chance := min(suspects)[0]) > math.log(UNLIKELY):
        return
    # Scattered strays are named together: the earliest cut that is nearly as unlikely.
    _, last, later, due = [item for item in suspects if item[0] <= 0.8 * log_chance][-1]
    text = (
        f"The loss run has only {counted(later, 'transaction')} after {long_date(end_date(last))}, "
        f"where its earlier pace would give about {due:,.0f} by {long_date(end_date(used[-1]))}. "
        "If a date is mistyped or the run is incomplete, the estimate is too low. Correct the date, or value the run at the earlier one. "
        f"The last is at {place(int(np.argmax(months == used[-1])))}."
    )
    needs_answer = found.scope.defaults > 1 or log_chance < math.log(UNLIKELY_IN_VERSION_1)
    found.notes.append(DataNote("stray-dates", text, needs_answer))


def _refuse_after_silence(months: Integers, counts: Integers, place: Callable[[int], str]) -> None:
    """A few last records that follow a silence unlike any before it."""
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
