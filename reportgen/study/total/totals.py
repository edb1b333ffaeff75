"""The company total on one basis: segments, then provisions, with their ranges combined."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from reportgen.arrays import Floats, difference, share, total
from reportgen.calc.cashflows import CashFlows
from reportgen.calc.correlation import correlation_range, summed_by_rank
from reportgen.calc.distribution import Distribution
from reportgen.calc.ranges.aggregation import EstimateRange, added, combine
from reportgen.calc.variability.calibrated import Calibrated, combined
from reportgen.engagement.model import Engagement
from reportgen.engagement.terms import Stated
from reportgen.errors import refusal, suggestion
from reportgen.formats import Units
from reportgen.key import BASES, Basis
from reportgen.methods.context import Total
from reportgen.methods.contract import Provision
from reportgen.study.defaults.version import version
from reportgen.study.segment.estimate import Estimate
from reportgen.study.segment.outcomes import outside_evidence
from reportgen.study.total.correlation import among, with_items
from reportgen.study.total.provisions import item_outcomes


@dataclass(frozen=True, eq=False)
class Line:
    """One row of the summary, in the data's units. `estimate` is None for a provision."""

    name: str
    title: str
    carried: float | None
    range: EstimateRange | None
    estimate: Estimate | None = None
    is_segment: bool = True

    @property
    def unpaid(self) -> float | None:
        return self.range.best if self.range else None

    @property
    def margin(self) -> float | None:
        return difference(self.carried, self.unpaid)

    @property
    def margin_share(self) -> float | None:
        return share(self.margin, self.unpaid)

    @property
    def beyond_range(self) -> float:
        """How far the carried amount lies above its range, or below it if negative."""
        if self.carried is None or not self.range or not self.range.width:
            return 0.0
        return self.carried - min(max(self.carried, self.range.low), self.range.high)


@dataclass(frozen=True, eq=False)
class Totals(Total):
    """`lines` are what the report covers and could be estimated; `omitted` should be covered but are not.

    With no lines, `unpaid` is NaN.
    """

    lines: Sequence[Line]
    omitted: Sequence[str]
    excluded: Sequence[Line]
    # The lowest and highest correlation with which `outcomes` combines the segments.
    correlation_range: tuple[float, float] | None = None
    # The outcomes of the lines with no triangle, by name, where those have any.
    item_outcomes: Mapping[str, Calibrated] = field(default_factory=dict)

    @property
    def estimates(self) -> list[Estimate]:
        return [line.estimate for line in self.lines if line.estimate]

    @property
    def without_triangles(self) -> list[Line]:
        """The segments that a method of their own estimates."""
        return [line for line in self.lines if line.is_segment and not line.estimate]

    @property
    def margin(self) -> float | None:
        return difference(self.carried, self.unpaid)

    @property
    def margin_share(self) -> float | None:
        return share(self.margin, self.unpaid)

    @property
    def provided(self) -> float:
        """The estimates of the lines that have no triangle."""
        return sum(line.unpaid or 0.0 for line in self.lines if not line.estimate)

    def summed(self, figure: str) -> float | None:
        """`paid`, `reported`, `case` or `ibnr` over the segments with triangles."""
        return total([total(getattr(item, figure)) for item in self.estimates]) if self.estimates else None

    @property
    def by_margin(self) -> list[Line]:
        """Lines with a carried amount, from the furthest below its estimate to the furthest above."""
        return sorted(
            (line for line in self.lines if line.margin is not None), key=lambda line: line.margin or 0
        )

    def outside_ranges(self, units: Units) -> dict[str, list[str]]:
        """The titles of the lines carried "below" and "above" their own ranges, where there are any."""
        sides: dict[str, list[str]] = {}
        for line in self.by_margin:
            if units.visible(line.beyond_range):
                sides.setdefault("below" if line.beyond_range < 0 else "above", []).append(line.title)
        return sides

    @property
    def chance_above_carried(self) -> float | None:
        return 1 - self.outcomes.cdf(self.carried) if self.outcomes and self.carried is not None else None


def entered_provisions(engagement: Engagement) -> list[Provision]:
    """The engagement's `other_items`, in the data's units."""
    scale, provisions = engagement.units.scale, []
    for item in engagement.settings.other_items:
        for basis in BASES:
            if given := getattr(item, basis):
                ends = (
                    given.estimate if end is None else end for end in (given.low, given.estimate, given.high)
                )
                estimate = EstimateRange(*(end / scale for end in ends))
                provisions.append(
                    Provision(
                        item.name,
                        item.name,
                        basis,
                        estimate,
                        given.carried / scale,
                        item.reason or "",
                        is_expense=item.expense,
                    )
                )
    return provisions


def add_up(
    engagement: Engagement, estimates: Sequence[Estimate], provisions: Sequence[Provision], matrix: Floats
) -> dict[Basis, Totals]:
    lines = [(item.basis, Line(item.name, item.title, item.carried, item.range, item)) for item in estimates]
    lines += [
        (item.basis, Line(item.name, item.title, item.carried, item.estimate, None, item.is_segment))
        for item in provisions
    ]
    titles = {key.segment: key.segment for key in engagement.failures} | {
        line.name: line.title for _, line in lines
    }
    left_out = engagement.settings.terms.left_out
    for name, setting in left_out.items():
        if name not in titles:
            raise refusal(
                "unknown-segment", f"There is no segment or item '{name}'.", setting, suggestion(name, titles)
            )
    totals: dict[Basis, Totals] = {}
    for basis in BASES:
        own = [line for line_basis, line in lines if line_basis == basis]
        if any(line.estimate for line in own):
            covered = [line for line in own if line.range and line.name not in left_out]
            present = {*left_out, *(line.name for line in covered)}
            omitted = [title for name, title in titles.items() if name not in present]
            totals[basis] = _summed(basis, covered, omitted, [line for line in own if line.name in left_out])
            if covered and version(engagement.settings.defaults).shifts:
                between = with_items(
                    matrix, engagement, [line.name if line.estimate else None for line in covered]
                )
                ends = added((line.range for line in covered if line.range), between)
                totals[basis] = replace(
                    totals[basis],
                    range=ends,
                    correlations=between,
                    correlation_range=correlation_range(between),
                )
    return totals


def _summed(basis: Basis, lines: Sequence[Line], omitted: Sequence[str], excluded: Sequence[Line]) -> Totals:
    ends = combine(line.range for line in lines if line.range) if lines else None
    flows = [line.estimate.payout for line in lines if line.estimate]
    return Totals(
        basis=basis,
        unpaid=ends.best if ends else math.nan,
        range=ends,
        carried=total([line.carried for line in lines]) if lines else None,
        payout=CashFlows.combined(flows) if flows else None,
        outcomes=None,
        left_out=[line.name for line in excluded],
        margin_less_discount=0.0,
        lines=lines,
        omitted=omitted,
        excluded=excluded,
    )


def with_total_outcomes(totals: Totals, matrix: Floats, names: Sequence[str]) -> Totals:
    """Where the lines' ranges are taken as independent, those with no triangle enter at their estimates."""
    lines, estimates, items = totals.lines, totals.estimates, {}
    if estimates and all(estimate.retained for estimate in estimates):
        between = among(matrix, names, [estimate.name for estimate in estimates])
        whole = summed_by_rank([item.outcomes for item in estimates if item.outcomes], between)
        return replace(totals, outcomes=whole.shifted(totals.provided))
    if not any(estimate.calibrated for estimate in estimates):
        return totals
    if totals.correlations is None:
        uncertain = [line for line in lines if line.estimate and line.estimate.calibrated]
        between = among(matrix, names, [line.name for line in uncertain])
        totals = replace(totals, correlation_range=correlation_range(between))
    else:
        items = item_outcomes(
            {line.name: line.range for line in lines if line.range and not line.estimate}, estimates
        )
        rows = [row for row, line in enumerate(lines) if line.estimate or line.name in items]
        uncertain, between = [lines[row] for row in rows], totals.correlations[np.ix_(rows, rows)]
    certain = sum(line.unpaid or 0.0 for line in lines if not line.estimate and line.name not in items)
    outcomes: Distribution
    if any(estimate.aggregate for estimate in estimates):
        capped = (line.estimate.outcomes if line.estimate else items[line.name] for line in uncertain)
        outcomes = summed_by_rank([part for part in capped if part], between).shifted(certain)
    else:
        parts = (line.estimate.calibrated if line.estimate else items[line.name] for line in uncertain)
        outcomes = combined([part for part in parts if part], between, certain)
    return replace(totals, outcomes=outcomes, item_outcomes=items)


def as_stated(totals: Totals, stated: Stated, units: Units) -> Totals:
    """With the range that the actuary states, and the carried amount that the accounts show."""
    ends = totals.range
    if ends and stated.low is not None and stated.high is not None:
        point = units.to_dollars(ends.best) or 0
        if not totals.omitted and stated.is_concluded and not stated.low - 0.5 < point <= stated.high + 0.5:
            reason = (
                "the low end of the range is above the high end"
                if stated.low > stated.high
                else "the point estimate lies outside the range"
            )
            remedy = (
                f"The point estimate is ${point:,.0f}; give `low` and `high` in dollars on either side of it."
            )
            raise refusal(
                "outside-range", f"The selected range cannot stand: {reason}.", stated.setting, remedy
            )
        ends = EstimateRange(stated.low / units.scale, ends.best, stated.high / units.scale)
    if stated.is_booked and not totals.omitted:
        carried = units.from_dollars(difference(stated.booked, stated.adjustment))
    else:
        # The data's carried amounts hold any margin, but are before discount.
        carried = difference(totals.carried, units.from_dollars(stated.risk_margin))
    return replace(
        totals,
        range=ends if stated.has_range else None,
        carried=carried,
        margin_less_discount=stated.adjustment / units.scale,
    )


def segments_outside_evidence(totals: Totals) -> dict[str, list[str]]:
    """The titles of the segments to which each clause applies."""
    found: dict[str, list[str]] = {}
    for estimate in totals.estimates:
        for clause in outside_evidence(estimate):
            found.setdefault(clause, []).append(estimate.title)
    return found
