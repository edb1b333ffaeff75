"""Picks read at other ages. They are part of a pattern, and that pattern is what is read."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from reportgen.arrays import floats
from reportgen.calc.reserving.pattern import Pattern
from reportgen.engagement.settings.selections import Pick, PickedPattern
from reportgen.periods import end_date
from reportgen.study.segment.factors import Development
from reportgen.triangle import Triangle

PLACES = 6
# Triangles of a quotient, which does not grow with the elapsed share of an origin.
_QUOTIENTS = ("severity", "ratio")


def picked_pattern(development: Development) -> PickedPattern:
    """The selection as it was judged. Picks that were only read from an earlier one lead back to that."""
    chosen, triangle = development.settings, development.triangle
    if chosen.interpolated_from and _factors(chosen.picks) == _factors(_reading(development)):
        return chosen.interpolated_from
    ages, cumulative = list(triangle.ages), development.cumulative.tolist()
    guide = development.benchmark.pattern(chosen) if development.benchmark else None
    while ages[-1] <= max(chosen.picks):
        age, link = ages[-1], 1.0
        if age in chosen.picks:
            link = chosen.picks[age].factor
        elif development.tail_fit:
            link = float(development.tail_fit.age_to_age(floats([age]))[0])
        elif guide and development.tail_source == "benchmark":
            link = float(guide.read_at((age, age + triangle.step), triangle.origins[0].months).age_to_age[0])
        ages.append(age + triangle.step)
        cumulative.append(cumulative[-1] / link)
    pattern = Pattern(tuple(ages), floats(cumulative), triangle.origins[0].months, chosen.between_ages)
    pattern = pattern.shaped_by(guide) if guide else pattern
    return PickedPattern.model_construct(
        date=end_date(triangle.valuation),
        picks=chosen.picks,
        step=triangle.step,
        origin_months=pattern.origin_months,
        to_ultimate={
            age: round(float(factor), PLACES + 2)
            for age, factor in zip(pattern.ages, pattern.cumulative, strict=True)
        },
    )


def fits(source: PickedPattern, triangle: Triangle) -> bool:
    """Whether the picks are for this triangle's own intervals."""
    is_alike = (source.step, source.origin_months) == (triangle.step, triangle.origins[0].months)
    return is_alike and (min(source.picks) - triangle.ages[0]) % triangle.step == 0


def picks_on(source: PickedPattern, triangle: Triangle, development: Development) -> dict[int, Pick]:
    """A pick for each of the triangle's intervals that overlaps a picked one. `development` is any with these picks."""
    if fits(source, triangle):
        return dict(source.picks)
    pattern = source.pattern(development.settings.between_ages)
    step, length = triangle.step, triangle.origins[0].months
    is_quotient = development.setting.parts[-1] in _QUOTIENTS
    if is_quotient:
        pattern, length = replace(pattern, origin_months=1), 1
    # Such a tail already covers every age beyond the triangle.
    has_whole_tail = development.tail_source in ("paid_to_reported", "method")
    end = triangle.ages[-1] if has_whole_tail else max(source.picks) + source.step + length
    picks = {}
    for age in range(triangle.ages[0], end, step):
        first, last = pattern.matching_ages([age, age + step], length)
        covered = [
            pick for start, pick in source.picks.items() if first < start + source.step and start < last
        ]
        factor = float(pattern.read_at((age, age + step), length).age_to_age[0])
        if covered and np.isfinite(factor) and factor > 0 and not (is_quotient and first < pattern.ages[0]):
            reason = " ".join(dict.fromkeys(pick.reason for pick in covered if pick.reason))
            picks[age] = Pick.model_construct(factor=round(factor, PLACES), reason=reason or None)
    return picks


def interpolated_ages(development: Development) -> set[int]:
    """The picks that are still as `rollforward` read them."""
    return {
        age
        for age, _ in _factors(development.settings.picks).items() & _factors(_reading(development)).items()
    }


def _reading(development: Development) -> dict[int, Pick]:
    source = development.settings.interpolated_from
    return picks_on(source, development.triangle, development) if source else {}


def _factors(picks: dict[int, Pick]) -> dict[int, float]:
    return {age: pick.factor for age, pick in picks.items()}
