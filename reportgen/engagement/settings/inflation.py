"""A stress of future inflation on the payout."""

from __future__ import annotations

from typing import Annotated, Self

from pydantic import Field, model_validator

from reportgen.engagement.settings.selections import Judged
from reportgen.fields import Rate, Several, Text, setting


class InflationSettings(Judged):
    rates: Several[Annotated[Rate, Field(ge=-0.2, le=0.5)]] = setting(
        [0.01, 0.03],
        "Annual inflation beyond what the estimates assume: up to five rates.",
        min_length=1,
        max_length=5,
    )
    years: int | None = setting(
        None, "How long it lasts; until the last payment if left out. Costs stay up after.", ge=1
    )
    sensitivity: dict[Text, Annotated[Rate, Field(ge=0, le=4)]] = setting(
        dict, "The share of each rate that a segment feels; 100% if left out."
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        if 0 in self.rates or len(set(self.rates)) < len(self.rates):
            raise ValueError("the `rates` must differ from each other, and from 0")
        return self
