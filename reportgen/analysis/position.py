"""Carried reserves against the actuary's estimates, in the whole dollars that the documents print."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from reportgen.analysis.totals import Totals
from reportgen.arrays import difference, round_half_up, share, total
from reportgen.calc.opinion.findings import Finding, OpinionCode, compare
from reportgen.engagement.model import Engagement
from reportgen.engagement.settings.conclusions import OPINION_CODES, BasisConclusion, Excluded
from reportgen.engagement.settings.statement import Statement
from reportgen.errors import NotApplicable, refusal
from reportgen.triangle import Basis


@dataclass(frozen=True)
class CarriedBasis:
    """What sets the carried reserves apart from a nominal amount with no margin. An unknown part is an open item."""

    discount: float = 0.0
    risk_margin: float = 0.0

    @property
    def adjustment(self) -> float:
        return self.risk_margin - self.discount

    def without(self, items: Sequence[Excluded], basis: Basis) -> CarriedBasis:
        """The part that belongs to the reserves which the opinion covers."""
        return CarriedBasis(
            self.discount - sum(getattr(item, f"{basis}_discount") or 0 for item in items),
            self.risk_margin - sum(getattr(item, f"{basis}_risk_margin") or 0 for item in items),
        )


def carried_basis(statement: Statement, basis: Basis) -> CarriedBasis:
    """Schedule P's direct and assumed reserves are before any nontabular discount."""
    if basis == "gross":
        return CarriedBasis(statement.gross_discount or 0, statement.gross_risk_margin or 0)
    discount = abs(statement.nontabular_discount or 0) + abs(statement.tabular_discount or 0)
    return CarriedBasis(discount, statement.net_risk_margin or 0)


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
    carried_basis: CarriedBasis = CarriedBasis()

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
    def margin(self) -> float | None:
        return self.finding.carried_less["point"]

    @property
    def margin_share(self) -> float | None:
        return share(self.margin, self.finding.point)

    def end_share(self, end: str) -> float | None:
        """How far the low or high end lies from the point estimate, as a share of it."""
        return share(difference(getattr(self.finding, end), self.finding.point), self.finding.point)


def take_position(
    engagement: Engagement, basis: Basis, totals: Totals | None, amounts: Mapping[str, float | None]
) -> Position:
    conclusions, units = engagement.settings.conclusions, engagement.units
    conclusion: BasisConclusion = getattr(conclusions, basis)
    source = "net" if conclusions.gross_equals_net else basis
    if source != basis and not conclusion.model_fields_set:
        conclusion = conclusions.net
    left_out = [getattr(item, source) for item in conclusions.excluded]
    excluded = total(left_out) if conclusion.opinion == "qualified" else sum(filter(None, left_out))
    statement = total([amounts[f"{basis}_losses"], amounts[f"{basis}_lae"]])
    complete = totals if totals and not totals.omitted else None
    stated = carried_basis(engagement.settings.statement, basis).without(conclusions.excluded, basis)
    # The data's carried amounts hold any margin but, like Schedule P, Part 2, are before discount.
    analyzed = difference(units.to_dollars(complete.carried), stated.discount) if complete else None
    low: float | None = None
    point = high = low
    if complete and complete.range and conclusion.opinion != "none":
        low, point, high = (
            units.to_dollars(end) for end in (complete.range.low, complete.range.best, complete.range.high)
        )
        if conclusion.low is not None and conclusion.high is not None:
            low, high = round_half_up([conclusion.low, conclusion.high]).tolist()
        elif conclusion.range == "none" or low == high:
            low = high = None
    ends = (difference(end, -stated.adjustment) for end in (low, point, high))
    covered = statement if conclusion.opinion == "none" else difference(statement, excluded)
    try:
        finding = compare(analyzed if statement is None else covered, *ends)
    except NotApplicable as reason:
        message = f"The selected range cannot stand: {reason}."
        remedy = (
            f"The point estimate is ${point:,.0f}; give `low` and `high` in dollars on either side of it."
        )
        raise refusal("outside-range", message, f"conclusions.{basis}", remedy) from None
    # Schedule P rounds each line to thousands, so the statement can differ by that much for each.
    allowance = max(units.scale, 1000) * (len(totals.lines) if totals else 1)
    return Position(
        basis, conclusion, statement, total([analyzed, excluded]), allowance, excluded, finding, stated
    )
