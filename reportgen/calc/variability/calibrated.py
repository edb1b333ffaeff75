"""The default distribution of unpaid claims: centered on the selection, as wide as past outcomes were."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from reportgen.arrays import Floats, floats
from reportgen.calc.correlation import combined_sd
from reportgen.calc.distribution import Distribution, Meaning, normal_cdf, normal_quantile
from reportgen.errors import NotApplicable

# The payout terms, in years, that the evidence covers.
TERM_LIMITS = (1.0, 4.0)
# Sparse triangles can give any figure at all for Mack's error or the gap between methods.
WIDEST_SPREAD = 2.0
# Below this multiple of the base, outcomes are bent so that they approach zero and never cross it.
KNEE = 0.5
_SCORES = np.linspace(-7.5, 7.5, 101)
_MASSES = np.exp(-(_SCORES**2) / 2) / np.exp(-(_SCORES**2) / 2).sum()


@dataclass(frozen=True)
class Calibration:
    """Four weights on the signs of risk, two for the shape, three for data that falls short, and the correlation."""

    term: float
    volatility: float
    disagreement: float
    size: float
    skew: float
    tails: float
    # Stands in for Mack's error, as a share of the base, where the triangle gives none.
    unmeasured_volatility: float
    # Widens a book with no reported losses, whose methods cannot disagree as much as they should.
    paid_only: float
    # Widens a book in proportion to the share of its cells that are zero or negative.
    sparseness: float
    correlation: float


@dataclass(frozen=True)
class RiskSigns:
    """What one book shows of its own risk. `volatility` and `disagreement` are shares of `base`."""

    unpaid: float
    base: float
    term: float
    volatility: float | None
    disagreement: float
    millions: float | None
    paid_only: bool
    sparseness: float


def bent_scores(scores: ArrayLike, spread: ArrayLike, skew: float, tails: float) -> Floats:
    """Normal scores as Johnson SU values with mean 1 and standard deviation `spread`, bent below KNEE."""
    lean, centre, scale = _johnson(floats(spread), skew, tails)
    straight = centre + scale * np.sinh(lean + tails * floats(scores))
    return np.where(straight < KNEE, KNEE * np.exp(np.minimum(straight / KNEE - 1, 0)), straight)


def _johnson(spread: Floats, skew: float, tails: float) -> tuple[Floats, Floats, Floats]:
    """The lean grows with the spread, as a lognormal's does."""
    lean, growth = skew * np.minimum(spread, 1), np.exp(tails**2)
    scale = spread / np.sqrt((growth - 1) * (growth * np.cosh(2 * lean) + 1) / 2)
    return lean, 1 - scale * np.sqrt(growth) * np.sinh(lean), scale


def bent_moments(spread: ArrayLike, skew: float, tails: float) -> tuple[Floats, Floats]:
    """The mean and the coefficient of variation after bending."""
    values = bent_scores(_SCORES, floats(spread)[..., None], skew, tails)
    mean = values @ _MASSES
    return mean, np.sqrt((values / mean[..., None] - 1) ** 2 @ _MASSES)


def scores_of(multiples: ArrayLike, spread: ArrayLike, skew: float, tails: float) -> Floats:
    """The normal score of each outcome, given as a multiple of the base whose mean is 1."""
    bent = np.maximum(floats(multiples) * bent_moments(spread, skew, tails)[0], 1e-300)
    straight = np.where(bent < KNEE, KNEE * (1 + np.log(bent / KNEE)), bent)
    lean, centre, scale = _johnson(floats(spread), skew, tails)
    return floats((np.arcsinh((straight - centre) / scale) - lean) / tails)


@dataclass(frozen=True)
class Calibrated(Distribution):
    """Unpaid = centre + base x (multiple - 1), where the multiple is positive and has a mean of 1."""

    centre: float
    base: float
    spread: float
    skew: float
    tails: float
    meaning: Meaning = "outcomes"

    @cached_property
    def _moments(self) -> tuple[Floats, Floats]:
        return bent_moments(self.spread, self.skew, self.tails)

    @property
    def mean(self) -> float:
        return self.centre

    @property
    def sd(self) -> float:
        return self.base * float(self._moments[1])

    def cdfs(self, amounts: ArrayLike) -> Floats:
        multiples = 1 + (floats(amounts) - self.centre) / self.base
        scores = scores_of(multiples, self.spread, self.skew, self.tails)
        return np.where(multiples > 0, normal_cdf(scores), 0.0)

    def quantiles(self, levels: ArrayLike) -> Floats:
        shares = floats(levels)
        if ((shares <= 0) | (shares >= 1)).any():
            raise NotApplicable("the default distribution has no 0% or 100% point")
        multiples = (
            bent_scores(normal_quantile(shares), self.spread, self.skew, self.tails) / self._moments[0]
        )
        return floats(self.centre + self.base * (multiples - 1))


def spread_parts(signs: RiskSigns, fit: Calibration) -> tuple[float, float, float, float]:
    """The weighted term, volatility, disagreement and size, which combine by root sum of squares."""
    return (
        fit.term * signs.term,
        fit.volatility * (fit.unmeasured_volatility if signs.volatility is None else signs.volatility),
        fit.disagreement * signs.disagreement,
        fit.size * signs.millions**-0.5 if signs.millions else 0.0,
    )


def calibrated(signs: RiskSigns, fit: Calibration) -> Calibrated:
    spread = sum(part**2 for part in spread_parts(signs, fit)) ** 0.5
    spread *= (fit.paid_only if signs.paid_only else 1.0) * (1 + fit.sparseness * signs.sparseness)
    return Calibrated(signs.unpaid, signs.base, min(spread, WIDEST_SPREAD), fit.skew, fit.tails)


def spread_for(variation: float, skew: float, tails: float) -> float:
    """The spread that leaves this coefficient of variation after bending."""
    low, high = 1e-6, WIDEST_SPREAD
    for _ in range(5):
        tried = np.linspace(low, high, 9)
        spread = float(np.interp(variation, bent_moments(tried, skew, tails)[1], tried))
        step = (high - low) / 8
        low, high = max(spread - step, low), min(spread + step, high)
    return spread


def combined(parts: Sequence[Calibrated], matrix: Floats, fixed: float = 0.0) -> Calibrated:
    """The sum of the parts and a fixed amount: exact in mean and variance, with the parts' family of shape."""
    first, base = parts[0], sum(part.base for part in parts)
    spread = first.spread
    if len(parts) > 1:
        spread = spread_for(
            combined_sd(floats([part.sd for part in parts]), matrix) / base, first.skew, first.tails
        )
    return Calibrated(sum(part.centre for part in parts) + fixed, base, spread, first.skew, first.tails)
