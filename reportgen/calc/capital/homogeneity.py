"""Whether marginal default values still add up when a book grows by new risks (Mildenhall 2003)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from reportgen.arrays import Floats, divide, floats
from reportgen.calc.distribution import normal_cdf


@dataclass(frozen=True, eq=False)
class Homogeneity:
    """Derivatives of the default value by expected loss, at each volume."""

    total_derivative: Floats
    homogeneous_derivative: Floats
    inhomogeneous_derivative: Floats
    multiplier: Floats
    departure: Floats


def limited_moment_ratios(mu: float, sigma: float, limit: float) -> tuple[float, float]:
    """m2/m1 and m3/m1 of a lognormal severity capped at the limit."""
    from scipy.special import ndtr

    score, powers = (np.log(limit) - mu) / sigma, np.arange(1.0, 4.0)
    below = np.exp(powers * mu + (powers * sigma) ** 2 / 2) * ndtr(score - powers * sigma)
    first, second, third = below + limit**powers * ndtr(-score)
    return float(second / first), float(third / first)


def homogeneity(
    losses: Floats, contagion: float, capital_ratio: float, m2_over_m1: float, m3_over_m1: float
) -> Homogeneity:
    """A shifted lognormal is fitted to three moments of the compound distribution at each volume."""

    def default_value(x: Floats) -> Floats:
        variance = m2_over_m1 * x + contagion * x**2
        third = m3_over_m1 * x + 3 * contagion * m2_over_m1 * x**2 + 2 * contagion**2 * x**3
        cv = 2 * np.sinh(np.arcsinh(third / variance**1.5 / 2) / 3)
        sigma, mean = np.sqrt(np.log1p(cv**2)), np.sqrt(variance) / cv
        strike = mean + capital_ratio * x
        score = np.log(mean / strike) / sigma + sigma / 2
        return floats(mean * normal_cdf(score) - strike * normal_cdf(score - sigma))

    step = 1e-5 * losses
    whole = (default_value(losses + step) - default_value(losses - step)) / (2 * step)
    scaled = default_value(losses) / losses
    return Homogeneity(whole, scaled, whole - scaled, divide(scaled, whole), divide(whole - scaled, scaled))
