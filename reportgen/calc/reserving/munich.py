"""The Munich chain ladder (Quarg and Mack 2004): paid and reported losses each develop in view of the other."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from reportgen.arrays import Flags, Floats, Ints, divide, floats

# A spread below this share of the root of the losses is rounding error.
_NIL = 1e-9


@dataclass(frozen=True, eq=False)
class MunichTerms:
    """One side's terms, by starting age. Its ratio is the other side's losses over its own."""

    # By origin and age: the cells that give a ratio, and those that also give a link.
    cells: Flags
    links: Flags
    average: Floats
    measured_sigma: Floats
    ratio: Floats
    rho: Floats
    # Sums over the links' standardized residuals: factor's x ratio's, and the ratio's squared.
    products: Floats
    squares: Floats

    @cached_property
    def sigma_weights(self) -> Floats:
        """Row s weights the logs of the measured sigmas to give their straight line's value at age s."""
        known, ages = self.measured_sigma > 0, np.arange(len(self.rho))
        if known.sum() < 2:
            return np.full((len(ages), len(ages)), np.nan)
        offsets = ages - ages[known].mean()
        return floats(known * (1 / known.sum() + np.outer(offsets, offsets) / (offsets[known] ** 2).sum()))

    @cached_property
    def sigma(self) -> Floats:
        """Log-linear in age where there are too few links to measure it."""
        logs = np.log(np.where(self.measured_sigma > 0, self.measured_sigma, 1))
        return np.where(np.isnan(self.measured_sigma), np.exp(self.sigma_weights @ logs), self.measured_sigma)

    @property
    def correlation(self) -> float:
        """The paper's lambda. NaN where no age has a spread in both factors and ratios."""
        return float(divide(self.products.sum(), self.squares.sum()))

    @cached_property
    def slope(self) -> Floats:
        return np.nan_to_num(self.correlation * divide(self.sigma, self.rho))


def _mean_and_spread(top: Floats, bottom: Floats, used: Flags) -> tuple[Floats, Floats, Floats]:
    """Of top / bottom at each age, weighted by bottom; then each cell's weighted departure from that mean."""
    top, bottom, count = np.where(used, top, 0), np.where(used, bottom, 0), used.sum(axis=0)
    mean = divide(top.sum(axis=0), bottom.sum(axis=0))
    departures = np.where(used, divide(top - mean * bottom, np.sqrt(bottom)), 0)
    spread = np.sqrt(divide((departures**2).sum(axis=0), np.maximum(count - 1, 0)))
    return mean, np.where(spread < _NIL * np.sqrt(bottom.sum(axis=0)), 0.0, spread), departures


def munich_terms(own: Floats, other: Floats, used: Flags) -> MunichTerms:
    """`used` are the side's links that its average takes. Only cells where both sides are positive count."""
    cells = (own[:, :-1] > 0) & (other[:, :-1] > 0)
    links = cells & used & ~np.isnan(own[:, 1:])
    average, sigma, of_factors = _mean_and_spread(own[:, 1:], own[:, :-1], links)
    ratio, rho, of_ratios = _mean_and_spread(other[:, :-1], own[:, :-1], cells)
    counted = links & (sigma > 0) & (rho > 0)
    across, up = (np.where(counted, divide(*pair), 0) for pair in ((of_ratios, rho), (of_factors, sigma)))
    return MunichTerms(
        cells, links, average, sigma, ratio, rho, (across * up).sum(axis=0), (across**2).sum(axis=0)
    )


def munich_squares(latest: Floats, columns: Ints, factors: Floats, terms: list[MunichTerms]) -> Floats:
    """By side, origin and age, from each origin's latest column on: next = factor x own + slope x (other - ratio x own).

    An origin has no result unless both sides start, and stay, above zero.
    """
    squares = np.full((*latest.shape, factors.shape[1] + 1), np.nan)
    squares[:, np.arange(len(columns)), columns] = latest
    slopes, ratios = floats([item.slope for item in terms]), np.nan_to_num([item.ratio for item in terms])
    for age in range(factors.shape[1]):
        own = squares[:, columns <= age, age]
        gap = own[::-1] - ratios[:, [age]] * own
        squares[:, columns <= age, age + 1] = factors[:, [age]] * own + slopes[:, [age]] * gap
    squares[:, (squares <= 0).any(axis=(0, 2)) | np.isnan(latest).any(axis=0)] = np.nan
    return squares
