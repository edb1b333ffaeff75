"""The Actuarial Report: findings first, then what another actuary needs to follow them."""

from __future__ import annotations

from reportgen.documents.model import Document
from reportgen.documents.sheets import numbered
from reportgen.reports.exhibits.chapters import Group, study_facts, study_figures, working_exhibits
from reportgen.reports.exhibits.totals import range_table, summary_table
from reportgen.reports.opinion.analysis import Opinion
from reportgen.reports.opinion.documents import regulatory_tables as regulatory
from reportgen.reports.opinion.documents.bridge import bridge_table
from reportgen.reports.opinion.expense_split import split_tables
from reportgen.reports.vocabulary import reworded


def report(analysis: Opinion, final: bool) -> Document:
    totals, lines = [analysis.totals[basis] for basis in analysis.stated], analysis.reconciliation.lines
    groups: list[Group] = [
        (
            "Summary and tie to the statement",
            [*map(summary_table, totals), regulatory.tie_table(analysis), *split_tables(analysis)],
        ),
        ("Range of reasonable estimates", [range_table(item) for item in totals]),
        ("Regulatory tests", regulatory.test_workings(analysis)),
        (
            "Reconciliation to Schedule P",
            [regulatory.reconciliation_table(line, index) for index, line in enumerate(lines)],
        ),
        *working_exhibits(analysis),
    ]
    own = (
        bridge_table,
        regulatory.bookings_table,
        regulatory.pools_table,
        regulatory.materiality_table,
        regulatory.iris_table,
        regulatory.development_table,
    )
    front = analysis.front(final)
    figures, groups = reworded((study_figures(analysis, [table(analysis) for table in own]), groups), front)
    return Document(
        "actuarial-report", "confidential/actuarial-report", "Actuarial Report", "report.html.j2",
        front, study_facts(analysis), figures, numbered(groups, analysis.units, analysis.settings.prints_appendix), analysis.gaps, alias="report",
    )  # fmt: skip
