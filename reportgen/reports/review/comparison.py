"""Another actuary's estimate against this one, segment by segment."""

from __future__ import annotations

from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from reportgen.arrays import share
from reportgen.calc.ranges.aggregation import EstimateRange, added, combine
from reportgen.errors import refusal, suggestion
from reportgen.key import BASES, Basis, Setting
from reportgen.reports.review.settings import OtherEstimate
from reportgen.study.model import Study
from reportgen.study.total.totals import Totals


@dataclass(frozen=True)
class Compared:
    """`difference` is theirs less ours, and `place` is where theirs lies against our range."""

    name: str
    title: str
    theirs: float
    ours: float
    low: float
    high: float
    difference: float
    share: float | None
    place: str
    reason: str | None = None


@dataclass(frozen=True)
class Comparison:
    basis: Basis
    lines: Sequence[Compared]
    total: Compared
    # The titles of our lines for which they give no amount. They are in neither total.
    not_compared: Sequence[str]

    @property
    def largest(self) -> Compared:
        return max(self.lines, key=lambda line: abs(line.difference))


def place_in(amount: float, low: float, high: float) -> str:
    """Half a millionth is allowed for arithmetic."""
    slack = 5e-7 * max(abs(low), abs(high))
    return "below" if amount < low - slack else "above" if amount > high + slack else "within"


def _compared(
    name: str, title: str, theirs: float, ours: EstimateRange, reason: str | None = None
) -> Compared:
    gap, place = theirs - ours.best, place_in(theirs, ours.low, ours.high)
    return Compared(
        name, title, theirs, ours.best, ours.low, ours.high, gap, share(gap, ours.best), place, reason
    )


def _range_of(totals: Totals, names: Container[str]) -> EstimateRange:
    """Of some of the lines, combined as the total's are."""
    chosen = {at: line.range for at, line in enumerate(totals.lines) if line.range and line.name in names}
    if totals.correlations is None:
        return combine(chosen.values())
    return added(chosen.values(), totals.correlations[np.ix_(list(chosen), list(chosen))])


def comparisons(other: OtherEstimate, study: Study) -> Iterator[Comparison]:
    for index, row in enumerate(other.unpaid):
        if row.net is None and row.gross is None:
            setting = Setting("other_estimate", "unpaid", index)
            raise refusal(
                "missing-key", f"No amount is given for {row.segment}.", setting, "Give `net` or `gross`."
            )
    for basis in BASES:
        totals = study.stated.get(basis)
        ours = {
            line.name: (line.title, line.range) for line in (totals.lines if totals else ()) if line.range
        }
        found: dict[str, Compared] = {}
        for index, row in enumerate(other.unpaid):
            if (theirs := getattr(row, basis)) is None:
                continue
            setting = Setting("other_estimate", "unpaid", index, "segment")
            if row.segment not in ours:
                message = f"This report has no {basis} estimate of unpaid claims for '{row.segment}'."
                remedy = suggestion(row.segment, ours) or "Remove the amount."
                raise refusal("unknown-segment", message, setting, remedy)
            if row.segment in found:
                raise refusal(
                    "bad-value", f"{row.segment} is listed twice.", setting, "Add its amounts in one row."
                )
            title, own = ours[row.segment]
            found[row.segment] = _compared(row.segment, title, theirs, own, row.reason)
        if totals and found:
            rest = [title for name, (title, _) in ours.items() if name not in found]
            whole = totals.range if totals.range and not rest else _range_of(totals, found)
            lines = [found[name] for name in ours if name in found]
            yield Comparison(
                basis, lines, _compared("", "Total", sum(line.theirs for line in lines), whole), rest
            )
