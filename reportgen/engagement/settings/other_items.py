"""Unpaid amounts with no triangle, in whole dollars."""

from __future__ import annotations

from typing import Self

from pydantic import model_validator

from reportgen.fields import Number, Prose, Settings, Text, required, setting


class ItemAmounts(Settings):
    carried: Number = required("The carried amount, in dollars.")
    estimate: Number = required("The actuary's estimate, in dollars.")
    low: Number | None = setting(
        None,
        "The low reasonable estimate. Left out, it is in proportion to the segments' under `defaults: 2`, and the estimate itself under 1.",
    )
    high: Number | None = setting(None, "The high reasonable estimate; likewise.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (self.low is not None and self.low > self.estimate) or (
            self.high is not None and self.high < self.estimate
        ):
            raise ValueError("the estimate must lie between `low` and `high`")
        return self


class OtherItem(Settings):
    """An unpaid amount with no triangle, such as adjusting and other expense."""

    name: Text = required("Its name in the exhibits.")
    net: ItemAmounts = required("Net amounts.")
    gross: ItemAmounts | None = setting(None, "Direct and assumed amounts.")
    expense: bool = setting(False, "Whether it is loss adjustment expense.")
    reason: Prose | None = setting(None, "How the estimate was reached.")
