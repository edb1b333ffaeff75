"""Unpaid claims as a collective risk model, calibrated to the spread of methods (Hayne 2003).

A year is a Poisson count with gamma contagion, of lognormal claims. One mixing multiplier then scales all years.
A year with no claim count is the limit of many small claims: a gamma amount.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from reportgen.arrays import Flags, Floats, divide, floats, round_half_up
from reportgen.calc.distribution import Discrete
from reportgen.calc.ranges.convolution import added

CELLS = 2**14


def weighted_spread(estimates: Floats, weights: Floats, rounded: bool = False) -> tuple[Floats, Floats]:
    """Each year's mean and standard deviation across methods, which are the columns. NaN is an absent method."""
    present = np.where(np.isnan(estimates), 0, weights)
    shares, values = divide(present, present.sum(axis=1, keepdims=True)), np.nan_to_num(estimates)
    mean = (shares * values).sum(axis=1)
    variance = (shares * (values - mean[:, None]) ** 2).sum(axis=1)
    centre = round_half_up(mean) if rounded else mean
    return centre, np.sqrt(np.maximum(variance + (mean**2 - centre**2), 0))


def trend_scatter(years: Floats, averages: Floats) -> tuple[Floats, float]:
    """An exponential trend through positive averages, and the sample variance of actual over fitted."""
    time = years - years.mean()
    fitted = floats(np.exp(np.polyval(np.polyfit(time, np.log(averages), 1), time)))
    return fitted, float(np.var(averages / fitted, ddof=1))


def process_variances(unpaid: Floats, claims: Floats, claim_cv: Floats) -> Floats:
    """Of a Poisson number of claims: count x (mean² + variance of one claim)."""
    return divide(unpaid**2 * (1 + claim_cv**2), claims)


@dataclass(frozen=True, eq=False)
class Collective:
    """By year. `claims` is NaN where there is no count; a year with NaN `contagion` is held at its amount."""

    unpaid: Floats
    claims: Floats
    claim_cv: Floats
    contagion: Floats
    mixing: float

    @property
    def random(self) -> Flags:
        return ~np.isnan(self.contagion)

    def variances(self) -> tuple[float, float, float]:
        """What process, contagion and mixing each add to the variance of the total."""
        unpaid = self.unpaid[self.random]
        process = float(np.nansum(process_variances(self.unpaid, self.claims, self.claim_cv)[self.random]))
        contagion = float(self.contagion[self.random] @ unpaid**2)
        return process, contagion, self.mixing * (process + contagion + float(unpaid.sum()) ** 2)

    def distribution(self) -> Discrete:
        """Negative contagion is taken as zero here, since no count has it."""
        held, mean = float(self.unpaid[~self.random].sum()), float(self.unpaid[self.random].sum())
        floored = Collective(self.unpaid, self.claims, self.claim_cv, np.maximum(self.contagion, 0), 0.0)
        sd = math.sqrt(sum(floored.variances()))
        whole = floored._before_mixing(mean, sd) if sd > 1e-9 * mean else Discrete.of([mean], "outcomes")
        if self.mixing > 1e-12 and mean > 0:
            logs = Discrete(np.log(np.maximum(whole.values, 1e-4 * mean)), whole.masses, "outcomes")
            product = added(logs, _log_multiplier(self.mixing))
            whole = Discrete(np.exp(product.values), product.masses, "outcomes")
        return whole.shifted(held)

    def _before_mixing(self, mean: float, sd: float) -> Discrete:
        """The transform wraps around, so the grid need only span the amounts that can occur."""
        low = max(mean - 8 * sd, 0)
        step = (mean + 20 * sd - low) / CELLS
        frequency = 2j * np.pi * np.arange(CELLS // 2 + 1) / (CELLS * step)
        logs = frequency * low
        for year in np.flatnonzero(self.random):
            amount, claims, contagion = self.unpaid[year], self.claims[year], self.contagion[year]
            exponent = -frequency * amount
            if not np.isnan(claims):
                exponent = claims * (
                    np.fft.rfft(claim_masses(amount / claims, self.claim_cv[year], step)) - 1
                )
            logs += -np.log(1 - contagion * exponent) / contagion if contagion > 1e-12 else exponent
        # Smoothing the cumulative shares, not the masses, keeps ripples from adding weight to the tail.
        shares = np.maximum.accumulate(np.clip(np.cumsum(np.fft.irfft(np.exp(logs))), 0, 1))
        masses = np.diff(shares, prepend=0)
        return Discrete.of(low + step * np.flatnonzero(masses > 1e-14), "outcomes", masses[masses > 1e-14])


def claim_masses(mean: float, cv: float, step: float, cells: int = CELLS, limit: float = math.inf) -> Floats:
    """A lognormal claim on the grid, from its expected excess over each node, which keeps the mean.

    `mean` and `cv` are before `limit`.
    """
    from scipy.special import ndtr

    nodes = np.minimum(step * np.arange(1, cells), limit)
    sigma = max(math.sqrt(math.log1p(cv**2)), 1e-9)
    score = np.log(mean / nodes) / sigma + sigma / 2
    excess = np.append(mean, mean * ndtr(score) - nodes * ndtr(score - sigma))
    return floats(-np.diff(-np.diff(excess) / step, prepend=1, append=0))


def _log_multiplier(variance: float) -> Discrete:
    """The log of an inverse gamma multiplier with a mean of 1, as in Heckman and Meyers."""
    shape = 2 + 1 / variance
    logs = np.linspace(-7, 14, 2**14) / math.sqrt(shape)
    heights = -shape * logs - (shape - 1) * np.expm1(-logs)
    return Discrete.of(logs, "outcomes", np.exp(heights - heights.max()))
