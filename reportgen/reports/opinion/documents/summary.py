"""The confidential Actuarial Opinion Summary."""

from __future__ import annotations

from reportgen.documents.model import Document
from reportgen.exhibit import BLANK, Column, RowStyle, Table, Value, labels
from reportgen.key import BASIS_TITLES
from reportgen.reports.opinion.analysis import Opinion
from reportgen.reports.opinion.documents.regulatory_tables import development_table
from reportgen.reports.opinion.documents.statement_of_opinion import OPEN
from reportgen.reports.opinion.position import Position

_ROWS = (
    "A. Range of reasonable estimates", "Low", "High",
    "B. Point estimate",
    "C. Carried loss and LAE reserves",
    "D. Carried reserves less each estimate", "Low", "Point estimate", "High",
)  # fmt: skip


def summary(analysis: Opinion, final: bool) -> Document:
    columns = [
        Column(basis, BASIS_TITLES[basis], _figures(item), "dollars")
        for basis, item in analysis.positions.items()
    ]
    notes = [
        "In section D, a figure in brackets means that the carried reserves are lower than the estimate."
    ]
    styles: dict[int, RowStyle] = {0: "heading", 3: "selected", 4: "selected", 5: "heading"}
    table = Table(
        "estimates",
        "Estimates and carried reserves",
        [labels("Section", _ROWS), *columns],
        notes=notes,
        row_styles=styles,
        numbered=False,
        in_text=True,
    )
    title = "Amended " * bool(analysis.settings.conclusions.amendment) + "Actuarial Opinion Summary"
    return Document(
        "opinion-summary", "confidential/opinion-summary", title, "summary.html.j2",
        analysis.front(final), {"analysis": analysis}, [table, development_table(analysis)], gaps=analysis.gaps, alias="summary",
    )  # fmt: skip


def _figures(position: Position) -> list[Value]:
    finding, less = position.finding, position.finding.carried_less
    absent: Value = OPEN if finding.point is None and position.code != "N" else "Not calculated"

    def shown(value: float | None, otherwise: Value = absent) -> Value:
        return otherwise if value is None else value

    estimates = [shown(finding.low), shown(finding.high), shown(finding.point)]
    return [BLANK, *estimates, shown(finding.carried, OPEN), BLANK, less["low"], less["point"], less["high"]]
