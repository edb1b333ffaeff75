"""Settings of `reasonable-range`. With neither `lines` nor `cells`, it works on the engagement's segments."""

from __future__ import annotations

from typing import Literal, Self

from pydantic import model_validator

from reportgen.fields import Number, Rate, Rows, Settings, Text, required, setting
from reportgen.methods.shared.inputs import TriangleRows

Approach = Literal["convolution", "methods", "fixed"]


class Indication(Settings):
    method: Text = required("The method's name.")
    amount: Number = required("Its indication of unpaid claims.")
    exclude: Text | None = setting(None, "Why it is not reasonable by itself; leaves it out of the range.")


class FixedPercentages(Settings):
    below: Rate = required("The low end's distance below the best estimate.", ge=0, le=1)
    above: Rate = required("The high end's distance above it.", ge=0)
    support: Text = required("The evidence for these percentages on this line.")


class Developed(TriangleRows):
    tail: Number = setting(1.0, "The tail factor.", gt=0)
    weight: Number = setting(1.0, "Its weight when paid and reported results are pooled.", gt=0)


class LineSettings(Settings):
    name: Text = required("The line's name.")
    paid: Developed | None = setting(None, "The paid triangle.")
    reported: Developed | None = setting(None, "The reported (case incurred) triangle.")
    paid_to_date: Number | None = setting(
        None, "Restates results as unpaid claims; the paid diagonal by default."
    )
    indications: Rows[Indication] = setting(list, "Indications by method.")
    fixed: FixedPercentages | None = setting(None, "Fixed percentages around the best estimate. Discouraged.")
    best: Number | None = setting(
        None, "The best estimate; by default the triangles' result or the indications' mean."
    )
    approach: Approach | None = setting(
        None, "Which range to use; by default the first that the inputs allow."
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not (self.paid or self.reported or self.indications or (self.fixed and self.best is not None)):
            raise ValueError("a line needs a triangle, `indications`, or `fixed` with `best`")
        if self.indications and all(item.exclude for item in self.indications):
            raise ValueError("every indication is excluded; keep at least one")
        return self


class RangeCell(Settings):
    line: Text = required("The line's name.")
    year: Text = setting("All", "The accident year.")
    low: Number = required("The low reasonable estimate.")
    best: Number = required("The best estimate.", ge=0)
    high: Number = required("The high reasonable estimate.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not self.low <= self.best <= self.high:
            raise ValueError("`best` must lie from `low` to `high`")
        return self


class RaisedLow(Settings):
    amount: Number = required("The low end to use.")
    reason: Text = required("Why, such as that a bad outcome could exhaust surplus.")


class RangeSettings(Settings):
    lines: list[LineSettings] = setting(list, "Lines whose ranges are to be built.")
    cells: Rows[RangeCell] = setting(list, "Ranges already set, by line and year.")
    low_percentile: Rate = setting(0.10, "The low end of a convolution's range.", gt=0, lt=1)
    high_percentile: Rate = setting(0.90, "The high end of a convolution's range.", gt=0, lt=1)
    window: int | None = setting(
        None, "Use the shortcut with this many recent ratios; the paper uses 4.", ge=1
    )
    factor_places: int | None = setting(
        None, "Round the best estimate's factors; the paper uses 3.", ge=0, le=8
    )
    gap_limit: Rate = setting(
        0.25, "Flag paid and reported results that differ by this share of the best estimate.", gt=0
    )
    benchmark: Rate = setting(
        0.05, "A tolerance around the central estimate, printed for comparison only if you give it.", gt=0
    )
    carried: Number | None = setting(None, "The carried reserve; the engagement's by default.")
    saw_analysis: bool | None = setting(None, "Whether management saw the analysis before booking.")
    would_have_set: bool | None = setting(None, "If so, whether the actuary would have set that amount.")
    raised_low: RaisedLow | None = setting(None, "Raises the total's low end.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.low_percentile >= self.high_percentile:
            raise ValueError("`low_percentile` must be below `high_percentile`")
        keys = [(cell.line, cell.year) for cell in self.cells]
        names = [line.name for line in self.lines] + list({cell.line for cell in self.cells})
        twice = [" ".join(key) for key in keys if keys.count(key) > 1] + [
            name for name in names if names.count(name) > 1
        ]
        if twice:
            raise ValueError(f"{twice[0]} is given twice; keep one")
        return self
