"""Ultimates carried from the valuation to a later accounting date."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from operator import attrgetter

import numpy as np

from reportgen.arrays import Floats, floats
from reportgen.calc.reserving.pattern import expected_emergence
from reportgen.engagement.settings.segments import LineSelections
from reportgen.errors import refusal
from reportgen.key import Setting
from reportgen.methods.context import Selected
from reportgen.study.line.separate_claims import Apart, summed_by_origin
from reportgen.study.segment.factors import SIDES, Development
from reportgen.study.segment.origins import rows_named
from reportgen.triangle import LossData


@dataclass(frozen=True, eq=False)
class Roll:
    """Arrays follow the line's labels. `actual` and `expected` are the growth of each side in the months between."""

    months: int
    later: LossData
    latest: Mapping[str, Floats]
    held: Floats
    # What of that does not grow: claims handled apart, on this basis or on the gross that it is taken from.
    fixed: Floats
    # The line's claims handled apart, with their amounts at the later date.
    apart: Sequence[Apart]
    growth: Floats
    # What `growth` is measured by: premium, exposure or time.
    measured_by: str
    adjustment: Floats
    actual: Mapping[str, Floats]
    expected: Mapping[str, Floats]
    # Origins that began after the valuation. They are counted with the latest.
    folded: Sequence[str]

    def applied(self, ultimates: Floats) -> Floats:
        return (ultimates - self.fixed) * self.growth + self.fixed + self.adjustment

    def excess(self, side: str) -> float:
        return float((self.actual[side] - self.expected[side]).sum())


def at_date(later: LossData, data: LossData, measure: str) -> Floats:
    """The later amounts, on the rows of `data`."""
    if measure in ("premium", "exposure"):
        own = getattr(later, measure)
        values = later.with_prior(np.full(len(later.origins), np.nan) if own is None else own)
    else:
        values = later.latest(measure)
    known = dict(zip(later.labels, values, strict=True))
    amounts = floats([known.get(label, np.nan) for label in data.labels])
    amounts[-1] += sum(known[origin.label] for origin in later.origins if origin > data.origins[-1])
    return amounts


def _growth(data: LossData, later: LossData, months: int) -> tuple[Floats, str]:
    shape, growth = data.shape, np.ones(len(data.labels))
    length, age = shape.origins[0].months, int(shape.latest_ages[-1])
    new = sum(origin > shape.origins[-1] for origin in later.origins)
    if age >= length and not new:
        return growth, "premium"
    for measure in ("premium", "exposure"):
        before, now = getattr(data, measure), at_date(later, data, measure)[-1]
        if before is not None and before[-1] > 0 and now > 0:
            growth[-1] = now / before[-1]
            return growth, measure
    growth[-1] = min(age + months, length * (1 + new)) / min(age, length)
    return growth, "time"


def roll_of(
    line: Selected,
    developments: Mapping[str, Development],
    apart: Sequence[Apart],
    from_gross: tuple[Floats, Floats],
    later: LossData,
    months: int,
    chosen: LineSelections,
) -> Roll:
    """`from_gross` is the line's share of the gross claims apart, and of the gross adjustments."""
    data, where = line.data, f"{line.title}, {line.basis}"
    latest = {
        measure: at_date(later, data, measure) for measure in ("paid", "reported", "incurred", "premium")
    }
    if (absent := np.isnan(latest["paid"])).any():
        message = f"The file has no paid amount for {data.labels[int(absent.argmax())]} of {where}."
        raise refusal("roll-incomplete", message, Setting("roll_to", "file"), "Give a row for every origin.")
    before, after = np.nansum(line.paid), latest["paid"].sum()
    if before > 0 and not before / 2 < after < before * 100:
        message = f"Paid losses of {where} would go from {before:,.0f} to {after:,.0f}."
        raise refusal(
            "roll-amounts",
            message,
            Setting("roll_to", "file"),
            "Give cumulative amounts, and check the file's `units`.",
        )
    growth, measured_by = _growth(data, later, months)
    fixed, adjustment = (
        from_gross[0] + summed_by_origin(data, apart, attrgetter("ultimate")),
        from_gross[1].copy(),
    )
    for selector, item in chosen.roll_adjustments.items():
        rows = rows_named(selector, data, line.key.setting / "roll_adjustments" / selector)
        if rows.sum() > 1:
            raise refusal(
                "unknown-origin",
                "An adjustment is for one origin.",
                line.key.setting / "roll_adjustments" / selector,
                "Give one for each.",
            )
        adjustment[rows] += item.amount
    actual, expected = {}, {}
    grown = (line.ultimate - fixed) * growth + fixed
    for side in (side for side in SIDES if side in line.patterns and not np.isnan(latest[side]).any()):
        pattern, so_far = developments[side].over_months, data.latest(side)
        actual[side] = latest[side] - so_far
        then, now = pattern.into_tail(line.ages) * growth, pattern.into_tail(line.ages + months)
        expected[side] = expected_emergence(grown - so_far, then, now)
    folded = [origin.label for origin in later.origins if origin > data.origins[-1]]
    return Roll(
        months,
        later,
        latest,
        line.ultimate,
        fixed,
        apart,
        growth,
        measured_by,
        adjustment,
        actual,
        expected,
        folded,
    )
