"""Picks and tails that cannot be what was meant, such as 5% for 1.05 or 1,850 for 1.850."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from reportgen.arrays import Floats
from reportgen.calc.reserving.development import link_ratios
from reportgen.engagement.settings.selections import Factors
from reportgen.errors import Problem, ReportgenError
from reportgen.formats import factor
from reportgen.key import Setting
from reportgen.triangle import Triangle

# Factors between these need no support from the data.
LOWEST, HIGHEST = 0.5, 10.0
# A pick may be this many times the largest ratio at its age or later.
PICK_MULTIPLE = 4.0
# The limit where the data says nothing, and where losses have grown from nil.
UNSUPPORTED, FROM_NIL = 100.0, 1000.0
# From this age in months, a tail above the limit needs recent development that would reach it in these many years.
MATURE, HIGHEST_MATURE_TAIL, TAIL_YEARS = 84, 3.0, 30


def refuse_impossible_factors(triangle: Triangle, settings: Factors, setting: Setting) -> None:
    if problems := list(_problems(triangle, settings, setting)):
        raise ReportgenError(problems)


def _problems(triangle: Triangle, settings: Factors, setting: Setting) -> Iterator[Problem]:
    typed = [
        (age, pick.factor, setting / "picks" / age)
        for age, pick in settings.picks.items()
        if not _is_interpolated(triangle, settings, age)
    ]
    if settings.tail and settings.tail.factor is not None:
        typed.append((triangle.ages[-1], settings.tail.factor, setting / "tail"))
    for age, value, place in typed:
        if LOWEST < value <= HIGHEST_MATURE_TAIL:
            continue
        low, high = _tail_limits(triangle) if age >= triangle.ages[-1] else _pick_limits(triangle, age)
        if not low < value <= high:
            effect = (
                f"remove {1 - value:.0%} of the losses" if value < 1 else f"multiply losses by {value:,g}"
            )
            message = f"A factor of {value:,g} would {effect}, and the data shows nothing like it."
            remedy = (
                f"Did you mean {factor(_likely(value, age >= MATURE))}? Development of 5% is written 1.05."
            )
            yield Problem("impossible-factor", message, place, remedy)


def _is_interpolated(triangle: Triangle, settings: Factors, age: int) -> bool:
    if not settings.interpolated_from or age <= 0:
        return False
    pattern = settings.interpolated_from.pattern(settings.between_ages)
    read = pattern.read_at((age, age + triangle.step), triangle.origins[0].months).age_to_age[0]
    return bool(np.isclose(read, settings.picks[age].factor))


def _lowest(ratios: Floats) -> float:
    return min(LOWEST, float(ratios[np.isfinite(ratios)].min(initial=1)) * 0.75)


def _pick_limits(triangle: Triangle, age: int) -> tuple[float, float]:
    column = int(np.searchsorted(triangle.ages, age))
    values = triangle.values[:, column:]
    ratios = link_ratios(values)
    seen = ratios[np.isfinite(ratios)]
    high = max(HIGHEST, PICK_MULTIPLE * float(seen.max(initial=1)))
    if ((values[:, :-1] <= 0) & (values[:, 1:] > 0))[:, :1].any():
        high = max(high, FROM_NIL)
    elif not np.isfinite(ratios[:, :1]).any():
        high = max(high, UNSUPPORTED)
    return _lowest(ratios[:, :1]), high


def _tail_limits(triangle: Triangle) -> tuple[float, float]:
    ratios = link_ratios(triangle.values)[:, -3:]
    seen = ratios[np.isfinite(ratios)]
    if not seen.size:
        return LOWEST, UNSUPPORTED
    growth = float(np.clip(seen.mean(), 1, 2)) ** (TAIL_YEARS * 12 / triangle.step)
    least = HIGHEST_MATURE_TAIL if triangle.ages[-1] >= MATURE else HIGHEST
    return _lowest(ratios), min(max(least, growth), UNSUPPORTED)


def _likely(value: float, mature: bool) -> float:
    """The development alone was typed, as a share or in points, or the decimal point has moved."""
    if value < 1:
        return 1 + value
    if mature and value <= HIGHEST:
        return 1 + value / 100
    return float(value / 10 ** np.floor(np.log10(value)))
