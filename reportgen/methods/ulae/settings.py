"""Settings of `ulae`. Losses include defense and cost containment, and amounts are in the data's units."""

from __future__ import annotations

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from reportgen.fields import Prose, Rows, Settings, Several, Text, Whole, required, setting
from reportgen.methods.shared.inputs import TriangleRows
from reportgen.methods.shared.unpaid_payments import (
    LONGEST,
    Amount,
    Interest,
    Positive,
    Share,
    check_adds_to_one,
)

RatioApproach = Literal["classical", "kittel", "mango_allen", "generalized", "simplified"]
Approach = Literal[
    RatioApproach,
    "classical_split",
    "generalized_expected",
    "generalized_development",
    "counts",
    "slifka",
    "triangle",
]


def _weights(values: list[float]) -> list[float]:
    check_adds_to_one(values, "weights")
    return values


Weights = Annotated[list[Share], Field(min_length=3, max_length=3), AfterValidator(_weights)]


class Losses(Settings):
    paid_loss: Amount | None = setting(None, "Losses paid.")
    reported_loss: Amount | None = setting(None, "Losses paid plus the change in case reserves.")
    ultimate: Amount | None = setting(None, "Ultimate losses of the accident year.")
    ultimate_on_reported: Amount | None = setting(None, "The ultimate cost of the claims reported.")
    ultimate_on_closed: Amount | None = setting(
        None, "The ultimate cost of the claims closed, or the amount paid on them."
    )


class CalendarYear(Losses):
    year: Whole = required("The calendar year.", ge=1900, le=2200)
    paid_expense: Amount = required("The expense paid in it.")
    gross_paid_expense: Amount | None = setting(
        None, "The same before reinsurance, for a gross estimate of its own."
    )


class Opening(Losses):
    paid_expense: Amount | None = setting(None, "Expense paid.")


class Patterns(Settings):
    paid: list[Share] = required("The share of an accident year paid in each year.", min_length=1)
    reported: list[Share] = required("The share reported in each year.", min_length=1)

    @model_validator(mode="after")
    def _check(self) -> Self:
        check_adds_to_one(self.paid, "paid")
        check_adds_to_one(self.reported, "reported")
        return self


class Transaction(Settings):
    name: Text = required("What is counted, such as claims reported or open at year-end.")
    cost: Positive = setting(1.0, "Its cost relative to the others.")
    history: list[Positive] = required("The count in each of `years`.")
    future: list[Positive] = required(
        "The count in each following year, on claims that have occurred.", min_length=1, max_length=LONGEST
    )


class Counts(Settings):
    transactions: list[Transaction] = required("The kinds of work.", min_length=1)
    unit_cost: Positive | None = setting(
        None, "The cost of one weighted count; the historical average by default."
    )
    inflation: Interest = setting(0.0, "Yearly growth in that cost, starting with the first year.")
    future_unit_costs: list[Positive] = setting(
        list, "The cost in each following year, in place of those two."
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        lengths = {len(item.future) for item in self.transactions} | {len(self.future_unit_costs)} - {0}
        if len(lengths) > 1:
            raise ValueError("every `future`, and any `future_unit_costs`, needs the same number of years")
        return self


class Slifka(Settings):
    annual_expense: Several[Positive] = required("A typical year's expense, or one for each share.")
    unpaid_shares: list[Share] = required("The share unpaid by accident year, latest first.", min_length=1)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if len(self.annual_expense) not in (1, len(self.unpaid_shares)):
            raise ValueError("`annual_expense` needs one amount, or one for each of `unpaid_shares`")
        return self


class ExpenseTriangle(Settings):
    paid: TriangleRows | None = setting(None, "Cumulative paid expense.")
    reported_counts: list[list[Positive]] = setting(
        list, "Or, to restate it: claims reported by origin and year."
    )
    paid_losses: list[list[Amount]] = setting(
        list, "With losses paid by origin and year; both are incremental."
    )
    report_weight: Share = setting(0.5, "The share of expense spread by claims reported.")
    tail: Positive = setting(1.0, "The tail factor.", ge=1, le=100)


class UlaeSettings(Settings):
    title: Text = setting("Adjusting and other expenses", "The expense's name in the documents.")
    years: Rows[CalendarYear] = required("The history. An engagement supplies its losses.", min_length=1)
    from_inception: bool = setting(False, "Whether the company began in the first of `years`.")
    opening: Opening | None = setting(None, "Or the cumulative amounts before that year.")
    case: Amount | None = setting(
        None, "Case reserves, if neither the engagement nor the history gives them."
    )
    ibnr: Amount | None = setting(None, "IBNR, likewise.")
    pure_ibnr: Positive | None = setting(None, "The ultimate cost of claims not yet reported.")
    pure_ibnr_share: Share | None = setting(
        None, "Or that cost as a share of the latest accident year's ultimate."
    )
    unclosed: Positive | None = setting(None, "The ultimate cost of claims not yet closed.")
    weights: Weights | None = setting(
        None, "The shares of effort in opening, maintaining and closing claims."
    )
    patterns: Patterns | None = setting(None, "For smoothing by expected losses.")
    counts: Counts | None = setting(None, "For the count-based approach.")
    slifka: Slifka | None = setting(None, "For unpaid shares of a year's expense.")
    triangle: ExpenseTriangle | None = setting(None, "For developing the expense itself.")
    approach: Approach | None = setting(
        None, "Which to select; by default the most refined that the inputs allow."
    )
    ratios: dict[RatioApproach, Share] = setting(
        dict, "Selected expense ratios; the all-year ratio by default."
    )
    reason: Prose | None = setting(None, "The support for the selections and the source of the weights.")
    reopened: Positive = setting(0.0, "A further provision for reopened claims.")
    other_weights: list[Weights] = setting(list, "Other reasonable weights.", max_length=10)
    other_pure_ibnr_shares: Several[Share] = setting(
        list, "Other reasonable shares of pure IBNR.", max_length=10
    )
    low: Amount | None = setting(None, "Replaces the low end of the range.")
    high: Amount | None = setting(None, "Replaces the high end of the range.")
    carried: Amount | None = setting(None, "The carried reserve; net, unless the data is gross only.")
    gross_carried: Amount | None = setting(None, "The carried reserve, direct and assumed.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        years = [row.year for row in self.years]
        if years != list(range(years[0], years[0] + len(years))):
            raise ValueError("`years` must run from oldest to latest with none missing or repeated")
        for name in [*Losses.model_fields, "gross_paid_expense"]:
            blank = [row.year for row in self.years if getattr(row, name) is None]
            if 0 < len(blank) < len(years):
                raise ValueError(f"`years` has no `{name}` for {blank[0]}; give it for every year or none")
        if self.from_inception and self.opening:
            raise ValueError("give `from_inception` or `opening`, not both")
        if None not in (self.pure_ibnr, self.pure_ibnr_share):
            raise ValueError("give `pure_ibnr` or `pure_ibnr_share`, not both")
        if (self.case is None) != (self.ibnr is None):
            raise ValueError("give `case` and `ibnr` together")
        if self.counts and any(len(item.history) != len(years) for item in self.counts.transactions):
            raise ValueError("each `history` under `counts` needs one count for each of `years`")
        if self.triangle and not self.triangle.paid:
            for rows in (self.triangle.reported_counts, self.triangle.paid_losses):
                if [len(row) for row in rows] != list(range(len(years), 0, -1)):
                    raise ValueError(
                        "`triangle` needs `paid`, or `reported_counts` and `paid_losses` with an origin for each of `years`"
                    )
        return self
