"""Joint outcomes of several lines, and the weights that risk measures put on them."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from reportgen.arrays import Floats, Ints, divide, floats
from reportgen.calc.correlation import correlated_normals
from reportgen.calc.distribution import Distribution, normal_quantile

Distortion = Callable[[Floats], Floats]


@dataclass(frozen=True, eq=False)
class Scenarios:
    """`losses` has a row for each scenario and a column for each line. Probabilities are positive."""

    losses: Floats
    probabilities: Floats

    @classmethod
    def equally_likely(cls, losses: Floats) -> Scenarios:
        return cls(losses, np.full(len(losses), 1 / len(losses)))

    @property
    def totals(self) -> Floats:
        return floats(self.losses.sum(axis=1))

    @property
    def means(self) -> Floats:
        return floats(self.probabilities @ self.losses)

    @property
    def covariance(self) -> Floats:
        # Measuring from the first row leaves a constant line with no variance at all.
        shifted = self.losses - self.losses[0]
        centered = shifted - self.probabilities @ shifted
        return floats((centered.T * self.probabilities) @ centered)

    @property
    def sds(self) -> Floats:
        return floats(np.sqrt(np.diag(self.covariance)))

    @property
    def correlation(self) -> Floats:
        matrix = np.nan_to_num(divide(self.covariance, np.outer(self.sds, self.sds)))
        np.fill_diagonal(matrix, 1.0)
        return floats(np.clip(matrix, -1, 1))


def simulate(marginals: Sequence[Distribution], correlation: Floats, draws: int, seed: int) -> Scenarios:
    """Each line at evenly spaced quantiles, ranked by a normal copula and shifted to its exact mean."""
    normals = correlated_normals(correlation, draws, np.random.default_rng(seed))
    losses = np.empty_like(normals)
    for index, marginal in enumerate(marginals):
        amounts = marginal.quantiles((np.arange(draws) + 0.5) / draws)
        losses[np.argsort(normals[:, index], kind="stable"), index] = amounts + marginal.mean - amounts.mean()
    return Scenarios.equally_likely(losses)


def normal_grid(means: Floats, sds: Floats, points: int) -> Scenarios:
    """Independent normal lines, each at `points` mid-quantiles, in every combination (Ruhm and Mango 2003)."""
    scores = normal_quantile((np.arange(points) + 0.5) / points)
    grids = np.meshgrid(*(mean + sd * scores for mean, sd in zip(means, sds, strict=True)), indexing="ij")
    return Scenarios.equally_likely(np.column_stack([grid.ravel() for grid in grids]))


def pooled(amounts: Floats, probabilities: Floats) -> tuple[Ints, Floats]:
    """Each scenario's pool of equal amounts, counted upward, and the probability of each pool."""
    order = np.argsort(amounts)
    steps = np.diff(amounts[order]) > 1e-12 * np.abs(amounts).max()
    pools = np.empty(len(amounts), dtype=np.int64)
    pools[order] = np.append(0, np.cumsum(steps))
    return pools, floats(np.bincount(pools, probabilities))


def at_or_below(amounts: Floats, probabilities: Floats) -> Floats:
    """The probability of an amount no larger than each scenario's own."""
    pools, masses = pooled(amounts, probabilities)
    return floats(np.cumsum(masses)[pools])


def distorted(amounts: Floats, probabilities: Floats, distortion: Distortion) -> Floats:
    """Factors on the probabilities, [g(F) - g(F before)] / (F - F before), which average 1."""
    pools, masses = pooled(amounts, probabilities)
    edges = np.concatenate([[0.0], np.minimum(np.cumsum(masses)[:-1], 1.0), [1.0]])
    return floats((np.diff(distortion(edges)) / masses)[pools])


def tvar(level: float) -> Distortion:
    """g(u) = max(0, u - level) / (1 - level), which splits the scenario at the quantile."""
    return lambda shares: floats(np.maximum(shares - level, 0) / (1 - level))


def wang(shift: float) -> Distortion:
    """g(u) = N(N⁻¹(u) - λ)."""

    def distortion(shares: Floats) -> Floats:
        from scipy.special import ndtr, ndtri

        return floats(ndtr(ndtri(shares) - shift))

    return distortion
