"""What a triangle's diagonals show."""

from __future__ import annotations

import math
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from reportgen.arrays import Flags, Floats, Ints, divide, floats
from reportgen.triangle import Triangle

EARLY_MONTHS, YOUNG_MONTHS = 36, 60
# A clear shift is this rare by chance, and shows at this share of the ages.
SIGNIFICANCE, LEAST_AGREEMENT = 0.01, 0.75
LEAST_AGES, LEAST_HISTORY = 3, 3


def diagonal_departures(triangle: Triangle, dates: Ints) -> Floats:
    """Losses at each date over what the volume-weighted link ratios expected, less one, for the early ages."""
    links = max(EARLY_MONTHS // triangle.step, 1)
    before, after = triangle.values[:, :-1][:, :links], triangle.values[:, 1:][:, :links]
    known = (before > 0) & (after > 0)
    known &= known.sum(axis=0) > 1
    before, after = np.where(known, before, 0), np.where(known, after, 0)
    expected = before * np.nan_to_num(divide(after.sum(axis=0), before.sum(axis=0)))
    on = [triangle.cell_dates[:, 1:][:, :links] == date for date in dates]
    return floats(divide([after[cells].sum() for cells in on], [expected[cells].sum() for cells in on]) - 1)


@dataclass(frozen=True, eq=False)
class Shift:
    """One diagonal against others, at the ages that can be compared. `score` is in standard errors."""

    rows: Ints
    columns: Ints
    # The cells that it is compared with, and its difference from their mean at each age.
    others: Flags
    differences: Floats
    score: float

    @property
    def is_up(self) -> bool:
        return self.score > 0

    @property
    def agrees(self) -> Flags:
        return self.differences * self.score > 0

    def is_clear(self, tests: int = 1) -> bool:
        """`tests` is the number of diagonals searched."""
        return abs(self.score) > _bound(tests) and bool(self.agrees.mean() >= LEAST_AGREEMENT)


def _bound(tests: int) -> float:
    return NormalDist().inv_cdf(1 - SIGNIFICANCE / 2 / tests)


def _normal_score(t: float, freedom: int) -> float:
    """Wallace's approximation (1959) to the normal deviate that is as rare as Student's t."""
    size = math.sqrt(freedom * math.log1p(t * t / freedom)) * (8 * freedom + 1) / (8 * freedom + 3)
    return math.copysign(size, t)


def diagonal_shift(values: Floats, diagonal: Flags, others: Flags, shared: float = 0.0) -> Shift | None:
    """Each age's t statistic, combined as Stouffer's z. `shared` is the correlation between an origin's ages."""
    others = others & np.isfinite(values)
    found = []
    for row, column in np.argwhere(diagonal & np.isfinite(values))[::-1]:
        past = values[others[:, column], column]
        if len(past) >= LEAST_HISTORY and (spread := float(past.std(ddof=1))) > 1e-9:
            difference = values[row, column] - past.mean()
            score = _normal_score(difference / spread / math.sqrt(1 + 1 / len(past)), len(past) - 1)
            found.append((row, column, difference, score, len(past)))
    if len(found) < LEAST_AGES:
        return None
    rows, columns, differences, scores, sizes = map(np.array, zip(*found, strict=True))
    # The ages are compared with the same earlier origins, so their errors are not independent.
    variance = (1 + (len(found) - 1) * shared / (sizes.mean() + 1)) / len(found)
    return Shift(rows, columns, others, differences, float(scores.mean() / math.sqrt(variance)))


def recent_shift(triangle: Triangle) -> Shift | None:
    """The latest whole diagonal against those more than a year older, in which a recent change cannot yet show."""
    dates, young = triangle.cell_dates, np.array(triangle.ages) <= YOUNG_MONTHS
    if not triangle.observable.any():
        return None
    last = dates[triangle.observable].max()
    shift = diagonal_shift(triangle.values, (dates == last) & young, dates < last - 12, shared=1.0)
    return shift if shift and shift.is_clear() else None


@dataclass(frozen=True)
class CalendarEffect:
    """`excess` is the period's development less what the other periods' volume-weighted ratios give."""

    date: int
    excess: float
    agreeing: int
    ratios: int


def calendar_effect(triangle: Triangle) -> CalendarEffect | None:
    """The diagonal whose link ratios stand furthest from the rest, if it stands clear of them."""
    before, after, dates = triangle.values[:, :-1], triangle.values[:, 1:], triangle.cell_dates[:, 1:]
    ratios = np.where((before > 0) & (after > 0), divide(after, before), np.nan)
    shifts = {
        int(date): shift
        for date in np.unique(dates[np.isfinite(ratios)])
        if (shift := diagonal_shift(np.log(ratios), dates == date, dates != date))
    }
    clear = [date for date, shift in shifts.items() if shift.is_clear(len(shifts))]
    if not clear:
        return None
    shift = shifts[date := max(clear, key=lambda date: abs(shifts[date].score))]
    factors = divide(after.sum(axis=0, where=shift.others), before.sum(axis=0, where=shift.others))
    cells = shift.rows, shift.columns
    excesses = after[cells] - before[cells] * factors[shift.columns]
    if excesses.sum() * shift.score <= 0:
        return None
    return CalendarEffect(date, float(excesses.sum()), int((excesses * shift.score > 0).sum()), len(excesses))


def high_outlier(values: Floats) -> tuple[int, float] | None:
    """The value that stands clearly above an exponential trend through the others, and its multiple of that trend."""
    places = np.flatnonzero(values > 0)
    if len(places) < LEAST_HISTORY + 3:
        return None
    found = []
    for place in places:
        rest = places[places != place]
        logs, centered = np.log(values[rest]), rest - rest.mean()
        slope = centered @ logs / (centered @ centered)
        spread = max(float((logs - slope * centered).std(ddof=2)), 1e-9)
        excess = math.log(values[place]) - logs.mean() - slope * (place - rest.mean())
        error = spread * math.sqrt(1 + 1 / len(rest) + (place - rest.mean()) ** 2 / (centered @ centered))
        found.append((_normal_score(excess / error, len(rest) - 2), int(place), math.exp(excess)))
    score, index, multiple = max(found)
    return (index, multiple) if score > _bound(len(places) // 2) else None
