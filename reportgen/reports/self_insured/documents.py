"""The report, the short deck and the opinion."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from reportgen.documents.model import Document
from reportgen.key import GROSS
from reportgen.reports.advisory.documents import deck_document, report_document
from reportgen.reports.exhibits.chapters import Chapter, Group, chapters, working_exhibits
from reportgen.reports.exhibits.totals import summary_table
from reportgen.reports.kind import Package
from reportgen.reports.self_insured.analysis import Program
from reportgen.reports.self_insured.exhibits import claims, funding, liability
from reportgen.reports.workbook import workbook

TITLE = "Actuarial Study of Self-Insured Claims"


def _estimated(chapter: Chapter) -> Chapter:
    """Without a gross basis that has no estimate."""
    others = [line for line in chapter.estimates[1:] if line.total_unpaid is not None]
    return replace(chapter, estimates=[chapter.lead, *others])


def _workings(analysis: Program, shown: Sequence[Chapter]) -> list[Group]:
    unused = tuple(f"{item.key}.{GROSS}." for item in shown if item.estimates[-1].basis != GROSS)
    return [
        (title, [table for table in tables if not table.key.startswith(unused)])
        for title, tables in working_exhibits(analysis)
    ]


def report(analysis: Program, final: bool) -> Document:
    shown = [_estimated(chapter) for chapter in chapters(analysis)]
    summaries = [
        liability.without_carried(summary_table(analysis.totals[basis])) for basis in analysis.stated
    ]
    groups = [
        ("Unpaid claims and their discount", [*summaries, *liability.discount_tables(analysis)]),
        (
            "Basis of the confidence levels",
            [*liability.model_tables(analysis), *claims.size_tables(analysis)],
        ),
        ("Forecast and allocation", list(funding.working_tables(analysis))),
        *_workings(analysis, shown),
    ]
    figures = [*liability.figures(analysis), *funding.figures(analysis), *claims.figures(analysis)]
    document = report_document(
        analysis, final, "self-insured-report", TITLE, figures, groups, {"chapters": shown}
    )
    # These speak of an insurer's carried reserves, or of the calibrated distribution.
    foreign = ("key", "position", "scope", "models", "outcomes", "payout")
    return replace(
        document,
        figures=[
            liability.without_carried(item) if item.key.endswith(".result") else item
            for item in document.figures
            if item.key not in foreign
        ],
    )


def deck(analysis: Program, final: bool) -> Document:
    figures = [*liability.figures(analysis), *funding.figures(analysis), *claims.figures(analysis)]
    return deck_document(analysis, final, "Summary of the Actuarial Study", figures)


def opinion(analysis: Program, final: bool) -> Document:
    """It may be filed or published, so its wording sees no estimate, and only the end of the range that was passed."""
    settings, ends = analysis.settings, analysis.reasonable
    assert settings.opinion
    conclusion, carried = settings.opinion.conclusion, settings.funding.carried
    bound = None
    if ends and carried is not None and not analysis.is_contradicted:
        bound = {"deficient": ends[0], "redundant": ends[1]}.get(conclusion or "")
    facts = {
        "opinion": settings.opinion.model_dump(exclude={"low", "high"}),
        "actuary": settings.actuary,
        "provider": settings.data_provider,
        "risk_factors": settings.comments.risk_factors,
        "method_changes": settings.comments.method_changes,
        "information_date": analysis.settings.review_date,
        "carried": carried,
        "rate": settings.funding.rate if settings.funding.discounted else None,
        "is_net": analysis.lead_basis != GROSS,
        "bound": bound,
        "amount": None if bound is None or carried is None else abs(carried - bound),
    }
    return Document(
        "statement-of-opinion", "public/statement-of-opinion", "Statement of Actuarial Opinion",
        "self-insured/opinion.html.j2", analysis.front(final), facts, gaps=analysis.gaps, confidential=False, alias="opinion",
    )  # fmt: skip


def package(analysis: Program, final: bool) -> Package:
    full = report(analysis, final)
    documents = [full, opinion(analysis, final)] if analysis.settings.opinion else [full]
    return Package(documents, deck(analysis, final), lambda: workbook(analysis, full))
