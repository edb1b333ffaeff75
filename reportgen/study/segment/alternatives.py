"""Unpaid claims under other reasonable assumptions, taken one at a time. The range spans them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from reportgen.arrays import Floats
from reportgen.calc.reserving.development import STANDARD_AVERAGES, average_factors
from reportgen.calc.reserving.projections import share_developed
from reportgen.calc.reserving.selection import default_weights, weighted_ultimate
from reportgen.errors import NotApplicable, ReportgenError
from reportgen.formats import rate
from reportgen.study.defaults.version import Shifts
from reportgen.study.segment.estimate import Alternative, Estimate
from reportgen.study.segment.indications import Indications
from reportgen.study.segment.projections import PROJECTIONS, method_title

# Above this factor to ultimate a chain ladder is too leveraged to be a reasonable estimate by itself.
LEVERAGE_LIMIT = 4.0
# A name, a heading, what is assumed, and the change in each row's ultimate.
Change = tuple[str, str, str, Floats]
_WAYS = ((-1, "lower"), (1, "higher"))


def with_alternatives(estimate: Estimate, shifts: Shifts) -> Estimate:
    """Each one moves the selection by what it does to the weighted ultimate, so an override is held."""
    unpaid = estimate.unpaid
    floor = np.where(unpaid >= 0, 0.0, -np.inf)
    changes = (*_other_methods(estimate), *_other_assumptions(estimate, shifts))
    found = [
        Alternative(
            name, heading, assumption, np.maximum(unpaid + np.where(np.isnan(change), 0, change), floor)
        )
        for name, heading, assumption, change in changes
    ]
    spanned = np.array([unpaid, *(item.unpaid for item in found)])
    low, high = spanned.min(axis=0), spanned.max(axis=0)
    return replace(estimate, alternatives=found, low=low, high=high, range_source="alternatives")


def _other_methods(estimate: Estimate) -> Iterator[Change]:
    work, data = estimate.indications, estimate.data
    sides, size = work.sides, len(data.origins)
    weights = {name: values[-size:] for name, values in estimate.weights.items()}

    def change(ultimates: Floats) -> Floats:
        return data.with_prior(ultimates) - estimate.weighted

    def sound(ultimates: Floats) -> Floats:
        """Set aside where it is below reported losses that are not expected to fall."""
        if not (reported := sides.get("reported")):
            return ultimates
        is_short = (reported.to_ultimate >= 1) & (ultimates < reported.triangle.latest - 1e-6)
        return np.where(is_short, np.nan, ultimates)

    if weights and any(item.triangle.has_links for item in sides.values()):
        assumption = "Factors from the volume-weighted average of all ratios, old and new alike"
        yield "all_ratios", "All ratios", assumption, change(_averaged(work, weights, "volume_weighted"))
    latest = {side: item.triangle.latest for side, item in sides.items()}
    for side, pattern in sides.items() if len(sides) > 1 else ():
        if alone := default_weights(work.ultimates, {side: pattern.to_ultimate}, latest):
            ultimates = sound(weighted_ultimate(work.ultimates, alone, size))
            yield (
                f"{side}_alone",
                f"{side.capitalize()} only",
                f"All the weight on {side} losses",
                change(ultimates),
            )
    side = "reported" if "reported" in sides else "paid"
    if (ladder := work.ultimates.get(f"{side}_chain_ladder")) is not None:
        factors = sides[side].to_ultimate
        is_leveraged = (factors > LEVERAGE_LIMIT) | ((latest[side] <= 0) & (factors > 1))
        assumption = f"The {side} chain ladder, wherever its factor is at most {LEVERAGE_LIMIT:g}"
        yield "chain_ladder", "Chain ladder", assumption, change(np.where(is_leveraged, np.nan, ladder))
    for name, weight in weights.items():
        if not name.endswith(("_chain_ladder", "_bf")) and ((weight > 0) & (weight < 1)).any():
            title = method_title(name)
            ultimates = np.where(weight > 0, work.ultimates[name], np.nan)
            yield name, title, f"{title} alone, wherever it has weight", change(ultimates)


def _averaged(work: Indications, weights: Mapping[str, Floats], average: str) -> Floats:
    """The weighted ultimate on one of the standard averages. Ratios that the actuary struck stay out."""
    developments = dict(work.developments)
    for side, item in work.sides.items():
        factors = item.averages[average]
        if item.struck.any():
            factors = average_factors(item.triangle.values, STANDARD_AVERAGES[average], item.struck)
        developments[side] = item.averaged(factors)
    other = replace(work, developments=developments, ultimates=dict(work.ultimates))
    source = [work.expected.experience.method] if work.expected and work.expected.experience else []
    for name in (*source, *weights):
        if name in PROJECTIONS:
            try:
                other.ultimates[name] = PROJECTIONS[name].project(other)
            except (NotApplicable, ReportgenError):
                other.ultimates[name] = work.ultimates[name]
    return weighted_ultimate(other.ultimates, weights, len(work.data.origins))


def _other_assumptions(estimate: Estimate, shifts: Shifts) -> Iterator[Change]:
    expected, case = _resting_on_expected(estimate), np.nan_to_num(estimate.case)
    years = np.arange(estimate.payments.shape[1]) + 0.5
    for sign, way in _WAYS if expected.any() else ():
        assumption = f"Expected losses are {rate(shifts.expected_losses)} {way}"
        yield f"expected_{way}", f"Expected {way}", assumption, sign * shifts.expected_losses * expected
    for sign, way in _WAYS if case.any() else ():
        assumption = (
            f"The cost of open claims is {way} by {rate(shifts.case_reserves)} of their case reserves"
        )
        yield f"case_{way}", f"Case {way}", assumption, sign * shifts.case_reserves * case
    for sign, way in _WAYS:
        assumption = f"Claim inflation runs {rate(shifts.inflation)} a year {way} than the history implies"
        change = estimate.payments @ ((1 + sign * shifts.inflation) ** years - 1)
        yield f"inflation_{way}", f"Inflation {way}", assumption, change


def _resting_on_expected(estimate: Estimate) -> Floats:
    """The part of each row's weighted ultimate that is in proportion to expected losses."""
    work, amounts = estimate.indications, np.zeros(len(estimate.unpaid))
    for name, weight in estimate.weights.items():
        side, _, method = name.partition("_")
        if name == "expected_loss_ratio":
            part = work.ultimates[name]
        elif method in ("bf", "cape_cod"):
            part = work.ultimates[name] - work.developments[side].triangle.latest
        elif method == "benktander" and work.expected:
            part = work.expected.losses * (1 - share_developed(work.developments[side].to_ultimate)) ** 2
        else:
            continue
        amounts += np.where(weight > 0, weight * estimate.data.with_prior(part, 0.0), 0.0)
    return amounts
