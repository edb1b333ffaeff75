"""Signs that a company which is said to cede nothing does cede."""

from __future__ import annotations

import numpy as np

from reportgen.formats import percent
from reportgen.key import GROSS, NET
from reportgen.reports.opinion.analysis import Opinion

# Ceded shares of premium: more than rounding, and more than a misstatement could explain.
SOME, MUCH = 0.01, 0.05


def ceded_premium_shares(analysis: Opinion) -> tuple[float, float]:
    """Of the data's gross premium: over all origins, and for the latest."""
    sums = np.zeros((2, 2))
    for bases in analysis.engagement.book.values():
        if (net := bases.get(NET)) is None or net.premium is None:
            continue
        other = bases.get(GROSS)
        gross = other.premium if other and other.origins == net.origins else net.gross_premium
        if gross is not None:
            pairs = np.where(np.isnan(gross - net.premium), 0, [gross, net.premium])
            sums += [pairs.sum(axis=1), pairs[:, -1]]
    whole, latest = (float(1 - net / gross) if gross > 0 else 0.0 for gross, net in sums)
    return whole, latest


def cession_words(share: float) -> str:
    return f"The opinion would say that nothing is ceded, but the data's net premium is {percent(share, 0)} below its gross."
