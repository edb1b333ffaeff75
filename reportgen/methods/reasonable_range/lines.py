"""One line's range by each approach that its inputs allow."""

from __future__ import annotations

import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from statistics import fmean

import numpy as np

from reportgen.arrays import Floats, round_half_up, share
from reportgen.calc.distribution import Discrete
from reportgen.calc.ranges.convolution import Combinations, combinations, pooled
from reportgen.calc.reserving import development
from reportgen.calc.reserving.pattern import Pattern
from reportgen.errors import NotApplicable, refusal
from reportgen.methods.context import Segment
from reportgen.methods.reasonable_range.settings import Indication, LineSettings, RangeSettings
from reportgen.methods.shared.each_segment import triangle_of
from reportgen.triangle import Triangle

SIDES = ("paid", "reported")
Ends = tuple[float, float]


@dataclass(frozen=True, eq=False)
class Projection:
    """The simple-average chain ladder on one triangle, and every combination of its ratios."""

    triangle: Triangle
    link_ratios: Floats
    average_factors: Floats
    to_ultimate: Floats
    development: Floats
    total: float
    # Latest less paid to date: what turns future development into unpaid claims.
    offset: float
    weight: float
    # None where it has more digits than Python reads from JSON.
    count: int | None
    combinations: Combinations

    @property
    def indication(self) -> float:
        return self.total + self.offset


@dataclass(frozen=True, eq=False)
class LineRange:
    """`ranges` holds low and high by approach; `approach` names the one in use."""

    name: str
    measure: str
    best: float
    approach: str
    ranges: Mapping[str, Ends]
    projections: Mapping[str, Projection] = field(default_factory=dict)
    distribution: Discrete | None = None
    best_percentile: float | None = None
    indications: Sequence[Indication] = ()
    support: str | None = None
    # Paid less reported, as a share of the best estimate.
    gap: float | None = None
    not_convolved: Mapping[str, str] = field(default_factory=dict)

    @property
    def best_outside(self) -> bool:
        low, high = self.ranges.get("convolution", (self.best, self.best))
        return not low - 1e-9 * abs(low) <= self.best <= high + 1e-9 * abs(high)

    @property
    def best_is_below(self) -> bool:
        return self.best_outside and self.best < self.ranges["convolution"][0]


def _project(
    triangle: Triangle, tail: float, weight: float, paid: float | None, settings: RangeSettings
) -> Projection:
    if (
        np.isnan(triangle.values[:, :-1])
        & ~np.isnan(triangle.values[:, 1:])
        & np.maximum.accumulate(~np.isnan(triangle.values[:, :-1]), axis=1)
    ).any():
        raise NotApplicable("it has a hole")
    every = combinations(triangle, tail, settings.window)
    averages = np.nan_to_num(
        development.average_factors(triangle.values, development.Averaging("simple")), nan=1.0
    )
    if settings.factor_places is not None:
        averages = round_half_up(averages, settings.factor_places)
    factors = Pattern.on(triangle, development.cumulative_factors(averages, tail, settings.factor_places)).at(
        triangle.latest_ages
    )
    future, offset = (
        triangle.latest * (factors - 1),
        0.0 if paid is None else float(triangle.latest.sum()) - paid,
    )
    ratios = development.link_ratios(triangle.values)
    count = every.count if every.count < 10**sys.int_info.default_max_str_digits else None
    return Projection(
        triangle, ratios, averages, factors, future, float(future.sum()), offset, weight, count, every
    )


def _convolved(
    projections: Sequence[Projection], settings: RangeSettings
) -> tuple[Discrete | None, dict[str, Ends]]:
    if not projections:
        return None, {}
    mixed = pooled(
        [item.combinations.distribution.shifted(item.offset) for item in projections],
        [item.weight for item in projections],
    )
    lowest = min(item.combinations.minimum + item.offset for item in projections)
    highest = max(item.combinations.maximum + item.offset for item in projections)
    ends = mixed.quantile(settings.low_percentile), mixed.quantile(settings.high_percentile)
    return mixed, {"convolution": ends, "assumptions": (lowest, highest)}


def _kept_ends(indications: Sequence[Indication]) -> dict[str, Ends]:
    kept = [item.amount for item in indications if not item.exclude]
    return {"methods": (min(kept), max(kept))} if kept else {}


def _gap(projections: Mapping[str, Projection], best: float) -> float | None:
    return (
        share(projections["paid"].indication - projections["reported"].indication, best)
        if len(projections) == 2
        else None
    )


def entered_line(line: LineSettings, settings: RangeSettings, setting: str) -> LineRange:
    paid = (
        float(line.paid.triangle().latest.sum())
        if line.paid and line.paid_to_date is None
        else line.paid_to_date
    )
    projections = {}
    for side in SIDES:
        if given := getattr(line, side):
            try:
                projections[side] = _project(given.triangle(), given.tail, given.weight, paid, settings)
            except NotApplicable as reason:
                raise refusal(
                    "bad-triangle",
                    f"This triangle cannot be convolved: {reason}.",
                    f"{setting}.{side}",
                    "Correct it, or give `indications`.",
                ) from None
    distribution, ranges = _convolved(list(projections.values()), settings)
    ranges |= _kept_ends(line.indications)
    best = line.best
    if best is None and projections:
        best = fmean(
            [item.indication for item in projections.values()], [item.weight for item in projections.values()]
        )
    elif best is None:
        best = fmean(item.amount for item in line.indications if not item.exclude)
    if line.fixed:
        ranges["fixed"] = best * (1 - line.fixed.below), best * (1 + line.fixed.above)
    first = next(iter(ranges))
    approach = line.approach or first
    if approach not in ranges:
        raise refusal(
            "no-such-approach",
            f"This line has no inputs for '{approach}'.",
            f"{setting}.approach",
            "Add them, or leave it out.",
        )
    measure = "IBNR" if projections and paid is None else "unpaid claims"
    percentile = distribution.cdf(best) if distribution else None
    support = line.fixed.support if line.fixed else None
    return LineRange(
        line.name,
        measure,
        best,
        approach,
        ranges,
        projections,
        distribution,
        percentile,
        line.indications,
        support,
        _gap(projections, best),
    )


def segment_line(segment: Segment, settings: RangeSettings) -> LineRange:
    """The engagement's own range, with the other approaches as checks on it."""
    chosen, data = segment.selected, segment.data
    assert chosen and chosen.range
    # Prior has no triangle, so its selected unpaid amount is added to every combination.
    paid = float(data.triangles["paid"].latest.sum()) - (float(chosen.unpaid[0]) if data.prior else 0.0)
    projections, skipped = {}, {}
    for side in SIDES:
        try:
            if side in data.triangles:
                projections[side] = _project(
                    triangle_of(segment, side),
                    chosen.patterns[side].factor_from(data.shape.ages[-1]),
                    1.0,
                    paid,
                    settings,
                )
        except NotApplicable as reason:
            skipped[side] = str(reason)
    distribution, ranges = _convolved(list(projections.values()), settings)
    names = [
        name for name in chosen.ultimates if name in chosen.weights or name.endswith(("chain_ladder", "_bf"))
    ]
    indications = [
        Indication(
            method=name.replace("_bf", " Bornhuetter-Ferguson").replace("_", " "),
            amount=float(np.nansum(chosen.ultimates[name] - chosen.ultimate)) + chosen.range.best,
        )
        for name in names
    ]
    best = chosen.range.best
    ranges = {"engagement": (chosen.range.low, chosen.range.high), **_kept_ends(indications), **ranges}
    percentile = distribution.cdf(best) if distribution else None
    return LineRange(
        segment.title,
        "unpaid claims",
        best,
        "engagement",
        ranges,
        projections,
        distribution,
        percentile,
        indications,
        None,
        _gap(projections, best),
        skipped,
    )
