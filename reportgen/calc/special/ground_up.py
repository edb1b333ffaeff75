"""An asbestos defendant's future claims and their cost (Madigan and Metzner, Appendix II).

Year 1 is the first after the valuation date. The paper outlines the simulation; the multinomial filings,
the random walk and the normal copulas fill its gaps.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from reportgen.arrays import Floats, floats
from reportgen.calc.distribution import normal_quantile


@dataclass(frozen=True, eq=False)
class Claims:
    """`dispersion` is the negative binomial's n, and None its Poisson limit. Filing years map to probabilities."""

    pending: float
    future: float
    filing: Floats
    closing: Floats
    pending_closing: Floats
    indemnity: float
    legal: float
    indemnity_trend: float
    legal_trend: float
    first_years: Mapping[int, float]
    last_years: Mapping[int, float]
    dispersion: float | None = None
    last_year_correlation: float = 0.0
    volatility: float = 0.0

    @property
    def years(self) -> int:
        return max(len(self.filing) + len(self.closing) - 1, len(self.pending_closing))

    @property
    def p(self) -> float | None:
        """The mean count is n p / (1 - p)."""
        return None if self.dispersion is None else self.future / (self.future + self.dispersion)


def trend_factors(trend: float, years: int) -> Floats:
    """(1 + trend)^t from t = 1."""
    return floats((1 + trend) ** np.arange(1, years + 1))


def _windowed(filing: Floats, first: Floats, last: Floats) -> Floats:
    """The pattern cut to each window and scaled back to 100%."""
    years = np.arange(1, len(filing) + 1)
    kept = filing * ((years >= first[:, None]) & (years <= last[:, None]))
    return floats(kept / kept.sum(axis=1, keepdims=True))


def _closures(filings: Floats, claims: Claims) -> Floats:
    lags = np.zeros((len(claims.filing), claims.years))
    for year, row in enumerate(lags):
        row[year : year + len(claims.closing)] = claims.closing
    pending = np.pad(claims.pending_closing, (0, claims.years - len(claims.pending_closing)))
    return floats(filings @ lags + claims.pending * pending)


def _severities(claims: Claims) -> tuple[Floats, Floats]:
    return (
        claims.indemnity * trend_factors(claims.indemnity_trend, claims.years),
        claims.legal * trend_factors(claims.legal_trend, claims.years),
    )


def expected(claims: Claims) -> tuple[Floats, Floats, Floats]:
    """Closures, indemnity and legal costs by year, averaged over the filing windows."""
    first, last, chance = floats(
        [(a, b, p * q) for a, p in claims.first_years.items() for b, q in claims.last_years.items()]
    ).T
    closed = _closures(claims.future * chance @ _windowed(claims.filing, first, last), claims)
    indemnity, legal = _severities(claims)
    return closed, closed * indemnity, closed * legal


def _discrete(chances: Mapping[int, float], normals: Floats) -> Floats:
    years = sorted(chances)
    steps = np.clip(np.cumsum([chances[year] for year in years])[:-1], 1e-12, 1 - 1e-12)
    return floats(years)[np.searchsorted(normal_quantile(steps), normals)]


def _in_rank_order(values: Floats, ranks: Floats) -> Floats:
    ordered = np.empty_like(values)
    ordered[np.argsort(ranks)] = np.sort(values)
    return ordered


def simulate(claims: Claims, trials: int, generator: np.random.Generator) -> tuple[Floats, Floats, Floats]:
    """The count of future claims, total indemnity and total legal costs in each trial."""
    means = np.full(trials, claims.future)
    if claims.dispersion is not None:
        means = means * generator.gamma(claims.dispersion, 1 / claims.dispersion, trials)
    size, own, stay = generator.standard_normal((3, trials))
    counts = _in_rank_order(floats(generator.poisson(means)), size)
    linked = claims.last_year_correlation * size + np.sqrt(1 - claims.last_year_correlation**2) * own
    patterns = _windowed(
        claims.filing, _discrete(claims.first_years, stay), _discrete(claims.last_years, linked)
    )
    closed = _closures(floats(generator.multinomial(counts.astype(np.int64), patterns)), claims)
    if claims.volatility:
        steps = generator.normal(-(claims.volatility**2) / 2, claims.volatility, closed.shape)
        closed *= np.exp(np.cumsum(steps, axis=1))
    indemnity, legal = _severities(claims)
    return counts, closed @ indemnity, closed @ legal


class Aggregate:
    """Accounts' trials added up under normal copulas, one for each correlation between every pair."""

    def __init__(self, correlations: Sequence[float], trials: int, generator: np.random.Generator) -> None:
        self.generator, self.common = generator, generator.standard_normal(trials)
        self.totals = {correlation: np.zeros(trials) for correlation in correlations}

    def add(self, costs: Floats) -> None:
        own = self.generator.standard_normal(len(costs))
        for correlation, totals in self.totals.items():
            totals += _in_rank_order(costs, correlation**0.5 * self.common + (1 - correlation) ** 0.5 * own)
