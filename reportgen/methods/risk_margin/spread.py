"""The distribution from which `risk-margin` reads its percentiles and deficits."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from reportgen.arrays import share
from reportgen.calc.distribution import ClosedForm, Distribution
from reportgen.calc.margins.risk_margins import deficit_factor, deficit_factor_of
from reportgen.errors import NotApplicable, refusal
from reportgen.methods.context import Context
from reportgen.methods.risk_margin.settings import RiskMarginSettings
from reportgen.methods.shared.unpaid_payments import lead_basis

LEVELS = (np.arange(20_000) + 0.5) / 20_000


@dataclass(frozen=True, eq=False)
class Spread:
    """Outcomes of the claims, which are `expected` in the same units. Factors are multiples of that amount."""

    outcomes: Distribution
    expected: float
    cv: float
    is_the_reports: bool

    def factor_at(self, level: float) -> float:
        return self.outcomes.quantile(level) / self.expected

    def deficit_factor(self, ratio: float) -> float:
        if self.is_the_reports:
            return deficit_factor_of(self.outcomes.quantiles(LEVELS) / self.expected, ratio)
        return deficit_factor(self.cv, ratio)


def spread_of(settings: RiskMarginSettings, context: Context, nominal: float) -> Spread | None:
    whole = None if settings.lines else context.totals.get(lead_basis(context))
    outcomes = whole.outcomes if whole and not settings.cv else None
    cv = share(outcomes.sd, outcomes.mean) if outcomes else settings.cv
    if cv and outcomes and context.defaults > 1:
        return Spread(outcomes, nominal, cv, True)
    if cv:
        return Spread(ClosedForm("lognormal", 1.0, cv), 1.0, cv, False)
    if settings.asset_factor and settings.held != "percentile":
        return None
    if whole:
        raise NotApplicable(
            "the analysis gives no distribution of outcomes, and no coefficient of variation is selected"
        )
    raise refusal(
        "missing-input", "The variability of the losses is needed.", "cv", "Give `cv`, or `asset_factor`."
    )
