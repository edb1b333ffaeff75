"""What makes origins comparable: their premium or exposure, its rate level, and the trend in losses."""

from __future__ import annotations

from calendar import monthrange
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from reportgen.arrays import Floats, floats
from reportgen.calc.reserving.rate_levels import average_levels, shares_at_new_rates
from reportgen.engagement.settings.selections import RateChanges, Selections
from reportgen.errors import NotApplicable
from reportgen.periods import Period, month_end
from reportgen.triangle import LossData


@dataclass(frozen=True, eq=False)
class Levels:
    """By origin. The two kinds of factor bring each origin to the latest."""

    # Premium, or exposure in the user's unit.
    base: Floats
    is_premium: bool
    trend: float
    years_before: Floats
    # By origin and rate change. Exposure has no rate changes.
    shares: Floats
    rate_levels: Floats

    @property
    def has_rate_changes(self) -> bool:
        return bool(self.shares.size)

    @property
    def on_level(self) -> Floats:
        return floats(self.rate_levels[-1] / self.rate_levels)

    @property
    def trend_factors(self) -> Floats:
        return floats((1 + self.trend) ** self.years_before)


def levels_of(data: LossData, settings: Selections, by_exposure: bool = False) -> Levels:
    """On premium where there is any, unless `by_exposure`."""
    is_premium = data.premium is not None and not by_exposure
    base = data.premium if is_premium else data.exposure
    if base is None:
        raise NotApplicable("the data has no premium or exposure")
    starts = floats([origin.start for origin in data.origins])
    # An origin that is part-way through has earned only the premium of its first months.
    earned = [
        Period(origin.start, min(origin.months, int(age)))
        for origin, age in zip(data.origins, data.shape.latest_ages, strict=True)
    ]
    return Levels(
        base if is_premium else base / settings.exposure_unit.size,
        is_premium,
        settings.annual_trend,
        (starts[-1] - starts) / 12,
        *rate_levels(earned, settings.rate_changes if is_premium else None),
    )


def rate_levels(periods: Sequence[Period], history: RateChanges | None) -> tuple[Floats, Floats]:
    """Each period's shares at the new rates, and its average level."""
    if history is None:
        return np.zeros((len(periods), 0)), np.ones(len(periods))
    days = [item.date for item in history.in_order]
    times = [
        month_end(day.year, day.month - 1) + (day.day - 1) / monthrange(day.year, day.month)[1]
        for day in days
    ]
    starts, ends = floats([(period.start, period.end) for period in periods]).T
    shares = shares_at_new_rates(starts, ends, floats(times), history.term)
    return shares, average_levels(shares, floats([item.change for item in history.in_order]))
