"""The uncertainty of amounts that have no triangle, taken from the segments that have one."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

from reportgen.calc.ranges.aggregation import EstimateRange
from reportgen.calc.variability.calibrated import Calibrated, spread_for
from reportgen.engagement.model import EngagementFile
from reportgen.methods.contract import Provision
from reportgen.study.defaults.version import version
from reportgen.study.segment.estimate import Estimate


def with_default_ranges(
    provisions: Sequence[Provision], estimates: Sequence[Estimate], settings: EngagementFile
) -> list[Provision]:
    """An end that nobody gave is as far from the estimate, in proportion, as the segments' ends are from theirs."""
    if not version(settings.defaults).shifts:
        return list(provisions)
    entered, found = {item.name: item for item in settings.other_items}, []
    for item in provisions:
        ends, given = item.estimate, getattr(entered.get(item.name), item.basis, None)
        ranges = [own.indicated_range for own in estimates if own.basis == item.basis and own.indicated_range]
        whole = sum(abs(own.best) for own in ranges)
        no_low, no_high = (given.low is None, given.high is None) if given else (not ends.width,) * 2
        if whole and ends.best and (no_low or no_high):
            below = min(sum(own.below for own in ranges) / whole, 1) * abs(ends.best)
            above = sum(own.above for own in ranges) / whole * abs(ends.best)
            ends = EstimateRange(
                ends.best - below if no_low else ends.low,
                ends.best,
                ends.best + above if no_high else ends.high,
            )
            item = replace(item, estimate=ends, has_default_range=True)
        found.append(item)
    return found


def item_outcomes(
    ranges: Mapping[str, EstimateRange], estimates: Sequence[Estimate]
) -> dict[str, Calibrated]:
    """An item's standard deviation is to the width of its range as the segments' are to theirs."""
    widths = sum(item.indicated_range.width for item in estimates if item.indicated_range)
    sds = sum(item.outcomes.sd for item in estimates if item.outcomes)
    fit, found = estimates[0].indications.draft.version.outcomes, {}
    for name, ends in ranges.items():
        if widths and sds and ends.width:
            sd = ends.width * sds / widths
            base = max(abs(ends.best), sd)
            found[name] = Calibrated(
                ends.best, base, spread_for(sd / base, fit.skew, fit.tails), fit.skew, fit.tails
            )
    return found
