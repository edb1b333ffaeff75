"""A development pattern: the share developed by age, with no triangle behind it."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from reportgen.arrays import Floats, divide, floats
from reportgen.calc.reserving.projections import share_developed
from reportgen.triangle import Triangle

Interpolation = Literal["linear", "smooth"]
TAIL_YEARS = 10
TAIL_DECAY_LIMITS = (0.5, 0.85)


@dataclass(frozen=True, eq=False)
class Pattern:
    """Factors to ultimate at `ages`, in months from the start of an origin that lasts `origin_months`."""

    ages: tuple[int, ...]
    cumulative: Floats
    origin_months: int = 12
    interpolation: Interpolation = "linear"

    @classmethod
    def on(cls, triangle: Triangle, cumulative: Floats, interpolation: Interpolation = "linear") -> Pattern:
        return cls(triangle.ages, cumulative, triangle.origins[0].months, interpolation)

    def elapsed(self, months: ArrayLike) -> Floats:
        """The share of the origin that has passed by then."""
        return np.minimum(floats(months) / self.origin_months, 1)

    def average_age(self, months: ArrayLike) -> Floats:
        """Of the exposure elapsed by then."""
        return np.maximum(floats(months) - self.origin_months / 2, floats(months) / 2)

    def at(self, ages: ArrayLike) -> Floats:
        """Factors to ultimate at any ages, for the exposure elapsed by each.

        Between two known ages, the share developed is linear in the average age, or follows `_on_curve`.
        Beyond the oldest the tail applies.
        """
        ages, grid = floats(ages), floats(self.ages)
        elapsed_only = self.cumulative * self.elapsed(grid)
        nearest = np.minimum(np.searchsorted(grid, ages), len(grid) - 1)
        if (ages >= grid[nearest]).all():
            return floats(elapsed_only[nearest])
        developed = np.interp(
            self.average_age(ages),
            np.append(0, self.average_age(grid)),
            np.append(0, divide(1, elapsed_only)),
        )
        if self.interpolation == "smooth" and len(grid) > 1:
            curved = _on_curve(self.average_age(ages), self.average_age(grid), divide(1, elapsed_only))
            developed = np.where(np.isnan(curved), developed, curved)
        return np.where(ages >= grid[nearest], elapsed_only[nearest], divide(1, developed))

    def matching_ages(self, ages: ArrayLike, origin_months: int) -> Floats:
        """The ages at which this pattern's claims are as old, on average, as those of another length of origin."""
        average = replace(self, origin_months=origin_months).average_age(ages)
        return np.minimum(average + self.origin_months / 2, 2 * average)

    def read_at(self, ages: Iterable[int], origin_months: int) -> Pattern:
        """The same pattern on other ages, for origins of any length."""
        other = replace(self, ages=tuple(ages), origin_months=origin_months)
        if (other.ages, origin_months) == (self.ages, self.origin_months):
            return self
        factors = self.at(self.matching_ages(other.ages, origin_months))
        return replace(other, cumulative=factors / other.elapsed(other.ages))

    def factor_from(self, age: int) -> float:
        """The factor to ultimate at one of its own ages."""
        return float(self.cumulative[self.ages.index(age)])

    @property
    def age_to_age(self) -> Floats:
        return divide(self.cumulative[:-1], self.cumulative[1:])

    def progress(self, ages: ArrayLike, guide: Pattern) -> Floats:
        """How far `guide` has come at each age, from this pattern's age below to its age above, between 0 and 1.

        The first interval starts from nothing and the last ends at ultimate. Where the guide is flat, time decides.
        """
        known = np.concatenate([[0], 1 / guide.at(guide.matching_ages(self.ages, self.origin_months)), [1]])
        times = np.concatenate([[0], self.average_age(self.ages), [np.inf]])
        below = np.searchsorted(self.ages, floats(ages), side="right")
        reached = 1 / guide.at(guide.matching_ages(ages, self.origin_months))
        by_time = (self.average_age(ages) - times[below]) / np.diff(times)[below]
        rise = np.diff(known)[below]
        return np.clip(np.where(np.abs(rise) > 1e-12, divide(reached - known[below], rise), by_time), 0, 1)

    def shaped_by(self, guide: Pattern, also: Iterable[int] = ()) -> Pattern:
        """Unchanged at its own ages, and following the guide before, between and beyond them."""
        borrowed = np.rint(self.matching_ages(guide.ages, guide.origin_months)).astype(int).tolist()
        ages = tuple(sorted({*self.ages, *borrowed, *also} - {0}))
        if ages == self.ages:
            return self
        known = np.concatenate([[0], divide(1, self.at(self.ages)), [1]])
        below = np.searchsorted(self.ages, ages, side="right")
        developed = known[below] + self.progress(ages, guide) * np.diff(known)[below]
        cumulative = divide(1, developed * self.elapsed(ages))
        cumulative[np.searchsorted(ages, self.ages)] = self.cumulative
        return replace(self, ages=ages, cumulative=cumulative)

    def smoothed(self, own_ages: Sequence[int]) -> Pattern:
        """A curve through these of its ages, and any beyond. Over a few months a straight line expects too little."""
        kept = [at for at, age in enumerate(self.ages) if age in own_ages or age > own_ages[-1]]
        return Pattern(
            tuple(self.ages[at] for at in kept), self.cumulative[kept], self.origin_months, "smooth"
        )

    @property
    def tail_decay(self) -> float:
        """The share of unpaid claims that survives a year at the oldest ages, kept within TAIL_DECAY_LIMITS."""
        unpaid = 1 - share_developed(self.at([max(self.ages[-1] - 12, 1), self.ages[-1]]))
        return float(np.clip(np.nan_to_num(divide(unpaid[1], unpaid[0])), *TAIL_DECAY_LIMITS))

    def into_tail(self, ages: Floats) -> Floats:
        """As `at`, with the tail running off past the oldest age as it does in the payout."""
        years_beyond = np.maximum(ages - self.ages[-1], 0) / 12
        return divide(1, 1 - (1 - share_developed(self.at(ages))) * self.tail_decay**years_beyond)

    def payout_shares(self, ages: Floats) -> Floats:
        """For origins now at `ages`, the share of unpaid claims paid in each following year. Rows add to 1.

        The unpaid share never rises. Past the oldest age it decays geometrically and ends after TAIL_YEARS.
        An origin that the pattern calls fully paid settles in the first year.
        """
        oldest = self.ages[-1]
        years = int(np.ceil(max(oldest - ages.min(), 0) / 12)) + TAIL_YEARS
        future = ages[:, None] + 12 * np.arange(years + 1)
        inside = self.at(np.minimum(future, oldest).ravel()).reshape(future.shape)
        beyond = np.maximum(future - np.maximum(ages, oldest)[:, None], 0) / 12
        unpaid = np.clip(np.nan_to_num(1 - share_developed(inside), nan=1.0), 0, 1)
        unpaid = np.where(beyond < TAIL_YEARS, unpaid * self.tail_decay**beyond, 0.0)
        unpaid = np.minimum.accumulate(unpaid, axis=1)
        shares = np.nan_to_num(divide(unpaid[:, :-1] - unpaid[:, 1:], unpaid[:, :1]))
        shares[unpaid[:, 0] == 0, 0] = 1.0
        return shares[:, : np.flatnonzero(shares.any(axis=0))[-1] + 1]


def _on_curve(times: Floats, known_times: Floats, known: Floats) -> Floats:
    """Shares on the Weibull curve through the two nearest known ones: ln(-ln(1 - share)) is linear in ln(time).

    NaN where no such curve exists, because the two do not rise between 0 and 1.
    """
    above = np.clip(np.searchsorted(known_times, times), 1, len(known) - 1)
    first, second = known[above - 1], known[above]
    with np.errstate(all="ignore"):
        part = np.log(times / known_times[above - 1]) / np.log(known_times[above] / known_times[above - 1])
        shares = -np.expm1(np.log1p(-first) * (np.log1p(-second) / np.log1p(-first)) ** part)
    return np.where((first > 0) & (first < second) & (second < 1), shares, np.nan)


def blended(own: Floats, benchmark: Floats, credibility: Floats) -> Floats:
    """Z x own + (1 - Z) x benchmark, and the benchmark alone where there is no factor of one's own."""
    return np.where(np.isnan(own), benchmark, credibility * own + (1 - credibility) * benchmark)


def expected_emergence(remaining: Floats, factor_then: Floats, factor_now: Floats) -> Floats:
    """Remaining development x (share developed now - then) / share undeveloped then (Friedland 2010, chapter 15)."""
    then, now = share_developed(factor_then), share_developed(factor_now)
    released: Floats = np.nan_to_num(np.where(np.abs(1 - then) > 1e-12, divide(now - then, 1 - then), 0.0))
    return remaining * released
