"""The actuary's judgments for each segment. Amounts here are in the data's units."""

from __future__ import annotations

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from reportgen.arrays import floats
from reportgen.calc.reserving.pattern import Interpolation, Pattern
from reportgen.fields import Day, Number, Rate, Rows, Settings, Several, Text, required, setting

_REASON = "Why; printed in the report."


def bare(key: str | int) -> BeforeValidator:
    """Let a bare value stand for `{key: value}`."""

    def expand(value: Any) -> Any:
        return value if isinstance(value, dict | Settings) else {key: value}

    return BeforeValidator(expand)


def exactly_one(settings: Settings, *names: str) -> None:
    values = [getattr(settings, name) for name in names]
    if sum(value is not None and value is not False for value in values) != 1:
        raise ValueError(f"give exactly one of {', '.join(f'`{name}`' for name in names)}")


class Judged(Settings):
    reason: Text | None = setting(None, _REASON)


class Exclusion(Judged):
    origin: Text | None = setting(None, "The origin whose ratios are left out.")
    age: int | None = setting(None, "With `origin`: only the link that starts at this age in months.")
    diagonal: Text | None = setting(None, "The valuation (2020, 2020Q3, 2020-09-30) at which the links end.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        exactly_one(self, "origin", "diagonal")
        return self


class Pick(Judged):
    factor: Number = required("The age-to-age factor.", gt=0, le=1e6)


class PickedPattern(Settings):
    date: Day = required("The valuation at which the picks were made.")
    picks: dict[int, Annotated[Pick, bare("factor")]] = required(
        "The picks as they were made.", min_length=1, title="Selected factors"
    )
    to_ultimate: dict[Annotated[int, Field(gt=0)], Annotated[Number, Field(gt=0)]] = required(
        "The pattern that they were part of, by age.", min_length=1
    )
    step: int = setting(12, "The months that each pick spanned.", ge=1)
    origin_months: int = setting(12, "The length of the origin periods then.", ge=1)

    def pattern(self, interpolation: Interpolation) -> Pattern:
        ages, factors = zip(*sorted(self.to_ultimate.items()), strict=True)
        return Pattern(ages, floats(factors), self.origin_months, interpolation)


class Tail(Judged):
    factor: Number | None = setting(None, "A given tail factor.", gt=0, le=1e6)
    curve: Literal["exponential", "inverse_power"] | None = setting(
        None, "Fit this curve to the selected factors."
    )
    fit_from: int | None = setting(
        None, "The first age, in months, whose factor is fitted.", title="Fit from age"
    )
    fit_to: int | None = setting(None, "The last age whose factor is fitted.", title="Fit to age")
    attach: int | None = setting(
        None, "Use fitted factors from this age; by default only beyond the triangle.", title="Attach at age"
    )
    horizon: int = setting(600, "The age in months at which the curve stops.", gt=0, le=2400)
    paid_to_reported: bool = setting(False, "Bring the oldest origin's paid to its reported ultimate.")
    method: Text | None = setting(None, "Take the tail from this method, listed under `methods`.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        exactly_one(self, "factor", "curve", "paid_to_reported", "method")
        return self


class NamedBenchmark(Judged):
    name: Text = required("One of `benchmarks`, another segment, or last_report.")


class BetweenAges(Judged):
    rule: Interpolation = required("A straight line in the share developed, or a Weibull curve.")


Credibility = Annotated[dict[int, Annotated[Rate, Field(ge=0, le=1)]], bare(0)]


class Factors(Judged):
    average: Literal["volume", "simple"] | None = setting(
        None,
        "The segment's own link ratios, averaged this way. Left out, the version of the `defaults` decides.",
    )
    decay: Rate | None = setting(
        None, "The weight that a ratio keeps for each year that it is older.", gt=0, le=1
    )
    latest: int | None = setting(
        None, "Use only the latest n ratios at each age.", ge=1, title="Latest ratios only"
    )
    exclude_high_low: bool = setting(
        False, "Drop the highest and lowest ratio where three or more are left.", title="Without high and low"
    )
    skip_zero_starts: bool = setting(
        False, "Leave links that start at zero out of volume-weighted sums.", title="Without links from zero"
    )
    exclude: list[Exclusion] = setting(list, "Named ratios to leave out.", title="Excluded ratios")
    picks: dict[int, Annotated[Pick, bare("factor")]] = setting(
        dict,
        "The actuary's own factors, by starting age in months. Those beyond the triangle join the tail.",
        title="Selected factors",
    )
    tail: Annotated[Tail, bare("factor")] | None = setting(None, "Development beyond the oldest age.")
    places: int | None = setting(
        None,
        "Round factors and their running products to this many places.",
        ge=0,
        le=8,
        title="Decimal places",
    )
    benchmark: Annotated[NamedBenchmark, bare("name")] | None = setting(
        None, "A pattern to blend with. It also gives the tail, and any factor that has no ratio."
    )
    credibility: Credibility | None = setting(
        None,
        "The weight on own ratios against the `benchmark` (100% if left out), or the built-in pattern: one figure, or by age, each holding until the next.",
    )
    interpolation: Annotated[BetweenAges, bare("rule")] | None = setting(
        None, "How the pattern is read between two ages: linear, the default, or smooth."
    )

    interpolated_from: PickedPattern | None = setting(
        None,
        "Written by `rollforward` when ages shift, so that the next roll reads the original picks again.",
    )

    @property
    def states_average(self) -> bool:
        return bool(self.average or self.latest or self.exclude_high_low)

    @property
    def between_ages(self) -> Interpolation:
        return self.interpolation.rule if self.interpolation else "linear"


class ExpectedLosses(Judged):
    ratio: Rate | None = setting(None, "The expected loss ratio for every origin.", ge=0)
    by_origin: dict[Text, Rate] = setting(dict, "Ratios for origins or spans of them, such as 2019-2021.")
    loss_cost: dict[Text, Number] = setting(dict, "Expected losses per unit of exposure, by origin or span.")
    from_origins: Several[Text] = setting(
        list, "Take the rate from these origins, brought to each origin's costs and premium rates."
    )
    from_method: str | None = setting(
        None,
        "The method that gives their ultimates; the reported chain ladder, or else the paid, if left out.",
    )
    on_exposure: bool = setting(False, "Relate those ultimates to exposure, though there is premium too.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.from_origins and self.ratio is not None:
            raise ValueError(
                "give `ratio` or `from_origins`, not both; `by_origin` can override single origins"
            )
        if (self.from_method or self.on_exposure) and not self.from_origins:
            raise ValueError("say which origins to use, as in `from_origins: 2019-2023`")
        return self


class Trend(Judged):
    rate: Rate = required(
        "The annual change in losses for each unit of exposure or on-level premium.", gt=-1, lt=1
    )


class RateChange(Judged):
    date: Day = required("The day from which policies were written at the new rates.")
    change: Rate = required("The change in rates, such as 5% or -2%.", gt=-1)

    @model_validator(mode="before")
    @classmethod
    def _not_a_factor(cls, given: Any) -> Any:
        change = given.get("change") if isinstance(given, dict) else None
        if isinstance(change, int | float) and 0.7 < change <= 2:
            raise ValueError(
                f"a change of {change} would raise rates by {change:.0%}; write it with a % sign"
            )
        return given


class RateChanges(Judged):
    changes: Rows[RateChange] = required("Each date and change, or a file of them.", min_length=1)
    term: int = setting(
        12,
        "The policies' length in months. 0 applies each change at once, as for policy years.",
        ge=0,
        le=120,
    )

    @property
    def in_order(self) -> list[RateChange]:
        return sorted(self.changes, key=lambda item: item.date)

    @model_validator(mode="after")
    def _check(self) -> Self:
        days = [item.date for item in self.changes]
        if twice := next((day for day in days if days.count(day) > 1), None):
            raise ValueError(f"two changes are dated {twice}; give their combined effect once")
        return self


class ExposureUnit(Settings):
    size: Number = setting(1.0, "How much of the data's exposure makes one unit, such as 100.", gt=0)
    name: Text | None = setting(None, "What one unit is called, such as $100 of payroll.")

    @property
    def is_named(self) -> bool:
        return bool(self.name) or self.size != 1

    @property
    def label(self) -> str:
        return self.name or ("unit of exposure" if self.size == 1 else f"{self.size:,.10g} of exposure")


class CapeCodSettings(Judged):
    trend: Rate = setting(0.0, "Annual trend in loss ratios; the basis's `trend` if left out.", gt=-1)
    decay: Rate = setting(
        1.0,
        "The weight kept for each year between two origins. Left out, it is 90% under `defaults: 2`.",
        ge=0,
        le=1,
    )
    on_level: dict[Text, Number] = setting(
        dict, "Factors that bring premium to current rates, by origin or span.", title="On-level factors"
    )


class BerquistSherman(Judged):
    severity_trend: Rate | None = setting(
        None, "Annual trend in average case reserves; runs the case adjustment.", gt=-1
    )
    interpolation: Literal["exponential", "linear"] = setting("exponential", "For the settlement adjustment.")
    paid: Factors | None = setting(None, "Factors for restated paid; by default the paid average and tail.")
    reported: Factors | None = setting(
        None, "Factors for restated reported; by default its average and tail."
    )


class Weights(Judged):
    origins: Several[Text] = setting(["all"], "An origin, a span such as 2019-2021, a list of these, or all.")
    methods: dict[str, Number] = required("Relative weights by reserving method.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if min(self.methods.values(), default=0) < 0:
            raise ValueError("weights cannot be negative")
        if sum(self.methods.values()) <= 0:
            raise ValueError("at least one method needs a weight above zero")
        return self


class Override(Judged):
    ultimate: Number | None = setting(None, "The selected ultimate.")
    unpaid: Number | None = setting(None, "The selected unpaid amount.")
    ibnr: Number | None = setting(None, "The selected IBNR.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        exactly_one(self, "ultimate", "unpaid", "ibnr")
        return self


class Adjustment(Judged):
    amount: Number = required("The amount to use instead of the data's.")


class Bounds(Judged):
    low: Number = required("The low reasonable estimate of unpaid claims.")
    high: Number = required("The high reasonable estimate of unpaid claims.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.low > self.high:
            raise ValueError("`low` is above `high`")
        return self


class Selections(Settings):
    paid: Factors = setting(Factors, "Paid development.")
    reported: Factors = setting(Factors, "Reported development.")
    reported_counts: Factors = setting(Factors, "Claim count development.")
    severity: Factors = setting(Factors, "Development of the average reported claim.")
    premium: dict[Text, Annotated[Adjustment, bare("amount")]] = setting(
        dict, "Corrections to premium, by origin."
    )
    expected: Annotated[ExpectedLosses, bare("ratio")] = setting(
        ExpectedLosses, "Expected losses; the Cape Cod ratio wherever none is given.", title="Expected losses"
    )
    trend: Annotated[Trend, bare("rate")] | None = setting(
        None, "Annual trend, for expected losses and Cape Cod."
    )
    rate_changes: Annotated[RateChanges, bare("changes")] | None = setting(
        None, "Changes in premium rates, which bring each origin's premium to one level."
    )
    exposure_unit: Annotated[ExposureUnit, bare("size")] = setting(
        ExposureUnit, "The unit in which loss costs are given and shown."
    )
    cape_cod: CapeCodSettings = setting(CapeCodSettings, "Trend, decay and on-level factors.")
    berquist_sherman: BerquistSherman = setting(BerquistSherman, "Adjustments that need claim counts.")
    weights: Several[Weights] = setting(
        list, "Weights on the methods; a later entry overrides an earlier one."
    )
    overrides: dict[Text, Override] = setting(dict, "Selections for single origins, or Prior.")
    range: Bounds | None = setting(None, "Replaces the indicated range for the segment.")
    carried: Number | None = setting(None, "The carried reserve, when the data does not give it.")

    @property
    def annual_trend(self) -> float:
        return self.trend.rate if self.trend else 0.0

    @property
    def cape_cod_trend(self) -> float:
        return self.cape_cod.trend if "trend" in self.cape_cod.model_fields_set else self.annual_trend

    @model_validator(mode="after")
    def _one_rate_level(self) -> Self:
        if self.rate_changes and self.cape_cod.on_level:
            raise ValueError("`rate_changes` already gives the on-level factors; remove `cape_cod.on_level`")
        return self
