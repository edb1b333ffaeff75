"""The data as given against Schedule P, by line, basis and year, in thousands of dollars."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from reportgen.arrays import Floats, floats
from reportgen.formats import Units
from reportgen.key import Basis
from reportgen.periods import PRIOR
from reportgen.reports.opinion.settings.file import OpinionFile
from reportgen.study.defaults.lines import LINE_TITLES
from reportgen.study.segment.estimate import Estimate, premium_of
from reportgen.study.total.schedule_p_lines import Slice, by_schedule_p_line

MEASURES = ("paid", "case", "premium")


@dataclass(frozen=True, eq=False)
class ReconciledLine:
    """Arrays are by year; NaN is a figure that one side does not have."""

    line: str
    basis: Basis
    segments: Sequence[str]
    years: Sequence[str]
    used: Mapping[str, Floats]
    filed: Mapping[str, Floats]
    # What the actuary added to the premium that `used` holds.
    corrections: Floats

    def difference(self, measure: str) -> Floats:
        return self.used[measure] - self.filed[measure]

    def differs_as_given(self, measure: str) -> list[bool]:
        """Beyond rounding: half a thousand for each segment and for Schedule P itself."""
        return [bool(gap > self._rounding) for gap in np.abs(self.difference(measure))]

    @property
    def _rounding(self) -> float:
        return (len(self.segments) + 1) / 2

    def differs(self, measure: str) -> list[bool]:
        """A premium that the actuary corrected to Schedule P's is explained by that correction's reason."""
        left = np.abs(self.difference(measure) + (self.corrections if measure == "premium" else 0))
        return [
            given and bool(gap > self._rounding)
            for given, gap in zip(self.differs_as_given(measure), left, strict=True)
        ]

    @property
    def corrected_years(self) -> list[str]:
        return [year for year, amount in zip(self.years, self.corrections, strict=True) if amount]

    @property
    def agrees_only_as_corrected(self) -> bool:
        return "premium" in self.used and self.differs_as_given("premium") != self.differs("premium")

    @property
    def differences(self) -> list[str]:
        return [
            f"{year} {'case reserves' if measure == 'case' else measure}"
            for measure in self.used
            for year, differs in zip(self.years, self.differs(measure), strict=True)
            if differs
        ]

    @property
    def complete(self) -> bool:
        return not any(
            (np.isnan(self.filed[measure]) & ~np.isnan(used)).any() for measure, used in self.used.items()
        )


@dataclass(frozen=True, eq=False)
class Reconciliation:
    lines: Sequence[ReconciledLine]
    # Schedule P lines with reserves that no segment maps to.
    unmapped: Sequence[str]

    @property
    def complete(self) -> bool:
        return bool(self.lines) and all(line.complete for line in self.lines)

    @property
    def agrees(self) -> bool:
        return self.complete and not self.unmapped and not any(line.differences for line in self.lines)


def _as_given(estimate: Estimate) -> Estimate:
    """Without the actuary's corrections to premium. A roll's own premium was never corrected."""
    if not estimate.settings.premium:
        return estimate
    scale = (
        np.where(np.isnan(estimate.roll.latest["premium"]), estimate.roll.growth, 0.0)
        if estimate.roll
        else 1.0
    )
    correction = premium_of(estimate.data) - np.nan_to_num(premium_of(estimate.received))
    return replace(estimate, premium=estimate.premium - np.nan_to_num(correction) * scale)


def reconcile(settings: OpinionFile, estimates: Sequence[Estimate], units: Units) -> Reconciliation:
    rows = settings.statement.schedule_p
    groups: dict[tuple[str, Basis], list[Slice]] = {}
    corrected: dict[Slice, Floats] = {}
    for estimate in estimates if rows else ():
        used_slices = by_schedule_p_line([estimate], settings)
        for line, slices in by_schedule_p_line([_as_given(estimate)], settings).items():
            groups.setdefault((line, estimate.basis), []).extend(slices)
            corrected |= {
                given: np.nan_to_num(own.premium - given.premium)
                for given, own in zip(slices, used_slices[line], strict=True)
            }
    for row in rows:
        if serving := groups.get((row.line, settings.conclusions.source(row.basis))):
            groups.setdefault((row.line, row.basis), serving)
    lines = []
    for (line, basis), members in groups.items():
        filed = {
            PRIOR if row.year.lower() == "prior" else row.year: row
            for row in rows
            if (row.line, row.basis) == (line, basis)
        }
        first_year = min((year for year in filed if year != PRIOR), default="")
        used: dict[str, dict[str, float]] = {measure: defaultdict(float) for measure in MEASURES}
        corrections: dict[str, float] = defaultdict(float)
        for member in members:
            for year, amount in zip(member.years, corrected[member], strict=True):
                corrections[year] += amount * units.scale / 1000
            # Schedule P folds older years into Prior, for which only reserves are comparable.
            years = [PRIOR if year < first_year else year for year in member.years]
            for measure in MEASURES:
                for year, amount in zip(years, getattr(member, measure), strict=True):
                    used[measure][year] += (
                        np.nan if year == PRIOR and measure != "case" else amount * units.scale / 1000
                    )
        years = sorted({*used["paid"], *filed}, key=lambda year: (year != PRIOR, year))
        relied_on = [measure for measure in MEASURES if not np.isnan(list(used[measure].values())).all()]
        absent = {measure: {PRIOR: 0.0 if measure == "case" else np.nan} for measure in MEASURES}
        lines.append(
            ReconciledLine(
                LINE_TITLES.get(line, line),
                basis,
                [member.estimate.title for member in members],
                years,
                {
                    m: floats([used[m].get(year, absent[m].get(year, 0.0)) for year in years])
                    for m in relied_on
                },
                {
                    m: np.array([getattr(filed.get(year), m, None) for year in years], dtype=np.float64)
                    for m in relied_on
                },
                floats([corrections[year] for year in years]),
            )
        )
    unmapped = {
        f"{LINE_TITLES.get(row.line, row.line)} ({row.basis})": None
        for row in rows
        if row.case and (row.line, row.basis) not in groups
    }
    return Reconciliation(lines, list(unmapped))
