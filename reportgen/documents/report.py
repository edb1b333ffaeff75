"""The Actuarial Report: findings first, then what another actuary needs to follow them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from reportgen.analysis.estimate import Estimate
from reportgen.analysis.indications import METHOD_TITLES, method_title
from reportgen.analysis.judgments import Judgment, averaging_phrase, tail_phrase
from reportgen.analysis.model import Analysis
from reportgen.analysis.movement import prior_unpaid
from reportgen.analysis.outcomes import segments_outside_evidence
from reportgen.analysis.selection import LEVERAGE_LIMIT
from reportgen.calc.reserving.selection import IMMATURE_FROM
from reportgen.chart import Chart
from reportgen.documents import regulatory_tables as regulatory
from reportgen.documents import total_figures as company
from reportgen.documents.model import Document, Front, gap_labels, split_figures
from reportgen.documents.movement_figures import emergence_summary, movement_tables, waterfall_chart
from reportgen.documents.outcome_figures import models_chart, outcomes_table, spread_table
from reportgen.documents.segment_figures import chapter_figures, segment_tables
from reportgen.documents.sheets import Exhibit, numbered
from reportgen.documents.summary import BASIS_TITLES
from reportgen.engagement.calibration import fitted
from reportgen.engagement.settings.selections import SegmentSettings
from reportgen.exhibit import Table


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
            analysis.settings.segments.get(name) or SegmentSettings(),
            [judgment for judgment in analysis.judgments if judgment.segment == name],
        )
        for index, name in enumerate(analysis.engagement.book, 1)
    ]


def report_exhibits(analysis: Analysis) -> list[Exhibit]:
    totals = [item for item in analysis.totals.values() if item.lines]
    groups: list[tuple[str, Sequence[Table]]] = [
        (
            "Summary and tie to the statement",
            [*map(company.summary_table, totals), company.tie_table(analysis)],
        ),
        ("Range of reasonable estimates", [company.range_table(item) for item in totals]),
        ("Regulatory tests", regulatory.workings(analysis)),
        (
            "Reconciliation to Schedule P",
            [
                regulatory.reconciliation_table(line, index)
                for index, line in enumerate(analysis.reconciliation.lines)
            ],
        ),
        (
            "Change in estimates",
            [
                *(company.change_table(change, index) for index, change in enumerate(analysis.changes)),
                *(table for item in analysis.movements.values() for table in movement_tables(item)),
            ],
        ),
        ("Judgments", [company.judgment_table(analysis)] if analysis.judgments else []),
    ]
    for chapter in chapters(analysis):
        for estimate in chapter.estimates:
            title = f"{estimate.title}, {BASIS_TITLES[estimate.basis].lower()}"
            groups.append((title, segment_tables(estimate, f"{chapter.key}.{estimate.basis}")))
    groups += [(run.method.title, split_figures(run.exhibits)[1]) for run in analysis.runs.values()]
    groups.append(("Distribution of outcomes", [table for item in totals if (table := spread_table(item))]))
    return numbered(groups, analysis.units)


def report_figures(analysis: Analysis) -> list[Table | Chart]:
    figures: list[Table | Chart | None] = [
        company.key_table(analysis),
        company.position_chart(analysis),
        company.scope_table(analysis),
        company.pools_table(analysis),
        company.payout_chart(analysis.totals[analysis.lead_basis]),
        models_chart(analysis),
        outcomes_table(analysis.totals[analysis.lead_basis]),
        regulatory.materiality_table(analysis),
        regulatory.iris_table(analysis),
        regulatory.development_table(analysis),
    ]
    figures += [
        company.change_summary(analysis.changes, basis)
        for basis in dict.fromkeys(change.basis for change in analysis.changes)
    ]
    if movement := analysis.movements.get(analysis.lead_basis):
        figures += [emergence_summary(movement), waterfall_chart(movement, analysis.units)]
    for chapter in chapters(analysis):
        figures += chapter_figures(chapter.estimates, chapter.key, analysis.units)
    for run in analysis.runs.values():
        figures += split_figures(run.exhibits)[0]
    return [figure for figure in figures if figure]


def report(analysis: Analysis, final: bool) -> Document:
    run_somewhere = {name for estimate in analysis.estimates for name in estimate.ultimates}
    facts = {
        "analysis": analysis,
        "chapters": chapters(analysis),
        "methods_used": [name for name in METHOD_TITLES if name in run_somewhere],
        "immature_from": IMMATURE_FROM,
        "leverage_limit": LEVERAGE_LIMIT,
        "evidence": fitted().evidence,
        "fitted_correlation": fitted().parameters.correlation,
        "outside_evidence": segments_outside_evidence,
        "prior_unpaid": prior_unpaid,
        "method_title": method_title,
        "averaging_phrase": averaging_phrase,
        "tail_phrase": tail_phrase,
        "above_or_below": company.above_or_below,
    }
    return Document(
        "actuarial-report", "confidential/actuarial-report", "Actuarial Report", "report.html.j2",
        Front.of(analysis, final), facts, report_figures(analysis), report_exhibits(analysis), gap_labels(analysis),
    )  # fmt: skip
