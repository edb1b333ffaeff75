"""What a kind of report provides."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Generic, TypeVar

from reportgen.documents.model import Document
from reportgen.documents.workbook import Workbook
from reportgen.engagement.model import EngagementFile
from reportgen.engagement.yaml.editing import EditableYaml
from reportgen.errors import Problem
from reportgen.exhibit import Table
from reportgen.reports.analysis import Analysis, OpenItem
from reportgen.reports.checklist import Review
from reportgen.resources import ASSETS

A = TypeVar("A", bound=Analysis)


@dataclass(frozen=True, eq=False)
class Package:
    """All that a build renders, beside the memos and results.json."""

    documents: Sequence[Document]
    deck: Document
    workbook: Callable[[], Workbook]
    # Tables to write as CSV, by path.
    forms: Mapping[str, Sequence[Table]] = field(default_factory=dict)
    company_code: str | None = None


@dataclass(frozen=True)
class ReportKind(Generic[A]):
    name: str
    settings: type[EngagementFile]
    analysis: type[A]
    open_items: Callable[[A], Iterable[OpenItem]]
    checklist: Callable[[A], Review]
    # The main document, whose tables and charts are `exhibits()`. The flag is `final`.
    report: Callable[[A, bool], Document]
    package: Callable[[A, bool], Package]
    # Its own keys in results.json.
    results: Callable[[A], Mapping[str, Any]]
    # The sections that `init` leaves to be filled in, each with a note to print above it.
    sections: Mapping[str, str]
    # Empties what held for the last valuation only. Returns the settings that it keeps for review.
    roll: Callable[[EditableYaml, A], Sequence[str]]
    # Commented examples of its other settings, which `init` prints before `sections`.
    examples: str = ""
    # An interim report tracks past ultimates, and is not what the next report of another kind is compared with.
    is_interim: bool = False
    # What its public documents would give away, for which `package` refuses even a draft.
    leaks: Callable[[A], Iterable[Problem]] = lambda _: ()

    @property
    def is_default(self) -> bool:
        return bool(self.name == EngagementFile.model_fields["report"].default)

    @property
    def sample(self) -> Path:
        """The engagement that `demo` copies."""
        return ASSETS / ("sample" if self.is_default else f"sample-{self.name}")
