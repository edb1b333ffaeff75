"""Smooth curves for the share of losses emerged by a given time (Clark 2003; Vera)."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from reportgen.arrays import Floats, divide, floats
from reportgen.calc.distribution import normal_quantile

Family = Literal["exponential", "weibull", "loglogistic", "lognormal", "gamma"]
OriginBasis = Literal["accident", "policy"]


@dataclass(frozen=True)
class Lag:
    """Moments of the time to emergence. None where the curve's tail is too heavy for one to exist."""

    mean: float | None
    variance: float | None
    skewness: float | None
    excess_kurtosis: float | None


@dataclass(frozen=True)
class GrowthCurve:
    """The exponential is the Weibull with a shape of 1. A lognormal's shape is its standard deviation of logs."""

    family: Family
    shape: float
    scale: float

    @property
    def name(self) -> str:
        return "Weibull" if self.family == "weibull" else self.family

    def remaining(self, times: ArrayLike) -> Floats:
        """The share still to emerge. Late increments keep their precision as differences of this."""
        z = floats(times) / self.scale
        with np.errstate(divide="ignore", over="ignore"):
            if self.family == "loglogistic":
                return floats(1 / (1 + z**self.shape))
            if self.family in ("weibull", "exponential"):
                return floats(np.exp(-(z**self.shape)))
            from scipy.special import gammaincc, ndtr

            return floats(
                gammaincc(self.shape, z) if self.family == "gamma" else ndtr(-np.log(z) / self.shape)
            )

    def density(self, times: ArrayLike) -> Floats:
        z, shape = floats(times) / self.scale, self.shape
        with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
            if self.family == "lognormal":
                height = np.exp(-((np.log(z) / shape) ** 2) / 2) / (z * shape * math.sqrt(2 * math.pi))
                return floats(np.where(z > 0, height, 0) / self.scale)
            if self.family == "gamma":
                return floats(z ** (shape - 1) * np.exp(-z - math.lgamma(shape)) / self.scale)
            power = 2 if self.family == "loglogistic" else 1
            return floats(shape * z ** (shape - 1) * self.remaining(times) ** power / self.scale)

    def hazard(self, times: ArrayLike) -> Floats:
        """The rate at which what remains is emerging; NaN once nothing remains."""
        return divide(self.density(times), self.remaining(times))

    def time_to(self, shares: ArrayLike) -> Floats:
        p = floats(shares)
        if self.family == "gamma":
            from scipy.special import gammaincinv

            return floats(self.scale * gammaincinv(self.shape, p))
        if self.family == "lognormal":
            return floats(self.scale * np.exp(self.shape * normal_quantile(p)))
        odds = p / (1 - p) if self.family == "loglogistic" else -np.log1p(-p)
        return floats(self.scale * odds ** (1 / self.shape))

    def lag(self) -> Lag:
        with np.errstate(all="ignore"):
            m1, m2, m3, m4 = (self._moment(order) for order in (1, 2, 3, 4))
            variance = m2 - m1**2
            moments = (
                m1 * self.scale,
                variance * self.scale**2,
                (m3 - 3 * m1 * m2 + 2 * m1**3) / variance**1.5,
                (m4 - 4 * m1 * m3 + 6 * m1**2 * m2 - 3 * m1**4) / variance**2 - 3,
            )
        return Lag(*(float(value) if np.isfinite(value) else None for value in moments))

    def _moment(self, order: int) -> np.float64:
        """The raw moment at a scale of 1."""
        shape = self.shape
        if self.family == "loglogistic":
            return np.float64(1 / np.sinc(order / shape) if shape > order else np.nan)
        if self.family == "gamma":
            log = math.lgamma(shape + order) - math.lgamma(shape)
        else:
            log = (order * shape) ** 2 / 2 if self.family == "lognormal" else math.lgamma(1 + order / shape)
        return np.float64(np.exp(log))

    def with_derivatives(self, times: Floats) -> Floats:
        """For a Weibull or loglogistic curve, six rows: the share emerged less 1, its derivatives by shape
        and by scale, and its second derivatives by shape twice, by both and by scale twice."""
        shape, scale, remaining = self.shape, self.scale, self.remaining(times)
        inside = (times > 0) & np.isfinite(times)
        log = np.log(np.where(inside, times / scale, 1.0))
        if self.family == "loglogistic":
            slope, bend = remaining * (1 - remaining), 2 * remaining - 1
        else:
            power = np.exp(np.minimum(shape * log, 50))
            slope, bend = power * remaining * inside, 1 - power
        return np.array(
            [
                -remaining,
                slope * log,
                -slope * shape / scale,
                slope * bend * log**2,
                -slope / scale * (1 + shape * log * bend),
                slope * shape / scale**2 * (1 + shape * bend),
            ]
        )


def exposure(ages: ArrayLike, basis: OriginBasis = "accident", months: int = 12) -> tuple[Floats, Floats]:
    """The share of an origin exposed by each age, and the average age of that part (Clark, Appendix B)."""
    age = floats(ages)
    if basis == "accident":
        return np.minimum(age / months, 1), np.maximum(age - months / 2, age / 2)
    left = np.clip(2 - age / months, 0, 1)
    unexposed = left**2 / 2
    later = (age - months + left * months * unexposed / 3) / (1 - unexposed)
    young = age <= months
    return np.where(young, (age / months) ** 2 / 2, 1 - unexposed), np.where(young, age / 3, later)
