"""Settings of `payment-curve`. Without `triangle`, it fits the engagement's paid triangles."""

from __future__ import annotations

from typing import Annotated, Self

from pydantic import Field, model_validator

from reportgen.calc.reserving.growth_curves import Family
from reportgen.calc.reserving.payment_curve import Rule
from reportgen.fields import Number, Rows, Settings, Several, Text, required, setting
from reportgen.methods.shared.inputs import TriangleRows


class ExcludedCell(Settings):
    origin: Text = required("The cell's origin.")
    age: int = required("Its age in months.", gt=0)


class RiskType(Settings):
    name: Text = required("The type of risk.")
    ultimate: Number = required("Its ultimate losses.", gt=0)
    curve: Family = required("Its payment curve.")
    shape: Number = setting(1.0, "The curve's shape; an exponential has none.", ge=0.05, le=50)
    scale: Number = required("The curve's scale, in years.", ge=0.01, le=200)


class Model(Settings):
    curve: Family = setting("gamma", "The payment curve.")
    truncation_age: int | None = setting(
        None, "The last age projected, in months; by default twice the oldest age.", ge=1, le=1200
    )
    variance_power: Number = setting(1.0, "0 for normal errors, 1 for Poisson, 2 for gamma.", ge=0, le=3)
    rule: Rule = setting("exact", "How the curve gives each period's share.")
    offset: Number = setting(0.0, "Periods before the curve starts; 0.5 is mid-period.", ge=0, lt=1)
    scale_trend: bool = setting(False, "Let the curve's scale change steadily from origin to origin.")
    serial_correlation: Number | None = setting(
        None, "Fit cumulative amounts, with this correlation between neighboring ages.", gt=-1, lt=1
    )
    weights: dict[Text, Annotated[Number, Field(gt=0)]] = setting(
        dict, "Prior weights by origin; 1 by default."
    )
    exclude: Rows[ExcludedCell] = setting(list, "Cells to leave out of the fit.")


class CurveSettings(Model):
    segments: Several[Text] = setting(list, "The segments to fit; all by default.")
    by_segment: dict[Text, Model] = setting(dict, "Choices that differ for a segment.")
    triangle: TriangleRows | None = setting(None, "A paid triangle to fit in place of the segments.")
    risk_types: Rows[RiskType] = setting(list, "Curves already known, to be combined as one book.")

    def for_segment(self, name: str) -> Model:
        own = self.by_segment.get(name)
        return (
            self.model_copy(update={key: getattr(own, key) for key in own.model_fields_set}) if own else self
        )

    @model_validator(mode="after")
    def _check(self) -> Self:
        models: list[Model] = [self, *map(self.for_segment, self.by_segment)]
        for model in models:
            if model.offset and model.rule != "exact":
                raise ValueError("an `offset` needs `rule: exact`")
            if model.rule == "left" and model.curve != "exponential":
                raise ValueError("`rule: left` suits only `curve: exponential`")
        return self
