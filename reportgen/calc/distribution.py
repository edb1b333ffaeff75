"""One distribution type for closed forms, samples and grids.

`meaning` keeps two ideas apart: a spread of *estimates* is never worded as a probability; only a
distribution of *outcomes* is (Shapland 2003).
"""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from statistics import NormalDist
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from reportgen.arrays import Floats, floats
from reportgen.errors import NotApplicable

Meaning = Literal["estimates", "outcomes"]
PERCENTILES = np.arange(1, 100)
# The standard library's normal spares every command the import of scipy.
normal_cdf = np.vectorize(NormalDist().cdf, otypes=[np.float64])
normal_quantile = np.vectorize(NormalDist().inv_cdf, otypes=[np.float64])


class Distribution(ABC):
    meaning: Meaning

    @property
    @abstractmethod
    def mean(self) -> float: ...

    @property
    @abstractmethod
    def sd(self) -> float: ...

    @abstractmethod
    def cdfs(self, amounts: ArrayLike) -> Floats:
        """The share at or below each amount."""

    @abstractmethod
    def quantiles(self, levels: ArrayLike) -> Floats:
        """The smallest amounts whose cumulative shares reach `levels`."""

    def cdf(self, amount: float) -> float:
        return float(self.cdfs([amount])[0])

    def quantile(self, level: float) -> float:
        return float(self.quantiles([level])[0])

    def summary(self) -> dict[str, object]:
        percentiles = zip(map(str, PERCENTILES), self.quantiles(PERCENTILES / 100).tolist(), strict=True)
        return {"meaning": self.meaning, "mean": self.mean, "sd": self.sd, "percentiles": dict(percentiles)}


@dataclass(frozen=True, eq=False)
class Discrete(Distribution):
    """Masses on ascending values: a listing, a sample or a grid whose quantiles are within `error`."""

    values: Floats
    masses: Floats
    meaning: Meaning
    error: float = 0.0

    @classmethod
    def of(
        cls, values: ArrayLike, meaning: Meaning, masses: ArrayLike | None = None, error: float = 0.0
    ) -> Discrete:
        """From values in any order; equally likely unless `masses` are given."""
        amounts = floats(values).ravel()
        weights = np.ones(len(amounts)) if masses is None else floats(masses)
        order = np.argsort(amounts, kind="stable")
        return cls(amounts[order], weights[order] / weights.sum(), meaning, error)

    @cached_property
    def _cumulative(self) -> Floats:
        return np.minimum(np.cumsum(self.masses), 1.0)

    @property
    def mean(self) -> float:
        return float(np.sum(self.values * self.masses))

    @property
    def sd(self) -> float:
        return math.sqrt(np.sum((self.values - self.mean) ** 2 * self.masses))

    def cdfs(self, amounts: ArrayLike) -> Floats:
        return floats(
            np.append(0.0, self._cumulative)[np.searchsorted(self.values, floats(amounts), "right")]
        )

    def quantiles(self, levels: ArrayLike) -> Floats:
        # The allowance keeps a share of exactly p from being missed through summing error.
        index = np.searchsorted(self._cumulative, floats(levels) - 1e-11)
        return floats(self.values[np.minimum(index, len(self.values) - 1)])

    def shifted(self, amount: float) -> Discrete:
        return Discrete(self.values + amount, self.masses, self.meaning, self.error)


class GivenMoments(Distribution):
    centre: float
    spread: float

    @property
    def mean(self) -> float:
        return self.centre

    @property
    def sd(self) -> float:
        return self.spread


@dataclass(frozen=True)
class ClosedForm(GivenMoments):
    """A normal, lognormal or gamma distribution with the given mean and standard deviation."""

    family: Literal["normal", "lognormal", "gamma"]
    centre: float
    spread: float
    meaning: Meaning = "outcomes"

    def __post_init__(self) -> None:
        if self.spread < 0:
            raise NotApplicable("a standard deviation cannot be negative")
        if self.family != "normal" and self.centre <= 0:
            raise NotApplicable(f"a {self.family} distribution needs a positive mean")

    @property
    def log_sd(self) -> float:
        return math.sqrt(math.log1p((self.spread / self.centre) ** 2))

    def cdfs(self, amounts: ArrayLike) -> Floats:
        x = floats(amounts)
        if self.spread == 0:
            return floats(x >= self.centre)
        if self.family == "normal":
            return floats(normal_cdf((x - self.centre) / self.spread))
        relative = np.maximum(x / self.centre, 1e-300)
        if self.family == "lognormal":
            return floats(normal_cdf(np.log(relative) / self.log_sd + self.log_sd / 2))
        from scipy.special import gammainc

        shape = (self.centre / self.spread) ** 2
        return floats(gammainc(shape, relative * shape))

    def quantiles(self, levels: ArrayLike) -> Floats:
        p = floats(levels)
        if ((p <= 0) | (p >= 1)).any():
            raise NotApplicable(f"a {self.family} distribution has no 0% or 100% point")
        if self.spread == 0 or self.family == "normal":
            return floats(self.centre + self.spread * normal_quantile(p))
        if self.family == "lognormal":
            return floats(self.centre * np.exp(self.log_sd * normal_quantile(p) - self.log_sd**2 / 2))
        from scipy.special import gammaincinv

        shape = (self.centre / self.spread) ** 2
        return floats(gammaincinv(shape, p) * self.centre / shape)


class Shifted(Distribution):
    """Another distribution plus a fixed amount."""

    def __init__(self, inner: Distribution, amount: float) -> None:
        self.inner, self.amount, self.meaning = inner, amount, inner.meaning

    @property
    def mean(self) -> float:
        return self.inner.mean + self.amount

    @property
    def sd(self) -> float:
        return self.inner.sd

    def cdfs(self, amounts: ArrayLike) -> Floats:
        return self.inner.cdfs(floats(amounts) - self.amount)

    def quantiles(self, levels: ArrayLike) -> Floats:
        return self.inner.quantiles(levels) + self.amount
