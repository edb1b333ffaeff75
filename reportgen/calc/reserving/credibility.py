"""How far a triangle's own factors can be trusted against a benchmark.

This is Bühlmann-Straub credibility. A link's variance is taken as proportional to the development expected of it, as in
the over-dispersed Poisson model, and books as differing from the benchmark in proportion to that development.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from reportgen.arrays import Flags, Floats, divide

# Where no age has two ratios, there is no scatter to measure.
UNMEASURED = 0.5


@dataclass(frozen=True, eq=False)
class Credibility:
    """Arrays are by starting age."""

    constant: float
    least_movement: float
    steps_a_year: float
    # Losses at the start of the links used, at the weights that they have in the average.
    volume: Floats
    # The benchmark's development at a yearly rate, without regard to sign, plus the least movement.
    movement: Floats
    # The sum of (later - all-year factor x earlier)^2 / earlier, over the links that start above zero.
    squares: Floats
    links: Floats

    @property
    def scatter(self) -> float:
        """In the triangle's units."""
        freedom = np.maximum(self.links - 1, 0).sum()
        return (
            float((self.squares / self.movement).sum() * self.steps_a_year / freedom) if freedom else np.nan
        )

    @property
    def weights(self) -> Floats:
        """Z = volume x movement / (volume x movement + constant x scatter)."""
        expected, scatter = np.maximum(self.volume, 0) * self.movement, self.scatter
        if np.isnan(scatter):
            return np.where(expected > 0, UNMEASURED, 0.0)
        return np.where(expected > 0, divide(expected, expected + self.constant * scatter), 0.0)


def credibility(
    values: Floats,
    used: Flags,
    recency: Floats,
    benchmark: Floats,
    steps_a_year: float,
    constant: float,
    least_movement: float,
) -> Credibility:
    """`recency` is each link's weight in the average, and `benchmark` holds age-to-age factors."""
    measured = used & (values[:, :-1] > 0)
    earlier, later = np.where(measured, values[:, :-1], 0), np.where(measured, values[:, 1:], 0)
    departures = later - earlier * divide(later.sum(axis=0), earlier.sum(axis=0))
    return Credibility(
        constant,
        least_movement,
        steps_a_year,
        volume=np.where(used, values[:, :-1] * recency, 0).sum(axis=0),
        movement=np.abs(benchmark - 1) * steps_a_year + least_movement,
        squares=np.where(measured, divide(departures**2, earlier), 0).sum(axis=0),
        links=measured.sum(axis=0).astype(np.float64),
    )
