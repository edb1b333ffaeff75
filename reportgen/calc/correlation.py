"""Correlation matrices: building, checking and drawing from them."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from reportgen.arrays import Floats, floats
from reportgen.calc.distribution import Discrete, Distribution
from reportgen.errors import NotApplicable


def correlation_matrix(given: float | Sequence[Sequence[float]] | Floats, size: int) -> Floats:
    """A valid matrix from one correlation for every pair, or from its rows."""
    if isinstance(given, int | float):
        matrix = np.where(np.eye(size, dtype=bool), 1.0, float(given))
    elif len(given) != size or any(len(row) != size for row in given):
        raise NotApplicable(f"the correlation matrix must have {size} rows of {size} values")
    else:
        matrix = floats(given)
    if not np.allclose(matrix, matrix.T):
        row, column = np.argwhere(~np.isclose(matrix, matrix.T))[0] + 1
        raise NotApplicable(f"the correlation matrix is not symmetric at row {row}, column {column}")
    if not np.allclose(np.diag(matrix), 1) or (np.abs(matrix) > 1 + 1e-12).any():
        raise NotApplicable("a correlation matrix has 1 on its diagonal and values from -1 to 1 elsewhere")
    if size and np.linalg.eigvalsh(matrix)[0] < -1e-9:
        raise NotApplicable(
            "the correlations cannot all hold at once (the matrix is not positive semi-definite)"
        )
    return matrix


def correlation_range(matrix: Floats) -> tuple[float, float] | None:
    """The lowest and highest correlation between different rows."""
    between = matrix[~np.eye(len(matrix), dtype=bool)]
    return (float(between.min()), float(between.max())) if len(between) else None


def combined_sd(sds: Floats, matrix: Floats) -> float:
    return float(np.sqrt(max(float(sds @ matrix @ sds), 0.0)))


def correlated_normals(matrix: Floats, draws: int, generator: np.random.Generator) -> Floats:
    """Standard normals, one column for each row of `matrix`, which may be singular."""
    roots, vectors = np.linalg.eigh(matrix)
    # The symmetric root is unique, so a seed gives the same draws whatever signs the solver picks.
    root = (vectors * np.sqrt(np.maximum(roots, 0))) @ vectors.T
    return floats(generator.standard_normal((draws, len(matrix))) @ root)


def summed_by_rank(parts: Sequence[Distribution], matrix: Floats, draws: int = 20_000) -> Discrete:
    """The sum of distributions of any shape, joined by a normal copula. Each part keeps its own quantiles exactly."""
    scores = np.random.default_rng(0).multivariate_normal(np.zeros(len(parts)), matrix, draws, method="eigh")
    levels = (scores.argsort(axis=0).argsort(axis=0) + 0.5) / draws
    return Discrete.of(sum(part.quantiles(levels[:, index]) for index, part in enumerate(parts)), "outcomes")
