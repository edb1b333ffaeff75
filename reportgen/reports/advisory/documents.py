"""The report and the short deck, from a kind's own figures and wording."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from reportgen.chart import Chart
from reportgen.documents.model import Document
from reportgen.documents.sheets import numbered
from reportgen.exhibit import Table
from reportgen.reports.advisory.analysis import Advisory
from reportgen.reports.exhibits.chapters import Group, study_facts, study_figures
from reportgen.reports.exhibits.totals import above_or_below
from reportgen.reports.vocabulary import reworded

Figures = Iterable[Table | Chart | None]


def report_document(
    analysis: Advisory,
    final: bool,
    name: str,
    title: str,
    figures: Figures,
    groups: Iterable[Group],
    facts: Mapping[str, Any] | None = None,
) -> Document:
    """Its wording is templates/KIND/report.html.j2. `figures` join the study's, and replace any of the same key."""
    front = analysis.front(final)
    shown = {item.key: item for item in study_figures(analysis, [])}
    shown |= {item.key: item for item in figures if item}
    return Document(
        name, f"confidential/{name}", title, f"{analysis.settings.report}/report.html.j2", front,
        study_facts(analysis) | dict(facts or {}), reworded(list(shown.values()), front),
        numbered(reworded(list(groups), front), analysis.units, analysis.settings.prints_appendix), analysis.gaps, alias="report",
    )  # fmt: skip


def deck_document(
    analysis: Advisory, final: bool, title: str, figures: Figures, facts: Mapping[str, Any] | None = None
) -> Document:
    """Its wording is templates/KIND/deck.html.j2."""
    front = analysis.front(final)
    return Document(
        "presentation", "confidential/presentation", title, f"{analysis.settings.report}/deck.html.j2", front,
        {"analysis": analysis, "above_or_below": above_or_below, **(facts or {})},
        reworded([item for item in figures if item], front), gaps=analysis.gaps,
    )  # fmt: skip
