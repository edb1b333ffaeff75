"""A finished study."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from reportgen.engagement.model import Engagement, EngagementFile
from reportgen.engagement.settings.prior_report import NotCarried
from reportgen.formats import Units
from reportgen.key import GROSS, NET, Basis, Key
from reportgen.methods.context import Context
from reportgen.methods.contract import Stage
from reportgen.study.change.losses import lost_methods, lost_segments
from reportgen.study.change.movement import Movement
from reportgen.study.change.ultimates import Change
from reportgen.study.line.judgment_effects import effect_on_unpaid
from reportgen.study.line.judgments import line_judgments
from reportgen.study.method_runs import MethodRun
from reportgen.study.segment.estimate import Estimate
from reportgen.study.segment.judgments import Judgment
from reportgen.study.segment.sources import Sources
from reportgen.study.total.ceded import Ceded, ceded_lines
from reportgen.study.total.inflation import InflationStress
from reportgen.study.total.schedule_p_lines import Slice, by_schedule_p_line
from reportgen.study.total.totals import Totals


@dataclass(frozen=True, eq=False)
class Study:
    engagement: Engagement
    estimates: Sequence[Estimate]
    # As the lines add up; and with the range and the carried amount that the report states, where there are lines.
    totals: Mapping[Basis, Totals]
    stated: Mapping[Basis, Totals]
    runs: Mapping[str, MethodRun]
    # What a method of the review stage is given.
    context: Context
    changes: Sequence[Change]
    movements: Mapping[Basis, Movement]
    inflation: Mapping[Basis, InflationStress]

    @property
    def settings(self) -> EngagementFile:
        return self.engagement.settings

    @property
    def units(self) -> Units:
        return self.engagement.units

    @property
    def lead_basis(self) -> Basis:
        """Net, unless the data is gross only."""
        return NET if NET in self.totals else GROSS

    @cached_property
    def by_key(self) -> dict[Key, Estimate]:
        return {estimate.key: estimate for estimate in self.estimates}

    def runs_of(self, stage: Stage) -> dict[str, MethodRun]:
        return {name: run for name, run in self.runs.items() if run.method.stage == stage}

    @cached_property
    def judgments(self) -> list[Judgment]:
        return [judgment for estimate in self.estimates for judgment in line_judgments(estimate, self.units)]

    @cached_property
    def judgment_effects(self) -> list[float | None]:
        """What each of `judgments` adds to unpaid claims."""
        sources = Sources.of(self.engagement, self.runs)
        for estimate in self.estimates:
            sources.add(estimate, estimate.bodies)
        return [effect_on_unpaid(item, self.by_key[item.key], sources) for item in self.judgments]

    @cached_property
    def ceded(self) -> list[Ceded]:
        return ceded_lines(self.totals)

    @cached_property
    def by_schedule_p_line(self) -> dict[Basis, dict[str, list[Slice]]]:
        return {
            basis: by_schedule_p_line(item.estimates, self.settings) for basis, item in self.totals.items()
        }

    @cached_property
    def not_carried(self) -> list[NotCarried]:
        return [
            *self.settings.not_carried,
            *lost_methods(self.settings, self.estimates),
            *lost_segments(self.settings, self.estimates),
        ]

    def title_of(self, segment: str) -> str:
        return next((item.title for item in self.estimates if item.name == segment), segment)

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
