"""Checks of an asbestos reserve against payments and the industry (Madigan and Metzner, Appendix IV)."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from reportgen.arrays import Floats, floats


def modified(paid: Floats, one_off: Floats, pools: Sequence[str | None]) -> Floats:
    """Payments less one-off amounts, with the years of each pool replaced by their average."""
    amounts = paid - one_off
    for pool in set(pools) - {None}:
        members = np.array([name == pool for name in pools])
        amounts[members] = amounts[members].mean()
    return amounts


def averages(paid: Floats) -> dict[str, float | None]:
    """Means of the latest five and three years, and of up to five without their highest and lowest."""
    return {
        "five_year": float(paid[-5:].mean()) if len(paid) >= 5 else None,
        "three_year": float(paid[-3:].mean()) if len(paid) >= 3 else None,
        "ex_high_low": float(np.sort(paid[-5:])[1:-1].mean()) if len(paid) >= 3 else None,
    }


def market_share_unpaid(share: Floats, ultimate: Floats, industry_paid: float, paid_since: float) -> Floats:
    return share * (ultimate - industry_paid) - paid_since


def remaining_factor(ultimate: Floats, industry_to_date: float) -> Floats:
    """What is still to come for each unit paid, or incurred, to date."""
    return ultimate / industry_to_date - 1


def incurred(paid: Floats, reserves: Floats) -> Floats:
    """Paid plus the change in reserves. The first year has no opening reserve, and so no value."""
    return floats(paid + np.diff(reserves, prepend=np.nan))
