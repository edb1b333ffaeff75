"""Capital by line as a weighted average of scenarios (Ruhm and Mango 2003; Venter 2003)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from reportgen.arrays import Floats, floats
from reportgen.calc.capital.scenarios import Scenarios, at_or_below
from reportgen.calc.correlation import combined_sd
from reportgen.calc.distribution import normal_quantile
from reportgen.errors import NotApplicable

_GUARD = 1e-12


@dataclass(frozen=True, eq=False)
class CoMeasure:
    line_capital: Floats
    capital: float
    scenarios_weighted: int | None = None
    default_probability: float | None = None
    default_ratio: float | None = None


def normal_ruin(sds: Floats, correlation: Floats, level: float) -> CoMeasure:
    """z × Cov(line, total) / sd(total)."""
    spread = combined_sd(sds, correlation)
    if spread == 0:
        raise NotApplicable("the total of the liabilities does not vary")
    shares = float(normal_quantile(level)) * sds * (correlation @ sds) / spread
    return CoMeasure(shares, float(shares.sum()))


def window_weights(scenarios: Scenarios, level: float, half_width: float) -> Floats:
    shares = at_or_below(scenarios.totals, scenarios.probabilities)
    return floats((shares > level - half_width + _GUARD) & (shares <= level + half_width + _GUARD))


def tail_weights(scenarios: Scenarios, level: float) -> Floats:
    """The scenarios strictly beyond the quantile."""
    shares = at_or_below(scenarios.totals, scenarios.probabilities)
    return floats(shares > shares[shares >= min(level - _GUARD, shares.max())].min())


def weighted(scenarios: Scenarios, weights: Floats) -> CoMeasure:
    """Each line's weighted mean less its mean."""
    masses = scenarios.probabilities * weights
    if not masses.any():
        raise NotApplicable("no scenario falls there")
    shares = floats(masses @ scenarios.losses / masses.sum() - scenarios.means)
    return CoMeasure(shares, float(shares.sum()), int(np.count_nonzero(masses)))


def constant_default(scenarios: Scenarios, capital: float) -> CoMeasure:
    """E[line | default] - L - L d/q, with riskless assets. No review prints this form."""
    means = scenarios.means
    shortfall = np.maximum(scenarios.totals - means.sum() - capital, 0)
    if not shortfall.any() or means.sum() <= 0:
        raise NotApplicable("no scenario exhausts the capital")
    chance = float(scenarios.probabilities @ (shortfall > 0))
    ratio = float(scenarios.probabilities @ shortfall / means.sum())
    given_default = weighted(scenarios, floats(shortfall > 0))
    shares = given_default.line_capital - means * ratio / chance
    return CoMeasure(shares, capital, given_default.scenarios_weighted, chance, ratio)
