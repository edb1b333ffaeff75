"""Settings for the asset-backed pools of `financial-guaranty`. Losses and defaults are shares of initial par."""

from __future__ import annotations

import re
from typing import Annotated, Any, Self

from pydantic import AfterValidator, ConfigDict, Field, model_validator

from reportgen.calc.special.pools import Average, Curve
from reportgen.fields import Number, Prose, Rows, Settings, Text, Whole, required, setting
from reportgen.methods.shared.unpaid_payments import Positive, Share

MOST_ISSUES, OLDEST = 2000, 600
Months = Annotated[Whole, Field(ge=1, le=OLDEST)]
Link = Annotated[Number, Field(ge=0.01, le=1000)]
_AGE = re.compile(r"(?:age_?|months?_?)?(\d{1,3})(?:_?(?:m|mos?|months?))?")


def _distinct_levels(scale: dict[str, float]) -> dict[str, float]:
    if len(set(scale.values())) < len(scale):
        raise ValueError("two grades have the same level; keep one")
    return scale


Scale = Annotated[dict[Text, Positive], AfterValidator(_distinct_levels)]


class Issue(Settings):
    issue: Text = required("Its label, which may repeat.")
    initial_par: Positive = required("Par at issue.", gt=0)
    age: Months | None = setting(None, "Months since issue; its last age in the triangle by default.")
    outstanding_par: Positive | None = setting(None, "Insured par outstanding.")
    pool_factor: Share | None = setting(None, "The share of the collateral that remains.", gt=0)
    breakeven: Share | None = setting(None, "The loss rate on that collateral at which a claim arises.")
    spread_account: Share | None = setting(None, "The spread account.")
    overcollateralization: Share | None = setting(None, "Collateral beyond the par insured.")
    reported_losses: Share | None = setting(None, "Losses to date; from the triangle by default.")
    reported_defaults: Share | None = setting(None, "Defaults to date; likewise.")
    ultimate_losses: Share | None = setting(None, "Selected ultimate losses, in place of the indication.")
    ultimate_defaults: Share | None = setting(None, "Selected ultimate defaults; likewise.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        given = [value is not None for value in (self.outstanding_par, self.pool_factor, self.breakeven)]
        ended = self.pool_factor is not None and self.breakeven is None
        if any(given) and not all(given) and not ended:
            raise ValueError("coverage needs all of `outstanding_par`, `pool_factor` and `breakeven`")
        return self


class History(Settings):
    """One row of a triangle: `issue`, then a column for each age in months."""

    model_config = ConfigDict(extra="allow")
    __pydantic_extra__: dict[str, Share] = Field(init=False)

    issue: Text = required("The issue's label.")

    @model_validator(mode="before")
    @classmethod
    def _headings(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        cells = {str(key): value for key, value in given.items() if value is not None}
        if odd := [key for key in cells if key != "issue" and not _AGE.fullmatch(key)]:
            raise ValueError(f"the heading '{odd[0]}' is neither `issue` nor an age in months")
        return cells

    @property
    def cells(self) -> list[tuple[str, int, float]]:
        """The heading, age and value of each."""
        return [(key, int(re.sub(r"\D", "", key)), value) for key, value in self.__pydantic_extra__.items()]


class Development(Settings):
    triangle: Rows[History] = setting(list, "Cumulative shares by issue and age.", max_length=MOST_ISSUES)
    average: Average = setting("par_weighted", "The average that is fitted, and selected by default.")
    links: list[Link] = setting(list, "Selected link ratios, youngest first.", max_length=OLDEST)
    tail: Link | None = setting(None, "The selected factor beyond the last link; the fitted one by default.")
    final_age: Months | None = setting(None, "Fits a curve, and runs it to this age for a tail.")
    curve: Curve = setting("log_power", "The form of that curve.")
    fit_from: Whole = setting(2, "The number of the first link in the fit.", ge=1)
    prior: Share | None = setting(None, "The ultimate share expected at issue.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not (self.triangle or self.links):
            raise ValueError("give `triangle` or `links`")
        if self.tail is None and self.final_age is None:
            raise ValueError("give `tail`, or `final_age` to fit one")
        return self


class Pools(Settings):
    issues: Rows[Issue] = required("The issues, oldest first.", min_length=1, max_length=MOST_ISSUES)
    losses: Development | None = setting(None, "How losses develop.")
    defaults: Development | None = setting(None, "How defaults develop.")
    months: Whole = setting(3, "Months between ages.", ge=1, le=12)
    prior_only_through: Whole = setting(
        9,
        "The age to which Bornhuetter-Ferguson alone is selected; later it is averaged with development.",
        ge=0,
    )
    rounded: bool = setting(
        False, "Round losses to 0.1% of par before measuring coverage, as the paper does."
    )
    cover_ends: Share = setting(0.1, "The pool factor below which an issue is no longer insured.")
    least_multiple: Positive = setting(2.0, "Multiples below this are flagged.")
    grades: Scale = setting(dict, "The least multiple for each grade.")
    reason: Prose | None = setting(None, "The basis of the selections and of that scale.")
