"""The NAIC Statement of Actuarial Opinion, with its summary, report and board presentation."""

from __future__ import annotations

from reportgen.documents.workbook import Tab
from reportgen.reports.kind import Package, ReportKind
from reportgen.reports.opinion.analysis import Opinion
from reportgen.reports.opinion.carry_forward import clear_last_opinion
from reportgen.reports.opinion.checklist import peer_review
from reportgen.reports.opinion.documents.deck import deck
from reportgen.reports.opinion.documents.report import report
from reportgen.reports.opinion.documents.statement_of_opinion import opinion, opinion_exhibits, opinion_leaks
from reportgen.reports.opinion.documents.summary import summary
from reportgen.reports.opinion.open_items import open_items
from reportgen.reports.opinion.results import conclusions
from reportgen.reports.opinion.settings.file import OpinionFile
from reportgen.reports.workbook import workbook


def _package(analysis: Opinion, final: bool) -> Package:
    full, forms = report(analysis, final), opinion_exhibits(analysis)
    return Package(
        [opinion(analysis, final), summary(analysis, final), full],
        deck(analysis, final),
        lambda: workbook(analysis, full, [Tab("Opinion Exhibits A and B", forms)]),
        {"public/opinion-exhibits.csv": forms},
        analysis.settings.company.naic_code,
    )


KIND = ReportKind(
    name="opinion",
    settings=OpinionFile,
    analysis=Opinion,
    open_items=open_items,
    checklist=peer_review,
    report=report,
    package=_package,
    results=lambda analysis: {"conclusions": conclusions(analysis)},
    sections={
        "statement": "From the Annual Statement, in whole dollars. Enter 0 where nothing applies.",
        "conclusions": "Yours alone: reportgen gives indications and fills in none of these. Whole dollars.",
        "comments": "Your words, in Markdown, or the name of a .md file.",
        "actuary": "",
        "data_provider": "",
        "confirmations": "The documents make each statement only once you set it to true.",
    },
    roll=clear_last_opinion,
    leaks=opinion_leaks,
)
