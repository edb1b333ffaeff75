"""Settings of `method-variability`. Without `years`, it reads the engagement's own methods and weights."""

from __future__ import annotations

from collections import Counter
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from reportgen.fields import Number, Rate, Rows, Settings, Several, Text, Whole, required, setting
from reportgen.methods.shared.inputs import TriangleRows


class Year(Settings):
    year: Whole = required("The accident year.")
    paid: Number | None = setting(None, "Paid to date, for the mixing.")
    ultimate_claims: Number | None = setting(None, "Ultimate reported claims, for the mixing.", gt=0)
    open_claims: Number | None = setting(
        None, "Open and unreported claims that will close with payment.", ge=0
    )
    claim_cv: Number | None = setting(
        None, "This year's own coefficient of variation of a claim.", ge=0, le=20
    )
    contagion: Number | None = setting(None, "Replaces the contagion that the methods imply.", le=100)


class MethodEstimate(Settings):
    year: Whole = required("The accident year.")
    method: Text = required("The method's name.")
    unpaid: Number = required("Its estimate of unpaid claims.")
    weight: Number = setting(1.0, "Its weight within the year.", ge=0)


class VariabilitySettings(Settings):
    years: Rows[Year] = setting(list, "Accident years, in place of the segments.", max_length=200)
    estimates: Rows[MethodEstimate] = setting(list, "Each method's estimate for those years.")
    paid: TriangleRows | None = setting(None, "Their paid triangle, for the Mack comparison.")
    reported: TriangleRows | None = setting(None, "Their reported triangle, for the Mack comparison.")
    segments: Several[Text] = setting(list, "The segments to model; all those in the total by default.")
    weights: Literal["selected", "equal"] = setting(
        "selected", "Measure the spread with the selection's weights, or over all methods alike."
    )
    claim_cv: Number | None = setting(None, "The coefficient of variation of one open claim.", ge=0, le=20)
    mixing: Number | None = setting(
        None, "Replaces the variance of the shock common to all years.", ge=0, le=1
    )
    round_means: bool = setting(False, "Round each year's mean to a whole unit, as the paper does.")
    levels: list[Annotated[Rate, Field(gt=0, lt=1)]] = setting(
        [0.05, 0.25, 0.5, 0.75, 0.9, 0.95, 0.99], "The percentiles to show.", min_length=1
    )
    carried: Number | None = setting(None, "The amount to locate; the carried reserve by default.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        years = Counter(row.year for row in self.years)
        pairs = Counter(f"{row.method} for {row.year}" for row in self.estimates)
        for name, count in (*years.items(), *pairs.items()):
            if count > 1:
                raise ValueError(f"{name} is given twice; keep one")
        if stray := {row.year for row in self.estimates} - set(years):
            raise ValueError(f"{min(stray)} has estimates but is not among `years`")
        if bare := set(years) - {row.year for row in self.estimates if row.weight > 0}:
            raise ValueError(f"{min(bare)} needs a row in `estimates` with a positive weight")
        if bool(self.paid) != bool(self.reported) or (self.paid and not years):
            raise ValueError("the Mack comparison needs `paid`, `reported` and `years` together")
        return self
