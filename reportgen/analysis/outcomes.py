"""The default distribution of outcomes for each segment, and for their total."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from reportgen.analysis.estimate import Estimate
from reportgen.analysis.totals import Totals
from reportgen.arrays import Floats
from reportgen.calc.correlation import correlation_matrix
from reportgen.calc.variability.calibrated import TERM_LIMITS, RiskSigns, calibrated, combined
from reportgen.calc.variability.mack import fit_mack
from reportgen.engagement.calibration import Correlation, fitted
from reportgen.errors import NotApplicable, refusal, suggestion
from reportgen.formats import Units

COMPARED_METHODS = ("paid_chain_ladder", "reported_chain_ladder", "paid_bf", "reported_bf")
# Schedule P's rounding, in dollars: even a book with nothing unpaid is uncertain by this much.
SMALLEST_BASE = 1000.0


def risk_signs(estimate: Estimate, units: Units) -> RiskSigns | None:
    """Read from paid, reported and premium alone. The carried reserve plays no part."""
    unpaid = estimate.total_unpaid
    if unpaid is None:
        return None
    amount = max(float(np.abs(estimate.unpaid).sum()), estimate.total_case or 0.0)
    base = max(amount, SMALLEST_BASE / units.scale) if units.name else amount or 1.0
    methods = [estimate.method_unpaid(name) for name in COMPARED_METHODS if name in estimate.ultimates]
    indications = [value for value in methods if value is not None] or [unpaid]
    term = estimate.payout.mean_term if estimate.payout else None
    error = _mack_error(estimate)
    return RiskSigns(
        unpaid=unpaid,
        base=base,
        term=float(np.clip(term or 0.0, *TERM_LIMITS)),
        volatility=None if error is None else error / base,
        disagreement=float(np.std(indications)) / base,
        millions=base * units.scale / 1e6 if units.name else None,
        paid_only="reported" not in estimate.data.triangles,
    )


def _mack_error(estimate: Estimate) -> float | None:
    for measure in ("reported", "paid"):
        if triangle := estimate.data.triangles.get(measure):
            try:
                return fit_mack(triangle.values).total_standard_error
            except NotApplicable:
                continue
    return None


def with_outcomes(estimate: Estimate, units: Units) -> Estimate:
    signs = risk_signs(estimate, units)
    return replace(estimate, risk_signs=signs, outcomes=signs and calibrated(signs, fitted().parameters))


def segment_correlations(chosen: Correlation, names: Sequence[str]) -> Floats:
    """The matrix for all the book's segments, in the order of `names`."""
    default = fitted().parameters.correlation if chosen.default is None else chosen.default
    matrix = np.where(np.eye(len(names), dtype=bool), 1.0, default)
    seen: set[frozenset[str]] = set()
    for index, pair in enumerate(chosen.pairs):
        setting = f"correlation.pairs.{index}"
        for name in pair.between:
            if name not in names:
                raise refusal(
                    "unknown-segment", f"There is no segment '{name}'.", setting, suggestion(name, names)
                )
        both = frozenset(pair.between)
        if len(both) < 2 or both in seen:
            remedy = "Name two different segments, and each pair once."
            raise refusal("bad-correlation", "This pair repeats a segment or another pair.", setting, remedy)
        seen.add(both)
        first, second = map(names.index, pair.between)
        matrix[first, second] = matrix[second, first] = pair.value
    if default >= 0 and not chosen.pairs:
        return matrix
    try:
        return correlation_matrix(matrix, len(names))
    except NotApplicable as reason:
        message, remedy = f"These cannot be used: {reason}.", "Bring the correlations closer together."
        raise refusal("bad-correlation", message, "correlation", remedy) from None


def among(matrix: Floats, names: Sequence[str], chosen: Sequence[str]) -> Floats:
    """The rows and columns of the `chosen` segments."""
    rows = np.array([names.index(name) for name in chosen], dtype=np.int64)
    return matrix[np.ix_(rows, rows)]


def with_total_outcomes(totals: Totals, matrix: Floats, names: Sequence[str]) -> Totals:
    """Provisions have no triangle to measure, so they enter at their estimates."""
    parts = {estimate.name: estimate.outcomes for estimate in totals.estimates if estimate.outcomes}
    if not parts:
        return totals
    outcomes = combined(list(parts.values()), among(matrix, names, list(parts)), totals.provided)
    return replace(totals, outcomes=outcomes)
