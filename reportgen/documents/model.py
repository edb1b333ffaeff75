"""A document, ready for any renderer."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, time
from typing import Any

from reportgen.chart import Chart
from reportgen.documents.readers_words import in_lower_case, naming_origins, with_article
from reportgen.documents.sheets import Exhibit
from reportgen.engagement.settings.presentation import Presentation
from reportgen.exhibit import Table
from reportgen.formats import Units


@dataclass(frozen=True)
class Front:
    """What covers, page headers and file metadata say. All of it may be public."""

    company: str | None
    valuation_date: date | None
    author: str | None
    credit: str | None
    draft: bool
    units: Units
    presentation: Presentation
    # Whether the document belongs to a filing, and so speaks in the Annual Statement's terms.
    statutory: bool = True
    # What the reader calls an origin period.
    origin: str = "accident year"
    # Titles of segments and methods that are not names.
    common_titles: tuple[str, ...] = ()
    # For a memo's heading.
    addressee: str | None = None
    issued: date | None = None
    purpose: str | None = None

    @property
    def an_origin(self) -> str:
        return with_article(self.origin)

    def worded(self, text: str) -> str:
        """A phrase that the code made, in the reader's terms."""
        if not self.statutory:
            text = text.replace("Direct and assumed", "Gross").replace("direct and assumed", "gross")
        return in_lower_case(naming_origins(text, self.origin), self.common_titles)

    @property
    def gross(self) -> str:
        return "direct and assumed" if self.statutory else "gross"

    @property
    def file_date(self) -> datetime:
        """For formats that must hold a date. The clock would make each build's bytes differ."""
        return datetime.combine(self.valuation_date or date(2000, 1, 1), time())

    @property
    def marks(self) -> list[str]:
        return ["SAMPLE"] * self.presentation.sample + ["DRAFT"] * self.draft


@dataclass(frozen=True, eq=False)
class Document:
    """`facts` are all that its template can see. `gaps` label the open items, by setting."""

    name: str
    path: str
    title: str
    template: str
    front: Front
    facts: Mapping[str, Any]
    figures: Sequence[Table | Chart] = ()
    exhibits: Sequence[Exhibit] = ()
    gaps: Mapping[str, str] = field(default_factory=dict)
    confidential: bool = True
    # A shorter name for `--only`.
    alias: str = ""

    @property
    def charts(self) -> list[Chart]:
        return [figure for figure in self.figures if isinstance(figure, Chart)]


def split_figures(items: Sequence[Table | Chart]) -> tuple[list[Table | Chart], list[Table]]:
    """Those that the wording shows, and those that become sheets of an exhibit."""
    sheets = [item for item in items if isinstance(item, Table) and not item.in_text]
    return [item for item in items if item not in sheets], sheets
