"""What inflation beyond that in the estimates would add to each line's payments."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from reportgen.arrays import Floats, floats, share
from reportgen.engagement.model import Engagement
from reportgen.engagement.settings.inflation import InflationSettings
from reportgen.errors import refusal, suggestion
from reportgen.key import Basis, Setting
from reportgen.study.segment.estimate import Estimate
from reportgen.study.total.totals import Totals


@dataclass(frozen=True, eq=False)
class StressedLine:
    estimate: Estimate
    sensitivity: float
    # By rate.
    added: Floats


@dataclass(frozen=True, eq=False)
class InflationStress:
    basis: Basis
    settings: InflationSettings
    lines: Sequence[StressedLine]
    # The titles of items that have no payout.
    left_out: Sequence[str]

    @property
    def unpaid(self) -> float:
        return sum(line.estimate.central for line in self.lines)

    @property
    def added(self) -> list[float]:
        return [float(amount) for amount in np.sum([line.added for line in self.lines], axis=0)]

    @property
    def shares(self) -> list[float | None]:
        return [share(amount, self.unpaid) if self.unpaid > 0 else None for amount in self.added]

    @property
    def most_exposed(self) -> StressedLine:
        return max(self.lines, key=lambda line: abs(line.added[-1]))


def years_exposed(count: int, settings: InflationSettings) -> Floats:
    """For payments at the middle of each coming year."""
    return floats(np.minimum(np.arange(count) + 0.5, settings.years or np.inf))


def _stressed(estimate: Estimate, settings: InflationSettings) -> StressedLine:
    sensitivity, before = settings.sensitivity.get(estimate.name, 1.0), estimate.uncapped or estimate
    times, added = years_exposed(before.payments.shape[1], settings), []
    for rate in settings.rates:
        by_origin = before.payments @ ((1 + rate * sensitivity) ** times - 1)
        if estimate.aggregate:
            by_origin = estimate.aggregate.capped(before.ultimate + by_origin) - estimate.ultimate
        added.append(by_origin.sum())
    return StressedLine(estimate, sensitivity, floats(added))


def inflation_stresses(
    engagement: Engagement, totals: Mapping[Basis, Totals]
) -> dict[Basis, InflationStress]:
    settings = engagement.settings.inflation_stress
    if settings is None:
        return {}
    for name in settings.sensitivity:
        if name not in engagement.book:
            place, remedy = (
                Setting("inflation_stress", "sensitivity", name),
                suggestion(name, engagement.book),
            )
            raise refusal("unknown-segment", f"The data has no segment '{name}'.", place, remedy)
    return {
        basis: InflationStress(
            basis,
            settings,
            [_stressed(estimate, settings) for estimate in item.estimates],
            [line.title for line in item.lines if not line.estimate],
        )
        for basis, item in totals.items()
        if item.estimates
    }
