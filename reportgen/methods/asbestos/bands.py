"""Low, medium and high values: how they are written, and the array that carries them."""

from __future__ import annotations

from typing import Annotated, Any, Self

from pydantic import AfterValidator, model_validator

from reportgen.arrays import Floats, floats
from reportgen.fields import Settings, required, setting
from reportgen.methods.shared.unpaid_payments import Positive

ENDS = ("low", "medium", "high")
LOW, MEDIUM, HIGH = range(3)


class Band(Settings):
    """Also written as one value, as [low, high] or as [low, medium, high]."""

    low: Positive = required("The low value.")
    medium: Positive | None = setting(None, "The central value; midway by default.")
    high: Positive = required("The high value.")

    @model_validator(mode="before")
    @classmethod
    def _spell_out(cls, given: Any) -> Any:
        if isinstance(given, dict | Band):
            return given
        values = given if isinstance(given, list) else [given] * 3
        if len(values) not in (2, 3):
            raise ValueError("give one value, [low, high] or [low, medium, high], with no commas in a number")
        return dict(zip(ENDS if len(values) == 3 else ENDS[::2], values, strict=True))

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if sorted(self.values) != list(self.values):
            raise ValueError("the values must rise from low through medium to high")
        return self

    @property
    def values(self) -> Floats:
        return floats(
            [self.low, (self.low + self.high) / 2 if self.medium is None else self.medium, self.high]
        )


def _at_most_one(band: Band) -> Band:
    if band.high > 1:
        raise ValueError(f"{band.high:g} is more than 100%; write a share as 25% or 0.25")
    return band


ShareBand = Annotated[Band, AfterValidator(_at_most_one)]
