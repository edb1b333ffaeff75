"""Settings of `clark`. With neither `triangle` nor `increments`, it fits the engagement's segments."""

from __future__ import annotations

from typing import Literal, Self

from pydantic import model_validator

from reportgen.calc.reserving.clark import ClarkFamily
from reportgen.calc.reserving.growth_curves import OriginBasis
from reportgen.fields import Number, Rate, Rows, Settings, Several, Text, required, setting
from reportgen.methods.shared.inputs import TriangleRows

Form = Literal["ldf", "cape_cod"]


class Increment(Settings):
    origin: Text = required("The origin year.")
    from_age: Number = required("Months from the start of the origin.", ge=0)
    to_age: Number = required("The age at the end of the movement.", gt=0, le=2400)
    amount: Number = required("The movement in losses.")


class Model(Settings):
    measure: Literal["paid", "reported"] = setting("paid", "The losses to fit.")
    curve: ClarkFamily = setting("weibull", "The growth curve.")
    form: Form | None = setting(
        None, "Cape Cod by default where every origin has premium, and otherwise LDF."
    )
    truncation_age: int | None = setting(
        None, "The age in months at which development stops.", ge=12, le=2400
    )
    origin_basis: OriginBasis = setting("accident", "Whether origins are accident or policy periods.")


class ClarkSettings(Model):
    segments: Several[Text] = setting(list, "The segments to fit; all by default.")
    by_segment: dict[Text, Model] = setting(dict, "Choices that differ for a segment.")
    triangle: TriangleRows | None = setting(None, "A triangle to fit in place of the segments.")
    increments: Rows[Increment] = setting(list, "Movements between any ages, in place of a triangle.")
    premium: list[Number] = setting(list, "Full-period, on-level premium for each of those origins.")
    discount_rate: Rate | None = setting(None, "Also discount paid losses at this yearly rate.", gt=-0.5)
    prospective_premium: Number | None = setting(None, "Also forecast a new year with this premium.", gt=0)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.triangle and self.increments:
            raise ValueError("give `triangle` or `increments`, not both")
        if self.premium and not (self.triangle or self.increments):
            raise ValueError("`premium` goes with `triangle` or `increments`; segments bring their own")
        if self.discount_rate is not None and (self.truncation_age is None or self.measure != "paid"):
            raise ValueError("discounting needs paid losses and a `truncation_age`")
        if self.prospective_premium and self.form == "ldf":
            raise ValueError("a prospective year needs `form: cape_cod`")
        reached: dict[str, float] = {}
        for row in sorted(self.increments, key=lambda row: row.from_age):
            age = reached.get(row.origin, 0)
            if row.from_age != age or row.to_age <= age:
                raise ValueError(
                    f"the next increment of {row.origin} must run from age {age:g} to a later age"
                )
            reached[row.origin] = row.to_age
        return self
