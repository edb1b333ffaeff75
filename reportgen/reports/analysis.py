"""A study as one kind of report sees it. Templates know it as `analysis`."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field, fields
from typing import ClassVar, Self

from reportgen.arrays import difference
from reportgen.documents.model import Front
from reportgen.documents.readers_words import common_titles
from reportgen.key import Basis
from reportgen.study.change.movement import Emergence
from reportgen.study.change.selections import changed_selections
from reportgen.study.model import Study
from reportgen.study.segment.projections import PROJECTIONS, method_phrase, method_title


@dataclass(frozen=True)
class OpenItem:
    """`label` stands in the gap on the page and may be public, so it holds no figure; `detail` may."""

    setting: str
    label: str
    detail: str = ""

    def __str__(self) -> str:
        return f"{self.label}. {self.detail}".strip()


@dataclass(frozen=True)
class Headline:
    """The answer in whole dollars, on the basis of the carried reserves."""

    carried: float | None
    estimate: float | None
    low: float | None
    high: float | None
    # The conclusion that the range indicates, and whether the one entered goes against it.
    indicated: str | None = None
    contradicted: bool = False


@dataclass(frozen=True, eq=False)
class Analysis(Study):
    """Each kind adds its own conclusions in a subclass."""

    # What the wording calls the client, after "the".
    client: ClassVar[str] = "Company"
    # Its word for an origin period, where neither the settings nor the data give one.
    origins: ClassVar[str] = "accident"
    open_items: dict[str, OpenItem] = field(default_factory=dict)

    @classmethod
    def over(cls, study: Study) -> Self:
        return cls(**{item.name: getattr(study, item.name) for item in fields(Study)})

    def headline(self, basis: Basis) -> Headline:
        known = self.stated.get(basis)
        if known is None or known.omitted:
            return Headline(None, None, None, None)
        ends = (known.range.low, known.range.high) if known.range else (None, None)
        amounts = (
            difference(amount, -known.margin_less_discount) for amount in (known.carried, known.unpaid, *ends)
        )
        carried, estimate, low, high = map(self.units.to_dollars, amounts)
        return Headline(carried, estimate, low, high)

    @property
    def states_estimate(self) -> bool:
        """False where the leading total is incomplete or supports no conclusion."""
        return self.headline(self.lead_basis).estimate is not None

    def changed_selections(self, basis: Basis, compared: Iterable[Emergence]) -> list[str] | None:
        return changed_selections(self, basis, (item.name for item in compared))

    def front(self, final: bool) -> Front:
        settings = self.settings
        lines = (line.title for item in self.totals.values() for line in (*item.lines, *item.excluded))
        titles = common_titles([*lines, *(item.title for item in self.estimates)])
        methods = (method_title(name) for name in PROJECTIONS if method_phrase(name) != method_title(name))
        return Front(
            settings.company.name, self.engagement.valuation_date, settings.actuary.name,
            settings.data_credit, not final, self.units, settings.presentation,
            origin=self.engagement.origin_term(self.origins), common_titles=(*titles, *methods),
            issued=signed.report if (signed := getattr(settings.actuary, "signed", None)) else None,
        )  # fmt: skip

    @property
    def gaps(self) -> dict[str, str]:
        """The open items' labels, by setting."""
        return {setting: item.label for setting, item in self.open_items.items()}
