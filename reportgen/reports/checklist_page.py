"""The peer review as a page."""

from __future__ import annotations

from reportgen.documents.model import Document
from reportgen.exhibit import Cell, Column, Table, Value, column_of, labels
from reportgen.formats import long_date
from reportgen.reports.analysis import Analysis
from reportgen.reports.checklist import Review

_STATUS: dict[str, Value] = {
    "met": "Met",
    "open": Cell("Open", mark="open"),
    "not_applicable": "Not applicable",
}


def review_page(analysis: Analysis, review: Review) -> Document:
    def table(key: str, title: str, *columns: Column) -> Table:
        return Table(key, title, columns, numbered=False, in_text=True)

    def flagged(fine: bool | None) -> Value:
        return "Not known" if fine is None else "Yes" if fine else Cell("No", mark="flag")

    front = analysis.front(review.passed)
    rows, ties, compared = review.requirements, review.ties, review.conclusions
    tables = [
        table(
            "requirements", "Filing requirements" if front.statutory else "Standards of practice",
            labels("Rule", (row.id for row in rows)),
            column_of("text", "Requirement", rows, "text"),
            Column("status", "Status", [_STATUS[row.status] for row in rows], "text"),
            column_of("where", "Where", rows, "text"),
        ),
        table(
            "ties", "Carried reserves against the Annual Statement",
            labels("Basis", (tie.basis.capitalize() for tie in ties)),
            *(column_of(name, name.capitalize(), ties, "dollars") for name in ("statement", "analyzed", "difference")),
            Column("ties", "Ties", [flagged(None if tie.difference is None else tie.ties) for tie in ties], "count"),
        ),
        table(
            "conclusions", "Conclusions against indications",
            labels("Subject", (item.subject for item in compared)),
            Column("indicated", "Indicated", [(item.indicated or "not known").capitalize() for item in compared], "text"),
            Column("concluded", "Concluded", [(item.concluded or "not given").capitalize() for item in compared], "text"),
            Column("agrees", "Agree", [flagged(item.agrees) for item in compared], "count"),
        ),
        table(
            "dates", "Filing dates",
            labels("Filing", (item.filing for item in review.dates)),
            Column("due", "Due", [f"{item.due:%A}, {long_date(item.due)}" for item in review.dates], "text"),
        ),
    ]  # fmt: skip
    facts = {"review": review, "open_items": list(analysis.open_items.values())}
    return Document(
        "peer-review",
        "confidential/peer-review",
        "Peer review checklist",
        "review.html.j2",
        front,
        facts,
        tables,
    )
