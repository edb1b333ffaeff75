"""Settings of `capital-economics`. Lines with `claims` form a parametric book; others are judged on scenarios."""

from __future__ import annotations

from typing import Literal, Self

from pydantic import model_validator

from reportgen.calc.capital.whole_lines import Measure
from reportgen.fields import Number, Rate, Rows, Settings, Text, required, setting
from reportgen.methods.shared.scenario_table import MOST_LINES, ScenarioRow, check_unique, scenarios_setting


class Line(Settings):
    name: Text = required("The line's name, or a segment's.")
    margin: Rate | None = setting(None, "Expected profit per unit of expected loss.", ge=-1, le=100)
    loss_ratio: Rate | None = setting(None, "Or expected loss over premium net of expenses.", ge=0.01)
    profit: Number | None = setting(None, "Or the expected profit itself.", ge=-1e15, le=1e15)
    claims: Number | None = setting(None, "The expected claim count.", ge=0, le=1e12)
    contagion: Number | None = setting(None, "Count variance = claims + contagion × claims².", ge=0, le=100)
    claim_size: Number = setting(1.0, "The size of each claim.", ge=1e-9, le=1e12)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if [self.margin, self.loss_ratio, self.profit].count(None) != 2:
            raise ValueError("give one of `margin`, `loss_ratio` and `profit`")
        if (self.claims is None) != (self.contagion is None):
            raise ValueError("`claims` and `contagion` go together")
        if self.claims == 0 and self.profit is not None:
            raise ValueError("a line with no claims needs a `margin` or a `loss_ratio`")
        return self

    def margin_on(self, expected_loss: float) -> float:
        if self.profit is not None:
            return self.profit / expected_loss
        return 1 / self.loss_ratio - 1 if self.loss_ratio else self.margin or 0.0


class EconomicsSettings(Settings):
    lines: Rows[Line] = required(
        "The lines, each with its expected profit.", min_length=1, max_length=MOST_LINES
    )
    scenarios: Rows[ScenarioRow] = scenarios_setting()
    measure: Measure = setting("sd", "The capital formula.")
    multiple: Number = setting(2.0, "For sd: the number of standard deviations.", ge=0.01, le=100)
    level: Rate = setting(0.99, "For tvar: where the tail starts.", ge=0, lt=1)
    wang: Number | None = setting(None, "For wang: the shift, lambda.", ge=0, le=10)
    growth: Literal["claims", "shares"] = setting("claims", "How the lines of a parametric book grow.")
    budget: Number | None = setting(None, "Capital for its best mix; today's by default.", ge=1e-6, le=1e15)
    target_return: Rate | None = setting(None, "To judge allocated returns by; the book's own by default.")

    @property
    def parametric(self) -> bool:
        return any(line.claims is not None for line in self.lines)

    @model_validator(mode="after")
    def _check(self) -> Self:
        check_unique(line.name for line in self.lines)
        if self.parametric and (self.scenarios or any(line.claims is None for line in self.lines)):
            raise ValueError("give `claims` for every line and no `scenarios`, or for no line")
        if self.parametric and self.measure != "sd":
            raise ValueError("lines with `claims` take the `sd` measure only; use `scenarios` for the others")
        if (self.measure == "wang") != (self.wang is not None):
            raise ValueError("`measure: wang` and its shift, `wang`, go together")
        if self.budget is not None and not self.parametric:
            raise ValueError("`budget` applies only to lines with `claims`")
        return self
