"""Every total that the observed link ratios can produce (McClenahan 2003; Bass and Khury 2003).

Each origin takes one observed ratio at each remaining age, and the origins' results are added in every way.
Small triangles are listed. Larger ones go on a grid whose quantiles are within a stated error.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial, reduce

import numpy as np

from reportgen.arrays import Floats, floats
from reportgen.calc.distribution import Discrete
from reportgen.calc.reserving.development import link_ratios
from reportgen.errors import NotApplicable
from reportgen.triangle import Triangle

LISTING_LIMIT = 1_000_000
GRID_CELLS = 2**16
CAP_SDS = 20
# Up to this many values, adding shifted copies is quicker than an FFT.
FEW_VALUES = 20


@dataclass(frozen=True, eq=False)
class Combinations:
    """Future development (ultimate less latest). The count, moments and extremes are exact."""

    per_origin: tuple[int, ...]
    mean: float
    sd: float
    minimum: float
    maximum: float
    distribution: Discrete
    dropped_ratios: int

    @property
    def count(self) -> int:
        return math.prod(self.per_origin)


def ratio_choices(triangle: Triangle, window: int | None = None) -> list[list[Floats]]:
    """For each origin, the ratios open to it at each remaining age.

    With a window w, its next age offers the latest w ratios, the one after w - 1, and later ones their average.
    """
    if triangle.has_partial_diagonal or (triangle.latest_ages < triangle.origins[0].months).any():
        raise NotApplicable("it needs a latest diagonal at whole ages and complete origin periods")
    observed = [column[~np.isnan(column)] for column in link_ratios(triangle.values).T]
    choices = []
    for latest_age in triangle.latest_ages:
        first = triangle.ages.index(latest_age)
        steps = observed[first:]
        for offset, ratios in enumerate(steps):
            if not len(ratios):
                raise NotApplicable(f"no link ratio is observed from age {triangle.ages[first + offset]}")
            if window is not None:
                steps[offset] = ratios[offset - window :] if offset < window else ratios.mean(keepdims=True)
        choices.append(steps)
    return choices


def combinations(
    triangle: Triangle, tail: float = 1.0, window: int | None = None, cells: int = GRID_CELLS
) -> Combinations:
    choices = ratio_choices(triangle, window)
    scales = triangle.latest * tail
    per_origin = tuple(math.prod(len(step) for step in steps) for steps in choices)
    first, second = (
        floats([math.prod(float(np.mean(s**power)) for s in steps) for steps in choices]) for power in (1, 2)
    )
    ends = floats([_extremes(scale, steps) for scale, steps in zip(scales, choices, strict=True)])
    mean, sd = float(scales @ first), math.sqrt(max(float(scales**2 @ (second - first**2)), 0))
    minimum, maximum = (float(end) for end in ends.sum(axis=0))
    if math.prod(per_origin) <= LISTING_LIMIT:
        ultimates = [
            _listed(np.multiply, [floats([scale]), *steps])
            for scale, steps in zip(scales, choices, strict=True)
        ]
        distribution = Discrete.of(_listed(np.add, ultimates), "estimates")
    else:
        cap = min(maximum, mean + CAP_SDS * sd) - minimum
        distribution = _on_grid(scales, choices, ends, cap, cells).shifted(minimum)
    latest = float(triangle.latest.sum())
    dropped = int(((triangle.values[:, :-1] == 0) & ~np.isnan(triangle.values[:, 1:])).sum())
    return Combinations(
        per_origin,
        mean - latest,
        sd,
        minimum - latest,
        maximum - latest,
        distribution.shifted(-latest),
        dropped,
    )


def refined_combinations(triangle: Triangle, tail: float = 1.0) -> Combinations:
    """On a finer grid where the usual one could be out by more than 1% of the standard deviation."""
    # The error falls in proportion to the cells, so a rough pass shows when the usual grid is not worth trying.
    result = combinations(triangle, tail, cells=GRID_CELLS // 64)
    if not result.distribution.error:
        return result
    if result.distribution.error / 64 <= 0.02 * result.sd:
        result = combinations(triangle, tail)
        if result.distribution.error <= 0.01 * result.sd:
            return result
    return combinations(triangle, tail, cells=4 * GRID_CELLS)


def pooled(distributions: Sequence[Discrete], weights: Sequence[float]) -> Discrete:
    """Mix distributions by weight, whatever their numbers of combinations."""
    masses = [part.masses * weight for part, weight in zip(distributions, weights, strict=True)]
    values = np.concatenate([part.values for part in distributions])
    return Discrete.of(values, "estimates", np.concatenate(masses), max(part.error for part in distributions))


def _listed(operation: np.ufunc, parts: Sequence[Floats]) -> Floats:
    return reduce(lambda so_far, part: floats(operation.outer(so_far, part)).ravel(), parts)


def _extremes(scale: float, steps: Sequence[Floats]) -> tuple[float, float]:
    low = high = scale
    for ratios in steps:
        corners = np.outer([low, high], [ratios.min(), ratios.max()])
        low, high = corners.min(), corners.max()
    return low, high


def _on_grid(scales: Floats, choices: list[list[Floats]], ends: Floats, cap: float, cells: int) -> Discrete:
    """The total above its exact minimum, held at `cap`. No part is negative, so nothing below the cap moves."""
    # Origins share their later ages, so each sum of logs is computed once.
    total = Discrete.of([0.0], "estimates")
    log_sums: dict[tuple[bytes, ...], Callable[[], Discrete]] = {(): _compact(total)}
    parts = []
    for scale, steps, (low, high) in zip(scales, choices, ends, strict=True):
        if high == low:
            continue
        if any((ratios <= 0).any() for ratios in steps):
            raise NotApplicable("a triangle this large needs every link ratio to be positive")
        key: tuple[bytes, ...] = ()
        for ratios in reversed(steps):
            later, key = log_sums[key], (*key, ratios.tobytes())
            if key not in log_sums:
                log_sums[key] = _compact(added(later(), Discrete.of(np.log(ratios), "estimates"), cells))
        parts.append(partial(_above_least, log_sums[key], scale, low, min(high - low, cap)))
    # Each part is made when it is needed: together they would fill the memory.
    for part in sorted(parts, key=lambda part: np.ptp(part().values)):
        total = added(total, part(), cells)
        total = Discrete(np.minimum(total.values, cap), total.masses, "estimates", total.error)
    return total


def _compact(grid: Discrete) -> Callable[[], Discrete]:
    """Keeps the masses of a grid and only the ends of its evenly spaced values."""
    if not grid.error:
        return lambda: grid
    low, high, masses, error = grid.values[0], grid.values[-1], grid.masses, grid.error
    return lambda: Discrete(floats(np.linspace(low, high, len(masses))), masses, "estimates", error)


def _above_least(log_sum: Callable[[], Discrete], scale: float, low: float, kept: float) -> Discrete:
    """One origin's ultimate less its least, held at `kept`."""
    logs = log_sum()
    values = np.clip(scale * np.exp(logs.values) - low, 0, kept)
    error = max(abs(low), abs(low + kept)) * math.expm1(logs.error)
    return Discrete.of(values, "estimates", logs.masses, error)


def added(first: Discrete, second: Discrete, cells: int = GRID_CELLS) -> Discrete:
    """The sum of two independent variables on a grid. Sharing each mass between two nodes keeps the mean."""
    error = first.error + second.error
    widths = [part.values[-1] - part.values[0] for part in (first, second)]
    if min(widths) == 0:
        constant, other = (first, second) if widths[0] == 0 else (second, first)
        return Discrete(other.values + constant.values[0], other.masses, "estimates", error)
    # Three spare nodes keep the sum from wrapping around.
    step = sum(widths) / (cells - 3)
    sparse, dense = (
        _spread(part, step) for part in sorted((first, second), key=lambda part: len(part.values))
    )
    if min(len(first.values), len(second.values)) <= FEW_VALUES:
        masses = np.zeros(cells + 1)
        for node in np.flatnonzero(sparse):
            masses[node : node + len(dense)] += sparse[node] * dense
        masses = masses[:cells]
    else:
        masses = np.maximum(np.fft.irfft(np.fft.rfft(sparse, cells) * np.fft.rfft(dense, cells), cells), 0)
    values = first.values[0] + second.values[0] + step * np.arange(cells)
    return Discrete(values, masses / masses.sum(), "estimates", error + 2 * step)


def _spread(part: Discrete, step: float) -> Floats:
    """Masses at nodes `step` apart, from the least value."""
    place = part.values - part.values[0]
    place /= step
    index = place.astype(np.int64)
    place -= index
    place *= part.masses
    upper = np.bincount(index, place)
    spread = np.append(np.bincount(index, part.masses) - upper, 0.0)
    spread[1:] += upper
    return floats(np.maximum(spread, 0))
