"""Ultimate claims by origin. Formulas follow Friedland (2010); NaN marks an origin with no result."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from reportgen.arrays import Floats, divide
from reportgen.errors import NotApplicable


def share_developed(to_ultimate: Floats) -> Floats:
    """1 / factor. A factor at or below zero implies no share."""
    return np.where(to_ultimate > 0, divide(1, to_ultimate), np.nan)


def chain_ladder(latest: Floats, to_ultimate: Floats) -> Floats:
    return latest * to_ultimate


def bornhuetter_ferguson(latest: Floats, to_ultimate: Floats, expected: Floats) -> Floats:
    """Latest + expected claims x share still to develop."""
    return latest + expected * (1 - share_developed(to_ultimate))


def benktander(latest: Floats, to_ultimate: Floats, expected: Floats) -> Floats:
    """Bornhuetter-Ferguson with its own result as the expectation (Mack 2000)."""
    return bornhuetter_ferguson(latest, to_ultimate, bornhuetter_ferguson(latest, to_ultimate, expected))


@dataclass(frozen=True, eq=False)
class CapeCod:
    exposure: Floats
    used_exposure: Floats
    trend_factors: Floats
    loss_ratios: Floats
    expected: Floats
    ultimate: Floats


def cape_cod(
    latest: Floats,
    to_ultimate: Floats,
    exposure: Floats,
    years: Floats,
    trend: float = 0.0,
    decay: float = 1.0,
) -> CapeCod:
    """Generalized Cape Cod (Gluck 1997): each origin's ratio is trended claims / used-up exposure.

    Other origins count by decay ^ years apart. Origins without positive exposure take no part in the ratio.
    """
    used = exposure * share_developed(to_ultimate)
    counts = used > 0
    if not counts.any():
        raise NotApplicable("no origin has positive premium and a positive factor to ultimate")
    trend_factors = (1 + trend) ** (years.max() - years)
    weights = decay ** np.abs(np.subtract.outer(years, years))[:, counts]
    ratios = divide(weights @ (latest * trend_factors)[counts], weights @ used[counts]) / trend_factors
    expected = np.where(exposure > 0, ratios * exposure, np.nan)
    return CapeCod(
        exposure, used, trend_factors, ratios, expected, bornhuetter_ferguson(latest, to_ultimate, expected)
    )


def case_development_factors(paid_to_ultimate: Floats, reported_to_ultimate: Floats) -> Floats:
    """Unpaid per unit of case reserve: share unpaid / share held as case. 1 where nothing is left to develop."""
    unpaid = 1 - share_developed(paid_to_ultimate)
    case = share_developed(reported_to_ultimate) - share_developed(paid_to_ultimate)
    finished = (np.abs(unpaid) < 1e-12) & (np.abs(case) < 1e-12)
    return np.where(finished, 1.0, np.where((case > 1e-12) & (unpaid >= 0), divide(unpaid, case), np.nan))
