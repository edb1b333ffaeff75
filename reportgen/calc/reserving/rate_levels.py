"""The rate level at which premium was earned, by the parallelogram method. Times are month numbers."""

from __future__ import annotations

import numpy as np

from reportgen.arrays import Floats, floats


def shares_at_new_rates(starts: Floats, ends: Floats, changes: Floats, term: float) -> Floats:
    """By period and change: the share of earned premium from policies written on or after that change.

    Policies of `term` months are written evenly. With a term of 0 a change takes full effect at once.
    """

    def earned_by(times: Floats) -> Floats:
        since = np.maximum(np.subtract.outer(times, changes), 0)
        phasing_in = np.minimum(since, term)
        return floats(since - phasing_in + (phasing_in**2 / (2 * term) if term else 0))

    return (earned_by(ends) - earned_by(starts)) / (ends - starts)[:, None]


def average_levels(shares: Floats, changes: Floats) -> Floats:
    """Relative to the rates before the first change. Changes are in date order."""
    return floats(1 + shares @ np.diff(np.cumprod(1 + changes), prepend=1.0))
