"""Settings of `sufficiency`. With no `distribution`, `lines` or `estimates`, it tests the engagement's net total."""

from __future__ import annotations

from typing import Literal, Self

from pydantic import model_validator

from reportgen.calc.variability.sufficiency import Floor
from reportgen.fields import Number, Rate, Rows, Settings, Several, Text, required, setting
from reportgen.methods.shared.stated_distribution import Family, StatedDistribution


class Year(Settings):
    name: Text = required("The year or line.")
    mean: Number = required("Its expected unpaid claims.")
    sd: Number = required("Their standard deviation.", ge=0)


class Line(Year):
    carried: Number | None = setting(None, "Its carried reserve.")


class Span(Settings):
    low: Number = required("The low end.")
    high: Number = required("The high end.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.low > self.high:
            raise ValueError("`low` must not be above `high`")
        return self


class Audience(Span):
    name: Text = required("Who would accept reserves in this range.")
    materiality: Number | None = setting(None, "The amount that is material to them.", ge=0)


class SufficiencySettings(Settings):
    distribution: StatedDistribution | None = setting(None, "The distribution of total outcomes.")
    lines: Rows[Line] = setting(list, "Lines to be tested, and combined if there is no `distribution`.")
    family: Family = setting("lognormal", "The shape of those lines and of their total.")
    correlation: Rate | list[list[Rate]] = setting(0.0, "Between those lines: one value, or a matrix.")
    estimates: Span | None = setting(None, "A range of estimates, for use when there is no distribution.")
    carried: Number | None = setting(
        None, "The carried reserve; by default the engagement's, or the lines' sum."
    )
    floor: Floor = setting("mean", "The least reserve that passes.")
    prudent: Rate = setting(
        0.75, "The level up to which a reserve is prudent, and beyond which conservative.", gt=0, lt=1
    )
    upper: Rate = setting(0.9, "The level at which the range ends; 100% leaves it open.", gt=0, le=1)
    disclose: Rate = setting(0.95, "The level of the adverse outcome to be stated.", gt=0, lt=1)
    fixed_share: Rate = setting(0.1, "A fixed percentage around the mean, for comparison.", gt=0, le=1)
    prior_sufficiency: Rate | None = setting(None, "Last year's probability.", ge=0, le=1)
    material_change: Rate = setting(0.1, "A move in that probability that is material.", gt=0, lt=1)
    other_surplus: Several[Number] = setting(
        list, "Further amounts of surplus for the surplus table.", max_length=5
    )
    years: Rows[Year] = setting(
        list, "Means and standard deviations by year, oldest first, for the diagnostics."
    )
    audiences: Rows[Audience] = setting(list, "Users of the reserve, with their own limits.")
    model_class: Literal["link_ratio", "incremental", "simulation"] | None = setting(
        None, "The kind of model behind a stated distribution."
    )
    source: Text | None = setting(
        None, "Where it came from, on paid or reported data, and the risks that it covers."
    )
    model_risk: Number | None = setting(None, "A judgmental load, shown apart from the distribution.", ge=0)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.prudent > self.upper:
            raise ValueError("`prudent` must not be above `upper`")
        if self.correlation and not self.lines:
            raise ValueError(
                "`correlation` goes with `lines`; segments take the engagement's own `correlation`"
            )
        if self.estimates and (self.distribution or self.lines):
            raise ValueError("`estimates` is for use only when there is no `distribution` or `lines`")
        return self
