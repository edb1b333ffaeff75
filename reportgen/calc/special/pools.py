"""Default curves and loss coverage of insured asset-backed pools (McNichols, Exhibits 1 to 3)."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np

from reportgen.arrays import Floats, divide, floats, share
from reportgen.calc.reserving.development import Averaging, average_factors, link_ratios
from reportgen.errors import NotApplicable

Average = Literal["simple", "weighted", "par_weighted"]
Curve = Literal["log_power", "inverse_power"]
# A multiple on a boundary takes the higher grade, whatever binary noise it carries.
NOISE = 1e-9


def link_averages(triangle: Floats, par: Floats) -> dict[Average, Floats]:
    """Of a triangle of shares of par. NaN where an age has no link ratio."""
    ratios = link_ratios(triangle)
    return {
        "simple": average_factors(triangle, Averaging("simple")),
        "weighted": average_factors(triangle, Averaging()),
        "par_weighted": divide(par @ np.nan_to_num(ratios), par @ ~np.isnan(ratios)),
    }


@dataclass(frozen=True)
class LinkCurve:
    """The t-th link is exp(a t^-b) for `log_power` and 1 + a t^-b for `inverse_power`."""

    curve: Curve
    a: float
    b: float

    @classmethod
    def fit(cls, links: Floats, first: int, curve: Curve) -> LinkCurve:
        """Least squares on logs, from link number `first` on. The first link is number 1."""
        used = links[first - 1 :]
        if len(used) < 2:
            raise NotApplicable("a curve needs at least two link ratios")
        if not (used > 1).all():
            raise NotApplicable("a curve needs every link ratio to be above 1")
        growth = np.log(used) if curve == "log_power" else used - 1
        slope, intercept = np.polyfit(np.log(np.arange(first, len(links) + 1)), np.log(growth), 1)
        if slope >= 0:
            raise NotApplicable("the link ratios do not fall with age")
        return cls(curve, float(np.exp(intercept)), float(-slope))

    def links(self, first: int, last: int) -> Floats:
        growth = self.a * floats(np.arange(first, last + 1)) ** -self.b
        return floats(np.exp(growth) if self.curve == "log_power" else 1 + growth)


@dataclass(frozen=True, eq=False)
class Coverage:
    """How many times each issue's protection covers its future losses; NaN where none are expected."""

    future: Floats
    on_unamortized: Floats
    multiples: Floats
    # Over the issues that have a multiple: their mean by outstanding par, and total protection over total losses.
    mean_multiple: float | None
    pooled_multiple: float | None


def coverage(
    reported: Floats,
    ultimate: Floats,
    pool_factor: Floats,
    breakeven: Floats,
    initial: Floats,
    outstanding: Floats,
) -> Coverage:
    """Multiple = breakeven loss rate / ((ultimate - reported) / pool factor)."""
    future = ultimate - reported
    rate = future / pool_factor
    exposed = future > NOISE
    multiples = np.where(exposed, divide(breakeven, rate), np.nan)
    par, collateral = outstanding[exposed], (initial * pool_factor)[exposed]
    return Coverage(
        future,
        rate,
        multiples,
        share(float(par @ multiples[exposed]), float(par.sum())),
        share(float(collateral @ breakeven[exposed]), float(collateral @ rate[exposed])),
    )


def grade(multiple: float | None, scale: Mapping[str, float]) -> str | None:
    """The highest grade whose least multiple is reached."""
    if multiple is None or np.isnan(multiple) or not scale:
        return None
    ranked = sorted(scale, key=lambda name: -scale[name])
    return next((name for name in ranked if multiple >= scale[name] - NOISE), f"Below {ranked[-1]}")
