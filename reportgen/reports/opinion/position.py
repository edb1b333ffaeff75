"""Carried reserves against the actuary's estimates, in the whole dollars that the documents print."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from reportgen.arrays import difference, round_half_up, share, total
from reportgen.calc.opinion.findings import Finding, OpinionCode, compare
from reportgen.engagement.terms import Stated
from reportgen.key import Basis
from reportgen.reports.opinion.settings.conclusions import (
    OPINION_CODES,
    OPINION_NAMES,
    BasisConclusion,
)
from reportgen.reports.opinion.settings.file import OpinionFile
from reportgen.study.model import Study
from reportgen.study.total.totals import as_stated


@dataclass(frozen=True, eq=False)
class Position:
    basis: Basis
    conclusion: BasisConclusion
    # The statement's loss and LAE reserves, and the carried amounts of everything analyzed or excluded.
    statement_carried: float | None
    accounted_carried: float | None
    tie_allowance: float
    excluded: float | None
    # Compares the carried reserves that the opinion covers with the range in force, both on the carried basis.
    finding: Finding
    carried_basis: Stated

    @property
    def nominal_carried(self) -> float | None:
        """The covered reserves before discount and margin, to set against nominal estimates and outcomes."""
        return difference(self.finding.carried, self.carried_basis.adjustment)

    @property
    def carried(self) -> float | None:
        return self.accounted_carried if self.statement_carried is None else self.statement_carried

    @property
    def untied(self) -> float | None:
        """The statement less what was accounted for."""
        return difference(self.statement_carried, self.accounted_carried)

    @property
    def ties(self) -> bool:
        return self.untied is not None and abs(self.untied) <= self.tie_allowance

    @property
    def code(self) -> OpinionCode | None:
        return OPINION_CODES.get(self.conclusion.opinion or "")

    @property
    def covered_code(self) -> OpinionCode | None:
        """The conclusion on the reserves that the opinion covers."""
        return OPINION_CODES.get(self.conclusion.remainder or "") if self.code == "Q" else self.code

    @property
    def leaves_out(self) -> bool:
        """The figures omit the excluded items, even if the conclusion has yet to say so."""
        return self.code == "Q" or (self.code != "N" and bool(self.excluded))

    @property
    def range_is_adopted(self) -> bool:
        return self.conclusion.range is not None or self.conclusion.low is not None

    @property
    def contradicted(self) -> bool:
        """The conclusion cannot stand with the actuary's own range or exclusions, or needs a bound that does not exist."""
        indicated = self.finding.indicated_type
        if self.leaves_out and self.code not in ("Q", None):
            return True
        if self.covered_code in ("I", "E"):
            return indicated != self.covered_code
        return self.covered_code == "R" and indicated not in ("R", None)

    @property
    def verdict(self) -> Literal["no_opinion", "given", "indicated", "open"]:
        """What the documents may say: the actuary's conclusion where it stands, or else what the range indicates."""
        if self.code == "N":
            return "no_opinion"
        if self.covered_code and not self.contradicted:
            return "given"
        return "indicated" if self.finding.indicated_type else "open"

    @property
    def provision(self) -> str | None:
        """The word for that verdict: reasonable, deficient or redundant."""
        code = self.covered_code if self.verdict == "given" else self.finding.indicated_type
        return OPINION_NAMES[code] if code else None

    @property
    def margin(self) -> float | None:
        return self.finding.carried_less["point"]

    @property
    def margin_share(self) -> float | None:
        return share(self.margin, self.finding.point)

    def end_share(self, end: str) -> float | None:
        """How far the low or high end lies from the point estimate, as a share of it."""
        return share(difference(getattr(self.finding, end), self.finding.point), self.finding.point)


def take_position(settings: OpinionFile, basis: Basis, study: Study) -> Position:
    conclusions, stated, units = settings.conclusions, settings.stated(basis), study.units
    totals = study.totals.get(conclusions.source(basis))
    complete = as_stated(totals, stated, units) if totals and totals.lines and not totals.omitted else None
    # The data's carried amounts hold any margin but, like Schedule P, Part 2, are before discount.
    analyzed = difference(units.to_dollars(totals.carried), stated.discount) if totals and complete else None
    low: float | None = None
    point = high = low
    if complete and stated.is_concluded:
        point = units.to_dollars(complete.unpaid)
        if stated.low is not None and stated.high is not None:
            low, high = round_half_up([stated.low, stated.high]).tolist()
        elif complete.range:
            low, high = units.to_dollars(complete.range.low), units.to_dollars(complete.range.high)
            low, high = (None, None) if low == high else (low, high)
    ends = (difference(end, -stated.adjustment) for end in (low, point, high))
    finding = compare(stated.booked if stated.is_booked else analyzed, *ends)
    # Schedule P rounds each line to thousands, so the statement can differ by that much for each.
    allowance = max(units.scale, 1000) * (len(totals.lines) if totals else 1)
    excluded, statement = conclusions.left_out(basis), settings.statement.reserves(basis)
    return Position(
        basis,
        conclusions.on(basis),
        statement,
        total([analyzed, excluded]),
        allowance,
        excluded,
        finding,
        stated,
    )
