"""Capital by line at a constant default value (Myers and Read 2001, as the 2003 CAS reviews give it).

Assets over liabilities is lognormal with volatility v. With capital ratio c and y = -ln(1 + c)/v - v/2, the
default value per unit of liability is d = N(y + v) - (1 + c) N(y).
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from reportgen.arrays import Floats, divide, floats
from reportgen.errors import NotApplicable

# log: v² = ln(1 + k²) + asset variance (Venter). direct: CVs serve as volatilities (Vrieze and Brehm).
Convention = Literal["log", "direct"]
NO_VOLATILITY = 1e-7


@dataclass(frozen=True, eq=False)
class Company:
    """`correlation` covers the lines and then the asset classes."""

    liabilities: Floats
    cvs: Floats
    asset_weights: Floats
    asset_volatilities: Floats
    correlation: Floats
    convention: Convention

    @property
    def total(self) -> float:
        return float(self.liabilities.sum())

    @property
    def shares(self) -> Floats:
        return self.liabilities / self.total

    @property
    def exposures(self) -> Floats:
        """Each risk source's weight times its volatility."""
        return np.concatenate([self.shares * self.cvs, self.asset_weights * self.asset_volatilities])

    def moments(self, exposures: Floats) -> tuple[Floats, Floats, Floats]:
        """Liability variance, asset variance and their covariance, for each row of exposures."""
        count, matrix = len(self.cvs), self.correlation
        lines, assets = exposures[..., :count], exposures[..., count:]
        return (
            np.maximum(np.sum(lines @ matrix[:count, :count] * lines, axis=-1), 0),
            np.maximum(np.sum(assets @ matrix[count:, count:] * assets, axis=-1), 0),
            np.sum(lines @ matrix[:count, count:] * assets, axis=-1),
        )

    def volatility(self, exposures: Floats) -> Floats:
        lines, assets, both = self.moments(exposures)
        variance = np.log1p(lines) + assets if self.convention == "log" else lines + assets - 2 * both
        return floats(np.sqrt(np.maximum(variance, 0)))


@dataclass(frozen=True, eq=False)
class Allocation:
    """Arrays are by line. `marginal_default` is each line's default value if all held the same ratio."""

    capital: float
    capital_ratio: float
    default_ratio: float
    log_default_ratio: float
    default_value: float
    liability_cv: float
    asset_volatility: float
    asset_liability_cov: float
    volatility: float
    y: float
    delta: float
    vega: float
    cov_with_liabilities: Floats
    cov_with_assets: Floats
    corr_with_liabilities: Floats
    corr_with_assets: Floats
    beta: Floats
    line_capital_ratio: Floats
    line_capital: Floats
    marginal_default: Floats


def _mills(score: ArrayLike) -> Floats:
    """N(score) / n(score), which stays exact where both vanish."""
    from scipy.special import erfcx

    return floats(math.sqrt(math.pi / 2) * erfcx(-floats(score) / math.sqrt(2)))


def log_default(log_assets: ArrayLike, volatility: ArrayLike) -> Floats:
    """ln d at ln(1 + c). A well-capitalized company's d is too small to hold as it is."""
    from scipy.special import ndtr

    u, v = floats(log_assets), floats(volatility)
    upper = -u / v + v / 2
    tail = np.minimum(upper, 0)
    remote = np.log(np.maximum(_mills(tail) - _mills(tail - v), 1e-300)) - (tail**2 + math.log(math.tau)) / 2
    near = np.log(np.maximum(ndtr(upper) - np.exp(u) * ndtr(upper - v), 1e-300))
    return floats(np.where(upper < 0, remote, near))


def capital_ratio_for(log_default_ratio: float, volatility: ArrayLike) -> Floats:
    """The c that gives this default value, for every volatility at once; 0 where nothing is volatile."""
    v = np.maximum(floats(volatility), NO_VOLATILITY)
    low, high = np.full(v.shape, -40.0), np.full(v.shape, 200.0)
    for _ in range(62):
        middle = (low + high) / 2
        short = log_default(middle, v) > log_default_ratio
        low, high = np.where(short, middle, low), np.where(short, high, middle)
    return floats(np.where(v > NO_VOLATILITY, np.expm1(low), 0.0))


def allocate(company: Company, capital_ratio: float) -> Allocation:
    """Line ratio = c + (vega / N(y)) × L dv/dL of the line."""
    count, exposures, c = len(company.cvs), company.exposures, capital_ratio
    variance, asset_variance, both = map(float, company.moments(exposures))
    v = float(company.volatility(exposures))
    if v <= NO_VOLATILITY:
        raise NotApplicable("liabilities do not vary against assets, so there is no default risk to share")
    with_lines = company.cvs * (company.correlation[:count, :count] @ exposures[:count])
    with_assets = company.cvs * (company.correlation[:count, count:] @ exposures[count:])
    damping = 1 + variance if company.convention == "log" else 1.0
    slope = (with_lines - variance - (with_assets - both)) / (damping * v)
    y = -math.log1p(c) / v - v / 2
    log_ratio = float(log_default(math.log1p(c), v))
    default, vega = math.exp(log_ratio), math.exp(-((y + v) ** 2) / 2) / math.sqrt(math.tau)
    ratios = c + (1 + c) / _mills(y) * slope
    return Allocation(
        capital=c * company.total,
        capital_ratio=c,
        default_ratio=default,
        log_default_ratio=log_ratio,
        default_value=default * company.total,
        liability_cv=math.sqrt(variance),
        asset_volatility=math.sqrt(asset_variance),
        asset_liability_cov=both,
        volatility=v,
        y=y,
        delta=-math.erfc(-y / math.sqrt(2)) / 2,
        vega=vega,
        cov_with_liabilities=with_lines,
        cov_with_assets=with_assets,
        corr_with_liabilities=divide(with_lines, company.cvs * math.sqrt(variance)),
        corr_with_assets=divide(with_assets, company.cvs * math.sqrt(asset_variance)),
        beta=divide(with_lines, variance),
        line_capital_ratio=ratios,
        line_capital=ratios * company.liabilities,
        marginal_default=default + vega * slope,
    )
