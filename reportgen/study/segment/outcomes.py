"""The default distribution of outcomes for one segment."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from reportgen.calc.variability.calibrated import TERM_LIMITS, RiskSigns, calibrated
from reportgen.calc.variability.mack import fit_mack
from reportgen.errors import NotApplicable
from reportgen.formats import Units
from reportgen.key import GROSS
from reportgen.study.segment.estimate import Estimate
from reportgen.triangle import LossData

COMPARED_METHODS = ("paid_chain_ladder", "reported_chain_ladder", "paid_bf", "reported_bf")
# Schedule P's rounding, in dollars: even a book with nothing unpaid is uncertain by this much.
SMALLEST_BASE = 1000.0
FITTED_ORIGINS = 10


def risk_signs(estimate: Estimate, units: Units) -> RiskSigns | None:
    """Read from paid, reported and premium alone. The carried reserve plays no part."""
    unpaid = estimate.total_unpaid
    if unpaid is None:
        return None
    amount = max(float(np.abs(estimate.unpaid).sum()), estimate.total_case or 0.0)
    base = max(amount, SMALLEST_BASE / units.scale) if units.name else amount or 1.0
    methods = [estimate.method_unpaid(name) for name in COMPARED_METHODS if name in estimate.ultimates]
    indications = [value for value in methods if value is not None] or [unpaid]
    term = estimate.payout.mean_term
    error = _mack_error(estimate)
    cells = np.array(
        [item.values for name, item in estimate.data.triangles.items() if name in ("paid", "reported")]
    )
    return RiskSigns(
        unpaid=unpaid,
        base=base,
        term=float(np.clip(term or 0.0, *TERM_LIMITS)),
        volatility=None if error is None else error / base,
        disagreement=float(np.std(indications)) / base,
        millions=base * units.scale / 1e6 if units.name else None,
        paid_only="reported" not in estimate.data.triangles,
        sparseness=float((cells <= 0).sum() / max((~np.isnan(cells)).sum(), 1)),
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
    signs = risk_signs(estimate.uncapped or estimate, units)
    if not signs:
        return estimate
    before = calibrated(signs, estimate.indications.draft.version.outcomes)
    outcomes = estimate.aggregate.outcomes(before) if estimate.aggregate else before
    return replace(estimate, risk_signs=signs, calibrated=before, outcomes=outcomes)


def is_complete(data: LossData) -> bool:
    """Positive premium, and positive paid and reported losses in every cell known."""
    triangles = [data.triangles.get(measure) for measure in ("paid", "reported")]
    positive = all(item and (item.values[item.observable] > 0).all() for item in triangles)
    return positive and data.premium is not None and bool((data.premium > 0).all())


def outside_evidence(estimate: Estimate) -> list[str]:
    """The ways in which a segment is unlike the books that the distribution was fitted to, as clauses."""
    signs, data = estimate.risk_signs, estimate.data
    if signs is None:
        return []
    shape = data.shape
    is_annual = shape.step == data.origins[0].months == 12 and not shape.has_partial_diagonal
    has_both = not signs.paid_only and data.premium is not None
    unlike = {
        "the triangle is not annual": not is_annual,
        "the figures are gross of reinsurance": estimate.basis == GROSS,
        "there are fewer than ten years of history": is_annual and len(data.origins) < FITTED_ORIGINS,
        "claims are open beyond ten years": bool(data.prior) or shape.ages[-1] > 12 * FITTED_ORIGINS,
        "reported losses or premiums are not given": not has_both,
        "the data has zero, negative or blank cells": has_both and not is_complete(data),
        "less than $1 million is unpaid": signs.millions is not None and signs.millions < 1,
        "the units are not stated, so size is not allowed for": signs.millions is None,
    }
    return [clause for clause, applies in unlike.items() if applies]
