"""Judging a reserve by the chance that it suffices (Shapland 2003)."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from reportgen.arrays import Floats, divide
from reportgen.calc.distribution import ClosedForm, Discrete, Distribution

Floor = Literal["mean", "median", "mode"]
Band = Literal["below", "prudent", "conservative", "above"]


def central_value(distribution: Distribution, which: Floor) -> float:
    if which == "mean":
        return distribution.mean
    if which == "median" or distribution.sd == 0:
        return distribution.quantile(0.5)
    if isinstance(distribution, ClosedForm):
        if distribution.family == "normal":
            return distribution.mean
        squared_cv = (distribution.sd / distribution.mean) ** 2
        return distribution.mean * (
            max(1 - squared_cv, 0) if distribution.family == "gamma" else (1 + squared_cv) ** -1.5
        )
    # The middle of the narrowest slice; a sample needs a wider one to see past its noise.
    amounts = distribution.quantiles(np.arange(1, 1000) / 1000)
    reach = 100 if isinstance(distribution, Discrete) else 5
    widths = np.nan_to_num(amounts[2 * reach :] - amounts[: -2 * reach], nan=np.inf)
    return float(amounts[int(widths.argmin()) + reach])


def band(carried: float, floor: float, prudent: float, upper: float) -> Band:
    if carried < floor and not math.isclose(carried, floor, rel_tol=1e-12):
        return "below"
    return "above" if carried > upper else "prudent" if carried <= prudent else "conservative"


def covariance_shares(sds: Floats, matrix: Floats) -> Floats:
    """Each part's share of the total variance; NaN when there is none."""
    parts = sds * (matrix @ sds)
    return divide(parts, parts.sum())


@dataclass(frozen=True)
class YearChecks:
    """What a steady book should show. None where fewer than two years have a positive mean."""

    cv_falls: bool | None
    error_rises: bool | None
    total_cv_lowest: bool | None
    total_error_highest: bool | None


def year_checks(means: Floats, sds: Floats, total_sd: float) -> YearChecks:
    """Years run oldest first."""
    errors, cvs = sds[means > 0], sds[means > 0] / means[means > 0]
    if len(errors) < 2 or not math.isfinite(total_sd) or means.sum() <= 0:
        return YearChecks(None, None, None, None)
    return YearChecks(
        bool((np.diff(cvs) <= 0).all()),
        bool((np.diff(errors) >= 0).all()),
        bool(total_sd / means.sum() < cvs.min()),
        bool(total_sd > errors.max()),
    )
