"""The part of a report that any study gives: its chapters, figures, exhibits and facts for the wording."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from reportgen.calc.reserving.selection import IMMATURE_FROM
from reportgen.chart import Chart
from reportgen.documents.model import split_figures
from reportgen.engagement.settings.segments import SegmentSettings
from reportgen.exhibit import Table
from reportgen.key import BASIS_TITLES, component_title
from reportgen.reports.analysis import Analysis
from reportgen.reports.exhibits.diagnostics import diagnostic_panels
from reportgen.reports.exhibits.inflation import inflation_summary, inflation_tables
from reportgen.reports.exhibits.line import line_tables
from reportgen.reports.exhibits.movement import emergence_summary, movement_tables, waterfall_chart
from reportgen.reports.exhibits.outcomes import models_chart, outcomes_table, spread_table
from reportgen.reports.exhibits.regrouped import (
    alternatives_tables,
    ceded_tables,
    line_and_year_tables,
    program_table,
)
from reportgen.reports.exhibits.segment import body_keys, chapter_figures, segment_tables
from reportgen.reports.exhibits.totals import (
    above_or_below,
    change_summary,
    change_table,
    judgment_table,
    key_table,
    payout_chart,
    position_chart,
    scope_table,
)
from reportgen.reports.narrative import blended_with_built_in, methods_not_run, shared_notes
from reportgen.study.change.movement import prior_unpaid
from reportgen.study.defaults.version import version
from reportgen.study.line.observations import observations
from reportgen.study.line.shares import shares_of
from reportgen.study.segment.alternatives import LEVERAGE_LIMIT
from reportgen.study.segment.estimate import Estimate
from reportgen.study.segment.judgments import (
    Judgment,
    averaging_phrase,
    experience_phrase,
    factors_phrase,
    follows_standard_rule,
    tail_phrase,
)
from reportgen.study.segment.projections import PROJECTIONS, method_title
from reportgen.study.total.totals import segments_outside_evidence


@dataclass(frozen=True, eq=False)
class Chapter:
    """One segment on every basis. Its tables' keys start with `key`, then the basis."""

    key: str
    estimates: Sequence[Estimate]
    settings: SegmentSettings
    judgments: Sequence[Judgment]

    @property
    def lead(self) -> Estimate:
        return self.estimates[0]


def chapters(analysis: Analysis) -> list[Chapter]:
    return [
        Chapter(
            f"segment{index}",
            [estimate for estimate in analysis.estimates if estimate.name == name],
            analysis.settings.segment(name),
            [judgment for judgment in analysis.judgments if judgment.segment == name],
        )
        for index, name in enumerate(analysis.engagement.book, 1)
    ]


# An exhibit's title and its tables.
Group = tuple[str, Sequence[Table]]


def working_exhibits(analysis: Analysis) -> list[Group]:
    """What another actuary needs to follow the estimate."""
    changes = [
        *(change_table(change, index) for index, change in enumerate(analysis.changes)),
        *(table for item in analysis.movements.values() for table in movement_tables(item)),
    ]
    groups: list[Group] = [
        ("Change in estimates", changes),
        ("Judgments", [judgment_table(analysis)] if analysis.judgments else []),
    ]
    for chapter in chapters(analysis):
        for estimate in chapter.estimates:
            title = f"{estimate.title}, {BASIS_TITLES[estimate.basis].lower()}"
            key = f"{chapter.key}.{estimate.basis}"
            if estimate.parts:
                groups.append((title, line_tables(estimate, key)))
            for body, own in body_keys(estimate, key).items():
                tables = segment_tables(body, own)
                groups.append((title + _body_caption(estimate, body), tables))
    groups += [(run.method.title, split_figures(run.exhibits)[1]) for run in analysis.runs.values()]
    spreads = [table for item in analysis.totals.values() if (table := spread_table(item))]
    return [
        *groups,
        ("Alternative assumptions", list(alternatives_tables(analysis))),
        ("Distribution of outcomes", spreads),
        ("Future inflation", list(inflation_tables(analysis))),
        ("Ceded unpaid claims", list(ceded_tables(analysis))),
        ("Unpaid claims by line and origin year", list(line_and_year_tables(analysis))),
    ]


def _body_caption(line: Estimate, body: Estimate) -> str:
    if not line.parts:
        return ""
    if line.data.components:
        return f": {component_title(body.key.component).lower()}"
    return (
        ": without the claims handled apart"
        if line.apart
        else ": at the valuation"
        if line.roll
        else ": before the aggregate"
    )


def study_figures(analysis: Analysis, own: Sequence[Table | Chart | None]) -> list[Table | Chart]:
    """The tables and charts that the text may show. A kind's `own` follow those of the total."""
    totals = analysis.totals[analysis.lead_basis]
    figures = [
        key_table(analysis), position_chart(analysis), scope_table(analysis), payout_chart(totals),
        models_chart(analysis), outcomes_table(totals), *own, program_table(analysis),
    ]  # fmt: skip
    if stress := analysis.inflation.get(analysis.lead_basis):
        figures.append(inflation_summary(stress))
    bases = dict.fromkeys(change.basis for change in analysis.changes)
    figures += [change_summary(analysis.changes, basis) for basis in bases]
    if movement := analysis.movements.get(analysis.lead_basis):
        figures += [emergence_summary(movement), waterfall_chart(movement, analysis.units)]
    for chapter in chapters(analysis):
        figures += chapter_figures(chapter.estimates, chapter.key, analysis.units)
        figures.append(diagnostic_panels(chapter.lead, chapter.key, analysis.units, analysis.changes))
    for run in analysis.runs.values():
        figures += split_figures(run.exhibits)[0]
    return [figure for figure in figures if figure]


def study_facts(analysis: Analysis) -> dict[str, Any]:
    defaults = version(analysis.settings.defaults)
    bodies = [body for line in analysis.estimates for body in line.bodies]
    run_somewhere = {name for body in bodies for name in body.ultimates}
    return {
        "analysis": analysis,
        "chapters": chapters(analysis),
        "methods_used": [name for name in PROJECTIONS if name in run_somewhere],
        "immature_from": IMMATURE_FROM,
        "leverage_limit": LEVERAGE_LIMIT,
        "evidence": defaults.evidence,
        "fitted_correlation": defaults.outcomes.correlation,
        "defaults": defaults,
        "with_built_in": blended_with_built_in(analysis.estimates),
        "has_ratios": any(item.triangle.has_links for body in bodies for item in body.developments.values()),
        "alternatives_used": {
            item.name for line in (*analysis.estimates, *bodies) for item in line.alternatives
        },
        "outside_evidence": segments_outside_evidence,
        "prior_unpaid": prior_unpaid,
        "method_title": method_title,
        "component_title": component_title,
        "body_keys": body_keys,
        "observations": observations,
        "shares_of": shares_of,
        "averaging_phrase": averaging_phrase,
        "factors_phrase": factors_phrase,
        "experience_phrase": experience_phrase,
        "tail_phrase": tail_phrase,
        "follows_standard_rule": follows_standard_rule,
        "shared_notes": shared_notes(analysis.estimates),
        "not_run": methods_not_run(analysis.estimates, analysis.lead_basis),
        "above_or_below": above_or_below,
    }
