"""Paid tail factors from how long claims stay open (Corro 2003).

If every claim pays at one level rate until it closes, the share paid by time t is E[min(duration, t)] / E[duration].
Times are in years.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from reportgen.arrays import Floats, floats
from reportgen.errors import NotApplicable

Family = Literal["uniform", "power", "linear", "beta", "pareto", "exponential", "weibull"]
# Escalating payments stop here, since some families would otherwise pay without limit.
LONGEST_LIFE = 120


@dataclass(frozen=True)
class Duration:
    """`scale` is the longest duration of a bounded family, the exponential's mean or the Weibull's scale."""

    family: Family
    scale: float
    shortest: float = 0.0
    shape: float = 1.0
    second_shape: float = 1.0

    @property
    def mean(self) -> float:
        return float(self.limited_mean(np.inf))

    def limited_mean(self, times: ArrayLike) -> Floats:
        """E[min(duration, t)], the integral of the survival function."""
        t, scale, shape, start = floats(times), self.scale, self.shape, self.shortest
        if self.family == "pareto":
            return floats(
                np.minimum(t, start)
                + start * (1 - (start / np.maximum(t, start)) ** (shape - 1)) / (shape - 1)
            )
        if self.family == "exponential":
            return floats(-scale * np.expm1(-t / scale))
        if self.family == "linear":
            left = np.clip((scale - t) / (scale - start), 0, 1)
            return floats(np.minimum(t, start) + (scale - start) * (1 - left**3) / 3)
        x = np.minimum(t / scale, 1)
        if self.family in ("uniform", "power"):
            return floats(scale * x * (1 - x**shape / (shape + 1)))
        from scipy.special import betainc, gammainc

        if self.family == "weibull":
            return floats(scale * math.gamma(1 + 1 / shape) * gammainc(1 / shape, (t / scale) ** shape))
        second = self.second_shape
        return floats(
            scale
            * (shape / (shape + second) * betainc(shape + 1, second, x) + x * (1 - betainc(shape, second, x)))
        )


@dataclass(frozen=True)
class Payout:
    """Claims of several durations, weighted by count, whose payments may grow at a yearly rate."""

    durations: Sequence[Duration]
    weights: Sequence[float] = (1.0,)
    escalation: float = 0.0

    def paid_share(self, times: ArrayLike) -> Floats:
        if not self.escalation:
            return self._paid(times) / self._paid(np.inf)
        grid = np.linspace(0, LONGEST_LIFE, 24 * LONGEST_LIFE + 1)
        paid = np.cumsum(np.diff(self._paid(grid)) * (1 + self.escalation) ** ((grid[1:] + grid[:-1]) / 2))
        return floats(np.interp(floats(times), grid, np.append(0, paid / paid[-1])))

    def _paid(self, times: ArrayLike) -> Floats:
        return floats(
            sum(
                weight * part.limited_mean(times)
                for part, weight in zip(self.durations, self.weights, strict=True)
            )
        )


@dataclass(frozen=True)
class Blend:
    """The paper's w and v: short claims' share of losses, and the share paid at the last report."""

    long: Payout
    short: Payout | None
    short_share: float
    level: float
    error: float
    at_bound: bool

    def paid_share(self, times: ArrayLike) -> Floats:
        short = self.short.paid_share(times) if self.short else 1.0
        return self.short_share * short + (1 - self.short_share) * self.long.paid_share(times)


def fit_blend(
    reports: Floats, relative: Floats, weights: Floats, long: Payout, short: Payout | None
) -> Blend:
    """Minimizes the weighted squares of blend - level x `relative`, with both unknowns between 0 and 1."""
    slow, root = long.paid_share(reports), np.sqrt(weights / weights.sum())
    gap = (short.paid_share(reports) if short else 1.0) - slow
    design, target = np.column_stack([-gap * root, relative * root]), slow * root
    free, _, rank, _ = np.linalg.lstsq(design, target, rcond=1e-11)
    if rank < 2:
        raise NotApplicable(
            "the long and short claims pay alike over the fitted ages, so they cannot be told apart"
        )
    candidates = [free] if ((free >= 0) & (free <= 1)).all() else []
    # The best point on each edge; clipping the free solution would not find it.
    for fixed, other in ((0, 1), (1, 0)):
        for value in (0.0, 1.0):
            point, column = np.full(2, value), design[:, other]
            point[other] = np.clip(column @ (target - value * design[:, fixed]) / (column @ column), 0, 1)
            candidates.append(point)
    best = min(candidates, key=lambda point: float(np.sum((design @ point - target) ** 2)))
    error = float(np.sum((design @ best - target) ** 2) * weights.sum())
    return Blend(long, short, float(best[0]), float(best[1]), error, bool(np.isin(best, (0, 1)).any()))


@dataclass(frozen=True, eq=False)
class Closures:
    """Shares of the claims open at the first report, and two estimates of their mean remaining duration."""

    rates: Floats
    closing: Floats
    still_open: Floats
    published: float
    corrected: float


def closures(rates: Floats, first_report: float) -> Closures:
    """The published estimator counts the years before the first report as time at risk; the corrected one does not."""
    still_open = floats(np.cumprod(1 - rates))
    closing = -np.diff(still_open, prepend=1)
    at_risk = float(closing @ (np.arange(len(rates)) + 0.5) + still_open[-1] * len(rates))
    closed = float(closing.sum())
    return Closures(
        rates, closing, still_open, (at_risk + first_report) / closed - first_report, at_risk / closed
    )
