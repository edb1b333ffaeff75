"""Settings of `materiality`. Without `distribution`, it works on the engagement's net total."""

from __future__ import annotations

from typing import Literal, Self

from pydantic import model_validator

from reportgen.calc.distribution import Meaning
from reportgen.fields import Number, Rate, Settings, Several, Text, required, setting
from reportgen.methods.shared.inputs import TailFactor, TriangleRows
from reportgen.methods.shared.stated_distribution import StatedDistribution


class Source(StatedDistribution):
    triangle: TriangleRows | None = setting(None, "Use every combination of this triangle's link ratios.")
    tail: TailFactor = setting(1.0, "The triangle's tail factor.")
    meaning: Meaning = setting(
        "estimates", "Only `outcomes` are worded as probabilities; never a triangle's."
    )

    def forms(self) -> int:
        return super().forms() + bool(self.triangle)


class Size(Settings):
    """An amount, stated in one of several ways."""

    amount: Number | None = setting(None, "In money.", ge=0)
    estimate_share: Rate | None = setting(None, "As a share of the estimate.", ge=0)
    surplus_share: Rate | None = setting(None, "As a share of surplus.", ge=0)
    sd_multiple: Number | None = setting(None, "As a multiple of the standard deviation.", ge=0)
    points: Number | None = setting(None, "In points of the coefficient.", ge=0)
    reason: Text | None = setting(None, "Why this size was chosen.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if len(self.model_fields_set - {"reason"}) != 1:
            raise ValueError(
                "give one of `amount`, `estimate_share`, `surplus_share`, `sd_multiple` or `points`"
            )
        return self


class Interval(Settings):
    low: Number = required("The lower end.")
    high: Number = required("The upper end.")
    given_as: Literal["amounts", "coefficients"] = setting("amounts", "What the two ends are.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.low >= self.high:
            raise ValueError("`low` must be below `high`")
        return self


class MaterialitySettings(Settings):
    distribution: Several[Source] = setting(list, "The distribution, or several to be added as independent.")
    link_ratios: bool = setting(False, "Use the segments' paid link ratios in place of the outcomes.")
    reason: Text | None = setting(None, "Why this distribution was chosen.")
    estimate: Number | None = setting(None, "The selected reserve; by default the engagement's, or the mean.")
    carried: Number | None = setting(None, "The reserve to compare with it; the engagement's by default.")
    standard: Size | None = setting(None, "The materiality standard; the engagement's by default.")
    prior_standard: Number | None = setting(None, "Last year's standard, in money.", ge=0)
    explain_beyond: Number = setting(
        0.5, "Standard deviations from the mean that call for an explanation.", gt=0
    )
    explanation: Text | None = setting(None, "Why the estimate lies that far from the mean.")
    tolerance: Size | None = setting(None, "A range this far either side of the estimate.")
    interval: Interval | None = setting(None, "Any other span to be measured.")
    margin: Number | None = setting(None, "A risk margin to be tested.", ge=0)
    prior_methods: Number | None = setting(None, "The reserve that the previous methods would give today.")
    margin_standard: Size | None = setting(None, "The standard for margins and strengthening, if different.")
    in_opinion: bool = setting(
        False, "Say in the opinion that the standard was compared with the distribution."
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.distribution and self.link_ratios:
            raise ValueError("give `distribution` or `link_ratios`, not both")
        return self
