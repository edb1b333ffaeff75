"""The data actually used against Schedule P, by line, basis and year, in thousands of dollars."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from reportgen.arrays import Floats, floats
from reportgen.formats import Units
from reportgen.key import Basis
from reportgen.periods import PRIOR
from reportgen.reports.opinion.settings.file import OpinionFile
from reportgen.study.segment.estimate import Estimate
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

    def difference(self, measure: str) -> Floats:
        return self.used[measure] - self.filed[measure]

    def differs(self, measure: str) -> list[bool]:
        """Beyond rounding: half a thousand for each segment and for Schedule P itself."""
        return [bool(gap > (len(self.segments) + 1) / 2) for gap in np.abs(self.difference(measure))]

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


def reconcile(settings: OpinionFile, estimates: Sequence[Estimate], units: Units) -> Reconciliation:
    rows = settings.statement.schedule_p
    groups: dict[tuple[str, Basis], list[Slice]] = {}
    for estimate in estimates if rows else ():
        for line, slices in by_schedule_p_line([estimate], settings).items():
            groups.setdefault((line, estimate.basis), []).extend(slices)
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
        for member in members:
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
                line,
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
            )
        )
    unmapped = {
        f"{row.line} ({row.basis})": None for row in rows if row.case and (row.line, row.basis) not in groups
    }
    return Reconciliation(lines, list(unmapped))
