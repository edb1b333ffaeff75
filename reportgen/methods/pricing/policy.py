"""The policy to be priced, with its patterns on one set of dates."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from reportgen.arrays import Floats, divide, floats
from reportgen.calc.capital.pricing import BASE_LOSS, Policy
from reportgen.calc.margins.equity_flows import unpaid_after
from reportgen.calc.reserving.projections import share_developed
from reportgen.errors import NotApplicable, refusal
from reportgen.methods.context import Context, Segment
from reportgen.methods.pricing.settings import PricingSettings
from reportgen.methods.shared.tax_law import TaxLaw
from reportgen.methods.shared.unpaid_payments import lead_basis


def segment_of(settings: PricingSettings, context: Context) -> Segment | None:
    return context.on(lead_basis(context), [settings.segment], "segment")[0] if settings.segment else None


def _segment_pattern(segment: Segment, periods: int) -> Floats:
    """An accident year's payments: each later year's at its middle, and the first year's as losses occur."""
    triangle = segment.data.triangles.get("paid")
    if segment.selected is None or triangle is None or triangle.origins[0].noun != "year":
        raise NotApplicable(f"{segment.title} has no selected paid pattern by year")
    pattern, year_old = segment.selected.patterns["paid"], floats([12])
    first = float(np.clip(share_developed(pattern.at(year_old))[0], 0, 1))
    if np.isnan(first):
        raise NotApplicable(f"{segment.title} has no paid factor at 12 months")
    later = (1 - first) * pattern.payout_shares(year_old)[0]
    shares = np.zeros(periods * (len(later) + 1) + 1)
    shares[1 : periods + 1] = first / periods
    shares[periods + (periods + 1) // 2 :: periods] = later
    return floats(np.trim_zeros(shares, "b"))


def policy_of(
    settings: PricingSettings, segment: Segment | None, law: TaxLaw, earned: float
) -> tuple[Policy, str]:
    """With how its tax factors were found: factors, rate, or assumed where neither was given."""
    given, periods = settings.patterns, settings.periods_per_year
    loss = _segment_pattern(segment, periods) if segment else floats(given.loss)
    size = max(periods + 1, len(loss), *(len(shares) for _, shares in given))
    times = floats(np.arange(size) / periods)

    def spread(shares: Sequence[float] | Floats, amount: float) -> Floats:
        return floats(np.pad(floats(shares), (0, size - len(shares))) * amount / np.sum(shares))

    policy = Policy(
        periods_per_year=periods,
        times=times,
        losses=spread(loss, BASE_LOSS),
        ulae=spread(given.ulae or loss, BASE_LOSS * settings.ulae_ratio),
        collected=spread(given.premium or [1.0], 1.0),
        expenses=spread(given.expense or [1.0], settings.expense_ratio),
        dividends=spread(given.dividend or [*[0.0] * periods, 1.0], settings.dividend_ratio),
        tax_factors=np.ones(size),
        adequacy=settings.adequacy,
        revenue_offset=law.revenue_offset,
        admitted_years=law.admission_years,
    )
    if (policy.held < -1e-6).any():
        message = f"By {times[np.argmax(policy.held < -1e-6)]:g} years, more has been paid than has occurred."
        raise refusal(
            "bad-pattern",
            message,
            "patterns.loss",
            "Start the pattern with 0, which is the share paid at inception.",
        )
    if settings.tax_factors:
        year_ends = 1 - settings.effective_date + np.arange(len(settings.tax_factors))
        return replace(policy, tax_factors=np.interp(times, year_ends, settings.tax_factors)), "factors"
    rate, paid = settings.tax_discount_rate, policy.losses + policy.ulae
    factors = divide(
        unpaid_after(paid, times, max(earned, 0) if rate is None else rate), unpaid_after(paid, times)
    )
    return replace(policy, tax_factors=np.nan_to_num(factors, nan=1.0)), "assumed" if rate is None else "rate"
