"""The company total on one basis: segments, then provisions, with their ranges combined."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from reportgen.analysis.estimate import Estimate
from reportgen.arrays import difference, share, total
from reportgen.calc.cashflows import CashFlows
from reportgen.calc.distribution import Distribution
from reportgen.calc.ranges.aggregation import CombinedRange, EstimateRange, combine
from reportgen.engagement.model import Engagement
from reportgen.errors import refusal, suggestion
from reportgen.methods.contract import Provision
from reportgen.triangle import BASES, Basis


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


@dataclass(frozen=True, eq=False)
class Totals:
    """`lines` are what the opinion covers and could be estimated; `omitted` should be covered but are not."""

    basis: Basis
    lines: Sequence[Line]
    omitted: Sequence[str]
    excluded: Sequence[Line]
    outcomes: Distribution | None = None
    # The lowest and highest correlation with which `outcomes` combines the segments.
    correlation_range: tuple[float, float] | None = None

    @property
    def estimates(self) -> list[Estimate]:
        return [line.estimate for line in self.lines if line.estimate]

    @property
    def without_triangles(self) -> list[Line]:
        """The segments that a method of their own estimates."""
        return [line for line in self.lines if line.is_segment and not line.estimate]

    @cached_property
    def range(self) -> CombinedRange | None:
        return combine(line.range for line in self.lines if line.range) if self.lines else None

    @property
    def unpaid(self) -> float | None:
        return self.range.best if self.range else None

    @property
    def carried(self) -> float | None:
        return total([line.carried for line in self.lines]) if self.lines else None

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

    @cached_property
    def payout(self) -> CashFlows | None:
        """The segments' payments. Provisions have no pattern of their own and are not in it."""
        flows = [estimate.payout for estimate in self.estimates if estimate.payout]
        return CashFlows.combined(flows) if flows else None

    @property
    def by_margin(self) -> list[Line]:
        """Lines with a carried amount, from the furthest below its estimate to the furthest above."""
        return sorted(
            (line for line in self.lines if line.margin is not None), key=lambda line: line.margin or 0
        )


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
                    Provision(item.name, item.name, basis, estimate, given.carried / scale, item.reason or "")
                )
    return provisions


def add_up(
    engagement: Engagement, estimates: Sequence[Estimate], provisions: Sequence[Provision]
) -> dict[Basis, Totals]:
    lines = [
        (item.basis, Line(item.name, item.title, item.total_carried, item.range, item)) for item in estimates
    ]
    lines += [
        (item.basis, Line(item.name, item.title, item.carried, item.estimate, None, item.is_segment))
        for item in provisions
    ]
    titles = {name: name for name, _ in engagement.failures} | {line.name: line.title for _, line in lines}
    left_out = [item.segment for item in engagement.settings.conclusions.excluded]
    for index, name in enumerate(left_out):
        if name is not None and name not in titles:
            setting = f"conclusions.excluded.{index}.segment"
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
            totals[basis] = Totals(basis, covered, omitted, [line for line in own if line.name in left_out])
    return totals
