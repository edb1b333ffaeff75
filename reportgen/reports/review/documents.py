"""The Reserve Review and its slides."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from reportgen.chart import Chart
from reportgen.documents.model import Document
from reportgen.exhibit import Table
from reportgen.key import BASIS_TITLES
from reportgen.reports.advisory.documents import deck_document, report_document
from reportgen.reports.exhibits.board import lines_table, range_chart
from reportgen.reports.exhibits.chapters import Group, working_exhibits
from reportgen.reports.exhibits.movement import emergence_by_segment, emergence_table
from reportgen.reports.exhibits.totals import key_table, range_table, summary_table
from reportgen.reports.review.analysis import ReserveReview
from reportgen.reports.review.change_tables import (
    causes_table,
    developments,
    history_table,
    roll_tables,
    trend_chart,
)
from reportgen.reports.review.position_tables import comparison_table, ibnr_table, segments_table
from reportgen.study.change.history import History
from reportgen.study.segment.projections import method_phrase

TITLE = "Reserve Review"


def _lead_histories(analysis: ReserveReview) -> list[History]:
    return [item for item in analysis.histories if item.basis == analysis.lead_basis]


def _change_tables(analysis: ReserveReview) -> Iterator[Table]:
    for basis, items in analysis.emergences.items():
        yield causes_table(items, basis, basis == analysis.lead_basis)
        if basis == analysis.lead_basis:
            yield emergence_by_segment(items, basis)
        # The study's own exhibit has those with paid losses.
        shown = (
            [item.name for item in analysis.movements[basis].segments] if basis in analysis.movements else []
        )
        for index, item in enumerate(item for item in items if item.name not in shown):
            yield emergence_table(item, f"emergence.{basis}.{len(shown) + index}", BASIS_TITLES[basis])
    for roll in analysis.reserve_rolls.values():
        yield from roll_tables(analysis, roll)


def _facts(analysis: ReserveReview) -> dict[str, Any]:
    past = _lead_histories(analysis)
    weighted = (name for line in analysis.estimates for body in line.bodies for name in body.weights)
    return {
        "revisions": [move for move in developments(past) if move is not None] if past else [],
        "weighted_methods": list(dict.fromkeys(map(method_phrase, weighted))),
    }


def report(analysis: ReserveReview, final: bool) -> Document:
    lead, past = analysis.lead_basis, _lead_histories(analysis)
    totals = [analysis.totals[basis] for basis in analysis.stated]
    changes = list(_change_tables(analysis))
    others = [comparison_table(item, index == 0) for index, item in enumerate(analysis.comparisons.values())]
    ultimates = [
        history_table([item], f"history.{index}", f"Ultimate losses at each report: {item.title}")
        for index, item in enumerate(analysis.histories)
    ]
    groups: list[Group] = [
        (
            "Summary and range",
            [
                *map(summary_table, totals),
                *map(range_table, totals),
                *(table for table in others if not table.in_text),
            ],
        ),
        ("Movement and roll-forward", [table for table in changes if not table.in_text]),
        ("Ultimate losses across reports", ultimates),
        *working_exhibits(analysis),
    ]
    figures = [
        replace(key_table(analysis), title="Unpaid claims"),
        segments_table(analysis.totals[lead]),
        ibnr_table(analysis.on(lead)) if analysis.totals[lead].omitted else None,
        *(table for table in (*changes, *others) if table.in_text),
        history_table(past, "history", "Ultimate losses at each report", in_text=True) if past else None,
    ]
    return report_document(analysis, final, "reserve-review", TITLE, figures, groups, _facts(analysis))


def _ungrouped(table: Table) -> Table:
    """A slide has one row of headings."""
    columns = [
        replace(column, heading=f"{column.group}: {column.heading.lower()}", group="")
        if column.group
        else column
        for column in table.columns
    ]
    return replace(table, columns=columns)


def deck(analysis: ReserveReview, final: bool) -> Document:
    lead, past = analysis.lead_basis, _lead_histories(analysis)
    figures: list[Table | Chart | None] = [
        range_chart(analysis),
        lines_table(analysis.totals[lead], True),
        ibnr_table(analysis.on(lead)),
        *(_ungrouped(table) for table in _change_tables(analysis) if table.in_text),
        trend_chart(past) if past else None,
        *(comparison_table(item, True) for item in analysis.comparisons.values()),
    ]
    return deck_document(analysis, final, TITLE, figures, _facts(analysis))
