"""Outcomes of a retained program: the collective model with claims limited to a retention, and parameter risk.

A year's unpaid claims are its case reserves, which vary claim by claim, and its IBNR, which is a Poisson count with gamma
contagion of limited lognormal claims (Heckman and Meyers 1983; Hayne 2003). Errors in the loss rate, the development
and the trend then scale all years together. Years are drawn, not convolved, so that an aggregate can cap each.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from reportgen.arrays import Floats, floats
from reportgen.calc.roots import root
from reportgen.calc.variability.collective import claim_masses

DRAWS = 20_000
CELLS = 2**11
LOG_SD_LIMITS = (0.2, 3.0)
# A few claims say little about their spread, so it leans on a usual one as if that were this many more.
USUAL_LOG_SD, USUAL_CLAIMS = 1.6, 10
# With this many claims, their second moment counts as much as the spread of their logs.
MOMENT_CLAIMS = 200
LARGEST_RATE_ERROR = 0.7
GROWTH_SHARE = 0.5


@dataclass(frozen=True)
class Severity:
    """A lognormal claim, before any retention."""

    log_mean: float
    log_sd: float

    def moment(self, limit: float, power: int = 1) -> float:
        """E[min(X, limit) ^ power]."""
        whole = math.exp(power * self.log_mean + (power * self.log_sd) ** 2 / 2)
        if math.isinf(limit):
            return whole
        score = (math.log(limit) - self.log_mean) / self.log_sd
        below, above = math.erfc((power * self.log_sd - score) / 2**0.5), math.erfc(score / 2**0.5)
        return (whole * below + limit**power * above) / 2

    def mixed(self, limits: Floats, counts: Floats, power: int = 1) -> float:
        """The same, over claims that have different limits."""
        return float(np.average([self.moment(limit, power) for limit in limits], weights=counts))

    @classmethod
    def averaging(cls, average: float, log_sd: float, limits: Floats, counts: Floats) -> Severity:
        """The one whose limited mean is `average`, or as near as the limits allow."""
        target = min(average, 0.95 * float(np.average(limits, weights=counts)))
        start = math.log(target) - log_sd**2 / 2
        found = root(lambda at: cls(at, log_sd).mixed(limits, counts) / target - 1, start - 1, start + 25)
        return cls(found, log_sd)


def fitted_log_sd(gross: Floats, kept: Floats, limits: Floats, counts: Floats) -> float:
    """From positive claims, before and after their limits.

    The spread of the logs is steady in a small sample. The limited second moment is what the total depends on, and
    takes over as claims grow many.
    """
    size = len(kept)
    squares = float(np.sum((np.log(gross) - np.log(gross).mean()) ** 2))
    by_logs = math.sqrt((squares + USUAL_CLAIMS * USUAL_LOG_SD**2) / (size - 1 + USUAL_CLAIMS))

    def miss(log_sd: float) -> float:
        severity = Severity.averaging(float(kept.mean()), log_sd, limits, counts)
        return severity.mixed(limits, counts, 2) / float(np.mean(kept**2)) - 1

    low, high = LOG_SD_LIMITS
    by_moment = low if miss(low) >= 0 else high if miss(high) <= 0 else root(miss, low, high)
    weight = size / (size + MOMENT_CLAIMS)
    return float(np.clip(weight * by_moment + (1 - weight) * by_logs, low, high))


@dataclass(frozen=True, eq=False)
class Retained:
    """One line. Arrays are by year, and amounts are before any aggregate."""

    severity: Severity
    # How many claims it was fitted to.
    claims: int
    limits: Floats
    # Unpaid claims in three parts: taken as certain, known claims, and claims and development still to come.
    held: Floats
    case: Floats
    ibnr: Floats
    case_sd: Floats
    # What the choice of method adds to each year.
    method_sd: Floats
    # The experience behind the loss rate: reported losses by year, and the share of its ultimate that is IBNR.
    experience: Floats
    undeveloped: float
    # Each year's middle, in years after the middle of that experience.
    times: Floats
    development_sd: float
    trend_sd: float
    year_sd: float

    @property
    def new(self) -> Floats:
        """The IBNR that comes as whole claims. The rest is growth in the open ones, which at most doubles them."""
        return self.ibnr - np.minimum(GROWTH_SHARE * self.ibnr, self.case)

    @property
    def new_claims(self) -> Floats:
        return self.new / floats([self.severity.moment(limit) for limit in self.limits])

    @property
    def rate_sd(self) -> float:
        """The sampling error of a loss rate taken from the experience, relative to it."""
        volume = float(self.experience.sum())
        if volume <= 0:
            return LARGEST_RATE_ERROR
        sizes = floats([self.severity.moment(at, 2) / self.severity.moment(at) for at in self.limits])
        variance = float(self.experience @ sizes + self.year_sd**2 * self.experience @ self.experience)
        return min(math.sqrt(variance) / volume, LARGEST_RATE_ERROR)

    def unpaid(self, generator: np.random.Generator) -> Floats:
        """Draws of unpaid claims, with a row for each year."""
        rate, development, trend = self._errors(generator)
        rows = []
        for year, limit in enumerate(self.limits):
            new = self._total(self.new[year], limit, generator) * rate * np.exp(trend * self.times[year])
            known = self.case[year] + (self.ibnr[year] - self.new[year]) * development
            drawn = (
                known * _gamma(self.case_sd[year] / (self.case[year] or 1.0), generator) + new * development
            )
            method = self.method_sd[year] / (self.case[year] + self.ibnr[year] or 1.0)
            rows.append(self.held[year] + drawn * _gamma(min(method, 1.0), generator))
        return floats(rows)

    def coming_year(self, losses: float, limit: float, time: float, generator: np.random.Generator) -> Floats:
        """Draws of the losses of a year not yet begun, whose middle is at `time`.

        All of it rests on the estimated rate, and a few claims understate a rate more often than they overstate it.
        So the rate has the mean of a Poisson's under Jeffreys' prior: half a claim more than was seen.
        """
        rate, development, trend = self._errors(generator)
        rate = rate * (1 + self.rate_sd**2 / 2)
        scale = rate * (1 + self.undeveloped * (development - 1)) * np.exp(trend * time)
        return floats(self._total(losses, limit, generator) * scale)

    def _errors(self, generator: np.random.Generator) -> tuple[Floats, Floats, Floats]:
        """The truth over the estimate, for the loss rate and the development; and the error in the trend."""
        rate, development = (_gamma(sd, generator) for sd in (self.rate_sd, self.development_sd))
        return rate, development, generator.normal(0, self.trend_sd, DRAWS)

    def _total(self, mean: float, limit: float, generator: np.random.Generator) -> Floats:
        """Draws of the sum of a year's claims, one from each equal slice of its distribution."""
        if mean <= 0:
            return np.zeros(DRAWS)
        severity, contagion = self.severity, self.year_sd**2
        claims = mean / severity.moment(limit)
        # With no retention, the grid ends where a larger claim has become too rare to move a confidence level.
        limit = min(limit, math.exp(severity.log_mean + 5 * severity.log_sd))
        sd = math.sqrt(claims * severity.moment(limit, 2) + contagion * mean**2)
        step = (mean + 12 * sd + 2 * min(limit, 25 * sd)) / CELLS
        cv = math.sqrt(math.expm1(severity.log_sd**2))
        masses = claim_masses(severity.moment(math.inf), cv, step, CELLS, min(limit, step * CELLS / 2))
        exponent = claims * (np.fft.rfft(masses) - 1)
        logs = -np.log(1 - contagion * exponent) / contagion if contagion > 1e-12 else exponent
        shares = np.maximum.accumulate(np.cumsum(np.fft.irfft(np.exp(logs))))
        cells = np.searchsorted(shares, (np.arange(DRAWS) + 0.5) / DRAWS)
        return floats(generator.permutation(step * np.minimum(cells, CELLS - 1)))


def _gamma(sd: float, generator: np.random.Generator) -> Floats:
    """Multipliers with a mean of 1."""
    return generator.gamma(sd**-2, sd**2, DRAWS) if sd > 1e-6 else np.ones(DRAWS)
