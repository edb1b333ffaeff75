"""How well estimates and distributions foretold what happened."""

from __future__ import annotations

import numpy as np

from reportgen.arrays import Floats
from reportgen.calc.distribution import PERCENTILES, Distribution


def crps(distribution: Distribution, actual: float) -> float:
    """Twice the mean pinball loss over percentiles 1 to 99. Both a miss and needless width raise it."""
    levels = PERCENTILES / 100
    excess = actual - distribution.quantiles(levels)
    return 2 * float(np.mean(np.maximum(levels * excess, (levels - 1) * excess)))


def uniform_distance(levels: Floats) -> float:
    """The Kolmogorov-Smirnov distance between the outcomes' percentiles and an even spread."""
    ordered, steps = np.sort(levels), np.arange(len(levels) + 1) / len(levels)
    return float(max(np.max(steps[1:] - ordered), np.max(ordered - steps[:-1])))


def coverage(levels: Floats, width: float) -> float:
    """The share of outcomes inside the central interval of that width."""
    return float(np.mean(np.abs(levels - 0.5) <= width / 2))
