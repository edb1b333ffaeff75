"""A distribution written in a method's settings, and the curves that draw any distribution."""

from __future__ import annotations

import math
from typing import Literal, Self

import numpy as np
from pydantic import model_validator

from reportgen.arrays import Floats, floats
from reportgen.calc.distribution import ClosedForm, Discrete, Distribution, Meaning
from reportgen.calc.ranges.tabulated import Binned, Percentiles
from reportgen.chart import Series
from reportgen.fields import Number, Rate, Settings, setting

Family = Literal["normal", "lognormal", "gamma"]


class StatedDistribution(Settings):
    mean: Number | None = setting(None, "The mean.")
    sd: Number | None = setting(None, "The standard deviation.", ge=0)
    family: Family = setting("lognormal", "The shape, when only `mean` and `sd` are given.")
    values: list[Number] = setting(
        list, "Equally likely amounts, as from a simulation.", max_length=1_000_000
    )
    percentiles: dict[Rate, Number] = setting(dict, "Amounts by level, with `mean`.")
    edges: list[Number] = setting(list, "The edges of a table's cells, with `cumulative`, `mean` and `sd`.")
    cumulative: list[Rate] = setting(list, "The share at or below each cell's upper edge.")

    def forms(self) -> int:
        return sum(map(bool, (self.values, self.percentiles, self.edges or self.cumulative)))

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.forms() > 1:
            raise ValueError("give the distribution in one form only")
        tabulated = self.percentiles or self.edges or self.cumulative
        if self.forms() and not tabulated:
            if self.mean is not None or self.sd is not None:
                raise ValueError("the mean and standard deviation follow from the figures; remove them")
        elif self.mean is None or (self.sd is None and not self.percentiles):
            raise ValueError("give `mean` and `sd`")
        elif not tabulated and self.family != "normal" and self.mean <= 0:
            raise ValueError(f"a {self.family} distribution needs a positive `mean`")
        if tabulated:
            amounts, levels = self._table()
            if len(levels) < 2 or len(amounts) != len(levels) + (not self.percentiles):
                raise ValueError("give two or more percentiles, or one more of `edges` than of `cumulative`")
            if (np.diff(amounts) <= 0).any() or (np.diff(levels, prepend=0, append=1) < 0).any():
                raise ValueError("amounts must rise, and their shares must run upward between 0% and 100%")
        return self

    def _table(self) -> tuple[Floats, Floats]:
        levels = sorted(self.percentiles)
        return floats([self.percentiles[level] for level in levels] or self.edges), floats(
            levels or self.cumulative
        )

    def built(self, meaning: Meaning = "outcomes") -> Distribution:
        if self.values:
            return Discrete.of(self.values, meaning)
        assert self.mean is not None
        sd = math.nan if self.sd is None else self.sd
        if self.forms():
            return (Binned if self.edges else Percentiles)(*self._table(), self.mean, sd, meaning)
        return ClosedForm(self.family, self.mean, sd, meaning)

    @property
    def description(self) -> str:
        if self.values:
            return f"a set of {len(self.values):,} equally weighted amounts"
        if self.forms():
            return "a table of cumulative shares" if self.edges else "a set of stated percentiles"
        return f"a {self.family} curve"


def plotted_amounts(distribution: Distribution, points: int = 150) -> Floats:
    """Evenly spaced across all but the far tails, or across a table."""
    if isinstance(distribution, Percentiles):
        return np.linspace(distribution.amounts[0], distribution.amounts[-1], points)
    low, high = distribution.quantiles([0.001, 0.997])
    room = 0.02 * (high - low) or 0.01 * abs(high) or 1.0
    return np.linspace(low - room, high + room, points)


def density_series(
    label: str, distribution: Distribution, style: Literal["line", "dashed", "area"]
) -> Series:
    coarse = isinstance(distribution, Binned) or (
        isinstance(distribution, Discrete) and len(distribution.values) < 10_000
    )
    edges = plotted_amounts(distribution, 16 if coarse else 80)
    heights = np.diff(distribution.cdfs(edges)) / np.diff(edges)
    if coarse:
        return Series(label, np.concatenate([[0], heights, [0]]), np.append(edges[0], edges), "step")
    return Series(label, heights, (edges[1:] + edges[:-1]) / 2, style)
