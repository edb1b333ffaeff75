"""The segments regrouped by Schedule P line and by accident year."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from reportgen.arrays import Floats, divide, floats
from reportgen.engagement.model import EngagementFile
from reportgen.periods import PRIOR, end_date
from reportgen.study.segment.estimate import Estimate, premium_of
from reportgen.triangle import LossData


@dataclass(frozen=True, eq=False)
class Slice:
    """The part of a segment that falls in one line. Arrays follow the segment's labels."""

    estimate: Estimate
    paid: Floats
    case: Floats
    premium: Floats
    unpaid: Floats

    @classmethod
    def whole(cls, item: Estimate) -> Slice:
        return cls(item, item.paid, item.case, item.premium, item.unpaid)

    @property
    def years(self) -> list[str]:
        data = self.estimate.data
        return [PRIOR] * bool(data.prior) + [str(end_date(origin.end).year) for origin in data.origins]


def _by_column(estimate: Estimate, lines: Mapping[str, LossData]) -> Iterator[tuple[str, Slice]]:
    """Each line has its own paid and case amounts. IBNR follows reported losses, or paid where there are none."""
    labels = estimate.data.labels

    def shares(amounts: Mapping[str, Floats]) -> dict[str, Floats]:
        sizes = np.abs(np.nan_to_num(floats(list(amounts.values()))))
        overall = sizes.sum(axis=1, keepdims=True) / sizes.sum() if sizes.any() else 1 / len(sizes)
        return dict(
            zip(amounts, np.where(sizes.any(axis=0), divide(sizes, sizes.sum(axis=0)), overall), strict=True)
        )

    def spread(whole: Floats, amount: Callable[[LossData], Floats]) -> dict[str, Floats]:
        """What the column does not account for, after a roll or a cap, goes by the amounts that it does."""
        own = {}
        for name, data in lines.items():
            known = dict(zip(data.labels, np.nan_to_num(amount(data)), strict=True))
            own[name] = floats([known.get(label, 0.0) for label in labels])
        return {name: own[name] + share * (whole - sum(own.values())) for name, share in shares(own).items()}

    paid, premium = (
        spread(estimate.paid, lambda data: data.latest("paid")),
        spread(estimate.premium, premium_of),
    )
    reported = spread(estimate.reported, lambda data: data.latest("reported"))
    known = paid if np.isnan(estimate.reported).all() else reported
    for name, share in shares(known).items():
        ultimate = known[name] + share * (estimate.ultimate - sum(known.values()))
        yield (
            name,
            Slice(estimate, paid[name], reported[name] - paid[name], premium[name], ultimate - paid[name]),
        )


def by_schedule_p_line(estimates: Sequence[Estimate], settings: EngagementFile) -> dict[str, list[Slice]]:
    found: dict[str, list[Slice]] = {}
    for item in estimates:
        chosen = settings.segment(item.name).schedule_p_line
        if item.data.lines and not chosen:
            slices = list(_by_column(item, item.data.lines))
        else:
            shares = chosen if isinstance(chosen, dict) else {chosen or item.name: 1.0}
            figures = floats([item.paid, item.case, item.premium, item.unpaid])
            slices = [(name, Slice(item, *figures * share)) for name, share in shares.items()]
        for name, own in slices:
            found.setdefault(name, []).append(own)
    return found


def by_year(slices: Iterable[Slice], figure: str) -> dict[str, float]:
    sums: defaultdict[str, float] = defaultdict(float)
    for item in slices:
        for year, amount in zip(item.years, getattr(item, figure), strict=True):
            sums[year] += amount
    return {year: sums[year] for year in sorted(sums, key=lambda year: (year != PRIOR, year))}
