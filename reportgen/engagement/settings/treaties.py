"""A segment's reinsurance, or a self-insurer's retentions. Amounts are in the data's units."""

from __future__ import annotations

import math
from typing import Literal, Self

from pydantic import model_validator

from reportgen.calc.reserving.reinsurance import Layer
from reportgen.engagement.settings.selections import exactly_one
from reportgen.fields import Number, Rate, Settings, Several, Text, setting
from reportgen.formats import Units, dollars, rate
from reportgen.periods import Period, is_selector


class Treaty(Settings):
    """One of `retention`, `quota_share` and `aggregate`, for some origins."""

    origins: Several[Text] = setting(["all"], "An origin, a span such as 2019-2021, a list of these, or all.")
    name: Text | None = setting(None, "What the report calls it.")
    retention: Number | None = setting(
        None, "The most that is kept of each occurrence. Needs a loss run.", gt=0
    )
    quota_share: Rate | None = setting(None, "The share that is ceded.", gt=0, le=1)
    aggregate: Number | None = setting(None, "The most that is kept of a year's losses together.", gt=0)
    limit: Number | None = setting(None, "The most that is ceded above the retention or the aggregate.", gt=0)
    dcc: Literal["erodes", "pro_rata", "retained"] | None = setting(
        None,
        "Under a retention: whether DCC counts toward it with the loss, is shared as the loss is, or is not ceded.",
    )
    cost: Rate = setting(0.0, "The share of premium ceded for a retention or an aggregate.", ge=0, lt=1)
    reason: Text | None = setting(None, "A remark, printed beside its terms.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        exactly_one(self, "retention", "quota_share", "aggregate")
        if self.quota_share and (self.limit or self.cost or self.dcc):
            raise ValueError(
                "a quota share takes its share of everything, so it has no `limit`, `cost` or `dcc`"
            )
        if self.aggregate and self.dcc:
            raise ValueError("an aggregate applies to all of a line's parts together, so it has no `dcc`")
        for selector in self.origins:
            if not is_selector(selector):
                raise ValueError(f"'{selector}' is not an origin or a span of them, such as 2019-2021")
        return self

    def covers(self, origin: Period) -> bool:
        return any(origin.is_among(selector) for selector in self.origins)

    @property
    def layer(self) -> Layer | None:
        start = self.retention or self.aggregate
        return Layer(start, self.limit or math.inf) if start else None

    def phrase(self, units: Units) -> str:
        if self.quota_share:
            return f"{rate(self.quota_share)} quota share"
        start, each = (
            units.to_dollars(self.retention or self.aggregate),
            "each occurrence" if self.retention else "a year in all",
        )
        cover = f"{dollars(units.to_dollars(self.limit))} above" if self.limit else "Everything above"
        expense = {
            "erodes": "counted with the loss",
            "pro_rata": "shared as the loss is",
            "retained": "not covered",
        }.get(self.dcc or "")
        return f"{cover} {dollars(start)} {each}" + (f"; defense costs {expense}" if expense else "")
