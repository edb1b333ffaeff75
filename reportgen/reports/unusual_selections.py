"""Factors and loss ratios that are possible, but far from what the data shows."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from reportgen.formats import factor, percent, rate
from reportgen.key import Setting
from reportgen.reports.analysis import Analysis
from reportgen.study.segment.estimate import Estimate
from reportgen.study.segment.factors import Development

# Development may be this many times the most seen, and this much more, before it is questioned.
MULTIPLE, SLACK = 1.5, 0.02
# A tail may run on for this many years at the pace of the last factors.
TAIL_YEARS = 10
# A loss ratio this many times from the data's has gained or lost a percent sign.
MISSCALED = 30

Finding = tuple[Setting, str]


def unusual_selections(analysis: Analysis) -> Iterator[Finding]:
    for estimate in (body for line in analysis.estimates for body in line.bodies):
        found = [item for pattern in estimate.developments.values() for item in _factors(pattern)]
        for setting, text in [*found, *_loss_ratios(estimate)]:
            yield setting, f"{estimate.title}, {estimate.basis}: {text}"


def _factors(pattern: Development) -> Iterator[Finding]:
    ages, chosen = pattern.triangle.ages, pattern.settings
    for age, pick in chosen.picks.items():
        column = int(np.searchsorted(ages, age))
        own, later = pattern.ratios[:, column : column + 1], pattern.ratios[:, column:]
        if np.isfinite(own).any():
            low, high = float(np.nanmin(own)), float(np.nanmax(later))
            least = min(low, 1 + (low - 1) / MULTIPLE) - SLACK
            most = 1 + max(high - 1, 0) * MULTIPLE + SLACK
            if pick.factor != 1 and not least <= pick.factor <= most:
                seen = f"ratios there of {factor(low)} to {factor(float(np.nanmax(own)))}"
                yield (
                    pattern.setting / "picks" / age,
                    f"the {pattern.measure} pick at {age} months is {factor(pick.factor)}, against {seen}.",
                )
    last = pattern.average[-3:]
    if chosen.tail and chosen.tail.factor is not None and np.isfinite(last).any():
        pace = float(np.nanmean(np.abs(last - 1))) * 12 / pattern.triangle.step
        if not -pace - SLACK <= chosen.tail.factor - 1 <= pace * TAIL_YEARS + SLACK:
            recent = f"the last factors move by {percent(pace)} a year"
            yield (
                pattern.setting / "tail",
                f"the {pattern.measure} tail is {factor(chosen.tail.factor)}, though {recent}.",
            )


def _odd_loss_ratios(estimate: Estimate) -> Iterator[tuple[Setting, float, float, float | None]]:
    """Each with the data's median to date, and the ratio that was meant if it is a hundred times out."""
    expected, setting = estimate.settings.expected, estimate.setting / "expected"
    typed = {setting / "by_origin" / span: ratio for span, ratio in expected.by_origin.items()}
    if expected.ratio is not None:
        typed[setting] = expected.ratio
    seen = estimate.to_premium(np.fmax(estimate.paid, estimate.reported))
    if typed and (seen > 0).any():
        usual = float(np.median(seen[seen > 0]))
        least, most = usual / 3, max(usual * 3, 1.2)
        for place, ratio in typed.items():
            if not least <= ratio <= most:
                is_far = ratio < usual / MISSCALED or ratio > max(usual * MISSCALED, 10)
                meant = ratio * 100 if ratio < usual else ratio / 100
                yield place, ratio, usual, meant if is_far and least <= meant <= most else None


def _against(ratio: float, usual: float) -> str:
    return f"is {rate(ratio)}, against a median of {percent(usual, 0)} to date."


def _loss_ratios(estimate: Estimate) -> Iterator[Finding]:
    for place, ratio, usual, meant in _odd_loss_ratios(estimate):
        if meant is None:
            yield place, f"an expected loss ratio {_against(ratio, usual)}"


def misscaled_loss_ratios(estimate: Estimate) -> Iterator[Finding]:
    for place, ratio, usual, meant in _odd_loss_ratios(estimate):
        if meant is not None:
            yield place, f"It {_against(ratio, usual)} Did you mean {rate(meant)}?"
