"""Each origin's ultimate across past reports."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np

from reportgen.arrays import Flags, Floats, floats
from reportgen.engagement.model import Engagement
from reportgen.errors import refusal
from reportgen.key import Basis, Setting
from reportgen.periods import Period, month_of
from reportgen.study.change.movement import last_estimate
from reportgen.study.segment.estimate import Estimate


@dataclass(frozen=True)
class PastUltimate:
    date: date
    segment: str
    basis: Basis
    origin: str
    ultimate: float


@dataclass(frozen=True, eq=False)
class History:
    """One segment, by origin and date. The last date is today's, and NaN marks an origin that a report lacked."""

    name: str
    title: str
    basis: Basis
    origins: Sequence[Period]
    dates: Sequence[date]
    ultimates: Floats
    # Until an origin has ended, its ultimate grows with its exposure.
    ended: Flags

    @property
    def labels(self) -> list[str]:
        return [origin.label for origin in self.origins]

    @property
    def steps(self) -> Floats:
        """By origin and each later date: the change, where the origin had ended by the date before."""
        return np.where(self.ended[:, :-1], np.diff(self.ultimates), np.nan)


def ultimates_now(engagement: Engagement, estimates: Sequence[Estimate]) -> Iterator[PastUltimate]:
    for item in estimates:
        for origin, ultimate in zip(item.data.origins, item.ultimate[bool(item.data.prior) :], strict=True):
            if not math.isnan(ultimate):
                yield PastUltimate(
                    engagement.valuation_date, item.name, item.basis, origin.label, float(ultimate)
                )


def past_ultimates(engagement: Engagement, estimates: Sequence[Estimate]) -> list[PastUltimate]:
    """`past_estimates` and the last report's results, oldest first. Where both have a figure, the results' stands."""
    settings = engagement.settings
    names = {(item.name, origin.name): origin.label for item in estimates for origin in item.data.origins}
    found: dict[tuple[date, str, Basis, str], float] = {}
    for index, row in enumerate(settings.past_estimates):
        key = (row.date, row.segment, row.basis, names.get((row.segment, row.origin), row.origin))
        if row.date >= engagement.valuation_date:
            message = f"{row.date} is not before this report's date, {engagement.valuation_date}."
            raise refusal(
                "prior-not-earlier", message, Setting("past_estimates", index, "date"), "Remove the row."
            )
        if key in found:
            message = f"{row.segment}, {row.basis}, {row.origin} is given twice for {row.date}."
            raise refusal("bad-value", message, Setting("past_estimates", index), "Keep one row.")
        found[key] = row.ultimate
    for item in estimates:
        for label, ultimate in last_estimate(engagement, item).get("ultimate", {}).items():
            if settings.prior_report and not math.isnan(ultimate):
                found[settings.prior_report.valuation_date, item.name, item.basis, label] = ultimate
    return sorted((PastUltimate(*key, ultimate) for key, ultimate in found.items()), key=lambda row: row.date)


def histories(engagement: Engagement, estimates: Sequence[Estimate]) -> list[History]:
    """One for every estimate, over the same dates; none until there is an earlier report."""
    rows = [*past_ultimates(engagement, estimates), *ultimates_now(engagement, estimates)]
    dates = sorted({row.date for row in rows} | {engagement.valuation_date})
    known = {(row.segment, row.basis, row.origin, row.date): row.ultimate for row in rows}
    found = []
    for item in estimates if len(dates) > 1 else ():
        origins = item.data.origins
        ultimates = [
            [known.get((item.name, item.basis, own.label, day), np.nan) for day in dates] for own in origins
        ]
        ended = [[own.start + own.months <= month_of(day) for day in dates] for own in origins]
        found.append(
            History(item.name, item.title, item.basis, origins, dates, floats(ultimates), np.array(ended))
        )
    return found
