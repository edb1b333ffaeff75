"""Settings that several methods share."""

from __future__ import annotations

from typing import Annotated, Self

from pydantic import AfterValidator, Field, model_validator

from reportgen.fields import Number, Settings, required, setting
from reportgen.triangle import Triangle


def _whole_factor(factor: float) -> float:
    if factor < 0.5:
        raise ValueError(f"{factor:g} would remove most of the losses; a tail that adds 5% is written 1.05")
    return factor


TailFactor = Annotated[Number, Field(gt=0, le=100), AfterValidator(_whole_factor)]


class TriangleRows(Settings):
    """A small triangle written in place. Larger ones belong in a file under `data`."""

    cumulative: list[list[Number | None]] = required("Cumulative values, oldest origin first.", min_length=1)
    first_origin: int = setting(2001, "The first origin year.", ge=1900, le=2200)
    months: int = setting(12, "Months between origins and between ages.", ge=1, le=12)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if 12 % self.months:
            raise ValueError("`months` must be 1, 2, 3, 4, 6 or 12")
        if any(all(value is None for value in row) for row in self.cumulative):
            raise ValueError("every origin needs at least one value")
        lengths = [len(row) for row in self.cumulative]
        if lengths[-1] > lengths[0] and lengths == sorted(lengths):
            raise ValueError("the rows grow longer; list the oldest origin first")
        return self

    def triangle(self) -> Triangle:
        return Triangle.from_rows(self.cumulative, self.first_origin, self.months)
