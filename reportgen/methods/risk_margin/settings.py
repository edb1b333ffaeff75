"""Settings of `risk-margin`."""

from __future__ import annotations

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from reportgen.fields import Number, Rate, Settings, Several, Text, Whole, required, setting
from reportgen.methods.shared.unpaid_payments import (
    LONGEST,
    Amount,
    Interest,
    PaymentLine,
    Positive,
    Share,
    check_distinct,
)

Level = Annotated[Rate, Field(ge=1e-6, le=1 - 1e-6)]
Payments = Annotated[list[Amount], Field(min_length=1, max_length=LONGEST)]


class Revision(Settings):
    year: Whole = required("The year, counting from 1, at whose end the payments are restated.", ge=1)
    payments: Payments = required("Every year's payment as then known or expected.")


class Canadian(Settings):
    claims: Share = required("The margin on discounted net claims.")
    reinsurance: Share = required("The margin on discounted ceded claims.")
    interest: Share = required("The reduction in the interest rate.", le=0.2)
    ceded: list[Positive] | None = setting(
        None, "Ceded payments by year; the engagement's by default.", max_length=LONGEST
    )


class AccidentYear(Settings):
    year: Text = required("Its label; list the oldest first.")
    payments: Payments = required("Its payments in each following year.")
    booked: Amount | None = setting(None, "Its carried reserve.")
    prior_margin: Amount | None = setting(None, "Its narrow margin at the last valuation.")


class Release(Settings):
    life: Whole = required("Years over which the margin is written off.", ge=1, le=LONGEST)
    decay: Number = setting(0.5, "The exponential schedule's yearly force.", ge=0.001, le=10)


class ProfitTiming(Settings):
    loss: Positive = required("One loss, paid at the end of the last year.")
    profit: Amount = required("The profit priced in, valued at that date.")
    years: Whole = required("Years to payment.", ge=1, le=LONGEST)
    reserve_rate: Interest = setting(0.0, "The rate at which the reserve is discounted.")


class RiskMarginSettings(Settings):
    rate: Interest | None = setting(None, "The risk-free rate; that of `discounting` by default.")
    target_return: Share = required("The return that investors require.")
    timing: Share = setting(0.5, "How far through each year its payments fall.")
    lines: list[PaymentLine] = setting(list, "Net payments to value; the engagement's by default.")
    cv: Rate | None = setting(
        None, "Their coefficient of variation; that of the engagement's outcomes by default.", ge=1e-6, le=10
    )
    standard: Literal["deficit", "ruin"] = setting("deficit", "Which solvency standard sets the assets.")
    deficit_ratio: Level = setting(0.003, "The expected deficit, as a share of mean losses.")
    ruin_probability: Level = setting(0.01, "The chance that losses exceed the assets.")
    asset_factor: Several[Annotated[Number, Field(gt=0, le=100)]] = setting(
        list, "Assets over discounted losses, one value or one for each age, in place of a standard."
    )
    percentile: Level = setting(0.75, "For the probability-interval margin.")
    transfer_price: Amount | None = setting(None, "A price for the claims, as a certainty equivalent.")
    adjusted_rate: Interest | None = setting(None, "A lower rate, as another certainty equivalent.")
    variance_multiplier: Positive | None = setting(None, "For a margin in proportion to variance.")
    canadian: Canadian | None = setting(None, "The Canadian provision for adverse deviations.")
    revisions: list[Revision] = setting(list, "Departures from the expected payments.")
    earmarked: bool = setting(False, "Hold the whole cushion in surplus, with no margin liability.")
    layout: Literal["statutory", "gaap"] = setting(
        "statutory", "A nominal reserve and its discount, or one discounted line."
    )
    steady_state: bool = setting(False, "Also show a company that writes these payments every year.")
    accident_years: list[AccidentYear] = setting(
        list, "For the schedule and the transition; the engagement's by default."
    )
    first_converted: Text | None = setting(None, "Phase the new basis in from this accident year.")
    release: Release | None = setting(None, "Compare simple ways of releasing the margin.")
    profit_timing: ProfitTiming | None = setting(None, "Show when one policy's profit emerges.")
    held: Literal["narrow", "broad", "percentile", "canadian"] | None = setting(
        None, "Only if the carried reserves hold one of these margins."
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        check_distinct([f"year {item.year}" for item in self.revisions])
        check_distinct([item.year for item in self.accident_years])
        if any(item.year > len(item.payments) for item in self.revisions):
            raise ValueError("a revision's `payments` must run at least to its `year`")
        if self.held == "canadian" and not self.canadian:
            raise ValueError("`held: canadian` needs the margins under `canadian`")
        return self
