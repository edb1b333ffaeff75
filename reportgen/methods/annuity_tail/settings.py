"""Settings of `annuity-tail`. With neither `factors` nor `relative_paid`, it reads the paid triangles."""

from __future__ import annotations

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from reportgen.calc.reserving.annuity_tail import Family
from reportgen.fields import Number, Rate, Settings, Several, Text, required, setting

Positive = Annotated[Number, Field(gt=0.01, le=100)]
# What each family needs, and what else it takes.
PARAMETERS: dict[str, tuple[set[str], set[str]]] = {
    "uniform": ({"longest"}, set()),
    "power": ({"longest", "shape"}, set()),
    "linear": (set(), {"longest", "shortest"}),
    "beta": ({"longest", "shape", "second_shape"}, set()),
    "pareto": ({"shortest", "shape"}, set()),
    "exponential": (set(), {"mean"}),
    "weibull": ({"scale", "shape"}, set()),
}


class Claims(Settings):
    family: Family = required("The distribution of their durations.")
    longest: Number | None = setting(
        None, "The longest duration in years; a linear family's may come from closures.", gt=0, le=1000
    )
    shortest: Number | None = setting(None, "The shortest duration in years.", gt=0, le=1000)
    mean: Number | None = setting(
        None, "The exponential's mean in years; it may come from closures.", gt=0, le=1000
    )
    scale: Number | None = setting(None, "The Weibull's scale in years.", gt=0, le=1000)
    shape: Number | None = setting(None, "The family's shape.", ge=0.05, le=50)
    second_shape: Number | None = setting(None, "The beta's second shape.", ge=0.05, le=50)
    share: Rate = setting(1.0, "Their share of the claim count, in a mixture.", gt=0, le=1)

    @model_validator(mode="after")
    def _check(self) -> Self:
        (needed, optional), given = PARAMETERS[self.family], self.model_fields_set - {"family", "share"}
        if needed - given:
            raise ValueError(f"the {self.family} family needs `{min(needed - given)}`")
        if given - needed - optional:
            raise ValueError(f"the {self.family} family takes no `{min(given - needed - optional)}`")
        if self.longest and (self.shortest or 0) >= self.longest:
            raise ValueError("`shortest` must be below `longest`")
        if self.family == "pareto" and (self.shape or 0) <= 1:
            raise ValueError("a Pareto `shape` must be above 1, or the mean duration is infinite")
        return self


class TailSettings(Settings):
    segments: Several[Text] = setting(list, "The segments to fit; all by default.")
    first_report: int | None = setting(
        None, "The age in years at which the fit starts; halfway along a triangle by default.", ge=1, le=100
    )
    factors: list[Positive] = setting(
        list, "Yearly paid factors from that age, in place of the segments.", max_length=100
    )
    relative_paid: list[Positive] = setting(
        list, "Or paid losses at each age over those at the last.", max_length=100
    )
    paid: Number | None = setting(None, "Paid losses at the last age, to turn that tail into money.")
    long_claims: Several[Claims] = setting(list, "The durations of long claims: one family, or a mixture.")
    short_claims: Several[Claims] = setting(
        list, "Those of short claims, if any are open at the first report."
    )
    closure_rates: list[Annotated[Rate, Field(ge=0, le=1)]] = setting(
        list,
        "The share of open claims closing in each year from the first report; from the claim counts by default.",
    )
    estimator: Literal["corrected", "published"] = setting(
        "corrected", "How closures give the mean duration."
    )
    escalation: Rate = setting(0.0, "Yearly growth in the payments on long claims.", ge=-0.2, le=0.2)
    fit_weights: list[Annotated[Number, Field(gt=0)]] = setting(
        list, "A weight for each age; 1, 2, 3 and so on by default."
    )
    reason: Text | None = setting(None, "The source of the durations.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.factors and self.relative_paid:
            raise ValueError("give `factors` or `relative_paid`, not both")
        if (self.factors or self.relative_paid) and self.first_report is None:
            raise ValueError("give `first_report`, the age in years at which these figures start")
        if self.paid is not None and not (self.factors or self.relative_paid):
            raise ValueError("`paid` goes with `factors` or `relative_paid`; segments bring their own")
        if self.closure_rates and max(self.closure_rates) < 1e-6:
            raise ValueError("at least one of `closure_rates` must be above zero")
        for claims in (self.long_claims, self.short_claims):
            if claims and abs(sum(part.share for part in claims) - 1) > 1e-6:
                raise ValueError("each `share` of a mixture must be given, and they must add to 100%")
        return self
