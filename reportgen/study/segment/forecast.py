"""Expected losses of a period that has not begun."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from reportgen.errors import NotApplicable
from reportgen.periods import Period
from reportgen.study.segment.indications import Indications
from reportgen.study.segment.levels import levels_of, rate_levels
from reportgen.study.segment.origins import by_origin, with_future


@dataclass(frozen=True)
class Forecast:
    """losses = base × rate, and rate = the `origin`'s rate × trend factor × level factor."""

    # Premium, or exposure in the user's unit.
    base: float
    is_premium: bool
    origin: Period
    origin_rate: float
    trend_factor: float
    level_factor: float

    @property
    def rate(self) -> float:
        return self.origin_rate * self.trend_factor * self.level_factor

    @property
    def losses(self) -> float:
        return self.base * self.rate


def forecast(
    work: Indications, period: Period, exposure: float | None = None, premium: float | None = None
) -> Forecast:
    """The latest origin's expected rate, carried to `period` by the trend and any rate changes.

    `exposure` and `premium` are as the data gives them. A `loss_cost` for the period, or one `ratio` for
    every origin, is used as it stands.
    """
    data, settings, expected = work.data, work.settings, work.expected
    chosen = settings.expected
    bases = {
        name: amount
        for name, amount in (("premium", premium), ("exposure", exposure))
        if amount is not None and getattr(data, name) is not None
    }
    if expected is None or not bases:
        raise NotApplicable(
            "no earlier period has expected losses on the same measure of premium or exposure"
        )
    by_exposure = "premium" not in bases or (
        "exposure" in bases and bool(chosen.on_exposure or chosen.loss_cost)
    )
    levels = levels_of(data, settings, by_exposure)
    base = bases["exposure"] / settings.exposure_unit.size if by_exposure else bases["premium"]
    if by_exposure and period in data.future:
        periods = with_future(data)
        cost = by_origin(chosen.loss_cost, periods, np.nan, work.key.setting)[periods.index(period)]
        if not np.isnan(cost):
            return Forecast(base, False, period, float(cost), 1.0, 1.0)
    usable = np.flatnonzero((levels.base > 0) & ~np.isnan(expected.losses))
    if not len(usable):
        raise NotApplicable("no earlier period has both expected losses and a positive premium or exposure")
    row = usable[-1]
    origin, rate = data.origins[row], float(expected.losses[row] / levels.base[row])
    if not by_exposure and chosen.ratio is not None and np.isclose(rate, chosen.ratio):
        return Forecast(base, True, origin, rate, 1.0, 1.0)
    trend = (
        settings.annual_trend if expected.is_given[row] or expected.experience else settings.cape_cod_trend
    )
    years = (period.start + period.end - origin.start - origin.end) / 24
    level = rate_levels([period], None if by_exposure else settings.rate_changes)[1][0]
    return Forecast(
        base, not by_exposure, origin, rate, (1 + trend) ** years, float(levels.rate_levels[row] / level)
    )
