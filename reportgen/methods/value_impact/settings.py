"""Settings of `value-impact`. With no `scenarios`, it values the run-off of the engagement's net segments."""

from __future__ import annotations

from itertools import pairwise
from typing import Self

from pydantic import model_validator

from reportgen.fields import Number, Rows, Settings, Several, Text, required, setting
from reportgen.methods.shared.scenario_table import MOST_LINES, ScenarioRow, check_unique, scenarios_setting
from reportgen.methods.shared.unpaid_payments import (
    LONGEST,
    Amount,
    Interest,
    Positive,
    Share,
    check_adds_to_one,
)


class Line(Settings):
    name: Text = required("The line's name, or a segment's.")
    premium: Amount | None = setting(None, "Present value of premium net of expenses; a segment's reserve.")
    pattern: list[Share] = setting(list, "The share of its losses paid in each year.", max_length=LONGEST)
    reserves: bool = setting(False, "Its losses are changes in carried reserves, with no premium.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.pattern:
            check_adds_to_one(self.pattern, "pattern")
        return self


class Point(Settings):
    loss: Amount = required("A discounted company loss.")
    factor: Number = required("The factor on every line's losses at that point.", ge=0, le=1000)


class TransformSettings(Settings):
    wang: Number | None = setting(None, "The Wang shift, lambda.", ge=0, le=5)
    table: Rows[Point] = setting(list, "Or factors by company loss.", max_length=200)
    reason: Text = required("Why this transform, such as the prices that it reproduces.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (self.wang is None) != bool(self.table):
            raise ValueError("give `wang` or `table`, and not both")
        if any(later.loss <= point.loss for point, later in pairwise(self.table)):
            raise ValueError("the losses in `table` must rise from each point to the next")
        return self


class ValueSettings(Settings):
    lines: Rows[Line] = setting(list, "The lines; the net segments by default.", max_length=MOST_LINES)
    scenarios: Rows[ScenarioRow] = scenarios_setting()
    risk_free: Several[Interest] = required("One rate, or a spot rate for each payment time.", min_length=1)
    transform: TransformSettings = required("How much more a bad event counts.")
    guarantee_cap: Positive | None = setting(
        None, "The most that the company could pay for a line's shortfall."
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        check_unique(line.name for line in self.lines)
        if self.scenarios and not self.lines:
            raise ValueError("`scenarios` needs `lines`, each with its `premium`")
        for line in self.lines if self.scenarios else ():
            if line.premium is None and not line.reserves:
                raise ValueError(f"{line.name} needs a `premium`, or `reserves: true`")
        return self
