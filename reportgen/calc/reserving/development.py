"""Age-to-age factors from a cumulative triangle."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

import numpy as np

from reportgen.arrays import Flags, Floats, divide, floats, round_half_up


@dataclass(frozen=True)
class Averaging:
    average: Literal["volume", "simple"] = "volume"
    latest: int | None = None
    exclude_high_low: bool = False
    skip_zero_starts: bool = False
    # The weight that a ratio keeps for each origin that it is older than the newest at its age.
    decay: float = 1.0


STANDARD_AVERAGES = {
    "volume_weighted": Averaging(),
    "volume_weighted_latest_5": Averaging(latest=5),
    "volume_weighted_latest_3": Averaging(latest=3),
    "simple": Averaging("simple"),
    "simple_excluding_high_low": Averaging("simple", exclude_high_low=True),
}


def link_ratios(values: Floats) -> Floats:
    """Next cumulative / this one. NaN where either is unknown or the start is zero."""
    return divide(values[:, 1:], values[:, :-1])


def known_links(values: Floats) -> Flags:
    return ~np.isnan(values[:, 1:]) & ~np.isnan(values[:, :-1])


def links_used(values: Floats, rule: Averaging, excluded: Flags | None = None) -> Flags:
    """Apply, in order, the latest-n window, named exclusions, then high and low. The window does not refill.

    High and low go only where three or more ratios are left, and a tie removes one ratio.
    """
    used = known_links(values)
    if rule.latest is not None:
        rows = np.arange(len(used))[:, None]
        newest = np.where(used, rows, -1).max(axis=0, initial=-1)
        used = used & (rows > newest - rule.latest)
    if rule.skip_zero_starts or rule.average == "simple":
        used = used & (values[:, :-1] != 0)
    if excluded is not None:
        used = used & ~excluded
    if rule.exclude_high_low:
        ratios = link_ratios(values)
        for age in range(used.shape[1]):
            ranked = np.flatnonzero(used[:, age] & ~np.isnan(ratios[:, age]))
            if len(ranked) >= 3:
                order = ranked[np.argsort(ratios[ranked, age], kind="stable")]
                used[order[[0, -1]], age] = False
    return used


def recency(used: Flags, decay: float) -> Floats:
    """Each link's weight: 1 for the newest used at its age, and less by `decay` for each origin before."""
    if decay == 1:
        return floats(used)
    rows = np.arange(len(used))[:, None]
    newest = np.where(used, rows, -1).max(axis=0, initial=-1)
    return np.where(used, decay ** np.maximum(newest - rows, 0), 0.0)


def average_factors(values: Floats, rule: Averaging, excluded: Flags | None = None) -> Floats:
    """One factor for each age; NaN where no link is usable."""
    used = links_used(values, rule, excluded)
    weights = recency(used, rule.decay)

    def summed(amounts: Floats) -> Floats:
        return floats(np.where(used, amounts * weights, 0).sum(axis=0))

    if rule.average == "simple":
        return divide(summed(link_ratios(values)), weights.sum(axis=0))
    return divide(summed(values[:, 1:]), summed(values[:, :-1]))


def cumulative_factors(age_to_age: Floats, tail: float = 1.0, places: int | None = None) -> Floats:
    """Factors to ultimate at each age. With `places`, each running product is rounded before the next."""
    steps = np.append(age_to_age, tail)
    if places is None:
        return np.cumprod(steps[::-1])[::-1]
    products = [1.0]
    for step in steps[::-1]:
        products.append(float(round_half_up(products[-1] * step, places)))
    return floats(products[:0:-1])
