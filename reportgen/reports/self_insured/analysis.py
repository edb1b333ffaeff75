"""A study as a self-insured program's report sees it."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

from reportgen.calc.correlation import correlation_range
from reportgen.key import NET, Basis
from reportgen.periods import end_date
from reportgen.reports.advisory.analysis import Advisory
from reportgen.reports.analysis import Headline
from reportgen.reports.self_insured.allocation import Shares, shares_of
from reportgen.reports.self_insured.cover import Uncovered, mixes_retentions, uncovered
from reportgen.reports.self_insured.experience import (
    Experience,
    LargeClaim,
    experience_of,
    large_claims,
    large_threshold,
)
from reportgen.reports.self_insured.forecast import Coming, Outlook, correlations, outlook_of
from reportgen.reports.self_insured.liability import Level, Liability, at_level, liability_of
from reportgen.reports.self_insured.payments import FiscalYear, fiscal_years
from reportgen.reports.self_insured.settings import SelfInsuredFile
from reportgen.study.segment.estimate import Estimate


@dataclass(frozen=True)
class Budget:
    """The first period to be funded, at the program's own level and basis."""

    coming: Coming
    level: Level
    discount: float
    margin: float
    other_costs: dict[str, float]
    total: float
    rate: float | None


class Program(Advisory):
    client: ClassVar[str] = "Program"
    origins: ClassVar[str] = "program"

    @property
    def settings(self) -> SelfInsuredFile:
        assert isinstance(self.engagement.settings, SelfInsuredFile)
        return self.engagement.settings

    @property
    def lines(self) -> list[Estimate]:
        return self.totals[self.lead_basis].estimates

    @property
    def cover(self) -> str:
        """How the figures stand to excess insurance."""
        return "net of excess insurance" if self.lead_basis == NET else "before any excess insurance"

    @cached_property
    def liability(self) -> Liability | None:
        return liability_of(self, self.settings.funding)

    @property
    def target(self) -> Level | None:
        """The liability at the level at which the program funds, if it has chosen one."""
        level = self.settings.funding.level
        return at_level(self.liability.levels, level) if self.liability and level else None

    @cached_property
    def outlook(self) -> Outlook:
        return outlook_of(self, self.settings) if self.liability else Outlook([], [], {})

    @cached_property
    def uncovered(self) -> list[Uncovered]:
        return list(uncovered(self, self.outlook)) if self.liability else []

    @property
    def forecast_lines(self) -> list[Estimate]:
        names = {item.segment for coming in self.outlook.coming for item in coming.lines}
        return [line for line in self.lines if line.name in names]

    @property
    def at_mixed_retentions(self) -> list[Estimate]:
        return [
            line
            for line in self.forecast_lines
            if mixes_retentions(line, self.settings.segment(line.name).treaties)
        ]

    @cached_property
    def budget(self) -> Budget | None:
        if not self.outlook.coming:
            return None
        coming, chosen = self.outlook.coming[0], self.settings.funding
        expected = coming.levels[0]
        level = at_level(coming.levels, chosen.level) or expected
        costs: dict[str, float] = {}
        for item in chosen.other_costs:
            costs[item.name] = costs.get(item.name, 0.0) + item.amount / self.units.scale
        whole = level.amount + sum(costs.values())
        discount, margin = expected.amount - expected.nominal, level.amount - expected.amount
        return Budget(coming, level, discount, margin, costs, whole, coming.rate_of(whole))

    @cached_property
    def fiscal_years(self) -> list[FiscalYear]:
        if not self.liability:
            return []
        latest, now = self.lines[0].data.origins[-1], self.engagement.valuation
        month = self.settings.fiscal_year_end or end_date(latest.end if latest.months == 12 else now).month
        return fiscal_years(self.liability, self.outlook, self.settings.funding, now, month)

    @cached_property
    def large_threshold(self) -> float | None:
        return large_threshold(self, self.settings.large_claims)

    @cached_property
    def large_claims(self) -> list[LargeClaim]:
        return large_claims(self, self.large_threshold)

    @cached_property
    def experience(self) -> list[Experience]:
        return [experience_of(line, self) for line in self.lines]

    @cached_property
    def allocation(self) -> list[Shares]:
        """The budget falls on the segments in proportion to their expected losses."""
        if not (budget := self.budget) or budget.coming.losses <= 0:
            return []
        lines, coming = {line.name: line for line in self.lines}, budget.coming
        found = (
            shares_of(
                lines[item.segment], coming.period, budget.total * item.losses / coming.losses,
                self.settings.allocation, self.units,
            )
            for item in coming.lines
        )  # fmt: skip
        return [item for item in found if item]

    @property
    def correlation_range(self) -> tuple[float, float] | None:
        return correlation_range(correlations(self, [line.name for line in self.lines]))

    @property
    def reasonable(self) -> tuple[float, float] | None:
        """The range of the liability in whole dollars, on the basis that it is booked."""
        opinion = self.settings.opinion
        if opinion and opinion.low is not None and opinion.high is not None:
            return opinion.low, opinion.high
        if not (found := self.liability):
            return None
        return self.units.to_dollars(found.low) or 0, self.units.to_dollars(found.high) or 0

    @property
    def indicated(self) -> str | None:
        carried, ends = self.settings.funding.carried, self.reasonable
        if carried is None or ends is None:
            return None
        return "deficient" if carried < ends[0] else "redundant" if carried > ends[1] else "reasonable"

    @property
    def is_contradicted(self) -> bool:
        given = self.settings.opinion.conclusion if self.settings.opinion else None
        return bool(self.indicated) and given not in (None, "none", "qualified", self.indicated)

    def headline(self, basis: Basis) -> Headline:
        if basis != self.lead_basis or not self.liability or not self.reasonable:
            return super().headline(basis)
        return Headline(
            self.settings.funding.carried, self.units.to_dollars(self.liability.booked), *self.reasonable,
            self.indicated if self.settings.opinion else None, self.is_contradicted,
        )  # fmt: skip
