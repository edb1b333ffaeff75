"""Everything that the documents say, computed once."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from reportgen.analysis.change import Change
from reportgen.analysis.estimate import Estimate
from reportgen.analysis.judgment_effects import effect_on_unpaid
from reportgen.analysis.judgments import Judgment
from reportgen.analysis.method_runs import MethodRun
from reportgen.analysis.movement import Movement
from reportgen.analysis.position import Position
from reportgen.analysis.reconciliation import Reconciliation
from reportgen.analysis.screens import Screens
from reportgen.analysis.totals import Totals
from reportgen.arrays import share
from reportgen.engagement.filing_year import FilingYear
from reportgen.engagement.model import Engagement, EngagementFile
from reportgen.formats import Units
from reportgen.methods.context import Context
from reportgen.triangle import Basis


@dataclass(frozen=True)
class OpenItem:
    """`label` stands in the gap on the page and may be public, so it holds no figure; `detail` may."""

    setting: str
    label: str
    detail: str = ""

    def __str__(self) -> str:
        return f"{self.label}. {self.detail}".strip()


@dataclass(frozen=True, eq=False)
class Analysis:
    engagement: Engagement
    rules: FilingYear
    estimates: Sequence[Estimate]
    totals: Mapping[Basis, Totals]
    # Exhibit A and B amounts in dollars, by their keys in `statement`.
    amounts: Mapping[str, float | None]
    positions: Mapping[Basis, Position]
    screens: Screens
    reconciliation: Reconciliation
    changes: Sequence[Change]
    movements: Mapping[Basis, Movement]
    judgments: Sequence[Judgment]
    runs: Mapping[str, MethodRun]
    # What a method of the review stage is given.
    context: Context
    open_items: Mapping[str, OpenItem] = field(default_factory=dict)

    @property
    def settings(self) -> EngagementFile:
        return self.engagement.settings

    @property
    def units(self) -> Units:
        return self.engagement.units

    @property
    def lead_basis(self) -> Basis:
        """Net, unless the data is gross only."""
        return "net" if "net" in self.totals else "gross"

    @property
    def gives_no_opinion(self) -> bool:
        return all(position.code == "N" for position in self.positions.values())

    @property
    def states_estimate(self) -> bool:
        """False where the leading total is incomplete or supports no opinion."""
        return self.positions[self.lead_basis].finding.point is not None

    @cached_property
    def judgment_effects(self) -> list[float | None]:
        """What each of `judgments` adds to unpaid claims."""
        estimates = {(estimate.name, estimate.basis): estimate for estimate in self.estimates}
        offered = {
            name: run.contribution for name, run in self.runs.items() if run.method.stage == "indication"
        }
        return [
            effect_on_unpaid(item, estimates[item.segment, item.basis], offered) for item in self.judgments
        ]

    def total_change(self, basis: Basis) -> float:
        return sum(change.total for change in self.changes if change.basis == basis)

    def scope_has_changed(self, basis: Basis) -> bool:
        """Whether this total and the last report's leave out different segments."""
        prior = self.settings.prior_report
        if prior is None or (before := getattr(prior.total, basis)) is None:
            return False
        # A segment that is new this year was not in the last total either.
        now = {
            line.name
            for line in self.totals[basis].excluded
            if line.name in prior.segments or not line.is_segment
        }
        return now != set(before.excluded)

    def share_of_reserves(self, dollars: float) -> float | None:
        return share(dollars, self.positions["net"].carried)
