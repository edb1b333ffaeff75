"""Development beyond the oldest age of a triangle."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

import numpy as np

from reportgen.arrays import Flags, Floats, floats
from reportgen.errors import NotApplicable

Curve = Literal["exponential", "inverse_power"]


@dataclass(frozen=True, eq=False)
class TailFit:
    """ln(factor - 1) = intercept + slope x, where x is the starting age in years, or its log."""

    curve: Curve
    intercept: float
    slope: float
    fitted_ages: tuple[int, ...]
    dropped_ages: tuple[int, ...]

    def age_to_age(self, ages: Floats) -> Floats:
        return floats(1 + np.exp(self.intercept + self.slope * _regressor(ages, self.curve)))


def _regressor(ages: Floats, curve: Curve) -> Floats:
    return ages / 12 if curve == "exponential" else np.log(ages / 12)


def fit_tail(ages: Floats, age_to_age: Floats, curve: Curve, in_fit: Flags) -> TailFit:
    """Least squares on the log of development (Sherman 1984). Factors at or below 1 have no log."""
    usable = in_fit & (age_to_age > 1)
    if usable.sum() < 2:
        raise NotApplicable("fewer than two factors above 1.000 lie in the fitted ages")
    slope, intercept = np.polyfit(_regressor(ages[usable], curve), np.log(age_to_age[usable] - 1), 1)
    # An inverse power curve with a slope of -1 or more has an unbounded product.
    if slope >= (-1e-9 if curve == "exponential" else -1):
        raise NotApplicable("the fitted curve does not decay fast enough to give a finite tail")
    fitted, dropped = (tuple(int(age) for age in ages[mask]) for mask in (usable, in_fit & ~usable))
    return TailFit(curve, float(intercept), float(slope), fitted, dropped)


def paid_to_reported_tail(paid: float, reported: float, reported_tail: float) -> float:
    """The paid tail that brings the oldest origin to its reported ultimate."""
    if not (paid > 0 and reported > 0):
        raise NotApplicable("the oldest origin has no positive paid and reported amounts")
    return reported * reported_tail / paid
