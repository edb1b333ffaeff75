"""The kinds of report, each over a study, and the exhibits and workbook that they share."""

from __future__ import annotations

from importlib import import_module
from typing import Any

from reportgen.errors import refusal, suggestion
from reportgen.reports.analysis import Analysis, OpenItem
from reportgen.reports.kind import ReportKind
from reportgen.study.model import Study

# Each is the package of the same name, with underscores, which defines `KIND`. It is imported on first use.
KIND_NAMES = ("opinion", "review", "self-insured")


def find_kind(name: str) -> ReportKind[Any]:
    if name not in KIND_NAMES:
        raise refusal(
            "unknown-report", f"There is no kind of report '{name}'.", remedy=suggestion(name, KIND_NAMES)
        )
    kind: ReportKind[Any] = import_module(f"{__name__}.{name.replace('-', '_')}").KIND
    return kind


def kind_of(study: Study) -> ReportKind[Any]:
    return find_kind(study.settings.report)


def report_on(study: Study) -> Analysis:
    kind = kind_of(study)
    analysis: Analysis = kind.analysis.over(study)
    with study.engagement.locating():
        analysis.open_items.update((item.setting, item) for item in kind.open_items(analysis))
    return analysis


def leak_items(analysis: Analysis) -> dict[str, OpenItem]:
    """A build refuses these outright. A reviewer sees them among the open items."""
    found: dict[str, list[str]] = {}
    for problem in kind_of(analysis).leaks(analysis):
        found.setdefault(problem.setting, []).append(f"{problem.message} {problem.remedy}")
    return {
        setting: OpenItem(setting, "Public wording that keeps the estimates confidential", " ".join(texts))
        for setting, texts in found.items()
    }
