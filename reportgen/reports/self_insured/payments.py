"""Payments by fiscal year, and the liability that each year leaves."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import date

import numpy as np

from reportgen.arrays import Floats, floats
from reportgen.periods import Period, end_date
from reportgen.reports.self_insured.forecast import Outlook
from reportgen.reports.self_insured.liability import Liability
from reportgen.reports.self_insured.settings import Funding


@dataclass(frozen=True)
class FiscalYear:
    """Expected amounts with administration, undiscounted. Those on new claims are None beyond the forecast."""

    end: date
    months: int
    opening: float | None
    new_claims: float | None
    paid_on_past: float
    paid_on_new: float | None
    closing: float | None
    closing_discounted: float | None

    @property
    def paid(self) -> float:
        return self.paid_on_past + (self.paid_on_new or 0.0)


def _paid_by(months: Floats, period: Period, payments: Floats) -> Floats:
    """Evenly within the period, and within each twelve months after it."""
    knots = np.append(period.start, period.end + 12 * np.arange(len(payments)))
    return floats(np.interp(months, knots, np.append(0, np.cumsum(payments))))


def fiscal_years(
    liability: Liability, outlook: Outlook, chosen: Funding, now: int, year_end: int
) -> list[FiscalYear]:
    """`now` is the valuation's month number. The first year is what remains of the current one."""
    load = 1 + (chosen.administration.share or 0.0)
    new = [*outlook.remainders, *((item.period, line) for item in outlook.coming for line in item.lines)]
    first = now + ((year_end - now) % 12 or 12)
    last = max([now + 12 * len(liability.payments), *(at.end + 12 * len(line.payments) for at, line in new)])
    ends = floats([now, *range(first, last + 12, 12)])
    past = _paid_by(ends, Period(now), liability.payments)
    later = np.zeros((len(new), len(ends)))
    arisen = np.zeros((len(new), len(ends)))
    for row, (period, line) in enumerate(new):
        later[row] = load * _paid_by(ends, period, line.payments)
        arisen[row] = np.clip((ends - period.start) / period.months, 0, 1)
    incurred = floats([load * line.losses for _, line in new]) @ arisen
    owed = liability.total + incurred - past - later.sum(axis=0)

    # New claims are known for as long as the forecasts follow on without a gap.
    known = now
    for period in sorted({period for period, _ in new}):
        known = max(known, period.end) if period.start <= known else known
    years = []
    for index in range(1, len(ends)):
        is_known, discounted = ends[index] <= known, None
        if is_known and chosen.rate is not None:
            ahead = np.diff(past + arisen[:, index] @ later)[index:]
            worth = float(ahead @ (1 + chosen.rate) ** -(np.arange(len(ahead)) + 0.5))
            discounted = float(owed[index]) * (worth / ahead.sum() if ahead.sum() > 0 else 1.0)
        years.append(
            FiscalYear(
                end=end_date(int(ends[index])),
                months=int(ends[index] - ends[index - 1]),
                opening=float(owed[index - 1]) if is_known else None,
                new_claims=float(incurred[index] - incurred[index - 1]) if is_known else None,
                paid_on_past=float(past[index] - past[index - 1]),
                paid_on_new=float(np.diff(later.sum(axis=0))[index - 1]) if is_known else None,
                closing=float(owed[index]) if is_known else None,
                closing_discounted=discounted,
            )
        )
    return years
