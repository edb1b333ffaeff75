"""The over-dispersed Poisson model of the chain ladder, and its bootstrap (England and Verrall 1999, 2002)."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from reportgen.arrays import Flags, Floats, Ints, divide, floats
from reportgen.calc.reserving.development import Averaging, average_factors
from reportgen.calc.variability.mack import latest_columns
from reportgen.errors import NotApplicable

Adjustment = Literal["degrees_of_freedom", "leverage"]
# Paths are simulated in blocks of about this many values, which stay in the processor's cache.
BLOCK_VALUES = 25_000


@dataclass(frozen=True, eq=False)
class PoissonFit:
    """`expected` holds increments for every cell, past and future. A cell expected to be zero has no residual."""

    latest: Floats
    last: Ints
    factors: Floats
    known: Flags
    expected: Floats
    residuals: Floats
    parameters: int

    @property
    def fitted(self) -> Flags:
        return ~np.isnan(self.residuals)

    @property
    def cells(self) -> int:
        return int(self.fitted.sum())

    @property
    def scale(self) -> float:
        """Pearson's estimate of variance / mean."""
        return float(np.nansum(self.residuals**2)) / (self.cells - self.parameters)

    @property
    def standardized(self) -> Floats:
        """Residuals in standard deviations; none where the fit is exact but for binary noise."""
        return divide(self.residuals, np.sqrt(self.scale) * (self.scale > 1e-20 * self.latest.sum()))

    @property
    def ultimate(self) -> Floats:
        return floats(self.latest + np.where(self.known, 0.0, self.expected).sum(axis=1))

    @cached_property
    def _covariance(self) -> Floats:
        """Of the origin and age parameters, for a scale of 1."""
        weights = np.where(self.known, np.abs(self.expected), 0.0)
        information = np.block(
            [[np.diag(weights.sum(axis=1)), weights], [weights.T, np.diag(weights.sum(axis=0))]]
        )
        return floats(np.linalg.pinv(information, 1e-12, hermitian=True))

    def adjusted_residuals(self, adjustment: Adjustment) -> Floats:
        """Enlarged for the parameters fitted. By leverage, a cell that the model must fit exactly has none."""
        if adjustment == "degrees_of_freedom":
            return floats(self.residuals * np.sqrt(self.cells / (self.cells - self.parameters)))
        origins, own = len(self.last), np.diag(self._covariance)
        spread = np.add.outer(own[:origins], own[origins:]) + 2 * self._covariance[:origins, origins:]
        freedom = 1 - np.abs(self.expected) * spread
        return divide(self.residuals, np.sqrt(np.where(freedom > 1e-6, freedom, 0.0)))

    def formula_errors(self) -> tuple[Floats, float] | None:
        """Prediction errors by the delta method, by origin and in total; none if a mean is negative."""
        if (self.expected < 0).any():
            return None
        future = np.where(self.known, 0.0, self.expected)
        slopes = np.hstack([np.diag(future.sum(axis=1)), future])
        covariance = self.scale * (slopes @ self._covariance @ slopes.T + np.diag(future.sum(axis=1)))
        return np.sqrt(np.maximum(np.diag(covariance), 0)), float(np.sqrt(max(covariance.sum(), 0)))


def fit_poisson(values: Floats) -> PoissonFit:
    """The chain ladder, run back from the latest diagonal. Variance follows the size of a negative mean."""
    if (values < 0).any():
        raise NotApplicable("a cumulative value is negative")
    last, known = latest_columns(values), ~np.isnan(values)
    ages = np.arange(values.shape[1])
    if (known != (ages <= last[:, None])).any():
        raise NotApplicable("the triangle has blanks, so some increments are unknown")
    latest, factors = values[np.arange(len(last)), last], average_factors(values, Averaging())
    if (np.isnan(factors) & (ages[:-1] >= last[latest > 0, None]).any(axis=0)).any():
        raise NotApplicable("an age through which losses must develop has no link ratio")
    if (factors == 0).any():
        raise NotApplicable("losses fall to zero at one age")
    factors = np.nan_to_num(factors, nan=1.0)
    growth = np.append(1.0, np.cumprod(factors))
    expected = np.outer(latest / growth[last], np.diff(growth, prepend=0.0))
    residuals = divide(np.diff(values, axis=1, prepend=0.0) - expected, np.sqrt(np.abs(expected)))
    fitted = ~np.isnan(residuals)
    parameters = int(fitted.any(axis=0).sum() + fitted.any(axis=1).sum()) - 1
    if not fitted.any() or fitted.sum() <= parameters:
        raise NotApplicable("the triangle has too few increments to measure variation")
    return PoissonFit(latest, last, factors, known, expected, residuals, parameters)


def simulate(
    fit: PoissonFit,
    paths: int,
    generator: np.random.Generator,
    adjustment: Adjustment = "degrees_of_freedom",
    tail: float = 1.0,
) -> Floats:
    """Ultimate less latest, with a row for each origin and a column for each path. None is discarded.

    Resampling the past gives parameter error, and drawing the future from gammas gives process error.
    """
    pool = fit.adjusted_residuals(adjustment)
    pool = pool[~np.isnan(pool)]
    if not len(pool):
        raise NotApplicable("the triangle has too few increments to measure variation")
    # Centered, so that resampled triangles have the fitted mean.
    pool = pool - pool.mean()
    # With the oldest origins first, those known at any age are the leading rows.
    order = np.argsort(-fit.last, kind="stable")
    expected, counts, scale = fit.expected[order], fit.known.sum(axis=0), fit.scale
    development = np.empty((len(order), paths))
    block = max(BLOCK_VALUES // len(order), 200)
    for start in range(0, paths, block):
        size = min(block, paths - start)
        latest, rises, falls = _resampled(expected, counts, pool, size, generator)
        if scale > 0:
            # Gammas of one scale add to a gamma, so each origin needs one draw up and one down.
            rises = generator.standard_gamma(rises / scale) * scale
            falls = generator.standard_gamma(falls / scale) * scale
        future = rises - falls
        development[order, start : start + size] = future * tail + latest * (tail - 1)
    if not np.isfinite(development).all():
        raise NotApplicable("the resampled factors are too unstable to give finite results")
    return development


def _resampled(
    expected: Floats, counts: Ints, pool: Floats, size: int, generator: np.random.Generator
) -> tuple[Floats, Floats, Floats]:
    """One pass across the ages: each origin's latest value, and its expected future rises and falls."""
    cumulative = np.zeros((len(expected), size))
    latest, movement = np.zeros_like(cumulative), np.zeros_like(cumulative)
    for age, count in enumerate(counts):
        means = expected[:count, age, None]
        increments = pool.take(generator.integers(len(pool), size=(count, size), dtype=np.int32))
        increments *= np.sqrt(np.abs(means))
        increments += means
        if count < len(expected) and means.any():
            volume = cumulative[:count].sum(axis=0)
            growth = np.divide(increments.sum(axis=0), volume, out=np.zeros(size), where=volume != 0)
            step = cumulative[count:] * growth
            cumulative[count:] += step
            movement[count:] += np.abs(step)
        cumulative[:count] += increments
        latest[:count] += increments
    net = cumulative - latest
    return latest, np.maximum(movement + net, 0) / 2, np.maximum(movement - net, 0) / 2
